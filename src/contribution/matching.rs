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

fn cliques_of<'a>(problem: Covered<'a>, symbol: Symbol) -> impl Iterator<Item = CliqueId> + 'a {
    let supporters = problem.incidence.supporters[symbol].iter();
    let alive = supporters.filter(move |&&vertex| problem.alive.contains(vertex));
    alive.filter_map(move |&vertex| problem.cover.clique_of(vertex))
}

impl Matching {
    /// Matches the objective of `count`, with its contributions as capacities.
    pub fn bottleneck(&mut self, problem: Covered, count: &Projection) -> Bottleneck<'_> {
        self.keep_what_holds(problem, count);
        for &symbol in count.objective() {
            if self.matched_to[symbol].is_none() && !self.augment(problem, count, symbol) {
                return Bottleneck::Short(&self.queue);
            }
        }
        self.collect_tight(problem, count);
        Bottleneck::Tight(&self.queue)
    }

    fn keep_what_holds(&mut self, problem: Covered, count: &Projection) {
        let cliques = problem.cover.cliques().len();
        self.matched_to.grow(None, problem.incidence.symbol_count());
        self.load.grow(Vec::new(), cliques);
        self.reached_from.grow(None, cliques);
        count.contributors().iter().for_each(|&clique| self.load[clique].clear());
        for &symbol in count.objective() {
            let kept = self.matched_to[symbol].filter(|&old| {
                cliques_of(problem, symbol).any(|clique| clique == old)
                    && self.load[old].len() < count.contribution(old)
            });
            self.matched_to[symbol] = kept;
            if let Some(clique) = kept {
                self.load[clique].push(symbol);
            }
        }
    }

    /// Looks breadth first for spare capacity. On failure `queue` holds the Hall violator.
    fn augment(&mut self, problem: Covered, count: &Projection, start: Symbol) -> bool {
        self.reached.drain(..).for_each(|clique| self.reached_from[clique] = None);
        self.queue.clear();
        self.queue.push(start);
        let mut next = 0;
        while let Some(&symbol) = self.queue.get(next) {
            next += 1;
            for clique in cliques_of(problem, symbol) {
                if self.reached_from[clique].is_some() {
                    continue;
                }
                self.reached_from[clique] = Some(symbol);
                self.reached.push(clique);
                if self.load[clique].len() < count.contribution(clique) {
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

    fn collect_tight(&mut self, problem: Covered, count: &Projection) {
        let spare = |clique: &CliqueId| self.load[*clique].len() < count.contribution(*clique);
        self.roomy.reset(problem.cover.cliques().len());
        self.roomy.insert_all(count.contributors().iter().copied().filter(spare));
        self.queue.clear();
        self.queue.extend_from_slice(count.objective());
        loop {
            let before = self.queue.len();
            self.queue.retain(|&symbol| {
                let can_move = cliques_of(problem, symbol).any(|c| self.roomy.contains(c));
                self.roomy.insert_all(self.matched_to[symbol].filter(|_| can_move));
                !can_move
            });
            if self.queue.len() == before {
                return;
            }
        }
    }
}
