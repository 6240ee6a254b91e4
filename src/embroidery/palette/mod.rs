//! The fixed sets of threads that some formats choose from, and the matching of colours to them.

mod charts;
mod hue;

use std::sync::OnceLock;

use lab::Lab;

use self::hue::{Hue, is_strong};
use super::thread::{Thread, rgb};

/// Up to this distance by CIEDE2000, a thread is a match whatever its hue.
const NEAR: f32 = 3.0;
/// Up to this many degrees of hue, the nearest thread is a match whatever its distance.
const SAME_HUE: f32 = 6.0;
/// What a degree of hue adds to the distance from a strong colour that has no such match.
const HUE_WEIGHT: f32 = 0.6;

pub static HUS: Palette = Palette::new("Hus", 0, &charts::HUS, 0);
pub static PEC: Palette = Palette::new("Brother", 1, &charts::PEC, 3);
pub static JEF: Palette = Palette::new("Janome", 1, &charts::JEF, 0);
pub static SEW: Palette = Palette::new("Janome", 1, &charts::SEW, 0);
pub static SHV: Palette = Palette::new("Husqvarna", 0, &charts::SHV, 0);

pub struct Palette {
    brand: &'static str,
    first_index: u8,
    rows: &'static [(&'static str, u32)],
    /// How many of the last rows are no threads, and are never matched.
    reserved: usize,
    /// The other rows' colours in CIELAB.
    points: OnceLock<Vec<[f32; 3]>>,
    hues: OnceLock<Vec<Hue>>,
}

impl Palette {
    const fn new(
        brand: &'static str,
        first_index: u8,
        rows: &'static [(&'static str, u32)],
        reserved: usize,
    ) -> Self {
        Self { brand, first_index, rows, reserved, points: OnceLock::new(), hues: OnceLock::new() }
    }

    pub fn thread(&self, index: u32) -> Option<Thread> {
        let &(name, colour) = self.rows.get(index.checked_sub(self.first_index.into())? as usize)?;
        Some(Thread { name: name.into(), brand: self.brand.into(), ..Thread::new(rgb(colour)) })
    }

    /// Whether the row at `index` has just this colour.
    pub fn is_exact(&self, index: u8, colour: [u8; 3]) -> bool {
        let row = self.rows.get(usize::from(index.wrapping_sub(self.first_index)));
        row.is_some_and(|row| rgb(row.1) == colour)
    }

    /// The index of the nearest colour by CIEDE2000 alone, for a palette too small to keep hues.
    pub fn nearest(&self, colour: [u8; 3]) -> u8 {
        self.exact(colour).unwrap_or_else(|| self.search(colour, [None; 2], |_| 0.0).1)
    }

    /// An index for each thread in turn: the one that `given` has for it, or else the nearest.
    ///
    /// A machine may sew on without stopping when an index repeats, so a colour that is not in the
    /// palette keeps clear of its neighbours' indices, unless they are the same colour.
    pub fn choose(&self, threads: &[&Thread], given: impl Fn(&Thread) -> Option<u8>) -> Vec<u8> {
        let certain = |thread: &Thread| given(thread).or_else(|| self.exact(thread.rgb));
        let mut runs = threads.chunk_by(|a, b| (a.rgb, given(a)) == (b.rgb, given(b))).peekable();
        let mut indices: Vec<u8> = Vec::with_capacity(threads.len());
        while let Some(run) = runs.next() {
            let index = certain(run[0]).unwrap_or_else(|| {
                let next = runs.peek().and_then(|next| certain(next[0]));
                self.nearest_but(run[0].rgb, [indices.last().copied(), next])
            });
            indices.resize(indices.len() + run.len(), index);
        }
        indices
    }

    fn colours(&self) -> impl Iterator<Item = [u8; 3]> {
        self.rows[..self.rows.len() - self.reserved].iter().map(|row| rgb(row.1))
    }

    fn exact(&self, colour: [u8; 3]) -> Option<u8> {
        self.colours().position(|row| row == colour).map(|row| row as u8 + self.first_index)
    }

    fn nearest_but(&self, colour: [u8; 3], taken: [Option<u8>; 2]) -> u8 {
        let (distance, nearest) = self.search(colour, taken, |_| 0.0);
        if distance <= NEAR || !is_strong(colour) {
            return nearest;
        }
        let (wanted, hues) =
            (Hue::of(colour), self.hues.get_or_init(|| self.colours().map(Hue::of).collect()));
        let turn = |index: u8| wanted.difference(hues[usize::from(index - self.first_index)]);
        if turn(nearest) <= SAME_HUE {
            return nearest;
        }
        self.search(colour, taken, |index| HUE_WEIGHT * turn(index)).1
    }

    /// The least sum of distance and `penalty`, and its index.
    ///
    /// CIEDE2000 is slow, so it is worked out only for rows that a quick bound does not rule out.
    fn search(
        &self,
        colour: [u8; 3],
        taken: [Option<u8>; 2],
        penalty: impl Fn(u8) -> f32,
    ) -> (f32, u8) {
        let wanted = lab(colour);
        let points = self.points.get_or_init(|| self.colours().map(lab).collect());
        let rows = (self.first_index..).zip(points);
        let free = rows.filter(|&(index, _)| !taken.contains(&Some(index)));
        let bounds = free
            .map(|(index, &point)| (least_distance(wanted, point) + penalty(index), index, point));
        let mut rows: Vec<_> = bounds.collect();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (f32::INFINITY, self.first_index);
        for (least, index, point) in rows {
            if least > best.0 {
                break;
            }
            let found = (empfindung::cie00::diff(wanted, point) + penalty(index), index);
            best = if found < best { found } else { best };
        }
        best
    }
}

