//! Why a design could not be read or written.

use std::io;

use super::format::Format;
use super::formats::hus::compression;
use super::hoop::Misfit;
use super::stream::Stream;

/// The most records that are read or written.
const MAX_RECORDS: usize = 16_000_000;

/// Why a design could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file is in no known format.
    #[error("not a HUS, PES, JEF, DST or other known embroidery design")]
    Unrecognised,
    /// The file is in another format, which the text names.
    #[error("this is {0}, not an embroidery design")]
    Foreign(&'static str),
    /// The file ends inside its header or a record.
    #[error("the {} file is cut short at byte {offset}", format.name())]
    #[non_exhaustive]
    Truncated {
        /// What it starts as.
        format: Format,
        /// The file's length.
        offset: usize,
    },
    /// The header's stream offsets are out of order or past the end.
    #[error("the stream offsets {offsets:?} are out of order or past the end, at byte {len}")]
    #[non_exhaustive]
    Offsets {
        /// Those of the attribute, x and y streams.
        offsets: [u32; 3],
        /// The file's length.
        len: usize,
    },
    /// A stream does not decompress.
    #[error("the {stream} stream, which starts at byte {start}, {error}")]
    #[non_exhaustive]
    Stream {
        /// Which.
        stream: Stream,
        /// Its offset in the file.
        start: usize,
        /// What is wrong with it.
        error: compression::Error,
    },
    /// A cell of a CSV file or a thread chart is not what its column needs.
    #[error("line {line}: expected {expected}, found '{found}'")]
    #[non_exhaustive]
    Cell {
        /// Where, from 1.
        line: usize,
        /// What the column needs.
        expected: &'static str,
        /// The start of the cell.
        found: String,
    },
    /// The file claims, holds or would need this many records, over 16 million.
    #[error("{0} records are more than the limit of {MAX_RECORDS}")]
    TooManyRecords(u64),
    /// A figure does not fit the format being written.
    #[error("too large to write: {what} is {value}, and the most is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// Which figure.
        what: &'static str,
        /// Its value.
        value: u64,
        /// The most that fits.
        limit: u64,
    },
    /// The file has a value that its format does not allow.
    #[error("the {} file is damaged at byte {offset}: {what} is {value:#x}", format.name())]
    #[non_exhaustive]
    Damaged {
        /// What it starts as.
        format: Format,
        /// Where the value is.
        offset: usize,
        /// What should be there.
        what: &'static str,
        /// What is there.
        value: u32,
    },
    /// The moves up to this record add up to more than a position can hold.
    #[error("record {0} lies over 200 km from the start")]
    TooFar(usize),
    /// The file has this many colour blocks, over 65,535.
    #[error("{0} threads are more than the limit of 65535")]
    TooManyThreads(usize),
    /// This format is read but not written.
    #[error("{} files can be read but not written", .0.name())]
    ReadOnly(Format),
    /// This format needs at least one stitch.
    #[error("the design has no stitches, which {} cannot hold", .0.name())]
    NoStitches(Format),
    /// The design is larger than the hoop.
    #[error("{0}")]
    Hoop(Misfit),
    /// Drawing would take too long.
    #[error("too dense to draw: the stitches add up to over {limit} pixels")]
    #[non_exhaustive]
    TooDense {
        /// The most at this size of picture.
        limit: u64,
    },
    /// The file is a design in a format that is not read. The text says which, and what to do.
    #[error("{0}")]
    Unread(&'static str),
    /// The file was to be read as this format, and is not in it.
    #[error("not a design in the {} format", .0.name())]
    WrongFormat(Format),
    /// A thread was to be changed that the design does not have.
    #[error("there is no thread {}, as the design has {count}", index.saturating_add(1))]
    #[non_exhaustive]
    NoSuchThread {
        /// Which, from 0.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A thread chart is empty, or in no known format.
    #[error(
        "no threads found; expected a GIMP palette, a sheet saved as CSV, or an EDR or INF file"
    )]
    NoThreads,
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(error) => return error,
            Error::Truncated { .. } => io::ErrorKind::UnexpectedEof,
            Error::ReadOnly(_) | Error::Unread(_) => io::ErrorKind::Unsupported,
            Error::TooLarge { .. }
            | Error::NoStitches(_)
            | Error::Hoop(_)
            | Error::NoSuchThread { .. }
            | Error::TooDense { .. } => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl Error {
    pub(super) fn check_limit(what: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit { Err(Self::TooLarge { what, value, limit }) } else { Ok(()) }
    }

    pub(super) fn check_record_count(count: u64) -> Result<(), Self> {
        if count > MAX_RECORDS as u64 { Err(Self::TooManyRecords(count)) } else { Ok(()) }
    }
}
