//! Gives each class a context by the level of noise around it, which is the sum of some earlier
//! classes.
//!
//! Levels depend on classes alone, so those are all decoded before any word is. The neighbours that
//! lie before a tile are summed for the whole tile at once. Nearer ones make each class wait for the
//! last, so only the highest levels of effort have any.

use super::model::MAX_NEIGHBOURS;
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::auto::contexts::{CONTEXTS, Merger, Sorter};
use crate::huff::auto::format::read_within;
use crate::huff::auto::residuals::TILE;
use crate::huff::auto::table_reader::TableReader;
use crate::huff::auto::table_writer::TableWriter;
use crate::huff::entropy::sample::{self, BIT, Counts};
use crate::huff::payload::{Fields, PayloadError, write_varint};

/// Each this many classes get planes of their own.
const CHUNK: usize = 1 << 17;
/// No level is this high.
const LEVELS: usize = 256 * MAX_NEIGHBOURS;

/// For each class of the tile at `start`, the sum of those at `distances` before it.
#[inline(always)]
fn levels(classes: &[u8], start: usize, distances: &[usize]) -> [u16; TILE] {
    let mut sums = [0; TILE];
    for &distance in distances {
        match start.checked_sub(distance).and_then(|from| classes[from..].first_chunk::<TILE>()) {
            Some(earlier) => (0..TILE).for_each(|at| sums[at] += u16::from(earlier[at])),
            None => {
                let sums = sums.iter_mut().skip(distance.saturating_sub(start));
                sums.zip(&classes[start.saturating_sub(distance)..])
                    .for_each(|(sum, &class)| *sum += u16::from(class));
            }
        }
    }
    sums
}

/// Eight times the context of each of `levels`, given those at which contexts after the first start.
#[inline(always)]
fn shifts(levels: &[u16; TILE], starts: &[usize]) -> [u8; TILE] {
    let mut contexts = [0u16; TILE];
    for &start in starts {
        (0..TILE).for_each(|at| contexts[at] += u16::from(levels[at] as i16 >= start as i16));
    }
    let mut shifts = [0; TILE];
    (0..TILE).for_each(|at| shifts[at] = (8 * contexts[at]) as u8);
    shifts
}

/// `distances` are those of the neighbours among the interleaved `classes`.
pub(super) fn write(
    classes: &[u8],
    distances: &[usize],
    tables: &mut TableWriter,
    payload: &mut BitWriter,
) {
    let starts = choose_contexts(classes, distances);
    write_varint(starts.len() as u64, payload);
    starts.iter().for_each(|&start| write_varint(start as u64, payload));
    for (first, chunk) in (0..).step_by(CHUNK).zip(classes.chunks(CHUNK)) {
        let mut planes = Sorter::new(chunk.len(), &mut tables.pool);
        cpu::with_best_instructions!(for (start, tile) in
            (first..).step_by(TILE).zip(chunk.chunks(TILE))
        {
            planes.add(tile, &shifts(&levels(classes, start, distances), &starts));
        });
        planes.write(starts.len() + 1, tables, payload);
    }
}

