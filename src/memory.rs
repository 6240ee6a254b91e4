//! Requests for memory whose refusal is an ordinary error.
//!
//! An allocator cannot tell whether its caller is ready for a refusal, and Rust aborts if it is
//! not. So the commands' allocator exits with a message, unless the request was made here.

use std::cell::Cell;
use std::collections::TryReserveError;

thread_local! {
    static IS_READY_FOR_REFUSAL: Cell<bool> = const { Cell::new(false) };
}

/// As [`Vec::try_reserve`].
pub(crate) fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    IS_READY_FOR_REFUSAL.set(true);
    let result = items.try_reserve(more);
    IS_READY_FOR_REFUSAL.set(false);
    result
}

/// Whether this thread is in [`try_reserve`].
#[cfg(feature = "cli")]
pub(crate) fn is_ready_for_refusal() -> bool {
    IS_READY_FOR_REFUSAL.get()
}
