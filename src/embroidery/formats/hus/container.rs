//! HUS and VIP files, which differ only in how they hold colours and a name.

use std::io::Write;

use super::compression::{compress, decompress};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::{Command, Design, Extents};
use crate::embroidery::edit::steps::{self, Step};
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::formats::label::prefix;
use crate::embroidery::palette;
use crate::embroidery::stream::Stream;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;
use crate::text;

/// The part of the header that both formats share.
const HEADER_LEN: usize = 0x2a;
const LABEL_LEN: usize = 8;
const VIP_COLOURS: usize = 0x2e;

const JUMP: u8 = 0x81;
const TRIM: u8 = 0x88;
const ATTRIBUTES: [(u8, Command); 5] = [
    (0x80, Command::Stitch),
    (JUMP, Command::Jump),
    (0x84, Command::ColourChange),
    (TRIM, Command::Trim),
    (0x90, Command::End),
];

const STREAMS: [Stream; 3] = [Stream::Attribute, Stream::X, Stream::Y];

pub fn is_hus(file: &[u8]) -> bool {
    matches!(file, [0x5b | 0x5d, 0xaf | 0xfc | 0xff, 0xc8, 0x00, ..])
}

pub fn is_vip(file: &[u8]) -> bool {
    matches!(file, [0x5b | 0x5d, 0xaf | 0xfc | 0xff, 0x90, 0x01, ..])
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let (format, warnings) = (context.format, &mut context.warnings);
    let header: &[u8; HEADER_LEN] =
        file.first_chunk().ok_or(Error::Truncated { format, offset: file.len() })?;
    let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|index| header[at + index]));
    let (count, colours) = (word(0x04), word(0x08) as usize);
    Error::check_record_count(count.into())?;
    let offsets = [0x14, 0x18, 0x1c].map(word);
    let edges = [offsets[0] as usize, offsets[1] as usize, offsets[2] as usize, file.len()];
    if edges[0] < HEADER_LEN || !edges.is_sorted() {
        return Err(Error::Offsets { offsets, len: file.len() });
    }

    let mut inflate = |stream: Stream| {
        let (start, end) = (edges[stream as usize], edges[stream as usize + 1]);
        let inflated = decompress(&file[start..end], count as usize);
        let inflated = inflated.map_err(|error| Error::Stream { stream, start, error })?;
        if !inflated.terminated && count > 0 {
            Warning::Unterminated(stream).add_once(warnings);
        }
        Ok::<_, Error>(inflated.data)
    };
    let (attributes, xs, ys) =
        (inflate(Stream::Attribute)?, inflate(Stream::X)?, inflate(Stream::Y)?);
    let mut trim_attributes = Vec::new();
    let bytes = attributes.iter().copied().zip(xs.into_iter().zip(ys));
    let records = steps::walk(bytes.enumerate().map(|(record, (attribute, (dx, dy)))| {
        let command = match ATTRIBUTES.iter().find(|&&(byte, _)| byte == attribute) {
            Some(&(_, command)) => command,
            // Hatch writes an arbitrary attribute where it means a trim.
            None if [dx, dy] == [0, 0] && attributes.get(record + 1) == Some(&JUMP) => {
                Command::Trim
            }
            None => {
                Warning::Attribute { record, attribute }.add_once(warnings);
                Command::Unknown(attribute)
            }
        };
        trim_attributes.extend((command == Command::Trim).then_some(attribute));
        Step { command, dx: dx as i8, dy: dy as i8 }
    }));

    let label = header[0x20..][..LABEL_LEN].split(|&byte| byte == 0).next().unwrap_or_default();
    let mut design = Design { label: text::legacy(label), records, ..Design::default() };
    if trim_attributes.iter().any(|&attribute| attribute != TRIM) {
        design.trim_attributes = trim_attributes;
    }
    let tables = &file[..edges[0]];
    if format == Format::Hus {
        design.threads = read_palette_threads(&tables[HEADER_LEN..], colours, warnings);
    } else {
        (design.threads, design.name) =
            read_vip_tables(tables.get(VIP_COLOURS..).unwrap_or_default(), colours);
    }
    if count > 0 && (colours != design.threads_needed() || colours != design.threads.len()) {
        warnings
            .push(Warning::ColourCount { colours, changes: design.count(Command::ColourChange) });
    }
    Ok(design)
}

