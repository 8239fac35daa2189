//! Proves that an encoding allows at most k of its inputs, by comparing it with a counter of ours.
//!
//! The counter is a totalizer (Bailleux and Boufkhad 2003): a tree over the inputs, whose nodes have
//! a *digit* for "at least r of my inputs are true". The bound holds if the root's digit for k + 1
//! contradicts the encoding. The search decides the digits from the root down, so where the tree
//! follows the encoding, it learns short clauses from each digit to the encoding's own. In a proof
//! the digits are defined as what they say, and every learned clause is a step.

use std::ops::{Range, RangeInclusive};

use super::cdcl::Cdcl;
use super::encoding::Encoding;
use crate::index::{IdVec, Idx};
use crate::sat::budget::{Budget, Flow};
use crate::sat::literal::{Lit, Var};
use crate::sat::proof::{Definition, Proof, Step};

struct Node {
    inputs: Range<usize>,
    /// The values of r that matter to the root.
    counts: RangeInclusive<usize>,
    first_digit: usize,
    children: Option<[usize; 2]>,
}

pub(super) struct Counter {
    inputs: Vec<Lit>,
    /// The root first, and each node before its children.
    nodes: Vec<Node>,
    digit_count: usize,
}

impl Node {
    fn digit(&self, count: usize) -> Option<usize> {
        self.counts.contains(&count).then(|| self.first_digit + count - self.counts.start())
    }
}

impl Counter {
    /// `bound` must be below the number of `inputs`. A node splits at the last of the widest `gaps`,
    /// of which there is one after each input but the last. Equal gaps give a sequential counter.
    pub fn new(inputs: Vec<Lit>, gaps: &[usize], bound: usize) -> Self {
        let spare = inputs.len() - bound - 1;
        let mut counter = Self { nodes: Vec::new(), digit_count: 0, inputs };
        counter.add_node(0..counter.inputs.len(), bound, spare);
        let mut next = 0;
        while let Some(Range { start, end }) = counter.nodes.get(next).map(|it| it.inputs.clone()) {
            if let Some(split) = (start + 1..end).max_by_key(|&split| gaps[split - 1]) {
                let halves = [start..split, split..end];
                counter.nodes[next].children =
                    Some(halves.map(|it| counter.add_node(it, bound, spare)));
            }
            next += 1;
        }
        counter
    }

    fn add_node(&mut self, inputs: Range<usize>, bound: usize, spare: usize) -> usize {
        let counts = inputs.len().saturating_sub(spare).max(1)..=inputs.len().min(bound + 1);
        let first_digit = self.digit_count;
        self.digit_count += counts.clone().count();
        self.nodes.push(Node { inputs, counts, first_digit, children: None });
        self.nodes.len() - 1
    }

    pub fn holds(&self, encoding: &Encoding, budget: &mut Budget) -> Flow<bool> {
        Ok(self.refute(encoding, budget)?.is_some())
    }

    /// Logs a bound that [holds](Self::holds).
    pub fn log(&self, encoding: &Encoding, proof: &mut Proof, budget: &mut Budget) -> Flow<Step> {
        let solver = self.refute(encoding, budget)?.expect("the bound holds");
        let inputs = Vec::from_iter(self.inputs.iter().map(|&lit| encoding.in_formula(lit)));
        let mut digits: Vec<Definition> = Vec::new();
        for node in &self.nodes {
            let define = |count| proof.define_at_least(&inputs[node.inputs.clone()], count);
            digits.extend(node.counts.clone().map(define));
        }
        let mut lemmas = Vec::new();
        for (digit, causes) in self.splits() {
            let denials = causes.into_iter().flatten().map(|cause| (1, digits[cause].backward));
            lemmas.push(proof.sum([(1, digits[digit].forward)].into_iter().chain(denials)));
        }
        let own = encoding.variables.iter().map(|var| var.is(true));
        let names: IdVec<Var, Lit> = own.chain(digits.iter().map(|it| it.lit)).collect();
        let too_many = digits[0];
        for learned in solver.learned() {
            let named = learned.iter().map(|lit| names[lit.var()].is_if(lit.is_positive()));
            lemmas.push(proof.clause(&Vec::from_iter(named.chain([!too_many.lit]))));
        }
        let denial = proof.clause(&[!too_many.lit]);
        let false_inputs = inputs.len() + 1 - self.nodes[0].counts.start();
        let bound = proof.sum([(1, too_many.backward), (false_inputs, denial)]);
        lemmas.extend(digits.iter().flat_map(|it| [it.forward, it.backward]));
        lemmas.into_iter().for_each(|lemma| proof.delete(lemma));
        Ok(bound)
    }

    /// The solver that has refuted too many inputs, if they are impossible.
    fn refute(&self, encoding: &Encoding, budget: &mut Budget) -> Flow<Option<Cdcl>> {
        let lit = |digit| Var::new(encoding.variables.len() + digit).is(true);
        let mut clauses = encoding.clauses.clone();
        for (digit, causes) in self.splits() {
            budget.spend(8)?;
            clauses.push([!lit(digit)].into_iter().chain(causes.into_iter().flatten().map(lit)));
        }
        for leaf in self.nodes.iter().filter(|node| node.children.is_none()) {
            clauses.push([!lit(leaf.first_digit), self.inputs[leaf.inputs.start]]);
        }
        clauses.push([lit(0)]);
        let (mut decisions, mut pending) = (Vec::new(), vec![0]);
        while let Some(node) = pending.pop() {
            let Some(children) = self.nodes[node].children else { continue };
            let right = &self.nodes[children[1]];
            decisions.extend(right.counts.clone().rev().filter_map(|it| right.digit(it)).map(lit));
            pending.extend(children);
        }
        let mut solver = Cdcl::new(encoding.variables.len() + self.digit_count, clauses);
        Ok((!solver.solve(&decisions, budget)?).then_some(solver))
    }

    /// Each digit with digits of its children, one of which it implies: r in all are more than i on
    /// the left, or r - i on the right. A child's digit is missing if it has too few inputs for it.
    fn splits(&self) -> impl Iterator<Item = (usize, [Option<usize>; 2])> {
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
