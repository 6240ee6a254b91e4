//! The measures of one file, and the comparison of two.

use std::hash::{DefaultHasher, Hash, Hasher};

use unicode_normalization::UnicodeNormalization;

use super::blocks::{self, Block, NEAR, counts_agree, needle_points};
use crate::embroidery::design::Design;
use crate::embroidery::format::Format;

/// How far the sizes of two copies may differ, in 0.1 mm.
const SIZE_TOLERANCE: u32 = 5;
/// The needle points are cut into this many parts, in sewing order, to compare their layouts.
const PARTS: usize = 4;

/// The measures of one file, in about 200 bytes.
#[derive(Clone, Debug)]
pub struct Summary {
    /// A hash of its name and folder. Only files that share it can be copies.
    pub(super) key: u64,
    /// A hash of the folder that really holds it.
    pub(super) home: Option<u64>,
    pub(super) format: Option<Format>,
    is_jef_plus: bool,
    /// The first needle point.
    start: [i32; 2],
    /// A hash of all the needle points, measured from the first.
    pub(super) points: u64,
    pub(super) shape: Shape,
    shape_without_specks: Shape,
    pub(super) blocks: Vec<Block>,
    /// How many travels are cut.
    pub(crate) trims: u32,
    /// Their length, in 0.1 mm.
    pub(crate) cut_length: u64,
    pub(super) fidelity: Fidelity,
}

/// What stays of the needle points when a program writes them in another format.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub size: [u32; 2],
    points: u32,
    /// The mean position of each part of the needle points, from the corner of the design.
    centroids: [[f32; 2]; PARTS],
}

/// How near a file's colours are to the designer's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    MadeUp,
    Palette,
    True,
}

impl Summary {
    /// Measures a design whose file has this `name`, without folder or suffix.
    pub fn new(name: &str, design: &Design) -> Self {
        let blocks = design.blocks();
        let mut points = Vec::from_iter(needle_points(design.sewn()));
        let shape = Shape::of(&points);
        let mut shape_without_specks = shape;
        if blocks.iter().any(Block::is_speck) {
            let larger = design.sewing_blocks().zip(&blocks).filter(|(_, it)| !it.is_speck());
            let points = larger.flat_map(|((_, records), _)| needle_points(records));
            shape_without_specks = Shape::of(&Vec::from_iter(points));
        }
        let start = points.first().copied().unwrap_or_default();
        for point in &mut points {
            *point = [0, 1].map(|axis| point[axis].wrapping_sub(start[axis]));
        }
        let cuts = design.cut_lengths();
        Self {
            key: hash(name.nfkd().collect::<String>().to_lowercase()),
            home: None,
            format: design.source,
            is_jef_plus: design.is_jef_plus,
            start,
            points: hash(points.as_flattened()),
            shape,
            shape_without_specks,
            fidelity: Fidelity::of(&blocks, design.source),
            blocks,
            trims: cuts.len() as u32,
            cut_length: cuts.iter().sum(),
        }
    }

    /// Keeps the file apart from all that belong to another `folder`. Among several designs, it
    /// will prefer one whose files lie in its `home`.
    pub(crate) fn place(&mut self, folder: impl Hash, home: impl Hash) {
        (self.key, self.home) = (hash((self.key, folder)), Some(hash(home)));
    }

    /// A hash that only files of the same name, format, needle points and colours share.
    pub(crate) fn identity(&self) -> u64 {
        hash((self.key, self.kind(), self.start, self.points, &self.blocks))
    }

    /// For two files of one format: whether their needle points and their colours are equal.
    pub(crate) fn is_same_design(&self, other: &Self) -> bool {
        let agree = |(one, another): (&Block, &Block)| {
            one.points == another.points
                && match (one.index, another.index) {
                    _ if self.fidelity == other.fidelity => one.colour == another.colour,
                    (Some(one), Some(another)) => one == another,
                    _ => one.colour_distance(another) <= NEAR,
                }
        };
        self.points == other.points
            && self.blocks.len() == other.blocks.len()
            && self.blocks.iter().zip(&other.blocks).all(agree)
    }

    /// Whether its colours are the designer's own, and neither made up nor taken from a palette.
    pub(crate) fn has_true_colours(&self) -> bool {
        self.fidelity == Fidelity::True
    }

    /// Whether an`other` copy stops the machine where this one sews on.
    pub(crate) fn lacks_a_stop_of(&self, other: &Self) -> bool {
        self.blocks.len() < other.blocks.len() && self.large_blocks() < other.large_blocks()
    }