fn read_palette_threads(table: &[u8], colours: usize, warnings: &mut Vec<Warning>) -> Vec<Thread> {
    let indices = table.as_chunks().0.iter().take(colours).map(|&pair| u16::from_le_bytes(pair));
    if let Some(index) = indices.clone().find(|&index| palette::HUS.thread(index.into()).is_none())
    {
        warnings.push(Warning::PaletteIndex(index));
    }
    indices.map(palette::hus_thread).collect()
}

/// The scrambled colours, as many words of unknown meaning, and the name.
fn read_vip_tables(tables: &[u8], claimed: usize) -> (Vec<Thread>, String) {
    // The colour count may be wrong, so the name is located by its own length, which matches at
    // only one offset.
    let name_after = |colours: usize| {
        let (count, name) = tables.get(colours.checked_mul(8)?..)?.split_first_chunk()?;
        let units = name.as_chunks().0.get(..u32::from_le_bytes(*count) as usize)?;
        Some((units, name.len() == 2 * units.len()))
    };
    let fits = |&colours: &usize| name_after(colours).is_some_and(|(_, exactly)| exactly);
    let colours = [claimed].into_iter().chain(0..=tables.len() / 8).find(fits);
    let colours = colours.unwrap_or(claimed.min(tables.len() / 4));

    let mut previous = 0;
    let stored = tables[..4 * colours].iter().enumerate();
    let plain: Vec<u8> = stored
        .map(|(index, &byte)| byte ^ std::mem::replace(&mut previous, byte) ^ vip_key(index))
        .collect();
    let threads =
        plain.as_chunks().0.iter().map(|&[red, green, blue, _]| Thread::new([red, green, blue]));
    let units =
        name_after(colours).unwrap_or_default().0.iter().map(|&pair| u16::from_le_bytes(pair));
    let units: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
    (threads.collect(), String::from_utf16_lossy(&units))
}

fn vip_key(index: usize) -> u8 {
    const A: &[u8; 23] = b"\x00\xe2\xaa\xba\xda\x73\x53\xe7\x41\xd4\xdf\xd6\x02\x8e\x01\x72\x80\xf5\x70\x30\x4e\xfe\xa8";
    const B: &[u8; 24] = b"\x00\x16\x75\x55\x66\x27\x24\x05\x07\xa2\x32\xdf\x12\xdd\x30\xda\x40\x6e\x9a\xe5\xf5\x31\x2f\x24";
    const D: &[u8; 25] = b"\x2e\x76\x3b\x80\x84\xfd\xab\x24\x3d\xc0\xc5\xa5\xed\xf9\xbb\xe6\xb6\xb5\x1a\x31\x9e\xd4\x0d\x4c\xac";
    A[index % A.len()] ^ B[index % B.len()] ^ D[index % D.len()]
}

/// A stream before compression: as it was in a HUS or VIP file, or as it would be in one.
pub fn stream(design: &Design, stream: Stream) -> Result<Vec<u8>, Error> {
    let mut bytes = stream_of(&steps_of(design)?, stream);
    if stream == Stream::Attribute {
        let trims = bytes.iter_mut().filter(|attribute| **attribute == TRIM);
        trims.zip(&design.trim_attributes).for_each(|(trim, stored)| *trim = *stored);
    }
    Ok(bytes)
}

fn stream_of(steps: &[Step], stream: Stream) -> Vec<u8> {
    let byte = |step: &Step| match (stream, step.command) {
        (Stream::X, _) => step.dx as u8,
        (Stream::Y, _) => step.dy as u8,
        (Stream::Attribute, Command::Unknown(attribute)) => attribute,
        (Stream::Attribute, Command::Sequin | Command::SequinMode) => JUMP,
        (Stream::Attribute, command) => {
            ATTRIBUTES.iter().find(|&&(_, known)| known == command).expect("all are listed").0
        }
    };
    steps.iter().map(byte).collect()
}

