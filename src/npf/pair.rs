//! PL and DI as two streams, byte for byte as NPFCoding writes them.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::coder::{Alphabet, Parts};
use super::error::{Damage, PairError, Part};
use super::header::{self, Header};
use super::joiner::{DI_PIECE, Joiner, Payload};
use super::options::Options;
use super::width::Width;
use crate::buffer::Buffer;
use crate::retry::{read_some, retry};

/// How many bytes are read or written at once.
const BUFFER: usize = 128 << 10;

/// Splits `input` into `pl` and `di`. DI must seek, since its header is known last.
///
/// The first error other than `Interrupted` ends it, and leaves a DI that decoding refuses.
///
/// ```
/// use std::io::Cursor;
/// use bitmill::npf::{self, Options};
///
/// let (mut pl, mut di, mut data) = (Vec::new(), Vec::new(), Vec::new());
/// npf::encode_pair(&b"Hello"[..], &mut pl, Cursor::new(&mut di), &Options::default())?;
/// assert_eq!(pl, [0x2a, 0x7b, 0xae, 0xc4]);
/// assert_eq!(di, [0x20, 0, 0, 0, 0x55, 0x40]);
/// npf::decode_pair(&pl[..], &di[..], &mut data, &Options::default())?;
/// assert_eq!(data, b"Hello");
/// # Ok::<(), npf::PairError>(())
/// ```
pub fn encode_pair(
    mut input: impl Read,
    mut pl: impl Write,
    mut di: impl Write + Seek,
    options: &Options,
) -> io::Result<()> {
    let start = di.stream_position()?;
    let header = encode_with_blank_header(&mut input, &mut pl, &mut di, options)?;
    let end = di.stream_position()?;
    di.seek(SeekFrom::Start(start))?;
    di.write_all(&header)?;
    di.seek(SeekFrom::Start(end))?;
    retry(|| di.flush())
}

/// Writes and flushes a pair, and returns the header that the caller must put over DI's start.
pub(crate) fn encode_with_blank_header(
    input: &mut dyn Read,
    pl: &mut dyn Write,
    di: &mut dyn Write,
    options: &Options,
) -> io::Result<[u8; header::LEN]> {
    let (width, permutation) = options.for_encoding();
    let permuted = permutation.is_some();
    let kernel = Alphabet::new(width, permutation).kernel(options.engine);
    let (mut parts, mut buffer, mut held) = (Parts::default(), Buffer::zeroed(BUFFER), 0);
    // No width has this number, so a DI that is never finished is refused.
    di.write_all(&[0xff; header::LEN])?;
    while let read @ 1.. = retry(|| input.read(&mut buffer[held..]))? {
        let len = held + read;
        held = len % width.unit();
        kernel.split(&buffer[..len - held], width.chunks_in(len - held), &mut parts);
        buffer.copy_within(len - held..len, 0);
        pl.write_all(parts.pl.drain())?;
        di.write_all(parts.di.drain())?;
    }
    let mut leftover = &buffer[..held];
    // The header holds at most three leftover bytes, so with four, one more 20-bit chunk is coded.
    if held == 4 {
        kernel.split(leftover, 1, &mut parts);
        leftover = &leftover[2..];
    }
    let skip = (parts.di.pad() / (width.bits() - 1)) as usize;
    parts.pl.pad();
    pl.write_all(parts.pl.drain())?;
    retry(|| pl.flush())?;
    di.write_all(parts.di.drain())?;
    retry(|| di.flush())?;
    Ok(Header { width, skip, leftover: leftover.to_vec(), permuted }.to_bytes())
}

/// Joins `pl` and `di`, at the width that DI's header gives.
///
/// A pair has no checksum. Not all damage is noticed, nor is a wrong permutation, and data may
/// have been written before an error.
pub fn decode_pair(
    pl: impl Read,
    mut di: impl Read,
    output: impl Write,
    options: &Options,
) -> Result<(), PairError> {
    let mut head = Vec::new();
    di.by_ref().take(header::LEN as u64).read_to_end(&mut head)?;
    let Header { width, skip, leftover, permuted } = Header::parse(&head)?;
    let permutation = options.for_decoding(width, permuted);
    let permutation = permutation.map_err(|reason| PairError::Mismatch { reason })?;
    let kernel = Alphabet::new(width, permutation).kernel(options.engine);
    let (mut joiner, mut pl) = (Joiner::new(width), Window::new(pl));
    let mut output = io::BufWriter::with_capacity(BUFFER, output);
    let (mut data, mut di_len, mut chunks) = (Vec::new(), header::LEN as u64, 0);
    let (limit, mut total) = (options.limit(), 0);
    let mut write = |data: &[u8]| {
        total += data.len() as u64;
        if total > limit { Err(PairError::TooLarge { limit }) } else { Ok(output.write_all(data)?) }
    };
    let mut buffer = Buffer::zeroed(BUFFER);
    while let read @ 1.. = read_some(&mut di, &mut buffer)? {
        di_len += read as u64;
        for piece in buffer[..read].chunks(DI_PIECE) {
            let count = joiner.feed(kernel.as_ref(), piece);
            chunks += count as u64;
            data.resize(width.bytes_in(count), 0);
            if !joiner.is_surely_within(count, pl.held()) {
                pl.cover(joiner.reach(count))?;
            }
            joiner.join(kernel.as_ref(), count, pl.held(), &mut data)?;
            write(&data)?;
        }
    }

    if !joiner.ends_in_padding(skip) {
        return Err(Part::Di.corrupt(di_len - 1, Damage::Padding));
    }
    let count = joiner.waiting() - skip;
    let half_byte = !(count * width as usize).is_multiple_of(8);
    if half_byte && (width, leftover.len()) != (Width::D20, 2) {
        return Err(Part::Di.corrupt(di_len - 1, Damage::ChunkCount(chunks + count as u64)));
    }
    data.resize(width.bytes_in(count), 0);
    let reach = joiner.reach(count);
    // One byte more shows whether PL goes on.
    pl.cover(reach.start..reach.end + 1)?;
    joiner.join(kernel.as_ref(), count, pl.held(), &mut data)?;
    joiner.finish(pl.held())?;
    if half_byte && data.pop() != Some(leftover[0] & 0xf0) {
        return Err(Part::Di.corrupt(1, Damage::Overlap));
    }
    write(&data)?;
    write(&leftover)?;
    Ok(retry(|| output.flush())?)
}

/// A stretch of PL. It waits only for bytes that are needed, since their writer may be waiting
/// for DI to be read.
struct Window<R> {
    input: R,
    buffer: Buffer,
    len: usize,
    offset: u64,
}

impl<R: Read> Window<R> {
    fn new(input: R) -> Self {
        Self { input, buffer: Buffer::zeroed(BUFFER), len: 0, offset: 0 }
    }

    /// Moves on until it holds `bytes`, or PL ends.
    fn cover(&mut self, bytes: std::ops::Range<u64>) -> io::Result<()> {
        while self.offset + (self.len as u64) < bytes.end {
            let used = (bytes.start - self.offset) as usize;
            self.buffer.copy_within(used..self.len, 0);
            (self.offset, self.len) = (bytes.start, self.len - used);
            match retry(|| self.input.read(&mut self.buffer[self.len..]))? {
                0 => break,
                read => self.len += read,
            }
        }
        Ok(())
    }

    fn held(&self) -> Payload<'_> {
        Payload { bytes: &self.buffer[..self.len], offset: self.offset }
    }
}
