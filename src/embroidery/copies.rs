//! Finds the files that are copies of one design, and chooses the best of them.
//!
//! Shops sell each design in several formats, and the copies differ in what they keep: one has the
//! trims, and another the true colours. A [`Summary`] is all that has to be held of each file.
//!
//! ```
//! use bitmill::embroidery::{self, Format, copies};
//!
//! let (design, _) = embroidery::read(b"$,0,#c86432\n*,0,STITCH,0,0\n*,1,STITCH,90,40")?;
//! let mut summaries = Vec::new();
//! for (name, format) in [("Rose", Format::Pes), ("ROSE", Format::Xxx), ("Leaf", Format::Pes)] {
//!     let mut file = Vec::new();
//!     embroidery::write(&design, format, &mut file)?;
//!     summaries.push(copies::Summary::new(name, &embroidery::read(&file)?.0));
//! }
//! let [rose, leaf] = &copies::find(&summaries)[..] else { panic!("two designs") };
//! assert_eq!((&rose.files[..], &leaf.files[..]), (&[0, 1][..], &[2][..]));
//! assert_eq!((rose.stitches, rose.colours), (0, 1));
//! # Ok::<(), embroidery::Error>(())
//! ```

use std::cmp::Reverse;
use std::hash::{DefaultHasher, Hash, Hasher};

use unicode_normalization::UnicodeNormalization;

use super::design::{Command, Design, Record};
use super::format::Format;
use super::thread::Thread;

/// How far the sizes of two copies may differ, in 0.1 mm.
const SIZE_TOLERANCE: u32 = 5;
/// How far their numbers of needle points may differ, in per cent.
const POINT_TOLERANCE: u64 = 6;
/// Programs add a point or two at the ends of a design, however small it is.
const END_POINTS: u32 = 2;
/// The needle points are cut into this many parts, in sewing order, to compare their layouts.
const PARTS: usize = 4;
/// A file is compared with this many designs of its name and size at most, to keep the time linear.
const MAX_CANDIDATES: usize = 256;

/// The measures of one file, in about a hundred bytes.
#[derive(Clone, Debug)]
pub struct Summary {
    name: u64,
    format: Option<Format>,
    is_jef_plus: bool,
    size: [u32; 2],
    threads: u32,
    points: u32,
    /// The mean position of each part of the needle points, from the corner of the design.
    centroids: [[f32; 2]; PARTS],
    trims: u32,
    fidelity: Fidelity,
    /// How many of the threads have a colour that is not made up.
    coloured: u32,
    colours: u64,
}

/// How near a file's colours are to the designer's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fidelity {
    MadeUp,
    Palette,
    True,
}

/// The copies of one design. Each number is an index into the summaries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Copies {
    /// All of them, in order.
    pub files: Vec<usize>,
    /// The one that best says where the thread is cut.
    pub stitches: usize,
    /// The one with the truest colours. See [`Design::colour_from`].
    pub colours: usize,
}

impl Summary {
    /// Measures a design whose file has this `name`, without folder or suffix.
    pub fn new(name: &str, design: &Design) -> Self {
        let extents = design.stitched_extents();
        let stitches = design.sewn().iter().filter(|record| record.is_stitch());
        let mut points = Vec::from_iter(stitches.map(Record::position));
        points.dedup();
        let centroids = std::array::from_fn(|part| {
            let part = &points[part * points.len() / PARTS..(part + 1) * points.len() / PARTS];
            [(0, extents.min_x), (1, extents.min_y)].map(|(axis, edge)| {
                let sum: i64 = part.iter().map(|point| i64::from(point[axis]) - edge).sum();
                sum as f32 / part.len().max(1) as f32
            })
        });
        let (threads, trims) = design.layers().fold((0, 0), |(threads, trims), (_, records)| {
            (threads + u32::from(records.iter().any(Record::is_stitch)), trims + trims_in(records))
        });
        let own = Vec::from_iter(design.own_sewing_threads().flatten().map(|thread| thread.rgb));
        Self {
            name: hash(name.nfkd().collect::<String>().to_lowercase()),
            format: design.source,
            is_jef_plus: design.is_jef_plus,
            size: [extents.width(), extents.height()].map(|side| side as u32),
            threads,
            points: points.len() as u32,
            centroids,
            trims,
            fidelity: Fidelity::of(&own, design.source),
            coloured: own.len() as u32,
            colours: hash(own),
        }
    }

    /// Whether the two have the same stitches as far as formats allow, whatever their names and
    /// colours.
    pub(crate) fn has_stitches_of(&self, other: &Self) -> bool {
        let (extra, points) = (self.points.abs_diff(other.points), self.points.max(other.points));
        // Each extra point shifts the boundaries between the parts, and so their centroids.
        let shift = (PARTS as u32 * (extra + points / 100)) as f32 / points.max(1) as f32;
        let side = self.size[0].max(self.size[1]) as f32;
        self.threads == other.threads
            && (0..2).all(|axis| self.size[axis].abs_diff(other.size[axis]) <= SIZE_TOLERANCE)
            && 100 * u64::from(extra.saturating_sub(END_POINTS))
                <= POINT_TOLERANCE * u64::from(points)
            && self.distance(other) <= shift * side + SIZE_TOLERANCE as f32
    }

    /// Whether the two have the same colours in the same order.
    pub(crate) fn has_colours_of(&self, other: &Self) -> bool {
        self.colours == other.colours
    }

    /// Whether its colours are the designer's own, and neither made up nor taken from a palette.
    pub(crate) fn has_true_colours(&self) -> bool {
        self.fidelity == Fidelity::True
    }

