//! Reads the column headings above a saved table.

const INDEX_WORDS: [&str; 17] = [
    "index", "indices", "indexes", "idx", "i", "x", "from", "in", "input", "source", "src", "key",
    "position", "pos", "old", "original", "plain",
];
#[rustfmt::skip]
const VALUE_WORDS: [&str; 17] = [
    "value", "values", "val", "v", "y", "to", "out", "output", "target", "dst", "destination",
    "image", "new", "mapped", "permuted", "substitute", "cipher",
];

/// A warning that the headings on a line suggest another reading than the one used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum HeadingWarning {
    #[error(
        "line {0}: the headings put the value first, but the first column is taken as the index; \
         swap the columns if the inverse is meant"
    )]
    Reversed(usize),
    #[error("line {0}: the only column is headed as the index, and so nothing is permuted")]
    NoValues(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Index,
    Value,
}

/// The role of a column, from the first word of its heading that names one.
fn role(heading: &str) -> Option<Role> {
    heading.split(|c: char| !c.is_alphabetic()).find_map(|word| {
        let is_among = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
        let index = is_among(&INDEX_WORDS).then_some(Role::Index);
        index.or(is_among(&VALUE_WORDS).then_some(Role::Value))
    })
}

pub(super) fn is_index(heading: &str) -> bool {
    role(heading) == Some(Role::Index)
}

/// Three or more columns, of which the headings name one as the index and one as the value.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    separator: char,
    /// Those two, from left to right.
    columns: [usize; 2],
    is_reversed: bool,
}

impl Wide {
    pub(super) fn of(line: &str) -> Option<Self> {
        let separator = ['\t', ';', ','].into_iter().find(|&mark| line.contains(mark))?;
        let roles: Vec<_> = cells(line, separator).map(role).collect();
        let only = |wanted| {
            let mut found = (0..roles.len()).filter(|&column| roles[column] == Some(wanted));
            found.next().filter(|_| found.next().is_none())
        };
        let (index, value) = (only(Role::Index)?, only(Role::Value)?);
        let columns = [index.min(value), index.max(value)];
        (roles.len() > 2).then_some(Self { separator, columns, is_reversed: value < index })
    }

    pub(super) fn pair(self, row: &str) -> [&str; 2] {
        self.columns.map(|column| cells(row, self.separator).nth(column).unwrap_or(""))
    }
}

/// The cells of a row, less their quotes, inside which `separator` is text.
fn cells(row: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |character| {
        is_quoted ^= character == '"';
        character == separator && !is_quoted
    };
    row.split(ends_cell).map(|cell| cell.trim().trim_matches('"'))
}

/// Whether `line` is headings that put the value before the index.
pub(super) fn is_reversed(line: &str) -> bool {
    if let Some(wide) = Wide::of(line) {
        return wide.is_reversed;
    }
    let marks: &[char] = if line.contains([';', ',', '\t']) { &[';', ',', '\t'] } else { &[' '] };
    let headings = line.split(marks).filter(|cell| cell.contains(char::is_alphabetic));
    matches!(
        headings.map(role).collect::<Vec<_>>()[..],
        [Some(Role::Value), Some(Role::Index) | None] | [None, Some(Role::Index)]
    )
}

/// Whether `cell` looks like a mistyped number: it has one extra letter, or letters that look like
/// digits.
pub(super) fn resembles_number(cell: &str) -> bool {
    let is_lookalike =
        |c: char| c.is_ascii_digit() || "OoIl\u{39f}\u{3bf}\u{41e}\u{43e}".contains(c);
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    cell.chars().all(is_lookalike) || letters <= 1 && cell.contains(|c: char| c.is_ascii_digit())
}
