//! Catches the signals that would end the process.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::{mem, ptr};

/// These stop, continue or do nothing. Every other signal ends a process.
const HARMLESS: &[c_int] = &[
    libc::SIGCHLD,
    libc::SIGCONT,
    libc::SIGTSTP,
    libc::SIGTTIN,
    libc::SIGTTOU,
    libc::SIGURG,
    libc::SIGWINCH,
    #[cfg(not(target_os = "linux"))]
    libc::SIGINFO,
    #[cfg(not(target_os = "linux"))]
    libc::SIGIO,
];
/// The last real-time signal. A system with fewer refuses the rest.
const LAST_SIGNAL: c_int = 64;

static ON_FATAL: OnceLock<fn(c_int)> = OnceLock::new();
static ON_BUS_ERROR: OnceLock<fn(usize)> = OnceLock::new();

/// Makes a closed pipe end the process, and a file size limit an ordinary write error.
pub(super) fn install() {
    // SAFETY: both dispositions are valid for these signals, and no handler is involved.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Takes the signals of memory faults before Rust does. Rust would allocate a signal stack for each
/// thread, and abort if there were no memory for one.
pub(super) fn catch_faults() {
    catch(libc::SIGSEGV);
    catch(libc::SIGBUS);
}

/// Calls `handler` when a signal would end the process. It must not allocate or block.
pub(super) fn on_fatal(handler: fn(c_int)) {
    if ON_FATAL.set(handler).is_ok() {
        (1..=LAST_SIGNAL).filter(|signal| !HARMLESS.contains(signal)).for_each(catch);
    }
}

/// Calls `handler` with the faulting address on SIGBUS. It must not allocate.
pub(super) fn on_bus_error(handler: fn(usize)) {
    ON_BUS_ERROR.get_or_init(|| handler);
}

/// Ends the process as `signal` does when nothing catches it.
pub(super) fn die_by(signal: c_int) -> ! {
    // SAFETY: the calls are async-signal-safe, and take no pointers.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
    // Process 1 of a container ignores signals that it does not catch, so exit explicitly.
    exit_at_once(128 + signal)
}

/// Exits from any state, a signal handler's included.
pub(super) fn exit_at_once(status: c_int) -> ! {
    // SAFETY: the call is async-signal-safe, and runs none of our code.
    unsafe { libc::_exit(status) }
}

fn catch(signal: c_int) {
    // SAFETY: sigaction reads and fills in plain data, for which zeros are valid. `dispatch` has
    // the signature that SA_SIGINFO asks for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        // Leave alone a signal that is already ignored, as by nohup, or handled, as by a profiler.
        if action.sa_sigaction == libc::SIG_DFL {
            action.sa_sigaction = dispatch as *const () as libc::sighandler_t;
            libc::sigemptyset(&mut action.sa_mask);
            // The signal stays unblocked, so that raising it in the handler takes effect.
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART | libc::SA_NODEFER;
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

extern "C" fn dispatch(signal: c_int, cause: &libc::siginfo_t, _: *mut c_void) {
    if let (libc::SIGBUS, Some(handler)) = (signal, ON_BUS_ERROR.get()) {
        // SAFETY: the field is plain data. If kill sent the signal, it is some other number.
        handler(unsafe { cause.si_addr() }.addr());
    }
    match ON_FATAL.get() {
        Some(handler) => handler(signal),
        None => die_by(signal),
    }
}
