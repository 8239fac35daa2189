//! Selects the clauses that can be part of a count.
//!
//! A literal without a rival among the counted clauses is a clique by itself, which gives as much
//! as its clauses ask. So those clauses are set aside, which may leave more literals without rivals.

use std::cmp::Reverse;

use crate::bits::Bits;
use crate::index::{IdVec, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::{Clauses, Database};
use crate::sat::formula::ClauseId;
use crate::sat::literal::Lit;

pub(super) struct Candidates {
    /// The longest first, under ids of their own.
    clauses: Clauses,
    with_literal: Lists<Lit, ClauseId>,
}

impl Candidates {
    pub fn find(
        database: &Database,
        conflicts: &Conflicts,
        min_length: usize,
        budget: &mut Budget,
    ) -> Flow<Self> {
        budget.spend(2 * database.clauses().len() + 2 * conflicts.size())?;
        let has_rivals = |clause: &[Lit]| clause.iter().all(|&l| !conflicts.rivals(l).is_empty());
        let clauses = database.clauses().entries().map(|(_, clause)| clause);
        let fitting = clauses.filter(|clause| clause.len() >= min_length && has_rivals(clause));
        let wide = Self::of(fitting.collect(), database.literal_count());
        let dropped = wide.without_rivals(conflicts);
        let kept = wide.clauses.entries().filter(|&(id, _)| !dropped.contains(id));
        Ok(Self::of(kept.map(|(_, clause)| clause).collect(), database.literal_count()))
    }

    fn of(mut chosen: Vec<&[Lit]>, literal_count: usize) -> Self {
        chosen.sort_by_key(|clause| Reverse(clause.len()));
        let mut clauses = Clauses::default();
        for clause in chosen {
            clauses.push(clause.iter().copied());
        }
        Self { with_literal: Lists::grouped(literal_count, clauses.inverse_pairs()), clauses }
    }

    fn without_rivals(&self, conflicts: &Conflicts) -> Bits<ClauseId> {
        let literals = self.with_literal.ids();
        let mut uses: IdVec<Lit, usize> = literals.clone().map(|l| self.with(l).len()).collect();
        let used_rivals = |lit| conflicts.rivals(lit).iter().filter(|&&r| uses[r] > 0).count();
        let mut rivals: IdVec<Lit, usize> = literals.clone().map(used_rivals).collect();
        let mut free: Vec<Lit> = literals.filter(|&lit| rivals[lit] == 0).collect();
        let mut dropped = Bits::empty(self.clauses.len());
        while let Some(lit) = free.pop() {
            let newly_dropped = self.with(lit).iter().filter(|&&id| dropped.insert(id));
            for &member in newly_dropped.flat_map(|&id| &self.clauses[id]) {
                uses[member] -= 1;
                if uses[member] == 0 {
                    for &rival in conflicts.rivals(member) {
                        rivals[rival] -= 1;
                        free.extend((rivals[rival] == 0).then_some(rival));
                    }
                }
            }
        }
        dropped
    }

    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    pub fn with(&self, lit: Lit) -> &[ClauseId] {
        &self.with_literal[lit]
    }
}
