//! Tries `-a auto` on samples of an input while another coder reads it, so as to advise the user.

use std::io::{self, Read};
use std::time::Duration;

use crate::cli::Input;
use crate::frame::{BlockEncoder, Source};
use crate::huff::auto;

/// The input is cut into periods, and this much of the start of each is tried.
const SAMPLE: usize = 96 << 10;
/// A period is this long at first. It grows with the input, so that the trials take little time.
const MIN_PERIOD: usize = 4 * SAMPLE;
const MAX_PERIOD: usize = 64 << 20;
/// Advice is given if `-a auto` would save both this percentage of the output and this many bytes.
const WORTH_PERCENT: u128 = 7;
const WORTH_BYTES: u128 = 1024;

pub(super) struct Estimator<'a> {
    input: &'a mut Input,
    trial: Option<Trial>,
}

struct Trial {
    encoder: auto::Encoder,
    sample: Vec<u8>,
    /// How much of the present period was read.
    passed: usize,
    /// The length of the earlier periods, and their estimated size under `-a auto`.
    read: u128,
    coded: u128,
}

impl<'a> Estimator<'a> {
    /// If `is_on` is false, it passes the input through and takes no samples.
    pub(super) fn new(input: &'a mut Input, is_on: bool) -> Self {
        let encoder = auto::Encoder::new(None, None);
        let trial = Trial { encoder, sample: Vec::new(), passed: 0, read: 0, coded: 0 };
        Self { input, trial: is_on.then_some(trial) }
    }

    /// The estimated size under `-a auto` as a percentage of the input, if that is well below
    /// `written`.
    pub(super) fn auto_percentage(self, written: u64) -> Option<u128> {
        let mut trial = self.trial?;
        trial.end_period();
        let saved = u128::from(written).min(trial.read).checked_sub(trial.coded)?;
        let is_worth = saved >= WORTH_BYTES && 100 * saved >= WORTH_PERCENT * u128::from(written);
        is_worth.then(|| (100 * trial.coded).div_ceil(trial.read))
    }
}

impl Trial {
    fn note(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let period = (self.read / 8).clamp(MIN_PERIOD as u128, MAX_PERIOD as u128) as usize;
            let part;
            (part, bytes) = bytes.split_at(bytes.len().min(period - self.passed));
            self.sample.extend_from_slice(&part[..part.len().min(SAMPLE - self.sample.len())]);
            self.passed += part.len();
            if self.passed == period {
                self.end_period();
            }
        }
    }

    fn end_period(&mut self) {
        if self.passed > 0 {
            let coded = self.encoder.encode(&self.sample).len().min(self.sample.len());
            self.coded += coded as u128 * self.passed as u128 / self.sample.len() as u128;
            self.read += self.passed as u128;
        }
        self.sample.clear();
        self.passed = 0;
    }
}

impl Read for Estimator<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        if let Some(trial) = &mut self.trial {
            trial.note(&buffer[..read]);
        }
        Ok(read)
    }
}

impl Source for Estimator<'_> {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        self.input.ready_within(timeout)
    }
}
