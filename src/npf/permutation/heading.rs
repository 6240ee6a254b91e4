//! What the lines above a table say about it.

const INDEX_WORDS: [&str; 17] = [
    "index", "indices", "indexes", "idx", "i", "x", "from", "in", "input", "source", "src", "key",
    "position", "pos", "old", "original", "plain",
];
const VALUE_WORDS: [&str; 17] = [
    "value",
    "values",
    "val",
    "v",
    "y",
    "to",
    "out",
    "output",
    "target",
    "dst",
    "destination",
    "image",
    "new",
    "mapped",
    "permuted",
    "substitute",
    "cipher",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Index,
    Value,
}

/// What the first telling word of a heading calls its column.
fn role(heading: &str) -> Option<Role> {
    heading.split(|c: char| !c.is_alphabetic()).find_map(|word| {
        let is_among = |words: &[&str]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
        let index = is_among(&INDEX_WORDS).then_some(Role::Index);
        index.or(is_among(&VALUE_WORDS).then_some(Role::Value))
    })
}

/// Whether `line` is two headings that put the value before the index.
pub(super) fn is_reversed(line: &str) -> bool {
    let marks: &[char] = if line.contains([';', ',', '\t']) { &[';', ',', '\t'] } else { &[' '] };
    let headings = line.split(marks).filter(|cell| cell.contains(char::is_alphabetic));
    matches!(
        headings.map(role).collect::<Vec<_>>()[..],
        [Some(Role::Value), Some(Role::Index) | None] | [None, Some(Role::Index)]
    )
}

/// Whether `cell` is a number but for a slip: a stray letter, or letters that look like digits.
pub(super) fn resembles_number(cell: &str) -> bool {
    let is_lookalike =
        |c: char| c.is_ascii_digit() || "OoIl\u{39f}\u{3bf}\u{41e}\u{43e}".contains(c);
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    cell.chars().all(is_lookalike) || letters <= 1 && cell.contains(|c: char| c.is_ascii_digit())
}
