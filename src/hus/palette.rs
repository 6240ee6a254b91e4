//! The 29 thread colours of HUS.

use std::sync::LazyLock;

use lab::Lab;

use super::Thread;

/// Name, sRGB and catalogue number, with the values that pyembroidery gives them.
const PALETTE: [(&str, u32, u8); 29] = [
    ("Black", 0x000000, 26),
    ("Blue", 0x0000e7, 5),
    ("Green", 0x00c600, 2),
    ("Red", 0xff0000, 14),
    ("Purple", 0x840084, 8),
    ("Yellow", 0xffff00, 20),
    ("Grey", 0x848484, 24),
    ("Light Blue", 0x8484e7, 6),
    ("Light Green", 0x00ff84, 3),
    ("Orange", 0xff7b31, 17),
    ("Pink", 0xff8ca5, 11),
    ("Brown", 0x845200, 28),
    ("White", 0xffffff, 22),
    ("Dark Blue", 0x000084, 4),
    ("Dark Green", 0x008400, 1),
    ("Dark Red", 0x7b0000, 13),
    ("Light Red", 0xff6384, 15),
    ("Dark Purple", 0x522952, 7),
    ("Light Purple", 0xff00ff, 9),
    ("Dark Yellow", 0xffde00, 19),
    ("Light Yellow", 0xffff9c, 21),
    ("Dark Grey", 0x525252, 25),
    ("Light Grey", 0xd6d6d6, 23),
    ("Dark Orange", 0xff5208, 16),
    ("Light Orange", 0xff9c5a, 18),
    ("Dark Pink", 0xff52b5, 10),
    ("Light Pink", 0xffc6de, 12),
    ("Dark Brown", 0x523100, 27),
    ("Light Brown", 0xb5a584, 29),
];

/// The thread at `index`. One past the palette is black, and keeps its index.
pub(super) fn thread(index: u16) -> Thread {
    let palette_index = Some(index);
    let Some(&(name, colour, number)) = PALETTE.get(usize::from(index)) else {
        return Thread { name: format!("Unknown {index}"), palette_index, ..Thread::default() };
    };
    let (name, catalogue) = (name.into(), format!("{number:03}"));
    Thread { rgb: rgb(colour), name, brand: "Hus".into(), catalogue, palette_index }
}

pub(super) fn contains(index: u16) -> bool {
    usize::from(index) < PALETTE.len()
}

/// The colour for the `position`th thread of a design that gives it none.
pub(super) fn stand_in(position: usize) -> Thread {
    thread((position % PALETTE.len()) as u16)
}

/// The index of the colour that looks most like `colour`, by CIEDE2000.
pub(super) fn nearest(colour: [u8; 3]) -> u16 {
    static POINTS: LazyLock<[[f32; 3]; 29]> =
        LazyLock::new(|| PALETTE.map(|entry| lab(rgb(entry.1))));
    let wanted = lab(colour);
    let distances = (0..).zip(POINTS.map(|point| empfindung::cie00::diff(wanted, point)));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

fn lab(colour: [u8; 3]) -> [f32; 3] {
    let Lab { l, a, b } = Lab::from_rgb(&colour);
    [l, a, b]
}

/// The colour whose number is `0xrrggbb`.
pub(super) fn rgb(colour: u32) -> [u8; 3] {
    let [_, channels @ ..] = colour.to_be_bytes();
    channels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_colour_is_its_own_nearest() {
        assert!((0..29).all(|index| nearest(thread(index).rgb) == index));
    }

    #[test]
    fn the_nearest_colour_keeps_the_hue() {
        // Plain distance in RGB makes the last two grey.
        let cases = [(0xe3311f, "Red"), (0x4f9250, "Dark Green"), (0x3a6b45, "Dark Green")];
        for (colour, name) in cases {
            assert_eq!(thread(nearest(rgb(colour))).name, name);
        }
    }
}
