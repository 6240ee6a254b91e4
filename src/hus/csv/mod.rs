//! pyembroidery's CSV: a marker in each row's first cell, and positions in 0.1 mm with y down.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// Whether a spreadsheet could take this text for a formula, once any guards are gone.
/// An apostrophe in front guards it.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}
