//! Stage 4: a run of n zeros becomes the binary digits of n + 1, lowest first and without the top
//! one, and any other rank becomes two more than itself.
//!
//! The optimised paths do stage 3 as well, since a run of zeros is a run of one letter.

use super::alphabet::NUL;
use super::move_to_front::List;
use super::rank_index::plane;

/// Symbols below this are run digits. This one stands for a single zero, which other encoders write
/// and ours does not.
pub(crate) const FIRST_RANK: u8 = 2;
/// Runs up to this long are written with one store.
const SHORT_RUN: usize = 32;

/// Returns the symbols for `ranks`. This is the reference implementation of [`from_transform`].
pub(crate) fn encode<T>(ranks: &[T]) -> Vec<T>
where
    T: Copy + Ord + From<u8> + std::ops::Add<Output = T>,
{
    let (mut symbols, zero) = (Vec::new(), T::from(0));
    for run in ranks.chunk_by(|&a, &b| a == zero && b == zero) {
        if run[0] == zero {
            symbols.extend(digits(run.len()).map(T::from));
        } else {
            symbols.push(run[0] + FIRST_RANK.into());
        }
    }
    symbols
}

fn digits(zeros: usize) -> impl Iterator<Item = u8> {
    (0..(zeros + 1).ilog2()).map(move |place| ((zeros + 1) >> place & 1) as u8)
}

/// Returns the ranks for `symbols`, whose runs must be known to fit. This is the reference
/// implementation of [`Expansion`].
pub(crate) fn decode(symbols: &[u8]) -> Vec<u8> {
    rank_runs(symbols).flat_map(|(rank, count)| std::iter::repeat_n(rank, count)).collect()
}

/// Each rank that `symbols` stand for, and how often it repeats.
pub(crate) fn rank_runs<T>(symbols: &[T]) -> impl Iterator<Item = (T, usize)>
where
    T: Copy + Ord + From<u8> + std::ops::Sub<Output = T>,
{
    let first_rank = T::from(FIRST_RANK);
    symbols.chunk_by(move |&a, &b| a < first_rank && b < first_rank).map(move |run| {
        if run[0] >= first_rank {
            return (run[0] - first_rank, 1);
        }
        let bits = run.iter().map(|&digit| usize::from(digit == 1.into()));
        (0.into(), bits.rfold(1, |number, bit| 2 * number + bit) - 1)
    })
}

/// The symbols for a transform.
pub(super) fn from_transform(last: &[u8]) -> Vec<u8> {
    let mut symbols = Vec::with_capacity(last.len() + 8);
    let (mut list, mut run_start, mut previous) = (List::START, 0, NUL);
    for (index, letters) in last.chunks(64).enumerate() {
        let mut changes = changes_in(letters, previous);
        previous = letters[letters.len() - 1];
        while changes != 0 {
            let offset = changes.trailing_zeros() as usize;
            changes &= changes - 1;
            push_digits(&mut symbols, index * 64 + offset - run_start);
            run_start = index * 64 + offset + 1;
            let rank = list.rank_of(letters[offset]);
            list.promote(rank);
            symbols.push(rank + FIRST_RANK);
        }
    }
    push_digits(&mut symbols, last.len() - run_start);
    symbols
}

/// A bit for each of up to 64 letters, set where it differs from the one before.
#[inline(always)]
fn changes_in(letters: &[u8], previous: u8) -> u64 {
    let mut changed = [0; 64];
    changed[0] = u8::from(letters[0] != previous);
    for (flag, (before, letter)) in changed[1..].iter_mut().zip(letters.iter().zip(&letters[1..])) {
        *flag = u8::from(before != letter);
    }
    plane(&changed, 0)
}

#[inline(always)]
fn push_digits(symbols: &mut Vec<u8>, zeros: usize) {
    let number = zeros as u64 + 1;
    if number >= 1 << 8 {
        return symbols.extend(digits(zeros));
    }
    // The product has bit k of the number in byte k; all eight are stored, and the spare ones cut.
    let spread = (number & 0x7f).wrapping_mul(0x0002_0408_1020_4081) & 0x0101_0101_0101_0101;
    let len = symbols.len() + number.ilog2() as usize;
    symbols.extend_from_slice(&spread.to_le_bytes());
    symbols.truncate(len);
}

/// How many ranks a symbol stands for, given how many digits came just before it.
///
/// Taken alone, the digit d in place k is (d + 1) × 2^k zeros, so no branch waits for a run's end.
#[inline(always)]
fn repeats(symbol: u8, place: &mut u32) -> u64 {
    let is_digit = u32::from(symbol < FIRST_RANK).wrapping_neg();
    let count = 1u64.wrapping_shl((*place + u32::from(symbol)) & is_digit);
    *place = (*place + 1) & is_digit;
    count
}

/// Turns symbols into the transform.
pub(super) struct Expansion {
    last: Vec<u8>,
    len: usize,
    list: List,
    place: u32,
}

impl Expansion {
    /// `len` is the tally of all the symbols to come.
    pub(super) fn new(len: usize) -> Self {
        Self { last: vec![0; len + SHORT_RUN], len: 0, list: List::START, place: 0 }
    }

    pub(super) fn push(&mut self, symbols: &[u8]) {
        let (last, mut len, mut list, mut place) =
            (&mut self.last[..], self.len, self.list, self.place);
        for &symbol in symbols {
            let letter = list.promote(symbol.saturating_sub(FIRST_RANK));
            let count = repeats(symbol, &mut place) as usize;
            last[len..len + SHORT_RUN].fill(letter);
            if count > SHORT_RUN {
                last[len..len + count].fill(letter);
            }
            len += count;
        }
        (self.len, self.list, self.place) = (len, list, place);
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.last.truncate(self.len);
        self.last
    }
}
