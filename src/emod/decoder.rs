//! The streaming decoder, which reads integers from a `Read`.

use std::fmt;
use std::io::{self, Read};

use super::error::{Damage, DecodeError};
use super::integer::{Integer, Mapping};
use super::reference::Partial;
use super::schedule::Schedule;
use crate::retry::read_some;

/// At eight bytes a value, the batch decoded from this much input fits in the L2 cache.
const READ_LEN: usize = 16 << 10;

/// Reads the integers of an EncodeMod stream, in batches or as an iterator. Input is buffered.
///
/// Damage in the stream is an [`io::Error`] that wraps a [`DecodeError`]. It comes after every
/// value before it, and ends the stream. After an error from the input, such as `WouldBlock`, the
/// next call goes on exactly where that one stopped. See [`Encoder`](super::Encoder) for an
/// example.
pub struct Decoder<R, T = u64> {
    input: R,
    schedule: Schedule,
    mapping: Mapping,
    buffer: Box<[u8]>,
    consumed: u64,
    /// The partly decoded value that spans the last read and the next.
    partial: Partial,
    batch_offset: u64,
    codes: Vec<u64>,
    values: Vec<T>,
    /// How many of `values` were handed out.
    taken: usize,
    /// How many values have been decoded, and the limit on that count.
    count: u64,
    limit: u64,
    /// The result to return after `values`, once the input has ended.
    ending: Option<Result<(), DecodeError>>,
}

impl<R: Read, T: Integer> Decoder<R, T> {
    /// Creates a decoder. It takes the stream as values, not differences, unless
    /// [`delta`](Self::delta) is set.
    pub fn new(input: R, schedule: &Schedule) -> Self {
        Self {
            input,
            schedule: schedule.clone(),
            mapping: Mapping::new(false),
            buffer: vec![0; READ_LEN].into(),
            consumed: 0,
            partial: Partial::EMPTY,
            batch_offset: 0,
            codes: Vec::new(),
            values: Vec::new(),
            taken: 0,
            count: 0,
            limit: u64::MAX,
            ending: None,
        }
    }

    /// Sets whether the stream holds differences, which are summed from 0.
    #[must_use]
    pub fn delta(self, delta: bool) -> Self {
        Self { mapping: Mapping::new(delta), ..self }
    }

    /// Limits the stream to this many `values`. One more gives [`Damage::OverLimit`]. There is no
    /// limit by default. Set it before reading, since a whole batch is decoded at once.
    #[must_use]
    pub fn max_size(self, values: u64) -> Self {
        Self { limit: values, ..self }
    }

    /// Returns the next values, or none at the end. It reads only until it has some.
    pub fn read_batch(&mut self) -> io::Result<&[T]> {
        self.fill()?;
        Ok(&self.values[std::mem::replace(&mut self.taken, self.values.len())..])
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.input
    }

    /// The input. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input
    }

    /// Returns the input, which may have been read beyond the values handed out.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// Where the value at `index` of the last batch starts.
    pub(crate) fn offset_of(&self, index: usize) -> u64 {
        let lens = self.codes[..index].iter().filter_map(|&code| self.schedule.encoded_len(code));
        self.batch_offset + lens.sum::<usize>() as u64
    }

    #[inline(never)]
    fn fill(&mut self) -> io::Result<()> {
        while self.taken == self.values.len() {
            if let Some(ending) = &mut self.ending {
                return Ok(std::mem::replace(ending, Ok(()))?);
            }
            let len = read_some(&mut self.input, &mut self.buffer)?;
            self.batch_offset = self.consumed - self.partial.len as u64;
            self.codes.clear();
            let mut outcome = self.decode(len);
            self.consumed += len as u64;
            self.mapping.undo(&self.codes, &mut self.values);
            self.taken = 0;
            if let Some(&difference) = self.codes.get(self.values.len()) {
                outcome =
                    Err(Damage::SumOverflow(difference).at(self.offset_of(self.values.len())));
            }
            let room = self.limit.saturating_sub(self.count);
            if self.values.len() as u64 > room {
                self.values.truncate(room as usize);
                outcome = Err(Damage::OverLimit(self.limit).at(self.offset_of(self.values.len())));
            }
            self.count += self.values.len() as u64;
            self.ending = (len == 0 || outcome.is_err()).then_some(outcome);
        }
        Ok(())
    }

    /// Decodes the first `len` bytes of the buffer into `codes`.
    fn decode(&mut self, len: usize) -> Result<(), DecodeError> {
        let (moduli, mut bytes) = (self.schedule.moduli(), &self.buffer[..len]);
        let carried = self.partial.len;
        if carried > 0 {
            let fed =
                if len == 0 { Err(Damage::Truncated) } else { self.partial.feed(moduli, bytes) };
            let Some(code) = fed.map_err(|damage| damage.at(self.batch_offset))? else {
                return Ok(());
            };
            self.codes.push(code);
            bytes = &bytes[self.partial.len - carried..];
            self.partial = Partial::EMPTY;
        }
        let Err(error) = self.schedule.decode(bytes, &mut self.codes) else { return Ok(()) };
        // The reference decoder keeps an unfinished value for the next read, and reports any other
        // error.
        let rest = &bytes[error.offset as usize..];
        let offset = self.consumed + (len - rest.len()) as u64;
        self.partial.feed(moduli, rest).map(drop).map_err(|damage| damage.at(offset))
    }
}

impl<R: Read, T: Integer> Iterator for Decoder<R, T> {
    type Item = io::Result<T>;

    #[inline]
    fn next(&mut self) -> Option<io::Result<T>> {
        if self.taken == self.values.len()
            && let Err(error) = self.fill()
        {
            return Some(Err(error));
        }
        let value = *self.values.get(self.taken)?;
        self.taken += 1;
        Some(Ok(value))
    }
}

impl<R, T> fmt::Debug for Decoder<R, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Decoder").field("offset", &self.consumed).finish_non_exhaustive()
    }
}
