//! Move to front, as Annex E shows it.

use std::str::FromStr;

use super::error::{Error, refuse};
use super::job::{Job, Warning};
use super::message;
use super::notation::{self, letter, spaced};
use super::notes::{Name, Notes};
use crate::dpqlz::alphabet::{ALPHABET, NUL};
use crate::dpqlz::move_to_front;

/// The list at the start: distinct letters, the NUL among them.
#[derive(Clone)]
pub(crate) struct Alphabet(Vec<u8>);

impl Alphabet {
    fn read(text: &[u8]) -> Result<Self, Error> {
        let mut letters = notation::read_spaced(text)?;
        if !letters.contains(&NUL) {
            letters.insert(0, NUL);
        }
        match (1..letters.len()).find(|&index| letters[..index].contains(&letters[index])) {
            Some(index) => refuse(format!("{} is listed twice", letter(letters[index]))),
            None => Ok(Self(letters)),
        }
    }

    /// Returns the format's alphabet for a program, and otherwise the text's own letters in
    /// ascending order.
    fn of(text: &[u8]) -> Self {
        if text.iter().all(|letter| ALPHABET.contains(letter)) {
            return Self(ALPHABET.into());
        }
        Self((0..=u8::MAX).filter(|letter| text.contains(letter)).collect())
    }
}

impl FromStr for Alphabet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.as_bytes())
    }
}

pub(super) fn forward(
    saved: &[u8],
    given: Option<&Alphabet>,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    let (text, notes) = Notes::of_transform(saved)
        .unwrap_or_else(|| (message::with_nul(saved, job), Notes::default()));
    let Alphabet(alphabet) = given.cloned().unwrap_or_else(|| Alphabet::of(&text));
    if let Some(index) = text.iter().position(|letter| !alphabet.contains(letter)) {
        let (place, unknown) = (index + 1, letter(text[index]));
        return refuse(format!("letter {place}, {unknown}, is not in the alphabet"));
    }
    let ranks = move_to_front::encode(&text, &alphabet);
    if job.explains {
        let rows = steps(&ranks, &alphabet)
            .map(|[step, rank, before, letter, after]| [step, letter, before, rank, after]);
        let title = "Write each letter's rank in the list, and move it to the front. $ is the NUL";
        job.table(title, ["step", "letter", "list", "rank", "new list"], rows)?;
    }
    job.put_list(ranks, &notes.with(Name::Alphabet, spaced(&alphabet)))
}

pub(super) fn inverse(
    saved: &[u8],
    given: Option<&Alphabet>,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    let (body, mut notes) = Notes::split(saved);
    let noted = notes.read(Name::Alphabet, Alphabet::read)?;
    let Alphabet(alphabet) = given.cloned().or(noted).unwrap_or_else(|| {
        job.warning = Some(Warning::NoAlphabet);
        Alphabet(ALPHABET.into())
    });
    let ranks = notation::read_numbers(&body, alphabet.len() as u32 - 1)?;
    let ranks: Vec<_> = ranks.into_iter().map(|rank| rank as u8).collect();
    if job.explains {
        let title = "Write the letter at each rank, and move it to the front. $ is the NUL";
        job.table(title, ["step", "rank", "list", "letter", "new list"], steps(&ranks, &alphabet))?;
    }
    job.put_letters(&move_to_front::decode(&ranks, &alphabet), &notes)
}

/// Each step's number, rank, list, letter and new list.
fn steps(ranks: &[u8], alphabet: &[u8]) -> impl Iterator<Item = [String; 5]> + Clone {
    ranks.iter().enumerate().scan(alphabet.to_vec(), |list, (step, &rank)| {
        let before = spaced(list);
        let moved = move_to_front::promote(list, rank);
        Some([step.to_string(), rank.to_string(), before, letter(moved), spaced(list)])
    })
}
