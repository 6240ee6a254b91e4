//! The fixed sets of threads that some formats choose from, and the matching of colours to them.

mod charts;
mod hue;
mod matcher;
mod names;

use std::sync::OnceLock;

pub use self::matcher::Matcher;
pub use self::names::{borrow_names, colour_name};
use super::thread::{Thread, rgb};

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
    /// Of the other rows.
    matcher: OnceLock<Matcher>,
}

impl Palette {
    const fn new(
        brand: &'static str,
        first_index: u8,
        rows: &'static [(&'static str, u32)],
        reserved: usize,
    ) -> Self {
        Self { brand, first_index, rows, reserved, matcher: OnceLock::new() }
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
        self.exact(colour)
            .unwrap_or_else(|| self.matcher().nearest(colour) as u8 + self.first_index)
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
        let rows = taken.map(|index| index?.checked_sub(self.first_index).map(usize::from));
        self.matcher().nearest_in_hue(colour, rows) as u8 + self.first_index
    }

    fn matcher(&self) -> &Matcher {
        self.matcher.get_or_init(|| Matcher::new(self.colours()))
    }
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
pub fn placeholder(position: usize) -> Thread {
    let thread = hus_thread((position % charts::HUS.len()) as u16);
    Thread { made_up: Some(thread.rgb), ..thread }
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
