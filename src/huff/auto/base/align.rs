//! Finds the parts of a block that are equal or similar to parts of the base.
//!
//! An alignment, once found, is followed for as long as it fits, which is most often a whole tensor or
//! file. A piece is similar if it differs from the base in fewer bytes there than a little way off.

use std::ops::Range;

use super::Base;
use super::index::SPAN;
use crate::huff::auto::vector::{Shuffles, with_shuffles};

/// Similarity is judged on pieces of this size, and takes two of them.
const PIECE: usize = 1024;
/// How far off the comparison is made. Words of every size stay in step.
const CONTROL_SHIFT: usize = 24;
/// The shortest equal part that is worth a reference, and the shortest within a similar one.
const MIN_EQUAL: usize = 64;
const MIN_EQUAL_WITHIN: usize = 16 * PIECE;
/// The longest similar part, whose bytes of the base are held at once.
pub(super) const MAX_SIMILAR: usize = 128 << 10;
/// How many recent alignments are tried before the index.
const RECENT: usize = 4;
/// An alignment that keeps fitting is doubted after its first match, and after every so many.
const RESCAN: usize = 16;
/// While nothing is found, up to this many times as much is skipped as is scanned.
const MAX_SKIP: usize = 7;

/// A part of the block, and where its like starts in the base.
pub(super) struct Match {
    pub(super) range: Range<usize>,
    pub(super) offset: u64,
    pub(super) is_equal: bool,
}

/// What is added to a position in the block to give one in the base, modulo 2^64.
type Alignment = u64;

pub(super) struct Aligner<'a> {
    base: &'a Base,
    data: &'a [u8],
    /// The end of the last match.
    done: usize,
    /// The latest comes first.
    recent: Vec<Alignment>,
    /// How many matches in a row ended only because they were as long as one can be.
    streak: usize,
    /// After a match of similar bytes, it starts with those of the base.
    pub(super) buffer: &'a mut Vec<u8>,
}

impl<'a> Aligner<'a> {
    /// `position` is that of the block in the input, which may be laid out just as the base is.
    pub(super) fn new(
        base: &'a Base,
        data: &'a [u8],
        position: u64,
        buffer: &'a mut Vec<u8>,
    ) -> Self {
        buffer.resize(MAX_SIMILAR, 0);
        Self { base, data, done: 0, recent: vec![position], streak: 0, buffer }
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

    /// The alignment that fits best at some position in `range`, and that position.
    ///
    /// Records are similar wherever they are in step, so the search goes on for equal bytes.
    fn find_seed(&mut self, range: Range<usize>) -> Option<(Alignment, usize)> {
        let (base, data, start) = (self.base, self.data, range.start);
        // Smooth data is similar at a wrong alignment too, so a better one is looked for now and then.
        let is_trusted =
            start == self.done && self.streak > 1 && !self.streak.is_multiple_of(RESCAN);
        if is_trusted && self.misfit(self.recent[0], start).is_some() {
            return Some((self.recent[0], start));
        }
        // Common keys would otherwise cost a read each.
        let (mut best, mut budget) = (None::<(usize, Alignment, usize)>, 24 + range.len() / 256);
        let recent = self.recent.clone();
        let mut is_equal = |alignment: Alignment, seed: usize| {
            if budget > 0
                && best.is_none_or(|(_, known, at)| known != alignment || seed < at + MIN_EQUAL)
            {
                budget -= 1;
                let found = self.misfit(alignment, seed).map(|misfit| (misfit, alignment, seed));
                best = best.into_iter().chain(found).min_by_key(|&(misfit, ..)| misfit);
            }
            best.is_some_and(|(misfit, ..)| misfit == 0)
        };
        // The first bytes may be the very ones that were changed.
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

    /// If a match starts at `at`, how many of its first bytes differ: none where many are equal.
    fn misfit(&mut self, alignment: Alignment, at: usize) -> Option<usize> {
        let (data, base) = self.read(alignment, at..at + 2 * PIECE);
        let equal = common_prefix(data, base);
        // Runs of one word are cheap without a base, and line up anywhere.
        if equal >= MIN_EQUAL && data[8..equal] != data[..equal - 8] {
            return Some(0);
        }
        let is_match = data.len() == 2 * PIECE
            && (0..2).all(|it| is_similar(piece(data, it), piece(base, it)) == Some(true));
        is_match.then(|| differing(data, base))
    }

    /// The first position, after the last match, from which the alignment holds up to `at`.
    fn extend_back(&mut self, alignment: Alignment, mut at: usize) -> usize {
        loop {
            let room = (at - self.done)
                .min(PIECE)
                .min(alignment.wrapping_add(at as u64).min(PIECE as u64) as usize);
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
        let offset = alignment.wrapping_add(start as u64);
        let found =
            |len: usize, is_equal| Some(Match { range: start..start + len, offset, is_equal });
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
        // Equal bytes end in a change of value, after which more are similar, or of alignment.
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
            // Where nearly all is equal, the end can be found to the byte.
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

    /// As much of `range` as both have, from the block and from the base.
    fn read(&mut self, alignment: Alignment, range: Range<usize>) -> (&'a [u8], &[u8]) {
        let offset = alignment.wrapping_add(range.start as u64);
        let present = self.base.len().saturating_sub(offset).min(range.len() as u64) as usize;
        let len = present.min(self.data.len() - range.start);
        let len =
            if len > 0 && self.base.try_fill(&mut self.buffer[..len], offset) { len } else { 0 };
        (&self.data[range.start..range.start + len], &self.buffer[..len])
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

/// `None` means that the two are too uniform to tell.
fn is_similar(data: &[u8], base: &[u8]) -> Option<bool> {
    let len = data.len().checked_sub(CONTROL_SHIFT)? / 32 * 32;
    let [aligned, control] =
        [0, CONTROL_SHIFT].map(|shift| differing(&data[..len], &base[shift..shift + len]));
    // Chance moves the counts by about the root of how many bytes agree.
    let margin = (control / 32).max(3 * (control.min(len - control) + 8).isqrt());
    (aligned > margin || control > margin).then_some(aligned + margin < control || aligned == 0)
}

fn differing(a: &[u8], b: &[u8]) -> usize {
    a.len() - with_shuffles!(|shuffles| shuffles.count_equal(a, b)) as usize
}
