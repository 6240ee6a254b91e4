//! Runs jobs on several threads, and delivers their results in order.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use anyhow::Result;

use super::job::Loaded;

/// One thread does all reading and writing, and cannot keep more workers than this busy.
const MAX_THREADS: usize = 32;
/// How many items may be queued for each thread, so that one slow item does not idle the rest.
const ITEMS_PER_THREAD: usize = 4;

/// Calls `deliver` with each tag and the result of `work` on its item, until that fails. An item
/// that could not be loaded is delivered in its turn.
///
/// Only `work` runs on other threads. If none can be started, it runs on the caller's.
pub fn map_in_order<Tag, T: Send, U: Send>(
    mut items: impl Iterator<Item = (Tag, Loaded<T>)>,
    threads: usize,
    work: impl Fn(T) -> U + Sync,
    mut deliver: impl FnMut(Tag, Loaded<U>) -> Result<()>,
) -> Result<()> {
    let (queue, queued) = mpsc::channel::<(T, SyncSender<U>)>();
    let queued = Mutex::new(queued);
    let next = || queued.lock().ok()?.recv().ok();
    let serve = || {
        while let Some((item, answer)) = next() {
            // Sending fails only if a delivery has failed, and then the result is not needed.
            let _ = answer.send(work(item));
        }
    };
    thread::scope(|scope| {
        // The sender is dropped on return, which ends the threads.
        let queue = queue;
        let wanted = if threads > 1 { threads.min(MAX_THREADS) } else { 0 };
        let start = |_: &usize| thread::Builder::new().spawn_scoped(scope, serve).is_ok();
        let started = (0..wanted).take_while(start).count();
        if started == 0 {
            return items.try_for_each(|(tag, item)| {
                deliver(tag, item.map(|(origin, item)| (origin, work(item))))
            });
        }
        let mut answers = VecDeque::new();
        loop {
            for (tag, item) in items.by_ref().take(started * ITEMS_PER_THREAD - answers.len()) {
                let answered = item.map(|(origin, item)| {
                    let (answer, answered) = mpsc::sync_channel(1);
                    queue.send((item, answer)).expect("the receiver outlives the scope");
                    (origin, answered)
                });
                answers.push_back((tag, answered));
            }
            let Some((tag, answered)) = answers.pop_front() else { return Ok(()) };
            deliver(tag, answered.and_then(|(origin, answered)| Ok((origin, answered.recv()?))))?;
        }
    })
}
