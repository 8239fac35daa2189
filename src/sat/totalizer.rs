//! The shape of a totalizer (Bailleux and Boufkhad 2003) that says "more than k inputs are true".
//!
//! It is a tree over the inputs, whose nodes have a *digit* for "at least r of my inputs are true".
//! Digits are numbered from 0, which is the root's only one. Its users give them variables.

use std::ops::{Range, RangeInclusive};

struct Node {
    inputs: Range<usize>,
    /// The values of r that matter to the root.
    counts: RangeInclusive<usize>,
    first_digit: usize,
    children: Option<[usize; 2]>,
}

pub(super) struct Totalizer {
    /// The root first, and each node before its children.
    nodes: Vec<Node>,
    digit_count: usize,
}

impl Node {
    fn digit(&self, count: usize) -> Option<usize> {
        self.counts.contains(&count).then(|| self.first_digit + count - self.counts.start())
    }
}

impl Totalizer {
    /// `bound` must be below the number of `inputs`. A node splits at the last of the widest
    /// `gaps`, of which there is one after each input but the last. Equal gaps give a sequential
    /// counter.
    pub fn new(inputs: usize, gaps: &[usize], bound: usize) -> Self {
        let spare = inputs - bound - 1;
        let mut totalizer = Self { nodes: Vec::new(), digit_count: 0 };
        totalizer.add_node(0..inputs, bound, spare);
        let mut next = 0;
        while let Some(Range { start, end }) = totalizer.nodes.get(next).map(|it| it.inputs.clone())
        {
            if let Some(split) = (start + 1..end).max_by_key(|&split| gaps[split - 1]) {
                let halves = [start..split, split..end];
                totalizer.nodes[next].children =
                    Some(halves.map(|it| totalizer.add_node(it, bound, spare)));
            }
            next += 1;
        }
        totalizer
    }

    fn add_node(&mut self, inputs: Range<usize>, bound: usize, spare: usize) -> usize {
        let counts = inputs.len().saturating_sub(spare).max(1)..=inputs.len().min(bound + 1);
        let first_digit = self.digit_count;
        self.digit_count += counts.clone().count();
        self.nodes.push(Node { inputs, counts, first_digit, children: None });
        self.nodes.len() - 1
    }

    pub fn digit_count(&self) -> usize {
        self.digit_count
    }

    /// For each digit in order, its inputs and how many of them it says are true.
    pub fn digits(&self) -> impl Iterator<Item = (Range<usize>, usize)> {
        self.nodes.iter().flat_map(|node| node.counts.clone().map(|it| (node.inputs.clone(), it)))
    }

    /// Each digit of a leaf, with the input that it implies.
    pub fn leaves(&self) -> impl Iterator<Item = (usize, usize)> {
        let leaves = self.nodes.iter().filter(|node| node.children.is_none());
        leaves.map(|leaf| (leaf.first_digit, leaf.inputs.start))
    }

    /// The digits that say how a node's count is shared, from the root down and the highest first.
    pub fn shares(&self) -> Vec<usize> {
        let (mut digits, mut pending) = (Vec::new(), vec![0]);
        while let Some(node) = pending.pop() {
            let Some(children) = self.nodes[node].children else { continue };
            let right = &self.nodes[children[1]];
            digits.extend(right.counts.clone().rev().filter_map(|it| right.digit(it)));
            pending.extend(children);
        }
        digits
    }

    /// Each digit with digits of its children, one of which it implies: r in all are more than i on
    /// the left, or r - i on the right. A child's digit is missing if it has too few inputs for it.
    pub fn splits(&self) -> impl Iterator<Item = (usize, [Option<usize>; 2])> {
        let inner = self.nodes.iter().filter_map(|node| Some((node, node.children?)));
        inner.flat_map(|(node, children)| {
            let [left, right] = children.map(|child| &self.nodes[child]);
            node.counts.clone().zip(node.first_digit..).flat_map(move |(count, digit)| {
                let lows =
                    count.saturating_sub(right.inputs.len() + 1)..count.min(left.inputs.len() + 1);
                lows.map(move |low| (digit, [left.digit(low + 1), right.digit(count - low)]))
            })
        })
    }
}
