//! What both kinds of picture show. Lengths are in 0.1 mm, and y is down.

use super::{Command, Design, Record};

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

/// The unbroken runs of stitches. No thread shows between one and the next.
pub(super) fn runs(records: &[Record]) -> impl Iterator<Item = &[Record]> {
    records.split(|record| record.command != Command::Stitch).filter(|run| !run.is_empty())
}

pub(super) fn edge_colour(rgb: [u8; 3]) -> [u8; 3] {
    rgb.map(|channel| (u16::from(channel) * 5 / 8) as u8)
}
