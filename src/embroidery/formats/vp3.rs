//! Husqvarna Viking and Pfaff VP3: big-endian sections within sections. Positions are in 0.001 mm
//! with y up, and steps in 0.1 mm with y down.

use std::io::Write;

use super::builder::DesignBuilder;
use super::fields::{Fields, Length, Put, flipped, signed};
use super::label::prefix;
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design};
use crate::embroidery::edit::blocks::{Block, Blocks};
use crate::embroidery::edit::travel::needs_trim;
use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;
use crate::text;

const SIGNATURE: &[u8] = b"%vsm%\0";
const MAKER: &str = "Produced by     Software Ltd";
/// The units of a position in one of a step.
const FINE: i64 = 100;

/// Travel becomes a stitch across the cloth, so from this length in 0.1 mm the thread is cut first.
const MIN_CUT: u32 = 20;

/// A longer step along either axis is travel, trimmed or not.
const LONGEST_STITCH: i16 = 127;

const FILE: u8 = 2;
const DESIGN: u8 = 3;
const BLOCK: u8 = 5;
const RECORDS: u8 = 1;
const RECORDS_HEAD: [u8; 3] = [0x0a, 0xf6, 0];

const ESCAPE: u8 = 0x80;
const LONG: u8 = 0x01;
const LONG_END: u8 = 0x02;
const TRIM: u8 = 0x03;

pub fn recognise(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let fields = &mut Fields::new(file, context.format, SIGNATURE.len());
    let (mut builder, mut threads) = (DesignBuilder::default(), Vec::new());
    string(fields)?;
    enter(fields, FILE)?;
    string(fields)?;
    fields.take(16 + 4 + 2 + 1)?;
    for _ in 0..u16::from_be_bytes(fields.array()?) {
        enter(fields, DESIGN)?;
        let centre = position(fields)?;
        fields.take(3 + 24)?;
        string(fields)?;
        fields.take(2 + 16 + 6)?;
        string(fields)?;
        for _ in 0..u16::from_be_bytes(fields.array()?) {
            if !threads.is_empty() {
                builder.mark(Command::ColourChange)?;
            }
            threads.push(read_block(fields, centre, &mut builder)?);
        }
    }
    builder.finish_with(context, |block| threads[block].take())
}

fn read_block(
    fields: &mut Fields<'_>,
    centre: [i64; 2],
    builder: &mut DesignBuilder,
) -> Result<Option<Thread>, Error> {
    let block_end = enter(fields, BLOCK)?;
    let start = position(fields)?;
    let rounded = |axis: usize| (centre[axis] + start[axis] + FINE / 2).div_euclid(FINE) as i32;
    builder.go_to(Command::Jump, [0, 1].map(rounded))?;
    let [shades, _] = fields.array()?;
    let rgb = fields.take(6 * usize::from(shades) + 2)?.first_chunk().copied();
    let leads_to_records = |length: &Length| {
        let mut ahead = *fields;
        thread_names(&mut ahead, *length).is_ok()
            && enter(&mut ahead, RECORDS).is_ok()
            && ahead.rest().starts_with(&RECORDS_HEAD)
    };
    let length = [Length::Bytes, Length::Letters].into_iter().find(leads_to_records);
    let [catalogue, name, brand] =
        thread_names(fields, length.unwrap_or(Length::Bytes))?.map(text::legacy);

    let records_end = enter(fields, RECORDS)?;
    fields.take(RECORDS_HEAD.len())?;
    while fields.at + 2 <= records_end {
        match fields.array()? {
            [ESCAPE, LONG] => {
                let step = flipped(fields.long_move(i16::from_be_bytes)?);
                // After a trim or a jump, the move is known for travel as it is.
                let would_sew = builder.last_command() == Some(Command::Stitch);
                if would_sew && step.iter().any(|distance| distance.abs() > LONGEST_STITCH.into()) {
                    builder.step(Command::Jump, step)?;
                    builder.mark(Command::Stitch)?;
                } else {
                    builder.step(Command::Stitch, step)?;
                }
            }
            [ESCAPE, TRIM] => builder.mark(Command::Trim)?,
            [ESCAPE, _] => {}
            pair => builder.step(Command::Stitch, flipped(signed(pair)))?,
        }
    }
    // One library makes a block too short for its records and the zero after them.
    fields.at = block_end.max(records_end + 1);
    Ok(rgb.map(|rgb| Thread { name, brand, catalogue, ..Thread::new(rgb) }))
}

/// Reads a thread's catalogue number, name and brand, and passes the position after them.
fn thread_names<'a>(fields: &mut Fields<'a>, length: Length) -> Result<[&'a [u8]; 3], Error> {
    let mut text = || {
        let count = u16::from_be_bytes(fields.array()?);
        fields.text(count.into(), length)
    };
    let names = [text()?, text()?, text()?];
    position(fields).map(|_| names)
}

/// Reads the head of section `number`, and gives the offset of its end.
fn enter(fields: &mut Fields<'_>, number: u8) -> Result<usize, Error> {
    let tag = fields.array()?;
    if tag != [0, number, 0] {
        return Err(fields.damaged("a section's tag", &tag));
    }
    let len = u32::from_be_bytes(fields.array()?);
    Ok(fields.at.saturating_add(len as usize).min(isize::MAX as usize))
}

