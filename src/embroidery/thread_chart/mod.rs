//! An owner's list of threads, and the files that hold one.

mod gimp;
mod line;
mod sheet;

use super::error::Error;
use super::formats::{edr, inf};
use super::palette::Matcher;
use super::thread::Thread;
use crate::text;

/// The threads that a maker sells or that someone owns, of which there is at least one.
#[derive(Clone, Debug)]
pub struct ThreadChart {
    threads: Vec<Thread>,
    matcher: Matcher,
}

impl ThreadChart {
    /// A chart of 1 to 65,535 threads.
    pub fn new(threads: Vec<Thread>) -> Result<Self, Error> {
        match threads.len() {
            0 => Err(Error::NoThreads),
            count if count > u16::MAX.into() => Err(Error::TooManyThreads(count)),
            _ => Ok(Self { matcher: Matcher::new(threads.iter().map(|it| it.rgb)), threads }),
        }
    }

    /// Reads a GIMP palette, a saved sheet with a colour in each row, or an EDR or INF file, which
    /// it tells by content.
    pub fn read(file: &[u8]) -> Result<Self, Error> {
        if file.starts_with(inf::SIGNATURE) {
            return Self::new(inf::threads(file).unwrap_or_default());
        } else if is_edr(file) {
            return Self::new(edr::threads(file).collect());
        }
        let saved = text::decode(file);
        if saved.contains(&0) {
            return Err(Error::NoThreads);
        }
        let saved = text::legacy(&saved);
        Self::new(if gimp::recognise(&saved) { gimp::read(&saved) } else { sheet::read(&saved) }?)
    }

    /// Its threads, in their order.
    pub fn threads(&self) -> &[Thread] {
        &self.threads
    }

    /// The thread that looks nearest to this colour.
    pub fn nearest(&self, rgb: [u8; 3]) -> &Thread {
        let exact = self.threads.iter().find(|thread| thread.rgb == rgb);
        exact.unwrap_or_else(|| &self.threads[self.matcher.nearest_in_hue(rgb, [None; 2])])
    }
}

/// Whether `file` is EDR, in which every fourth byte is zero. So it is in UTF-16 text, but there
/// nearly every second byte is zero too.
fn is_edr(file: &[u8]) -> bool {
    let (entries, rest) = file.as_chunks::<4>();
    let letters = entries.iter().filter(|it| matches!(it, [b'\t'..=b'~', 0, b'\t'..=b'~', 0]));
    rest.is_empty()
        && entries.iter().all(|entry| entry[3] == 0)
        && (entries.len() < 3 || 2 * letters.count() <= entries.len())
}
