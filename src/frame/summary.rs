//! What `-l` says of a file.

use std::io::Read;
use std::sync::Arc;

use super::reader::{Block, Event, Scanner, Strict, refused};
use super::{Codec, Damage, Error, Family, Tally};

/// The totals of consecutive streams that have the same parameters.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) parameters: String,
    pub(crate) encoded: u64,
    pub(crate) decoded: u64,
    pub(crate) blocks: u64,
    pub(crate) largest_block: usize,
    /// Empty unless it was asked for.
    pub(crate) tally: Tally,
}

/// Verifies every checksum and adds up the sizes, without decoding.
pub(crate) fn summarise(
    input: impl Read,
    family: &dyn Family,
    tallies: bool,
    mut report: impl FnMut(&Summary) -> std::io::Result<()>,
) -> Result<(), Error> {
    let (mut scanner, mut block) = (Strict::new(input), Block::default());
    let (mut summary, mut start) = (Summary::default(), 0);
    let mut surveyor = None::<Arc<dyn Codec>>;
    loop {
        let (parameters, offset) = match scanner.next(&mut block)? {
            Event::Block => {
                block.verify()?;
                summary.decoded += block.header.len as u64;
                summary.blocks += 1;
                summary.largest_block = summary.largest_block.max(block.header.len);
                if let Some(codec) = &surveyor {
                    let payload = (!block.header.flags.stored).then(|| block.payload());
                    let surveyed = codec.survey(payload, block.header.len, &mut summary.tally);
                    surveyed.map_err(|why| Error::corrupt(block.offset, Damage::Codec(why)))?;
                }
                continue;
            }
            Event::Stream(descriptor, offset) => {
                // A codec that wants a key is listed without its tally.
                surveyor = tallies.then(|| family.open(&descriptor).ok()).flatten();
                let described = family.describe(&descriptor);
                (Some(described.map_err(|why| refused(why, &descriptor, offset))?), offset)
            }
            Event::Finished => (None, scanner.window.offset()),
        };
        if parameters.as_ref() == Some(&summary.parameters) {
            continue;
        }
        if offset > 0 {
            report(&Summary { encoded: offset - start, ..summary })?;
        }
        let Some(parameters) = parameters else { return Ok(()) };
        (summary, start) = (Summary { parameters, ..Summary::default() }, offset);
    }
}