    /// How often the thread is cut between two stitches of one colour.
    pub(crate) fn trims(&self) -> u32 {
        self.trims
    }

    /// How far apart the two layouts are, in 0.1 mm. It tells a design from its mirror image.
    fn distance(&self, other: &Self) -> f32 {
        let pairs = self.centroids.as_flattened().iter().zip(other.centroids.as_flattened());
        pairs.map(|(one, other)| (one - other).abs()).fold(0.0, f32::max)
    }

    /// What a file is able to store. Two true copies of the same kind should not differ.
    fn kind(&self) -> (Option<Format>, bool, Fidelity) {
        (self.format, self.is_jef_plus, self.fidelity)
    }

    /// Whether the two are versions that their maker meant to differ, such as two colourways.
    fn is_variant_of(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && (!self.has_colours_of(other)
                || self.points.abs_diff(other.points) > END_POINTS + self.points / 200
                || (self.points == other.points && self.distance(other) > 1.0))
    }

    /// Ranks copies as a source of stitches. Formats that seldom record trims come second, since
    /// their runs of jumps may only look like trims.
    fn rank_of_stitches(&self) -> impl Ord {
        let records_trims = !self.format.is_some_and(Format::seldom_has_trims);
        (records_trims && self.trims > 0, self.trims, records_trims, self.rank_of_colours())
    }

    fn rank_of_colours(&self) -> (Fidelity, u32) {
        (self.fidelity, self.coloured)
    }
}

impl Fidelity {
    fn of(colours: &[[u8; 3]], format: Option<Format>) -> Self {
        if colours.is_empty() {
            return Self::MadeUp;
        }
        let Some(palette) = format.and_then(Format::palette) else { return Self::True };
        let is_listed = |&colour| (0..=u8::MAX).any(|index| palette.is_exact(index, colour));
        if colours.iter().all(is_listed) { Self::Palette } else { Self::True }
    }
}

/// A design that is being gathered.
struct Group<'a> {
    /// The first copy of each [kind](Summary::kind).
    examples: Vec<&'a Summary>,
    files: Vec<usize>,
}

/// Sorts files into designs, in the order of their first files.
///
/// Files are copies if their names match, case aside, and so do their stitches, as far as formats
/// allow. Two files of one format must also agree in their colours.
pub fn find(summaries: &[Summary]) -> Vec<Copies> {
    let mut order = Vec::from_iter(summaries.iter().enumerate());
    order.sort_by_key(|(_, it)| (it.name, it.threads, it.size, it.points));
    let mut groups: Vec<Group<'_>> = Vec::new();
    for (index, summary) in order {
        let is_near = |group: &&mut Group<'_>| {
            let first = group.examples[0];
            (first.name, first.threads) == (summary.name, summary.threads)
                && summary.size[0] - first.size[0] <= SIZE_TOLERANCE
        };
        let near = groups.iter_mut().rev().take(MAX_CANDIDATES).take_while(is_near);
        let matching = near.filter(|group| {
            group.examples[0].has_stitches_of(summary)
                && !group.examples.iter().any(|example| example.is_variant_of(summary))
        });
        // In a tie the last is taken, which is the group that was started first.
        let nearness = |group: &Group<'_>| -group.examples[0].distance(summary);
        match matching.max_by(|a, b| nearness(a).total_cmp(&nearness(b))) {
            Some(group) => {
                group.files.push(index);
                if group.examples.iter().all(|example| example.kind() != summary.kind()) {
                    group.examples.push(summary);
                }
            }
            None => groups.push(Group { examples: vec![summary], files: vec![index] }),
        }
    }
    let mut found = Vec::from_iter(groups.into_iter().map(|it| choose(it.files, summaries)));
    found.sort_unstable_by_key(|copies| copies.files[0]);
    found
}

fn choose(mut files: Vec<usize>, summaries: &[Summary]) -> Copies {
    files.sort_unstable();
    let all = || files.iter().copied();
    let stitches = all().min_by_key(|&file| Reverse(summaries[file].rank_of_stitches()));
    let colours =
        all().min_by_key(|&it| Reverse((summaries[it].rank_of_colours(), Some(it) == stitches)));
    let (stitches, colours) = stitches.zip(colours).expect("a group has a file");
    Copies { files, stitches, colours }
}

impl Design {
    /// Takes the threads of another copy of this design, but for those that it had to make up.
    pub fn colour_from(&mut self, copy: &Self) {
        if !copy.has_own_colours() {
            return;
        }
        let mut theirs = copy.own_sewing_threads();
        let threads = self.layers().map(|(ours, records)| {
            let sews = records.iter().any(Record::is_stitch);
            sews.then(|| theirs.next()).flatten().flatten().unwrap_or(&ours).clone()
        });
        self.threads = threads.collect();
    }

    /// For each block that has a stitch, its thread, unless that is made up.
    fn own_sewing_threads(&self) -> impl Iterator<Item = Option<&Thread>> {
        let blocks = self.sewn().split(|record| record.command == Command::ColourChange);
        let sewing = blocks.enumerate().filter(|(_, block)| block.iter().any(Record::is_stitch));
        sewing.map(|(index, _)| self.threads.get(index).filter(|thread| !thread.is_placeholder()))
    }
}

/// How many gaps between two stitches of a block hold a trim.
fn trims_in(block: &[Record]) -> u32 {
    let last = block.iter().rposition(Record::is_stitch).unwrap_or(0);
    let gaps = block[..last].split(Record::is_stitch).skip(1);
    gaps.filter(|gap| gap.iter().any(|record| record.command == Command::Trim)).count() as u32
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
