//! The matching bound: choose the objective by matching symbols to cliques.
//!
//! Each symbol is matched to a clique that holds a live supporter of it, and a clique takes as many
//! symbols as it can contribute. If a symbol is left over, the symbols that compete with it (a Hall
//! violator) are an objective that fails. Otherwise the symbols that cannot reach spare capacity
//! are an objective without slack. Either is only a proposal: [`Projection`] does the proving.

use super::Symbol;
use super::cover::CliqueId;
use super::projection::{Covered, Projection};
use crate::bits::Bits;
use crate::index::IdVec;

/// Symbols, and the cliques that can cover them.
pub(super) trait Bipartite {
    /// One more than the highest symbol and the highest clique.
    fn sizes(&self) -> (usize, usize);

    fn objective(&self) -> impl Iterator<Item = Symbol>;

    /// At least the cliques that some symbol of the objective has.
    fn cliques(&self) -> impl Iterator<Item = CliqueId>;

    fn cliques_of(&self, symbol: Symbol) -> impl Iterator<Item = CliqueId>;

    fn capacity(&self, clique: CliqueId) -> usize;
}

/// The objective of a count, with its contributions as capacities.
impl Bipartite for (Covered<'_>, &Projection) {
    fn sizes(&self) -> (usize, usize) {
        (self.0.incidence.symbol_count(), self.0.cover.cliques().len())
    }

    fn objective(&self) -> impl Iterator<Item = Symbol> {
        self.1.objective().iter().copied()
    }

    fn cliques(&self) -> impl Iterator<Item = CliqueId> {
        self.1.contributors().iter().copied()
    }

    fn cliques_of(&self, symbol: Symbol) -> impl Iterator<Item = CliqueId> {
        let supporters = self.0.incidence.supporters[symbol].iter();
        let alive = supporters.filter(|&&vertex| self.0.alive.contains(vertex));
        alive.filter_map(|&vertex| self.0.cover.clique_of(vertex))
    }

    fn capacity(&self, clique: CliqueId) -> usize {
        self.1.contribution(clique)
    }
}

/// The objective that a matching proposes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bottleneck<'a> {
    /// The cliques cannot cover these symbols.
    Short(&'a [Symbol]),
    /// These symbols use up every clique that they can reach. There may be none.
    Tight(&'a [Symbol]),
}

/// A matching that starts from the previous one, so that a small change is cheap to repair.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matching {
    matched_to: IdVec<Symbol, Option<CliqueId>>,
    load: IdVec<CliqueId, Vec<Symbol>>,
    /// For each clique on the current search tree, the symbol that reached it.
    reached_from: IdVec<CliqueId, Option<Symbol>>,
    reached: Vec<CliqueId>,
    queue: Vec<Symbol>,
    /// The cliques that have spare capacity or can hand a symbol on to one that has.
    roomy: Bits<CliqueId>,
}

impl Matching {
    /// Matches the objective of `count`, with its contributions as capacities.
    pub fn bottleneck(&mut self, problem: Covered, count: &Projection) -> Bottleneck<'_> {
        if !self.match_all(&(problem, count)) {
            return Bottleneck::Short(&self.queue);
        }
        self.collect_tight(&(problem, count));
        Bottleneck::Tight(&self.queue)
    }

    /// Symbols that outnumber the capacity of their cliques by one, if there are any.
    pub(super) fn hall_violator(&mut self, graph: &impl Bipartite) -> Option<&[Symbol]> {
        (!self.match_all(graph)).then_some(&self.queue)
    }

    /// After a matching of all symbols.
    pub(super) fn clique_of(&self, symbol: Symbol) -> Option<CliqueId> {
        self.matched_to[symbol]
    }

    /// Makes the next matching start from nothing.
    pub(super) fn forget(&mut self) {
        self.matched_to.clear();
    }

    fn match_all(&mut self, graph: &impl Bipartite) -> bool {
        self.keep_what_holds(graph);
        graph.objective().all(|it| self.matched_to[it].is_some() || self.augment(graph, it))
    }

    fn keep_what_holds(&mut self, graph: &impl Bipartite) {
        let (symbols, cliques) = graph.sizes();
        self.matched_to.grow(None, symbols);
        self.load.grow(Vec::new(), cliques);
        self.reached_from.grow(None, cliques);
        graph.cliques().for_each(|clique| self.load[clique].clear());
        for symbol in graph.objective() {
            let kept = self.matched_to[symbol].filter(|&old| {
                graph.cliques_of(symbol).any(|clique| clique == old)
                    && self.load[old].len() < graph.capacity(old)
            });
            self.matched_to[symbol] = kept;
            if let Some(clique) = kept {
                self.load[clique].push(symbol);
            }
        }
    }

    /// Looks breadth first for spare capacity. On failure `queue` holds the Hall violator.
    fn augment(&mut self, graph: &impl Bipartite, start: Symbol) -> bool {
        self.reached.drain(..).for_each(|clique| self.reached_from[clique] = None);
        self.queue.clear();
        self.queue.push(start);
        let mut next = 0;
        while let Some(&symbol) = self.queue.get(next) {
            next += 1;
            for clique in graph.cliques_of(symbol) {
                if self.reached_from[clique].is_some() {
                    continue;
                }
                self.reached_from[clique] = Some(symbol);
                self.reached.push(clique);
                if self.load[clique].len() < graph.capacity(clique) {
                    self.shift_towards(clique);
                    return true;
                }
                self.queue.extend_from_slice(&self.load[clique]);
            }
        }
        false
    }

    /// Moves each symbol on the path to `clique` one clique on.
    fn shift_towards(&mut self, mut clique: CliqueId) {
        while let Some(symbol) = self.reached_from[clique] {
            self.load[clique].push(symbol);
            let Some(previous) = self.matched_to[symbol].replace(clique) else { return };
            self.load[previous].retain(|&other| other != symbol);
            clique = previous;
        }
    }

    fn collect_tight(&mut self, graph: &impl Bipartite) {
        let spare = |clique: &CliqueId| self.load[*clique].len() < graph.capacity(*clique);
        self.roomy.reset(graph.sizes().1);
        self.roomy.insert_all(graph.cliques().filter(spare));
        self.queue.clear();
        self.queue.extend(graph.objective());
        loop {
            let before = self.queue.len();
            self.queue.retain(|&symbol| {
                let can_move = graph.cliques_of(symbol).any(|c| self.roomy.contains(c));
                self.roomy.insert_all(self.matched_to[symbol].filter(|_| can_move));
                !can_move
            });
            if self.queue.len() == before {
                return;
            }
        }
    }
}
