//! Janome JEF: a header that says which hoops the design fits, colours, and records.

use std::io::Write;

use super::builder::DesignBuilder;
use super::fields::{Fields, Put, word_at};
use super::pairs::{self, ESCAPE, JANOME_END, JUMP};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::error::Error;
use crate::embroidery::palette;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

const HEADER_LEN: usize = 116;
/// Each hoop's code and its size in 0.1 mm, in order of choice.
const HOOPS: [(i64, [i64; 2]); 4] =
    [(0, [1100, 1100]), (3, [1260, 1100]), (2, [1400, 2000]), (4, [2000, 2000])];
/// Few own this hoop, so it is chosen only by name.
const SMALL_HOOP: (i64, [i64; 2]) = (1, [500, 500]);
/// In place of an index: the machine stops, and goes on with the same thread.
const STOP: u8 = 0;
/// The hoops to whose edges the header gives the distances.
const MARGIN_HOOPS: [[i64; 2]; 4] = [[1100, 1100], [500, 500], [1400, 2000], [1400, 2000]];
/// A jump of zero is a trim, but machines are said to cut only at three.
const TRIM: [[u8; 4]; 3] = [[ESCAPE, JUMP, 0, 0]; 3];

/// The records start where the colours end, or in JEF+ a little later.
pub fn recognise(file: &[u8]) -> bool {
    let [Some(start), Some(..256), Some(colours)] = [0, 4, 24].map(|at| word_at(file, at)) else {
        return false;
    };
    let gap = (start as u64).checked_sub(HEADER_LEN as u64 + 8 * colours as u64);
    start <= file.len() && gap.is_some_and(|gap| gap <= 64)
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let [start, colours, pair_count, hoop] =
        [0, 24, 28, 32].map(|at| word_at(file, at).unwrap_or_default());
    let (mut fields, mut builder) =
        (Fields::new(file, context.format, HEADER_LEN), DesignBuilder::default());
    let indices = fields.take(colours.saturating_mul(4))?.as_chunks().0;
    if !(HEADER_LEN..=file.len()).contains(&start) {
        return Err(Error::WrongFormat(context.format));
    }
    fields.at = start;
    if !pairs::read(&mut fields, context.format, &mut builder)? {
        let lacks_only_the_end = (fields.at - start) / 2 + 1 == pair_count;
        if !lacks_only_the_end {
            return Err(fields.truncated());
        }
        context.warn(Warning::NoEnd);
    }
    let index = |block: usize| indices.get(block).copied().map(u32::from_le_bytes);
    let is_stop = |block: usize| block > 0 && index(block) == Some(STOP.into());
    let mut design = builder.finish_with(context, |block| {
        if is_stop(block) { Some(Thread::default()) } else { palette::JEF.thread(index(block)?) }
    })?;
    for block in (0..design.threads.len()).filter(|&block| is_stop(block)) {
        design.threads[block] = design.threads[block - 1].clone();
    }
    design.is_jef_plus = start > HEADER_LEN + 8 * colours;
    design.requirement = hoop as u32;
    Ok(design)
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let (extents, [x, y]) = (blocks.extents, blocks.extents.middle());
    let mut records = pairs::write(&blocks, [x, y], JUMP, TRIM.as_flattened())?;
    records.extend([ESCAPE, JANOME_END]);
    let indices = palette::JEF.choose(&blocks.threads(), |_| None);
    blocks.note_changed_colours(&palette::JEF, &indices, context);
    context.note_name(design, "");

    let reach = [x - extents.min_x, extents.max_y - y, extents.max_x - x, y - extents.min_y];
    let margins = |hoop: [i64; 2]| {
        let margins: [i64; 4] = std::array::from_fn(|side| hoop[side % 2] / 2 - reach[side]);
        margins.iter().all(|&margin| margin >= 0).then_some(margins)
    };
    let is_named = |&&(_, [width, height]): &&(i64, [i64; 2])| {
        let named = context.options.hoop.map(|size| size.map(i64::from));
        named == Some([width, height]) || named == Some([height, width])
    };
    let named = HOOPS.iter().chain([&SMALL_HOOP]).filter(is_named);
    let hoop = named.chain(&HOOPS).find(|(_, size)| margins(*size).is_some());
    if hoop.is_none() {
        context.warn(Warning::NoHoop);
    }

    let mut header = Vec::new();
    header.put_32_le([(HEADER_LEN + 8 * indices.len()) as i64, 20]);
    header.extend(timestamp(context.options.date).bytes().chain([0, 0]));
    header.put_32_le([
        indices.len() as i64,
        records.len() as i64 / 2,
        hoop.map_or(-1, |hoop| hoop.0),
    ]);
    header.put_32_le(reach);
    MARGIN_HOOPS.iter().for_each(|&hoop| header.put_32_le(margins(hoop).unwrap_or([-1; 4])));
    // Machines are said to sew on without a pause where an index repeats.
    let mut last = STOP;
    for &index in &indices {
        last = if index == last { STOP } else { index };
        header.put_32_le([last.into()]);
    }
    indices.iter().for_each(|_| header.put_32_le([13]));
    output.write_all(&header)?;
    Ok(output.write_all(&records)?)
}

/// `YYYYMMDDhhmmss` in UTC, up to the end of 9999.
fn timestamp(seconds: u64) -> String {
    let seconds = seconds.min(253_402_300_799);
    let (mut year, mut month, mut days) = (1970u32, 1, seconds / 86_400);
    loop {
        let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let in_month = match month {
            2 => 28 + u64::from(is_leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        let Some(left) = days.checked_sub(in_month) else { break };
        (year, month, days) = (year + month / 12, month % 12 + 1, left);
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!("{year}{month:02}{:02}{hour:02}{minute:02}{second:02}", days + 1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_are_in_utc() {
        let dates = [0, 951_868_799, 1_700_000_000, u64::MAX].map(super::timestamp);
        assert_eq!(dates, ["19700101000000", "20000229235959", "20231114221320", "99991231235959"]);
    }
}
