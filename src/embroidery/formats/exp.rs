//! Melco EXP, which Bernina machines take too: records, and nothing else.

use std::io::Write;

use super::fields::Fields;
use super::pairs::{self, COLOUR_CHANGE, ESCAPE, JUMP, MELCO_JUMP, MELCO_TRIM};
use super::trace::Trace;
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::error::Error;

/// With no header to go by, there must be a code, and every code must be known and whole.
pub fn recognise(file: &[u8]) -> bool {
    let (pairs, odd) = file.as_chunks::<2>();
    let (mut pairs, mut has_code) = (pairs.iter(), false);
    while let Some(&[_, code]) = pairs.find(|pair| pair[0] == ESCAPE) {
        match (code, pairs.next()) {
            (COLOUR_CHANGE | JUMP | MELCO_JUMP, Some(_)) | (MELCO_TRIM, Some([_, 0])) => {
                has_code = true
            }
            _ => return false,
        }
    }
    has_code && odd.is_empty()
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let mut trace = Trace::default();
    pairs::read(&mut Fields::new(file, context.format, 0), context.format, &mut trace)?;
    Ok(trace.finish())
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let records = pairs::write(&blocks, [0, 0], MELCO_JUMP, &[ESCAPE, MELCO_TRIM, 0x07, 0])?;
    context.note_no_colours(design);
    context.note_name(design, "");
    // Only a code shows the file to be EXP.
    if records[0] != ESCAPE {
        output.write_all(&[ESCAPE, MELCO_JUMP, 0, 0])?;
    }
    Ok(output.write_all(&records)?)
}
