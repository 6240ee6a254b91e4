//! A design as a PNG picture.

use std::collections::HashSet;
use std::io::Write;

use super::canvas::{Canvas, Line};
use super::preview::{CORE, FABRIC, THREAD_WIDTH, View, edge_colour, strands};
use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::error::Error;
use crate::embroidery::palette;

pub(super) const DEFAULT_SIZE: u32 = 800;
const MAX_SIZE: u32 = 8192;
/// Thread that is thinner than this many pixels would fade away.
const MIN_THREAD_PIXELS: f32 = 1.5;
/// From this width on, each stitch has its own edge, which shows the texture of a fill.
const TEXTURE_PIXELS: f32 = 3.0;
/// How many times the stitches, end to end, may cross a picture of the default size or more.
const MAX_CROSSINGS: u64 = 25_000;

/// Writes a picture whose longer side has `size` pixels, at most 8192.
///
/// A design is refused if its distinct stitches would cross the picture over 25,000 times.
pub fn write_png(design: &Design, size: u32, mut output: impl Write) -> Result<(), Error> {
    Ok(output.write_all(&draw(design, size)?.into_png(FABRIC)?)?)
}

/// Draws the picture, without encoding it as PNG.
pub fn draw(design: &Design, size: u32) -> Result<Canvas, Error> {
    Error::check_limit("the picture's size", size.into(), MAX_SIZE.into())?;
    let view = View::of(design);
    let scale = size as f32 / view.width.max(view.height) as f32;
    let thread_width = (THREAD_WIDTH * scale).max(MIN_THREAD_PIXELS);
    let limit = MAX_CROSSINGS * u64::from(size.max(DEFAULT_SIZE));
    let place = |record: &Record| {
        let (x, y) = view.place(record);
        [x, y].map(|distance| distance as f32 * scale)
    };

    // The canvas is drawn front to back, and a repeated stitch need be drawn only once.
    let blocks = design.sewn().rsplit(|record| record.command == Command::ColourChange);
    let numbers = (0..blocks.clone().count()).rev();
    let (mut layers, mut seen, mut length) = (Vec::new(), HashSet::new(), 0.0);
    for (number, records) in numbers.zip(blocks) {
        let mut lines = Vec::new();
        let all: Vec<_> = strands(records).map(|strand| strand.ends).collect();
        for ends in all.into_iter().rev() {
            let [from, to] =
                ends.map(|end| u128::from(end.x as u32) << 32 | u128::from(end.y as u32));
            if seen.insert(from << 64 | to) {
                let line = Line::new(ends.map(place));
                length += f64::from(line.length() + thread_width);
                if length > limit as f64 {
                    return Err(Error::TooDense { limit });
                }
                lines.push(line);
            }
        }
        if !lines.is_empty() {
            let own = design.threads.get(number).map(|thread| thread.rgb);
            layers.push((own.unwrap_or_else(|| palette::placeholder(number).rgb), lines));
        }
    }

    let sides = [view.width, view.height].map(|side| ((side as f32 * scale).round() as u32).max(1));
    let mut canvas = Canvas::new(sides);
    for (rgb, lines) in layers {
        for batch in lines.chunks(if thread_width < TEXTURE_PIXELS { lines.len() } else { 1 }) {
            batch.iter().for_each(|line| canvas.draw_under(line, thread_width * CORE, rgb));
            batch.iter().for_each(|line| canvas.draw_under(line, thread_width, edge_colour(rgb)));
        }
    }
    Ok(canvas)
}
