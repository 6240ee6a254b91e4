//! A thread and its colour.

/// A thread. Text that is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Thread {
    /// Its colour in sRGB.
    pub rgb: [u8; 3],
    /// The colour's name.
    pub name: String,
    /// Its maker.
    pub brand: String,
    /// Its number in the maker's catalogue.
    pub catalogue: String,
    /// Its index in the HUS palette, which is written in place of the nearest to `rgb`.
    pub palette_index: Option<u16>,
    /// The index that a Brother file gave it, which holds as long as it has this colour.
    pub(super) brother_index: Option<(u8, [u8; 3])>,
    /// The colour that was made up for it, if it was given none.
    pub(super) made_up: Option<[u8; 3]>,
}

impl Thread {
    /// A thread of which only the colour is known.
    pub fn new(rgb: [u8; 3]) -> Self {
        Self { rgb, ..Self::default() }
    }

    /// Whether its colour was made up, and has not been set since.
    pub(super) fn is_placeholder(&self) -> bool {
        self.made_up == Some(self.rgb)
    }
}

/// A colour as `#rrggbb`.
pub(super) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The colour that is written `#rrggbb` or `rrggbb`.
pub(super) fn parse_hex(text: &str) -> Option<[u8; 3]> {
    let digits = text.trim_start_matches('#');
    u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| digits.len() == 6 && !digits.starts_with('+'))
        .map(rgb)
}

/// The colour whose number is `0xrrggbb`.
pub(super) fn rgb(colour: u32) -> [u8; 3] {
    let [_, channels @ ..] = colour.to_be_bytes();
    channels
}
