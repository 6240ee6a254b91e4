//! Removes temporary files when a signal ends the process, and explains SIGBUS.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{io, mem, ptr};

const FATAL: [c_int; 7] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGABRT,
    libc::SIGPIPE,
    libc::SIGTERM,
    libc::SIGXCPU,
];

// Strings here are leaked, since a handler on another thread may be reading one at any time.
/// No command writes more than two files at once.
static TEMPORARIES: [AtomicPtr<c_char>; 2] = [const { AtomicPtr::new(ptr::null_mut()) }; 2];
static BUS_MESSAGE: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

/// Makes a closed pipe end the process, and a file size limit an ordinary write error.
pub(super) fn install() {
    // SAFETY: both dispositions are valid for these signals, and no handler is involved.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// While it lives, a fatal signal removes a temporary file.
pub(super) struct Cleanup(&'static AtomicPtr<c_char>);

impl Cleanup {
    /// Runs `create` with signals held back, so that none falls between it and the guard.
    pub(super) fn around<T: AsRef<Path>>(
        create: impl FnOnce() -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let slot = TEMPORARIES.iter().find(|slot| slot.load(Ordering::SeqCst).is_null());
        let slot = slot.ok_or_else(|| io::Error::other("too many output files"))?;
        FATAL.into_iter().for_each(catch_unless_ignored);
        with_signals_held(|| {
            let file = create()?;
            let path = CString::new(file.as_ref().as_os_str().as_bytes())?;
            slot.store(path.into_raw(), Ordering::SeqCst);
            Ok((file, Self(slot)))
        })
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        self.0.store(ptr::null_mut(), Ordering::SeqCst);
    }
}

/// Runs `action` without a fatal signal interrupting this thread.
pub(super) fn with_signals_held<T>(action: impl FnOnce() -> T) -> T {
    // SAFETY: the sets are plain data, initialised by sigemptyset and pthread_sigmask.
    let previous = unsafe {
        let (mut held, mut previous) = (mem::zeroed(), mem::zeroed());
        libc::sigemptyset(&mut held);
        for signal in FATAL {
            libc::sigaddset(&mut held, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut previous);
        previous
    };
    let result = action();
    // SAFETY: `previous` is the mask that the call above returned.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &previous, ptr::null_mut()) };
    result
}

/// Makes a read past the end of a mapped file print `line` and exit with 1.
pub(super) fn explain_bus_error(line: String) {
    BUS_MESSAGE.store(CString::new(line).unwrap_or_default().into_raw(), Ordering::SeqCst);
    // SAFETY: the handler makes only async-signal-safe calls.
    unsafe { libc::signal(libc::SIGBUS, on_bus_error as *const () as libc::sighandler_t) };
}

/// A signal that the caller ignores, as nohup does, stays ignored.
fn catch_unless_ignored(signal: c_int) {
    // SAFETY: sigaction fills in plain data, and the handler makes only async-signal-safe calls.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current);
        if current.sa_sigaction != libc::SIG_IGN {
            libc::signal(signal, on_fatal as *const () as libc::sighandler_t);
        }
    }
}

fn remove_temporaries() {
    for path in TEMPORARIES.iter().map(|slot| slot.load(Ordering::SeqCst)) {
        if !path.is_null() {
            // SAFETY: the slot holds a C string that is never freed.
            unsafe { libc::unlink(path) };
        }
    }
}

extern "C" fn on_fatal(signal: c_int) {
    remove_temporaries();
    // SAFETY: both calls are async-signal-safe. The signal ends the process once we return.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

extern "C" fn on_bus_error(_: c_int) {
    remove_temporaries();
    let line = BUS_MESSAGE.load(Ordering::SeqCst);
    // SAFETY: `line` is a C string, stored before this handler was set and never freed.
    unsafe {
        libc::write(libc::STDERR_FILENO, line.cast(), libc::strlen(line));
        libc::_exit(1);
    }
}
