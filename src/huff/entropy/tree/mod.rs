//! Huffman codes as a wavelet tree, after Marcin Żukowski's PivCo-Huffman.
//!
//! Each inner node of the code's tree stores one bit for each symbol that passes through it. So
//! encoding partitions a list of symbols at each node, decoding merges two lists, and vectors do
//! both. A subtree whose leaves are all at one depth stores plain fields instead.
//!
//! A node's count is the number of ones or zeros in its parent's bits, so no count can disagree with
//! them. Kernels work on whole groups, and every list has room after its end for the last one.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernels;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod shape;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod shuffles;

use self::kernels::{GROUP, Kernels};
use self::portable::Portable;
use self::shape::{Node, Shape};
use super::format::{Lengths, MAX_CODE_LEN, Nodes};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::payload::PayloadError;

/// The tree is stored anew for each this many symbols, so that its lists stay in the cache.
const PIECE: usize = 32 << 10;
/// The room of a list. Decoding keeps two lists side by side, and encoding leaves a gap after one at
/// each depth.
const LIST: usize = 2 * PIECE + GROUP;
/// The rank of a symbol that has no code. It is free whenever there is such a symbol.
const UNCODED: u8 = u8::MAX;

/// Evaluates `$work` with `$kernels` bound to the best instruction set.
macro_rules! with_kernels {
    (|$kernels:ident| $work:expr) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($kernels) = cpu::level().avx512() {
                break 'done ($work);
            }
            #[cfg(target_arch = "x86_64")]
            if let Some($kernels) = cpu::level().avx2() {
                break 'done ($work);
            }
            #[cfg(target_arch = "aarch64")]
            if let Some($kernels) = cpu::level().neon() {
                break 'done ($work);
            }
            let $kernels = Portable;
            $work
        }
    };
}

/// The two lists that the levels of a tree use in turn.
#[derive(Default)]
pub(super) struct Lists(Vec<u8>);

impl Lists {
    fn get(&mut self) -> (&mut [u8], &mut [u8]) {
        if self.0.is_empty() {
            self.0 = vec![0; 2 * LIST];
        }
        self.0.split_at_mut(LIST)
    }
}

/// A code, ready for writing.
pub(super) struct TreeWriter {
    shape: Shape,
    /// The place of each symbol among the leaves.
    ranks: [u8; 256],
}

impl TreeWriter {
    pub(super) fn of(lengths: &Lengths) -> Self {
        let (shape, mut ranks) = (Shape::of(lengths), [UNCODED; 256]);
        for (&symbol, rank) in shape.symbols().iter().zip(0..=u8::MAX) {
            ranks[usize::from(symbol)] = rank;
        }
        Self { shape, ranks }
    }

    /// Writes the nodes with their size, and lists the symbols that had no code.
    #[inline(never)]
    pub(super) fn write(
        &self,
        symbols: &[u8],
        lists: &mut Lists,
        payload: &mut BitWriter,
        outliers: &mut Vec<u32>,
    ) {
        outliers.clear();
        let padding = symbols.len().div_ceil(PIECE) * self.shape.nodes.len();
        let most = symbols.len() * usize::from(MAX_CODE_LEN) / 8 + padding + 2 * GROUP;
        let ((size, room), (list, spare)) = (payload.lend(3 + most).0.split_at_mut(3), lists.get());
        let mut used = 0;
        for (start, piece) in (0..).step_by(PIECE).zip(symbols.chunks(PIECE)) {
            with_kernels!(|kernels| {
                let (groups, tail) = piece.as_chunks();
                kernels.translate(&self.ranks, groups, list.as_chunks_mut().0);
                for (rank, &symbol) in list[size_of_val(groups)..].iter_mut().zip(tail) {
                    *rank = self.ranks[usize::from(symbol)];
                }
                if self.shape.symbols().len() < 256 {
                    let known = outliers.len();
                    let found = memchr::memchr_iter(UNCODED, &list[..piece.len()]);
                    outliers.extend(found.map(|at| (start + at) as u32));
                    outliers[known..].iter().for_each(|&at| list[at as usize - start] = 0);
                }
                used += self.write_node(kernels, 0, (list, piece.len()), spare, &mut room[used..]);
            });
        }
        size.copy_from_slice(&used.to_le_bytes()[..3]);
        payload.resume(3 + used, 0, 0);
    }

