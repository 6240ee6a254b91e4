//! Checks on a program that is about to be encoded.

use crate::dpqlz::envelope::find;
use crate::dpqlz::text_input::Place;

/// Commands are searched for loops this many at a time.
const CHUNK_LEN: usize = 256;

/// Looks for a diropqlz file in text that arrives in pieces.
#[derive(Default)]
pub(super) struct SignatureScanner {
    window: Vec<u8>,
    /// Where the window starts.
    place: Place,
}

impl SignatureScanner {
    /// How many bytes of each piece are scanned again with the next, in case a signature spans
    /// both.
    const OVERLAP: usize = 256;

    /// Scans the next piece. Returns the line at which a file starts, if one is found.
    pub(super) fn push(&mut self, text: &[u8]) -> Option<u64> {
        self.window.extend_from_slice(text);
        if let Some(start) = find(&self.window) {
            return Some(self.place.after(&self.window[..start]).line_and_column().0);
        }
        let done = self.window.len().saturating_sub(Self::OVERLAP);
        self.place = self.place.after(&self.window[..done]);
        self.window.drain(..done);
        None
    }
}

/// How many `p` and how many `q` have no partner.
pub(super) fn unmatched(commands: &[u8]) -> (u64, u64) {
    let (mut depth, mut lowest) = (0i64, 0);
    let has_loops = |chunk: &&[u8]| memchr::memchr2(b'p', b'q', chunk).is_some();
    for chunk in commands.chunks(CHUNK_LEN).filter(has_loops) {
        for &command in chunk {
            depth += i64::from(command == b'p') - i64::from(command == b'q');
            lowest = lowest.min(depth);
        }
    }
    (depth.abs_diff(lowest), lowest.unsigned_abs())
}
