//! Keeps a spreadsheet from running text as a formula.

/// Whether a spreadsheet could take this text for a formula, once any guards are gone.
/// An apostrophe in front guards it.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}
