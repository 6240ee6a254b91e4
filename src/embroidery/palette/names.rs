//! Names for colours that have none. A name always keeps the colour's hue.

use std::sync::LazyLock;

use super::charts;
use super::matcher::Matcher;
use crate::embroidery::thread::{Thread, rgb};

/// Up to this distance by CIEDE2000, the name of a thread describes a colour of its hue.
const NEAR: f32 = 10.0;

/// Plain names for what the HUS chart lacks: pale and dull colours, and the hues between its own.
#[rustfmt::skip]
const MORE: [(&str, u32); 46] = [
    ("Red", 0xc02030), ("Dull Red", 0xb05c58), ("Wine Red", 0x80203c),
    ("Pale Pink", 0xfadcdc), ("Dull Pink", 0xc8949c), ("Deep Pink", 0xd02070),
    ("Salmon Pink", 0xfa9484), ("Peach", 0xffd0b0), ("Rust Brown", 0xb05424),
    ("Red Brown", 0x784838), ("Dark Brown", 0x402820), ("Dull Brown", 0x806c58),
    ("Light Brown", 0xbc8c60), ("Beige", 0xe0d0b4), ("Cream", 0xfff4d8),
    ("Orange", 0xffa010), ("Gold", 0xd0a030), ("Light Gold", 0xf0d080),
    ("Olive Green", 0x808030), ("Dark Olive Green", 0x444820), ("Yellow Green", 0xa8cc38),
    ("Pale Green", 0xd4e8b8), ("Pale Green", 0xc4ecd0), ("Light Green", 0x98d888),
    ("Dull Green", 0x849c74), ("Green", 0x409850), ("Dark Green", 0x204830),
    ("Sea Green", 0x48b090), ("Pale Turquoise", 0xb8ece8), ("Turquoise", 0x20d0d0),
    ("Teal", 0x208084), ("Dark Teal", 0x184448), ("Pale Blue", 0xc4e4f0),
    ("Pale Blue", 0xccd8f8), ("Sky Blue", 0x70c4e8), ("Sky Blue", 0x90c0f8),
    ("Blue", 0x1890c8), ("Blue", 0x2860c8), ("Dull Blue", 0x6884a0),
    ("Dark Blue", 0x1c3c60), ("Dark Blue", 0x202448), ("Pale Purple", 0xdcc8ec),
    ("Light Purple", 0xb888d8), ("Dull Purple", 0x886890), ("Purple", 0x7830c0),
    ("Grey", 0xa8a8a8),
];

/// The name in the chart that describes `colour` best.
pub fn colour_name(colour: [u8; 3]) -> &'static str {
    static MATCHER: LazyLock<Matcher> =
        LazyLock::new(|| Matcher::new(charts::HUS.iter().chain(&MORE).map(|row| rgb(row.1))));
    let (_, index) = MATCHER.nearest_alike(colour);
    charts::HUS.get(index).unwrap_or_else(|| &MORE[index - charts::HUS.len()]).0
}

/// Names those of `threads` that have no name after the `known` threads of other copies.
///
/// A palette may make a brown bear orange, so only a thread that looks alike lends its name.
pub fn borrow_names(threads: &mut [Thread], known: impl Iterator<Item = Thread>) {
    let mut unnamed = threads.iter_mut().filter(|thread| thread.name.is_empty()).peekable();
    if unnamed.peek().is_none() {
        return;
    }
    // Some programs write a colour's number, such as `#800080`, as its name.
    let is_named = |it: &Thread| it.name.starts_with(char::is_alphabetic) && !it.is_placeholder();
    let mut known = Vec::from_iter(known.filter(is_named));
    known.sort_by_key(|thread| thread.rgb);
    known.dedup_by_key(|thread| thread.rgb);
    let matcher = Matcher::new(known.iter().map(|thread| thread.rgb));
    for thread in unnamed {
        match matcher.nearest_alike(thread.rgb) {
            (..=NEAR, index) if known[index].rgb == thread.rgb && thread.catalogue.is_empty() => {
                *thread = known[index].clone();
            }
            (..=NEAR, index) => thread.name = format!("near {}", known[index].name),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pale_and_dull_colours_keep_their_hue() {
        let cases = [
            ("Blue", &[0xaad5ff, 0x6ac6e0, 0x87ceeb, 0xdcebfa, 0x708090, 0x0000ff, 0x101c38][..]),
            ("Green", &[0xe0f0e0, 0x8fa88a, 0x3a6b45, 0x132b1a]),
            ("Brown", &[0x754c46, 0x8a5a2b]),
            ("Pink", &[0xffe4e8, 0xd8a8b0]),
            ("Purple", &[0xe6d8f0, 0x806488]),
            ("Red", &[0xff0000, 0xe3311f]),
            ("Grey", &[0xc0c0c0, 0x4f5556]),
        ];
        for (word, colours) in cases {
            for &colour in colours {
                let name = colour_name(rgb(colour));
                assert!(name.ends_with(word), "{colour:06x} is {name}");
            }
        }
    }

    #[test]
    fn a_number_is_not_borrowed_as_a_name() {
        let named = |name: &str, rgb| Thread { name: name.into(), ..Thread::new(rgb) };
        let mut threads = [Thread::new([128, 0, 128])];
        let known = [named("#800080", [128, 0, 128]), named("Plum", [130, 10, 120])];
        borrow_names(&mut threads, known.into_iter());
        assert_eq!(threads[0].name, "near Plum");
    }

    #[test]
    fn only_a_grey_is_called_grey_black_or_white() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let colour = rgb(rng.u32(..));
            let spread = colour.iter().max().unwrap() - colour.iter().min().unwrap();
            let name = colour_name(colour);
            let is_neutral = ["Grey", "Black", "White"].iter().any(|word| name.ends_with(word));
            assert!(!is_neutral || spread < 32, "{colour:?} is {name}");
        }
    }
}
