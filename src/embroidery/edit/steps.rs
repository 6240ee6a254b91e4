//! Converts between absolute positions and the short relative moves that machines take.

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
    if whole.iter().all(|distance| reach.contains(distance)) {
        return 1;
    }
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
