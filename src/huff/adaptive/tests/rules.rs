//! The plain rules keep their invariants, and the tuned ones do just what they do.

use super::{drifting, drifting_symbols};
use crate::bits::{BitReader, BitWriter};
use crate::cpu;
use crate::huff::adaptive::model::Model;
use crate::huff::adaptive::plain::{Plain, Update, fgk, vitter};
use crate::huff::adaptive::shape::{Node, ROOT, Shape};
use crate::huff::adaptive::symbol::Symbol;
use crate::huff::adaptive::tree::Tree;
use crate::huff::adaptive::tuned::{self, Rule, Tuned};
use crate::huff::adaptive::wide::{self, PairModel};

fn nodes<S: Symbol>(shape: &impl Shape<S>) -> Vec<Node<S>> {
    (ROOT..=shape.nyt()).map(|rank| shape.node(rank)).collect()
}

fn encode_plainly<S: Symbol>(plain: &mut Plain<S>, update: Update<S>, data: &[S]) -> Vec<u8> {
    let mut writer = BitWriter::default();
    for &symbol in data {
        plain.tree.write_symbol(symbol, &mut writer);
        update(plain, symbol);
    }
    writer.into_bytes()
}

/// Gallager's condition for a Huffman tree: with siblings side by side, weights never rise.
fn assert_sibling_property<S: Symbol>(Plain { tree, weights }: &Plain<S>, counts: &[u64]) {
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

fn branches_lead_their_weights<S: Symbol>(plain: &Plain<S>) -> bool {
    let is_branch = nodes(&plain.tree).into_iter().map(|node| matches!(node, Node::Branch(_)));
    plain.weights.iter().zip(is_branch).is_sorted_by(|before, after| before >= after)
}

/// Checks after every symbol. Returns whether Vitter's invariant always held too.
fn follow<S: Symbol>(update: Update<S>, data: &[u16], mut twin: impl FnMut(S, &Tree<S>)) -> bool {
    let (mut plain, mut counts, mut held) = (Plain::default(), vec![0; 1 << S::BITS], true);
    for symbol in data.iter().map(|&bits| S::from_bits(bits.into())) {
        update(&mut plain, symbol);
        counts[symbol.into()] += 1;
        assert_sibling_property(&plain, &counts);
        held &= branches_lead_their_weights(&plain);
        twin(symbol, &plain.tree);
    }
    held
}

fn follow_bytes<R: Rule>(update: Update<u8>, data: &[u16]) -> bool {
    let mut twin = Tuned::<R>::default();
    follow(update, data, |symbol, tree| {
        twin.update(symbol);
        assert_eq!(nodes(twin.tree()), nodes(tree));
    })
}

fn follow_pairs(twin: &mut impl PairModel, update: Update<u16>, data: &[u16]) -> bool {
    twin.clear();
    follow(update, data, |symbol, tree| {
        twin.update(symbol);
        assert_eq!(nodes(twin.shape()), nodes(tree));
    })
}

#[test]
fn the_invariants_hold_after_every_symbol() {
    let mut rng = fastrand::Rng::with_seed(6);
    let (mut wide_fgk, mut wide_vitter) = (wide::Fgk::default(), wide::Vitter::default());
    let mut fgk_held = true;
    for len in (1..100).chain([1500; 8]).chain(1..20) {
        let data = drifting_symbols(len, 9, &mut rng);
        assert!(follow_bytes::<tuned::Vitter>(vitter::update, &data));
        assert!(follow_pairs(&mut wide_vitter, vitter::update, &data));
        fgk_held &= follow_bytes::<tuned::Fgk>(fgk::update, &data);
        fgk_held &= follow_pairs(&mut wide_fgk, fgk::update, &data);
    }
    assert!(!fgk_held, "the data is too tame to tell the rules apart");
}

/// Holds the optimised tree equal to `plain` in both directions, on data in arbitrary pieces.
fn assert_tuned_follows<R: Rule>(mut plain: Plain<u8>, update: Update<u8>, data: &[u8]) {
    let mut rng = fastrand::Rng::with_seed(data.len() as u64);
    let [mut encoder, mut decoder] = [(); 2].map(|()| Box::new(Tuned::<R>::from_plain(&plain)));
    let expected = encode_plainly(&mut plain, update, data);
    let mut writer = BitWriter::default();
    data.chunks(rng.usize(1..=data.len() + 1)).for_each(|part| encoder.encode(part, &mut writer));
    assert!(writer.into_bytes() == expected);

    let (mut reader, mut decoded) = (BitReader::new(&expected), vec![0; data.len()]);
    for part in decoded.chunks_mut(rng.usize(1..=data.len() + 1)) {
        assert_eq!(decoder.decode(&mut reader, part), part.len());
    }
    assert!(decoded == data);
    assert!([encoder, decoder].iter().all(|twin| nodes(twin.tree()) == nodes(&plain.tree)));
}

fn assert_both_rules_follow(plain: Plain<u8>, data: &[u8]) {
    assert_tuned_follows::<tuned::Fgk>(plain.clone(), fgk::update, data);
    assert_tuned_follows::<tuned::Vitter>(plain, vitter::update, data);
}

#[test]
fn tuned_equals_plain() {
    cpu::on_every_level(|| {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in (0..70).chain(4090..4102).chain([20_000; 12]).chain([150_000; 3]) {
            assert_both_rules_follow(Plain::default(), &drifting(len, &mut rng));
        }
        let overtaking = [[0xfe; 40_000], [0xff; 40_000], [0xff; 40_000]].concat();
        assert_both_rules_follow(Plain::default(), &overtaking);
    });
}

fn assert_wide_follows(twin: &mut impl PairModel, update: Update<u16>, data: &[u16]) {
    let expected = encode_plainly(&mut Plain::default(), update, data);
    let (mut writer, mut reader) = (BitWriter::default(), BitReader::new(&expected));
    twin.clear();
    for &symbol in data {
        assert_eq!(twin.shape().read_symbol(&mut reader), Ok(symbol));
        twin.encode(symbol, &mut writer);
    }
    assert!(writer.into_bytes() == expected);
}

#[test]
fn wide_equals_plain() {
    let mut rng = fastrand::Rng::with_seed(7);
    let (mut wide_fgk, mut wide_vitter) = (wide::Fgk::default(), wide::Vitter::default());
    for _ in 0..8 {
        let data = drifting_symbols(20_000, 12, &mut rng);
        assert_wide_follows(&mut wide_fgk, fgk::update, &data);
        assert_wide_follows(&mut wide_vitter, vitter::update, &data);
    }
}

/// A tree in which byte `n` is `n + 1` deep, as runs of halving lengths would leave it.
fn comb(leaves: u8) -> Plain<u8> {
    let mut plain = Plain::default();
    let ranks: Vec<usize> = (0..leaves).map(|symbol| plain.leaf(symbol)).collect();
    for &leaf in ranks.iter().rev() {
        let weights = &mut plain.weights;
        weights[leaf] = weights[leaf + 1] + 1;
        weights[leaf - 1] = weights[leaf] + weights[leaf + 1];
    }
    assert!(branches_lead_their_weights(&plain));
    plain
}

#[test]
fn long_codes_and_weights_past_32_bits_stay_exact() {
    cpu::on_every_level(|| {
        let mut rng = fastrand::Rng::with_seed(2);
        for leaves in [33, 40, 57, 62] {
            let plain = comb(leaves);
            assert!(plain.weights[0] >= 1 << 32);
            let mut writer = BitWriter::default();
            plain.tree.write_symbol(255, &mut writer);
            assert_eq!(writer.bit_len(), u64::from(leaves) + 8);
            let data: Vec<u8> = (0..=255).rev().chain(drifting(9000, &mut rng)).collect();
            assert_both_rules_follow(plain, &data);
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
