//! Pairs the colour blocks of two copies of a design, and takes the colours of one for the other.
//!
//! Copies need not have as many blocks. One may lack a stop, which is a change to the same colour,
//! or a *speck*, which is a block of a needle point or two.

use crate::embroidery::design::{Command, Design, Record};
use crate::embroidery::format::Format;
use crate::embroidery::thread::Thread;

/// How far two copies' numbers of needle points may differ, in per cent.
const POINT_TOLERANCE: u64 = 6;
/// Programs add a point or two at the ends of a design, however small it is.
const END_POINTS: u32 = 2;
const MAX_SPECK_POINTS: u32 = 2;
/// Up to this distance in RGB, two colours may be one thread as different palettes show it.
pub const NEAR: u32 = 100;
const BLACK: [u8; 3] = [0; 3];

/// What one thread sews.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// How many needle points it has.
    pub points: u32,
    /// Its colour, unless that is made up.
    pub colour: Option<[u8; 3]>,
    /// The colour's index in a Brother file, which all versions of PES hold.
    pub index: Option<u8>,
    /// Whether the colour may be only an unused entry of its file's table.
    pub may_be_padding: bool,
}

impl Block {
    pub fn is_speck(&self) -> bool {
        self.points <= MAX_SPECK_POINTS
    }

    /// The distance in RGB between the two colours, or 0 if one is not known.
    pub fn colour_distance(&self, other: &Self) -> u32 {
        let (Some(one), Some(other)) = (self.colour, other.colour) else { return 0 };
        (0..3).map(|at| u32::from(one[at].abs_diff(other[at])).pow(2)).sum::<u32>().isqrt()
    }

    /// Whether its black is shown to be padding by the same block of an`other` copy.
    pub fn is_padding_by(&self, other: &Self) -> bool {
        self.may_be_padding && self.colour_distance(other) > NEAR
    }
}

impl Design {
    /// Takes the threads of another copy of this design, but for those that it had to make up.
    pub fn colour_from(&mut self, copy: &Self) {
        if !copy.has_own_colours() {
            return;
        }
        let theirs = Vec::from_iter(copy.sewing_blocks().map(|(thread, _)| thread));
        let mut sources = colour_sources(&self.blocks(), &copy.blocks()).into_iter();
        let threads = self.layers().map(|(ours, records)| {
            let source = records.iter().any(Record::is_stitch).then(|| sources.next()?).flatten();
            source.and_then(|block| theirs[block]).unwrap_or(&ours).clone()
        });
        self.threads = threads.collect();
    }

    /// The blocks that have a stitch.
    pub(super) fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::from_iter(self.sewing_blocks().map(|(thread, records)| Block {
            points: needle_points(records).count() as u32,
            colour: thread.map(|thread| thread.rgb),
            index: thread.and_then(|thread| thread.brother_index).map(|(index, _)| index),
            may_be_padding: false,
        }));
        if self.source.is_some_and(Format::pads_colours) {
            let black = blocks.iter_mut().rev().take_while(|block| block.colour == Some(BLACK));
            black.for_each(|block| block.may_be_padding = true);
        }
        blocks
    }

    /// For each block that has a stitch, its thread, unless that is made up, and its records.
    pub(super) fn sewing_blocks(&self) -> impl Iterator<Item = (Option<&Thread>, &[Record])> {
        let blocks = self.sewn().split(|record| record.command == Command::ColourChange);
        let sewing = blocks.enumerate().filter(|(_, block)| block.iter().any(Record::is_stitch));
        let own = |index| self.threads.get(index).filter(|it: &&Thread| !it.is_placeholder());
        sewing.map(move |(index, block)| (own(index), block))
    }
}

/// The positions of the stitches, with equal neighbours merged.
pub fn needle_points(records: &[Record]) -> impl Iterator<Item = [i32; 2]> {
    let mut last = None;
    let points = records.iter().filter(|record| record.is_stitch()).map(Record::position);
    points.filter(move |&point| last.replace(point) != Some(point))
}

/// Whether two copies may have these numbers of needle points.
pub fn counts_agree(one: u32, other: u32) -> bool {
    100 * u64::from(one.abs_diff(other).saturating_sub(END_POINTS))
        <= POINT_TOLERANCE * u64::from(one.max(other))
}

/// The indices of the blocks that sew the same points, in order, or `None` if the two differ by
/// more than stops and specks.
pub fn pairs(ours: &[Block], theirs: &[Block]) -> Option<Vec<[usize; 2]>> {
    if ours.len() == theirs.len() {
        return Some((0..ours.len()).map(|index| [index; 2]).collect());
    }
    let [ours, theirs] = [ours, theirs].map(|blocks| {
        Vec::from_iter(blocks.iter().copied().enumerate().filter(|(_, block)| !block.is_speck()))
    });
    if ours.len() >= theirs.len() {
        pairs_across_stops(&ours, &theirs)
    } else {
        Some(pairs_across_stops(&theirs, &ours)?.into_iter().map(|[a, b]| [b, a]).collect())
    }
}

/// Gives each of the `few` blocks the run of the `many` whose number of points is nearest its own.
fn pairs_across_stops(many: &[(usize, Block)], few: &[(usize, Block)]) -> Option<Vec<[usize; 2]>> {
    // A table that lists a stop's colour only once is out of step from there on, and ends early.
    let is_out_of_step = many.last()?.1.may_be_padding;
    let (mut pairs, mut many) = (Vec::new(), many.iter());
    for (later, &(index, whole)) in (0..few.len()).rev().zip(few) {
        let &(start, first) = many.next()?;
        let mut points = first.points;
        pairs.push([start, index]);
        while let Some(&(part, next)) = many.as_slice().first().filter(|_| many.len() > later) {
            let is_nearer =
                (points + next.points).abs_diff(whole.points) < points.abs_diff(whole.points);
            if !is_nearer || (next.colour != first.colour && !is_out_of_step) {
                break;
            }
            many.next();
            points += next.points;
            pairs.push([part, index]);
        }
        if !counts_agree(points, whole.points) {
            return None;
        }
    }
    (many.len() == 0).then_some(pairs)
}

/// For each of our blocks, the one of theirs whose colour it should have.
fn colour_sources(ours: &[Block], theirs: &[Block]) -> Vec<Option<usize>> {
    let in_order = || (0..ours.len().min(theirs.len())).map(|index| [index; 2]).collect();
    let mut pairs = pairs(ours, theirs).unwrap_or_else(in_order);
    // Their table may list the colour of each of our stops only once.
    let runs = ours.chunk_by(|a, b| a.colour.is_some() && a.colour == b.colour);
    let entries = runs.enumerate().flat_map(|(entry, run)| run.iter().map(move |_| entry));
    let shifted = Vec::from_iter(entries.enumerate().map(<[usize; 2]>::from));
    let worst = |pairs: &[[usize; 2]]| {
        pairs.iter().map(|&[a, b]| ours[a].colour_distance(&theirs[b])).max().unwrap_or(0)
    };
    if ours.len() == theirs.len() && worst(&pairs) > NEAR && worst(&shifted) <= NEAR {
        pairs = shifted;
    }
    let mut sources = vec![None; ours.len()];
    for [our, their] in pairs {
        if !theirs[their].is_padding_by(&ours[our]) {
            sources[our].get_or_insert(their);
        }
    }
    sources
}
