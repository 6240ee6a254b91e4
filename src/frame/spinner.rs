//! Short waits without sleeping.
//!
//! Waking a thread costs more than most waits for a neighbour's block, so an idle core does better
//! to look again. In a shell pipeline no core is idle: there a spinning thread only keeps the
//! scheduler from moving real work to its core.

use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

const SPINS: u32 = 200;
/// A yield that lasts longer has let another thread run.
const LONE_YIELD: Duration = Duration::from_micros(30);
/// After such a yield, this many waits go straight to sleep.
const REST: u32 = 32;

#[derive(Default)]
pub(super) struct Spinner {
    rest: AtomicU32,
}

impl Spinner {
    /// Repeats `attempt` for a moment. `None` means that the caller should sleep.
    pub(super) fn spin<T>(&self, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        for _ in 0..SPINS {
            if let Some(done) = attempt() {
                return Some(done);
            }
            // A lost update only moves the end of the rest.
            if let Some(rest) = self.rest.load(Ordering::Relaxed).checked_sub(1) {
                self.rest.store(rest, Ordering::Relaxed);
                break;
            }
            let start = Instant::now();
            thread::yield_now();
            if start.elapsed() > LONE_YIELD {
                self.rest.store(REST, Ordering::Relaxed);
            }
        }
        None
    }
}
