//! Decodes, recovers and lists whole inputs.

use std::fmt;
use std::io::{self, Cursor, Read, Seek, Write};
use std::mem::MaybeUninit;
use std::ops::{Bound, RangeBounds};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::blocks::{Blocks, Decoders, Handover, Job, decode_in_turn};
use super::codec::Family;
use super::decoder::Decoder;
use super::error::Error;
use super::pipeline::{self, Progress};
use super::reader::{Block, Scanner};
use super::recovery::{Loss, Salvage};
use super::source::{AlwaysReady, Source, Watched};
use super::strict::Strict;
use super::summary::{Summaries, Summary};
use crate::memory;
use crate::retry::retry;

/// The length in the headers is allocated up front only if it is at most this many times the
/// input's.
const PLAUSIBLE_RATIO: u64 = 16;

/// Decodes, recovers and lists whole inputs, each of one or more concatenated streams.
///
/// It keeps its decoders for the next call, and shares them with its clones. So for many small
/// inputs, keep one unpacker.
///
/// ```
/// use bitmill::npf::{self, Options};
///
/// let data = b"abracadabra ".repeat(100_000);
/// let stream = npf::encode(&data, &Options::default());
/// let mut decoded = Vec::new();
/// let unpacker = npf::unpacker(&Options::default()).threads(4).max_size(10 << 20);
/// unpacker.decode(&stream[..], &mut decoded)?;
/// assert_eq!(decoded, data);
/// # Ok::<(), bitmill::frame::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Unpacker {
    decoders: Decoders,
    threads: usize,
    max_size: u64,
    check: Arc<dyn Fn() -> io::Result<()> + Send + Sync>,
}

impl Unpacker {
    pub(crate) fn new(family: Arc<dyn Family>) -> Self {
        let decoders = Decoders::new(family);
        Self { decoders, threads: 1, max_size: u64::MAX, check: Arc::new(|| Ok(())) }
    }

