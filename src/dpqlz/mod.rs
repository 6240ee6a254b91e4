//! diropqlz, the compressed and printable form of a [diropql](crate::dpql) program.
//!
//! The format is that of the CoE 164 course of 2023: a Burrows–Wheeler transform, move to front,
//! zero runs, a canonical Huffman code, a header and Base85. It holds the seven commands only.
//!
//! ```
//! use bitmill::dpqlz::{self, Options};
//!
//! let file = dpqlz::encode(b"iii pod q", &Options::default())?;
//! assert!(dpqlz::is_diropqlz(&file));
//! assert_eq!(dpqlz::decode(&file, &Options::default())?, b"iiipodq");
//! # Ok::<(), dpqlz::Error>(())
//! ```

mod base85;
mod bwt;
mod chains;
mod dc3;
mod error;
pub(crate) mod explain;
pub(crate) mod file;
mod header;
mod move_to_front;
mod options;
mod payload;
pub(crate) mod program;
mod rows;
pub(crate) mod saved;
mod suffix_array;
mod tally;
#[cfg(test)]
mod tests;
mod zero_runs;

pub use error::Error;
pub use file::is_diropqlz;
pub use options::{MAX_SIZE, Options, SuffixSort};

use crate::text;
use header::Header;

/// What ends the program during the transform.
const NUL: u8 = 0;
/// All that the transform holds, in ascending order.
const ALPHABET: [u8; 8] = *b"\0dilopqr";

/// The diropqlz file of `program`, which is text in UTF-8 or UTF-16. Comments are dropped.
///
/// # Errors
///
/// The program has more commands than [`Options::max_size`] or memory allows.
pub fn encode(program: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut reader = program::Reader::new(options);
    reader.push(&text::decode(program))?;
    compress(reader.commands, options)
}

/// The commands in a diropqlz file, which may have gained white space or been saved as UTF-16.
///
/// # Errors
///
/// The file is damaged, or holds more commands than [`Options::max_size`] or memory allows.
pub fn decode(file: &[u8], options: &Options) -> Result<Vec<u8>, Error> {
    let mut reader = file::Reader::new(options);
    reader.push(&text::decode(file))?;
    decompress(reader.finish()?, options)
}

/// The file for `commands`. Each stage frees its input, which keeps the peak low.
pub(crate) fn compress(commands: Vec<u8>, options: &Options) -> Result<Vec<u8>, Error> {
    check_memory(commands.len(), options.suffix_sort.bytes_per_command())?;
    let (last, row) = bwt::forward(commands, options.suffix_sort)?;
    let symbols = zero_runs::from_transform(&last);
    drop(last);
    let (header, payload) = payload::encode(&symbols, row);
    drop(symbols);
    Ok(file::write(&header.join(&payload)))
}

/// The commands that a file's header and payload stand for.
pub(crate) fn decompress(packed: Vec<u8>, options: &Options) -> Result<Vec<u8>, Error> {
    let (header, payload) = Header::split(&packed)?;
    let len = transform_len(&header, payload, options)?;
    check_memory(len, chains::BYTES_PER_ROW)?;
    let mut expansion = zero_runs::Expansion::new(len);
    payload::decode(&header, payload, |symbols| {
        expansion.push(symbols);
        Ok(())
    })?;
    drop(packed);
    let last = expansion.finish();
    bwt::check_nul(&last, header.row)?;
    chains::invert(last)
}

/// The number of commands that a header and payload declare, and the header's row.
pub(crate) fn summarise(packed: &[u8], options: &Options) -> Result<(usize, u64), Error> {
    let (header, payload) = Header::split(packed)?;
    Ok((transform_len(&header, payload, options)? - 1, header.row))
}

/// Adds up the runs, which takes no memory however long they claim to be.
fn transform_len(header: &Header, payload: &[u8], options: &Options) -> Result<usize, Error> {
    let (mut tally, limit) = (tally::Tally::default(), options.limit());
    payload::decode(header, payload, |symbols| {
        tally.push(symbols);
        if tally.total > limit + 1 { Err(Error::TooLarge { limit }) } else { Ok(()) }
    })?;
    if header.row >= tally.total {
        return Err(Error::RowOutOfRange { row: header.row, rows: tally.total });
    }
    Ok(tally.total as usize)
}

/// Asks for a job's memory and gives it back, since a later refusal would abort the process.
fn check_memory(count: usize, bytes_each: usize) -> Result<(), Error> {
    let mut trial = Vec::new();
    reserve(&mut trial, count.saturating_mul(bytes_each))?;
    std::hint::black_box(trial);
    Ok(())
}

fn reserve(bytes: &mut Vec<u8>, more: usize) -> Result<(), Error> {
    let bytes_wanted = (bytes.len() as u64).saturating_add(more as u64);
    bytes.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes: bytes_wanted })
}
