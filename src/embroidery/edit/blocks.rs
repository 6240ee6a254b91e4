//! Normalises a design into the colour blocks that all home machine formats need.

use std::borrow::Cow;

use super::steps::parts_of;
use super::travel::needs_trim;
use crate::embroidery::context::Context;
use crate::embroidery::design::{Command, Design, Extents, Record};
use crate::embroidery::error::Error;
use crate::embroidery::palette::Palette;
use crate::embroidery::thread::Thread;
use crate::embroidery::warning::Warning;

/// A stitch after a trim that is longer than this is really travel.
const LONGEST_STEP: u32 = 127;

/// The blocks that hold a stitch, of which there is at least one.
pub struct Blocks<'a> {
    pub blocks: Vec<Block<'a>>,
    /// The box around the stitches, which every record is in. Each side fits an `i16`.
    pub extents: Extents,
}

/// What one thread sews.
pub struct Block<'a> {
    pub thread: Cow<'a, Thread>,
    /// Stitches, jumps and trims. It opens with a jump to its first stitch and ends with a stitch.
    /// No other jump stays in place, no trim moves, and no two stitches have two trims between.
    pub records: Vec<Record>,
}

/// One step of a machine, in 0.1 mm with y up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Stitch(i16, i16),
    /// It is never zero.
    Jump(i16, i16),
    Trim,
    ColourChange,
}

impl<'a> Blocks<'a> {
    pub fn of(design: &'a Design, context: &mut Context) -> Result<Self, Error> {
        Self::with_trims(design, None, context)
    }

    /// As [`of`](Self::of), with a trim before each travel of `least_cut` or more, in 0.1 mm.
    pub fn with_trims(
        design: &'a Design,
        least_cut: Option<u32>,
        context: &mut Context,
    ) -> Result<Self, Error> {
        let extents = design.stitched_extents();
        Error::check_limit("the width in 0.1 mm", extents.width() as u64, i16::MAX as u64)?;
        Error::check_limit("the height in 0.1 mm", extents.height() as u64, i16::MAX as u64)?;
        let (mut blocks, mut last_sewn, mut stops) = (Vec::new(), None, 0);
        for (index, (thread, records)) in design.layers().enumerate() {
            if let Some(first) = records.iter().position(Record::is_stitch) {
                blocks.push(Block {
                    thread,
                    records: normalise(&records[first..], extents, least_cut),
                });
                stops += last_sewn.replace(index).map_or(0, |last| index - last - 1);
            }
        }
        if blocks.is_empty() {
            return Err(Error::NoStitches(context.format));
        }
        context.note_count(stops, Warning::StopsLost);
        let blocks = Self { blocks, extents };
        blocks.check_count(u16::MAX.into())?;
        Ok(blocks)
    }

    pub fn check_count(&self, limit: u64) -> Result<(), Error> {
        Error::check_limit("the number of threads", self.blocks.len() as u64, limit)
    }

    pub fn threads(&self) -> Vec<&Thread> {
        self.blocks.iter().map(|block| &*block.thread).collect()
    }

    pub fn records(&self) -> impl DoubleEndedIterator<Item = &Record> {
        self.blocks.iter().flat_map(|block| &block.records)
    }

    /// Warns if any of the design's own colours is not the one at its index, or any is made up.
    pub fn note_changed_colours(&self, palette: &Palette, indices: &[u8], context: &mut Context) {
        let own =
            self.blocks.iter().zip(indices).filter(|(block, _)| !block.thread.is_placeholder());
        let changed = own.filter(|(block, index)| !palette.is_exact(**index, block.thread.rgb));
        context.note_count(changed.count(), Warning::ColoursChanged);
        context.note_placeholders(self.threads());
    }

    /// Calls `act` with each step from `start`, none of them longer than `reach`.
    pub fn walk(
        &self,
        start: [i64; 2],
        reach: i16,
        mut act: impl FnMut(Action),
    ) -> Result<(), Error> {
        let (mut at, mut count) = (start, 0);
        for (index, block) in self.blocks.iter().enumerate() {
            if index > 0 {
                act(Action::ColourChange);
            }
            for record in &block.records {
                let to = record.position().map(i64::from);
                let whole = [to[0] - at[0], to[1] - at[1]];
                at = to;
                let longest = whole[0].unsigned_abs().max(whole[1].unsigned_abs());
                let parts = if longest > reach as u64 { longest.div_ceil(reach as u64) } else { 1 };
                count += parts;
                Error::check_record_count(count)?;
                let [dx, dy] =
                    parts_of(whole, parts, |[dx, dy]| act(Action::Jump(dx as i16, dy as i16)));
                match record.command {
                    Command::Stitch => act(Action::Stitch(dx as i16, dy as i16)),
                    Command::Trim => act(Action::Trim),
                    _ if longest > 0 => act(Action::Jump(dx as i16, dy as i16)),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

/// `records`, which start with a stitch, in the form of [`Block::records`].
fn normalise(records: &[Record], extents: Extents, least_cut: Option<u32>) -> Vec<Record> {
    let jump_to = |record: &Record| Record { command: Command::Jump, ..*record };
    let mut tidied = Vec::with_capacity(records.len() + 1);
    tidied.push(jump_to(&records[0]));
    let (mut trimmed, mut is_outside, mut sewn) = (false, false, 0);
    let mut next = 0;
    while let Some(record) = records.get(next) {
        let last = tidied[tidied.len() - 1];
        let distance = last.x.abs_diff(record.x).max(last.y.abs_diff(record.y));
        if record.is_stitch() {
            if (is_outside && distance > 0)
                || (last.command == Command::Trim && distance > LONGEST_STEP)
            {
                tidied.push(jump_to(record));
            }
            let run = records[next..].iter().take_while(|record| record.is_stitch()).count();
            tidied.extend_from_slice(&records[next..next + run]);
            next += run;
            (trimmed, is_outside, sewn) = (false, false, tidied.len());
            continue;
        }
        let from = next - 1;
        next += 1;
        if records[from].is_stitch() && least_cut.is_some_and(|it| needs_trim(records, from, it)) {
            tidied.push(Record { command: Command::Trim, ..last });
        }
        is_outside = !extents.contains(record);
        if !is_outside && distance > 0 {
            tidied.push(jump_to(record));
        }
        if record.command == Command::Trim && !std::mem::replace(&mut trimmed, true) {
            tidied.push(Record { command: Command::Trim, ..tidied[tidied.len() - 1] });
        }
    }
    tidied.truncate(sewn);
    tidied
}
