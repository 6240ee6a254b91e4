//! Input that may stall, and how to wait for it without holding up an error.

use std::io::{self, Read};
use std::time::{Duration, Instant};

use super::pipeline::Progress;

/// How long a wait for input may delay another thread's error.
const TICK: Duration = Duration::from_millis(20);

/// An input that can stall, such as a pipe or a socket, and tells when it has more.
///
/// Nothing calls back a `read` that has begun. So with a plain reader, an error on one thread is
/// returned only once another thread's read has ended. The `_live` methods of
/// [`Packer`](super::Packer) and [`Unpacker`](super::Unpacker) ask first, and never wait so.
///
/// ```
/// use std::io::{self, ErrorKind, Read};
/// use std::net::TcpStream;
/// use std::time::Duration;
///
/// struct Connection(TcpStream);
///
/// impl Read for Connection {
///     fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
///         self.0.set_read_timeout(None)?;
///         self.0.read(buffer)
///     }
/// }
///
/// impl bitmill::frame::Source for Connection {
///     fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
///         self.0.set_read_timeout(Some(timeout.max(Duration::from_millis(1))))?;
///         match self.0.peek(&mut [0]) {
///             Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(false),
///             peeked => peeked.map(|_| true),
///         }
///     }
/// }
/// ```
pub trait Source: Read + Send {
    /// Waits until a read would return at once, with data, the end or an error. Returns `false` if
    /// `timeout`, which may be zero, passes first.
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool>;
}

impl<S: Source + ?Sized> Source for &mut S {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        (**self).ready_within(timeout)
    }
}

/// An ordinary reader, which is assumed to be always ready.
pub(super) struct AlwaysReady<R>(pub(super) R);

impl<R: Read> Read for AlwaysReady<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read + Send> Source for AlwaysReady<R> {
    fn ready_within(&mut self, _: Duration) -> io::Result<bool> {
        Ok(true)
    }
}

/// A source that stops reading once a job has failed.
///
/// While any job could still fail, it polls at short intervals and reads only what is ready.
pub(super) struct Watched<'a> {
    input: &'a mut dyn Source,
    progress: &'a Progress,
}

impl<'a> Watched<'a> {
    pub(super) fn new(input: &'a mut dyn Source, progress: &'a Progress) -> Self {
        Self { input, progress }
    }

    /// Whether a job could still fail. The error is never seen, since the job's own comes first.
    fn must_watch(&self) -> io::Result<bool> {
        // The order matters, because a job records its failure before it stops being busy.
        let is_busy = self.progress.is_busy();
        if self.progress.has_failed() { Err(io::ErrorKind::Other.into()) } else { Ok(is_busy) }
    }

    fn poll(&mut self, timeout: Duration) -> io::Result<bool> {
        crate::retry::retry(|| self.input.ready_within(timeout))
    }
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.must_watch()? && !self.poll(TICK)? {}
        self.input.read(buffer)
    }
}

impl Source for Watched<'_> {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        let start = Instant::now();
        let mut left = timeout;
        while self.must_watch()? && left > TICK {
            if self.poll(TICK)? {
                return Ok(true);
            }
            left = timeout.saturating_sub(start.elapsed());
        }
        self.poll(left)
    }
}
