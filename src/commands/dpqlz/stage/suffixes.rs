//! The suffix array. With each suffix's first letter beside it, it gives the text back.

use super::error::{Error, refuse};
use super::job::Job;
use super::notation::{self, escaped, letter, spaced};
use super::notes::{Name, Notes};
use super::{dc3, message};
use crate::dpqlz::alphabet::NUL;
use crate::dpqlz::suffix_array;

/// How much of a suffix is shown.
const SHOWN_LEN: usize = 40;

pub(super) fn forward(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let text = message::ending_in_nul(saved, job)?;
    let order = suffix_array::build(&text, job.options.suffix_sort)?;
    if job.explains {
        dc3::explain(&text, job)?;
        let rows = order.iter().enumerate().map(|(row, &start)| {
            let suffix = &text[start as usize..];
            let more = if suffix.len() > SHOWN_LEN { "..." } else { "" };
            let shown = escaped(&suffix[..suffix.len().min(SHOWN_LEN)]) + more;
            [row.to_string(), start.to_string(), shown]
        });
        job.table("The suffixes in order", ["row", "start", "suffix"], rows)?;
    }
    let first: Vec<_> = order.iter().map(|&start| text[start as usize]).collect();
    job.put_list(order, &Notes::default().with(Name::FirstLetters, spaced(&first)))
}

pub(super) fn inverse(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (body, mut notes) = Notes::split(saved);
    let order = notation::read_numbers(&body, u32::MAX)?;
    let Some(first) = notes.read(Name::FirstLetters, notation::read_spaced)? else {
        return refuse(
            "many texts have one suffix array; add the text's letters in ascending order, \
             in a line such as 'first letters = $ a a b'",
        );
    };
    if first.len() != order.len() {
        let (letters, suffixes) = (first.len(), order.len());
        return refuse(format!("there are {letters} first letters for {suffixes} suffixes"));
    }
    let mut text = vec![NUL; order.len()];
    for (&start, &first) in order.iter().zip(&first) {
        match text.get_mut(start as usize) {
            Some(place) => *place = first,
            None => return refuse(format!("no suffix of {} starts at {start}", order.len())),
        }
    }
    if job.explains {
        let rows = order.iter().zip(&first).enumerate();
        let rows = rows.map(|(row, (start, &l))| [row.to_string(), start.to_string(), letter(l)]);
        job.table(
            "Each first letter goes to its suffix's start",
            ["row", "start", "letter"],
            rows,
        )?;
    }
    let has_one_nul = memchr::memchr(NUL, &text).is_some_and(|nul| nul + 1 == text.len());
    if !has_one_nul || suffix_array::build(&text, job.options.suffix_sort)? != order {
        return refuse("no text that ends in a NUL has this suffix array and these first letters");
    }
    job.put_letters(&text, &Notes::default())
}
