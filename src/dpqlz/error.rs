//! Why a program could not be encoded, or a file decoded.

use std::io;

/// Why a program could not be encoded or a file decoded. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program is over [`Options::max_size`](super::Options::max_size).
    #[error("the program has more than the limit of {limit} commands")]
    #[non_exhaustive]
    TooLarge {
        /// The limit in force.
        limit: u64,
    },
    /// The system has too little memory for this program.
    #[error("out of memory: the program needs at least {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The request that was refused.
        bytes: u64,
    },
    /// The signature is missing.
    #[error("not a diropqlz file: it does not start with DIROPQLZ")]
    NotDiropqlz,
    /// A message holds more than one file.
    #[error("there is diropqlz text at line {first} and again at line {second}; keep only one")]
    #[non_exhaustive]
    SecondFile {
        /// The line at which the first starts.
        first: u64,
        /// The second's.
        second: u64,
    },
    /// A file in a message does not have the length that its header gives.
    #[error(
        "the diropqlz text at line {line} is cut short or damaged: it does not end where its header says"
    )]
    #[non_exhaustive]
    Unfinished {
        /// The line at which it starts.
        line: u64,
    },
    /// A character is neither Base85 nor white space.
    #[error("{character:?} at line {line}, column {column} is not a Base85 digit")]
    #[non_exhaustive]
    Character {
        /// The character.
        character: char,
        /// Its line.
        line: u64,
        /// Its column.
        column: u64,
    },
    /// Five Base85 digits stand for more than four bytes hold.
    #[error("Base85 group {group} is {value}, which is above 2^32-1")]
    #[non_exhaustive]
    GroupOverflow {
        /// Which group, from 1.
        group: usize,
        /// Its value.
        value: u64,
    },
    /// The last Base85 group has one digit, which is less than a byte.
    #[error("Base85 group {group} has one digit: the file is cut short, or has text after it")]
    #[non_exhaustive]
    LoneDigit {
        /// Which group, from 1.
        group: usize,
    },
    /// The file ends inside its header.
    #[error("the file is cut short at byte {len} of its 33-byte header")]
    #[non_exhaustive]
    ShortHeader {
        /// How many bytes there are.
        len: usize,
    },
    /// The header's length disagrees with the payload.
    #[error(
        "the header gives a length of {declared} bytes, but the payload has {actual}: {}",
        if declared > actual { "the file may be cut short" } else { "other text may follow the file" }
    )]
    #[non_exhaustive]
    Length {
        /// The header's length.
        declared: u64,
        /// The payload's.
        actual: u64,
    },
    /// The header's padding count cannot be right.
    #[error("the header's count of {bits} padding bits does not fit the payload")]
    #[non_exhaustive]
    Padding {
        /// The count.
        bits: u8,
    },
    /// The header uses a byte that is reserved for later versions.
    #[error("unsupported header: reserved byte {offset} is {value}, not 0")]
    #[non_exhaustive]
    Reserved {
        /// Its offset in the header.
        offset: usize,
        /// Its value.
        value: u8,
    },
    /// A code length is far more than ten symbols can need.
    #[error("symbol {symbol} has a code length of {len}, which is above 16")]
    #[non_exhaustive]
    CodeLength {
        /// The symbol.
        symbol: u8,
        /// Its length.
        len: u8,
    },
    /// The code lengths describe more codewords than exist.
    #[error("the code with lengths {lengths:?} is over-subscribed")]
    #[non_exhaustive]
    OverSubscribed {
        /// The length for each symbol.
        lengths: [u8; 10],
    },
    /// The payload holds a word that the code does not have.
    #[error("the code word at bit {bit} of the payload stands for no symbol")]
    #[non_exhaustive]
    UnassignedWord {
        /// Where it starts.
        bit: u64,
    },
    /// The payload ends inside a codeword.
    #[error("the code word at bit {bit} of the payload is cut short")]
    #[non_exhaustive]
    CutWord {
        /// Where it starts.
        bit: u64,
    },
    /// The header's row for the NUL does not exist.
    #[error("the header puts the NUL at row {row}, but the transform has {rows} rows")]
    #[non_exhaustive]
    RowOutOfRange {
        /// The header's row.
        row: u64,
        /// The transform's length.
        rows: u64,
    },
    /// The transform does not have exactly one NUL.
    #[error("the transform has {count} NULs, and must have one, at row {row}")]
    #[non_exhaustive]
    NulCount {
        /// How many it has.
        count: usize,
        /// The header's row.
        row: u64,
    },
    /// The NUL is not where the header says.
    #[error("the header puts the NUL at row {row}, but it is at row {found}")]
    #[non_exhaustive]
    NulMisplaced {
        /// The header's row.
        row: u64,
        /// The NUL's.
        found: usize,
    },
    /// No program has this transform.
    #[error(
        "the transform is not one cycle: the cycle through the NUL has {reached} of the {rows} rows"
    )]
    #[non_exhaustive]
    NotOneCycle {
        /// The length of the cycle through the NUL.
        reached: usize,
        /// The transform's length.
        rows: usize,
    },
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::TooLarge { .. } => io::ErrorKind::FileTooLarge,
            Error::OutOfMemory { .. } => io::ErrorKind::OutOfMemory,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
