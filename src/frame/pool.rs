//! Keeps block coders between calls, since building one takes longer than coding a small input.
//!
//! The lock is only ever tried. So no thread waits for it, nor does the child of a `fork` that was
//! made while another thread held it.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex};
use std::thread;

/// The idle items. There are never more than were once in use at the same time.
pub(super) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Pool<T> {
    pub(super) fn new() -> Arc<Self> {
        Arc::new(Self(Mutex::default()))
    }

    /// Lends the item that came back last if it `fits`, and otherwise replaces it with a `new` one.
    pub(super) fn lend(
        self: &Arc<Self>,
        fits: impl FnOnce(&T) -> bool,
        new: impl FnOnce() -> T,
    ) -> Lease<T> {
        let idle = self.0.try_lock().ok().and_then(|mut idle| idle.pop());
        Lease { item: Some(idle.filter(fits).unwrap_or_else(new)), pool: self.clone() }
    }
}

/// An item that goes back to its pool when it is dropped.
pub(super) struct Lease<T> {
    item: Option<T>,
    pool: Arc<Pool<T>>,
}

impl<T> Deref for Lease<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.item.as_ref().expect("only `drop` takes the item")
    }
}

impl<T> DerefMut for Lease<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.item.as_mut().expect("only `drop` takes the item")
    }
}

impl<T> Drop for Lease<T> {
    fn drop(&mut self) {
        // A panic may have left the item in any state.
        if !thread::panicking()
            && let Ok(mut idle) = self.pool.0.try_lock()
        {
            idle.extend(self.item.take());
        }
    }
}

#[test]
fn an_item_is_lent_again_only_if_it_fits() {
    let pool = Pool::new();
    let lend = |fits, new| *pool.lend(|_| fits, || new);
    assert_eq!([lend(true, 1), lend(true, 2), lend(false, 3), lend(true, 4)], [1, 1, 3, 3]);
    assert_eq!(pool.0.lock().unwrap().len(), 1);
}
