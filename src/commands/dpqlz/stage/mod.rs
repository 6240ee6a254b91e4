//! One stage alone, either way, on any text or list of numbers, as the handout's annexes run it.
//!
//! The results come from the codec's own stage functions. The files here read what people type, and
//! lay out the steps. `docs/dpqlz.md` describes the notation.

mod code;
mod digits;
mod error;
mod job;
mod merges;
mod message;
mod notation;
mod notes;
mod ranks;
mod runs;
mod skew;
mod suffixes;
mod symbols;
mod transform;
mod tree;

pub(crate) use error::Error;
pub(crate) use job::{Doubt, Job};
pub(crate) use ranks::Alphabet;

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
            Self::Transform => transform::forward(saved, job),
            Self::MoveToFront => ranks::forward(saved, alphabet, job),
            Self::ZeroRuns => runs::forward(saved, job),
            Self::Huffman => code::forward(saved, job),
            Self::Base85 => digits::forward(saved, job),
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
            Self::Transform => transform::inverse(saved, job),
            Self::MoveToFront => ranks::inverse(saved, alphabet, job),
            Self::ZeroRuns => runs::inverse(saved, job),
            Self::Huffman => code::inverse(saved, job),
            Self::Base85 => digits::inverse(saved, job),
        }
    }
}
