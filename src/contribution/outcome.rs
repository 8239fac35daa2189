//! What the core answers: a solution, or the reason why there is none.

use super::{Symbol, Vertex};

/// The answer to a [`Problem`](super::Problem).
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// These vertices meet every demand, keep every capacity, and no two of them conflict.
    Solved(Vec<Vertex>),
    /// There is no solution.
    Impossible(Refutation),
}

/// Why a [`Problem`](super::Problem) has no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    symbols: Vec<Symbol>,
    cliques: Vec<Vec<Vertex>>,
    capacities: Vec<Capacity>,
}

/// Vertices of which a solution holds only so many.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capacity {
    pub(super) vertices: Vec<Vertex>,
    pub(super) most: usize,
}

impl Refutation {
    pub(super) fn by_search(symbols: Vec<Symbol>) -> Self {
        Self { symbols, cliques: Vec::new(), capacities: Vec::new() }
    }

    pub(super) fn by_count(symbols: &[Symbol], groups: impl Iterator<Item = Capacity>) -> Self {
        let (cliques, capacities): (Vec<_>, _) = groups.partition(|group| group.most == 1);
        let cliques = cliques.into_iter().map(|clique| clique.vertices).collect();
        Self { symbols: symbols.to_vec(), cliques, capacities }
    }

    /// Symbols that cannot be covered together.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// If one count proves it, the cliques that hold every supporter of those symbols and together
    /// contribute too little. Empty if it took a search.
    pub fn cliques(&self) -> &[Vec<Vertex>] {
        &self.cliques
    }

    /// The groups of that count whose capacity is not 1. With the cliques, they hold every
    /// supporter once, so a group may be only a part of a capacity that was added.
    pub fn capacities(&self) -> &[Capacity] {
        &self.capacities
    }
}

impl Capacity {
    /// In rising order.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// How many of them may be picked.
    pub fn most(&self) -> usize {
        self.most
    }
}
