//! Travel: the moves between two stitches of one thread that leave no thread to be seen. Pictures
//! and writers share this one rule, so that what is sewn is what was shown.

use std::ops::{Range, RangeInclusive};

use super::steps::moves;
use crate::embroidery::design::{Command, Design, Record};

const MAX_LOCK_STITCHES: usize = 6;

/// Where the thread is to be cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trims {
    /// Where the design says.
    #[default]
    Keep,
    /// Nowhere, for machines that stall on the code.
    Remove,
    /// Where the design says, and before each travel of this length or more, in 0.1 mm.
    Add(u32),
}

impl Design {
    /// Adds or removes trims. No needle point moves, and travel stays travel.
    ///
    /// ```
    /// use bitmill::embroidery::{self, Command, Trims};
    ///
    /// let (mut design, _) = embroidery::read(b"*,0,STITCH,0,0\n*,1,JUMP,50,0\n*,2,STITCH,50,0")?;
    /// design.set_trims(Trims::Add(50));
    /// assert_eq!(design.records[1].command, Command::Trim);
    /// # Ok::<(), embroidery::Error>(())
    /// ```
    pub fn set_trims(&mut self, trims: Trims) {
        match trims {
            Trims::Keep => {}
            Trims::Remove => self.remove_trims(),
            Trims::Add(least) => self.add_trims(least),
        }
    }

    /// The length in 0.1 mm of each travel that is cut. A DST machine also cuts a stitch so long
    /// that it takes several jumps, but that is no travel.
    pub(in crate::embroidery) fn cut_lengths(&self) -> Vec<u64> {
        let records = self.sewn();
        let is_cut_travel = |gap: &Range<usize>| {
            let holds = |command| records[gap.clone()].iter().any(|it| it.command == command);
            if self.implied_trims.binary_search(&gap.start).is_err() {
                return holds(Command::Trim) && !holds(Command::ColourChange);
            }
            let start = gap.start.saturating_sub(MAX_LOCK_STITCHES);
            let mut around =
                records[start..records.len().min(gap.end + MAX_LOCK_STITCHES)].to_vec();
            around.remove(gap.start - start);
            !holds(Command::ColourChange)
                && is_travel(&around, gap.start - start - 1, gap.end - start - 1)
        };
        let cut = gaps(records).map(|(gap, _)| gap).filter(is_cut_travel);
        cut.map(|gap| records[gap.start - 1].distance(&records[gap.end]).round() as u64).collect()
    }

    fn add_trims(&mut self, least: u32) {
        self.rewrite(|records, index, new| {
            new.push(records[index]);
            if records[index].is_stitch() && needs_trim(records, index, least) {
                new.push(Record { command: Command::Trim, ..records[index] });
            }
        });
    }

    /// Applies `edit`, which must keep every gap between runs of stitches. Travel is told from a
    /// long stitch only by lengths and lock stitches, so any gap that the edit would reclassify is
    /// rewritten to be unambiguous.
    pub(super) fn keeping_travel(&mut self, edit: impl FnOnce(&mut Self)) {
        let travelled = Vec::from_iter(gaps(&self.records).map(|(_, is_travel)| is_travel));
        edit(self);
        let changed = gaps(&self.records).zip(travelled).filter(|((_, is), was)| is != was);
        let mut changed = Vec::from_iter(changed).into_iter().peekable();
        if changed.peek().is_none() {
            return;
        }
        self.rewrite(|records, index, new| {
            if let Some(((jumps, _), was_travel)) = changed.next_if(|it| it.0.0.end == index) {
                if was_travel {
                    new.push(Record { command: Command::Jump, ..records[index] });
                } else {
                    new.truncate(new.len() - jumps.len());
                }
            }
            new.push(records[index]);
        });
    }

    fn remove_trims(&mut self) {
        let mut records: Vec<Record> = Vec::with_capacity(self.records.len());
        let mut trimmed = false;
        for record in &self.records {
            let is_trim = record.command == Command::Trim;
            let has_moved = records.last().map_or([0, 0], Record::position) != record.position();
            // The trim may be the only sign that the move to the next stitch is travel.
            if has_moved && (is_trim || (trimmed && record.is_stitch())) {
                records.push(Record { command: Command::Jump, ..*record });
            }
            trimmed = is_trim || (trimmed && !record.is_stitch());
            records.extend((!is_trim).then_some(record));
        }
        self.records = records;
        self.implied_trims.clear();
    }
}

