//! Runs one stage or its inverse on any text or list of numbers, as the handout's annexes do.
//!
//! The results come from the codec's own stage functions. The files here read what people type, and
//! lay out the steps. `docs/dpqlz.md` describes the notation.

mod base85;
mod bwt;
mod dc3;
mod error;
mod huffman;
mod job;
mod merges;
mod message;
mod move_to_front;
mod notation;
mod notes;
mod suffixes;
mod symbols;
mod tree;
mod zero_runs;

pub(crate) use error::Error;
pub(crate) use job::{Job, Warning};
pub(crate) use move_to_front::Alphabet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Suffixes,
    Transform,
    MoveToFront,
    ZeroRuns,
    Huffman,
    Base85,
}

impl Stage {
    /// `alphabet` replaces the list that move to front would start from.
    pub(crate) fn forward(
        self,
        saved: &[u8],
        alphabet: Option<&Alphabet>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        match self {
            Self::Suffixes => suffixes::forward(saved, job),
            Self::Transform => bwt::forward(saved, job),
            Self::MoveToFront => move_to_front::forward(saved, alphabet, job),
            Self::ZeroRuns => zero_runs::forward(saved, job),
            Self::Huffman => huffman::forward(saved, job),
            Self::Base85 => base85::forward(saved, job),
        }
    }

    /// Undoes [`forward`](Self::forward).
    pub(crate) fn inverse(
        self,
        saved: &[u8],
        alphabet: Option<&Alphabet>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        match self {
            Self::Suffixes => suffixes::inverse(saved, job),
            Self::Transform => bwt::inverse(saved, job),
            Self::MoveToFront => move_to_front::inverse(saved, alphabet, job),
            Self::ZeroRuns => zero_runs::inverse(saved, job),
            Self::Huffman => huffman::inverse(saved, job),
            Self::Base85 => base85::inverse(saved, job),
        }
    }
}
