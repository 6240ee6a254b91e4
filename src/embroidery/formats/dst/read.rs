use super::record::{ALWAYS, END, HEADER_LEN, JUMP, STOP, decode};
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::edit::steps::{self, Step};
use crate::embroidery::error::Error;
use crate::embroidery::formats::{label, unread};
use crate::embroidery::palette;
use crate::embroidery::thread::{Thread, parse_hex};
use crate::embroidery::warning::Warning;

const SIGNATURE: &[u8] = b"LA:";
const TRIM: Step = Step { command: Command::Trim, dx: 0, dy: 0 };

pub fn recognise(file: &[u8]) -> bool {
    file.starts_with(SIGNATURE)
}

pub fn read(file: &[u8], context: &mut Context) -> Result<Design, Error> {
    let truncated = Error::Truncated { format: context.format, offset: file.len() };
    let (header, body) = file.split_at_checked(HEADER_LEN).ok_or(truncated)?;
    let (triples, rest) = body.as_chunks::<3>();
    let end = triples.iter().position(|bytes| bytes[2] & END == END);
    let triples = &triples[..end.unwrap_or(triples.len())];
    if is_foreign(triples) {
        let like_dst = Error::Unread(unread::LIKE_DST);
        return Err(if recognise(file) { like_dst } else { Error::WrongFormat(context.format) });
    }
    match (end, rest) {
        (Some(_), _) => {}
        (None, [] | [0x1a]) => context.warn(Warning::NoEnd),
        (None, _) => context.warn(Warning::LastRecord(file.len())),
    }
    Error::check_record_count(triples.len() as u64 + u64::from(end.is_some()))?;

    let mut steps = steps_of(triples, context.options.trim_jumps.get().into());
    steps.extend(end.map(|_| Step { command: Command::End, dx: 0, dy: 0 }));
    let label = label::unpadded(header.strip_prefix(SIGNATURE).unwrap_or_default());
    let mut design = Design { name: label.clone(), label, ..Design::default() };
    add_records(&mut design, &steps, context.options.trim_jumps.get().into());
    Error::check_record_count(design.records.len() as u64)?;
    design.threads = threads(header, context);
    if let listed @ 1.. = design.threads.len()
        && design.layers().skip(listed).any(|(_, records)| records.iter().any(Record::is_stitch))
    {
        context.warn(Warning::NoColour(listed + 1));
    }
    Ok(design)
}

/// Whether most of the first records lack the bits that every DST record has. Padding tells nothing.
fn is_foreign(triples: &[[u8; 3]]) -> bool {
    const SAMPLE: usize = 256;
    let sample = triples.iter().filter(|&&bytes| bytes != [0; 3]).take(SAMPLE);
    sample.map(|bytes| if bytes[2] & ALWAYS == ALWAYS { -1 } else { 1 }).sum::<i32>() > 0
}

/// Decodes the records. A run of jumps that ends where it began and is just long enough to cut the
/// thread becomes a trim.
fn steps_of(triples: &[[u8; 3]], trim_jumps: usize) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::with_capacity(triples.len() + 1);
    let (mut sequins, mut jumps) = (false, 0);
    for &bytes in triples {
        let command = match bytes[2] & (JUMP | STOP) {
            0 => Command::Stitch,
            JUMP if sequins => Command::Sequin,
            JUMP => Command::Jump,
            STOP => Command::SequinMode,
            _ => Command::ColourChange,
        };
        sequins ^= command == Command::SequinMode;
        jumps = if command == Command::Jump { jumps + 1 } else { 0 };
        let (dx, dy) = decode(bytes);
        steps.push(Step { command, dx, dy });
        if jumps >= trim_jumps {
            let start = steps.len() - trim_jumps;
            let add = |(x, y), step: &Step| (x + i32::from(step.dx), y + i32::from(step.dy));
            if steps[start..].iter().fold((0, 0), add) == (0, 0) {
                steps.splice(start.., [TRIM]);
                jumps = 0;
            }
        }
    }
    steps
}

/// Any other run of enough jumps cuts too, if there is thread to cut and more to sew.
fn add_records(design: &mut Design, steps: &[Step], trim_jumps: usize) {
    let walked = steps::walk(steps.iter().copied());
    let sewn = walked.iter().rposition(Record::is_stitch).unwrap_or(0);
    let is_travel = |record: &Record| matches!(record.command, Command::Jump | Command::Trim);
    let (mut threaded, mut seen) = (false, 0);
    design.records.reserve(walked.len());
    for run in walked.chunk_by(|a, b| is_travel(a) && is_travel(b)) {
        match run[0].command {
            Command::Stitch => threaded = true,
            Command::ColourChange => threaded = false,
            _ if run.iter().any(|record| record.command == Command::Trim) => threaded = false,
            Command::Jump if threaded && seen < sewn && run.len() >= trim_jumps => {
                design.implied_trims.push(design.records.len());
                design.records.push(Record { command: Command::Trim, ..walked[seen - 1] });
                threaded = false;
            }
            _ => {}
        }
        seen += run.len();
        design.records.extend(run);
    }
}

/// The threads of the header's `TC:#rrggbb,name,number` fields.
fn threads(header: &[u8], context: &mut Context) -> Vec<Thread> {
    let fields = header.split(|byte| b"\r\n\x1a".contains(byte));
    let fields =
        fields.filter_map(|field| field.trim_ascii().strip_prefix(b"TC:")).map(label::unpadded);
    let threads = fields.enumerate().map(|(block, field)| {
        let (colour, rest) = field.split_once(',').unwrap_or((&field, ""));
        let (name, number) = rest.rsplit_once(',').unwrap_or((rest, ""));
        let [name, catalogue] = [name, number].map(|text| match text.trim() {
            "None" => String::new(),
            text => text.into(),
        });
        let Some(rgb) = parse_hex(colour.trim()) else {
            context.warn(Warning::NoColour(block + 1));
            return palette::placeholder(block);
        };
        Thread { name, catalogue, ..Thread::new(rgb) }
    });
    threads.collect()
}
