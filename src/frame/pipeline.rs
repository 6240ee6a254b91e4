//! Runs jobs on several threads, starting and finishing them in order.
//!
//! Each thread reads its own job, processes it and writes it out. That keeps a block in one core's
//! cache, and limits memory to one job per thread.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::Duration;

use super::spinner::Spinner;

/// How many threads a request for `count` means.
pub(super) fn thread_count(count: usize) -> usize {
    if count > 0 { count } else { thread::available_parallelism().map_or(1, NonZero::get) }
}

/// How the jobs are doing, for the thread that is loading the next.
#[derive(Default)]
pub(super) struct Progress {
    loaded: AtomicU64,
    /// The ticket of the job whose turn it is.
    serving: AtomicU64,
    failed: AtomicBool,
}

impl Progress {
    /// Whether a job that was loaded is not yet finished.
    pub(super) fn is_busy(&self) -> bool {
        self.serving.load(Ordering::Acquire) < self.loaded.load(Ordering::Relaxed)
    }

    /// Waits until every job that was loaded is finished.
    pub(super) fn wait_for_jobs(&self) {
        while self.is_busy() {
            thread::sleep(Duration::from_micros(20));
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed.load(Ordering::Relaxed)
    }
}

/// Calls `next` to load each job and `process` to finish it, until the first error in job order.
pub(super) fn run<J: Default, K: Send, E: Send>(
    threads: usize,
    progress: &Progress,
    next: impl FnMut(&mut J) -> Result<bool, E> + Send,
    sink: K,
    process: impl Fn(&mut J, &mut Turn<'_, K, E>) -> Result<(), E> + Sync,
) -> Result<K, E> {
    let pipeline = Pipeline {
        threads: threads as u64,
        next: Mutex::new(Some(next)),
        process,
        order: Order {
            progress,
            spinner: Spinner::default(),
            moved: Condvar::new(),
            sink: Ok(sink).into(),
        },
    };
    thread::scope(|scope| pipeline.work(scope));
    pipeline.order.sink.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `process` on each item, with a thread for each, until the first error in their order.
pub(super) fn run_all<T, K: Send, E: Send>(
    mut items: impl ExactSizeIterator<Item = T> + Send,
    sink: K,
    process: impl Fn(T, &mut Turn<'_, K, E>) -> Result<(), E> + Sync,
) -> Result<K, E> {
    let threads = items.len();
    let next = |job: &mut Option<T>| {
        *job = items.next();
        Ok(job.is_some())
    };
    run(threads, &Progress::default(), next, sink, |job, turn| {
        job.take().map_or(Ok(()), |item| process(item, turn))
    })
}

struct Pipeline<'a, N, P, K, E> {
    threads: u64,
    /// `None` after the last job.
    next: Mutex<Option<N>>,
    process: P,
    order: Order<'a, K, E>,
}

struct Order<'a, K, E> {
    progress: &'a Progress,
    spinner: Spinner,
    moved: Condvar,
    /// The sink, until the first error replaces it.
    sink: Mutex<Result<K, E>>,
}

impl<N: Send, P: Sync, K: Send, E: Send> Pipeline<'_, N, P, K, E> {
    fn work<'scope, J: Default>(&'scope self, scope: &'scope Scope<'scope, '_>)
    where
        N: FnMut(&mut J) -> Result<bool, E>,
        P: Fn(&mut J, &mut Turn<'_, K, E>) -> Result<(), E>,
    {
        let mut job = J::default();
        loop {
            let (ticket, loaded) = {
                let mut slot = self.order.lock(&self.next);
                let Some(mut next) = slot.take() else { return };
                let loaded = next(&mut job);
                *slot = matches!(loaded, Ok(true)).then_some(next);
                (self.order.progress.loaded.fetch_add(1, Ordering::Relaxed), loaded)
            };
            let mut turn = Turn { order: &self.order, ticket, held: None };
            let result = match loaded {
                Ok(false) => return,
                Ok(true) => {
                    if ticket + 1 < self.threads {
                        // If a thread cannot be started, the others do its work.
                        let _ = thread::Builder::new().spawn_scoped(scope, || self.work(scope));
                    }
                    (self.process)(&mut job, &mut turn)
                }
                Err(error) => Err(error),
            };
            let sink = turn.wait();
            if let (Ok(_), Err(error)) = (&*sink, result) {
                *sink = Err(error);
            }
            if sink.is_err() {
                self.order.progress.failed.store(true, Ordering::Relaxed);
            }
            if self.order.progress.has_failed() {
                return;
            }
        }
    }
}

/// One job's place in the queue for the sink.
pub(super) struct Turn<'a, K, E> {
    order: &'a Order<'a, K, E>,
    ticket: u64,
    held: Option<MutexGuard<'a, Result<K, E>>>,
}

impl<K, E> Turn<'_, K, E> {
    /// Waits for all earlier jobs. Returns `None` if one of them failed.
    pub(super) fn sink(&mut self) -> Option<&mut K> {
        let progress = self.order.progress;
        self.wait().as_mut().ok().filter(|_| !progress.has_failed())
    }

    fn wait(&mut self) -> &mut Result<K, E> {
        self.held.get_or_insert_with(|| {
            let early = || self.order.progress.serving.load(Ordering::Acquire) != self.ticket;
            self.order.spinner.spin(|| (!early()).then_some(()));
            let sink = self.order.moved.wait_while(self.order.lock(&self.order.sink), |_| early());
            sink.unwrap_or_else(PoisonError::into_inner)
        })
    }
}

/// Passing the turn on in `drop` means that a panic cannot leave other threads waiting.
impl<K, E> Drop for Turn<'_, K, E> {
    fn drop(&mut self) {
        self.wait();
        if thread::panicking() {
            self.order.progress.failed.store(true, Ordering::Relaxed);
        }
        self.order.progress.serving.store(self.ticket + 1, Ordering::Release);
        self.held = None;
        self.order.moved.notify_all();
    }
}

impl<K, E> Order<'_, K, E> {
    fn lock<'a, T>(&self, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
        let guard = self.spinner.spin(|| mutex.try_lock().ok());
        guard.unwrap_or_else(|| mutex.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
