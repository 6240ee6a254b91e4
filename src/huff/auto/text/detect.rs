//! Finds the parts of a block that may be tables, from a small window in each chunk.

use std::ops::Range;

use super::dialect::{BLANK, Dialect, KEYED};
use crate::huff::entropy::sample::Counts;

const CHUNK: usize = 16 << 10;
const WINDOW: usize = 1 << 10;
/// Binary data shows within this many bytes.
const GLANCE: usize = 32;
/// A shorter table does not pay for the heads of its columns.
const MIN_LEN: usize = 2 << 10;
/// Shorter files in an archive are better joined.
const MIN_MEMBER: usize = 64 << 10;
/// At least one byte in this many must be a digit.
const DIGIT_SHARE: u32 = 24;
/// A window holds too few lines of more fields than this to count them.
const MANY_FIELDS: usize = 16;
/// The dialect of a whole table comes from this much of its middle.
const SAMPLE: usize = 8 << 10;

/// Returns where each table lies, and its dialect.
pub(super) fn tables(data: &[u8]) -> Vec<(Range<usize>, Dialect)> {
    let dialects = Vec::from_iter(data.chunks(CHUNK).map(|chunk| dialect(middle(chunk, WINDOW))));
    let (mut tables, mut first, mut taken) = (Vec::new(), 0, 0);
    while first < dialects.len() {
        // One chunk that differs, such as a comment, does not end a table.
        let differs =
            |at: usize| dialects.get(at).is_some_and(|&it| !is_alike(it, dialects[first]));
        let changes = |&at: &usize| match dialects[first] {
            Some(_) => differs(at) && (differs(at + 1) || dialects[at].is_none()),
            None => differs(at),
        };
        let end = (first + 1..dialects.len()).find(changes).unwrap_or(dialects.len());
        if dialects[first].is_some() {
            let mut rest = widen(data, taken, first * CHUNK..data.len().min(end * CHUNK));
            while rest.len() >= MIN_LEN {
                let range = take_member(data, &mut rest);
                let found = dialect(middle(&data[range.clone()], SAMPLE)).or(dialects[first]);
                taken = range.end;
                tables.extend(found.map(|dialect| (range, dialect)));
            }
        }
        first = end;
    }
    tables
}

pub(super) fn middle(data: &[u8], len: usize) -> &[u8] {
    &data[data.len().saturating_sub(len) / 2..][..len.min(data.len())]
}

/// Moves the ends of some `chunks` to where binary data or the block's end is within a chunk of
/// them, as around a file in an archive. The bytes before `taken` belong to another table.
fn widen(data: &[u8], taken: usize, chunks: Range<usize>) -> Range<usize> {
    let inner = (chunks.start + CHUNK / 2).min(chunks.start.midpoint(chunks.end)).max(taken);
    let outer = inner.saturating_sub(CHUNK).max(taken);
    let start = match data[outer..inner].iter().rposition(is_binary) {
        Some(at) => outer + at + 1,
        None if outer == taken => taken,
        None => chunks.start,
    };
    let inner = chunks.end.saturating_sub(CHUNK / 2).max(inner);
    let outer = data.len().min(inner + CHUNK);
    let end = match data[inner..outer].iter().position(is_binary) {
        Some(at) => inner + at,
        None if outer == data.len() => outer,
        None => chunks.end,
    };
    start..end.max(start)
}

/// Takes the text before a header in an archive, since two long tables may only look alike.
fn take_member(data: &[u8], rest: &mut Range<usize>) -> Range<usize> {
    let (start, least) = (rest.start, rest.end.min(rest.start + MIN_MEMBER));
    let end = memchr::memchr(0, &data[least..rest.end]).map_or(rest.end, |at| least + at);
    let header = &data[end..rest.end.min(end + MIN_LEN)];
    rest.start = end + header.iter().rposition(is_binary).map_or(0, |at| at + 1);
    start..end
}

fn is_binary(byte: &u8) -> bool {
    *byte < b'\t'
}

fn is_alike(one: Option<Dialect>, other: Option<Dialect>) -> bool {
    let (Some(one), Some(other)) = (one, other) else { return one == other };
    let [ours, theirs] = [one, other].map(|it| it.fields.min(MANY_FIELDS));
    one.delimiter == other.delimiter
        && (matches!(one.delimiter, BLANK | KEYED) || ours.abs_diff(theirs) <= 1 + ours / 4)
}

/// Returns `None` unless `window` is text with some digits.
fn dialect(window: &[u8]) -> Option<Dialect> {
    if window.iter().take(GLANCE).any(is_binary) {
        return None;
    }
    let counts = Counts::sample(window, SAMPLE);
    let count = |bytes: &[u8]| bytes.iter().map(|&byte| counts.of[usize::from(byte)]).sum::<u32>();
    if count(b"0123456789") * DIGIT_SHARE < counts.total || counts.of[..9] != [0; 9] {
        return None;
    }
    let lines = count(b"\n").max(count(b"\r")).max(1);
    if count(b"\"") > 0
        && 4 * memchr::memmem::find_iter(window, b"\":").count() as u32 > count(b",")
    {
        return Some(Dialect { delimiter: KEYED, fields: 0 });
    }
    // A comma comes last, since it may be a decimal point beside any of the others.
    let parts_lines = |&delimiter: &u8| 4 * count(&[delimiter]) >= 3 * lines;
    let delimiter = b"\t;|,".iter().copied().find(parts_lines).unwrap_or(BLANK);
    let delimiters = match delimiter {
        BLANK => window.windows(2).filter(|pair| pair[0] == BLANK && pair[1] != BLANK).count(),
        _ => count(&[delimiter]) as usize,
    };
    Some(Dialect { delimiter, fields: delimiters / lines as usize })
}
