//! The files of a pair, which may be pipes with one process at the other end of both.

mod backlog;
mod join;
mod named;
mod split;
mod spool;

use std::os::fd::RawFd;
use std::path::Path;

use anyhow::Result;

use crate::cli::inherited::{STDIN, STDOUT};
use crate::cli::{Tool, are_one_file, usage};
use crate::npf::Options;

/// Splits the one input into the files `pl` and `di`.
pub(super) fn encode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    tool.require_one_input("--pl with --di")?;
    if tool.common.output.is_some() {
        return Err(usage("-o has no use when encoding to --pl and --di"));
    }
    refuse_one_file(pl, di, STDOUT)?;
    split::run(tool, pl, di, options)
}

/// Joins or tests the files `pl` and `di`.
pub(super) fn decode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    if !tool.common.files.is_empty() {
        return Err(usage("decoding reads --pl and --di, and takes no FILE"));
    }
    refuse_one_file(pl, di, STDIN)?;
    join::run(tool, pl, di, options)
}

/// `standard` is the descriptor that `-` stands for.
fn refuse_one_file(pl: &Path, di: &Path, standard: RawFd) -> Result<()> {
    if are_one_file([pl, di], standard) {
        return Err(usage("--pl and --di name the same file"));
    }
    Ok(())
}
