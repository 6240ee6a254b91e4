//! Between positions and the short relative moves that machines take.

use std::ops::RangeInclusive;

use crate::embroidery::design::{Command, Record};
use crate::embroidery::error::Error;

/// A move in 0.1 mm, and what happens at the end of it.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub command: Command,
    pub dx: i8,
    pub dy: i8,
}

/// The records that at most 16 million `steps` lead to, which is too few to overflow.
pub fn walk(steps: impl Iterator<Item = Step>) -> Vec<Record> {
    let (mut x, mut y) = (0, 0);
    let to_record = |step: Step| {
        (x, y) = (x + i32::from(step.dx), y + i32::from(step.dy));
        Record::new(step.command, x, y)
    };
    steps.map(to_record).collect()
}

/// Each record's command, and the whole move that leads to it.
pub fn moves(records: &[Record]) -> impl Iterator<Item = (Command, [i64; 2])> + Clone {
    records.iter().scan([0, 0], |from, record| {
        let to = [record.x, record.y].map(i64::from);
        let [x, y] = std::mem::replace(from, to);
        Some((record.command, [to[0] - x, to[1] - y]))
    })
}

/// Steps within `reach` for `records`.
pub fn split(records: &[Record], reach: RangeInclusive<i8>) -> Result<Vec<Step>, Error> {
    let count = moves(records).map(|(_, whole)| part_count(whole, &reach)).sum();
    Error::check_record_count(count)?;
    let mut steps = Vec::with_capacity(count as usize);
    moves(records).for_each(|it| split_move(it, &reach, |step| steps.push(step)));
    Ok(steps)
}

/// Calls `take` with steps within `reach`. A longer move starts with jumps, so that it adds no
/// needle point.
#[inline]
pub fn split_move(
    (command, whole): (Command, [i64; 2]),
    reach: &RangeInclusive<i8>,
    mut take: impl FnMut(Step),
) {
    let step = |command, [dx, dy]: [i64; 2]| Step { command, dx: dx as i8, dy: dy as i8 };
    let last = match part_count(whole, reach) {
        1 => whole,
        count => parts_of(whole, count, |part| take(step(Command::Jump, part))),
    };
    take(step(command, last));
}

#[inline]
fn part_count(whole: [i64; 2], reach: &RangeInclusive<i8>) -> u64 {
    let reach = i64::from(*reach.start())..=i64::from(*reach.end());
    let along = |d: i64| {
        if reach.contains(&d) { 1 } else { d.unsigned_abs().div_ceil(*reach.end() as u64) }
    };
    along(whole[0]).max(along(whole[1]))
}

/// Cuts a move into `count` even parts. The last is returned, and `jump` is called with the others.
pub fn parts_of(mut left: [i64; 2], count: u64, mut jump: impl FnMut([i64; 2])) -> [i64; 2] {
    for parts_left in (2..=count as i64).rev() {
        let part = left.map(|distance| distance / parts_left);
        jump(part);
        left = [left[0] - part[0], left[1] - part[1]];
    }
    left
}

/// Whether `records`, from one stitch to the next, are a stitch too long for its format, and not a
/// journey. The jumps of such a stitch run straight, and stop short of the needle point by an even
/// share of the way, or else go as far as a step can.
pub fn is_split_stitch(records: &[Record]) -> bool {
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
