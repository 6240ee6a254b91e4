//! What a Brother machine reads: a label, colours, records with y down, and pictures.

use super::pictures;
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design};
use crate::embroidery::edit::blocks::{Action, Blocks};
use crate::embroidery::error::Error;
use crate::embroidery::formats::builder::DesignBuilder;
use crate::embroidery::formats::fields::{Fields, Put};
use crate::embroidery::formats::label;
use crate::embroidery::palette;
use crate::embroidery::thread::Thread;

const LABEL_TAG: &[u8] = b"LA:";
const LABEL_FIELD_LEN: usize = 16;
/// As much of that field as Brother's own software fills.
const LABEL_LEN: usize = 8;
const COLOURS: usize = 48;
const HEADER_LEN: usize = 512;
const MARK: [u8; 3] = [0x31, 0xff, 0xf0];

const REACH: i16 = 2047;
const LONG: u8 = 0x80;
const TRIM: u8 = 0x20;
const JUMP: u8 = 0x10;
const COLOUR_CHANGE: [u8; 2] = [0xfe, 0xb0];
const END: u8 = 0xff;

/// Reads the section at `start`. `listed` are the threads that a PES file gives before it.
pub fn read(
    file: &[u8],
    start: usize,
    listed: &[Thread],
    context: &mut Context,
) -> Result<Design, Error> {
    let mut fields = Fields::new(file, context.format, start);
    let header = fields.take(HEADER_LEN)?;
    let [_, _, low, middle, high, mark @ ..] = fields.array::<8>()?;
    if mark != MARK && !header.starts_with(LABEL_TAG) {
        return Err(fields.damaged("the mark of the PEC section", &mark));
    }
    // A blank design has the same count as one of 256 blocks, but its records end at once.
    let is_blank = header[COLOURS] == u8::MAX && fields.rest().get(4).is_none_or(|&it| it == END);
    let count = if is_blank { 0 } else { usize::from(header[COLOURS]) + 1 };
    let indices = &header[COLOURS + 1..][..count];
    let mut builder = DesignBuilder::default();
    if !indices.is_empty() {
        fields.take(8)?;
        let has_records = u32::from_le_bytes([low, middle, high, 0]) > 16 + 4;
        if has_records && starts_with_negative_corner(fields.rest()) {
            fields.take(4)?;
        }
        let landings = read_records(&mut fields, &mut builder)?;
        builder.sew_at(&landings)?;
    }

    let mut distinct = Vec::new();
    for index in indices {
        if !distinct.contains(index) {
            distinct.push(*index);
        }
    }
    let mut design = builder.finish_with(context, |block| {
        let index = *indices.get(block)?;
        let of_palette = palette::PEC.thread(index.into());
        let is_known = of_palette.is_some();
        let thread = if listed.len() == indices.len() {
            listed[block].clone()
        } else if listed.len() == distinct.len() {
            listed[distinct.iter().position(|&first| first == index)?].clone()
        } else {
            of_palette?
        };
        Some(Thread { brother_index: is_known.then_some((index, thread.rgb)), ..thread })
    })?;
    design.label = label::unpadded(&header[LABEL_TAG.len()..][..LABEL_FIELD_LEN]);
    // Positions count from a corner.
    design.centre();
    Ok(design)
}

/// Older Ink/Stitch and pyembroidery open with two words: 0x9000 ORed with minus the left edge, and
/// with minus the top. They read as a jump unless one is negative, which sets all its high bits.
fn starts_with_negative_corner(records: &[u8]) -> bool {
    const FLAGS: u8 = LONG | JUMP;
    matches!(*records, [x, _, y, _, ..] if x & y & FLAGS == FLAGS && x.max(y) >= 0xc0)
}

/// Reads the records, and returns the indices at which a needle point is implied.
///
/// Most programs write a stitch of zero length where a jump lands. Brother's own software implies
/// that stitch, and never writes it.
fn read_records(fields: &mut Fields<'_>, builder: &mut DesignBuilder) -> Result<Vec<usize>, Error> {
    let (mut landings, mut has_jumped, mut sews_landings) = (Vec::new(), false, false);
    while fields.rest().first() != Some(&END) {
        if fields.rest().starts_with(&COLOUR_CHANGE) {
            fields.take(3)?;
            builder.mark(Command::ColourChange)?;
            has_jumped = false;
            continue;
        }
        let [(dx, x_flags), (dy, y_flags)] = [read_half(fields)?, read_half(fields)?];
        match x_flags | y_flags {
            0 => {
                if has_jumped {
                    landings.push(builder.len());
                    sews_landings |= [dx, dy] == [0, 0];
                }
                builder.step(Command::Stitch, [dx, -dy])?;
            }
            JUMP => builder.step(Command::Jump, [dx, -dy])?,
            _ => builder.mark_and_jump(Command::Trim, [dx, -dy])?,
        }
        has_jumped = x_flags | y_flags != 0;
    }
    // A single jump without a zero stitch is too little to show that Brother's software wrote this.
    Ok(if sews_landings || landings.len() < 2 { Vec::new() } else { landings })
}

