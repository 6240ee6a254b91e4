//! The reference rules keep their invariants, and the optimised ones match them exactly.

use super::{drifting, drifting_symbols};
use crate::bits::{BitReader, BitWriter};
use crate::cpu;
use crate::huff::adaptive::model::Model;
use crate::huff::adaptive::optimised::{self, Optimised, Rule};
use crate::huff::adaptive::reference::{Reference, Update, fgk, vitter};
use crate::huff::adaptive::shape::{Node, ROOT, Shape};
use crate::huff::adaptive::symbol::Symbol;
use crate::huff::adaptive::tree::Tree;
use crate::huff::adaptive::wide::{self, PairModel};

fn nodes<S: Symbol>(shape: &impl Shape<S>) -> Vec<Node<S>> {
    (ROOT..=shape.nyt()).map(|rank| shape.node(rank)).collect()
}

fn encode_by_reference<S: Symbol>(
    reference: &mut Reference<S>,
    update: Update<S>,
    data: &[S],
) -> Vec<u8> {
    let mut writer = BitWriter::default();
    for &symbol in data {
        reference.tree.write_symbol(symbol, &mut writer);
        update(reference, symbol);
    }
    writer.into_bytes()
}

/// Gallager's condition for a Huffman tree: with siblings side by side, weights never rise.
fn assert_sibling_property<S: Symbol>(Reference { tree, weights }: &Reference<S>, counts: &[u64]) {
    assert!(weights.is_sorted_by(|before, after| before >= after));
    for (rank, node) in nodes(tree).into_iter().enumerate() {
        let weight = match node {
            Node::Nyt => 0,
            Node::Leaf(symbol) => counts[symbol.into()],
            Node::Branch(children) => {
                let right = children.right();
                assert!(right > rank && [right, right + 1].map(|at| tree.parent(at)) == [rank; 2]);
                weights[right] + weights[right + 1]
            }
        };
        assert_eq!(weights[rank], weight);
    }
    assert_eq!(tree.nyt() + 1, weights.len());
}

fn branches_lead_their_weights<S: Symbol>(reference: &Reference<S>) -> bool {
    let is_branch = nodes(&reference.tree).into_iter().map(|node| matches!(node, Node::Branch(_)));
    reference.weights.iter().zip(is_branch).is_sorted_by(|before, after| before >= after)
}

/// Checks after every symbol. Returns whether Vitter's invariant always held too.
fn follow<S: Symbol>(
    update: Update<S>,
    data: &[u16],
    mut optimised: impl FnMut(S, &Tree<S>),
) -> bool {
    let (mut reference, mut counts, mut held) = (Reference::default(), vec![0; 1 << S::BITS], true);
    for symbol in data.iter().map(|&bits| S::from_bits(bits.into())) {
        update(&mut reference, symbol);
        counts[symbol.into()] += 1;
        assert_sibling_property(&reference, &counts);
        held &= branches_lead_their_weights(&reference);
        optimised(symbol, &reference.tree);
    }
    held
}

fn follow_bytes<R: Rule>(update: Update<u8>, data: &[u16]) -> bool {
    let mut optimised = Optimised::<R>::default();
    follow(update, data, |symbol, tree| {
        optimised.update(symbol);
        assert_eq!(nodes(optimised.tree()), nodes(tree));
    })
}

fn follow_pairs(optimised: &mut impl PairModel, update: Update<u16>, data: &[u16]) -> bool {
    optimised.clear();
    follow(update, data, |symbol, tree| {
        optimised.update(symbol);
        assert_eq!(nodes(optimised.shape()), nodes(tree));
    })
}

#[test]
fn the_invariants_hold_after_every_symbol() {
    let mut rng = fastrand::Rng::with_seed(6);
    let (mut wide_fgk, mut wide_vitter) = (wide::Fgk::default(), wide::Vitter::default());
    let mut fgk_held = true;
    for len in (1..100).chain([1500; 8]).chain(1..20) {
        let data = drifting_symbols(len, 9, &mut rng);
        assert!(follow_bytes::<optimised::Vitter>(vitter::update, &data));
        assert!(follow_pairs(&mut wide_vitter, vitter::update, &data));
        fgk_held &= follow_bytes::<optimised::Fgk>(fgk::update, &data);
        fgk_held &= follow_pairs(&mut wide_fgk, fgk::update, &data);
    }
    assert!(!fgk_held, "the data is too tame to tell the rules apart");
}

