//! The options and warnings that every reader and writer is given.

use std::io::{BufWriter, Write};
use std::ops::Deref;

use super::design::{Command, Design, Record};
use super::format::Format;
use super::options::Options;
use super::thread::Thread;
use super::warning::Warning;

/// Where a design is written.
pub type Sink<'a> = BufWriter<&'a mut dyn Write>;

/// One reading or writing of one design.
pub struct Context {
    pub format: Format,
    pub options: Options,
    pub warnings: Vec<Warning>,
}

impl Context {
    pub fn new(format: Format, options: &Options) -> Self {
        Self { format, options: options.clone(), warnings: Vec::new() }
    }

    pub fn warn(&mut self, warning: Warning) {
        warning.add_once(&mut self.warnings);
    }

    /// Warns unless `count` is zero.
    pub fn note_count(&mut self, count: usize, warning: fn(usize) -> Warning) {
        if count > 0 {
            self.warn(warning(count));
        }
    }

    /// Warns unless `kept` is the whole of the design's name.
    pub fn note_name(&mut self, design: &Design, kept: &str) {
        if kept.trim() != design.title().trim() {
            self.warn(Warning::NameChanged(kept.trim().into()));
        }
    }

    /// For a format without colours: warns unless the design has none either.
    pub fn note_no_colours(&mut self, design: &Design) {
        if design.has_own_colours() {
            self.warn(Warning::ColoursLost(self.format));
        }
    }

    /// For a format with colours: warns if any of `threads` has none of its own.
    pub fn note_placeholders(
        &mut self,
        threads: impl IntoIterator<Item = impl Deref<Target = Thread>>,
    ) {
        if threads.into_iter().any(|thread| thread.is_placeholder()) {
            self.warn(Warning::ColoursMadeUp);
        }
    }

    /// Warns of the losses that all stitch formats have in common.
    pub fn note_common_losses(&mut self, design: &Design) {
        if self.format != Format::Dst {
            self.note_count(design.count(Command::Sequin), Warning::SequinsLost);
        }
        let mut sewn = design.records.iter().take_while(|record| record.command != Command::End);
        if !sewn.any(Record::is_stitch) {
            self.warn(Warning::NoStitches);
        }
    }
}
