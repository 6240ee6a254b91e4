//! Work without the GIL that Ctrl-C can end.
//!
//! Python runs a signal's handler only when it is asked to, so long work calls [`poll`].

use std::cell::RefCell;
use std::io;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL can mean a wait of 5 ms, so it is not done for each block.
const INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// When this thread last ran the handlers, or what one of them raised. The library's own
    /// threads have neither.
    static POLLED: RefCell<Option<PyResult<Instant>>> = const { RefCell::new(None) };
}

/// Runs `work` without the GIL. An exception from a handler replaces its result.
pub fn detach<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.check_signals()?;
    let outer = POLLED.replace(Some(Ok(Instant::now())));
    let result = py.detach(work);
    POLLED.replace(outer).transpose().map(|_| result)
}

/// Fails once a handler has raised an exception.
pub fn poll() -> io::Result<()> {
    if POLLED.with_borrow(|it| matches!(it, Some(Ok(time)) if time.elapsed() >= INTERVAL)) {
        POLLED.set(Some(Python::attach(|py| py.check_signals()).map(|()| Instant::now())));
    }
    POLLED.with_borrow(|it| match it {
        Some(Err(_)) => Err(io::Error::other("interrupted by a signal")),
        _ => Ok(()),
    })
}