/// Compares the optimised tree with `reference` in both directions, on data in arbitrary pieces.
fn assert_optimised_follows<R: Rule>(
    mut reference: Reference<u8>,
    update: Update<u8>,
    data: &[u8],
) {
    let mut rng = fastrand::Rng::with_seed(data.len() as u64);
    let [mut encoder, mut decoder] =
        [(); 2].map(|()| Box::new(Optimised::<R>::from_reference(&reference)));
    let expected = encode_by_reference(&mut reference, update, data);
    let mut writer = BitWriter::default();
    data.chunks(rng.usize(1..=data.len() + 1)).for_each(|part| encoder.encode(part, &mut writer));
    assert!(writer.into_bytes() == expected);

    let (mut reader, mut decoded) = (BitReader::new(&expected), vec![0; data.len()]);
    for part in decoded.chunks_mut(rng.usize(1..=data.len() + 1)) {
        assert_eq!(decoder.decode(&mut reader, part), part.len());
    }
    assert!(decoded == data);
    assert!(
        [encoder, decoder]
            .iter()
            .all(|optimised| nodes(optimised.tree()) == nodes(&reference.tree))
    );
}

fn assert_both_rules_follow(reference: Reference<u8>, data: &[u8]) {
    assert_optimised_follows::<optimised::Fgk>(reference.clone(), fgk::update, data);
    assert_optimised_follows::<optimised::Vitter>(reference, vitter::update, data);
}

#[test]
fn optimised_equals_reference() {
    cpu::on_every_level(|| {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..70).chain(4090..4102).chain([20_000; 12]).chain([150_000; 3]) {
            assert_both_rules_follow(Reference::default(), &drifting(len, &mut rng));
        }
        let overtaking = [[0xfe; 40_000], [0xff; 40_000], [0xff; 40_000]].concat();
        assert_both_rules_follow(Reference::default(), &overtaking);
    });
}

fn assert_wide_follows(optimised: &mut impl PairModel, update: Update<u16>, data: &[u16]) {
    let expected = encode_by_reference(&mut Reference::default(), update, data);
    let (mut writer, mut reader) = (BitWriter::default(), BitReader::new(&expected));
    optimised.clear();
    for &symbol in data {
        assert_eq!(optimised.shape().read_symbol(&mut reader), Ok(symbol));
        optimised.encode(symbol, &mut writer);
    }
    assert!(writer.into_bytes() == expected);
}

#[test]
fn wide_equals_reference() {
    let mut rng = fastrand::Rng::with_seed(7);
    let (mut wide_fgk, mut wide_vitter) = (wide::Fgk::default(), wide::Vitter::default());
    for _ in 0..8 {
        let data = drifting_symbols(20_000, 12, &mut rng);
        assert_wide_follows(&mut wide_fgk, fgk::update, &data);
        assert_wide_follows(&mut wide_vitter, vitter::update, &data);
    }
}

/// A tree in which byte `n` is `n + 1` deep, as runs of halving lengths would leave it.
fn comb(leaves: u8) -> Reference<u8> {
    let mut reference = Reference::default();
    let ranks: Vec<usize> = (0..leaves).map(|symbol| reference.leaf(symbol)).collect();
    for &leaf in ranks.iter().rev() {
        let weights = &mut reference.weights;
        weights[leaf] = weights[leaf + 1] + 1;
        weights[leaf - 1] = weights[leaf] + weights[leaf + 1];
    }
    assert!(branches_lead_their_weights(&reference));
    reference
}

#[test]
fn long_codes_and_weights_past_32_bits_stay_exact() {
    cpu::on_every_level(|| {
        let mut rng = fastrand::Rng::with_seed(2);
        for leaves in [33, 40, 57, 62] {
            let reference = comb(leaves);
            assert!(reference.weights[0] >= 1 << 32);
            let mut writer = BitWriter::default();
            reference.tree.write_symbol(255, &mut writer);
            assert_eq!(writer.bit_len(), u64::from(leaves) + 8);
            let data: Vec<u8> = (0..=255).rev().chain(drifting(9000, &mut rng)).collect();
            assert_both_rules_follow(reference, &data);
        }
    });
}

#[test]
fn the_longest_paths_are_written_and_read() {
    let mut tree = Tree::<u8>::default();
    for symbol in 0..=255 {
        tree.split(symbol);
    }
    for symbol in 0..=255 {
        let mut writer = BitWriter::default();
        tree.write_symbol(symbol, &mut writer);
        let mut expected = vec![0; usize::from(symbol / 8)];
        expected.push(0x80 >> (symbol % 8));
        assert_eq!(writer.into_bytes(), expected);
        assert_eq!(tree.read_symbol(&mut BitReader::new(&expected)), Ok(symbol));
    }
}