fn string<'a>(fields: &mut Fields<'a>) -> Result<&'a [u8], Error> {
    let len = u16::from_be_bytes(fields.array()?);
    fields.take(len.into())
}

fn position(fields: &mut Fields<'_>) -> Result<[i64; 2], Error> {
    Ok([fields.array()?, fields.array()?].map(|bytes| i32::from_be_bytes(bytes).into()))
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::with_trims(design, Some(MIN_CUT), context)?;
    let (extents, count) = (blocks.extents, blocks.blocks.len() as i64);
    // The first stitch is one step from 0, 0.
    for distance in blocks.blocks[0].records[0].position().map(i32::unsigned_abs) {
        Error::check_limit(
            "the way to the first stitch in 0.1 mm",
            distance.into(),
            i16::MAX as u64,
        )?;
    }
    context.note_name(design, "");
    context.note_count(blocks.blocks.iter().map(uncut_travels).sum(), Warning::JumpsLost);
    context.note_placeholders(blocks.threads());

    let centre =
        [extents.min_x + extents.max_x, extents.min_y + extents.max_y].map(|sum| sum * FINE / 2);
    let [width, height] = [extents.width(), extents.height()].map(|side| side * FINE);
    let maker: Vec<u8> = MAKER.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let mut file = SIGNATURE.to_vec();
    put_string(&mut file, &maker);
    put_section(&mut file, FILE, |file| {
        put_string(file, b"");
        file.put_32_be(
            [extents.max_x, extents.max_y, extents.min_x, extents.min_y].map(|edge| edge * FINE),
        );
        file.put_32_be([blocks.records().filter(|record| record.is_stitch()).count() as i64]);
        file.put_16_be([count]);
        file.extend([0x0c, 0, 1]);
        put_section(file, DESIGN, |file| {
            file.put_32_be(centre);
            file.pad(3, 0);
            file.put_32_be([-width / 2, width / 2, -height / 2, height / 2, width, height]);
            put_string(file, b"");
            file.extend([0x64, 0x64]);
            file.put_32_be([4096, 0, 0, 4096]);
            file.extend(b"xxPP\x01\0");
            put_string(file, &maker);
            file.put_16_be([count]);
            let mut at = [0, 0];
            for (number, block) in (1..).zip(&blocks.blocks) {
                put_section(file, BLOCK, |file| {
                    put_block(file, block, centre, &mut at, number == count)
                });
            }
        });
    });
    Ok(output.write_all(&file)?)
}

/// Writes a block that starts where the last ended. Each stitch takes in the jumps before it.
fn put_block(
    file: &mut Vec<u8>,
    block: &Block<'_>,
    centre: [i64; 2],
    at: &mut [i64; 2],
    is_last: bool,
) {
    let (thread, end) = (&block.thread, block.records[block.records.len() - 1].position());
    file.put_32_be([0, 1].map(|axis| at[axis] * FINE - centre[axis]));
    // One shade, of rayon, of weight 40.
    file.extend([1, 0].into_iter().chain(thread.rgb).chain([0, 0, 0, 5, 40]));
    for text in [&thread.catalogue, &thread.name, &thread.brand] {
        put_string(file, prefix(text, u8::MAX.into()).as_bytes());
    }
    file.put_32_be([0, 1].map(|axis| (i64::from(end[axis]) - at[axis]) * FINE));
    put_section(file, RECORDS, |file| {
        file.extend(RECORDS_HEAD);
        for record in &block.records {
            if record.command == Command::Trim {
                file.extend([ESCAPE, TRIM]);
            } else if record.is_stitch() {
                let to = record.position().map(i64::from);
                let step = [to[0] - at[0], at[1] - to[1]];
                *at = to;
                if step.iter().all(|distance| distance.abs() <= LONGEST_STITCH.into()) {
                    file.extend(step.map(|distance| distance as u8));
                } else {
                    file.extend([ESCAPE, LONG]);
                    file.put_16_be(step);
                    file.extend([ESCAPE, LONG_END]);
                }
            }
        }
        if is_last {
            file.extend([ESCAPE, TRIM]);
        }
    });
    file.push(0);
}

/// How often the block travels with no trim.
fn uncut_travels(block: &Block<'_>) -> usize {
    let records = &block.records;
    let starts = records.windows(2).enumerate();
    let starts = starts.filter(|(_, pair)| !pair[1].is_stitch() && pair[0].is_stitch());
    starts.filter(|&(from, _)| needs_trim(records, from, 0)).count()
}

fn put_section(file: &mut Vec<u8>, number: u8, put_contents: impl FnOnce(&mut Vec<u8>)) {
    file.extend([0, number, 0, 0, 0, 0, 0]);
    let start = file.len();
    put_contents(file);
    let len = (file.len() - start) as u32;
    file[start - 4..start].copy_from_slice(&len.to_be_bytes());
}

fn put_string(file: &mut Vec<u8>, bytes: &[u8]) {
    file.put_16_be([bytes.len() as i64]);
    file.extend(bytes);
}
