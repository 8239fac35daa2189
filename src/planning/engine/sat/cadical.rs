//! CaDiCaL as the SAT engine's solver.

use super::solver::{Answer, Lit, Solver};
use crate::cdcl::{self, CdclSolver};
use crate::planning::tuning::CadicalTuning;

pub(super) struct Cadical {
    inner: CdclSolver,
    tuning: CadicalTuning,
    clauses: u64,
}

impl Cadical {
    /// `options` come on top of those of `tuning`.
    pub fn new(
        options: &[(&str, i32)],
        tuning: CadicalTuning,
        should_stop: impl FnMut() -> bool + 'static,
    ) -> Self {
        let inner = CdclSolver::new(&[tuning.options, options].concat(), should_stop);
        Self { inner, tuning, clauses: 0 }
    }
}

impl Solver for Cadical {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        self.inner.add_clause(clause);
    }

    /// CaDiCaL stops only by conflicts, so the ticks are converted at the rate so far.
    fn solve(&mut self, assumptions: &[Lit], ticks: u64) -> Answer {
        let min_conflicts = self.tuning.min_conflicts_per_call;
        let ticks_per_conflict = self.ticks() / (self.conflicts() + min_conflicts) + 1;
        let conflicts = (ticks / ticks_per_conflict).max(min_conflicts);
        match self.inner.solve(assumptions, u32::try_from(conflicts).ok()) {
            cdcl::Answer::Satisfiable => Answer::Satisfiable,
            cdcl::Answer::Unsatisfiable => Answer::Unsatisfiable,
            cdcl::Answer::Unknown => Answer::Unknown,
        }
    }

    fn is_true(&mut self, literal: Lit) -> bool {
        self.inner.is_true(literal)
    }

    fn ticks(&self) -> u64 {
        self.tuning.ticks_per_clause * self.clauses
            + self.tuning.ticks_per_own_tick * self.inner.counter("ticks")
    }

    fn conflicts(&self) -> u64 {
        self.inner.counter("conflicts")
    }
}
