//! Draws thick, anti-aliased lines with round ends.
//!
//! Stitches pile up, so drawing back to front would overwrite most pixels many times. Here each
//! line goes *under* those before it, and a bit for each pixel says whether anything can still show
//! there. A line then costs one test of those bits for each of its rows, however wide it is, and
//! each pixel is shaded only a few times.
//!
//! A pixel holds its premultiplied colour so far, and its coverage. Its bit is set exactly while
//! the coverage is less than full.

use std::io::{self, Write};

use png::{ColorType, DeflateCompression, Encoder, Filter};

/// A line in pixels, from its upper end.
pub(super) struct Line {
    start: [f32; 2],
    delta: [f32; 2],
}

impl Line {
    pub(super) fn new([a, b]: [[f32; 2]; 2]) -> Self {
        let (start, end) = if a[1] <= b[1] { (a, b) } else { (b, a) };
        // An invisibly small slope means that horizontal lines and dots need no special case.
        Self { start, delta: [end[0] - start[0], (end[1] - start[1]).max(1e-3)] }
    }

    pub(super) fn length(&self) -> f32 {
        let [dx, dy] = self.delta;
        (dx * dx + dy * dy).sqrt()
    }
}

pub struct Canvas {
    pub sides: [u32; 2],
    pixels: Vec<[u8; 4]>,
    /// The bits, with each row in words of its own.
    open: Vec<u64>,
}

impl Canvas {
    pub(super) fn new(sides: [u32; 2]) -> Self {
        let [width, height] = sides.map(|side| side as usize);
        Self {
            sides,
            pixels: vec![[0; 4]; width * height],
            open: vec![!0; width.div_ceil(64) * height],
        }
    }

    pub(super) fn draw_under(&mut self, line: &Line, thickness: f32, rgb: [u8; 3]) {
        let [width, height] = self.sides.map(|side| side as usize);
        let ([left, top], [dx, dy], length) = (line.start, line.delta, line.length());
        // Coverage falls from full to none over the last pixel of this distance.
        let radius = thickness / 2.0 + 0.5;
        let (lean, per_row, per_length) = (radius * dx / length, 1.0 / dy, 1.0 / (length * length));
        // How many pixels have their middle before this position.
        let before = |position: f32, limit: usize| ((position + 0.5) as u32 as usize).min(limit);
        for row in before(top - radius, height)..before(top + dy + radius, height) {
            let y = row as f32 + 0.5 - top;
            // Each side of the row is bounded by the circle about one point of the line.
            let side = |sign: f32| {
                let along = ((y + sign * lean) * per_row).clamp(0.0, 1.0);
                let rise = y - along * dy;
                before(
                    left + along * dx + sign * (radius * radius - rise * rise).max(0.0).sqrt(),
                    width,
                )
            };
            let (mut from, end) = (side(-1.0), side(1.0));
            while from < end {
                let word = &mut self.open[row * width.div_ceil(64) + from / 64];
                let count = (end - from).min(64 - from % 64);
                let mut bits = *word & (!0 >> (64 - count) << (from % 64));
                while bits != 0 {
                    let column = from / 64 * 64 + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    let x = column as f32 + 0.5 - left;
                    let along = ((x * dx + y * dy) * per_length).clamp(0.0, 1.0);
                    let [off_x, off_y] = [x - along * dx, y - along * dy];
                    let cover = (radius - (off_x * off_x + off_y * off_y).sqrt()).clamp(0.0, 1.0);
                    let pixel = &mut self.pixels[row * width + column];
                    add(pixel, rgb, (f32::from(u8::MAX - pixel[3]) * cover + 0.5) as u8);
                    *word &= !(u64::from(pixel[3] == u8::MAX) << (column % 64));
                }
                from += count;
            }
        }
    }

    /// The pixels, row by row, on a ground of this colour.
    pub fn colours(&self, ground: [u8; 3]) -> impl Iterator<Item = [u8; 3]> {
        self.pixels.iter().copied().map(move |mut pixel| {
            let left = u8::MAX - pixel[3];
            add(&mut pixel, ground, left);
            [pixel[0], pixel[1], pixel[2]]
        })
    }

    /// The file of the picture, on a ground of this colour.
    pub(super) fn into_png(self, ground: [u8; 3]) -> io::Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, self.sides[0], self.sides[1]);
        encoder.set_color(ColorType::Rgb);
        // PNG filters are off, because the picture repeats a few exact colours and filtering would
        // hide that from the compressor.
        encoder.set_filter(Filter::NoFilter);
        encoder.set_deflate_compression(DeflateCompression::Level(2));
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        let mut row = vec![ground; self.sides[0] as usize];
        let mut colours = self.colours(ground);
        for _ in 0..self.sides[1] {
            row.iter_mut().zip(&mut colours).for_each(|(pixel, rgb)| *pixel = rgb);
            stream.write_all(row.as_flattened())?;
        }
        stream.finish()?;
        writer.finish()?;
        Ok(file)
    }
}

/// Covers `share` more of the pixel, which has that much left, with `rgb`.
fn add(pixel: &mut [u8; 4], rgb: [u8; 3], share: u8) {
    for (sum, channel) in pixel.iter_mut().zip(rgb) {
        *sum += ((u16::from(channel) * u16::from(share) + 127) / 255) as u8;
    }
    pixel[3] += share;
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How much of a pixel a line covers, by its distance alone.
    fn reference_cover([a, b]: [[f32; 2]; 2], thickness: f32, [x, y]: [f32; 2]) -> f32 {
        let (dx, dy, x, y) = (b[0] - a[0], b[1] - a[1], x - a[0], y - a[1]);
        let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-9)).clamp(0.0, 1.0);
        (thickness / 2.0 + 0.5 - (x - along * dx).hypot(y - along * dy)).clamp(0.0, 1.0)
    }

    #[test]
    fn lines_cover_what_a_plain_painter_covers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            // A coarse grid makes level lines, upright lines and dots common.
            let mut point = || [rng.u8(..5), rng.u8(..3)].map(|step| f32::from(step) * 37.3 - 3.0);
            let lines = [[point(), point()], [point(), point()]];
            let (thickness, mut canvas) = (1.0 + 20.0 * rng.f32(), Canvas::new([140, 70]));
            canvas.draw_under(&Line::new(lines[0]), thickness, [255, 0, 0]);
            canvas.draw_under(&Line::new(lines[1]), thickness, [0, 255, 0]);
            for (index, pixel) in canvas.pixels.iter().enumerate() {
                let middle = [index % 140, index / 140].map(|at| at as f32 + 0.5);
                let [upper, lower] = lines.map(|line| reference_cover(line, thickness, middle));
                for (found, wanted) in pixel.iter().zip([upper, lower * (1.0 - upper)]) {
                    assert!(
                        (f32::from(*found) - 255.0 * wanted).abs() < 2.0,
                        "{lines:?} at {middle:?}"
                    );
                }
            }
        }
    }
}
