//! What both kinds of picture show. Lengths are in 0.1 mm, and y is down.

use crate::embroidery::design::{Design, Record};
use crate::embroidery::edit::travel::is_travel;

/// How wide 40-weight thread lies, edge included.
pub(super) const THREAD_WIDTH: f32 = 4.5;
/// The share of that width in the thread's own colour. The darker edge shows it on any ground.
pub(super) const CORE: f32 = 0.75;
/// Unbleached linen, against which white thread stands out.
pub const FABRIC: [u8; 3] = [0xdd, 0xd6, 0xc8];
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

/// The thread that `records` leave to be seen. None shows along travel.
pub fn strands(records: &[Record]) -> impl Iterator<Item = Strand<'_>> {
    let mut stitches = (0..records.len()).filter(|&index| records[index].is_stitch()).peekable();
    let mut reached = false;
    std::iter::from_fn(move || {
        loop {
            let from = stitches.next()?;
            let to = stitches.peek().copied().filter(|&to| !is_travel(records, from, to));
            let continues = std::mem::replace(&mut reached, to.is_some());
            if to.is_some() || !continues {
                let ends = [from, to.unwrap_or(from)].map(|index| &records[index]);
                return Some(Strand { ends, continues });
            }
        }
    })
}

impl Design {
    /// For each thread, the length of its stitches on the cloth in millimetres. Travel does not
    /// count, nor does what goes through the cloth.
    pub fn thread_lengths_mm(&self) -> Vec<f64> {
        let length = |sum, Strand { ends: [from, to], .. }| sum + Record::distance(from, to);
        self.layers().map(|(_, records)| strands(records).fold(0.0, length) / 10.0).collect()
    }
}

pub(super) fn edge_colour(rgb: [u8; 3]) -> [u8; 3] {
    rgb.map(|channel| (u16::from(channel) * 5 / 8) as u8)
}
