//! Reads a pair, whichever part comes first.

use std::io::{Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use tempfile::SpooledTempFile;

use super::named::Named;
use super::spool;
use crate::cli::{Data, Input, Output, Tool};
use crate::npf::{self, Options, PairError, Part};

pub(super) fn run(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    let (mut pl, mut di) = (tool.open_early(pl, Data::Binary)?, tool.open_early(di, Data::Binary)?);
    let mut output = tool.output(Data::Plain)?;
    let [pl_spool, di_spool] = await_both([&mut pl, &mut di])?;
    let [pl_name, di_name, output_name] = [pl.name(), di.name(), output.name()].map(str::to_owned);
    let result = tool.with_progress(&mut pl, |pl| {
        let pl = Named(spool::NAME, pl_spool).chain(Named(&pl_name, pl));
        let di = Named(spool::NAME, di_spool).chain(Named(&di_name, &mut di));
        npf::decode_pair(pl, di, Named(&output_name, &mut output), options)
    });
    result.map_err(|error| match (&error, di.other_command_advice()) {
        (PairError::Io(_), _) => anyhow!(error),
        (_, Some(advice)) => anyhow!("{di_name}: {advice}"),
        (PairError::Corrupt { part: Part::Pl, .. }, _) => anyhow!("{pl_name}: {error}"),
        (PairError::Corrupt { offset: ..4, .. }, _) => {
            anyhow!("{di_name}: {error}; check that --pl and --di name the two parts of a pair")
        }
        _ => anyhow!("{di_name}: {error}"),
    })?;
    let written = output.written();
    Output::commit([output])?;
    tool.summarise(&pl_name, pl.consumed() + di.consumed(), written);
    Ok(())
}

/// Spools the part that arrives first, until it ends or the other begins, so that a process that
/// writes both never blocks. Returns what was read of each.
fn await_both(parts: [&mut Input; 2]) -> Result<[SpooledTempFile; 2]> {
    let mut spools = [(); 2].map(|()| spool::new());
    // A regular file has no writer that could block.
    if parts.iter().any(|part| part.size_hint().is_some()) {
        return Ok(spools);
    }
    let (mut first, mut buffer) = (None, vec![0; 1 << 16]);
    loop {
        let ready = Input::wait_for_any([parts[0], parts[1]])?;
        let first = *first.get_or_insert(usize::from(ready[1]));
        let (part, spool) = (&mut *parts[first], &mut spools[first]);
        let len = match ready[1 - first] {
            true => 0,
            false => part.read(&mut buffer).with_context(|| part.name().to_owned())?,
        };
        spool.write_all(&buffer[..len]).context(spool::NAME)?;
        if len == 0 {
            return spool.rewind().context(spool::NAME).map(|()| spools);
        }
    }
}
