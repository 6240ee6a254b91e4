//! The small pictures on a Brother machine's screen: the whole design, then each block.

use crate::embroidery::design::Record;
use crate::embroidery::edit::blocks::Blocks;
use crate::embroidery::render::preview::{Strand, strands};

pub(super) const ROW_LEN: usize = 6;
pub(super) const HEIGHT: usize = 38;
/// The first pixel inside the frame that is drawn on, and how far on the last is along x and y.
const INSET: i64 = 4;
const SPAN: [i64; 2] = [39, 29];

/// Rows from the top, each with its leftmost pixel in the lowest bit.
type Picture = [u64; HEIGHT];

/// A box with rounded corners.
fn frame() -> Picture {
    std::array::from_fn(|y| match y.min(HEIGHT - 1 - y) {
        0 => 0,
        1 => (1 << 44) - (1 << 4),
        2 => 1 << 3 | 1 << 44,
        3 => 1 << 2 | 1 << 45,
        _ => 1 << 1 | 1 << 46,
    })
}

pub(super) fn write(blocks: &Blocks<'_>, file: &mut Vec<u8>) {
    let extents = blocks.extents;
    let size = [extents.width(), extents.height()].map(|side| side as f32);
    let scale = (SPAN[0] as f32 / size[0].max(1.0)).min(SPAN[1] as f32 / size[1].max(1.0));
    let margins = [0, 1].map(|axis| (SPAN[axis] as f32 - size[axis] * scale) / 2.0 + 0.5);
    let place = |record: &Record| {
        let offsets = [i64::from(record.x) - extents.min_x, extents.max_y - i64::from(record.y)];
        [0, 1].map(|axis| INSET + (offsets[axis] as f32 * scale + margins[axis]) as i64)
    };

    let mut pictures = vec![frame(); 1 + blocks.blocks.len()];
    for (number, block) in (1..).zip(&blocks.blocks) {
        let mut last = [0; 2];
        for Strand { ends: [from, to], continues } in strands(&block.records) {
            let start = if continues { last } else { place(from) };
            last = place(to);
            draw_line(&mut pictures[number], [start, last]);
        }
        pictures[0] = std::array::from_fn(|y| pictures[0][y] | pictures[number][y]);
    }
    for row in pictures.as_flattened() {
        file.extend(&row.to_le_bytes()[..ROW_LEN]);
    }
}

/// Bresenham's line.
fn draw_line(picture: &mut Picture, [[mut x, mut y], to]: [[i64; 2]; 2]) {
    let (dx, dy) = (to[0] - x, to[1] - y);
    let mut error = dx.abs() - dy.abs();
    picture[y as usize] |= 1 << x;
    picture[to[1] as usize] |= 1 << to[0];
    // Most stitches have no pixel between their ends.
    for _ in 1..dx.abs().max(dy.abs()) {
        let doubled = 2 * error;
        if doubled >= -dy.abs() {
            (error, x) = (error - dy.abs(), x + dx.signum());
        }
        if doubled <= dx.abs() {
            (error, y) = (error + dx.abs(), y + dy.signum());
        }
        picture[y as usize] |= 1 << x;
    }
}
