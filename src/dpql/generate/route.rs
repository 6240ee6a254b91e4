//! Chooses the cell that prints each byte, by a narrow beam search.

use super::MAX_CELLS;

/// How many ways of printing the bytes so far are kept. On prose, one costs a fifth more
/// commands, and sixteen save only a twentieth.
const WIDTH: usize = 4;
/// The length of `pdq`.
pub(super) const CLEAR_COST: u8 = 3;

/// A way to print the next byte. From the top: its cost, the path it extends, and the cell.
type Choice = i16;
const WAYS: Choice = (WIDTH * MAX_CELLS) as Choice;
/// The cost of what must not be chosen. It is more than any real step.
const BARRED: i16 = Choice::MAX / WAYS - 1;

#[derive(Clone, Copy)]
struct Path {
    cells: [u8; MAX_CELLS],
    at: u8,
    /// How many more commands it has than the best path.
    excess: i16,
}

/// The index of the cell for each byte, given a pointer that starts at or beside the first cell.
pub(super) fn plan(start: &[u8], bytes: &[u8]) -> Vec<u8> {
    let distances: [[i16; MAX_CELLS]; MAX_CELLS] = std::array::from_fn(|from| {
        std::array::from_fn(|to| if to < start.len() { from.abs_diff(to) as i16 } else { BARRED })
    });
    let mut first = Path { cells: [0; MAX_CELLS], at: 0, excess: 0 };
    first.cells[..start.len()].copy_from_slice(start);
    let mut paths = [Path { excess: BARRED, ..first }; WIDTH];
    paths[0] = first;

    let history: Vec<_> = bytes.iter().map(|&byte| extend(&mut paths, byte, &distances)).collect();
    let (mut route, mut path) = (vec![0; bytes.len()], 0);
    for (cell, ways) in route.iter_mut().zip(history).rev() {
        (path, *cell) = (usize::from(ways[path]) / MAX_CELLS, ways[path] % MAX_CELLS as u8);
    }
    route
}

/// Replaces `paths` with their best extensions, and gives the path and cell that each came from.
fn extend(
    paths: &mut [Path; WIDTH],
    byte: u8,
    distances: &[[i16; MAX_CELLS]; MAX_CELLS],
) -> [u8; WIDTH] {
    let mut choices = [[0; MAX_CELLS]; WIDTH];
    for (index, (path, choices)) in paths.iter().zip(&mut choices).enumerate() {
        let distances = &distances[usize::from(path.at) % MAX_CELLS];
        for cell in 0..MAX_CELLS {
            let nudges = path.cells[cell].abs_diff(byte).min(byte.saturating_add(CLEAR_COST));
            let cost = (path.excess + distances[cell] + i16::from(nudges)).min(BARRED);
            choices[cell] = cost * WAYS + (index * MAX_CELLS + cell) as Choice;
        }
    }
    let (old, mut ways) = (*paths, [0; WIDTH]);
    let (mut choice, mut best) = (-1, 0);
    for rank in 0..WIDTH {
        let later = |&other: &Choice| if other > choice { other } else { Choice::MAX };
        choice = choices.as_flattened().iter().map(later).fold(Choice::MAX, Choice::min);
        let (cost, way) = (choice / WAYS, choice as usize % WAYS as usize);
        if rank == 0 {
            best = cost;
        }
        let (at, mut cells) = ((way % MAX_CELLS) as u8, old[way / MAX_CELLS].cells);
        for (index, cell) in (0..).zip(&mut cells) {
            *cell = if index == at { byte } else { *cell };
        }
        // A path that has met a better one would only crowd out others.
        let met = paths[..rank]
            .iter()
            .fold(false, |met, path| met | (path.at == at) & (path.cells == cells));
        let excess = if met | (cost == BARRED) { BARRED } else { cost - best };
        (paths[rank], ways[rank]) = (Path { cells, at, excess }, way as u8);
    }
    ways
}
