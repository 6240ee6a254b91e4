//! What both kinds of picture show. Lengths are in 0.1 mm, and y is down.

use crate::embroidery::design::{Design, Record};
use crate::embroidery::edit::steps::is_split_stitch;

/// How wide 40-weight thread lies, edge included.
pub(super) const THREAD_WIDTH: f32 = 4.5;
/// The share of that width in the thread's own colour. The darker edge shows it on any ground.
pub(super) const CORE: f32 = 0.75;
/// Unbleached linen, against which white thread stands out.
pub(super) const FABRIC: [u8; 3] = [0xdd, 0xd6, 0xc8];
const MARGIN: i64 = 5;

/// The part of the plane that a picture covers.
pub(super) struct View {
    left: i64,
    top: i64,
    pub(super) width: i64,
    pub(super) height: i64,
}

impl View {
    pub(super) fn of(design: &Design) -> Self {
        let extents = design.stitched_extents();
        Self {
            left: extents.min_x - MARGIN,
            top: extents.max_y + MARGIN,
            width: extents.width() + 2 * MARGIN,
            height: extents.height() + 2 * MARGIN,
        }
    }

    /// Where `record` is, from the top left corner.
    pub(super) fn place(&self, record: &Record) -> (i64, i64) {
        (i64::from(record.x) - self.left, self.top - i64::from(record.y))
    }
}

/// Thread that lies on the cloth between two needle points. A lone stitch is both its ends.
pub struct Strand<'a> {
    pub ends: [&'a Record; 2],
    /// Whether it starts where the last one ended.
    pub continues: bool,
}

/// The thread that `records` leave to be seen. None shows along a journey between stitches.
pub fn strands(records: &[Record]) -> impl Iterator<Item = Strand<'_>> {
    let mut stitches = (0..records.len()).filter(|&index| records[index].is_stitch()).peekable();
    let mut reached = false;
    std::iter::from_fn(move || {
        loop {
            let from = stitches.next()?;
            let is_tied =
                |to: usize| is_lock(records[..=from].iter().rev()) && is_lock(records[to..].iter());
            let joins = |&to: &usize| {
                to == from + 1 || is_split_stitch(&records[from..=to]) && !is_tied(to)
            };
            let to = stitches.peek().copied().filter(joins);
            let continues = std::mem::replace(&mut reached, to.is_some());
            if to.is_some() || !continues {
                let ends = [from, to.unwrap_or(from)].map(|index| &records[index]);
                return Some(Strand { ends, continues });
            }
        }
    })
}

/// Whether the needle goes a little way from the first of `records` and comes straight back.
///
/// Some programs split a journey just as they do a long stitch, but they lock the thread on both
/// sides of it.
fn is_lock<'a>(records: impl Iterator<Item = &'a Record>) -> bool {
    const MAX_STITCHES: usize = 6;
    const MAX_REACH: u32 = 30;
    let mut points = records.take(MAX_STITCHES).take_while(|record| record.is_stitch());
    let Some(start) = points.next() else { return false };
    let distances = points.map(|at| at.x.abs_diff(start.x).max(at.y.abs_diff(start.y)));
    let mut nearby = distances.skip_while(|&it| it == 0).take_while(|&it| it <= MAX_REACH);
    nearby.any(|distance| distance == 0)
}

pub(super) fn edge_colour(rgb: [u8; 3]) -> [u8; 3] {
    rgb.map(|channel| (u16::from(channel) * 5 / 8) as u8)
}
