//! Spins briefly before a thread sleeps.
//!
//! Waking a thread costs more than most waits for another thread's block, so on an idle core it is
//! faster to poll. In a shell pipeline no core is idle, and a spinning thread only keeps the
//! scheduler from moving real work to its core. So spinning stops when the core is contended.

use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::{Duration, Instant};

const SPINS: u32 = 200;
/// A yield that takes longer than this means that another thread wanted the core.
const CONTENDED_YIELD: Duration = Duration::from_micros(30);
/// After such a yield, this many waits go straight to sleep.
const BACKOFF_WAITS: u32 = 32;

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
            // A race here is harmless: it only changes when spinning resumes.
            if let Some(rest) = self.rest.load(Ordering::Relaxed).checked_sub(1) {
                self.rest.store(rest, Ordering::Relaxed);
                break;
            }
            let start = Instant::now();
            thread::yield_now();
            if start.elapsed() > CONTENDED_YIELD {
                self.rest.store(BACKOFF_WAITS, Ordering::Relaxed);
            }
        }
        None
    }
}
