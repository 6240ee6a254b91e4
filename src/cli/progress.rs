//! The bar that appears on a terminal when work lasts over a second.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::text::printable;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// There is one standard error, and so one bar.
static METER: Mutex<Option<Meter>> = Mutex::new(None);
static ALLOWED: AtomicBool = AtomicBool::new(false);

/// What a bar counts, and its templates with and without a total.
struct Unit {
    count: AtomicU64,
    share: &'static str,
    open_ended: &'static str,
}

static BYTES: Unit = Unit {
    count: AtomicU64::new(0),
    share: "{msg} [{wide_bar}] {percent}% {bytes} {eta}",
    open_ended: "{msg} {spinner} {bytes} {elapsed}",
};
static ITEMS: Unit = Unit {
    count: AtomicU64::new(0),
    share: "[{wide_bar}] {pos}/{len} {msg} {eta}",
    open_ended: "{spinner} {pos} {msg} {elapsed}",
};

struct Meter {
    /// Made when it is first due.
    bar: Option<ProgressBar>,
    /// Dropping it ends the thread that draws.
    _running: Sender<()>,
}

fn meter() -> MutexGuard<'static, Option<Meter>> {
    METER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Allows or forbids progress bars. They are forbidden by default.
pub(super) fn allow(is_watched: bool) {
    ALLOWED.store(is_watched, Ordering::Relaxed);
}

/// Starts timing an input of `total` bytes. Returns `false` if it gets no bar of its own.
pub(super) fn start(name: &str, total: Option<u64>) -> bool {
    begin(&BYTES, name, total)
}

/// Starts counting `total` things called `plural`, until [`stop`]. Meanwhile inputs get no bars.
pub fn start_items(plural: &str, total: Option<u64>) {
    begin(&ITEMS, plural, total);
}

fn begin(unit: &'static Unit, name: &str, total: Option<u64>) -> bool {
    let mut current = meter();
    if !ALLOWED.load(Ordering::Relaxed) || current.is_some() {
        return false;
    }
    let (name, (running, stopped)) = (printable(name), mpsc::channel());
    unit.count.store(0, Ordering::Relaxed);
    *current = Some(Meter { bar: None, _running: running });
    // If the thread cannot start, the work goes on without a bar.
    let _ = thread::Builder::new().spawn(move || {
        let mut wait = DELAY;
        while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            if let Some(meter) = meter().as_mut() {
                let bar = meter.bar.get_or_insert_with(|| new_bar(unit, &name, total));
                bar.set_position(unit.count.load(Ordering::Relaxed));
                bar.tick();
            }
            wait = TICK;
        }
    });
    true
}

fn new_bar(unit: &Unit, name: &str, total: Option<u64>) -> ProgressBar {
    // An input that was read whole before the work started has no meaningful percentage.
    let (bar, template) = match total.filter(|&total| unit.count.load(Ordering::Relaxed) < total) {
        Some(total) => (ProgressBar::new(total), unit.share),
        None => (ProgressBar::no_length(), unit.open_ended),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.with_style(style.progress_chars("=> ").tick_chars(r"-\|/ ")).with_message(name.to_owned())
}

pub(super) fn advance(bytes: u64) {
    BYTES.count.fetch_add(bytes, Ordering::Relaxed);
}

/// Counts `count` more things as done, from any thread.
pub fn advance_items(count: u64) {
    ITEMS.count.fetch_add(count, Ordering::Relaxed);
}

/// Erases the bar until the next `start`.
pub fn stop() {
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
