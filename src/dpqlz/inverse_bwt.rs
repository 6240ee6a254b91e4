//! The optimised inverse Burrows–Wheeler transform, which interleaves many walks through the rows.
//!
//! A single walk has a cache miss at every step. So one row in each window is marked, many walks
//! from one mark to the next are interleaved to overlap their misses, and their pieces are joined
//! afterwards. The LF mapping permutes the rows, so every walk ends and no two meet. The transform
//! is one cycle exactly if the pieces that follow from row 0 cover all rows.
#![allow(unsafe_code)]

use std::ops::Range;

use super::error::Error;
use super::rank_index::{Block, RankIndex};
use crate::cpu;

/// The peak memory for each row. Two of the transform, its index, the trails and the text are held
/// at once, and the trails may have spare capacity.
pub(super) const BYTES_PER_ROW: usize = 3;
const WINDOW: u32 = 4096;
const LANES: usize = 32;
/// How many steps each lane takes before its letters go to its trail. A lane is then 256 bytes.
const ROUND: usize = 240;

/// The state of one interleaved walk. When a walk ends, its lane starts another.
struct Lane {
    row: u32,
    /// The window in which this walk began. With none left, a lane idles until the round ends.
    window: Option<u32>,
    trail: u32,
    recent: [u8; ROUND],
}

/// The letters from one mark back to the next.
#[derive(Clone, Default)]
struct Piece {
    trail: usize,
    letters: Range<usize>,
    next_window: u32,
}

struct Walks {
    len: u32,
    /// For each lane, all the letters that it has met.
    trails: Vec<Vec<u8>>,
    /// For each window that a walk has begun in.
    pieces: Vec<Piece>,
}

/// The text whose transform is `last`, which has one NUL.
pub(super) fn invert(last: Vec<u8>) -> Result<Vec<u8>, Error> {
    cpu::with_best_instructions!(walk(last)).join()
}

#[inline(always)]
fn walk(last: Vec<u8>) -> Walks {
    let (mut rows, len) = (RankIndex::new(&last), last.len() as u32);
    drop(last);
    let windows = len.div_ceil(WINDOW);
    (0..windows).for_each(|window| rows.mark(mark_of(window, len)));

    // Row 0 is marked, so each lane's first step begins a walk.
    let lane = |trail| Lane { row: 0, window: None, trail, recent: [0; ROUND] };
    let mut lanes: Vec<_> = (0..windows.min(LANES as u32)).map(lane).collect();
    let share = len as usize / lanes.len() + 8 * WINDOW as usize;
    let trails = lanes.iter().map(|_| Vec::with_capacity(share)).collect();
    let mut walks = Walks { len, trails, pieces: Vec::with_capacity(windows as usize) };
    while !lanes.is_empty() {
        for step in 0..ROUND {
            for lane in &mut lanes {
                let mut row = lane.row;
                let mut block = rows.block(row);
                if block.is_marked(row) {
                    row = walks.start_next_walk(lane, step);
                    block = rows.block(row);
                }
                (lane.recent[step], lane.row) = block.step_back(row);
                prefetch(rows.address(lane.row));
            }
        }
        for lane in &lanes {
            walks.trails[lane.trail as usize].extend_from_slice(&lane.recent);
        }
        lanes.retain(|lane| lane.window.is_some());
    }
    walks
}

/// Returns the marked row of a window, which is row 0 in the first. The marks are scattered,
/// because a text repeated 4096 times would have all evenly spaced marks in one of its copies.
fn mark_of(window: u32, len: u32) -> u32 {
    let scattered = (u64::from(window).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
    window * WINDOW + scattered % WINDOW.min(len - window * WINDOW)
}

#[inline(always)]
fn prefetch(block: *const Block) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it faults at no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(block.cast());
    }
    let _ = block;
}

impl Walks {
    /// Ends the walk of a lane that is at a mark, and returns the row at which its next begins.
    #[cold]
    fn start_next_walk(&mut self, lane: &mut Lane, step: usize) -> u32 {
        let trail = lane.trail as usize;
        let now = self.trails[trail].len() + step;
        if let Some(window) = lane.window.take() {
            let piece = &mut self.pieces[window as usize];
            (piece.letters.end, piece.next_window) = (now, lane.row / WINDOW);
        }
        let window = self.pieces.len() as u32;
        if window == self.len.div_ceil(WINDOW) {
            return lane.row;
        }
        self.pieces.push(Piece { trail, letters: now..now, next_window: 0 });
        lane.window = Some(window);
        mark_of(window, self.len)
    }

    /// Row 0 ends in the text's last letter, and the walk back from it ends with the NUL.
    fn join(self) -> Result<Vec<u8>, Error> {
        let next = |piece: &&Piece| {
            (piece.next_window != 0).then(|| &self.pieces[piece.next_window as usize])
        };
        let cycle: Vec<_> = std::iter::successors(self.pieces.first(), next).collect();
        let (reached, rows) =
            (cycle.iter().map(|piece| piece.letters.len()).sum(), self.len as usize);
        if reached != rows {
            return Err(Error::NotOneCycle { reached, rows });
        }
        let mut text = Vec::with_capacity(rows);
        for (index, piece) in cycle.into_iter().rev().enumerate() {
            let letters = &self.trails[piece.trail][piece.letters.clone()];
            let without_nul = &letters[..letters.len() - usize::from(index == 0)];
            text.extend(without_nul.iter().rev());
        }
        Ok(text)
    }
}