    /// Writes the subtree for the first `len` ranks of `list`, and returns how many bytes that took.
    fn write_node(
        &self,
        kernels: impl Kernels,
        node: usize,
        (list, len): (&mut [u8], usize),
        spare: &mut [u8],
        room: &mut [u8],
    ) -> usize {
        let groups = len.div_ceil(GROUP);
        match self.shape.nodes[node] {
            _ if len == 0 => 0,
            Node::Flat { bits: 0, .. } => 0,
            Node::Flat { bits: 8, .. } => {
                room[..len].copy_from_slice(&list[..len]);
                len
            }
            Node::Flat { bits, first } => {
                list[len..][..GROUP].fill(first);
                kernels.pack(&list.as_chunks().0[..groups], first, bits.into(), room);
                (len * usize::from(bits)).div_ceil(8)
            }
            Node::Inner { right, split } => {
                list[len..][..GROUP].fill(0);
                let bitmap = &mut room.as_chunks_mut().0[..groups];
                let ones = kernels.partition(list, split, bitmap, spare);
                let mut used = len.div_ceil(8);
                let free = &mut spare[ones..];
                used +=
                    self.write_node(kernels, node + 1, (list, len - ones), free, &mut room[used..]);
                used + self.write_node(
                    kernels,
                    right.into(),
                    (spare, ones),
                    list,
                    &mut room[used..],
                )
            }
        }
    }
}

/// A code, ready for reading.
pub(super) struct TreeReader(Shape);

/// The nodes that are still to be read, and after them at least two groups of other bytes.
struct Input<'a> {
    bytes: &'a [u8],
    left: usize,
}

impl<'a> Input<'a> {
    /// Takes `count` bits and their padding. Returns all the bytes from their start on.
    fn take(&mut self, count: usize) -> Result<&'a [u8], PayloadError> {
        let (bytes, len) = (self.bytes, count.div_ceil(8));
        self.left = self.left.checked_sub(len).ok_or(PayloadError::Nodes)?;
        self.bytes = &bytes[len..];
        let is_padded = count.is_multiple_of(8) || bytes[len - 1] >> (count % 8) == 0;
        if is_padded { Ok(bytes) } else { Err(PayloadError::Nodes) }
    }
}

impl TreeReader {
    /// `lengths` must give a complete code.
    pub(super) fn of(lengths: &Lengths) -> Self {
        Self(Shape::of(lengths))
    }

    /// Fills `symbols` from the whole of `nodes`.
    #[inline(never)]
    pub(super) fn read(
        &self,
        nodes: Nodes<'_>,
        lists: &mut Lists,
        symbols: &mut [u8],
    ) -> Result<(), PayloadError> {
        let padded;
        let mut input = Input { bytes: nodes.bytes, left: nodes.len };
        if nodes.bytes.len() < nodes.len + 2 * GROUP {
            padded = [nodes.bytes, &[0; 2 * GROUP]].concat();
            input.bytes = &padded;
        }
        let (list, spare) = lists.get();
        for piece in symbols.chunks_mut(PIECE) {
            let len = piece.len();
            with_kernels!(|kernels| if len.is_multiple_of(GROUP) {
                self.read_node(kernels, 0, &mut input, (Some(piece), len), list, spare)?;
            } else {
                self.read_node(kernels, 0, &mut input, (None, len), list, spare)?;
                piece.copy_from_slice(&list[..len]);
            });
        }
        if input.left == 0 { Ok(()) } else { Err(PayloadError::Nodes) }
    }

