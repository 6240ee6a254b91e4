//! Runs the stages in order to encode, and in reverse to decode.

use super::error::Error;
use super::header::Header;
use super::memory::check_memory;
use super::options::Options;
use super::{bwt, file, inverse_bwt, payload, program, tally, zero_runs};
use crate::text;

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

/// The commands in a diropqlz file, which may have gained white space, been saved as UTF-16, or
/// stand in a message: quoted, fenced or after other text.
///
/// # Errors
///
/// The file is damaged, or holds more commands than [`Options::max_size`] or memory allows, or
/// the message holds a second file.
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
    check_memory(len, inverse_bwt::BYTES_PER_ROW)?;
    let mut expansion = zero_runs::Expansion::new(len);
    payload::decode(&header, payload, |symbols| {
        expansion.push(symbols);
        Ok(())
    })?;
    drop(packed);
    let last = expansion.finish();
    bwt::check_nul(&last, header.row)?;
    inverse_bwt::invert(last)
}

/// Computes the transform's length by adding up the runs, which takes no memory however long they
/// claim to be.
pub(crate) fn transform_len(
    header: &Header,
    payload: &[u8],
    options: &Options,
) -> Result<usize, Error> {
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
