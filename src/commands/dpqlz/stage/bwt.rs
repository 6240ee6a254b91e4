//! The Burrows–Wheeler transform, as Annex C shows it.

use std::io;

use super::error::Error;
use super::job::Job;
use super::notation::{self, escaped, letter};
use super::notes::{Name, Notes};
use super::{dc3, message};
use crate::commands::dpqlz::explain::MAX_ROTATIONS;
use crate::dpqlz::SuffixSort;
use crate::dpqlz::alphabet::NUL;
use crate::dpqlz::{bwt, suffix_array};

pub(super) fn forward(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let mut text = message::ending_in_nul(saved, job)?;
    if job.explains {
        explain_sorting(&text, job)?;
    }
    text.pop();
    let (last, row) = bwt::forward(text, job.options.suffix_sort)?;
    job.put_letters(&last, &Notes::default().with(Name::Row, row))
}

pub(super) fn inverse(saved: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let (body, mut notes) = Notes::split(saved);
    let last = notation::read_escaped(&body)?;
    let found = memchr::memchr(NUL, &last).ok_or_else(|| {
        Error::Input("the transform has no NUL; write it as $, as in 'annb$aa'".into())
    })?;
    bwt::check_nul(&last, notes.take_row()?.map_or(found as u64, u64::from))?;
    if job.explains {
        explain_columns(&last, job)?;
        explain_indices(&last, found, job)?;
    }
    job.put_letters(&bwt::inverse(&last, found)?, &Notes::default())
}

fn explain_sorting(text: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
    let order = suffix_array::build(text, job.options.suffix_sort)?;
    let (last, nul_row) = bwt::from_suffix_array(text, &order);
    let mark = |row| if row == nul_row { "<-" } else { "" }.to_owned();
    if text.len() <= MAX_ROTATIONS {
        let rotation = |start: usize| escaped(&[&text[start..], &text[..start]].concat());
        let rows = order.iter().enumerate().map(|(row, &start)| {
            [row.to_string(), rotation(row), rotation(start as usize), letter(last[row]), mark(row)]
        });
        let headings = ["row", "shifted left", "sorted", "last", "row I"];
        job.table("The rotations. $ is the NUL", headings, rows)?;
    }
    if job.options.suffix_sort == SuffixSort::Dc3 {
        dc3::explain(text, job)?;
    }
    let rows = order.iter().enumerate().map(|(row, &start)| {
        let before = i64::from(start) - 1;
        [row.to_string(), start.to_string(), before.to_string(), letter(last[row]), mark(row)]
    });
    let title = "From the suffix array: the letter before each suffix, where -1 is the last";
    Ok(job.table(title, ["row", "start", "start-1", "letter", "row I"], rows)?)
}

/// The slow way, which rebuilds the table of rotations a column at a time.
fn explain_columns(last: &[u8], job: &mut Job<'_>) -> io::Result<()> {
    if last.len() > MAX_ROTATIONS {
        return Ok(());
    }
    let (mut sorted, mut rounds) = (vec![Vec::new(); last.len()], Vec::new());
    let line = |rows: &[Vec<u8>]| {
        notation::list(rows.iter().map(|row| row.iter().copied().map(letter).collect::<String>()))
    };
    for round in 0..last.len() {
        sorted.iter_mut().zip(last).for_each(|(row, &letter)| row.insert(0, letter));
        rounds.push([round.to_string(), line(&sorted)]);
        sorted.sort();
        rounds.push([format!("{round} sorted"), line(&sorted)]);
    }
    let title = "The slow way: put the transform before the rows, and sort them. $ is the NUL";
    job.table(title, ["round", "rows"], rounds.into_iter())
}

fn explain_indices(last: &[u8], nul_row: usize, job: &mut Job<'_>) -> io::Result<()> {
    let next = bwt::next_rows(last);
    let rows = next.iter().enumerate().map(|(row, &next)| {
        [row.to_string(), letter(last[row]), letter(last[next as usize]), next.to_string()]
    });
    let title = "By indices: sort the transform V stably, and keep in L where each letter was";
    job.table(title, ["row", "V", "sorted", "L"], rows)?;
    let walk = std::iter::successors(Some(nul_row), |&row| {
        Some(next[row] as usize).filter(|&next| next != nul_row)
    });
    let rows = walk.enumerate().map(|(step, row)| {
        [step.to_string(), row.to_string(), next[row].to_string(), letter(last[next[row] as usize])]
    });
    let title = format_args!("Follow L from row I = {nul_row}");
    job.table(title, ["step", "row", "L[row]", "V[L[row]]"], rows)
}
