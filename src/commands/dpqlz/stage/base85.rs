//! Base85. It takes any bytes, exactly as they are.

use super::error::Error;
use super::job::Job;
use super::notation::list;
use crate::dpqlz::envelope::SIGNATURE;
use crate::dpqlz::{base85, file};
use crate::text;

pub(super) fn forward(bytes: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let mut digits = Vec::new();
    base85::encode(bytes, &mut digits);
    if job.explains {
        let rows = bytes.chunks(4).zip(digits.chunks(5)).map(|(bytes, digits)| {
            let filled = bytes.iter().copied().chain([0; 4]).take(4);
            let number = filled.fold(0, |number, byte| number << 8 | u64::from(byte));
            [hex(bytes), number.to_string(), list(values(digits)), text::legacy(digits)]
        });
        let title = "Four bytes are five digits. A last group is filled with zeros, and cut short";
        job.table(title, ["bytes", "number", "in base 85", "digits"], rows)?;
    }
    job.put_bytes(&digits, true)
}

/// Decodes Base85. A whole diropqlz file decodes to its header and payload.
pub(super) fn inverse(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (text, is_file) = (text::decode(saved), file::has_signature(saved));
    let mut reader = file::Reader::new(job.options);
    if !is_file {
        reader.skip_signature();
    }
    reader.push(&text)?;
    let bytes = reader.finish()?;
    if job.explains {
        let digits = text.iter().copied().filter(|&byte| base85::is_digit(byte.into()));
        let digits: Vec<_> = digits.skip(if is_file { SIGNATURE.len() } else { 0 }).collect();
        let rows = bytes.chunks(4).zip(digits.chunks(5)).map(|(bytes, digits)| {
            let filled = values(digits).chain([84; 5]).take(5);
            let number = filled.fold(0, |number, value| number * 85 + u64::from(value));
            [text::legacy(digits), list(values(digits)), number.to_string(), hex(bytes)]
        });
        let title = "Five digits are four bytes. A last group is filled with 84s, and cut short";
        job.table(title, ["digits", "in base 85", "number", "bytes"], rows)?;
        return job.put_bytes(hex(&bytes).as_bytes(), true);
    }
    job.put_bytes(&bytes, false)
}

fn values(digits: &[u8]) -> impl Iterator<Item = u8> {
    digits.iter().copied().map(base85::value_of)
}

fn hex(bytes: &[u8]) -> String {
    list(bytes.iter().map(|byte| format!("{byte:02x}")))
}
