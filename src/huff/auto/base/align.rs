//! Finds the parts of a block that are equal or similar to parts of the base, by seed and extend.
//!
//! An alignment is followed for as long as it matches, which is usually a whole tensor or file. A
//! piece counts as similar if fewer of its bytes differ from the base at that alignment than at a
//! control alignment nearby.

use std::ops::Range;

use super::files::Reader;
use super::index::SPAN;
use super::shared::Base;
use crate::frame::MAX_BLOCK_SIZE;
use crate::huff::auto::vector::{Shuffles, with_shuffles};

/// Similarity is tested on pieces of this size. A match starts with two similar pieces.
const PIECE: usize = 1024;
/// The distance of the control alignment. Every word size divides it.
const CONTROL_SHIFT: usize = 24;
/// The shortest equal part that is worth a reference, and the shortest that is worth splitting a
/// similar part for.
const MIN_EQUAL: usize = 64;
const MIN_EQUAL_WITHIN: usize = 16 * PIECE;
/// The longest similar part. The matching bytes of the base are all held in memory.
pub(super) const MAX_SIMILAR: usize = 128 << 10;
/// How many recent alignments are tried before the index.
const RECENT: usize = 4;
/// An alignment that keeps matching is compared with others after its first match, and then once in
/// this many matches.
const RESCAN: usize = 16;
/// While nothing matches, the search skips up to this many times as much as it scans.
const MAX_SKIP: usize = 7;
/// Each jump to another block of a compressed base decodes that block, so their number is limited.
const MAX_JUMPS: usize = 128;

/// A part of the block, and where the matching part of the base is.
pub(super) struct Match {
    pub(super) range: Range<usize>,
    pub(super) view: usize,
    pub(super) offset: u64,
    pub(super) is_equal: bool,
}

/// What is added to a position in the block to give an address in the base, modulo 2^64.
type Alignment = u64;

pub(super) struct Aligner<'a> {
    base: &'a Base,
    data: &'a [u8],
    /// The end of the last match.
    done: usize,
    /// The alignments of the last matches, the latest first.
    recent: Vec<Alignment>,
    /// How many matches in a row ended only because they reached [`MAX_SIMILAR`].
    streak: usize,
    pub(super) reader: &'a mut Reader,
    /// The block of a compressed base that was read last, and how often another one
    /// was. What `reader` still holds is not asked, since that depends on the thread.
    visited: u64,
    jumps: usize,
    /// After a match of similar bytes, this starts with the matching bytes of the base.
    pub(super) buffer: &'a mut Vec<u8>,
}

impl<'a> Aligner<'a> {
    /// `position` is the block's offset in the input. It is the first alignment to be tried, since
    /// the input often has the same layout as the base.
    pub(super) fn new(
        base: &'a Base,
        data: &'a [u8],
        position: u64,
        reader: &'a mut Reader,
        buffer: &'a mut Vec<u8>,
    ) -> Self {
        buffer.resize(MAX_SIMILAR, 0);
        let (recent, visited) = (vec![position], u64::MAX);
        Self { base, data, done: 0, recent, streak: 0, reader, visited, jumps: 0, buffer }
    }

    pub(super) fn next_match(&mut self) -> Option<Match> {
        let (mut at, mut skip) = (self.done, 0);
        while at < self.data.len() {
            let end = self
                .data
                .len()
                .min(at + 2 * self.base.index().stride.max(PIECE as u64) as usize + SPAN);
            if let Some((alignment, seed)) = self.find_seed(at..end) {
                self.recent.retain(|&other| other != alignment);
                self.recent.insert(0, alignment);
                self.recent.truncate(RECENT);
                let start = self.extend_back(alignment, seed);
                let found = self.extend(alignment, start).or_else(|| self.extend(alignment, seed));
                if let Some(found) = found {
                    self.streak =
                        if found.range.len() == MAX_SIMILAR { self.streak + 1 } else { 0 };
                    self.done = found.range.end;
                    return Some(found);
                }
            }
            at = if end == self.data.len() { end } else { end - SPAN + skip / 4 * (end - at) };
            skip = (skip + 1).min(4 * MAX_SKIP);
        }
        None
    }

