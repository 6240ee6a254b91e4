//! Small PNG thumbnails with a palette.
//!
//! Most pixels have just the colour of the cloth, a thread or its edge, and the rest are blends. So
//! the commonest colours are kept exactly, and the rest take the nearest of those.

use anyhow::Result;
use png::{ColorType, DeflateCompression, Encoder, Filter};

use crate::embroidery::{Design, FABRIC, draw};

/// The longer side in pixels, which is sharp on a card at two pixels to the point.
const FULL_SIZE: u32 = 360;
/// The smallest size. A smaller picture would show too little, however many bytes it saved.
const MIN_SIZE: u32 = 96;
const MAX_COLOURS: usize = 64;
/// A colour gets a palette entry if its squared distance from every other entry is more than this.
const TOLERANCE: u32 = 16 * 16;
/// Colours that agree in this many top bits of each channel count as one.
const BITS: u32 = 5;

/// The sides and the PNG file of a picture of this `size`, or else of one that fits in `room` bytes.
pub fn thumbnail(design: &Design, size: Option<u32>, room: usize) -> Result<([u32; 2], Vec<u8>)> {
    let mut side = size.unwrap_or(FULL_SIZE);
    loop {
        let canvas = draw(design, side)?;
        let png = encode(canvas.sides, canvas.colours(FABRIC))?;
        if size.is_some() || png.len() <= room || side == MIN_SIZE {
            return Ok((canvas.sides, png));
        }
        // The file's size is about proportional to the area. Aiming low usually avoids a third try.
        let share = 0.95 * (room as f64 / png.len() as f64).sqrt();
        side = MIN_SIZE.max((f64::from(side) * share) as u32);
    }
}

fn encode(sides: [u32; 2], pixels: impl Iterator<Item = [u8; 3]>) -> Result<Vec<u8>> {
    // Each bin has its number of pixels, and the colour that most of them have, if there is one.
    let mut bins = vec![(0u32, 0u32, FABRIC); 1 << (3 * BITS)];
    let count = |rgb| {
        let (count, lead, colour) = &mut bins[usize::from(bin_of(rgb))];
        *colour = if *lead == 0 { rgb } else { *colour };
        *lead = if *colour == rgb { *lead + 1 } else { *lead - 1 };
        *count += 1;
        bin_of(rgb)
    };
    let pixels = Vec::from_iter(pixels.map(count));
    let mut used = Vec::from_iter(bins.iter().filter(|bin| bin.0 > 0));
    used.sort_unstable_by(|a, b| b.cmp(a));
    let palette = choose(&Vec::from_iter(used.iter().map(|bin| bin.2)));
    let mut indices = vec![0; bins.len()];
    for &&(_, _, rgb) in &used {
        let nearest = (0..palette.len()).min_by_key(|&index| distance(palette[index], rgb));
        indices[usize::from(bin_of(rgb))] = nearest.unwrap_or(0) as u8;
    }

    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, sides[0], sides[1]);
    encoder.set_color(ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_filter(Filter::NoFilter);
    encoder.set_deflate_compression(DeflateCompression::Level(6));
    let mut writer = encoder.write_header()?;
    writer
        .write_image_data(&Vec::from_iter(pixels.iter().map(|&bin| indices[usize::from(bin)])))?;
    writer.finish()?;
    Ok(file)
}

/// Returns the palette: the cloth, and those of `colours` that differ enough from earlier ones.
fn choose(colours: &[[u8; 3]]) -> Vec<[u8; 3]> {
    let with_tolerance = |tolerance: u32| {
        let mut palette = vec![FABRIC];
        for &rgb in colours {
            if palette.iter().all(|&kept| distance(kept, rgb) > tolerance) {
                palette.push(rgb);
            }
        }
        palette
    };
    let mut palettes = (0..).map(|doublings| with_tolerance(TOLERANCE << doublings));
    palettes.find(|palette| palette.len() <= MAX_COLOURS).expect("the cloth alone is few enough")
}

fn bin_of(rgb: [u8; 3]) -> u16 {
    rgb.into_iter().fold(0, |bin, channel| bin << BITS | u16::from(channel >> (8 - BITS)))
}

fn distance(one: [u8; 3], other: [u8; 3]) -> u32 {
    one.into_iter().zip(other).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}
