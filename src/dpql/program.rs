//! A program's text, checked and stripped of comments.

use std::io::{BufWriter, Write};

use super::budget::{Budget, Thresholds};
use super::error::Error;
use super::host::Host;
use super::options::{Engine, Options};
use super::tape::Tape;
use super::{commands, driver, reference};
use crate::text;

/// A program whose loops all match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    commands: Vec<u8>,
}

impl Program {
    /// Reads a program in UTF-8, UTF-16 or any extension of ASCII.
    ///
    /// Every character but `d`, `i`, `r`, `o`, `p`, `q` and `l` is a comment.
    pub fn parse(saved: &[u8]) -> Result<Self, Error> {
        let text = text::decode(saved);
        if let Some(offset) = find_unmatched(&text) {
            let (line, column) = locate(&text[..=offset]);
            return Err(Error::Unmatched { command: text[offset].into(), line, column });
        }
        let commands = strip_comments(&text);
        match u32::try_from(commands.len()) {
            Ok(_) => Ok(Self { commands }),
            Err(_) => Err(Error::TooLong { commands: commands.len() }),
        }
    }

    /// Runs the program on a blank tape, which it returns if the program ends.
    ///
    /// Output is buffered, and flushed within moments even if the program never ends. What was
    /// printed before an [`Error::StepLimit`] is written in full.
    ///
    /// ```
    /// use bitmill::dpql::{Engine, Error, Options, Program};
    ///
    /// let program = Program::parse(b"iii p o rii l d q")?;
    /// let options = Options::default().with_engine(Engine::Interpreter).with_wrap(true);
    /// let mut printed = Vec::new();
    /// let tape = program.run(&mut printed, &options)?;
    /// assert_eq!((&printed[..], &tape.cells()[..2]), (&[3, 2, 1][..], &[0, 6][..]));
    ///
    /// let options = options.with_max_steps(10);
    /// assert!(matches!(program.run(Vec::new(), &options), Err(Error::StepLimit { .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn run(&self, mut output: impl Write, options: &Options) -> Result<Tape, Error> {
        Host::serve(&mut output, options.max_steps, |host| match options.engine {
            Engine::Reference => reference::run(&self.commands, options.wrap, host, |_| Ok(())),
            engine => {
                driver::run(&self.commands, options, &mut Budget::new(Thresholds::of(engine)), host)
            }
        })
    }

    /// Like [`run`](Self::run) with the reference engine, writing a line to `log` for each step.
    ///
    /// A line has the step's number, its command, and the pointer and the cell after it.
    pub fn trace(
        &self,
        mut output: impl Write,
        log: impl Write,
        options: &Options,
    ) -> Result<Tape, Error> {
        let mut log = BufWriter::new(log);
        let mut count = 0_u64;
        let result = Host::serve(&mut output, options.max_steps, |host| {
            reference::run(&self.commands, options.wrap, host, |step| {
                count += 1;
                let (command, pointer, cell) = (char::from(step.command), step.pointer, step.cell);
                writeln!(log, "{count} {command} pointer={pointer} cell={cell}")
            })
        });
        log.flush()?;
        result
    }
}

fn strip_comments(text: &[u8]) -> Vec<u8> {
    const PIECE: usize = 32;
    let mut commands = Vec::with_capacity(text.len());
    for piece in text.chunks(PIECE) {
        commands::append::<PIECE>(piece, &mut commands);
    }
    commands.shrink_to_fit();
    commands
}

/// The first `q` that closes nothing, or else the first `p` that is never closed.
fn find_unmatched(text: &[u8]) -> Option<usize> {
    let (mut depth, mut outermost) = (0_usize, 0);
    for offset in memchr::memchr2_iter(b'p', b'q', text) {
        match (text[offset], depth) {
            (b'p', 0) => (depth, outermost) = (1, offset),
            (b'p', _) => depth += 1,
            (_, 0) => return Some(offset),
            _ => depth -= 1,
        }
    }
    (depth > 0).then_some(outermost)
}

/// The line and column of the last character of `text`.
fn locate(text: &[u8]) -> (usize, usize) {
    let (line, last) = (1..).zip(text::lines(text)).last().unwrap_or((1, text));
    (line, str::from_utf8(last).map_or(last.len(), |last| last.chars().count()))
}
