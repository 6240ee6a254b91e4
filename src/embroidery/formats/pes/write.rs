//! Versions 1 and 6, each with the design as one object that editing programs can open.

use std::io::Write;

use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Design, Extents, Record};
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::error::Error;
use crate::embroidery::formats::fields::Put;
use crate::embroidery::formats::label::prefix;
use crate::embroidery::formats::pec::section;
use crate::embroidery::options::PesVersion;
use crate::embroidery::thread::Thread;

/// A length of 255 would look like the start of a wide string.
const STRING_LEN: usize = 254;
/// The room for a count and the indices at the end of version 6.
const TAIL_INDICES_LEN: usize = 128;
const MAX_SEGMENT_POINTS: usize = i16::MAX as usize;
/// The kinds of segment.
const SEWN: i64 = 0;
const MOVED: i64 = 1;

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let blocks = Blocks::of(design, context)?;
    let indices = section::indices(&blocks)?;
    let file = match context.options.pes_version {
        PesVersion::V1 => {
            section::note_losses(design, &blocks, &indices, context);
            version_1(design, &blocks, &indices)?
        }
        PesVersion::V6 => {
            context.note_name(design, prefix(design.title(), STRING_LEN));
            context.note_placeholders(blocks.threads());
            version_6(design, &blocks, &indices)?
        }
    };
    Ok(output.write_all(&file)?)
}

fn version_1(design: &Design, blocks: &Blocks<'_>, indices: &[u8]) -> Result<Vec<u8>, Error> {
    let mut file = b"#PES0001\0\0\0\0".to_vec();
    let needs_large_hoop = blocks.extents.width().max(blocks.extents.height()) > 1000;
    file.put_16_le([1, needs_large_hoop.into()]);
    put_object(&mut file, blocks, indices)?;
    file.pad(4, 0);
    put_section(&mut file, design, blocks, indices)?;
    Ok(file)
}

fn version_6(design: &Design, blocks: &Blocks<'_>, indices: &[u8]) -> Result<Vec<u8>, Error> {
    blocks.check_count(TAIL_INDICES_LEN as u64 - 1)?;
    let threads = blocks.threads();
    let mut file = b"#PES0060\0\0\0\0\x01\x0002".to_vec();
    for text in [design.title(), "", "", "", ""] {
        put_string(&mut file, text);
    }
    let hoop_side = |tenths: i64, least_mm: i64| ((tenths + 9) / 10).max(least_mm);
    file.put_16_le([
        0,
        0,
        hoop_side(blocks.extents.width(), 130),
        hoop_side(blocks.extents.height(), 180),
    ]);
    // The page, its colours and its grid, and then no background picture and no fill patterns.
    file.put_16_le([0, 200, 200, 100, 100, 100, 7, 19, 1, 1, 0, 100, 1, 0]);
    put_string(&mut file, "");
    put_translation(&mut file, 0, 0);
    file.put_16_le([0, 0, 0, threads.len() as i64]);
    threads.iter().for_each(|thread| put_thread(&mut file, thread));

    let places = Vec::from_iter(0..threads.len() as u8);
    put_object(&mut file, blocks, &places)?;
    file.pad(8, 0);
    places.iter().for_each(|&place| file.put_32_le([0, place.into()]));
    put_section(&mut file, design, blocks, indices)?;

    file.push(indices.len() as u8 - 1);
    file.extend(indices);
    file.pad(TAIL_INDICES_LEN - 1 - indices.len(), b' ');
    file.pad(144 * threads.len(), 0);
    file.extend(threads.iter().flat_map(|thread| thread.rgb).chain([0, 0]));
    Ok(file)
}

fn put_section(
    file: &mut Vec<u8>,
    design: &Design,
    blocks: &Blocks<'_>,
    indices: &[u8],
) -> Result<(), Error> {
    let start = file.len() as u32;
    file[8..12].copy_from_slice(&start.to_le_bytes());
    section::write(design, blocks, indices, file)
}

/// The stitches once more, as segments in these colours.
fn put_object(file: &mut Vec<u8>, blocks: &Blocks<'_>, colours: &[u8]) -> Result<(), Error> {
    let (width, height) = (blocks.extents.width(), blocks.extents.height());
    let (left, top) = (1000 - width / 2, 1000 - height / 2);
    file.put_16_le([1]);
    put_class(file, b"CEmbOne");
    for _ in 0..2 {
        file.put_16_le([left, top, left + width, top + height]);
    }
    put_translation(file, left, top + height);
    file.put_16_le([1, 0, 0, width, height, 0, 0, 0, 0]);

    let (mut segments, mut colour_list) = (Segments::new(blocks.extents), Vec::new());
    let mut last = None;
    for (block, &colour) in blocks.blocks.iter().zip(colours) {
        colour_list.put_16_le([segments.count, colour.into()]);
        let runs = block.records.split(|record| !record.is_stitch());
        for run in runs.flat_map(|run| run.chunks(MAX_SEGMENT_POINTS)) {
            if let Some(from) = last.replace(run[run.len() - 1]) {
                segments.put(MOVED, colour, &[from, run[0]]);
            }
            segments.put(SEWN, colour, run);
        }
    }
    Error::check_limit("the number of runs and jumps", segments.count as u64, u16::MAX.into())?;
    file.put_16_le([segments.count]);
    put_class(file, b"CSewSeg");
    file.extend(segments.bytes);
    file.put_16_le([colours.len() as i64]);
    file.extend(colour_list);
    Ok(())
}

struct Segments {
    bytes: Vec<u8>,
    count: i64,
    extents: Extents,
}

impl Segments {
    fn new(extents: Extents) -> Self {
        Self { bytes: Vec::new(), count: 0, extents }
    }

    /// Points count from the bottom left corner, with y down.
    fn put(&mut self, kind: i64, colour: u8, points: &[Record]) {
        if self.count > 0 {
            self.bytes.extend([0x03, 0x80]);
        }
        self.count += 1;
        self.bytes.put_16_le([kind, colour.into(), points.len() as i64]);
        for point in points {
            let [x, y] = point.position().map(i64::from);
            self.bytes.put_16_le([x - self.extents.min_x, self.extents.min_y - y]);
        }
    }
}

fn put_thread(file: &mut Vec<u8>, thread: &Thread) {
    put_string(file, &thread.catalogue);
    file.extend(thread.rgb.into_iter().chain([0, 10, 0, 0, 0]));
    for text in [&*thread.name, &thread.brand, ""] {
        put_string(file, text);
    }
}

fn put_class(file: &mut Vec<u8>, name: &[u8]) {
    file.put_16_le([-1, 0, name.len() as i64]);
    file.extend(name);
}

fn put_translation(file: &mut Vec<u8>, x: i64, y: i64) {
    file.extend([1, 0, 0, 1, x, y].into_iter().flat_map(|entry| (entry as f32).to_le_bytes()));
}

fn put_string(file: &mut Vec<u8>, text: &str) {
    let text = prefix(text, STRING_LEN);
    file.push(text.len() as u8);
    file.extend(text.bytes());
}
