//! Chooses what the cells hold before the first byte is printed.

/// The most cells that are printed from. More would be too far apart to help.
pub(super) const MAX_CELLS: usize = 16;

/// Up to this length the opening loop is much of the program, so many are tried.
const SHORT: usize = 256;

/// The opening loop: each of its `iterations` adds a fixed share to each cell.
#[derive(PartialEq)]
pub(super) struct Seeds {
    pub iterations: u8,
    pub shares: Vec<u8>,
}

impl Seeds {
    fn near(values: &[u8], iterations: u8) -> Self {
        let share = |value: &u8| value.saturating_add(iterations / 2) / iterations;
        Self { iterations, shares: values.iter().map(share).collect() }
    }
}

pub(super) fn candidates(block: &[u8]) -> Vec<Seeds> {
    if block.is_empty() {
        return Vec::new();
    }
    if block.len() > SHORT {
        return vec![Seeds::near(&sample(block), 12)];
    }
    let mut layouts = Vec::from([2, 4, 6, 9, 13, 20, 32, 64].map(|gap| distant_bytes(block, gap)));
    layouts.dedup();
    let loops = layouts
        .iter()
        .flat_map(|values| (3..=16).map(|iterations| Seeds::near(values, iterations)));
    loops.chain([Seeds { iterations: 0, shares: Vec::new() }]).collect()
}

/// Bytes from all over the block.
fn sample(block: &[u8]) -> Vec<u8> {
    // An odd spacing does not fall in step with records whose size is a power of two.
    let spacing = (block.len() / MAX_CELLS - 1) | 1;
    block.iter().step_by(spacing).take(MAX_CELLS).copied().collect()
}

/// Returns the bytes that are more than `gap` from every cell at the time when they are printed.
fn distant_bytes(block: &[u8], gap: u8) -> Vec<u8> {
    let (mut firsts, mut cells) = (Vec::new(), Vec::<u8>::new());
    for &byte in block {
        let full = cells.len() == MAX_CELLS;
        match cells.iter_mut().min_by_key(|cell| cell.abs_diff(byte)) {
            Some(nearest) if full || nearest.abs_diff(byte) <= gap => *nearest = byte,
            _ => {
                firsts.push(byte);
                cells.push(byte);
            }
        }
    }
    firsts
}