    pub(super) fn large_blocks(&self) -> usize {
        self.blocks.iter().filter(|block| !block.is_speck()).count()
    }

    /// Files of one kind are written alike, so any difference between them is meant.
    pub(super) fn kind(&self) -> (Option<&'static str>, bool) {
        (self.format.map(|format| format.suffixes()[0]), self.is_jef_plus)
    }

    /// If the two have the same stitches as far as formats allow, how far apart their colours are
    /// at most, and then their layouts.
    pub(super) fn difference(&self, other: &Self) -> Option<[u32; 2]> {
        let layouts = self.shape.distance(&other.shape).or_else(|| {
            let may_lack_specks = self.blocks.len() != other.blocks.len();
            may_lack_specks
                .then(|| self.shape_without_specks.distance(&other.shape_without_specks))?
        })?;
        let pairs = blocks::pairs(&self.blocks, &other.blocks)?.into_iter();
        let colours = pairs.map(|[a, b]| self.blocks[a].colour_distance(&other.blocks[b])).max();
        Some([colours.unwrap_or(0), layouts])
    }

    /// What sets a copy apart from an`other` so clearly that it may be a design of its own.
    pub(crate) fn doubt(&self, other: &Self) -> Option<&'static str> {
        let [ours, theirs] = [self, other].map(|it| it.shape.points);
        let pairs = blocks::pairs(&self.blocks, &other.blocks).unwrap_or_default();
        let pairs = pairs.into_iter().map(|[a, b]| (self.blocks[a], other.blocks[b]));
        let is_far = |(a, b): &(Block, Block)| {
            a.colour_distance(b) > 2 * NEAR && !a.may_be_padding && !b.may_be_padding
        };
        if pairs.filter(is_far).map(|(a, b)| a.points.min(b.points)).sum::<u32>() > ours / 2 {
            return Some("colours");
        }
        (ours.abs_diff(theirs) > 20 + ours / 32).then_some("stitches")
    }
}

impl Design {
    /// A hash of all that a machine takes from the design's file, its name aside.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for record in self.sewn() {
            (std::mem::discriminant(&record.command), record.x, record.y).hash(&mut hasher);
        }
        hash((hasher.finish(), self.blocks(), self.requirement))
    }
}

impl Shape {
    fn of(points: &[[i32; 2]]) -> Self {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let corner = [0, 1].map(|axis| along(axis).min().unwrap_or(0));
        let centroids = std::array::from_fn(|part| {
            let part = &points[part * points.len() / PARTS..(part + 1) * points.len() / PARTS];
            [0, 1].map(|axis| {
                let sum: u64 =
                    part.iter().map(|it| u64::from(it[axis].abs_diff(corner[axis]))).sum();
                sum as f32 / part.len().max(1) as f32
            })
        });
        let size = [0, 1].map(|axis| along(axis).max().unwrap_or(0).abs_diff(corner[axis]));
        Self { size, points: points.len() as u32, centroids }
    }

    /// How far apart the two layouts are in 0.001 mm, if they are near enough for copies. It tells
    /// a design from its mirror image.
    fn distance(&self, other: &Self) -> Option<u32> {
        let (extra, points) = (self.points.abs_diff(other.points), self.points.max(other.points));
        // Each extra point shifts the boundaries between the parts, and so their centroids.
        let shift = (PARTS as u32 * (extra + points / 100)) as f32 / points.max(1) as f32;
        let side = self.size[0].max(self.size[1]) as f32;
        let pairs = self.centroids.as_flattened().iter().zip(other.centroids.as_flattened());
        let distance = pairs.map(|(one, other)| (one - other).abs()).fold(0.0, f32::max);
        ((0..2).all(|axis| self.size[axis].abs_diff(other.size[axis]) <= SIZE_TOLERANCE)
            && counts_agree(self.points, other.points)
            && distance <= shift * side + SIZE_TOLERANCE as f32)
            .then_some((100.0 * distance) as u32)
    }
}

impl Fidelity {
    fn of(blocks: &[Block], format: Option<Format>) -> Self {
        let mut colours = blocks.iter().filter_map(|block| block.colour).peekable();
        if colours.peek().is_none() {
            return Self::MadeUp;
        }
        let Some(palette) = format.and_then(Format::palette) else { return Self::True };
        let is_listed = |colour| (0..=u8::MAX).any(|index| palette.is_exact(index, colour));
        if colours.all(is_listed) { Self::Palette } else { Self::True }
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
