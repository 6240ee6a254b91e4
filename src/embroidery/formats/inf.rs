//! INF: the colours and names of the threads of the EXP file beside it, for a Bernina. Big-endian.

use std::io::Write;

use super::fields::{Fields, Put};
use super::label::{prefix, unpadded};
use crate::embroidery::context::{Context, Sink};
use crate::embroidery::design::Design;
use crate::embroidery::error::Error;
use crate::embroidery::format::Format;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

pub const SIGNATURE: &[u8] = &[0, 0, 0, 1, 0, 0, 0, 8];
/// Where the count of threads is.
const COUNT: usize = 12;
/// The bytes of an entry before its name: its length, its number, the colour and the needle.
const ENTRY_HEAD_LEN: usize = 9;

impl Design {
    /// Takes the threads from an INF file, and says if it has too few or too many. A damaged file
    /// changes nothing, and is a warning too.
    pub fn colour_from_inf(&mut self, file: &[u8]) -> Option<Warning> {
        match threads(file) {
            Some(threads) => self.take_threads(threads.into_iter()),
            None => Some(Warning::ThreadList(Format::Inf)),
        }
    }
}

pub fn threads(file: &[u8]) -> Option<Vec<Thread>> {
    let mut fields = Fields::new(file, Format::Inf, COUNT);
    let count =
        u16::try_from(u32::from_be_bytes(fields.array().ok()?)).ok().filter(|&it| it > 0)?;
    let thread = |_| {
        let len = usize::from(u16::from_be_bytes(fields.array().ok()?));
        let entry = fields.take(len.checked_sub(2)?).ok()?;
        let (&[_, _, red, green, blue, _, _], texts) = entry.split_first_chunk()?;
        let mut texts = texts.split(|&byte| byte == 0).map(unpadded);
        let [name, brand] = [(); 2].map(|()| texts.next().unwrap_or_default());
        Some(Thread { name, brand, ..Thread::new([red, green, blue]) })
    };
    (0..count).map(thread).collect()
}

pub fn write(design: &Design, context: &mut Context, output: &mut Sink<'_>) -> Result<(), Error> {
    let threads = Vec::from_iter(design.threads_used());
    if threads.is_empty() {
        return Err(Error::NoStitches(context.format));
    }
    Error::check_limit("the number of threads", threads.len() as u64, u16::MAX.into())?;
    let mut entries = Vec::new();
    for (number, thread) in (1..).zip(&threads) {
        let [name, chart] = [&thread.name, &thread.brand]
            .map(|text| prefix(text, u8::MAX.into()).replace('\0', " "));
        let texts = format!("{name}\0{chart}\0");
        entries.put_16_be([(ENTRY_HEAD_LEN + texts.len()) as i64, number]);
        entries.extend(thread.rgb);
        entries.put_16_be([number]);
        entries.extend(texts.bytes());
    }
    let mut header = Vec::new();
    header.put_32_be([1, 8, 8 + entries.len() as i64, threads.len() as i64]);
    context.note_placeholders(threads);
    Ok(output.write_all(&[header, entries].concat())?)
}
