//! Tries planes on parts of an input while another coder reads it, for the advice of `huff -v`.

use std::io::{self, Read};
use std::time::Duration;

use crate::cli::Input;
use crate::frame::{BlockEncoder, Source};
use crate::huff::planes;

/// The first `TASTE` bytes of each `PERIOD` are tried.
const TASTE: usize = 48 << 10;
const PERIOD: usize = 4 * TASTE;
/// Advice is given where planes would save this many percent of the output, and this many bytes.
const WORTH_PERCENT: u128 = 7;
const WORTH_BYTES: u128 = 1024;

pub(super) struct Taster<'a> {
    input: &'a mut Input,
    trial: Option<Trial>,
}

struct Trial {
    encoder: planes::Encoder,
    taste: Vec<u8>,
    /// How much of the present period was read.
    passed: usize,
    /// The bytes of the earlier periods, and about what they would become.
    read: u128,
    coded: u128,
}

impl<'a> Taster<'a> {
    /// Unless `is_on`, it only passes the input on.
    pub(super) fn new(input: &'a mut Input, is_on: bool) -> Self {
        let encoder = planes::Encoder::new(None);
        let trial = Trial { encoder, taste: Vec::new(), passed: 0, read: 0, coded: 0 };
        Self { input, trial: is_on.then_some(trial) }
    }

    /// The percentage of the input that planes would leave, if it is well below what was `written`.
    pub(super) fn much_better_share(self, written: u64) -> Option<u128> {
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
            let part;
            (part, bytes) = bytes.split_at(bytes.len().min(PERIOD - self.passed));
            self.taste.extend_from_slice(&part[..part.len().min(TASTE - self.taste.len())]);
            self.passed += part.len();
            if self.passed == PERIOD {
                self.end_period();
            }
        }
    }

    fn end_period(&mut self) {
        if self.passed > 0 {
            let coded = self.encoder.encode(&self.taste).len().min(self.taste.len());
            self.coded += (coded * self.passed / self.taste.len()) as u128;
            self.read += self.passed as u128;
        }
        self.taste.clear();
        self.passed = 0;
    }
}

impl Read for Taster<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        if let Some(trial) = &mut self.trial {
            trial.note(&buffer[..read]);
        }
        Ok(read)
    }
}

impl Source for Taster<'_> {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        self.input.ready_within(timeout)
    }
}