    /// Uses up to `count` threads, the caller's among them, or one for each core if it is 0.
    ///
    /// The default is 1. Each holds one block and its payload. If the system refuses a thread, the
    /// others do its work.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: pipeline::thread_count(count), ..self }
    }

    /// Limits the data written for one input to `bytes`. There is no limit by default.
    ///
    /// The block that would pass it is not decoded, and gives [`Error::TooLarge`].
    pub fn max_size(self, bytes: u64) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// Calls `check` before it decodes each block, on that block's thread, so that a long call can
    /// be cancelled. An error ends the call as [`Error::Io`]. A [`decoder`](Self::decoder) does not
    /// call it.
    ///
    /// ```
    /// use bitmill::huff::{self, Options};
    ///
    /// let stream = huff::encode(b"Hello", &Options::default());
    /// let unpacker = huff::unpacker().before_each_block(|| Err(std::io::Error::other("cancelled")));
    /// assert_eq!(unpacker.decode_to_vec(&stream).unwrap_err().to_string(), "cancelled");
    /// ```
    pub fn before_each_block(
        self,
        check: impl Fn() -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self { check: Arc::new(check), ..self }
    }

    /// Writes and flushes the data of each block once it is verified, up to the first error.
    pub fn decode(&self, input: impl Read + Send, output: impl Write + Send) -> Result<(), Error> {
        self.decode_live(AlwaysReady(input), output)
    }

    /// As [`decode`](Self::decode), for an input that can stall.
    pub fn decode_live(&self, input: impl Source, output: impl Write + Send) -> Result<(), Error> {
        self.decode_range_live(input, .., output)
    }

    /// As [`decode`](Self::decode), but writes only `range` of the data of all streams.
    ///
    /// It hops from block header to block header, and stops at the range's end, so damage to other
    /// payloads goes unseen. A range that passes the end gives what there is, and then
    /// [`Error::PastEnd`].
    ///
    /// ```
    /// use std::io::Cursor;
    /// use bitmill::huff::{self, Options};
    ///
    /// let (stream, mut data) = (huff::encode(b"Hello, world", &Options::default()), Vec::new());
    /// huff::unpacker().decode_range(Cursor::new(stream), 7..10, &mut data)?;
    /// assert_eq!(data, b"wor");
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    pub fn decode_range(
        &self,
        input: impl Read + Seek + Send,
        range: impl RangeBounds<u64>,
        mut output: impl Write + Send,
    ) -> Result<(), Error> {
        let mut scanner = Strict::new(input);
        scanner.window.allow_seeking()?;
        self.run_range(scanner, range, &Progress::default(), &mut output)
    }

    /// As [`decode_range`](Self::decode_range), for an input that can stall and cannot seek.
    pub fn decode_range_live(
        &self,
        mut input: impl Source,
        range: impl RangeBounds<u64>,
        mut output: impl Write + Send,
    ) -> Result<(), Error> {
        let progress = Progress::default();
        let scanner = Strict::new(Watched::new(&mut input, &progress));
        self.run_range(scanner, range, &progress, &mut output)
    }

    /// Returns the length of the data of all streams, from their block headers alone.
    ///
    /// Crafted headers can claim any length, so check it against a limit before allocating that
    /// much.
    pub fn decoded_len(&self, input: impl Read + Seek) -> Result<u64, Error> {
        let mut scanner = Strict::new(input);
        scanner.window.allow_seeking()?;
        scanner.wanted = u64::MAX..u64::MAX;
        scanner.next(&mut Block::default())?;
        Ok(scanner.total())
    }

    /// Decodes straight into the start of `buffer`, and returns the length of the data.
    ///
    /// Data that does not fit gives [`Error::TooLarge`]. After any error, `buffer` may hold anything.
    ///
    /// ```
    /// use std::io::Cursor;
    /// use bitmill::huff::{self, Options};
    ///
    /// let (stream, unpacker) = (huff::encode(b"Hello", &Options::default()), huff::unpacker());
    /// let mut data = vec![0; unpacker.decoded_len(Cursor::new(&stream))? as usize];
    /// assert_eq!(unpacker.decode_into(&stream, &mut data)?, 5);
    /// assert_eq!(data, b"Hello");
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    pub fn decode_into(&self, encoded: &[u8], buffer: &mut [u8]) -> Result<usize, Error> {
        self.fill(encoded, buffer, |piece| piece)
    }

    /// As [`decode_into`](Self::decode_into), for memory that is not initialised. Returns the data.
    ///
    /// Memory is first touched block by block, so a length that crafted headers claim costs little.
    ///
    /// ```
    /// use bitmill::huff::{self, Options};
    ///
    /// let stream = huff::encode(b"Hello", &Options::default());
    /// let mut buffer = Box::new_uninit_slice(100);
    /// assert_eq!(huff::unpacker().decode_into_uninit(&stream, &mut buffer)?, b"Hello");
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    #[allow(unsafe_code)]
    pub fn decode_into_uninit<'a>(
        &self,
        encoded: &[u8],
        buffer: &'a mut [MaybeUninit<u8>],
    ) -> Result<&'a mut [u8], Error> {
        let zeroed = AtomicUsize::new(0);
        let len = self.fill(encoded, buffer, |piece| {
            piece.fill(MaybeUninit::new(0));
            zeroed.fetch_add(piece.len(), Ordering::Relaxed);
            // SAFETY: every byte of the piece was just written.
            unsafe { &mut *(std::ptr::from_mut(piece) as *mut [u8]) }
        })?;
        assert_eq!(zeroed.into_inner(), len);
        // SAFETY: `fill` cuts pieces of `len` bytes in all from the start of the buffer, and the
        // assertion shows that each of them was zeroed.
        Ok(unsafe { &mut *(std::ptr::from_mut(&mut buffer[..len]) as *mut [u8]) })
    }

    /// Cuts a piece for each block from the start of `buffer`, and decodes into what `prepare`
    /// makes of it. Returns the length of all pieces.
    fn fill<T: Send>(
        &self,
        encoded: &[u8],
        mut buffer: &mut [T],
        prepare: impl Fn(&mut [T]) -> &mut [u8] + Sync,
    ) -> Result<usize, Error> {
        let mut scanner = Strict::new(Cursor::new(encoded));
        scanner.window.allow_seeking()?;
        scanner.copies_payloads = false;
        let limit = self.max_size.min(buffer.len() as u64);
        let mut blocks = Blocks::new(scanner, self.decoders.clone(), limit);
        let next = |(job, data): &mut (Job, _)| {
            let found = blocks.next(job)?;
            if found {
                *data =
                    buffer.split_off_mut(..job.block.header.len).expect("it is within the limit");
            }
            Ok(found)
        };
        let (progress, sink) = (Progress::default(), (Handover::default(), ()));
        pipeline::run(
            self.threads,
            &progress,
            next,
            sink,
            |(job, data): &mut (Job, &mut [T]), turn| {
                (self.check)()?;
                decode_in_turn(job, turn, |job| job.decode_in_place(encoded, prepare(data)))
            },
        )?;
        Ok(blocks.total as usize)
    }

    /// Decodes into a new vector.
    pub fn decode_to_vec(&self, encoded: &[u8]) -> Result<Vec<u8>, Error> {
        let plausible = self.max_size.min(PLAUSIBLE_RATIO.saturating_mul(encoded.len() as u64));
        let promised = self.decoded_len(Cursor::new(encoded)).ok().filter(|&len| len <= plausible);
        let Some(len) = promised.and_then(|len| isize::try_from(len).ok()) else {
            let mut data = Vec::new();
            return self.decode(encoded, &mut data).map(|()| data);
        };
        let mut data = memory::zeroed(len as usize);
        self.decode_into(encoded, &mut data).map(|_| data)
    }

    /// A reader of the data in `input`, with the same limit. It works on the caller's thread,
    /// unless it is given [`threads`](Decoder::threads) of its own.
    pub fn decoder<R: Read>(&self, input: R) -> Decoder<R> {
        Decoder::new(input, self.decoders.clone()).max_size(self.max_size)
    }

    /// Writes the data of every sound block, and calls `report` for each damaged stretch.
    ///
    /// Such damage is no error, so `Ok` does not mean that nothing was lost. Empty input is one, as
    /// is a stream of another codec or permutation.
    ///
    /// ```
    /// use bitmill::frame::BlockSize;
    /// use bitmill::huff::{self, Options};
    ///
    /// let data = b"abracadabra ".repeat(256);
    /// let mut options = Options::default();
    /// options.block_size = BlockSize::new(1024);
    /// let mut stream = huff::encode(&data, &options);
    /// let middle = stream.len() / 2;
    /// stream[middle] ^= 1;
    ///
    /// let (mut salvage, mut losses) = (Vec::new(), Vec::new());
    /// huff::unpacker().recover(&stream[..], &mut salvage, |loss| losses.push(loss))?;
    /// assert_eq!((losses.len(), losses[0].from, losses[0].len), (1, 1024, Some(1024)));
    /// assert_eq!(salvage, [&data[..1024], &data[2048..]].concat());
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    pub fn recover(
        &self,
        input: impl Read + Send,
        output: impl Write + Send,
        report: impl FnMut(Loss) + Send,
    ) -> Result<(), Error> {
        self.recover_live(AlwaysReady(input), output, report)
    }

    /// As [`recover`](Self::recover), for an input that can stall.
    pub fn recover_live(
        &self,
        mut input: impl Source,
        mut output: impl Write + Send,
        report: impl FnMut(Loss) + Send,
    ) -> Result<(), Error> {
        let progress = Progress::default();
        let report = Mutex::new(report);
        let report = |loss| report.lock().unwrap_or_else(PoisonError::into_inner)(loss);
        let mut scanner = Salvage::new(Watched::new(&mut input, &progress), |loss| {
            // An earlier block may yet fail to decode, and losses are reported in order.
            progress.wait_for_jobs();
            report(loss);
        });
        self.run(&mut scanner, &progress, &mut output, &|block, error| {
            report(Loss::of(block, error));
            Ok(())
        })
    }

    /// Verifies every checksum and adds up the sizes, without decoding and so without any key.
    ///
    /// Consecutive streams with the same parameters share an item. An error is the last item.
    ///
    /// ```
    /// use bitmill::huff::{self, Options};
    ///
    /// let stream = huff::encode(b"Hello", &Options::default());
    /// let listing = huff::unpacker().list(&stream[..]).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(listing[0].parameters, "fgk,symbol-bits=8");
    /// assert_eq!((listing[0].encoded, listing[0].decoded), (stream.len() as u64, 5));
    /// # Ok::<(), bitmill::frame::Error>(())
    /// ```
    pub fn list<R: Read>(&self, input: R) -> impl Iterator<Item = Result<Summary, Error>> + use<R> {
        Summaries::new(input, self.decoders.family.clone(), false)
    }

    /// As [`list`](Self::list), and looks into the payloads to fill [`Summary::layouts`].
    pub fn survey<R: Read>(
        &self,
        input: R,
    ) -> impl Iterator<Item = Result<Summary, Error>> + use<R> {
        Summaries::new(input, self.decoders.family.clone(), true)
    }

    fn run_range(
        &self,
        mut scanner: Strict<impl Read + Send>,
        range: impl RangeBounds<u64>,
        progress: &Progress,
        output: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(last) => Some(last.saturating_add(1).max(start)),
            Bound::Excluded(&end) => Some(end.max(start)),
            Bound::Unbounded => None,
        };
        scanner.wanted = start..end.unwrap_or(u64::MAX);
        self.run(&mut scanner, progress, output, &|_, error| Err(error))?;
        let len = scanner.total();
        if len < end.unwrap_or(start) { Err(Error::PastEnd { len }) } else { Ok(()) }
    }

    /// Writes the wanted data of each block. `on_failure` decides whether one that will not decode
    /// ends the run.
    fn run(
        &self,
        scanner: &mut (dyn Scanner + Send),
        progress: &Progress,
        output: &mut (dyn Write + Send),
        on_failure: &(dyn Fn(&Block, Error) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let mut blocks = Blocks::new(scanner, self.decoders.clone(), self.max_size);
        let next = |job: &mut Job| blocks.next(job);
        let sink = (Handover::default(), output);
        let finished = pipeline::run(self.threads, progress, next, sink, |job, turn| {
            (self.check)()?;
            let decoded = decode_in_turn(job, turn, Job::decode);
            let Some((_, output)) = turn.sink() else { return Ok(()) };
            match decoded {
                Err(error) if job.lacks_base => Err(error),
                Err(error) => on_failure(&job.block, error),
                Ok(()) if job.block.wanted.is_empty() => Ok(()),
                Ok(()) => {
                    output.write_all(&job.data()[job.block.wanted.clone()])?;
                    Ok(retry(|| output.flush())?)
                }
            }
        });
        finished.map(drop)
    }
}

impl fmt::Debug for Unpacker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Unpacker")
            .field("threads", &self.threads)
            .field("max_size", &self.max_size)
            .finish_non_exhaustive()
    }
}
