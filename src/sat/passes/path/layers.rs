//! Splits the supports of a sequence into layers, and bounds how often a path can visit each.
//!
//! The cliques of the shared cover are packed into layers with at most one support of each clause.
//! A support's bound is exact: the most supports of its layer, up to and including itself, that are
//! free of conflicts. Each clique is also kept as a layer of its own, whose bound is 1.

use std::cmp::Reverse;

use super::sequence::Sequence;
use crate::bits::Bits;
use crate::contribution::Vertex;
use crate::contribution::cover::Cover;
use crate::index::{IdVec, Idx, index_type};

index_type! {
    pub(super) struct Layer
}

pub(super) struct Layers {
    count: usize,
    /// The layers of each support, with the most visits of a path that ends in it.
    bounds: IdVec<Vertex, Vec<(Layer, u8)>>,
}

impl Layers {
    /// No bounds at all, which gives standard path consistency.
    pub fn none(sequence: &Sequence) -> Self {
        Self { count: 0, bounds: IdVec::filled(Vec::new(), sequence.support_count()) }
    }

    pub fn of(sequence: &Sequence) -> Self {
        let mut all = Bits::default();
        all.fill(sequence.support_count());
        let cover = Cover::greedy(sequence.conflicts(), all.row());
        let mut cliques: Vec<&[Vertex]> = cover.cliques().entries().map(|(_, c)| c).collect();
        cliques.sort_by_key(|clique| Reverse(clique.len()));
        let mut layers = Self::none(sequence);
        let mut packed: Vec<Vec<Vertex>> = Vec::new();
        for clique in cliques {
            layers.add(clique.to_vec(), sequence);
            let pairs = |layer: &[Vertex], test: &dyn Fn(Vertex, Vertex) -> bool| {
                layer.iter().map(|&a| clique.iter().filter(|&&b| test(a, b)).count()).sum::<usize>()
            };
            let same_clause = |a, b| sequence.position(a) == sequence.position(b);
            let fitting = packed.iter_mut().filter(|layer| pairs(layer, &same_clause) == 0);
            match fitting.max_by_key(|layer| pairs(layer, &|a, b| sequence.conflict(a, b))) {
                Some(layer) => layer.extend(clique),
                None => packed.push(clique.to_vec()),
            }
        }
        packed.into_iter().for_each(|layer| layers.add(layer, sequence));
        layers
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bounds(&self, support: Vertex) -> &[(Layer, u8)] {
        &self.bounds[support]
    }

    fn add(&mut self, mut members: Vec<Vertex>, sequence: &Sequence) {
        if members.len() < 2 {
            return;
        }
        members.sort_unstable();
        // Bit j of entry i: member j is earlier than member i, and compatible with it.
        let mut compatible = Vec::new();
        for (i, &member) in members.iter().enumerate() {
            let earlier = (0..i).filter(|&j| !sequence.conflict(member, members[j]));
            compatible.push(earlier.fold(0, |set, j| set | 1 << j));
            let bound = 1 + most_compatible(compatible[i], &compatible);
            self.bounds[member].push((Layer::new(self.count), bound));
        }
        self.count += 1;
    }
}

/// The size of the largest subset of `members` without a conflict.
fn most_compatible(members: u32, compatible: &[u32]) -> u8 {
    let Some(last) = members.checked_ilog2() else { return 0 };
    let rest = members ^ 1 << last;
    let beside_last = rest & compatible[last as usize];
    let with_last = 1 + most_compatible(beside_last, compatible);
    if beside_last == rest { with_last } else { with_last.max(most_compatible(rest, compatible)) }
}
