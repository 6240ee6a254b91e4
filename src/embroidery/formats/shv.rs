//! Husqvarna Viking SHV: a picture, the length of each block, and records with y down.

use super::builder::DesignBuilder;
use super::fields::{Fields, flipped, signed};
use super::label;
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design};
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::palette;
use crate::embroidery::warning::Warning;

/// The opening text varies, so it is no signature.
const TEXT_LEN: usize = 86;
const MARK: [u8; 2] = [0xc4, 0x28];
const BLOCK_LEN: usize = 14;

/// Reads up to where the mark belongs, and gives the name and the number of blocks.
fn opening<'a>(fields: &mut Fields<'a>) -> Result<(&'a [u8], usize), Error> {
    let name_len = fields.byte()?;
    let name = fields.take(name_len.into())?;
    let [width, height] = fields.array()?.map(usize::from);
    fields.take(4 + width * height.div_ceil(2))?;
    Ok((name, fields.byte()?.into()))
}

/// Whether the file starts with text. Another format's stitches can contain the mark by chance, but
/// such a file does not start with text.
fn opens_with_text(file: &[u8]) -> bool {
    let is_text = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~' | 0xa0..);
    file.starts_with(&[0; TEXT_LEN]) || file.iter().take(2).all(is_text)
}

pub fn recognise(file: &[u8]) -> bool {
    let mut fields = Fields::new(file, Format::Shv, TEXT_LEN);
    opens_with_text(file) && opening(&mut fields).is_ok() && fields.rest().starts_with(&MARK)
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let mut fields = Fields::new(file, context.format, TEXT_LEN);
    let (name, count) = opening(&mut fields)?;
    let mark = fields.array()?;
    if mark != MARK {
        return Err(fields.damaged("the mark after the picture", &mark));
    }
    fields.take(4 + 8)?;
    let total = u32::from_be_bytes(fields.array()?);
    let blocks = fields.take(count * BLOCK_LEN)?.as_chunks::<BLOCK_LEN>().0;

    let (mut builder, mut jumping) = (DesignBuilder::default(), false);
    let (start, mut end) = (fields.at as u64, fields.at as u64);
    for (index, &[a, b, c, d, ..]) in blocks.iter().enumerate() {
        if index > 0 {
            builder.mark(Command::ColourChange)?;
        }
        end += 2 * u64::from(u32::from_be_bytes([a, b, c, d]));
        // The last block's length may be too low.
        while fields.rest().len() >= 2 && ((fields.at as u64) < end || index + 1 == count) {
            read_record(&mut fields, &mut jumping, &mut builder)?;
        }
    }
    // Either count may be wrong, but a file that falls short of both has lost its end.
    match end.min(start + 2 * u64::from(total)).saturating_sub(file.len() as u64) {
        // One program's total is far too low, and its last block may be a pair too long.
        0 if end > file.len() as u64 + 2 => context.warn(Warning::FewerRecords(file.len())),
        0 if fields.rest().is_empty() || end <= fields.at as u64 => {}
        0 | 1 => context.warn(Warning::LastRecord(file.len())),
        _ => return Err(fields.truncated()),
    }
    let design =
        builder.finish_with(context, |block| palette::SHV.thread(blocks.get(block)?[4].into()))?;
    Ok(Design { label: label::unpadded(name), ..design })
}

fn read_record(
    fields: &mut Fields<'_>,
    jumping: &mut bool,
    builder: &mut DesignBuilder,
) -> Result<(), Error> {
    match fields.array()? {
        [0x80, 0x01] => {
            *jumping = true;
            builder.step(Command::Jump, flipped(fields.long_move(i16::from_be_bytes)?))
        }
        [0x80, 0x02] => {
            *jumping = false;
            Ok(())
        }
        [0x80, 0x03] => builder.mark(Command::Trim),
        code @ [0x80, _] => Err(fields.damaged("a record's code", &code)),
        pair if *jumping => builder.step(Command::Jump, flipped(signed(pair))),
        pair => builder.step(Command::Stitch, flipped(signed(pair))),
    }
}
