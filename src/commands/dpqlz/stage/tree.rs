//! The binary tree of a prefix code, with the drawing and the walks that Annex G shows.

use std::collections::VecDeque;
use std::io;

use super::error::{Error, refuse};
use super::job::Job;
use crate::dpqlz::Error::{CutWord, UnassignedWord};

#[derive(Clone, Default)]
struct Node {
    /// The bits that lead here from the root.
    word: String,
    children: [Option<usize>; 2],
    symbol: Option<u8>,
    /// The node's label. Labels are assigned in breadth-first order.
    label: String,
}

/// The root is first.
pub(super) struct Tree(Vec<Node>);

impl Tree {
    /// The tree of each symbol's word in `0` and `1`, which is empty if it is unused.
    pub(super) fn new(words: &[String]) -> Result<Self, Error> {
        let mut nodes = vec![Node::default()];
        for (symbol, word) in words.iter().enumerate().filter(|(_, word)| !word.is_empty()) {
            let (mut at, mut passes_leaf) = (0, false);
            for (depth, bit) in word.bytes().enumerate() {
                passes_leaf |= nodes[at].symbol.is_some();
                let fresh = nodes.len();
                at = *nodes[at].children[usize::from(bit == b'1')].get_or_insert(fresh);
                if at == fresh {
                    nodes.push(Node { word: word[..=depth].into(), ..Node::default() });
                }
            }
            let is_taken = nodes[at].symbol.replace(symbol as u8).is_some();
            if passes_leaf || is_taken || nodes[at].children != [None; 2] {
                return refuse(format!(
                    "the word {word} and another start alike: not a prefix code"
                ));
            }
        }
        let (mut queue, mut count) = (VecDeque::from([0]), 0);
        while let Some(at) = queue.pop_front() {
            (nodes[at].label, count) = (label(count), count + 1);
            queue.extend(nodes[at].children.into_iter().flatten());
        }
        Ok(Self(nodes))
    }

    /// Draws it, each node before its children. `names` are what the symbols are called.
    pub(super) fn draw(&self, title: &str, names: &[String], job: &mut Job<'_>) -> io::Result<()> {
        let (mut rows, mut stack) = (Vec::new(), vec![(0, String::new(), "")]);
        while let Some((at, margin, branch)) = stack.pop() {
            let node = &self.0[at];
            let drawn = format!("{margin}{branch}{}", node.label);
            rows.push([drawn, node.word.clone(), self.name(at, names)]);
            let margin = margin + if branch == "|-- " { "|   " } else { &"    "[..branch.len()] };
            let children = node.children.into_iter().flatten().rev();
            let branches = children.zip(["`-- ", "|-- "]);
            stack.extend(branches.map(|(child, branch)| (child, margin.clone(), branch)));
        }
        job.table(title, ["node", "path", "symbol"], rows.into_iter())
    }

    /// The node before and after each bit, until one leads nowhere.
    fn walk(&self, bits: &[bool]) -> impl Iterator<Item = (usize, usize)> + Clone {
        bits.iter().scan(0, |at: &mut usize, &bit| {
            let (from, to) = (*at, self.0[*at].children[usize::from(bit)]?);
            *at = if self.0[to].symbol.is_some() { 0 } else { to };
            Some((from, to))
        })
    }

    pub(super) fn explain_walk(
        &self,
        bits: &[bool],
        names: &[String],
        job: &mut Job<'_>,
    ) -> io::Result<()> {
        let rows = self.walk(bits).enumerate().map(|(step, (from, to))| {
            let (bit, label) = (u8::from(bits[step]), |at: usize| self.0[at].label.clone());
            [step.to_string(), bit.to_string(), label(from), label(to), self.name(to, names)]
        });
        let title = "Follow the bits. At a leaf, write its symbol and go back to the root";
        job.table(title, ["step", "bit", "node", "next node", "written"], rows)
    }

    /// Decodes by walking the tree. The codec's tables cannot hold a code that is not canonical.
    pub(super) fn decode(&self, bits: &[bool]) -> Result<Vec<u8>, Error> {
        let (mut symbols, mut walked, mut word_start) = (Vec::new(), 0, 0);
        for (_, to) in self.walk(bits) {
            walked += 1;
            if let Some(symbol) = self.0[to].symbol {
                symbols.push(symbol);
                word_start = walked;
            }
        }
        let bit = word_start as u64;
        if walked < bits.len() {
            return Err(UnassignedWord { bit }.into());
        }
        if word_start < walked { Err(CutWord { bit }.into()) } else { Ok(symbols) }
    }

    fn name(&self, at: usize, names: &[String]) -> String {
        self.0[at].symbol.map(|symbol| names[usize::from(symbol)].clone()).unwrap_or_default()
    }
}

/// Labels the nodes `a` to `z`, then `aa`, and so on.
fn label(index: usize) -> String {
    let first = if index < 26 { String::new() } else { label(index / 26 - 1) };
    format!("{first}{}", char::from(b'a' + (index % 26) as u8))
}