/// A HUS or VIP design keeps its records exactly. Any other gets the end that machines expect.
fn steps_of(design: &Design) -> Result<Vec<Step>, Error> {
    if matches!(design.source, Some(Format::Hus | Format::Vip)) {
        return steps::split(&design.records, -128..=127);
    }
    let mut steps = steps::split(design.sewn(), -127..=127)?;
    if steps.last().is_some_and(|step| step.command != Command::End) {
        steps.push(Step { command: Command::End, dx: 0, dy: 0 });
    }
    Error::check_record_count(steps.len() as u64).map(|()| steps)
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let steps = steps_of(design)?;
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(&steps::walk(steps.iter().copied()));
    let mut extents = Vec::new();
    for extent in [max_x, max_y, min_x, min_y] {
        let limit = i16::MAX as u64 + u64::from(extent < 0);
        Error::check_limit("the extent in 0.1 mm", extent.unsigned_abs(), limit)?;
        extents.extend((extent as i16).to_le_bytes());
    }
    let is_hus = context.format == Format::Hus;
    let label = if is_hus && design.label.is_empty() { design.title() } else { &design.label };
    let label = label_bytes(label);
    let (magic, tables) = if is_hus {
        context.note_name(design, &text::legacy(&label));
        (0xc8, palette_table(design, context))
    } else {
        let only_a_long_label = design.name.is_empty() && design.label != text::legacy(&label);
        (0x190u16, vip_tables(design, if only_a_long_label { &design.label } else { &design.name }))
    };
    context.note_placeholders(design.threads_used());
    let streams = STREAMS.map(|stream| compress(&stream_of(&steps, stream)));

    let mut header = [[0x5d, 0xfc], magic.to_le_bytes()].concat();
    header.extend([steps.len(), design.layers().count()].map(word).as_flattened());
    header.extend(extents);
    let mut offset = HEADER_LEN + tables.len();
    for stream in &streams {
        header.extend(word(offset));
        offset += stream.len();
    }
    header.extend(label);
    header.resize(HEADER_LEN, 0);
    Ok([header, tables].iter().chain(&streams).try_for_each(|part| output.write_all(part))?)
}

fn word(value: usize) -> [u8; 4] {
    (value as u32).to_le_bytes()
}

/// Latin-1 where that holds the label, as old software has it, and otherwise UTF-8.
fn label_bytes(label: &str) -> Vec<u8> {
    let latin: Option<Vec<u8>> = label.chars().take(LABEL_LEN).map(|c| c.try_into().ok()).collect();
    latin.unwrap_or_else(|| prefix(label, LABEL_LEN).into())
}

fn palette_table(design: &Design, context: &mut Context) -> Vec<u8> {
    let (mut table, mut changed) = (Vec::new(), 0);
    for (thread, _) in design.layers() {
        let index = thread.palette_index.unwrap_or_else(|| palette::HUS.nearest(thread.rgb).into());
        changed += usize::from(palette::hus_thread(index).rgb != thread.rgb);
        table.extend(index.to_le_bytes());
    }
    context.note_count(changed, Warning::ColoursChanged);
    table
}

fn vip_tables(design: &Design, name: &str) -> Vec<u8> {
    let colours = design.layers().count();
    let mut tables = word(VIP_COLOURS + 8 * colours).to_vec();
    let plain = design.layers().flat_map(|(thread, _)| thread.rgb.into_iter().chain([0]));
    tables.extend(plain.enumerate().scan(0, |stored, (index, byte)| {
        *stored ^= byte ^ vip_key(index);
        Some(*stored)
    }));
    tables.extend(word(1).repeat(colours));
    let name: Vec<u16> = name.encode_utf16().chain([0]).collect();
    tables.extend(word(name.len()));
    tables.extend(name.into_iter().flat_map(u16::to_le_bytes));
    tables
}
