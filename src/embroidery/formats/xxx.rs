//! Singer XXX: a header of 256 bytes, records, and a table of colours.

use std::io::Write;

use super::builder::DesignBuilder;
use super::fields::{Fields, Put, signed, word_at};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design};
use crate::embroidery::edit::blocks::{Action, Blocks};
use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

const HEADER_LEN: usize = 0x100;
const END_OFFSET: usize = 0xfc;
const TABLE_ENTRIES: usize = 21;
const AFTER_TABLE: [u8; 6] = [0, 0xff, 0xff, 0xff, 0, 1];
/// A longer step along x would be one of the three bytes below.
const REACH: i16 = 124;
const LONG_STITCH: u8 = 0x7d;
const LONG_JUMP: u8 = 0x7e;
const ESCAPE: u8 = 0x7f;
const JUMP: u8 = 0x01;
const TRIM: u8 = 0x03;
const NEXT_COLOUR: u8 = 0x08;
const END: [u8; 2] = [ESCAPE, ESCAPE];

pub fn recognise(file: &[u8]) -> bool {
    file.len() >= HEADER_LEN + 2 && file.starts_with(&[0; 0x17])
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let end = word_at(file, END_OFFSET).filter(|&end| end >= HEADER_LEN);
    let mut fields = Fields::new(file, context.format, 0);
    fields.take(HEADER_LEN)?;
    let (mut builder, mut entries) = (DesignBuilder::default(), vec![0]);
    while end.is_none_or(|end| fields.at < end) && !fields.rest().starts_with(&END) {
        if end.is_none() && fields.rest().is_empty() {
            context.warn(Warning::NoEnd);
            break;
        }
        match fields.byte()? {
            LONG_STITCH => builder.step(Command::Stitch, fields.long_move(i16::from_le_bytes)?)?,
            LONG_JUMP => builder.step(Command::Jump, fields.long_move(i16::from_le_bytes)?)?,
            ESCAPE => match fields.byte()? {
                JUMP => builder.step(Command::Jump, fields.short_move()?)?,
                TRIM => builder.mark_and_jump(Command::Trim, fields.short_move()?)?,
                code @ NEXT_COLOUR.. => {
                    entries.push(match code {
                        0x09..=0x11 => u32::from(code) - 9,
                        0x17.. => u32::from(code) - 14,
                        _ => entries[entries.len() - 1] + 1,
                    });
                    builder.mark_and_jump(Command::ColourChange, fields.short_move()?)?;
                }
                code => return Err(fields.damaged("a record's code", &[ESCAPE, code])),
            },
            dx => builder.step(Command::Stitch, signed([dx, fields.byte()?]))?,
        }
    }
    let table = fields.rest().strip_prefix(&END).unwrap_or_default();
    let table = table.get(4..table.len().saturating_sub(AFTER_TABLE.len())).unwrap_or_default();
    builder.finish_with(context, |block| {
        let &[_, red, green, blue] = table.as_chunks().0.get(entries[block] as usize)?;
        Some(Thread::new([red, green, blue]))
    })
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let (extents, threads) = (blocks.extents, blocks.threads());
    for edge in [extents.min_x, extents.max_x, extents.min_y, extents.max_y] {
        Error::check_limit("the extent in 0.1 mm", edge.unsigned_abs(), i16::MAX as u64)?;
    }
    let (mut records, mut count) = (Vec::new(), 0);
    blocks.walk([0, 0], REACH, |action| {
        count += 1;
        match action {
            Action::Stitch(dx, dy) => records.extend([dx as u8, dy as u8]),
            Action::Jump(dx, dy) => records.extend([ESCAPE, JUMP, dx as u8, dy as u8]),
            Action::Trim => records.extend([ESCAPE, TRIM, 0, 0]),
            Action::ColourChange => records.extend([ESCAPE, NEXT_COLOUR, 0, 0]),
        }
    })?;
    context.note_name(design, "");
    context.note_placeholders(blocks.threads());
    if threads.len() > TABLE_ENTRIES {
        context.warn(Warning::LongColourTable(threads.len()));
    }

    let [x, y] = blocks.records().next_back().map_or([0; 2], |last| last.position().map(i64::from));
    let mut file = vec![0; 0x17];
    file.put_32_le([count]);
    file.resize(0x27, 0);
    file.put_16_le([threads.len() as i64]);
    file.resize(0x2d, 0);
    file.put_16_le([extents.width(), extents.height(), x, y, -extents.min_x, -extents.min_y]);
    file.resize(END_OFFSET, 0);
    file[0xf2] = 0x20;
    file.put_32_le([(HEADER_LEN + records.len()) as i64]);
    file.extend(records);
    file.extend(END.into_iter().chain([0x02, 0x14, 0, 0]));
    file.extend(threads.iter().flat_map(|thread| [0].into_iter().chain(thread.rgb)));
    file.pad(4 * TABLE_ENTRIES.saturating_sub(threads.len()), 0);
    file.extend(AFTER_TABLE);
    Ok(output.write_all(&file)?)
}
