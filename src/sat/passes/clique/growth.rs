//! Grows a set of clauses that share no literal, from a seed, by stepping through conflicts.
//!
//! The clause with the most literals that have a rival in the set joins next. This only proposes:
//! any set of clauses may be counted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidates::Candidates;
use crate::bits::Bits;
use crate::index::IdVec;
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::formula::ClauseId;
use crate::sat::literal::Lit;

/// A set may take this many clauses of earlier sets for each literal of a new clause. That bounds
/// all sets together by the size of the formula.
const REUSE: usize = 2;

/// What is known of a clause while one set grows.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// It is in the set, or shares a literal with a clause that is.
    blocked: bool,
    /// Rises with each literal that has a rival in the set.
    score: u32,
    /// Its literals that are rivals of the literal in hand.
    hits: u32,
}

pub(super) struct Grower {
    in_some_set: Bits<ClauseId>,
    standing: IdVec<ClauseId, Standing>,
    /// The literals that are in the set or have been scored.
    seen: Bits<Lit>,
    seen_list: Vec<Lit>,
    /// By score, then by length, then first come.
    queue: BinaryHeap<(u32, usize, Reverse<usize>, ClauseId)>,
    risen: Vec<ClauseId>,
}

impl Grower {
    pub fn new(candidates: &Candidates, literal_count: usize) -> Self {
        Self {
            in_some_set: Bits::empty(candidates.clauses().len()),
            standing: IdVec::filled(Standing::default(), candidates.clauses().len()),
            seen: Bits::empty(literal_count),
            seen_list: Vec::new(),
            queue: BinaryHeap::new(),
            risen: Vec::new(),
        }
    }

    /// The set is empty if `seed` was part of an earlier one.
    pub fn grow(
        &mut self,
        seed: ClauseId,
        candidates: &Candidates,
        conflicts: &Conflicts,
        budget: &mut Budget,
    ) -> Flow<Vec<ClauseId>> {
        let (clauses, mut set) = (candidates.clauses(), Vec::new());
        if self.in_some_set.contains(seed) {
            return Ok(set);
        }
        let mut reusable = 0;
        self.queue.push((0, 0, Reverse(0), seed));
        while let Some((.., id)) = self.queue.pop() {
            if self.standing[id].blocked || (reusable == 0 && self.in_some_set.contains(id)) {
                continue;
            }
            let is_new = self.in_some_set.insert(id);
            reusable = if is_new { reusable + REUSE * clauses[id].len() } else { reusable - 1 };
            set.push(id);
            budget.spend(self.take(&clauses[id], candidates, conflicts))?;
            self.risen.sort_unstable();
            self.risen.dedup();
            budget.spend(24 * self.risen.len())?;
            for id in self.risen.drain(..) {
                self.queue.push((
                    self.standing[id].score,
                    clauses[id].len(),
                    Reverse(set.len()),
                    id,
                ));
            }
        }
        for lit in self.seen_list.drain(..) {
            self.seen.remove(lit);
            candidates.with(lit).iter().for_each(|&id| self.standing[id] = Standing::default());
        }
        Ok(set)
    }

    /// Returns the ticks spent.
    fn take(&mut self, clause: &[Lit], candidates: &Candidates, conflicts: &Conflicts) -> usize {
        let mut ticks = 0;
        for &lit in clause {
            self.see(lit);
            candidates.with(lit).iter().for_each(|&id| self.standing[id].blocked = true);
            ticks += 2 * candidates.with(lit).len() + conflicts.rivals(lit).len();
        }
        for rivals in clause.iter().map(|&lit| conflicts.rivals(lit)) {
            if !rivals.iter().all(|&rival| self.seen.contains(rival)) {
                ticks += self.score(rivals, candidates);
            }
        }
        ticks
    }

    /// Scores the clauses of one literal's `rivals`. Several of them in one clause show that this
    /// clause lies along a clique, where the set needs clauses across the cliques. It gets nothing,
    /// and the other clauses of those rivals get less.
    fn score(&mut self, rivals: &[Lit], candidates: &Candidates) -> usize {
        let hit = || rivals.iter().flat_map(|&rival| candidates.with(rival)).copied();
        hit().for_each(|id| self.standing[id].hits += u32::from(!self.standing[id].blocked));
        for &rival in rivals {
            if !self.see(rival) {
                continue;
            }
            let is_clean = candidates.with(rival).iter().all(|&id| self.standing[id].hits <= 1);
            for &id in candidates.with(rival) {
                if self.standing[id].hits == 1 {
                    self.standing[id].score += if is_clean { 4 } else { 1 };
                    self.risen.push(id);
                }
            }
        }
        hit().for_each(|id| self.standing[id].hits = 0);
        8 * hit().count()
    }

    /// Returns whether `lit` is new.
    fn see(&mut self, lit: Lit) -> bool {
        let is_new = self.seen.insert(lit);
        self.seen_list.extend(is_new.then_some(lit));
        is_new
    }
}
