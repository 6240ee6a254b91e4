//! Turns records into columns and back, sixteen rows at a time.
//!
//! Interleaving the first half of N vectors with the second rotates the bits of each byte's index by
//! one. So four rounds turn 16 rows of N bytes into N columns, and log2 N rounds turn them back. A
//! record of another width is taken as the next power of two, or as several groups of 16 bytes.
//! What is then written past a row's end is overwritten by the next row, and the last rows go a byte
//! at a time, so nothing is touched past the table's end.

use super::vector::{Bytes, LANES, Shuffles, with_shuffles};

/// Transposes `records` of `width` bytes into `columns`, which has the same length.
pub(super) fn split(records: &[u8], width: usize, columns: &mut [u8]) {
    let rows = records.len() / width;
    let done = with_shuffles!(|shuffles| match width {
        1 => copy_column(records, columns),
        2 => split_tiles::<2>(shuffles, records, 2, columns),
        3 => split_tiles::<4>(shuffles, records, 3, columns),
        4 => split_tiles::<4>(shuffles, records, 4, columns),
        5..=8 => split_tiles::<8>(shuffles, records, width, columns),
        _ => split_tiles::<16>(shuffles, records, width, columns),
    });
    for row in done..rows {
        for column in 0..width {
            columns[column * rows + row] = records[row * width + column];
        }
    }
}

/// The inverse of [`split`].
pub(super) fn join(columns: &[u8], width: usize, records: &mut [u8]) {
    let rows = records.len() / width;
    let done = with_shuffles!(|shuffles| match width {
        1 => copy_column(columns, records),
        2 => join_tiles::<2>(shuffles, columns, 2, records),
        3 => join_tiles::<4>(shuffles, columns, 3, records),
        4 => join_tiles::<4>(shuffles, columns, 4, records),
        5..=8 => join_tiles::<8>(shuffles, columns, width, records),
        _ => join_tiles::<16>(shuffles, columns, width, records),
    });
    for row in done..rows {
        for column in 0..width {
            records[row * width + column] = columns[column * rows + row];
        }
    }
}

/// Records of one byte are already a column, so they are only copied.
fn copy_column(from: &[u8], to: &mut [u8]) -> usize {
    to.copy_from_slice(from);
    from.len()
}

/// The first column of each group of `N`. The last group overlaps the one before it.
fn groups<const N: usize>(width: usize) -> impl Iterator<Item = usize> {
    (0..width.div_ceil(N)).map(move |group| (group * N).min(width.saturating_sub(N)))
}

/// Transposes whole tiles, and returns how many rows they covered.
#[inline(always)]
fn split_tiles<const N: usize>(
    shuffles: impl Shuffles,
    records: &[u8],
    width: usize,
    columns: &mut [u8],
) -> usize {
    let rows = records.len() / width;
    let whole = rows.saturating_sub(1) / LANES * LANES;
    for row in (0..whole).step_by(LANES) {
        for first in groups::<N>(width) {
            let (mut tile, source) = ([[0; LANES]; N], &records[row * width + first..]);
            if width == N {
                tile.as_flattened_mut().copy_from_slice(&source[..N * LANES]);
            } else {
                for (index, part) in tile.as_flattened_mut().chunks_exact_mut(N).enumerate() {
                    part.copy_from_slice(&source[index * width..][..N]);
                }
            }
            tile = rotate(shuffles, rotate(shuffles, tile));
            tile = rotate(shuffles, rotate(shuffles, tile));
            for (index, vector) in tile.iter().enumerate() {
                if index < width {
                    columns[(first + index) * rows + row..][..LANES].copy_from_slice(vector);
                }
            }
        }
    }
    whole
}

/// The inverse of [`split_tiles`]. It returns how many rows it covered.
#[inline(always)]
fn join_tiles<const N: usize>(
    shuffles: impl Shuffles,
    columns: &[u8],
    width: usize,
    records: &mut [u8],
) -> usize {
    let rows = records.len() / width;
    let whole = rows.saturating_sub(1) / LANES * LANES;
    for row in (0..whole).step_by(LANES) {
        for first in groups::<N>(width) {
            let mut tile = [[0; LANES]; N];
            for (index, vector) in tile.iter_mut().enumerate() {
                if index < width {
                    vector.copy_from_slice(&columns[(first + index) * rows + row..][..LANES]);
                }
            }
            tile = rotate(shuffles, tile);
            tile = if N >= 4 { rotate(shuffles, tile) } else { tile };
            tile = if N >= 8 { rotate(shuffles, tile) } else { tile };
            tile = if N >= 16 { rotate(shuffles, tile) } else { tile };
            let target = &mut records[row * width + first..];
            if width == N {
                target[..N * LANES].copy_from_slice(tile.as_flattened());
            } else {
                for (index, part) in tile.as_flattened().chunks_exact(N).enumerate() {
                    target[index * width..][..N].copy_from_slice(part);
                }
            }
        }
    }
    whole
}

#[inline(always)]
fn rotate<const N: usize>(shuffles: impl Shuffles, tile: [Bytes; N]) -> [Bytes; N] {
    let mut rotated = tile;
    for index in 0..N / 2 {
        [rotated[2 * index], rotated[2 * index + 1]] =
            shuffles.interleave(tile[index], tile[index + N / 2]);
    }
    rotated
}

#[test]
fn each_byte_goes_to_its_column_and_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    crate::cpu::on_every_level(|| {
        for width in (1..40).chain([100, 1024]) {
            for rows in [1, 16, 17, 33, rng.usize(1..200)] {
                let records = Vec::from_iter((0..rows * width).map(|_| rng.u8(..)));
                let (mut columns, mut joined) = (vec![0; records.len()], vec![0; records.len()]);
                split(&records, width, &mut columns);
                let dealt = (0..width).flat_map(|column| records[column..].iter().step_by(width));
                assert!(dealt.eq(&columns), "{rows} of {width}");
                join(&columns, width, &mut joined);
                assert_eq!(joined, records);
            }
        }
    });
}
