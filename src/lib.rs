//! The codecs behind the bitmill commands.
//!
//! [`huff`] compresses numbers. [`Auto`](huff::Algorithm::Auto) finds records and fields by itself, and
//! [`Planes`](huff::Algorithm::Planes) is the quickest for dense weights.
//!
//! ```
//! use bitmill::huff::{self, Algorithm, Options};
//!
//! let times: Vec<u8> = (0..10_000u64).flat_map(|minute| (minute * 60_000).to_le_bytes()).collect();
//! let planes = huff::encode(&times, &Options::default().with_algorithm(Algorithm::Planes));
//! let auto = huff::encode(&times, &Options::default().with_algorithm(Algorithm::Auto));
//! assert!(auto.len() < planes.len() && planes.len() < times.len() / 4);
//! assert_eq!(huff::decode(&auto)?, times);
//! # Ok::<(), bitmill::frame::Error>(())
//! ```
//!
//! | Module | Codec | Format |
//! |---|---|---|
//! | [`huff`] | Coders for numbers, and adaptive Huffman coding | [auto](formats::auto), [planes](formats::planes), [fast](formats::fast), [FGK and Vitter](formats::huff) |
//! | [`npf`] | Non-prefix-free coding | [NPF](formats::npf) |
//! | [`frame`] | The checksummed stream that those two write | [The frame](formats::frame) |
//! | [`dpql`] | The diropql language | [diropql](formats::dpql) |
//! | [`dpqlz`] | Compressed diropql programs | [diropqlz](formats::dpqlz) |
//! | [`embroidery`] | Designs for embroidery machines: HUS, PES, JEF, DST and others | [HUS, DST and CSV](formats::hus), [home machines](formats::machines) |
//! | [`emod`] | EncodeMod integers | [EncodeMod](formats::emod) |
//!
//! Each takes slices or `Read` and `Write`, and none prints, exits or opens a path. The default
//! feature `cli` builds the commands; a library that turns it off builds less.

// The codecs keep a few private items that only the commands call.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod bits;
mod buffer;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod commands;
mod cpu;
pub mod dpql;
pub mod dpqlz;
pub mod embroidery;
pub mod emod;
pub mod frame;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
pub mod huff;
mod huffman;
mod memory;
pub mod npf;
mod retry;
mod text;

/// The specification of each format. It is here only to be read in these pages.
#[cfg(all(doc, not(doctest)))]
#[allow(rustdoc::all)]
pub mod formats {
    #[doc = include_str!("../docs/huff-auto.md")]
    pub mod auto {}
    #[doc = include_str!("../docs/huff-planes.md")]
    pub mod planes {}
    #[doc = include_str!("../docs/huff-fast.md")]
    pub mod fast {}
    #[doc = include_str!("../docs/huff.md")]
    pub mod huff {}
    #[doc = include_str!("../docs/npf.md")]
    pub mod npf {}
    #[doc = include_str!("../docs/frame.md")]
    pub mod frame {}
    #[doc = include_str!("../docs/dpql.md")]
    pub mod dpql {}
    #[doc = include_str!("../docs/dpqlz.md")]
    pub mod dpqlz {}
    #[doc = include_str!("../docs/hus.md")]
    pub mod hus {}
    #[doc = include_str!("../docs/machines.md")]
    pub mod machines {}
    #[doc = include_str!("../docs/emod.md")]
    pub mod emod {}
}

/// Another name for [`embroidery`].
pub use embroidery as hus;
