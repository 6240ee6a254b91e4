//! One-line diagnostics.

use std::fmt::Display;
use std::io::Write;

use super::progress;
use super::stderr::stderr;
use crate::text::printable;

/// An error in how the command was called, which exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Usage(String);

/// A failure whose message is already printed.
#[derive(Debug, thiserror::Error)]
#[error("already reported")]
pub struct Reported;

/// An error in how the command was called, which exits with 2.
pub fn usage(message: impl Display) -> anyhow::Error {
    Usage(message.to_string()).into()
}

/// Prints `tool: message` on standard error.
pub(super) fn say(tool: &str, message: impl Display) {
    let line = format!("{tool}: {}\n", printable(&message.to_string()));
    // If standard error is closed, the exit status still reports the failure.
    progress::suspend(|| drop(stderr().write_all(line.as_bytes())));
}

/// An error and its causes, without the number that Rust adds to the system's message.
pub fn describe(error: &anyhow::Error) -> String {
    let text = format!("{error:#}");
    match text.rsplit_once(" (os error ") {
        Some((message, number)) if number.trim_end_matches(')').parse::<u32>().is_ok() => {
            message.to_owned()
        }
        _ => text,
    }
}

/// Joins clap's usage error into one line.
pub(super) fn flatten(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let kept =
        paragraphs.filter(|text| !text.starts_with("Usage:") && !text.starts_with("For more"));
    let lines: Vec<_> =
        kept.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    lines.join("; ")
}
