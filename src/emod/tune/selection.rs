//! Selects the best of the candidate schedules that the search finds.

use super::histogram::{Bound, Ranks, Replay};
use super::search::Search;
use crate::emod::moduli::thresholds;
use crate::emod::schedule::Schedule;

const MAX_ENTRIES: usize = 3;
/// The most thresholds that are counted in one pass over the values. Tests use a small number, to
/// force many passes.
const MAX_PENDING: usize = if cfg!(test) { 8 } else { 1 << 18 };

/// What [`tune()`](crate::emod::tune()) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuning {
    /// The best schedule of up to three entries. Of equals, it is one with the fewest.
    pub schedule: Schedule,
    /// The bytes that it takes.
    pub size: u64,
    /// The best single modulus.
    pub modulus: u8,
    /// The bytes that it takes.
    pub modulus_size: u64,
    /// The bytes that LEB128 takes.
    pub leb128_size: u64,
}

pub(crate) fn choose<E>(ranks: &Ranks, replay: &mut Replay<'_, E>) -> Result<Tuning, E> {
    let mut selection = Selection {
        ranks,
        replay,
        best: (u64::MAX, Vec::new()),
        candidates: vec![],
        inexact: vec![],
    };
    // The default goes first, and so wins a tie.
    selection.add_candidate(&[128])?;
    selection.try_all(1)?;
    let (modulus_size, modulus) = (selection.best.0, selection.best.1[0] as u8);
    (2..=MAX_ENTRIES).try_for_each(|entries| selection.try_all(entries))?;
    let schedule = Schedule::new(&selection.best.1).expect("only schedules are tried");
    let continued = (1..10).map(|bytes| ranks.reaching(1 << (7 * bytes), Bound::Lower));
    let leb128_size = ranks.reaching(0, Bound::Lower) + continued.sum::<u64>();
    Ok(Tuning { schedule, size: selection.best.0, modulus, modulus_size, leb128_size })
}

/// Compares schedules by their exact sizes.
struct Selection<'a, 'b, E> {
    ranks: &'a Ranks,
    replay: &'a mut Replay<'b, E>,
    best: (u64, Vec<u16>),
    candidates: Vec<Vec<u16>>,
    /// The candidates' thresholds for which the histogram has only bounds.
    inexact: Vec<u64>,
}

impl<E> Selection<'_, '_, E> {
    /// Searches all schedules with this many entries for one that beats the best so far.
    fn try_all(&mut self, entries: usize) -> Result<(), E> {
        let (mut likely_best, mut to_beat) = (None, self.best.0);
        Search::run(self.ranks, Bound::Upper, entries, to_beat, |moduli, size| {
            (likely_best, to_beat) = (Some(moduli.to_vec()), size);
            Ok(to_beat)
        })?;
        likely_best.map_or(Ok(()), |moduli| self.add_candidate(&moduli))?;
        Search::run(self.ranks, Bound::Lower, entries, to_beat, |moduli, _| {
            self.add_candidate(moduli)?;
            Ok(to_beat.min(self.best.0))
        })?;
        self.evaluate_candidates()
    }

    fn add_candidate(&mut self, moduli: &[u16]) -> Result<(), E> {
        let ranks = self.ranks;
        self.inexact
            .extend(reached(ranks, moduli).filter(|&threshold| ranks.is_inexact_at(threshold)));
        self.candidates.push(moduli.to_vec());
        if self.inexact.len() >= MAX_PENDING { self.evaluate_candidates() } else { Ok(()) }
    }

    fn evaluate_candidates(&mut self) -> Result<(), E> {
        self.inexact.sort_unstable();
        self.inexact.dedup();
        let exact = self.ranks.count_exactly(&self.inexact, self.replay)?;
        let reaching = |threshold| match self.inexact.binary_search(&threshold) {
            Ok(index) => exact[index],
            Err(_) => self.ranks.reaching(threshold, Bound::Lower),
        };
        for moduli in self.candidates.drain(..) {
            let size = reached(self.ranks, &moduli).map(reaching).sum();
            if size < self.best.0 {
                self.best = (size, moduli);
            }
        }
        self.inexact.clear();
        Ok(())
    }
}

/// For each byte position that some value needs, the least value that does.
fn reached(ranks: &Ranks, moduli: &[u16]) -> impl Iterator<Item = u64> {
    let max = u128::from(ranks.max);
    let all = std::iter::once(0).chain(thresholds(moduli));
    all.take_while(move |&threshold| threshold <= max).map(|threshold| threshold as u64)
}
