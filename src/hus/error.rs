use super::{MAX_RECORDS, Stream, compression};

/// Why a design could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The file is in no known format.
    #[error("not a HUS, VIP, DST or pyembroidery CSV design")]
    Unrecognised,
    /// The file is in another format, which the text names.
    #[error("this is {0}, not a HUS, VIP, DST or CSV design")]
    Foreign(&'static str),
    /// The file ends inside its header or a record.
    #[error("the file is cut short at byte {offset}")]
    #[non_exhaustive]
    Truncated {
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
    /// A cell of a CSV file is not what its column needs.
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
}

impl Error {
    pub(super) fn check_limit(what: &'static str, value: u64, limit: u64) -> Result<(), Self> {
        if value > limit { Err(Self::TooLarge { what, value, limit }) } else { Ok(()) }
    }

    pub(super) fn check_record_count(count: u64) -> Result<(), Self> {
        if count > MAX_RECORDS as u64 { Err(Self::TooManyRecords(count)) } else { Ok(()) }
    }
}

/// Something odd in a file whose stitches could still be read. Each kind is given once.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// A stream has all its bytes but no end symbol.
    #[error("the {0} stream has no end symbol, so damage to it cannot be ruled out")]
    Unterminated(Stream),
    /// A HUS colour has this index, which is past the palette.
    #[error("palette index {0} is unknown; that thread is shown in black")]
    PaletteIndex(u16),
    /// A record has an attribute or command that is not known.
    #[error("record {record} has the unknown attribute {attribute:#04x}, taken as a jump")]
    #[non_exhaustive]
    Attribute {
        /// The first such record, from 0.
        record: usize,
        /// Its attribute.
        attribute: u8,
    },
    /// The number of colours disagrees with the colour changes.
    #[error("the file gives {colours} colours for {changes} colour changes")]
    #[non_exhaustive]
    ColourCount {
        /// As the file gives it.
        colours: usize,
        /// How many records change colour.
        changes: usize,
    },
    /// A DST file has no end record.
    #[error("there is no end record, so the file may be cut short")]
    NoEnd,
    /// Names in a CSV file are neither UTF-8 nor UTF-16.
    #[error("names are not in UTF-8 and are read as Latin-1; if they look wrong, save as UTF-8")]
    CodePage,
    /// Rows of a CSV file have a command that is not known.
    #[error("line {line}: rows with an unknown command, such as '{command}', are skipped")]
    #[non_exhaustive]
    Command {
        /// The first such line, from 1.
        line: usize,
        /// Its command.
        command: String,
    },
}

impl Warning {
    /// Adds it unless one of its kind is there.
    pub(super) fn add_once(self, warnings: &mut Vec<Self>) {
        if !warnings.iter().any(|old| std::mem::discriminant(old) == std::mem::discriminant(&self))
        {
            warnings.push(self);
        }
    }
}
