//! Decodes, recovers and lists whole inputs.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, mem};

use super::blocks::{Blocks, Job, Model};
use super::codec::Family;
use super::error::{Damage, Error};
use super::pipeline::{self, Progress};
use super::reader::{Block, Scanner, Strict};
use super::recovery::{Loss, Salvage};
use super::source::{Source, Steady, Watched};
use super::summary::{Summaries, Summary};
use crate::retry::retry;

/// Decodes, recovers and lists whole inputs, each of one or more concatenated streams.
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
    family: Arc<dyn Family>,
    threads: usize,
    max_size: u64,
}

impl Unpacker {
    pub(crate) fn new(family: Arc<dyn Family>) -> Self {
        Self { family, threads: 1, max_size: u64::MAX }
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

    /// Writes and flushes the data of each block once it is verified, up to the first fault.
    pub fn decode(&self, input: impl Read + Send, output: impl Write + Send) -> Result<(), Error> {
        self.decode_live(Steady(input), output)
    }

    /// As [`decode`](Self::decode), for an input that can stall.
    pub fn decode_live(
        &self,
        mut input: impl Source,
        mut output: impl Write + Send,
    ) -> Result<(), Error> {
        let progress = Progress::default();
        let mut scanner = Strict::new(Watched::new(&mut input, &progress));
        self.run(&mut scanner, &progress, &mut output, &|_, error| Err(error))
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
        self.recover_live(Steady(input), output, report)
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
        Summaries::new(input, self.family.clone(), false)
    }

    /// As [`list`](Self::list), and looks into the payloads to fill [`Summary::layouts`].
    pub fn survey<R: Read>(
        &self,
        input: R,
    ) -> impl Iterator<Item = Result<Summary, Error>> + use<R> {
        Summaries::new(input, self.family.clone(), true)
    }

    fn run(
        &self,
        scanner: &mut (dyn Scanner + Send),
        progress: &Progress,
        output: &mut (dyn Write + Send),
        on_failure: &(dyn Fn(&Block, Error) -> Result<(), Error> + Sync),
    ) -> Result<(), Error> {
        let mut blocks = Blocks::new(scanner, self.family.clone(), self.max_size);
        let next = |job: &mut Job| blocks.next(job);
        // Beside the output waits the model that the next block continues, unless it was lost.
        let sink = (output, None::<Model>);
        let finished = pipeline::run(self.threads, progress, next, sink, |job, turn| {
            let flags = job.block.header.flags;
            if flags.continues {
                let Some((_, kept)) = turn.sink() else { return Ok(()) };
                match kept.take() {
                    Some(model) => *kept = job.model.replace(model),
                    None => {
                        return on_failure(
                            &job.block,
                            Error::corrupt(job.block.offset, Damage::Model),
                        );
                    }
                }
            }
            let decoded = job.decode();
            let Some((output, kept)) = turn.sink() else { return Ok(()) };
            if let Err(error) = decoded {
                *kept = None;
                return on_failure(&job.block, error);
            }
            output.write_all(job.data())?;
            if flags.keeps {
                mem::swap(&mut job.model, kept);
            }
            Ok(retry(|| output.flush())?)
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