    /// Returns the alignment that matches best at some position in `range`, and that position.
    ///
    /// Records look similar at any multiple of their size, so only equal bytes end the search
    /// early.
    fn find_seed(&mut self, range: Range<usize>) -> Option<(Alignment, usize)> {
        let (base, data, start) = (self.base, self.data, range.start);
        // Smooth data looks similar at a wrong alignment too, so the index is consulted now and
        // then.
        let is_trusted =
            start == self.done && self.streak > 1 && !self.streak.is_multiple_of(RESCAN);
        if is_trusted && self.mismatches(self.recent[0], start).is_some() {
            return Some((self.recent[0], start));
        }
        // Each candidate costs a read of the base, so the budget limits what common keys can cost.
        let (mut best, mut budget) = (None::<(usize, Alignment, usize)>, 24 + range.len() / 256);
        let recent = self.recent.clone();
        let mut is_equal = |alignment: Alignment, seed: usize| {
            if budget > 0
                && best.is_none_or(|(_, known, at)| known != alignment || seed < at + MIN_EQUAL)
            {
                budget -= 1;
                let found = self
                    .mismatches(alignment, seed)
                    .map(|mismatches| (mismatches, alignment, seed));
                best = best.into_iter().chain(found).min_by_key(|&(mismatches, ..)| mismatches);
            }
            best.is_some_and(|(mismatches, ..)| mismatches == 0)
        };
        // A second seed is tried, in case the first bytes are the ones that were changed.
        let mut seeds = [start, data.len().min(start + MIN_EQUAL / 2)].into_iter();
        if !seeds.any(|seed| recent.iter().any(|&alignment| is_equal(alignment, seed))) {
            base.index().scan(&data[range], |end, base_end| {
                is_equal(
                    base_end.wrapping_sub((start + end) as u64),
                    start + end.saturating_sub(MIN_EQUAL / 2),
                )
            });
        }
        best.map(|(_, alignment, seed)| (alignment, seed))
    }

    /// Returns how many bytes differ at the start of a match at `at`, or `None` if there is no
    /// match. A long equal prefix counts as no difference.
    fn mismatches(&mut self, alignment: Alignment, at: usize) -> Option<usize> {
        let (data, base) = self.read(alignment, at..at + 2 * PIECE);
        let equal = common_prefix(data, base);
        // A repeated word is ignored: it is cheap without a base, and matches at any alignment.
        if equal >= MIN_EQUAL && data[8..equal] != data[..equal - 8] {
            return Some(0);
        }
        let is_match = data.len() == 2 * PIECE
            && (0..2).all(|it| is_similar(piece(data, it), piece(base, it)) == Some(true));
        is_match.then(|| differing(data, base))
    }

    /// Returns the earliest position, after the last match, from which the alignment holds up to
    /// `at`.
    fn extend_back(&mut self, alignment: Alignment, mut at: usize) -> usize {
        loop {
            let place = self.base.index().locate(alignment.wrapping_add(at as u64));
            let offset = place.map_or(0, |(_, offset)| offset);
            let room = (at - self.done).min(offset.min(PIECE as u64) as usize);
            let (data, base) = self.read(alignment, at - room..at);
            let equal =
                data.iter().rev().zip(base.iter().rev()).take_while(|(a, b)| a == b).count();
            if data.len() < PIECE
                || (equal < PIECE && (equal >= MIN_EQUAL || is_similar(data, base) != Some(true)))
            {
                return at - equal;
            }
            at -= PIECE;
        }
    }

