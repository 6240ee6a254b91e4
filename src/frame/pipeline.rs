//! Runs jobs on several threads, taking and finishing them in order.
//!
//! Each thread reads its own job, works on it and writes it out. A block so stays in one core's
//! cache, and memory is one job a thread.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

/// How often a thread looks again before it sleeps: waking it costs more than most waits.
const SPINS: u32 = 200;

/// Calls `next` to load each job and `process` to finish it, until the first error in job order.
pub(super) fn run<J: Default, K: Send, E: Send>(
    threads: usize,
    next: impl FnMut(&mut J) -> Result<bool, E> + Send,
    sink: K,
    process: impl Fn(&mut J, &mut Turn<'_, K, E>) -> Result<(), E> + Sync,
) -> Result<K, E> {
    let pipeline = Pipeline {
        threads: threads as u64,
        source: Mutex::new(Source { next, issued: Some(0) }),
        process,
        order: Order { serving: AtomicU64::new(0), moved: Condvar::new(), sink: Ok(sink).into() },
    };
    thread::scope(|scope| pipeline.work(scope));
    pipeline.order.sink.into_inner().unwrap_or_else(PoisonError::into_inner)
}

struct Pipeline<N, P, K, E> {
    threads: u64,
    source: Mutex<Source<N>>,
    process: P,
    order: Order<K, E>,
}

struct Source<N> {
    next: N,
    /// How many jobs were loaded; `None` after the last.
    issued: Option<u64>,
}

struct Order<K, E> {
    serving: AtomicU64,
    moved: Condvar,
    /// The first error takes the sink's place.
    sink: Mutex<Result<K, E>>,
}

impl<N: Send, P: Sync, K: Send, E: Send> Pipeline<N, P, K, E> {
    fn work<'scope, J: Default>(&'scope self, scope: &'scope Scope<'scope, '_>)
    where
        N: FnMut(&mut J) -> Result<bool, E>,
        P: Fn(&mut J, &mut Turn<'_, K, E>) -> Result<(), E>,
    {
        let mut job = J::default();
        loop {
            let (ticket, loaded) = {
                let mut source = lock(&self.source);
                let Some(ticket) = source.issued.take() else { return };
                let loaded = (source.next)(&mut job);
                source.issued = matches!(loaded, Ok(true)).then_some(ticket + 1);
                (ticket, loaded)
            };
            let mut turn = Turn { order: &self.order, ticket, held: None };
            let result = match loaded {
                Ok(false) => return,
                Ok(true) => {
                    if ticket + 1 < self.threads {
                        // Where the system has no thread to spare, fewer do the same work.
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
                return;
            }
        }
    }
}

/// One job's place in the queue for the sink.
pub(super) struct Turn<'a, K, E> {
    order: &'a Order<K, E>,
    ticket: u64,
    held: Option<MutexGuard<'a, Result<K, E>>>,
}

impl<K, E> Turn<'_, K, E> {
    /// Waits for all earlier jobs. Returns `None` if one of them failed.
    pub(super) fn sink(&mut self) -> Option<&mut K> {
        self.wait().as_mut().ok()
    }

    fn wait(&mut self) -> &mut Result<K, E> {
        self.held.get_or_insert_with(|| {
            let early = || self.order.serving.load(Ordering::Acquire) != self.ticket;
            (0..SPINS).take_while(|_| early()).for_each(|_| thread::yield_now());
            let sink = self.order.moved.wait_while(lock(&self.order.sink), |_| early());
            sink.unwrap_or_else(PoisonError::into_inner)
        })
    }
}

/// Passing the turn on in `drop` means that a panic cannot leave other threads waiting.
impl<K, E> Drop for Turn<'_, K, E> {
    fn drop(&mut self) {
        self.wait();
        self.order.serving.store(self.ticket + 1, Ordering::Release);
        self.held = None;
        self.order.moved.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..SPINS {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => thread::yield_now(),
        }
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
