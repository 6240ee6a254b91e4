//! A design as a PNG picture.

use std::io::{self, Write};

use tiny_skia::{Color, LineCap, Paint, PathBuilder, Pixmap, Stroke, Transform};

use super::preview::{CORE, FABRIC, THREAD_WIDTH, View, edge_colour, runs};
use super::{Design, Error};

pub(super) const DEFAULT_SIZE: u32 = 800;
const MAX_SIZE: u32 = 8192;
/// Thread that is thinner than this many pixels would fade away.
const MIN_THREAD_PIXELS: f32 = 1.5;
/// From this width on, each stitch has its own edge, which shows the texture of a fill.
const TEXTURE_PIXELS: f32 = 3.0;

/// Writes a picture whose longer side has `size` pixels, at most 8192.
pub fn write_png(design: &Design, size: u32, mut output: impl Write) -> Result<(), Error> {
    Error::check_limit("the picture's size", size.into(), MAX_SIZE.into())?;
    let view = View::of(design);
    let scale = size as f32 / view.width.max(view.height) as f32;
    let [width, height] =
        [view.width, view.height].map(|side| ((side as f32 * scale).round() as u32).max(1));
    let mut picture = Pixmap::new(width, height).expect("the size is within bounds");
    picture.fill(colour(FABRIC));

    let thread_width = (THREAD_WIDTH * scale).max(MIN_THREAD_PIXELS);
    for (thread, records) in design.layers() {
        let stitches = runs(records).flat_map(|run| {
            let ends = run.iter().skip(usize::from(run.len() > 1));
            run.iter().zip(ends).map(|(from, to)| [from, to].map(|record| view.place(record)))
        });
        let stitches: Vec<_> =
            stitches.map(|ends| ends.map(|(x, y)| (x as f32 * scale, y as f32 * scale))).collect();
        let batch = if thread_width < TEXTURE_PIXELS { stitches.len().max(1) } else { 1 };
        for stitches in stitches.chunks(batch) {
            draw(&mut picture, stitches, edge_colour(thread.rgb), thread_width);
            draw(&mut picture, stitches, thread.rgb, thread_width * CORE);
        }
    }
    Ok(output.write_all(&picture.encode_png().map_err(io::Error::other)?)?)
}

/// One path a stitch keeps the time linear: filling a path costs its edges times their crossings.
fn draw(picture: &mut Pixmap, stitches: &[[(f32, f32); 2]], rgb: [u8; 3], width: f32) {
    let mut paint = Paint::default();
    paint.set_color(colour(rgb));
    let stroke = Stroke { width, line_cap: LineCap::Round, ..Stroke::default() };
    for [from, to] in stitches {
        let mut path = PathBuilder::new();
        path.move_to(from.0, from.1);
        path.line_to(to.0, to.1);
        if let Some(path) = path.finish() {
            picture.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
        }
    }
}

fn colour([red, green, blue]: [u8; 3]) -> Color {
    Color::from_rgba8(red, green, blue, 0xff)
}