/// No more than the CIEDE2000 distance. That divides lightness by at most 1.75, and the rest by at
/// most 1 + 0.045 × a mean chroma that it has stretched by less than 7. Its term for blues then
/// takes away at most sin 60° of the rest's square.
fn least_distance([l1, a1, b1]: [f32; 3], [l2, a2, b2]: [f32; 3]) -> f32 {
    let chroma = ((a1 * a1 + b1 * b1).sqrt() + (a2 * a2 + b2 * b2).sqrt()) / 2.0 + 7.0;
    let rest = ((a1 - a2).powi(2) + (b1 - b2).powi(2)) / (1.0 + 0.045 * chroma).powi(2);
    // That term acts only about a hue of 275°, which takes a colour on the blue side.
    let kept = if b1.min(b2) < 0.0 { 0.13 } else { 0.95 };
    (((l1 - l2) / 1.75).powi(2) + kept * rest).sqrt()
}

/// The HUS thread at `index`. One past the palette is black, and keeps its index.
pub fn hus_thread(index: u16) -> Thread {
    let palette_index = Some(index);
    let Some(thread) = HUS.thread(index.into()) else {
        return Thread { name: format!("Unknown {index}"), palette_index, ..Thread::default() };
    };
    let catalogue = format!("{:03}", charts::HUS_NUMBERS[usize::from(index)]);
    Thread { catalogue, palette_index, ..thread }
}

/// The colour for the `position`th thread of a design that gives it none.
pub fn stand_in(position: usize) -> Thread {
    let thread = hus_thread((position % charts::HUS.len()) as u16);
    Thread { made_up: Some(thread.rgb), ..thread }
}

fn lab(colour: [u8; 3]) -> [f32; 3] {
    let Lab { l, a, b } = Lab::from_rgb(&colour);
    [l, a, b]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_colour_keeps_the_hue() {
        // Plain distance in RGB makes the last two grey.
        let cases = [(0xe3311f, "Red"), (0x4f9250, "Dark Green"), (0x3a6b45, "Dark Green")];
        for (colour, name) in cases {
            assert_eq!(hus_thread(HUS.nearest(rgb(colour)).into()).name, name);
        }
    }

    #[test]
    fn strong_colours_keep_their_hue() {
        let cases = [
            (&PEC, 0xff0000, "Red"),
            (&PEC, 0x0000ff, "Blue"),
            (&PEC, 0x2020ff, "Blue"),
            (&PEC, 0x3333cc, "Blue"),
            (&PEC, 0x00ff00, "Green"),
            (&PEC, 0xff00ff, "Magenta"),
            (&PEC, 0x8000ff, "Purple"),
            (&PEC, 0xfe3812, "Vermilion"),
            (&JEF, 0x0000ff, "Blue"),
            (&JEF, 0x00ff00, "Green"),
            (&JEF, 0xffa704, "Honey Dew"),
        ];
        for (palette, colour, word) in cases {
            let name =
                palette.thread(palette.nearest_but(rgb(colour), [None; 2]).into()).unwrap().name;
            assert!(name.contains(word) && !name.contains("Violet"), "{colour:06x} is {name}");
        }
    }

    #[test]
    fn the_quick_bound_is_never_above_the_distance() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let [one, other] = [(); 2].map(|()| lab(rgb(rng.u32(..))));
            let distance = empfindung::cie00::diff(one, other);
            assert!(least_distance(one, other) <= distance, "{one:?} {other:?}");
        }
    }

    #[test]
    fn different_neighbours_differ_and_an_exact_match_wins() {
        let threads = [0xfe0000, 0xff0000, 0xfd0000, 0xfd0000].map(|it| Thread::new(rgb(it)));
        let [before, red, after, again] = JEF.choose(&threads.each_ref(), |_| None)[..] else {
            panic!("an index for each thread");
        };
        assert!(red == 10 && before != red && after != red && again == after);
    }

    #[test]
    fn the_steps_of_an_applique_are_never_matched() {
        assert!((62..=64).all(|index| PEC.nearest(PEC.thread(index).unwrap().rgb) < 62));
    }
}
