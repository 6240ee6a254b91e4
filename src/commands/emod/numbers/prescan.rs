//! Scans a list for thousands marks and empty cells, which deserve a warning. It runs apart from
//! the parser, so that the parser stays fast.
//!
//! Most lists have only line ends between their numbers, and one vectorised pass proves that. In
//! other lists, a branch-free test of each byte and the five before it rules out nearly all
//! positions. Every test looks backwards from a separator, so no result depends on where a read
//! ended.

use std::ops::Range;

use super::tokens::Separator;
use super::warning::WarningKind;
use crate::cpu;

/// How many bytes of earlier text a scan needs. It is more than the longest number with its marks.
pub(super) const HISTORY: usize = 64;
const BLOCK: usize = 64;
/// A byte and the five before it.
const WINDOW: usize = 6;

#[derive(Default)]
pub(super) struct Prescan {
    /// Whether the last scan ended just after an empty cell, before it was known if a number
    /// follows in that row.
    after_empty_cell: bool,
}

impl Prescan {
    /// Finds the first thing to warn of in `text`, which is [`HISTORY`] old bytes and then whole
    /// tokens.
    pub(super) fn scan(
        &mut self,
        text: &[u8],
        extra: Separator,
    ) -> Option<(WarningKind, Range<usize>)> {
        if self.after_empty_cell
            && let found @ Some(_) = self.follow_empty_cell(text, HISTORY, extra)
        {
            return found;
        }
        let mut next = cpu::with_best_instructions!(first_mark(text, extra))?;
        while next < text.len() {
            next = cpu::with_best_instructions!(skip_clean_blocks(text, next, extra));
            for end in next..text.len().min(next + BLOCK) {
                let window = std::array::from_fn(|index| text[end + 1 - WINDOW + index]);
                if !is_suspect(window, extra) {
                    continue;
                }
                if let Some(groups) = groups_before(text, end, extra) {
                    return Some((WarningKind::Groups, groups));
                }
                if ends_empty_cell(text, end, extra)
                    && let found @ Some(_) = self.follow_empty_cell(text, end, extra)
                {
                    return found;
                }
            }
            next += BLOCK;
        }
        None
    }

    /// An empty cell matters only if a number follows in its row.
    fn follow_empty_cell(
        &mut self,
        text: &[u8],
        from: usize,
        extra: Separator,
    ) -> Option<(WarningKind, Range<usize>)> {
        let next = (from..text.len()).find(|&index| !is_filler(text[index], extra));
        self.after_empty_cell = next.is_none();
        next.filter(|&next| !is_line_end(text[next]))
            .map(|next| (WarningKind::EmptyCell, next..next))
    }
}

