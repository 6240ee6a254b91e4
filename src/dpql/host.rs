//! What every engine needs from its caller: the output, and the step budget.
//!
//! Engines consume fuel as they work, and return to the host for more. That one mechanism both
//! enforces the step limit and gives the host a chance to flush buffered output.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::error::Error;

pub(super) const BUFFER_LEN: usize = 1 << 16;
/// Fuel is handed out in amounts that last well under a millisecond.
const QUANTUM: u64 = 1 << 16;
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct Host<'a> {
    /// How much may be spent before the next [`refuel`](Self::refuel).
    pub fuel: u64,
    pub buffer: Box<[u8; BUFFER_LEN]>,
    /// How much of the buffer is in use. A full buffer is flushed at once.
    pub buffered: usize,
    /// How much fuel is granted at a time.
    pub quantum: u64,
    /// How many times fuel has been granted. It serves as a deterministic clock.
    pub quanta: u64,
    /// The value of `quanta` from which compiled code is asked to bail out.
    pub interrupt_at: u64,
    allowance: Option<Allowance>,
    output: &'a mut dyn Write,
    flushed_at: Instant,
}

struct Allowance {
    limit: u64,
    /// Steps not yet handed out as fuel.
    reserve: u64,
}

impl<'a> Host<'a> {
    /// Calls `engine`, then writes what it printed, even if it ran out of steps.
    pub fn serve<T>(
        output: &'a mut dyn Write,
        max_steps: Option<u64>,
        engine: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut host = Self {
            fuel: 0,
            buffer: zeroed(),
            buffered: 0,
            quantum: QUANTUM,
            quanta: 0,
            interrupt_at: u64::MAX,
            allowance: max_steps.map(|limit| Allowance { limit, reserve: limit }),
            output,
            flushed_at: Instant::now(),
        };
        let result = engine(&mut host);
        host.flush()?;
        result
    }

    #[inline]
    pub fn print(&mut self, byte: u8) -> io::Result<()> {
        self.print_if(true, byte)
    }

    /// Prints without a branch on `wanted`.
    #[inline]
    pub fn print_if(&mut self, wanted: bool, byte: u8) -> io::Result<()> {
        self.buffer[self.buffered % BUFFER_LEN] = byte;
        self.buffered += usize::from(wanted);
        if self.buffered == BUFFER_LEN { self.flush() } else { Ok(()) }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Error> {
        let overdrawn;
        (self.fuel, overdrawn) = self.fuel.overflowing_sub(steps);
        if overdrawn { self.refuel() } else { Ok(()) }
    }

    /// How many more commands may be executed.
    pub fn steps_left(&self) -> u64 {
        self.allowance.as_ref().map_or(u64::MAX, |allowance| allowance.reserve + self.fuel)
    }

    pub fn is_interrupting(&self) -> bool {
        self.quanta >= self.interrupt_at
    }

    /// Charges the amount by which the fuel has wrapped below zero to the step limit, and grants
    /// more.
    #[cold]
    pub fn refuel(&mut self) -> Result<(), Error> {
        let debt = self.fuel.wrapping_neg();
        (self.fuel, self.quanta) = (self.quantum, self.quanta + 1);
        if let Some(Allowance { limit, reserve }) = &mut self.allowance {
            let left = reserve.checked_sub(debt).ok_or(Error::StepLimit { limit: *limit })?;
            self.fuel = left.min(self.quantum);
            *reserve = left - self.fuel;
        }
        Ok(self.flush_if_due()?)
    }

    pub fn flush_if_due(&mut self) -> io::Result<()> {
        let due = self.buffered > 0 && self.flushed_at.elapsed() >= FLUSH_INTERVAL;
        if due { self.flush() } else { Ok(()) }
    }

    #[cold]
    pub fn flush(&mut self) -> io::Result<()> {
        let len = std::mem::take(&mut self.buffered);
        if len > 0 {
            self.output.write_all(&self.buffer[..len])?;
            self.output.flush()?;
            self.flushed_at = Instant::now();
        }
        Ok(())
    }
}

/// Allocates a zeroed array directly on the heap.
pub(super) fn zeroed<const N: usize>() -> Box<[u8; N]> {
    vec![0; N].try_into().expect("the length is N")
}
