//! The inverse transform, along many chains at once.
//!
//! One walk through the rows waits for memory at every step. So one row in each window is marked,
//! many walks go from mark to mark in turn, and their pieces are joined afterwards. Stepping back
//! permutes the rows, so every walk ends and no two meet; the transform is one cycle exactly if the
//! pieces that follow from row 0 cover all rows.
#![allow(unsafe_code)]

use std::ops::Range;

use super::error::Error;
use super::rank_index::{Block, RankIndex};
use crate::cpu;

/// Two of the transform, its index, the trails and the text are held at once, and trails may grow.
pub(super) const BYTES_PER_ROW: usize = 3;
const WINDOW: u32 = 4096;
const LANES: usize = 32;
/// How many steps each lane takes before its letters go to its trail. A lane is then 256 bytes.
const ROUND: usize = 240;

/// One walk after another.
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
    cpu::with_best_instructions(
        #[inline(always)]
        || walk(last),
    )
    .join()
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

/// The marked row of a window, and row 0 in the first. Were marks evenly spaced, a text repeated
/// 4096 times would have them all in one of its copies.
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
