//! The merges that build a Huffman tree.

use std::io;

use super::job::Job;
use super::notation::list;
use crate::huffman::Node;

/// The nodes that the codec joined, left and right, in order.
pub(super) struct Merges<'a> {
    pub(super) pairs: &'a [[Node; 2]],
    pub(super) counts: &'a [u32],
    pub(super) names: &'a [String],
}

impl Merges<'_> {
    fn weight(&self, node: Node) -> u64 {
        match node {
            Node::Leaf(symbol) => self.counts[symbol].into(),
            Node::Merged(index) => self.pairs[index].iter().map(|&child| self.weight(child)).sum(),
        }
    }

    fn shown(&self, node: Node) -> String {
        match node {
            Node::Leaf(symbol) => format!("{}:{}", self.names[symbol], self.weight(node)),
            Node::Merged(index) => format!("M{}:{}", index + 1, self.weight(node)),
        }
    }

    pub(super) fn explain(&self, job: &mut Job<'_>) -> io::Result<()> {
        let used = (0..self.names.len()).filter(|&symbol| self.counts[symbol] > 0);
        let rows = used.map(|symbol| [self.names[symbol].clone(), self.counts[symbol].to_string()]);
        job.table("How often each symbol occurs", ["symbol", "count"], rows)?;
        let rows = self.pairs.iter().enumerate().map(|(step, &[left, right])| {
            // Nodes leave the queue in order, so the queue holds those later in the list that
            // already exist.
            let waiting = self.pairs[step..].as_flattened().iter().copied();
            let queue = waiting.filter(|node| !matches!(node, &Node::Merged(made) if made >= step));
            let [left, right, made] = [left, right, Node::Merged(step)].map(|n| self.shown(n));
            [left, right, made, list(queue.map(|node| self.shown(node)))]
        });
        let title =
            "Merge the two lightest, as name:weight. At equal weight, merged nodes go first";
        job.table(title, ["left", "right", "merged", "from the queue"], rows)
    }

    /// The path to each symbol in the tree. A lone symbol's is 0.
    pub(super) fn words(&self) -> Vec<String> {
        let lone = |&count: &u32| if count > 0 { "0" } else { "" }.to_owned();
        let mut words: Vec<_> = self.counts.iter().map(lone).collect();
        let mut paths = vec![String::new(); self.pairs.len()];
        for (parent, pair) in self.pairs.iter().enumerate().rev() {
            for (bit, &child) in pair.iter().enumerate() {
                let path = format!("{}{bit}", paths[parent]);
                match child {
                    Node::Leaf(symbol) => words[symbol] = path,
                    Node::Merged(index) => paths[index] = path,
                }
            }
        }
        words
    }
}
