//! Machine embroidery designs: Husqvarna Viking HUS, Pfaff VIP, Tajima DST and pyembroidery's CSV.
//!
//! Every reader gives a [`Design`], and every writer takes one.
//!
//! ```
//! use bitmill::hus::{self, Command, Design, Format, Record, Thread};
//!
//! let mut design = Design::default();
//! design.threads.push(Thread::new([250, 10, 10]));
//! design.records.extend([(0, 0), (100, 0)].map(|(x, y)| Record::new(Command::Stitch, x, y)));
//!
//! let mut file = Vec::new();
//! hus::write(&design, Format::Hus, &mut file)?;
//! let (read, warnings) = hus::read(&file)?;
//! assert_eq!((&read.records[..2], &*read.threads[0].name), (&design.records[..], "Red"));
//! assert!(warnings.is_empty());
//! # Ok::<(), hus::Error>(())
//! ```

pub mod compression;
mod container;
mod csv;
mod design;
mod dst;
mod error;
mod json;
mod palette;
mod png;
mod preview;
mod report;
mod steps;
mod svg;

use std::io::{BufWriter, Write};

pub use container::Stream;
#[cfg(feature = "cli")]
pub(crate) use container::stream;
pub use design::{Command, Design, Record, Thread};
pub use error::{Error, Warning};
pub use png::write_png;

/// The most records that are read or written.
const MAX_RECORDS: usize = 16_000_000;

/// A way to store or show a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Husqvarna Viking's, with colours from a fixed palette.
    Hus,
    /// Pfaff's, with any colours.
    Vip,
    /// Tajima's, with no colours.
    Dst,
    /// pyembroidery's table, which Ink/Stitch exchanges.
    Csv,
    /// One object on one line. Written only.
    Json,
    /// A picture in millimetres. Written only.
    Svg,
    /// A picture 800 pixels across; [`write_png`] takes a size. Written only.
    Png,
    /// A summary and the threads. Written only.
    Info,
    /// As `Info`, and a line for each record. Written only.
    Text,
}

impl Format {
    fn name(self) -> String {
        format!("{self:?}").to_uppercase()
    }
}

/// Reads a HUS, VIP, DST or CSV file, which it tells apart by content.
pub fn read(file: &[u8]) -> Result<(Design, Vec<Warning>), Error> {
    let mut warnings = Vec::new();
    let design = if let Some(format) = container_format(file) {
        container::read(file, format, &mut warnings)?
    } else if file.starts_with(dst::SIGNATURE) {
        dst::read(file, &mut warnings)?
    } else if let Some(format) = foreign_format(file) {
        return Err(Error::Foreign(format));
    } else {
        csv::read(file, &mut warnings)?
    };
    Ok((design, warnings))
}

/// Writes `design`. Nothing is written if the format cannot hold it.
pub fn write(design: &Design, format: Format, output: impl Write) -> Result<(), Error> {
    let output = &mut BufWriter::new(output);
    match format {
        Format::Hus | Format::Vip => container::write(design, format, output)?,
        Format::Dst => dst::write(design, output)?,
        Format::Csv => csv::write(design, output)?,
        Format::Json => json::write(design, None, output)?,
        Format::Svg => svg::write(design, output)?,
        Format::Png => write_png(design, png::DEFAULT_SIZE, &mut *output)?,
        Format::Info | Format::Text => report::write(design, format == Format::Text, output)?,
    }
    Ok(output.flush()?)
}

/// As [`write()`] for JSON, with the name of the design's file as a member.
#[cfg(feature = "cli")]
pub(crate) fn write_named_json(
    design: &Design,
    file: &str,
    mut output: impl Write,
) -> Result<(), Error> {
    Ok(json::write(design, Some(file), &mut output)?)
}

/// Which of HUS and VIP a file starts as, if either.
pub(crate) fn container_format(file: &[u8]) -> Option<Format> {
    match file {
        [0x5b | 0x5d, 0xaf | 0xfc | 0xff, 0xc8, 0x00, ..] => Some(Format::Hus),
        [0x5b | 0x5d, 0xaf | 0xfc | 0xff, 0x90, 0x01, ..] => Some(Format::Vip),
        _ => None,
    }
}

/// The files that are most often mistaken for ours.
fn foreign_format(file: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"#PES", "a Brother PES design"),
        (b"#PEC", "a Brother PEC design"),
        (b"%vsm%", "a VP3 design"),
        (b"PK\x03\x04", "a ZIP archive"),
        (b"PK\x05\x06", "a ZIP archive"),
        (b"Rar!", "a RAR archive"),
        (b"%PDF", "a PDF document"),
        (b"\x89PNG", "a PNG picture"),
    ];
    // JEF has no signature, but its first word is where its table of colours ends.
    let word = |at: usize| Some(u64::from(u32::from_le_bytes(*file.get(at..)?.first_chunk()?)));
    let is_jef = word(0).zip(word(24)).is_some_and(|(start, colours)| {
        colours < 1 << 16 && [4, 8].iter().any(|size| start == 0x74 + size * colours)
    });
    let signed = SIGNATURES.iter().find(|(signature, _)| file.starts_with(signature));
    signed.map(|&(_, format)| format).or(is_jef.then_some("a Janome JEF design"))
}
