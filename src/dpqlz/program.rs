//! Stage 1: keeps a program's commands, and notes what is lost.

use super::error::Error;
use super::memory::reserve;
use super::options::Options;
use super::text_input::{self, Place};
use crate::dpql::commands::{self, is_command};

/// Text is filtered in chunks of this size, so that a chunk with no comments is copied whole.
const CHUNK_LEN: usize = 256;

/// Collects the commands from a program's text.
pub(crate) struct Reader {
    pub(crate) commands: Vec<u8>,
    /// What was dropped, white space aside.
    pub(crate) comments: Option<Comments>,
    limit: u64,
    /// The position in the text. It is updated only until the first comment.
    place: Place,
}

/// How many characters were comments, and where the first was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Comments {
    pub(crate) count: u64,
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Reader {
    pub(crate) fn new(options: &Options) -> Self {
        let limit = options.limit();
        Self { commands: Vec::new(), comments: None, limit, place: Place::default() }
    }

    /// Takes the next whole characters of the text.
    pub(crate) fn push(&mut self, text: &[u8]) -> Result<(), Error> {
        let mut count = 0;
        for chunk in text.chunks(CHUNK_LEN) {
            reserve(&mut self.commands, chunk.len())?;
            count += self.filter_commands(chunk);
            if self.commands.len() as u64 > self.limit {
                return Err(Error::TooLarge { limit: self.limit });
            }
        }
        if !text.is_ascii() {
            count = comment_offsets(text).count() as u64;
        }
        if let Some(comments) = &mut self.comments {
            comments.count += count;
        } else if count > 0 {
            let first = comment_offsets(text).next().expect("some were counted");
            let (line, column) = self.place.after(&text[..first]).line_and_column();
            self.comments = Some(Comments { count, line, column });
        } else {
            self.place = self.place.after(text);
        }
        Ok(())
    }

    /// Keeps the commands, and counts the comments as if all were ASCII.
    fn filter_commands(&mut self, chunk: &[u8]) -> u64 {
        let others = chunk.len() - commands::append::<CHUNK_LEN>(chunk, &mut self.commands);
        if others == 0 {
            return 0;
        }
        (others - commands::count(chunk, |byte| (byte == b' ') | (byte.wrapping_sub(9) < 5))) as u64
    }
}

fn comment_offsets(text: &[u8]) -> impl Iterator<Item = usize> {
    let is_comment = |character| {
        !text_input::is_blank(character) && !u8::try_from(character).is_ok_and(is_command)
    };
    text_input::characters(text)
        .filter_map(move |(offset, found)| is_comment(found).then_some(offset))
}
