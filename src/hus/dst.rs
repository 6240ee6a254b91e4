//! Tajima DST files: a text header, then three bytes a record in balanced ternary.

use std::io::Write;

use super::design::Extents;
use super::steps::{self, Step};
use super::{Command, Design, Error, Format, Record, Warning};
use crate::text;

pub(super) const SIGNATURE: &[u8] = b"LA:";
const HEADER_LEN: usize = 512;
const LABEL_LEN: usize = 16;
const REACH: i8 = 121;

const ALWAYS: u8 = 0x03;
const JUMP: u8 = 0x80;
const STOP: u8 = 0x40;
const END: u8 = 0xf3;
/// Machines cut the thread on three jumps in a row.
const TRIM_JUMPS: [i8; 3] = [2, -4, 2];

/// For each power of three: its byte, and the bits there that add it to x and take it away.
/// Those for y mirror them.
const DIGITS: [(usize, u8, u8); 5] = [(0, 1, 2), (1, 1, 2), (0, 4, 8), (1, 4, 8), (2, 4, 8)];

/// The bits of each move from −121, along x and along y, as little-endian records.
static MOVES: [[u32; 2]; 243] = {
    let mut table = [[0; 2]; 243];
    let mut index = 0;
    while index < table.len() {
        // Adding 121, which is 11111 in base three, makes the digits −1, 0, 1 into 0, 1, 2.
        let (mut rest, mut power) = (index, 0);
        while power < DIGITS.len() {
            let (byte, plus, minus) = DIGITS[power];
            let bits = [minus, 0, plus][rest % 3];
            table[index][0] |= (bits as u32) << (8 * byte);
            table[index][1] |= (bits.reverse_bits() as u32) << (8 * byte);
            (rest, power) = (rest / 3, power + 1);
        }
        index += 1;
    }
    table
};

fn encode(dx: i8, dy: i8, flags: u8) -> [u8; 3] {
    let bits = |step: i8| MOVES[usize::from(step.abs_diff(-REACH))];
    let [first, second, third, _] = (bits(dx)[0] | bits(dy)[1]).to_le_bytes();
    [first, second, third | flags | ALWAYS]
}

fn decode_axis(bytes: [u8; 3]) -> i8 {
    DIGITS.iter().rfold(0, |sum, &(byte, plus, minus)| {
        3 * sum + i8::from(bytes[byte] & plus != 0) - i8::from(bytes[byte] & minus != 0)
    })
}

pub(super) fn read(file: &[u8], warnings: &mut Vec<Warning>) -> Result<Design, Error> {
    let truncated = || Error::Truncated { offset: file.len() };
    let (header, body) = file.split_at_checked(HEADER_LEN).ok_or_else(truncated)?;
    let (triples, rest) = body.as_chunks::<3>();
    let end = triples.iter().position(|bytes| bytes[2] & END == END);
    match (end, rest) {
        (Some(_), _) => {}
        (None, [] | [0x1a]) => warnings.push(Warning::NoEnd),
        (None, _) => return Err(truncated()),
    }
    let triples = &triples[..end.unwrap_or(triples.len())];
    Error::check_record_count(triples.len() as u64 + u64::from(end.is_some()))?;

    let mut steps: Vec<Step> = Vec::with_capacity(triples.len() + 1);
    for (record, &bytes) in triples.iter().enumerate() {
        let command = match bytes[2] & (JUMP | STOP) {
            0 => Command::Stitch,
            JUMP => Command::Jump,
            STOP => {
                Warning::Attribute { record, attribute: bytes[2] }.add_once(warnings);
                Command::Jump
            }
            _ => Command::ColourChange,
        };
        steps.push(Step {
            command,
            dx: decode_axis(bytes),
            dy: decode_axis(bytes.map(u8::reverse_bits)),
        });
        if steps.last_chunk().is_some_and(is_trim) {
            steps.truncate(steps.len() - TRIM_JUMPS.len());
            steps.push(Step { command: Command::Trim, dx: 0, dy: 0 });
        }
    }
    steps.extend(end.map(|_| Step { command: Command::End, dx: 0, dy: 0 }));

    let field = header[SIGNATURE.len()..].split(|byte| b"\r\n\0\x1a".contains(byte)).next();
    let label = text::legacy(field.unwrap_or_default().trim_ascii());
    let records = steps::walk(steps.into_iter());
    Ok(Design {
        name: label.clone(),
        label,
        threads: Vec::new(),
        records,
        source: Some(Format::Dst),
    })
}

fn is_trim(steps: &[Step; 3]) -> bool {
    let sum = |axis: fn(&Step) -> i8| steps.iter().map(|step| i32::from(axis(step))).sum::<i32>();
    steps.iter().all(|step| step.command == Command::Jump)
        && (sum(|step| step.dx), sum(|step| step.dy)) == (0, 0)
}

pub(super) fn write(design: &Design, output: &mut impl Write) -> Result<(), Error> {
    let sewn = design.sewn();
    let Extents { min_x, max_x, min_y, max_y } = Extents::of(sewn);
    let extents = [max_x, -min_x, max_y, -min_y].map(|extent| extent.max(0));
    for extent in extents {
        Error::check_limit("the extent in 0.1 mm", extent as u64, 99_999)?;
    }
    let (mut body, mut changes) = (Vec::with_capacity(sewn.len() + 1), 0);
    for Step { command, dx, dy } in steps::split(sewn, -REACH..=REACH)? {
        match command {
            Command::Stitch => body.push(encode(dx, dy, 0)),
            Command::ColourChange | Command::Trim | Command::End if (dx, dy) == (0, 0) => {}
            _ => body.push(encode(dx, dy, JUMP)),
        }
        if command == Command::ColourChange {
            body.push(encode(0, 0, JUMP | STOP));
            changes += 1;
        } else if command == Command::Trim {
            body.extend(TRIM_JUMPS.map(|step| encode(step, step, JUMP)));
        }
    }
    body.push([0, 0, END]);
    let count = body.len();
    Error::check_limit("the number of records", count as u64, 9_999_999)?;
    Error::check_limit("the number of colour changes", changes, 999)?;

    let ascii = design.title().chars().map(|c| if matches!(c, ' '..='~') { c } else { '_' });
    let label: String = ascii.take(LABEL_LEN).collect();
    let last = sewn.last().copied().unwrap_or(Record::new(Command::End, 0, 0));
    let signed = |value: i32| format!("{}{:5}", if value < 0 { '-' } else { '+' }, value.abs());
    let ([right, left, up, down], [x, y, zero]) = (extents, [last.x, last.y, 0].map(signed));
    let header = format!(
        "LA:{label:LABEL_LEN$}\rST:{count:7}\rCO:{changes:3}\r\
         +X:{right:5}\r-X:{left:5}\r+Y:{up:5}\r-Y:{down:5}\r\
         AX:{x}\rAY:{y}\rMX:{zero}\rMY:{zero}\rPD:******\r\x1a"
    );
    write!(output, "{header:HEADER_LEN$}")?;
    Ok(output.write_all(body.as_flattened())?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_has_its_ternary_digits() {
        assert_eq!(encode(1, -1, 0), [0x41, 0x00, 0x03]);
        assert_eq!(encode(-121, 121, JUMP), [0xaa, 0xaa, 0xab]);
        assert_eq!(encode(5, 0, 0), [0x06, 0x02, 0x03]);
        for step in -REACH..=REACH {
            let bytes = encode(step, -step, JUMP);
            assert_eq!(
                (decode_axis(bytes), decode_axis(bytes.map(u8::reverse_bits))),
                (step, -step)
            );
        }
    }
}
