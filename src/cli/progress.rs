//! The bar that appears on a terminal when work lasts over a second.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// There is one standard error, and so one bar.
static METER: Mutex<Option<Meter>> = Mutex::new(None);
static POSITION: AtomicU64 = AtomicU64::new(0);

struct Meter {
    /// Made when it is first due.
    bar: Option<ProgressBar>,
    /// Dropping it ends the thread that draws.
    _running: Sender<()>,
}

fn meter() -> MutexGuard<'static, Option<Meter>> {
    METER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts timing an input of `total` bytes.
pub(super) fn start(name: String, total: Option<u64>) {
    let (running, stopped) = mpsc::channel();
    POSITION.store(0, Ordering::Relaxed);
    *meter() = Some(Meter { bar: None, _running: running });
    // The work matters more than its bar, so a thread that cannot start is no error.
    let _ = thread::Builder::new().spawn(move || {
        let mut wait = DELAY;
        while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            if let Some(meter) = meter().as_mut() {
                let bar = meter.bar.get_or_insert_with(|| new_bar(&name, total));
                bar.set_position(POSITION.load(Ordering::Relaxed));
                bar.tick();
            }
            wait = TICK;
        }
    });
}

fn new_bar(name: &str, total: Option<u64>) -> ProgressBar {
    // An input that is read whole before the work starts has no share of it to show.
    let total = total.filter(|&total| POSITION.load(Ordering::Relaxed) < total);
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg} [{wide_bar}] {percent}% {bytes} {eta}"),
        None => (ProgressBar::no_length(), "{msg} {spinner} {bytes} {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.with_style(style.progress_chars("=> ").tick_chars(r"-\|/ ")).with_message(name.to_owned())
}

pub(super) fn advance(bytes: u64) {
    POSITION.fetch_add(bytes, Ordering::Relaxed);
}

/// Erases the bar until the next `start`.
pub(crate) fn stop() {
    if let Some(Meter { bar: Some(bar), .. }) = meter().take() {
        bar.finish_and_clear();
    }
}

/// Runs `print` with the bar out of its way.
pub(super) fn suspend(print: impl FnOnce()) {
    match meter().as_ref().and_then(|meter| meter.bar.as_ref()) {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
