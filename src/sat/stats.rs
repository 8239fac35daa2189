//! The counters of a run.

use std::time::Duration;

use super::Pass;

/// The cost and the yield of one pass, over all its turns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassStats {
    /// The pass.
    pub pass: Pass,
    /// Its wall time.
    pub time: Duration,
    /// Its counted work.
    pub ticks: u64,
    /// The variables that it fixed, with those that propagation then fixed.
    pub fixed: usize,
    /// The longer clauses that it added.
    pub clauses: usize,
    /// Whether it ran out of budget the last time that it was tried.
    pub out_of_budget: bool,
}

/// The counters of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The passes that ran, by their first turn.
    pub passes: Vec<PassStats>,
    /// Literals that propagate to a conflict.
    pub failed_literals: usize,
    /// Equivalences between literals that probing found.
    pub equivalences: usize,
    /// Pairs of literals in the largest conflict graph.
    pub conflict_pairs: usize,
    /// Sets of clauses that were counted against cliques.
    pub objectives: usize,
    /// XOR constraints that were recovered.
    pub xor_constraints: usize,
    /// Pairs of literals that path consistency filtered.
    pub path_pairs: usize,
    /// Pairs of literals that modified path consistency filtered.
    pub modified_path_pairs: usize,
    /// Clauses that hyper-resolution derived, with those that were later subsumed.
    pub resolvents: usize,
    /// Flips of the local search.
    pub flips: u64,
    /// CaDiCaL's conflicts.
    pub search_conflicts: u64,
    /// CaDiCaL's decisions.
    pub search_decisions: u64,
    /// CaDiCaL's wall time.
    pub search_time: Duration,
    /// Constraints "at most k" and "at least k" that were recovered from their encodings.
    pub cardinality_constraints: usize,
    /// Sums of constraints that had no slack.
    pub tight_counts: usize,
    /// Linear programs that were solved to the end.
    pub linear_programs: usize,
    /// Conflicts that counts found during a search.
    pub counted_conflicts: u64,
}

impl Stats {
    pub(super) fn of(&mut self, pass: Pass) -> &mut PassStats {
        let position =
            self.passes.iter().position(|stats| stats.pass == pass).unwrap_or_else(|| {
                let time = Duration::ZERO;
                self.passes.push(PassStats {
                    pass,
                    time,
                    ticks: 0,
                    fixed: 0,
                    clauses: 0,
                    out_of_budget: false,
                });
                self.passes.len() - 1
            });
        &mut self.passes[position]
    }

    pub(super) fn ticks_of(&self, pass: Pass) -> u64 {
        self.passes.iter().filter(|stats| stats.pass == pass).map(|stats| stats.ticks).sum()
    }

    /// Adds the later turns that passes had on another thread.
    #[cfg(feature = "cadical")]
    pub(super) fn add_passes(&mut self, later: Self) {
        for turns in later.passes {
            let total = self.of(turns.pass);
            total.time += turns.time;
            total.ticks += turns.ticks;
            total.fixed += turns.fixed;
            total.clauses += turns.clauses;
            total.out_of_budget = turns.out_of_budget;
        }
        self.failed_literals += later.failed_literals;
        self.equivalences += later.equivalences;
        self.conflict_pairs = self.conflict_pairs.max(later.conflict_pairs);
        self.objectives += later.objectives;
        self.xor_constraints = self.xor_constraints.max(later.xor_constraints);
        self.flips += later.flips;
        self.cardinality_constraints += later.cardinality_constraints;
        self.tight_counts += later.tight_counts;
        self.linear_programs += later.linear_programs;
        self.counted_conflicts += later.counted_conflicts;
    }
}
