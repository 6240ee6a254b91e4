//! The text that the first stages take.

use super::error::{Error, refuse};
use super::job::{Job, Warning};
use super::notation;
use crate::dpqlz::alphabet::NUL;

/// Normalises the text, and appends a NUL unless it already has one.
pub(super) fn with_nul(saved: &[u8], job: &mut Job<'_>) -> Vec<u8> {
    let mut text = notation::normalised(saved);
    if memchr::memchr_iter(b'$', &text).count() == 1 {
        job.warning = Some(Warning::Dollar);
    }
    if !text.contains(&NUL) {
        text.push(NUL);
    }
    text
}

/// Like [`with_nul`], but refuses a NUL anywhere except at the end.
pub(super) fn ending_in_nul(saved: &[u8], job: &mut Job<'_>) -> Result<Vec<u8>, Error> {
    let text = with_nul(saved, job);
    job.warning = job.warning.filter(|_| text.ends_with(&[b'$', NUL]));
    match memchr::memchr(NUL, &text[..text.len() - 1]) {
        Some(offset) => refuse(format!("byte {offset} is a NUL, which may only end the text")),
        None => Ok(text),
    }
}
