//! Melco EXP, which Bernina machines take too: records, and nothing else.

use std::io::Write;

use super::builder::DesignBuilder;
use super::fields::Fields;
use super::pairs::{self, COLOUR_CHANGE, ESCAPE, JUMP, MELCO_JUMP, MELCO_TRIM};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::error::Error;
use crate::embroidery::warning::Warning;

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

/// Whether the file is nothing but stitches, which any bytes could be. A script for Expect has the
/// same suffix, so lines of text are not.
pub fn is_plain(file: &[u8]) -> bool {
    let (pairs, odd) = file.as_chunks::<2>();
    let is_text = |text: &str| {
        text.chars().all(|c| !c.is_control() || c.is_whitespace())
            && text.contains('\n')
            && text.contains(char::is_alphabetic)
    };
    !pairs.is_empty()
        && odd.is_empty()
        && pairs.iter().all(|pair| pair[0] != ESCAPE)
        && !str::from_utf8(file).is_ok_and(is_text)
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let (mut fields, mut builder) =
        (Fields::new(file, context.format, 0), DesignBuilder::default());
    pairs::read(&mut fields, context.format, &mut builder)?;
    if !fields.rest().is_empty() {
        context.warn(Warning::LastRecord(file.len()));
    }
    Ok(builder.finish())
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let records = pairs::write(&blocks, [0, 0], MELCO_JUMP, &[ESCAPE, MELCO_TRIM, 0x07, 0])?;
    context.note_no_colours(design);
    context.note_name(design, "");
    // EXP has no header, so a file needs at least one control code to be recognised.
    if records[0] != ESCAPE {
        output.write_all(&[ESCAPE, MELCO_JUMP, 0, 0])?;
    }
    Ok(output.write_all(&records)?)
}