/// The records between each two runs of stitches, and whether they are travel.
fn gaps(records: &[Record]) -> impl Iterator<Item = (Range<usize>, bool)> {
    let stitches = (0..records.len()).filter(|&index| records[index].is_stitch());
    let pairs = stitches.clone().zip(stitches.skip(1)).filter(|&(from, to)| to > from + 1);
    pairs.map(|(from, to)| (from + 1..to, is_travel(records, from, to)))
}

/// Whether the stitch at `from` is followed by uncut travel of `least` or more, in 0.1 mm.
pub fn needs_trim(records: &[Record], from: usize, least: u32) -> bool {
    let is_jump = |record: &&Record| matches!(record.command, Command::Jump | Command::Unknown(_));
    let to = from + 1 + records[from + 1..].iter().take_while(is_jump).count();
    let Some(end) = records.get(to).filter(|record| record.is_stitch()) else { return false };
    let square = |length: u32| u64::from(length).pow(2);
    let [dx, dy] = [end.x.abs_diff(records[from].x), end.y.abs_diff(records[from].y)];
    square(dx).saturating_add(square(dy)) >= square(least) && is_travel(records, from, to)
}

/// Whether the machine travels from the stitch at `from` to the next, at `to`, and does not sew.
#[inline]
pub fn is_travel(records: &[Record], from: usize, to: usize) -> bool {
    let is_locked = || is_lock(records[..=from].iter().rev()) && is_lock(records[to..].iter());
    to > from + 1 && (!is_split_stitch(&records[from..=to]) || is_locked())
}

/// Whether `records`, from one stitch to the next, are a stitch too long for its format, and not
/// travel. The jumps of such a stitch run straight, and stop short of the needle point by an even
/// share of the way, or else go as far as a step can.
fn is_split_stitch(records: &[Record]) -> bool {
    /// The longest steps of the formats whose steps are bytes.
    const FULL_STEP: RangeInclusive<i64> = 121..=128;
    /// What an even split leaves of a stitch too long for those, or for PEC.
    const SHARES: [RangeInclusive<i64>; 2] = [60..=128, 1023..=2047];
    const ROUNDING: i64 = 2;

    let [first, between @ .., last] = records else { return false };
    let whole = [i64::from(last.x) - i64::from(first.x), i64::from(last.y) - i64::from(first.y)];
    let reach = |[dx, dy]: [i64; 2]| dx.abs().max(dy.abs());
    if reach(whole) <= *FULL_STEP.start() || between.iter().any(|it| it.command != Command::Jump) {
        return false;
    }
    let is_share = |part: [i64; 2], share: [i64; 2]| {
        reach([part[0] - share[0], part[1] - share[1]]) <= ROUNDING
    };
    let mut parts = moves(records).skip(1).map(|(_, part)| part);
    let even_share = whole.map(|distance| distance / (records.len() as i64 - 1));
    if parts.clone().all(|part| is_share(part, even_share)) {
        return SHARES.iter().any(|share| share.contains(&reach(even_share)));
    }
    parts.clone().take(between.len()).all(|part| FULL_STEP.contains(&reach(part)))
        && parts.all(|part| {
            (1..=*FULL_STEP.end()).contains(&reach(part))
                && is_share(part, whole.map(|distance| distance * reach(part) / reach(whole)))
        })
}

/// Whether the needle goes a little way from the first of `records` and comes straight back.
///
/// Some programs split travel just as they do a long stitch, but they lock the thread on both
/// sides of it.
fn is_lock<'a>(records: impl Iterator<Item = &'a Record>) -> bool {
    const MAX_REACH: u32 = 30;
    let mut points = records.take(MAX_LOCK_STITCHES).take_while(|record| record.is_stitch());
    let Some(start) = points.next() else { return false };
    let distances = points.map(|at| at.x.abs_diff(start.x).max(at.y.abs_diff(start.y)));
    let mut nearby = distances.skip_while(|&it| it == 0).take_while(|&it| it <= MAX_REACH);
    nearby.any(|distance| distance == 0)
}
