//! Warnings about a design that could still be read or written.

use super::format::Format;
use super::stream::Stream;

/// Something odd in a file whose stitches could still be read, or something that writing a design
/// lost. Each kind is given once.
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
    /// The file has no end record.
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
    /// The file, of this length, ends inside its last record.
    #[error("the last record is cut short at byte {0}")]
    LastRecord(usize),
    /// The file, of this length, has fewer records than it claims.
    #[error("the file ends at byte {0} with fewer records than it claims, so it may be cut short")]
    FewerRecords(usize),
    /// This block, from 1, has stitches but no colour, or one that is not in the palette.
    #[error("the file gives no known colour for thread {0}, so one is made up")]
    NoColour(usize),
    /// The design that was written has no stitches.
    #[error("the design has no stitches")]
    NoStitches,
    /// This format holds no colours.
    #[error("the colours are lost, as {} holds none", .0.name())]
    ColoursLost(Format),
    /// This many threads were given a colour from the format's palette in place of their own.
    #[error("{} changed to the nearest in the palette", counted(*.0, "colour is", "colours are"))]
    ColoursChanged(usize),
    /// This many sequins are lost.
    #[error("{} lost, as only DST holds them", counted(*.0, "sequin is", "sequins are"))]
    SequinsLost(usize),
    /// This is all that is left of the name.
    #[error("the name {}", if .0.is_empty() { "is lost".into() } else { format!("becomes '{}'", .0) })]
    NameChanged(String),
    /// This many moves take so many DST jumps that a machine will cut the thread.
    #[error("{} enough jumps to cut the thread", counted(*.0, "move takes", "moves take"))]
    TrimsAdded(usize),
    /// This many jumps, with the thread uncut, became stitches in a format that has no jumps.
    #[error("{} joined to the next stitch", counted(*.0, "jump is", "jumps are"))]
    JumpsLost(usize),
    /// The design fits none of the hoops that JEF can name.
    #[error("the design is larger than 200 x 200 mm, so machines may refuse it")]
    NoHoop,
    /// An XXX file has this many threads, of which other programs read 21.
    #[error("other programs will show the colours of only 21 of the {0} threads")]
    LongColourTable(usize),
    /// Threads that have no colour of their own were written with ones that stand in.
    #[error("colours are made up where the design has none")]
    ColoursMadeUp,
    /// This many colour blocks without stitches, each a pause between two others, were left out.
    #[error("{} lost, having no stitches", counted(*.0, "stop is", "stops are"))]
    StopsLost(usize),
    /// The list of threads in a PES or INF file makes no sense, and is not used.
    #[error("the {} file's list of threads is damaged, and is not used", .0.name())]
    ThreadList(Format),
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

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
