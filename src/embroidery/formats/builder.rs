//! Builds a design from a file's moves.

use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::error::Error;
use crate::embroidery::palette;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

/// The records so far. Moves and positions have y up.
#[derive(Default)]
pub struct DesignBuilder {
    records: Vec<Record>,
    at: [i32; 2],
}

impl DesignBuilder {
    pub fn go_to(&mut self, command: Command, [x, y]: [i32; 2]) -> Result<(), Error> {
        self.at = [x, y];
        self.records.push(Record::new(command, x, y));
        // Leave room for the end record.
        Error::check_record_count(self.records.len() as u64 + 1)
    }

    pub fn step(&mut self, command: Command, [dx, dy]: [i32; 2]) -> Result<(), Error> {
        match (self.at[0].checked_add(dx), self.at[1].checked_add(dy)) {
            (Some(x), Some(y)) => self.go_to(command, [x, y]),
            _ => Err(Error::TooFar(self.records.len())),
        }
    }

    /// Adds a command that does not move.
    pub fn mark(&mut self, command: Command) -> Result<(), Error> {
        self.go_to(command, self.at)
    }

    /// Adds a command that does not move, and then the jump that came with it, if any.
    pub fn mark_and_jump(&mut self, command: Command, jump: [i32; 2]) -> Result<(), Error> {
        self.mark(command)?;
        if jump == [0, 0] { Ok(()) } else { self.step(Command::Jump, jump) }
    }

    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Adds a stitch of zero length before the record at each of `places`, which are ascending and
    /// above 0.
    pub fn sew_at(&mut self, places: &[usize]) -> Result<(), Error> {
        let mut end = self.records.len();
        Error::check_record_count((end + places.len()) as u64 + 1)?;
        self.records.extend_from_within(..places.len());
        for (earlier, &place) in places.iter().enumerate().rev() {
            self.records.copy_within(place..end, place + earlier + 1);
            self.records[place + earlier] =
                Record { command: Command::Stitch, ..self.records[place - 1] };
            end = place;
        }
        Ok(())
    }

    pub fn last_command(&self) -> Option<Command> {
        self.records.last().map(|record| record.command)
    }

    /// The design, without the empty blocks that many programs leave at the end.
    pub fn finish(mut self) -> Design {
        let sewn = self.records.iter().rposition(Record::is_stitch).map_or(0, |last| last + 1);
        let tail = self.records.split_off(sewn);
        self.records.extend(tail.into_iter().filter(|it| it.command != Command::ColourChange));
        if !self.records.is_empty() {
            self.records.push(Record::new(Command::End, self.at[0], self.at[1]));
        }
        Design { records: self.records, ..Design::default() }
    }

    /// As [`finish`](Self::finish), with what `thread_of` gives for each block, or a made-up thread.
    pub fn finish_with(
        self,
        context: &mut Context,
        mut thread_of: impl FnMut(usize) -> Option<Thread>,
    ) -> Result<Design, Error> {
        let mut design = self.finish();
        // Limit the threads, since each takes far more memory than the few bytes that declare it.
        let count = design.threads_needed();
        if count > usize::from(u16::MAX) {
            return Err(Error::TooManyThreads(count));
        }
        let blocks = design.records.split(|record| record.command == Command::ColourChange);
        let threads = blocks.take(count).enumerate().map(|(block, records)| {
            thread_of(block).unwrap_or_else(|| {
                if records.iter().any(Record::is_stitch) {
                    context.warn(Warning::NoColour(block + 1));
                }
                palette::placeholder(block)
            })
        });
        design.threads = threads.collect();
        Ok(design)
    }
}
