//! Stage 2: the Burrows–Wheeler transform, which is the last column of the sorted rotations.

use libsais::BwtConstruction;

use super::alphabet::NUL;
use super::error::Error;
use super::options::SuffixSort;
use super::suffix_array;

/// The transform of `text` and a NUL, and the row that the NUL is in.
pub(crate) fn forward(mut text: Vec<u8>, sort: SuffixSort) -> Result<(Vec<u8>, usize), Error> {
    if sort != SuffixSort::Sais {
        text.push(NUL);
        return Ok(from_suffix_array(&text, &suffix_array::build(&text, sort)?));
    }
    // This libsais function avoids a pass of cache misses over a suffix array. It assumes a final
    // NUL, and leaves it out of the result.
    let len = text.len();
    let mut workspace = vec![0i32; len];
    let job = BwtConstruction::replace_text(&mut text);
    let job = job.with_borrowed_temporary_array_buffer(&mut workspace).single_threaded();
    let row = job.run().map_err(|_| suffix_array::out_of_memory(len))?.primary_index();
    drop(workspace);
    text.insert(row, NUL);
    Ok((text, row))
}

/// Like [`forward`], for a text that has its NUL: each row ends in the letter before its suffix.
pub(crate) fn from_suffix_array(text: &[u8], order: &[u32]) -> (Vec<u8>, usize) {
    let before = |&start: &u32| text[(start as usize).checked_sub(1).unwrap_or(text.len() - 1)];
    let row = order.iter().position(|&start| start == 0).expect("the text has its NUL");
    (order.iter().map(before).collect(), row)
}

/// Requires exactly one NUL, at `row`.
pub(crate) fn check_nul(last: &[u8], row: u64) -> Result<(), Error> {
    match (memchr::memchr_iter(NUL, last).count(), memchr::memchr(NUL, last)) {
        (1, Some(found)) if found as u64 == row => Ok(()),
        (1, Some(found)) => Err(Error::NulMisplaced { row, found }),
        (count, _) => Err(Error::NulCount { count, row }),
    }
}

/// Inverts a transform whose one NUL is at `row`. This is the reference implementation of
/// [`super::inverse_bwt`].
pub(crate) fn inverse(last: &[u8], row: usize) -> Result<Vec<u8>, Error> {
    let next = next_rows(last);
    let rows = std::iter::successors(Some(next[row]), |&row| Some(next[row as usize]));
    let text: Vec<u8> =
        rows.map(|row| last[row as usize]).take_while(|&letter| letter != NUL).collect();
    if text.len() + 1 < last.len() {
        return Err(Error::NotOneCycle { reached: text.len() + 1, rows: last.len() });
    }
    Ok(text)
}

/// For each row, returns the row of the next letter. A stable sort of the last column gives the
/// first column, and so that mapping.
pub(crate) fn next_rows(last: &[u8]) -> Vec<u32> {
    let mut next: Vec<u32> = (0..last.len() as u32).collect();
    next.sort_by_key(|&row| last[row as usize]);
    next
}
