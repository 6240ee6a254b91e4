//! The design model that all readers produce and all writers take.

use std::borrow::Cow;

use super::format::Format;
use super::palette;
use super::thread::Thread;

/// An embroidery design.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Design {
    /// The short text that a machine shows. HUS and VIP keep 8 bytes of it.
    pub label: String,
    /// The longer name of a VIP, PES or CSV file.
    pub name: String,
    /// One for each stretch between colour changes. Writers make up any that are missing.
    pub threads: Vec<Thread>,
    /// What the machine does, starting from 0, 0.
    pub records: Vec<Record>,
    /// The format that it was read from.
    pub source: Option<Format>,
    /// Which records, in order, are trims that a DST file made with the travel after them.
    pub(super) implied_trims: Vec<usize>,
    /// Whether it was read from a JEF+ file, which a shop offers beside the JEF.
    pub(super) is_jef_plus: bool,
    /// The attribute of each trim in a HUS or VIP file that does not mark them all as usual.
    pub(super) trim_attributes: Vec<u8>,
    /// The field of its file's header for which a machine may refuse it: the version of a PES, or
    /// the hoop of a JEF.
    pub(super) requirement: u32,
}

/// A move of the hoop, and what happens at the end of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// What happens.
    pub command: Command,
    /// The position after the move, in 0.1 mm to the right.
    pub x: i32,
    /// The position after the move, in 0.1 mm up.
    pub y: i32,
}

/// What happens at the end of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// The needle goes in.
    Stitch,
    /// The hoop moves without a stitch.
    Jump,
    /// The machine stops for the next thread.
    ColourChange,
    /// The thread is cut.
    Trim,
    /// The design is finished.
    End,
    /// An attribute that HUS and VIP keep, and other formats take as a jump.
    Unknown(u8),
    /// The sequin feeder is switched on or off. Formats other than DST take it as a jump.
    SequinMode,
    /// A sequin is dropped. Formats other than DST take it as a jump.
    Sequin,
}

impl Record {
    /// A record at `x`, `y`.
    pub fn new(command: Command, x: i32, y: i32) -> Self {
        Self { command, x, y }
    }

    pub(super) fn position(&self) -> [i32; 2] {
        [self.x, self.y]
    }

    /// How far it is to `other`, in 0.1 mm.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let [dx, dy] = [self.x.abs_diff(other.x), self.y.abs_diff(other.y)].map(f64::from);
        (dx * dx + dy * dy).sqrt()
    }

    pub(super) fn is_stitch(&self) -> bool {
        self.command == Command::Stitch
    }
}

impl Command {
    /// Its name in text and JSON output.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Stitch => "stitch",
            Self::Jump => "jump",
            Self::ColourChange => "colour_change",
            Self::Trim => "trim",
            Self::End => "end",
            Self::Unknown(_) => "unknown",
            Self::SequinMode => "sequin_mode",
            Self::Sequin => "sequin",
        }
    }
}

/// The box around some records; all zero for none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extents {
    pub(super) min_x: i64,
    pub(super) max_x: i64,
    pub(super) min_y: i64,
    pub(super) max_y: i64,
}

impl Extents {
    pub(super) fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Self {
        let points = records.into_iter().map(|record| (record.x.into(), record.y.into()));
        let boxes = points.map(|(x, y)| Self { min_x: x, max_x: x, min_y: y, max_y: y });
        let union = |a: Self, b: Self| Self {
            min_x: a.min_x.min(b.min_x),
            max_x: a.max_x.max(b.max_x),
            min_y: a.min_y.min(b.min_y),
            max_y: a.max_y.max(b.max_y),
        };
        boxes.reduce(union).unwrap_or_default()
    }

    pub(super) fn width(self) -> i64 {
        self.max_x - self.min_x
    }

    pub(super) fn height(self) -> i64 {
        self.max_y - self.min_y
    }

    pub(super) fn middle(self) -> [i64; 2] {
        [self.min_x + self.max_x, self.min_y + self.max_y].map(|sum| sum.div_euclid(2))
    }

    pub(super) fn contains(self, record: &Record) -> bool {
        (self.min_x..=self.max_x).contains(&record.x.into())
            && (self.min_y..=self.max_y).contains(&record.y.into())
    }
}

impl Design {
    /// The width and height of the box around the needle points, in 0.1 mm.
    pub fn size(&self) -> [u32; 2] {
        let stitched = self.stitched_extents();
        [stitched.width(), stitched.height()].map(|side| side as u32)
    }

    /// Replaces the records with those that `each` adds, given the old ones and each index in turn.
    /// It must add a trim before anything else that it adds for it.
    pub(super) fn rewrite(&mut self, mut each: impl FnMut(&[Record], usize, &mut Vec<Record>)) {
        let mut records = Vec::with_capacity(self.records.len());
        let mut implied = self.implied_trims.iter_mut().peekable();
        for index in 0..self.records.len() {
            if let Some(trim) = implied.next_if(|trim| **trim == index) {
                *trim = records.len();
            }
            each(&self.records, index, &mut records);
        }
        self.records = records;
    }

    /// The best name that it has. One maker's software leaves `Settings:` in a VIP file's.
    pub(crate) fn title(&self) -> &str {
        if self.name.is_empty() || self.name == "Settings:" { &self.label } else { &self.name }
    }

    /// Whether any thread has a colour that was not made up.
    pub(crate) fn has_own_colours(&self) -> bool {
        self.threads.iter().any(|thread| !thread.is_placeholder())
    }

    pub(super) fn count(&self, command: Command) -> usize {
        self.records.iter().filter(|record| record.command == command).count()
    }

    /// The records that a machine carries out: those up to and including the first end.
    pub(super) fn sewn(&self) -> &[Record] {
        let mut parts = self.records.split_inclusive(|record| record.command == Command::End);
        parts.next().unwrap_or_default()
    }

    /// The box around the needle points, which a jump does not widen.
    pub(super) fn stitched_extents(&self) -> Extents {
        Extents::of(self.sewn().iter().filter(|record| record.is_stitch()))
    }

    /// How many threads the records need.
    pub(super) fn threads_needed(&self) -> usize {
        self.count(Command::ColourChange) + usize::from(!self.records.is_empty())
    }

    /// Each thread, made up where it is missing, with the records that it sews.
    pub(super) fn layers(&self) -> impl Iterator<Item = (Cow<'_, Thread>, &[Record])> {
        let mut stretches = self.sewn().split(|record| record.command == Command::ColourChange);
        (0..self.threads_needed().max(self.threads.len())).map(move |index| {
            let placeholder = || Cow::Owned(palette::placeholder(index));
            let thread = self.threads.get(index).map_or_else(placeholder, Cow::Borrowed);
            (thread, stretches.next().unwrap_or_default())
        })
    }

    /// The threads that sew at least one stitch.
    pub(super) fn threads_used(&self) -> impl Iterator<Item = Cow<'_, Thread>> {
        let sewing = self.layers().filter(|(_, records)| records.iter().any(Record::is_stitch));
        sewing.map(|(thread, _)| thread)
    }
}

pub(super) fn stitch_count(records: &[Record]) -> usize {
    records.iter().filter(|record| record.is_stitch()).count()
}
