//! The streaming encoder, which writes integers to a `Write`.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::marker::PhantomData;

use super::error::EncodeError;
use super::integer::{Integer, Mapping};
use super::portable;
use super::schedule::Schedule;
use crate::retry::{State, retry};

/// This many values fit in the L1 cache.
const MAX_BATCH: usize = 2048;
/// A batch is also limited so that it encodes to at most this many bytes, even if every value is as
/// long as the schedule allows.
const MAX_BATCH_BYTES: usize = 4 << 20;

/// Writes integers as an EncodeMod stream.
///
/// Output is buffered. Dropping the encoder writes what is left and ignores any failure, so call
/// [`finish`](Self::finish) to see errors.
///
/// Once the output has failed in [`write`](Self::write) or [`write_one`](Self::write_one), even
/// with `WouldBlock`, every call fails. A failed [`flush`](Self::flush) can be tried again.
///
/// ```
/// use bitmill::emod::{Decoder, Encoder, Schedule};
///
/// let schedule = Schedule::from_bits(4)?;
/// let mut encoder = Encoder::new(Vec::new(), &schedule).delta(true);
/// encoder.write(&[100_i64, 101, 99])?;
/// let bytes = encoder.finish()?;
/// assert_eq!(bytes.len(), 3);
///
/// let decoder = Decoder::new(&bytes[..], &schedule).delta(true);
/// assert_eq!(decoder.collect::<Result<Vec<i64>, _>>()?, [100, 101, 99]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "a failure to write the end goes unseen unless it is finished"]
pub struct Encoder<W: Write, T = u64> {
    output: BufWriter<W>,
    schedule: Schedule,
    pub(crate) mapping: Mapping,
    batch_len: usize,
    count: u64,
    codes: Vec<u64>,
    bytes: Vec<u8>,
    state: State,
    integer: PhantomData<T>,
}

impl<W: Write, T: Integer> Encoder<W, T> {
    /// Creates an encoder. It codes values, not differences, unless [`delta`](Self::delta) is set.
    pub fn new(output: W, schedule: &Schedule) -> Self {
        let longest = schedule.encoded_len(schedule.max_value()).expect("it holds its largest");
        Self {
            output: BufWriter::new(output),
            schedule: schedule.clone(),
            mapping: Mapping::new(false),
            batch_len: MAX_BATCH.min(MAX_BATCH_BYTES / longest),
            count: 0,
            codes: Vec::new(),
            bytes: Vec::new(),
            state: State::Open,
            integer: PhantomData,
        }
    }

    /// Sets whether to code each value's difference from the one before, starting at 0.
    ///
    /// Differences of `i64` wrap; `u64` values must not decrease.
    pub fn delta(self, delta: bool) -> Self {
        Self { mapping: Mapping::new(delta), ..self }
    }

    /// Writes `values`.
    ///
    /// A value that is refused gives an [`io::Error`] that wraps an [`EncodeError`]. Those before
    /// it have been written, and the stream can go on from there.
    pub fn write(&mut self, values: &[T]) -> io::Result<()> {
        self.state.check_sound()?;
        values.chunks(self.batch_len).try_for_each(|batch| self.write_batch(batch))
    }

    /// Writes one value, as [`write`](Self::write) does.
    #[inline]
    pub fn write_one(&mut self, value: T) -> io::Result<()> {
        self.state.check_sound()?;
        let mut mapping = self.mapping;
        let admitted =
            mapping.code(value).and_then(|code| self.schedule.check_value(code).and(Ok(code)));
        let code = admitted.map_err(|refusal| EncodeError { index: self.count, refusal })?;
        (self.mapping, self.count) = (mapping, self.count + 1);
        self.bytes.clear();
        portable::encode(&self.schedule, code, &mut self.bytes);
        self.state.note(self.output.write_all(&self.bytes))
    }

    /// Writes all buffered values, and flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.state.check_sound()?;
        retry(|| self.output.flush())
    }

    /// Flushes the output and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.output.into_inner()?)
    }

    /// Like [`finish`](Self::finish), but it keeps the output, which can still be reached after an
    /// error.
    ///
    /// The stream has no end mark, so this is a [`flush`](Self::flush), and more may follow.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.flush()
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        self.output.get_ref()
    }

    /// The output. Bytes written to it go before any that are still buffered.
    pub fn get_mut(&mut self) -> &mut W {
        self.output.get_mut()
    }

    fn write_batch(&mut self, values: &[T]) -> io::Result<()> {
        let before = self.mapping;
        let mut outcome = self.mapping.apply(values, &mut self.codes);
        self.bytes.clear();
        if let Err(error) = self.schedule.encode(&self.codes, &mut self.bytes) {
            // The next difference must be from the last value that was written.
            self.mapping = before;
            let written = &values[..error.index as usize];
            outcome = self.mapping.apply(written, &mut self.codes).and(Err(error.refusal));
        }
        self.count += self.codes.len() as u64;
        self.state.note(self.output.write_all(&self.bytes))?;
        outcome.map_err(|refusal| EncodeError { index: self.count, refusal }.into())
    }
}

impl<W: Write, T> fmt::Debug for Encoder<W, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Encoder")
            .field("count", &self.count)
            .field("state", &self.state)
            .finish_non_exhaustive()
    }
}
