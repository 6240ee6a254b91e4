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

mod blocks;
mod summary;

use std::cmp::Reverse;

use super::format::Format;
use blocks::NEAR;
use summary::Fidelity;
pub use summary::Summary;

/// A file is compared with this many others of its name at most, to keep the time linear.
const MAX_CANDIDATES: usize = 64;
/// Rounding alone makes the lengths that two copies cut differ by up to this, in 0.1 mm, and 1%.
const CUT_TOLERANCE: u64 = 10;

/// The copies of one design. Each number is an index into the summaries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Copies {
    /// All of them, in order.
    pub files: Vec<usize>,
    /// The one that best says where the thread is cut.
    pub stitches: usize,
    /// The one with the truest colours. See [`colour_from`](super::Design::colour_from).
    pub colours: usize,
}

/// The files of one name that are alike in format, needle points and colours.
struct Version<'a> {
    summary: &'a Summary,
    files: Vec<usize>,
}

/// How the designs of one name differ, as its files of one format show. Where they are much alike,
/// being alike proves nothing of a file in another format.
#[derive(Default)]
struct Variants {
    /// They have nearly the same needle points, as monograms in one frame do.
    near_twins: bool,
    /// They have the same needle points in other colours.
    colourways: bool,
}

/// Sorts files into designs, in the order of their first files.
///
/// Files are copies if their names match, case aside, and so do their stitches, as far as formats
/// allow. Two files of one format must have the very same needle points and colours.
pub fn find(summaries: &[Summary]) -> Vec<Copies> {
    let keys = summaries.iter().map(|it| (it.key, it.shape.size, it.identity()));
    let mut order = Vec::from_iter(keys.zip(0..));
    order.sort_unstable();
    let mut found = Vec::new();
    for namesakes in order.chunk_by(|a, b| a.0.0 == b.0.0) {
        let versions = namesakes.chunk_by(|a, b| a.0 == b.0).map(|alike| Version {
            summary: &summaries[alike[0].1],
            files: alike.iter().map(|&(_, file)| file).collect(),
        });
        found.extend(gather(versions.collect()).map(|files| choose(files, summaries)));
    }
    found.sort_unstable_by_key(|copies| copies.files[0]);
    found
}

/// The files of each design. The likeliest copies are joined first, so that no file takes the place
/// of a better match.
fn gather(versions: Vec<Version<'_>>) -> impl Iterator<Item = Vec<usize>> {
    let (mut links, mut variants) = (Vec::new(), Variants::default());
    for later in 0..versions.len() {
        for earlier in later.saturating_sub(MAX_CANDIDATES)..later {
            let [one, other] = [earlier, later].map(|index| versions[index].summary);
            let Some(difference) = one.difference(other) else { continue };
            let is_inexact = one.points != other.points;
            if one.kind() != other.kind() || one.is_same_design(other) {
                let is_blind = one.fidelity.min(other.fidelity) == Fidelity::MadeUp;
                let doubt = (is_inexact, one.home != other.home, is_blind, difference);
                links.push((doubt, [earlier, later]));
            } else {
                variants.near_twins |= is_inexact;
                variants.colourways |= !is_inexact;
            }
        }
    }
    links.sort_unstable();
    let mut design_of = Vec::from_iter(0..versions.len());
    let mut designs = Vec::from_iter(design_of.iter().map(|&version| vec![version]));
    for (_, ends) in links {
        let [kept, joined] = ends.map(|version| design_of[version]);
        let rules_out = |&a: &usize| {
            designs[joined]
                .iter()
                .any(|&b| variants.keep_apart(versions[a].summary, versions[b].summary))
        };
        if kept != joined && !designs[kept].iter().any(rules_out) {
            for version in std::mem::take(&mut designs[joined]) {
                design_of[version] = kept;
                designs[kept].push(version);
            }
        }
    }
    designs.into_iter().filter(|design| !design.is_empty()).map(move |design| {
        design.iter().flat_map(|&version| &versions[version].files).copied().collect()
    })
}

impl Variants {
    /// Whether the two must not be in one design.
    fn keep_apart(&self, one: &Summary, other: &Summary) -> bool {
        if one.kind() == other.kind() {
            return !one.is_same_design(other);
        }
        let colours_differ = || one.difference(other).is_none_or(|[colours, _]| colours > NEAR);
        let lie_together = one.home.is_some() && one.home == other.home;
        !lie_together
            && ((self.near_twins && one.points != other.points)
                || (self.colourways && colours_differ()))
    }
}

fn choose(mut files: Vec<usize>, summaries: &[Summary]) -> Copies {
    files.sort_unstable();
    let all = || files.iter().map(|&file| (file, &summaries[file]));
    let fullest = all().map(|(_, it)| it).max_by_key(|it| (it.large_blocks(), it.blocks.len()));
    let with_stops = || all().filter(|(_, it)| !fullest.is_some_and(|f| it.lacks_a_stop_of(f)));
    // Copies travel alike, so the one that cuts the most leaves the least uncut.
    let most = with_stops().map(|(_, it)| it.cut_length).max().unwrap_or(0);
    let (stitches, sewn) = with_stops()
        .filter(|(_, it)| most - it.cut_length <= CUT_TOLERANCE + most / 100)
        .min_by_key(|(_, it)| Reverse(rank_of_stitches(it)))
        .expect("a design has a file");

    let last_blocks = || all().filter_map(|(_, it)| it.blocks.last());
    let ends_in_padding = |it: &Summary| {
        let last = it.blocks.last().filter(|last| last.may_be_padding);
        last.is_some_and(|last| last_blocks().any(|other| last.is_padding_by(other)))
    };
    // Such a copy serves only where the stitches bring colours of their own to check it by.
    let can_check = rank_of_colours(sewn).1 > 0 && !ends_in_padding(sewn);
    let colours = all().min_by_key(|&(file, it)| {
        let is_sound = !ends_in_padding(it);
        let (fidelity, coloured) = rank_of_colours(it);
        let serves = (coloured > 0, is_sound || can_check);
        Reverse((serves, fidelity, is_sound, coloured, file == stitches))
    });
    Copies { colours: colours.map_or(stitches, |(file, _)| file), files, stitches }
}

/// Ranks copies that cut as much. Formats that seldom record trims come second, since their runs of
/// jumps may only look like trims.
fn rank_of_stitches(copy: &Summary) -> impl Ord + use<> {
    let records_trims = !copy.format.is_some_and(Format::seldom_has_trims);
    (records_trims && copy.trims > 0, copy.trims, records_trims, rank_of_colours(copy))
}

/// How true a copy's colours are, and how many of them are not made up.
fn rank_of_colours(copy: &Summary) -> (Fidelity, usize) {
    (copy.fidelity, copy.blocks.iter().filter(|block| block.colour.is_some()).count())
}
