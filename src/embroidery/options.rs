//! The options for reading and writing.

use std::num::NonZero;

use super::format::Format;

/// How to read and write. Each field matters only to the formats that it names.
///
/// ```
/// use bitmill::embroidery::{Options, PesVersion};
///
/// let options = Options::default().with_pes_version(PesVersion::V6).with_hoop(1000, 1400);
/// assert_eq!((options.pes_version, options.hoop), (PesVersion::V6, Some([1000, 1400])));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How many DST jumps in a row cut the thread, which is a setting of the machine. 3 by default.
    pub trim_jumps: NonZero<u8>,
    /// Which PES to write.
    pub pes_version: PesVersion,
    /// The longer side of a picture in pixels, at most 8192. By default a PNG has 800, and a
    /// picture in HTML 600.
    pub picture_size: Option<u32>,
    /// The date in a JEF file, in seconds since 1970. By default it is the start of 2000, so that
    /// the same design gives the same bytes.
    pub date: u64,
    /// The width and height of the hoop in 0.1 mm. A JEF file names it, if it has a code for it and
    /// the design fits. [`Design::fit`](super::Design::fit) checks a design against a hoop.
    pub hoop: Option<[u32; 2]>,
    /// The format to read a file as, in place of a guess from its content.
    pub from: Option<Format>,
    /// The format that the file's name claims. It settles what the content leaves open, as when an
    /// EXP file holds nothing but stitches.
    pub suffix: Option<Format>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            trim_jumps: const { NonZero::new(3).unwrap() },
            pes_version: PesVersion::default(),
            picture_size: None,
            date: 946_684_800,
            hoop: None,
            from: None,
            suffix: None,
        }
    }
}

impl Options {
    /// Sets [`trim_jumps`](Self::trim_jumps).
    #[must_use]
    pub fn with_trim_jumps(self, jumps: NonZero<u8>) -> Self {
        Self { trim_jumps: jumps, ..self }
    }

    /// Sets [`pes_version`](Self::pes_version).
    #[must_use]
    pub fn with_pes_version(self, version: PesVersion) -> Self {
        Self { pes_version: version, ..self }
    }

    /// Sets [`picture_size`](Self::picture_size).
    #[must_use]
    pub fn with_picture_size(self, pixels: u32) -> Self {
        Self { picture_size: Some(pixels), ..self }
    }

    /// Sets [`date`](Self::date).
    #[must_use]
    pub fn with_date(self, seconds: u64) -> Self {
        Self { date: seconds, ..self }
    }

    /// Sets [`hoop`](Self::hoop).
    #[must_use]
    pub fn with_hoop(self, width: u32, height: u32) -> Self {
        Self { hoop: Some([width, height]), ..self }
    }

    /// Sets [`from`](Self::from).
    #[must_use]
    pub fn with_from(self, format: Format) -> Self {
        Self { from: Some(format), ..self }
    }

    /// Sets [`suffix`](Self::suffix).
    #[must_use]
    pub fn with_suffix(self, format: Format) -> Self {
        Self { suffix: Some(format), ..self }
    }
}

/// A version of PES that can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PesVersion {
    /// What the oldest machines take.
    #[default]
    V1,
    /// It also keeps the name and each thread's own colour.
    V6,
}
