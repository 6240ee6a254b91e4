//! Chooses the cell that prints each byte, by a narrow beam search.

use std::hint::select_unpredictable;

use super::seeds::MAX_CELLS;

/// The beam width. On prose, a width of 1 costs a fifth more commands, and 16 saves only a
/// twentieth.
const WIDTH: usize = 4;
/// The length of `pdq`.
pub(super) const CLEAR_COST: u8 = 3;

/// A way to print the next byte. From the top bits down, it packs the cost, the path that it
/// extends, and the cell.
type Choice = i16;
/// A number for each cell.
type PerCell = [i16; MAX_CELLS];
const WAYS: Choice = (WIDTH * MAX_CELLS) as Choice;
/// The cost of what must not be chosen. It is more than any real step.
const BARRED: i16 = Choice::MAX / WAYS - 1;

#[derive(Clone, Copy)]
struct Path {
    /// A byte for each, from the lowest.
    cells: u128,
    at: u8,
    /// How many more commands it has than the best path.
    excess: i16,
}

/// The index of the cell for each byte, given a pointer that starts at or beside the first cell.
pub(super) fn plan(start: &[u8], bytes: &[u8]) -> Vec<u8> {
    let distances: [PerCell; MAX_CELLS] = std::array::from_fn(|from| {
        std::array::from_fn(|to| if to < start.len() { from.abs_diff(to) as i16 } else { BARRED })
    });
    let cells = start.iter().rfold(0, |cells, &cell| cells << 8 | u128::from(cell));
    let first = Path { cells, at: 0, excess: 0 };
    let mut paths = [Path { excess: BARRED, ..first }; WIDTH];
    paths[0] = first;

    let history: Vec<_> = bytes.iter().map(|&byte| extend(&mut paths, byte, &distances)).collect();
    let (mut beam_search, mut path) = (vec![0; bytes.len()], 0);
    for (cell, ways) in beam_search.iter_mut().zip(history).rev() {
        (path, *cell) = (usize::from(ways[path]) / MAX_CELLS, ways[path] % MAX_CELLS as u8);
    }
    beam_search
}

/// Replaces `paths` with their best extensions, and gives the path and cell that each came from.
fn extend(paths: &mut [Path; WIDTH], byte: u8, distances: &[PerCell; MAX_CELLS]) -> [u8; WIDTH] {
    let old = *paths;
    let mut choices = [[0; MAX_CELLS]; WIDTH];
    for (index, path) in old.iter().enumerate() {
        cost_choices(
            path,
            index,
            byte,
            &distances[usize::from(path.at) % MAX_CELLS],
            &mut choices[index],
        );
    }
    let (mut ways, mut choice, mut best) = ([0; WIDTH], -1, 0);
    for rank in 0..WIDTH {
        choice = least_above(choice, &choices);
        let (cost, way) = (choice / WAYS, choice as usize % WAYS as usize);
        if rank == 0 {
            best = cost;
        }
        let at = (way % MAX_CELLS) as u8;
        let cells = old[way / MAX_CELLS].cells;
        let cells = cells ^ u128::from((cells >> (8 * at)) as u8 ^ byte) << (8 * at);
        // A path that reaches the same state as a better one is dropped, since it would only crowd
        // out others.
        let meets = |met, path: &Path| met | (path.at == at) & (path.cells == cells);
        let is_barred = paths[..rank].iter().fold(cost == BARRED, meets);
        let excess = select_unpredictable(is_barred, BARRED, cost - best);
        (paths[rank], ways[rank]) = (Path { cells, at, excess }, way as u8);
    }
    ways
}

// The compiler vectorises these two functions, but only if they are not inlined.

#[inline(never)]
fn cost_choices(path: &Path, index: usize, byte: u8, distances: &PerCell, choices: &mut PerCell) {
    let (cells, first_way) = (path.cells.to_le_bytes(), (index * MAX_CELLS) as Choice);
    let from_zero = byte.saturating_add(CLEAR_COST);
    for cell in 0..MAX_CELLS {
        let nudges = cells[cell].abs_diff(byte).min(from_zero);
        let cost = (path.excess + distances[cell] + i16::from(nudges)).min(BARRED);
        choices[cell] = cost * WAYS + first_way + cell as Choice;
    }
}

#[inline(never)]
fn least_above(floor: Choice, choices: &[PerCell; WIDTH]) -> Choice {
    // As an unsigned number, a negative gap is larger than any other.
    let gaps = choices.as_flattened().iter().map(|choice| (choice - (floor + 1)) & Choice::MAX);
    floor + 1 + gaps.fold(Choice::MAX, Choice::min)
}
