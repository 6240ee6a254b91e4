//! Between positions and the short relative moves that machines take.

use std::ops::RangeInclusive;

use super::{Command, Error, Record};

/// A move in 0.1 mm, and what happens at the end of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) command: Command,
    pub(super) dx: i8,
    pub(super) dy: i8,
}

/// The records that at most 16 million `steps` lead to, which is too few to overflow.
pub(super) fn walk(steps: impl Iterator<Item = Step>) -> Vec<Record> {
    let (mut x, mut y) = (0, 0);
    let to_record = |step: Step| {
        (x, y) = (x + i32::from(step.dx), y + i32::from(step.dy));
        Record::new(step.command, x, y)
    };
    steps.map(to_record).collect()
}

/// Each record's command, and the whole move that leads to it.
pub(super) fn moves(records: &[Record]) -> impl Iterator<Item = (Command, [i64; 2])> + Clone {
    records.iter().scan([0, 0], |from, record| {
        let to = [record.x, record.y].map(i64::from);
        let [x, y] = std::mem::replace(from, to);
        Some((record.command, [to[0] - x, to[1] - y]))
    })
}

/// Steps within `reach` for `records`. A longer move starts with jumps, so that it adds no needle
/// point.
pub(super) fn split(records: &[Record], reach: RangeInclusive<i8>) -> Result<Vec<Step>, Error> {
    let (back, forth) = (u64::from(reach.start().unsigned_abs()), *reach.end() as u64);
    let parts_along = |d: i64| match (d.unsigned_abs(), if d < 0 { back } else { forth }) {
        (distance, most) if distance <= most => 1,
        (distance, _) => distance.div_ceil(forth),
    };
    let parts = |[dx, dy]: [i64; 2]| parts_along(dx).max(parts_along(dy));
    let count = moves(records).map(|(_, whole)| parts(whole)).sum();
    Error::check_record_count(count)?;
    let mut steps = Vec::with_capacity(count as usize);
    for (command, mut left) in moves(records) {
        for parts_left in (2..=parts(left) as i64).rev() {
            let [dx, dy] = left.map(|distance| distance / parts_left);
            steps.push(Step { command: Command::Jump, dx: dx as i8, dy: dy as i8 });
            left = [left[0] - dx, left[1] - dy];
        }
        steps.push(Step { command, dx: left[0] as i8, dy: left[1] as i8 });
    }
    Ok(steps)
}
