//! What `-l` says of a file.

use std::io::Read;

use super::reader::{Block, Event, Scanner, Strict, refused};
use super::{Error, Family};

/// The totals of consecutive streams that have the same parameters.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub(crate) parameters: String,
    pub(crate) encoded: u64,
    pub(crate) decoded: u64,
    pub(crate) blocks: u64,
    pub(crate) largest_block: usize,
}

/// Verifies every checksum and adds up the sizes, without decoding.
pub(crate) fn summarise(
    input: impl Read,
    family: &dyn Family,
    mut report: impl FnMut(&Summary) -> std::io::Result<()>,
) -> Result<(), Error> {
    let (mut scanner, mut block) = (Strict::new(input), Block::default());
    let (mut summary, mut start) = (Summary::default(), 0);
    loop {
        let (parameters, offset) = match scanner.next(&mut block)? {
            Event::Block => {
                block.verify()?;
                summary.decoded += block.header.len as u64;
                summary.blocks += 1;
                summary.largest_block = summary.largest_block.max(block.header.len);
                continue;
            }
            Event::Stream(descriptor, offset) => {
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
