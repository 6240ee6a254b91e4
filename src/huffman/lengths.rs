//! Builds length-limited Huffman code lengths from symbol counts.

use super::code::MAX_LEN;

/// A node of a Huffman tree.
#[derive(Clone, Copy)]
pub(crate) enum Node {
    /// This symbol.
    Leaf(usize),
    /// The result of this merge, from 0.
    Merged(usize),
}

/// Returns the lengths of a Huffman code for `counts`, limited to at most `limit`.
///
/// At equal weight a merged node goes before a leaf, an older merged node before a newer, and
/// leaves by symbol. A lone symbol has length 1; any other code is complete.
pub(crate) fn code_lengths<const N: usize>(counts: &[u32; N], limit: u8) -> [u8; N] {
    code_lengths_with_merges(counts, limit, |_| {})
}

/// Like [`code_lengths`], but also calls `taken` with the two nodes of each merge, the lighter
/// first.
pub(crate) fn code_lengths_with_merges<const N: usize>(
    counts: &[u32; N],
    limit: u8,
    taken: impl FnMut(Node),
) -> [u8; N] {
    debug_assert!(usize::from(limit) <= MAX_LEN && N <= 1 << limit);
    let (mut leaves, mut used) = ([0u64; N], 0);
    for (symbol, &count) in counts.iter().enumerate() {
        leaves[used] = u64::from(count) << 16 | symbol as u64;
        used += usize::from(count > 0);
    }
    let leaves = &mut leaves[..used];
    leaves.sort_unstable();

    let mut per_length = leaves_per_length::<N>(leaves, limit.into(), taken);
    enforce_limit(&mut per_length, limit.into());
    let mut lengths = [0; N];
    let longest_first =
        (1..=limit).rev().flat_map(|len| std::iter::repeat_n(len, per_length[usize::from(len)]));
    for (&leaf, len) in leaves.iter().zip(longest_first) {
        lengths[usize::from(leaf as u16)] = len;
    }
    lengths
}

/// Merges sorted leaves with two queues, and counts those at each depth, at most `limit`.
fn leaves_per_length<const N: usize>(
    leaves: &[u64],
    limit: usize,
    mut taken: impl FnMut(Node),
) -> [usize; MAX_LEN + 1] {
    let mut per_length = [0; MAX_LEN + 1];
    if leaves.len() < 2 {
        per_length[1] = leaves.len();
        return per_length;
    }
    let (mut weights, mut parents, mut leaf_children) = ([0u64; N], [0u16; N], [0u8; N]);
    let (mut next_leaf, mut next_merged) = (0, 0);
    let root = leaves.len() - 2;
    for node in 0..=root {
        for _ in 0..2 {
            let leaf = leaves.get(next_leaf).copied().unwrap_or(u64::MAX);
            let leaf_weight = leaf >> 16;
            if next_merged < node && weights[next_merged] <= leaf_weight {
                weights[node] += weights[next_merged];
                parents[next_merged] = node as u16;
                taken(Node::Merged(next_merged));
                next_merged += 1;
            } else {
                weights[node] += leaf_weight;
                leaf_children[node] += 1;
                taken(Node::Leaf(usize::from(leaf as u16)));
                next_leaf += 1;
            }
        }
    }
    let mut depths = [0u16; N];
    for node in (0..=root).rev() {
        if node < root {
            depths[node] = depths[usize::from(parents[node])] + 1;
        }
        per_length[limit.min(usize::from(depths[node]) + 1)] += usize::from(leaf_children[node]);
    }
    per_length
}

/// Shortening the deep leaves to `limit` over-subscribes the code. Each step frees one codeword of
/// that length, by making such a leaf the sibling of the deepest shorter one.
fn enforce_limit(per_length: &mut [usize; MAX_LEN + 1], limit: usize) {
    let words: usize = (1..=limit).map(|len| per_length[len] << (limit - len)).sum();
    for _ in 1 << limit..words {
        let len = (1..limit).rfind(|&len| per_length[len] > 0).expect("the symbols fit the limit");
        per_length[len] -= 1;
        per_length[len + 1] += 2;
        per_length[limit] -= 1;
    }
}