    /// Decodes the `len` symbols of a subtree to the start of `target`, or else of `list`.
    fn read_node(
        &self,
        kernels: impl Kernels,
        node: usize,
        input: &mut Input<'_>,
        (target, len): (Option<&mut [u8]>, usize),
        list: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), PayloadError> {
        let groups = len.div_ceil(GROUP);
        match self.0.nodes[node] {
            _ if len == 0 => {}
            Node::Flat { bits, first } => {
                let fields = input.take(len * usize::from(bits))?;
                let leaves = &self.0.leaves[first.into()..];
                let target = &mut target.unwrap_or(list).as_chunks_mut().0[..groups];
                match bits {
                    0 => target.as_flattened_mut().fill(leaves[0]),
                    // A code of 256 equal lengths has its leaves in the order of their symbols.
                    8 => target.as_flattened_mut()[..len].copy_from_slice(&fields[..len]),
                    _ => kernels.unpack(fields, bits.into(), leaves, target),
                }
            }
            Node::Inner { right, .. } => {
                let bitmap = input.take(len)?;
                let zeros = len - kernels.count_ones(&bitmap[..len.div_ceil(8)]);
                self.read_node(kernels, node + 1, input, (None, zeros), spare, list)?;
                let (its_list, its_spare) = (&mut spare[zeros..], &mut list[zeros..]);
                self.read_node(
                    kernels,
                    right.into(),
                    input,
                    (None, len - zeros),
                    its_list,
                    its_spare,
                )?;
                let target = &mut target.unwrap_or(list).as_chunks_mut().0[..groups];
                kernels.merge(bitmap.as_chunks().0, spare, zeros, target);
            }
        }
        Ok(())
    }
}

#[test]
fn every_back_end_writes_what_the_reference_reads() {
    use super::{format, reference};
    let mut written = Vec::new();
    cpu::on_every_level(|| {
        let (rng, lists) = (&mut fastrand::Rng::with_seed(1), &mut Lists::default());
        for round in 0..300 {
            // Equal weights give wide fields, steep ones a deep tree, and zeros give outliers.
            let (used, steepness) =
                ([2, 128, 256, rng.usize(2..=256)][rng.usize(..9).min(3)], rng.u32(1..20));
            let mut weights = [0; 256];
            weights[..used]
                .fill_with(|| 1 << rng.u32(..if round % 4 == 0 { 1 } else { steepness }));
            rng.shuffle(&mut weights);
            let lengths: Lengths = crate::huffman::code_lengths(&weights, MAX_CODE_LEN);
            let alphabet = Vec::from_iter((0..1 << rng.u8(..10)).map(|_| rng.u8(..)));
            let len =
                if round % 50 == 0 { PIECE + rng.usize(..2) * 999 } else { rng.usize(1..700) };
            let symbols = Vec::from_iter((0..len).map(|_| *rng.choice(&alphabet).unwrap()));

            let (mut payload, mut outliers) = (BitWriter::default(), Vec::new());
            payload.extend(&[format::NEW_TREE]);
            format::write_table(&lengths, &mut payload);
            TreeWriter::of(&lengths).write(&symbols, lists, &mut payload, &mut outliers);
            format::write_patches(&outliers, &symbols, &mut payload);
            let mut payload = payload.into_bytes();
            if written.len() == round {
                written.push(payload.clone());
            }
            assert!(payload == written[round]);

            let mut expected = Some(symbols);
            for _ in 0..3 {
                assert!(reference::plane(&mut &payload[..], len, &mut None) == expected);
                let (mut reader, mut bytes) = (super::PlaneReader::default(), vec![0; len]);
                let plane = crate::huff::payload::Fields(&payload).plane(len);
                let read =
                    plane.and_then(|it| reader.read(&it, &mut bytes, &mut Default::default()));
                assert!(read.ok().map(|()| bytes) == expected);
                let at = rng.usize(1..payload.len());
                payload[at] ^= 1 << rng.u8(..8);
                expected = reference::plane(&mut &payload[..], len, &mut None);
            }
        }
    });
}