    /// The match that starts at `start`: equal bytes if there are many, and otherwise similar ones.
    fn extend(&mut self, alignment: Alignment, start: usize) -> Option<Match> {
        let (view, offset) = self.base.index().locate(alignment.wrapping_add(start as u64))?;
        let found = |len: usize, is_equal| {
            Some(Match { range: start..start + len, view, offset, is_equal })
        };
        let (mut equal, mut step) = (0, 4 * PIECE);
        loop {
            let (data, base) = self.read(alignment, start + equal..start + equal + step);
            let more = common_prefix(data, base);
            equal += more;
            if more < step {
                break;
            }
            step = MAX_SIMILAR.min(2 * step);
        }
        // Equal bytes end either at a changed value or at a change of alignment. After a changed
        // value the data is still similar, and a short copy is not worth its reference.
        let (data, base) = self.read(alignment, start + equal..start + equal + PIECE);
        let goes_on = data.len() == PIECE && is_similar(data, base) != Some(false);
        if equal >= if goes_on { PIECE } else { MIN_EQUAL } {
            return found(equal, true);
        }
        let (data, base) = self.read(alignment, start..start + MAX_SIMILAR);
        let (mut end, mut equal_since) = (0, 0);
        for (at, (data, base)) in
            (0..).step_by(PIECE).zip(data.chunks(PIECE).zip(base.chunks(PIECE)))
        {
            if data != base {
                equal_since = at + data.len();
            }
            if at + data.len() - equal_since >= MIN_EQUAL_WITHIN {
                end = end.min(equal_since);
                break;
            } else if is_similar(data, base) != Some(false) || (data.len() < PIECE && end == at) {
                end = at + data.len();
            } else if at > end {
                break;
            }
        }
        if end < data.len() {
            // If the match ends in equal bytes, its end can be found exactly.
            let is_equal = |&end: &usize| data[end - MIN_EQUAL..end] == base[end - MIN_EQUAL..end];
            end = (end.saturating_sub(PIECE).max(MIN_EQUAL)..=end)
                .rev()
                .find(is_equal)
                .unwrap_or(end);
        }
        match (end, equal) {
            _ if end <= equal && equal >= MIN_EQUAL => found(equal, true),
            (PIECE.., _) => found(end, false),
            (_, MIN_EQUAL..) => found(equal, true),
            _ => None,
        }
    }

    /// Returns as much of `range` as both the block and one file of the base have, from each of
    /// them.
    fn read(&mut self, alignment: Alignment, range: Range<usize>) -> (&'a [u8], &[u8]) {
        let wanted = range.len().min(self.data.len() - range.start);
        let len = self.fill(alignment.wrapping_add(range.start as u64), wanted).unwrap_or(0);
        (&self.data[range.start..range.start + len], &self.buffer[..len])
    }

    /// Reads up to `wanted` bytes at `address` into the buffer, and returns how many.
    fn fill(&mut self, address: u64, wanted: usize) -> Option<usize> {
        let (view, offset) = self.base.index().locate(address)?;
        let view = &self.base.views()[view];
        let len = view.len.saturating_sub(offset).min(wanted as u64) as usize;
        if len == 0
            || view.is_decoded() && !self.may_visit(address - offset % MAX_BLOCK_SIZE as u64)
        {
            return None;
        }
        self.base.note(self.reader.fill(view, &mut self.buffer[..len], offset)).map(|()| len)
    }

    /// Whether the block of a compressed base that starts at `address` may be read.
    fn may_visit(&mut self, address: u64) -> bool {
        if address != self.visited && self.jumps < MAX_JUMPS {
            (self.visited, self.jumps) = (address, self.jumps + 1);
        }
        address == self.visited
    }
}

fn piece(bytes: &[u8], index: usize) -> &[u8] {
    &bytes[index * PIECE..][..PIECE]
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let whole =
        256 * a.chunks_exact(256).zip(b.chunks_exact(256)).take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

/// Compares the alignment with its control. Returns `None` if the data is too uniform to tell.
fn is_similar(data: &[u8], base: &[u8]) -> Option<bool> {
    let len = data.len().checked_sub(CONTROL_SHIFT)? / 32 * 32;
    let [aligned, control] =
        [0, CONTROL_SHIFT].map(|shift| differing(&data[..len], &base[shift..shift + len]));
    // The counts vary by chance, by about the square root of the number of bytes that agree.
    let margin = (control / 32).max(3 * (control.min(len - control) + 8).isqrt());
    (aligned > margin || control > margin).then_some(aligned + margin < control || aligned == 0)
}

fn differing(a: &[u8], b: &[u8]) -> usize {
    a.len() - with_shuffles!(|shuffles| shuffles.count_equal(a, b)) as usize
}