/// The inverse of [`write()`].
pub(super) fn read(
    fields: &mut Fields<'_>,
    distances: &[usize],
    tables: &mut TableReader,
    classes: &mut [u8],
) -> Result<(), PayloadError> {
    let mut starts = Vec::new();
    for _ in 0..read_within(fields, 0..=CONTEXTS - 1, "the number of contexts")? {
        starts.push(read_within(
            fields,
            starts.last().map_or(1, |last| last + 1)..=LEVELS - 1,
            "a level",
        )?);
    }
    let (near, far): (Vec<_>, Vec<_>) = distances.iter().partition(|&&distance| distance < TILE);
    let mut by_level = vec![0; if near.is_empty() { 0 } else { LEVELS }];
    (1..).zip(&starts).for_each(|(context, &start)| {
        by_level.get_mut(start..).unwrap_or_default().fill(8 * context)
    });
    for first in (0..classes.len()).step_by(CHUNK) {
        let end = classes.len().min(first + CHUNK);
        let mut planes = Merger::read(fields, starts.len() + 1, end - first, tables)?;
        cpu::with_best_instructions!({
            for start in (first..end).step_by(TILE) {
                let (levels, places) = (levels(classes, start, &far), start..end.min(start + TILE));
                if near.is_empty() {
                    planes.fill(&shifts(&levels, &starts), &mut classes[places])?;
                    continue;
                }
                planes.tile(|tile| {
                    for (at, mut level) in places.zip(levels) {
                        for &distance in &near {
                            let Some(&class) = classes.get(at.wrapping_sub(distance)) else {
                                continue;
                            };
                            level += u16::from(class);
                        }
                        classes[at] = tile.take(by_level[usize::from(level)]);
                    }
                })?;
            }
            Ok::<_, PayloadError>(())
        })?;
        planes.give_back(&mut tables.pool);
    }
    Ok(())
}

/// Cuts the levels into the ranges that code a sample of `classes` best, by dynamic programming.
fn choose_contexts(classes: &[u8], distances: &[usize]) -> Vec<usize> {
    /// The levels are first joined into about this many ranges of equal counts.
    const ATOMS: usize = 32;
    /// About what the head of a plane takes.
    const PLANE_BITS: usize = 400;
    let tiles = classes.len() / TILE;
    let mut sampled = Vec::new();
    for start in sample::runs(tiles.max(1), (tiles / 64).clamp(24, 128).min(tiles.max(1)), 1, 1)
        .map(|tile| tile * TILE)
    {
        let pairs = levels(classes, start, distances).into_iter().zip(&classes[start..]);
        sampled.extend(pairs.map(|(level, &class)| u32::from(level) << 8 | u32::from(class)));
    }
    let mut totals = [0; LEVELS];
    sampled.iter().for_each(|&pair| totals[pair as usize >> 8] += 1);
    let (mut atoms, mut atom_of, mut filled) = (vec![(0, Counts::EMPTY)], [0; LEVELS], 0);
    for (level, &total) in totals.iter().enumerate().filter(|(_, total)| **total > 0) {
        if filled > 0 && filled + total > sampled.len() / ATOMS {
            atoms.push((level, Counts::EMPTY));
            filled = 0;
        }
        (atom_of[level], filled) = (atoms.len() as u8 - 1, filled + total);
    }
    for &pair in &sampled {
        let (_, counts) = &mut atoms[usize::from(atom_of[pair as usize >> 8])];
        (counts.of[pair as usize % 256], counts.total) =
            (counts.of[pair as usize % 256] + 1, counts.total + 1);
    }
    let penalty = (PLANE_BITS * BIT as usize * sampled.len() / classes.len().min(CHUNK)) as u64;
    // Entry [i][n] has the least cost of the first i atoms in n contexts, and where the last starts.
    let mut best = vec![[(u64::MAX / 2, 0); CONTEXTS + 1]; atoms.len() + 1];
    best[0][0].0 = 0;
    cpu::with_best_instructions!(for end in 1..=atoms.len() {
        let mut joined = Counts::EMPTY;
        for start in (0..end).rev() {
            joined.add(&atoms[start].1);
            let cost = u64::from(joined.entropy()) * u64::from(joined.total) + penalty;
            for count in 1..=CONTEXTS {
                best[end][count] = best[end][count].min((best[start][count - 1].0 + cost, start));
            }
        }
    });
    let (mut starts, mut end) = (Vec::new(), atoms.len());
    let count = (1..=CONTEXTS).min_by_key(|&count| best[end][count].0).expect("there are some");
    for count in (2..=count).rev() {
        end = best[end][count].1;
        starts.insert(0, atoms[end].0);
    }
    starts
}
