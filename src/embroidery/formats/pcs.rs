//! Pfaff PCS: up to 16 colours, then records that each hold a whole position.

use super::builder::DesignBuilder;
use super::fields::Fields;
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design};
use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

const RECORD_LEN: usize = 9;
const COLOUR: u8 = 1;
const JUMP: u8 = 4;

fn colours(file: &[u8]) -> Option<&[[u8; 4]]> {
    let [0x32, 0..=3, count @ 1..=16, 0, rest @ ..] = file else { return None };
    rest.as_chunks().0.get(..usize::from(*count))
}

pub fn recognise(file: &[u8]) -> bool {
    colours(file).is_some_and(|colours| colours.iter().all(|colour| colour[3] == 0))
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let colours = colours(file).ok_or(Error::Unrecognised)?;
    let mut fields = Fields::new(file, context.format, 4 + 4 * colours.len());
    let claimed = usize::from(u16::from_le_bytes(fields.array()?));
    let (records, part) = fields.rest().as_chunks::<RECORD_LEN>();
    let (mut builder, mut entries) = (DesignBuilder::default(), vec![0]);
    let (mut moves, mut stitches, mut has_tail) = (0, 0, false);
    for (index, &record) in records.iter().enumerate() {
        let [x0, x1, x2, x3, y0, y1, y2, y3, flags] = record;
        // The count may be too low, so it is only a minimum for the number of records.
        if moves >= claimed && (record == [0; RECORD_LEN] || flags > 7) {
            has_tail = true;
            break;
        }
        if flags & COLOUR == 0 {
            let position = [[x0, x1, x2, x3], [y0, y1, y2, y3]].map(tenths);
            builder
                .go_to(if flags & JUMP == 0 { Command::Stitch } else { Command::Jump }, position)?;
            (moves, stitches) = (moves + 1, stitches + usize::from(flags & JUMP == 0));
        } else if index == 0 {
            entries[0] = x0;
        } else {
            entries.push(x0);
            builder.mark(Command::ColourChange)?;
        }
    }
    match (claimed.saturating_sub(moves), part) {
        _ if has_tail || moves == claimed => {}
        // If there are more moves than the count, it counted only the stitches.
        (0, _) if stitches < claimed => context.warn(Warning::FewerRecords(file.len())),
        (0, _) => {}
        (1, [_, ..]) => context.warn(Warning::LastRecord(file.len())),
        (_, []) => context.warn(Warning::FewerRecords(file.len())),
        _ => return Err(fields.truncated()),
    }
    let mut design = builder.finish_with(context, |block| {
        let &[red, green, blue, _] = colours.get(usize::from(entries[block]))?;
        Some(Thread::new([red, green, blue]))
    })?;
    // Positions count from a corner of the hoop.
    design.centre();
    Ok(design)
}

/// A position in 1/1536 mm, to the nearest 0.1 mm.
fn tenths(bytes: [u8; 4]) -> i32 {
    (5 * i64::from(i32::from_le_bytes(bytes)) + 384).div_euclid(768) as i32
}
