//! The drawing of a card's template, packed into a few kilobytes. `template.js` unpacks it.
//!
//! The stitches are stored if they fit, with each row of a fill as one straight line. Otherwise the
//! outlines of the colours are. Either is rounded to a grid, which is made coarser until one fits.
//! Both are vectors, so they print sharply on any grid.
//!
//! The result is a zlib stream of zigzag varints: the grid's step in 0.1 mm, the [`Style`], and the
//! layers. A layer is its red, green and blue, and its number of polylines. A polyline is its
//! number of points, and each point's x and y less those of an earlier point.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::outlines;
use crate::embroidery::page::template::{Layer, Point};

/// At most this many lines are merged into one, which keeps the time linear.
const MAX_MERGED: usize = 64;
/// Outlines are traced on about this many pixels to a side at most, which bounds the memory.
const MAX_PIXELS: u64 = 1000;
/// The stitches are about this many of those pixels long at most, which bounds the time.
const MAX_LENGTH: u64 = 1 << 24;
/// This many bytes are always allowed, so that some grid is sure to fit.
const MIN_ROOM: usize = 4000;

/// What the polylines are. The number says how many points back the earlier point is.
#[derive(Clone, Copy)]
enum Style {
    Outlines = 1,
    /// In a satin column or at the edge of a fill, the nearest point is the last but one.
    Stitches = 2,
}

/// Packs a drawing of this `size` into `room` bytes.
pub fn pack(layers: &[Layer], size: [u64; 2], room: usize) -> io::Result<Vec<u8>> {
    let lines = layers.iter().flat_map(|layer| &layer.polylines).flat_map(|it| it.windows(2));
    let length: u64 =
        lines.map(|it| it[0][0].abs_diff(it[1][0]) + it[0][1].abs_diff(it[1][1])).sum();
    // Finer pixels would show the gaps between the rows of a fill.
    let least_pixel = (size[0].max(size[1]) / MAX_PIXELS).max(length / MAX_LENGTH).max(2) as i64;
    let fits = |packed: &[u8]| packed.len() <= room.max(MIN_ROOM);
    let mut step = 1;
    loop {
        let mut packed = deflate(&encode(layers, Style::Stitches, step))?;
        if !fits(&packed) && step >= least_pixel {
            packed = deflate(&encode(&outlines::trace(layers, size, step), Style::Outlines, step))?;
        }
        if fits(&packed) {
            return Ok(packed);
        }
        step += (step / 3).max(1);
    }
}

fn deflate(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn encode(layers: &[Layer], style: Style, step: i64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut put = |number: i64| {
        let mut rest = (number << 1 ^ number >> 63) as u64;
        while rest >= 0x80 {
            bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        bytes.push(rest as u8);
    };
    put(step);
    put(style as i64);
    let mut earlier = [[0; 2]; 2];
    for Layer { ink, polylines } in layers.iter().filter(|layer| !layer.polylines.is_empty()) {
        ink.iter().for_each(|&channel| put(channel.into()));
        put(polylines.len() as i64);
        for points in polylines.iter().map(|points| straighten(points, step)) {
            put(points.len() as i64);
            for point in points {
                let point = point.map(|at| (at + step / 2).div_euclid(step));
                (0..2).for_each(|axis| put(point[axis] - earlier[style as usize - 1][axis]));
                earlier = [point, earlier[0]];
            }
        }
    }
    bytes
}

/// Leaves out the points that lie within `tolerance` of a straight line between two others.
fn straighten(points: &[Point], tolerance: i64) -> Vec<Point> {
    let (mut kept, mut start) = (vec![points[0]], 0);
    for end in 2..points.len() {
        let is_near = |&point| distance(point, [points[start], points[end]]) <= tolerance as f64;
        if end - start > MAX_MERGED || !points[start + 1..end].iter().all(is_near) {
            start = end - 1;
            kept.push(points[start]);
        }
    }
    kept.extend(points.last());
    kept
}

/// How far `point` is from the line segment.
fn distance(point: Point, [from, to]: [Point; 2]) -> f64 {
    let [[x, y], [dx, dy]] =
        [point, to].map(|it| [0, 1].map(|axis| (it[axis] - from[axis]) as f64));
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
    ((x - along * dx).powi(2) + (y - along * dy).powi(2)).sqrt()
}