#[inline(always)]
fn is_digit(byte: u8) -> bool {
    byte.wrapping_sub(b'0') < 10
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether `byte` separates the cells of a row.
#[inline(always)]
fn is_delimiter(byte: u8, extra: Separator) -> bool {
    (byte == b';') | (byte == b',') | (byte == b'\t') | ((byte == extra.0) & (byte > b' '))
}

fn is_filler(byte: u8, extra: Separator) -> bool {
    is_delimiter(byte, extra) || matches!(byte, b' ' | b'"')
}

/// Returns an offset at or shortly before the first space or delimiter.
#[inline(always)]
fn first_mark(text: &[u8], extra: Separator) -> Option<usize> {
    const STRIDE: usize = 1024;
    let is_mark = |byte| u8::from((byte == b' ') | is_delimiter(byte, extra));
    let has_mark = |piece: &[u8]| piece.iter().fold(0, |any, &byte| any | is_mark(byte)) != 0;
    let start = HISTORY - WINDOW;
    text[start..].chunks(STRIDE).position(has_mark).map(|index| HISTORY.max(start + index * STRIDE))
}

/// Returns the start of the first block from `next` on that is incomplete or has a suspect byte.
#[inline(always)]
fn skip_clean_blocks(text: &[u8], mut next: usize, extra: Separator) -> usize {
    while let Some(bytes) = text[next + 1 - WINDOW..].first_chunk::<{ BLOCK + WINDOW - 1 }>() {
        let mut any = 0;
        for i in 0..BLOCK {
            let window =
                [bytes[i], bytes[i + 1], bytes[i + 2], bytes[i + 3], bytes[i + 4], bytes[i + 5]];
            any |= u8::from(is_suspect(window, extra));
        }
        if any != 0 {
            break;
        }
        next += BLOCK;
    }
    next
}

/// True wherever [`groups_before`] or [`ends_empty_cell`] could find something, and seldom elsewhere.
#[inline(always)]
fn is_suspect([a, b, c, d, e, last]: [u8; WINDOW], extra: Separator) -> bool {
    let three_digits = is_digit(c) & is_digit(d) & is_digit(e) & !is_digit(last);
    let padded_group = (c == b'0') & ((b == b' ') | (b == b','));
    let last_group = (b == b' ') & (last != b' ');
    let before_trailing_space = (a == b' ') & (e == b' ') & (last < b' ');
    let after_nothing = (e == last) | (e == b' ') | (e == b'"');
    (three_digits & is_digit(a) & (padded_group | last_group))
        | before_trailing_space
        | (is_delimiter(last, extra) & after_nothing)
}

/// The groups that end at `end`, if they look like one number.
///
/// `1 000` does anywhere. Without such a zero they must fill a cell, and start with one or two
/// digits, as `12 345` does: `100 200 300` is an ordinary list.
fn groups_before(text: &[u8], end: usize, extra: Separator) -> Option<Range<usize>> {
    let fills_cell = is_line_end(text[end]) || is_delimiter(text[end], extra);
    let (floor, end) = (end - HISTORY / 2, end - usize::from(text[end - 1] == b' '));
    let mark = Some(text[end - 4]).filter(|mark| matches!(mark, b' ' | b','))?;
    let (mut start, mut is_padded) = (end, false);
    let digits_before =
        |at: usize| text[at - 4..at].iter().rev().take_while(|&&b| is_digit(b)).count();
    while start > floor
        && digits_before(start) == 3
        && text[start - 4] == mark
        && is_digit(text[start - 5])
    {
        is_padded |= text[start - 3] == b'0';
        start -= 4;
    }
    let lead = digits_before(start);
    if start == end || lead > 3 || text[start - lead] == b'0' {
        return None;
    }
    start -= lead + usize::from(matches!(text[start - lead - 1], b'-' | b'+'));
    let before = text[floor - HISTORY / 4..start].trim_ascii_end().len() + floor - HISTORY / 4;
    let gap = &text[before - 1..start];
    let starts_cell = gap.iter().any(|&byte| is_line_end(byte) || is_delimiter(byte, extra));
    let is_padded = is_padded && text[start - 1] != b'.';
    (is_padded || mark == b' ' && lead < 3 && starts_cell && fills_cell).then_some(start..end)
}

/// Extends `groups` over the groups that follow in `text`, so that the warning shows the whole
/// number.
pub(super) fn with_later_groups(text: &[u8], mut groups: Range<usize>) -> Range<usize> {
    let mark = text[groups.end - 4];
    while let [first, rest @ ..] = &text[groups.end..]
        && *first == mark
        && rest.iter().take(4).take_while(|&&byte| is_digit(byte)).count() == 3
    {
        groups.end += 4;
    }
    groups
}

/// Whether the delimiter at `end` closes an empty cell: it is the second of its kind since a number
/// in this row.
fn ends_empty_cell(text: &[u8], end: usize, extra: Separator) -> bool {
    let before = &text[end - HISTORY..end];
    let number = before.iter().rposition(|&byte| !is_filler(byte, extra));
    is_delimiter(text[end], extra)
        && number.is_some_and(|at| !is_line_end(before[at]) && before[at..].contains(&text[end]))
}
