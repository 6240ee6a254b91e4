//! One loop's own commands, with runs of commands merged.

use super::loops::{Id, Loop};
use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::tape::shortest;

/// A finished loop, and how many commands it spans.
#[derive(Clone, Copy)]
pub(super) struct Inner {
    pub id: Id,
    pub len: usize,
}

/// What follows a `p`, up to and including its `q`.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub commands: &'a [u8],
    /// The loops directly inside it, in order.
    pub inner: &'a [Inner],
    pub loops: &'a [Loop],
    pub mode: Mode,
    pub metered: bool,
}

pub(super) enum Piece {
    Adjust(Change),
    Move(i16),
    Print,
    Loop(Id),
}

impl Source<'_> {
    /// Each piece with the steps to charge for it. A loop's are those of its `p` alone.
    pub fn pieces(self) -> impl Iterator<Item = (Piece, u64)> {
        let (mut rest, mut inner) = (self.commands, self.inner.iter());
        std::iter::from_fn(move || {
            let first = *rest.first()?;
            let run = || rest.iter().take_while(|&&command| command == first).count();
            let (piece, len) = match first {
                b'i' | b'd' => {
                    let (len, sign) = (run(), if first == b'i' { 1 } else { -1 });
                    (Piece::Adjust(Change::by(sign * len as i64, self.mode)), len)
                }
                b'l' | b'r' => {
                    let (len, sign) = (run(), if first == b'r' { 1 } else { -1 });
                    (Piece::Move(shortest(sign * len as i64)), len)
                }
                b'o' => (Piece::Print, 1),
                b'p' => inner.next().map(|inner| (Piece::Loop(inner.id), inner.len))?,
                _ => (Piece::Move(0), 1),
            };
            rest = &rest[len..];
            let steps = if first == b'p' { 1 } else { len as u64 };
            Some((piece, if self.metered { steps } else { 0 }))
        })
    }
}