/// A signed number of 7 bits, or of 12 behind the bits `1 0 trim jump`, and those flags.
fn read_half(fields: &mut Fields<'_>) -> Result<(i32, u8), Error> {
    match fields.byte()? {
        short @ ..LONG => Ok((((short << 1) as i8 >> 1).into(), 0)),
        high @ ..0xc0 => {
            let number = i16::from_be_bytes([high, fields.byte()?]) << 4 >> 4;
            Ok((number.into(), high & (TRIM | JUMP)))
        }
        other => Err(fields.damaged("the start of a step", &[other])),
    }
}

/// The palette index of each block. One that a Brother file gave is kept.
pub fn indices(blocks: &Blocks<'_>) -> Result<Vec<u8>, Error> {
    blocks.check_count(u8::MAX.into())?;
    let given =
        |thread: &Thread| thread.brother_index.filter(|&(_, rgb)| rgb == thread.rgb).map(|it| it.0);
    Ok(palette::PEC.choose(&blocks.threads(), given))
}

/// Warns of what the section alone does not keep.
pub fn note_losses(design: &Design, blocks: &Blocks<'_>, indices: &[u8], context: &mut Context) {
    blocks.note_changed_colours(&palette::PEC, indices, context);
    context.note_name(design, &label::ascii(design.title(), LABEL_LEN));
}

/// Appends the section to `file`.
pub fn write(
    design: &Design,
    blocks: &Blocks<'_>,
    indices: &[u8],
    file: &mut Vec<u8>,
) -> Result<(), Error> {
    let (start, records) = (file.len(), records(blocks)?);
    let to_pictures = 16 + records.len() as u64;
    Error::check_limit("the length of the records in bytes", to_pictures, 0xff_ffff)?;
    let label = label::ascii(design.title(), LABEL_LEN);
    file.extend(format!("LA:{label:LABEL_FIELD_LEN$}\r{:12}", "").bytes());
    file.extend([0xff, 0, pictures::ROW_LEN as u8, pictures::HEIGHT as u8]);
    file.resize(start + COLOURS, b' ');
    file.push((indices.len() - 1) as u8);
    file.extend(indices);
    file.resize(start + HEADER_LEN, b' ');
    file.extend([0, 0].iter().chain(&to_pictures.to_le_bytes()[..3]).chain(&MARK));
    file.put_16_le([blocks.extents.width(), blocks.extents.height(), 0x1e0, 0x1b0]);
    file.extend(records);
    pictures::write(blocks, file);
    Ok(())
}

fn records(blocks: &Blocks<'_>) -> Result<Vec<u8>, Error> {
    let long =
        |distance: i16, flags: u8| [LONG | flags | (distance >> 8) as u8 & 0x0f, distance as u8];
    let jump = |dx: i16, dy: i16, flags| [long(dx, flags), long(-dy, flags)].into_iter().flatten();
    let (mut bytes, mut trim_due, mut needle) = (Vec::new(), false, 1);
    blocks.walk([blocks.extents.min_x, blocks.extents.max_y], REACH, |action| match action {
        Action::Stitch(dx, dy) => {
            // A trim is a flag on a jump, and other readers skip the first record unseen.
            if trim_due || bytes.is_empty() {
                bytes.extend(jump(0, 0, if std::mem::take(&mut trim_due) { TRIM } else { JUMP }));
            }
            for distance in [dx, -dy] {
                match distance {
                    -63..=63 => bytes.push(distance as u8 & !LONG),
                    _ => bytes.extend(long(distance, 0)),
                }
            }
        }
        Action::Jump(dx, dy) => {
            bytes.extend(jump(dx, dy, if std::mem::take(&mut trim_due) { TRIM } else { JUMP }));
        }
        Action::Trim => trim_due = true,
        Action::ColourChange => {
            needle = 3 - needle;
            bytes.extend(COLOUR_CHANGE.into_iter().chain([needle]));
        }
    })?;
    bytes.push(END);
    Ok(bytes)
}
