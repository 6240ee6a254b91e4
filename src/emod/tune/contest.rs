//! Keeps the best of the schedules that the search puts forward.

use super::histogram::{Bound, Ranks, Replay};
use super::search::Search;
use crate::emod::moduli::thresholds;
use crate::emod::schedule::Schedule;

const MAX_ENTRIES: usize = 3;
/// The most thresholds that wait for one look at the values. Tests take many looks.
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
    let mut contest =
        Contest { ranks, replay, best: (u64::MAX, Vec::new()), entrants: vec![], unsure: vec![] };
    // The default goes first, and so wins a tie.
    contest.enter(&[128])?;
    contest.try_all(1)?;
    let (modulus_size, modulus) = (contest.best.0, contest.best.1[0] as u8);
    (2..=MAX_ENTRIES).try_for_each(|entries| contest.try_all(entries))?;
    let schedule = Schedule::new(&contest.best.1).expect("only schedules are tried");
    let continued = (1..10).map(|bytes| ranks.reaching(1 << (7 * bytes), Bound::Lower));
    let leb128_size = ranks.reaching(0, Bound::Lower) + continued.sum::<u64>();
    Ok(Tuning { schedule, size: contest.best.0, modulus, modulus_size, leb128_size })
}

/// Compares schedules by their exact sizes.
struct Contest<'a, 'b, E> {
    ranks: &'a Ranks,
    replay: &'a mut Replay<'b, E>,
    best: (u64, Vec<u16>),
    entrants: Vec<Vec<u16>>,
    /// The entrants' thresholds for which the histogram has only bounds.
    unsure: Vec<u64>,
}

impl<E> Contest<'_, '_, E> {
    /// Lets every schedule of so many entries try to beat the best.
    fn try_all(&mut self, entries: usize) -> Result<(), E> {
        let (mut favourite, mut to_beat) = (None, self.best.0);
        Search::run(self.ranks, Bound::Upper, entries, to_beat, |moduli, size| {
            (favourite, to_beat) = (Some(moduli.to_vec()), size);
            Ok(to_beat)
        })?;
        favourite.map_or(Ok(()), |moduli| self.enter(&moduli))?;
        Search::run(self.ranks, Bound::Lower, entries, to_beat, |moduli, _| {
            self.enter(moduli)?;
            Ok(to_beat.min(self.best.0))
        })?;
        self.judge()
    }

    fn enter(&mut self, moduli: &[u16]) -> Result<(), E> {
        let ranks = self.ranks;
        self.unsure.extend(reached(ranks, moduli).filter(|&threshold| ranks.blurs(threshold)));
        self.entrants.push(moduli.to_vec());
        if self.unsure.len() >= MAX_PENDING { self.judge() } else { Ok(()) }
    }

    fn judge(&mut self) -> Result<(), E> {
        self.unsure.sort_unstable();
        self.unsure.dedup();
        let exact = self.ranks.count_exactly(&self.unsure, self.replay)?;
        let reaching = |threshold| match self.unsure.binary_search(&threshold) {
            Ok(index) => exact[index],
            Err(_) => self.ranks.reaching(threshold, Bound::Lower),
        };
        for moduli in self.entrants.drain(..) {
            let size = reached(self.ranks, &moduli).map(reaching).sum();
            if size < self.best.0 {
                self.best = (size, moduli);
            }
        }
        self.unsure.clear();
        Ok(())
    }
}

/// For each byte position that some value needs, the least value that does.
fn reached(ranks: &Ranks, moduli: &[u16]) -> impl Iterator<Item = u64> {
    let max = u128::from(ranks.max);
    let all = std::iter::once(0).chain(thresholds(moduli));
    all.take_while(move |&threshold| threshold <= max).map(|threshold| threshold as u64)
}
