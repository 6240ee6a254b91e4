//! The model that streams use: a rule, its state, and the choice of kernel.

use std::marker::PhantomData;

use super::gaps::Portable;
use super::loops;
use super::rules::Rule;
use super::state::State;
use crate::bits::{BitReader, BitWriter};
use crate::huff::adaptive::model::Model;
use crate::huff::adaptive::tree::Tree;

pub(in crate::huff) struct Optimised<R> {
    state: State,
    rule: PhantomData<R>,
}

impl<R: Rule> Default for Optimised<R> {
    fn default() -> Self {
        Self { state: State::new(R::UNIT), rule: PhantomData }
    }
}

impl<R: Rule> Model for Optimised<R> {
    fn tree(&self) -> &Tree {
        &self.state.tree
    }

    fn update(&mut self, symbol: u8) {
        self.state.allowance = self.state.allowance(R::UNIT) - 1;
        loops::step::<_, R>(Portable, &mut self.state, symbol);
    }

    fn encode(&mut self, data: &[u8], writer: &mut BitWriter) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = crate::cpu::level().avx2() {
            return crate::cpu::with_avx2!(
                avx2,
                loops::encode::<_, R>(avx2, &mut self.state, data, writer)
            );
        }
        loops::encode::<_, R>(Portable, &mut self.state, data, writer);
    }

    fn decode(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = crate::cpu::level().avx2() {
            return crate::cpu::with_avx2!(
                avx2,
                loops::decode::<_, R>(avx2, &mut self.state, reader, data)
            );
        }
        loops::decode::<_, R>(Portable, &mut self.state, reader, data)
    }
}

#[cfg(test)]
impl<R> Optimised<R> {
    /// The same state as `reference`.
    pub(in crate::huff::adaptive) fn from_reference(
        reference: &crate::huff::adaptive::reference::Reference<u8>,
    ) -> Self
    where
        R: Rule,
    {
        use super::keys::Keys;
        use crate::huff::adaptive::shape::{Node, ROOT, Shape};

        let key = |(rank, weight)| {
            let is_branch = matches!(reference.tree.node(rank), Node::Branch(_));
            weight * u64::from(R::UNIT) + u64::from(is_branch && R::UNIT > 1)
        };
        let mut this = Self::default();
        this.state.tree = reference.tree.clone();
        this.state.keys =
            Keys::from_ranks(reference.weights.iter().copied().enumerate().map(key).collect());
        this.state.refresh([ROOT]);
        this
    }
}
