//! The outline of each area of one colour, for a design with too many stitches to store.
//!
//! The stitches are painted onto a grid of pixels, and each area's border is followed.

use std::collections::HashMap;

use crate::embroidery::page::template::{Layer, Point};

/// Right, down, left and up, each with the pixel that lies to the right of such a step from 0, 0.
const HEADINGS: [(Point, Point); 4] =
    [([1, 0], [0, 0]), ([0, 1], [-1, 0]), ([-1, 0], [-1, -1]), ([0, -1], [0, -1])];

/// For each pixel, the number of its colour from 1, or 0 for bare paper.
struct Grid {
    columns: i64,
    pixels: Vec<u32>,
}

/// Traces a drawing of this `size` on pixels of `step`. Each polyline is a closed border, which
/// runs clockwise around an area and the other way around a hole.
pub fn trace(layers: &[Layer], size: [u64; 2], step: i64) -> Vec<Layer> {
    let [columns, rows] = size.map(|side| side as i64 / step + 5);
    let mut grid = Grid { columns, pixels: vec![0; (columns * rows) as usize] };
    let (mut areas, mut numbers) = (Vec::new(), HashMap::new());
    for &Layer { ink, ref polylines } in layers {
        let number = *numbers.entry(ink).or_insert_with(|| {
            areas.push(Layer { ink, polylines: Vec::new() });
            areas.len() as u32
        });
        for line in polylines.iter().flat_map(|points| points.windows(2)) {
            grid.paint([line[0], line[1]], step, number);
        }
    }
    let mut is_traced = vec![false; grid.pixels.len()];
    for corner in (-1..rows - 2).flat_map(|y| (-1..columns - 2).map(move |x| [x, y])) {
        let index = grid.index(corner);
        let (number, above) = (grid.pixels[index], grid.pixels[index - columns as usize]);
        if number != 0 && number != above && !is_traced[index] {
            let border = grid.follow(corner, &mut is_traced);
            let scaled =
                |points: Vec<Point>| points.iter().map(|it| it.map(|at| at * step)).collect();
            areas[number as usize - 1].polylines.extend(border.map(scaled));
        }
    }
    areas
}

impl Grid {
    /// The grid starts at -2, so that whatever is painted has bare pixels around it.
    fn index(&self, [x, y]: Point) -> usize {
        ((y + 2) * self.columns + x + 2) as usize
    }

    /// The brush is two pixels wide, which closes the gaps between the rows of a fill.
    fn paint(&mut self, [from, to]: [Point; 2], step: i64, number: u32) {
        let count = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) / step + 1;
        for done in 0..=count {
            let [x, y] = [0, 1].map(|axis| {
                (from[axis] * (count - done) + to[axis] * done + count * step / 2) / (count * step)
            });
            for (_, [dx, dy]) in HEADINGS {
                let index = self.index([x + dx, y + dy]);
                self.pixels[index] = number;
            }
        }
    }

    /// The corners of the border that starts along the top of the pixel at `start`. A speck or a
    /// sliver, which is narrower than the brush, gives `None`.
    fn follow(&self, start: Point, is_traced: &mut [bool]) -> Option<Vec<Point>> {
        let number = self.pixels[self.index(start)];
        let (mut corners, [mut x, mut y], mut heading) = (vec![start], start, 0);
        let (mut area, mut length) = (0i64, 0);
        loop {
            is_traced[self.index([x, y])] |= heading == 0;
            let ([dx, dy], _) = HEADINGS[heading];
            (x, y, area, length) = (x + dx, y + dy, area + x * dy, length + 1);
            let has_area_on_right = |&turned: &usize| {
                let (_, [dx, dy]) = HEADINGS[turned];
                self.pixels[self.index([x + dx, y + dy])] == number
            };
            // Turn left if possible, else go straight on, else turn right.
            let mut ways = [(heading + 3) % 4, heading].into_iter();
            let next = ways.find(has_area_on_right).unwrap_or((heading + 1) % 4);
            if next != heading {
                corners.push([x, y]);
            }
            heading = next;
            if ([x, y], heading) == (start, 0) {
                return (2 * area.abs() > length).then_some(corners);
            }
        }
    }
}

#[test]
fn a_frame_has_a_border_and_a_hole_and_covers_what_lies_under_it() {
    let frame = vec![[10, 10], [50, 10], [50, 30], [10, 30], [10, 10]];
    let layers = [1, 2].map(|grey| Layer { ink: [grey; 3], polylines: vec![frame.clone()] });
    let [under, over] = &trace(&layers, [60, 40], 2)[..] else { panic!("two colours") };
    let border = [[8, 8], [52, 8], [52, 32], [8, 32], [8, 8]];
    let hole = [[12, 28], [48, 28], [48, 12], [12, 12], [12, 28]];
    assert!(under.polylines.is_empty());
    assert_eq!(over.polylines, [border, hole]);
}
