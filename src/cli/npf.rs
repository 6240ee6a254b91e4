//! The modes of `npf`, which need more of the library than its public API.

use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::framed::Framed;
use super::input::is_standard;
use super::{Data, Output, Tool, pair, usage};
use crate::npf::{DEFAULT_BLOCK_SIZE, Npf, Options, Permutation, Streams, Width};
use crate::text;

/// Ample for 2^20 rows in UTF-16.
const MAX_PERMUTATION_FILE: u64 = 128 << 20;

/// Encodes, decodes, tests or lists framed streams.
pub fn framed(tool: &Tool, flags: &Framed, options: &Options) -> Result<()> {
    if flags.encodes(tool) {
        flags.encode(tool, &Npf::for_encoding(options), DEFAULT_BLOCK_SIZE)
    } else {
        flags.decode(tool, Streams::new(options), "a PL/DI pair needs --pl and --di")
    }
}

/// Encodes, decodes or tests a pair.
pub fn pair(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    let run = if tool.common.decode || tool.common.test { pair::decode } else { pair::encode };
    run(tool, pl, di, options)
}

/// Writes the permutation that encoding would use.
pub fn print_permutation(tool: &Tool, options: &Options) -> Result<()> {
    let (width, permutation) = options.for_encoding();
    let mut output = tool.output(Data::Plain)?;
    let written = permutation.unwrap_or_else(|| Permutation::identity(width)).write_to(&mut output);
    written.with_context(|| output.name().to_owned())?;
    Output::commit([output])
}

/// Reads a permutation of `width`, or of the width that its size suggests.
///
/// `data` are the other inputs, which cannot share standard input with it.
pub fn read_permutation(
    tool: &Tool,
    path: &Path,
    width: Option<Width>,
    data: &[&Path],
) -> Result<Permutation> {
    if is_standard(path) && data.iter().copied().any(is_standard) {
        return Err(usage("the permutation and the data cannot both be standard input"));
    }
    let mut input = tool.open(path, Data::Plain)?;
    let name = input.name().to_owned();
    let saved = input.contents(MAX_PERMUTATION_FILE).with_context(|| name.clone())?;
    let suggested = || {
        let decoded = text::decode(&saved);
        let rows = text::lines(&decoded).filter(|row| row.iter().any(u8::is_ascii_digit)).count();
        let distance = |width: &Width| width.bits().abs_diff(rows.max(1).ilog2());
        Width::ALL.into_iter().min_by_key(distance).expect("there are widths")
    };
    Permutation::parse(width.unwrap_or_else(suggested), &saved).map_err(|error| {
        match Permutation::parse(suggested(), &saved) {
            Ok(other) => anyhow!("{name}: {error}; it fits -D {}", other.width().bits()),
            Err(_) => anyhow!("{name}: {error}"),
        }
    })
}
