//! Saturates a set of clauses. The shortest waiting clause becomes active, and is resolved with the
//! active ones in every way that stays within the width and is not subsumed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::trie::{NodeId, Tries};
use crate::index::{IdVec, Idx};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Clauses;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var, normalise};

/// The search for electrons recurses once for each literal of a resolvent.
const MAX_WIDTH: usize = 64;

pub(in crate::sat) struct Closure {
    width: usize,
    clauses: Clauses,
    input_count: usize,
    waiting: BinaryHeap<Reverse<(usize, ClauseId)>>,
    tries: Tries,
    /// Every clause that is short enough to subsume a resolvent or an electron.
    known: NodeId,
    /// For each variable, the rest of each active clause that holds its negation.
    electrons: IdVec<Var, NodeId>,
    /// For each variable, the active nuclei that hold it.
    nuclei: IdVec<Var, Vec<ClauseId>>,
}

impl Closure {
    pub fn new(variable_count: usize, width: usize) -> Self {
        let mut tries = Tries::default();
        Self {
            width: width.min(MAX_WIDTH),
            clauses: Clauses::default(),
            input_count: 0,
            waiting: BinaryHeap::new(),
            known: tries.add_root(),
            electrons: (0..variable_count).map(|_| tries.add_root()).collect(),
            nuclei: IdVec::filled(Vec::new(), variable_count),
            tries,
        }
    }

    /// Adds a sorted clause of the input.
    pub fn add(&mut self, clause: &[Lit]) {
        self.keep(clause);
        self.input_count = self.clauses.len();
    }

    pub(in crate::sat) fn saturate(&mut self, budget: &mut Budget) -> Flow {
        while let Some(Reverse((_, id))) = self.waiting.pop().filter(|_| !self.is_refuted()) {
            let clause = self.clauses[id].to_vec();
            budget.spend(clause.len() + self.tries.take_ticks())?;
            if self.is_subsumed(&clause) {
                continue;
            }
            if is_nucleus(&clause) {
                clause.iter().for_each(|lit| self.nuclei[lit.var()].push(id));
                self.resolve(&clause, &clause, &[], budget)?;
            } else {
                self.activate_electron(&clause, budget)?;
            }
        }
        Ok(())
    }

    /// The derived clauses, each after those that it was derived from.
    pub fn resolvents(&self) -> impl Iterator<Item = &[Lit]> {
        (self.input_count..self.clauses.len()).map(|id| &self.clauses[ClauseId::new(id)])
    }

    pub fn is_refuted(&self) -> bool {
        self.tries.has_subset(self.known, &[], 0)
    }

    /// Whether a shorter clause is a subset of `clause`.
    pub fn is_subsumed(&self, clause: &[Lit]) -> bool {
        !clause.is_empty() && self.tries.has_subset(self.known, clause, clause.len() - 1)
    }

    fn keep(&mut self, clause: &[Lit]) {
        let is_short = clause.len() <= self.width + 1;
        if is_short {
            self.tries.insert(self.known, clause.iter().copied());
        }
        if is_short || is_nucleus(clause) {
            let id = self.clauses.push(clause.iter().copied());
            self.waiting.push(Reverse((clause.len(), id)));
        }
    }

    fn activate_electron(&mut self, clause: &[Lit], budget: &mut Budget) -> Flow {
        for &negated in clause.iter().filter(|lit| !lit.is_positive()) {
            let rest: Vec<Lit> = clause.iter().copied().filter(|&lit| lit != negated).collect();
            self.tries.insert(self.electrons[negated.var()], rest.iter().copied());
            for id in self.nuclei[negated.var()].clone() {
                let nucleus = self.clauses[id].to_vec();
                self.resolve(&nucleus, &nucleus, &rest, budget)?;
            }
        }
        Ok(())
    }

    /// Derives every resolvent that extends `union` by electrons for the `pending` literals.
    fn resolve(
        &mut self,
        nucleus: &[Lit],
        pending: &[Lit],
        union: &[Lit],
        budget: &mut Budget,
    ) -> Flow {
        budget.spend(8 + nucleus.len() + self.tries.take_ticks())?;
        // A resolvent with -x for an x of the nucleus is subsumed by the electron for x.
        let denies_nucleus = union.iter().any(|&lit| nucleus.binary_search(&!lit).is_ok());
        if denies_nucleus || self.tries.has_subset(self.known, union, union.len()) {
            return Ok(());
        }
        // An electron inside the union costs nothing, so no other needs to be tried.
        let is_free =
            |lit: &Lit| self.tries.has_subset(self.electrons[lit.var()], union, union.len());
        let Some(position) = pending.iter().position(|lit| !is_free(lit)) else {
            self.keep(union);
            return Ok(());
        };
        for wider in self.unions_with(pending[position].var(), union) {
            self.resolve(nucleus, &pending[position + 1..], &wider, budget)?;
        }
        Ok(())
    }

    /// The unions of `union` with each electron for `var` that fits the width, shortest first.
    fn unions_with(&self, var: Var, union: &[Lit]) -> Vec<Vec<Lit>> {
        let mut unions = Vec::new();
        let room = self.width - union.len();
        if room > 0 {
            self.tries.extensions(self.electrons[var], union, room, &mut Vec::new(), &mut |more| {
                let mut wider = [union, more].concat();
                if normalise(&mut wider) {
                    unions.push(wider);
                }
            });
        }
        unions.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        unions.dedup();
        unions
    }
}

fn is_nucleus(clause: &[Lit]) -> bool {
    clause.iter().all(|lit| lit.is_positive())
}
