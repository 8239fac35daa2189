//! What the encoding asks of a SAT solver.

/// A DIMACS literal.
pub(super) type Lit = i32;

/// How a call to [`Solver::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// The ticks are spent, or the horizon has become moot.
    Unknown,
}

/// An incremental solver.
pub(super) trait Solver {
    /// A clause with one positive literal at most, or one that only speeds up the search: any
    /// assignment that meets the others must already be a plan.
    fn add_clause(&mut self, clause: &[Lit]);

    /// A clause that has a negative literal and then positive ones, and that a plan depends on.
    fn add_requirement(&mut self, clause: &[Lit]) {
        self.add_clause(clause);
    }

    /// Solves under `assumptions`, for about `ticks` at most.
    fn solve(&mut self, assumptions: &[Lit], ticks: u64) -> Answer;

    /// Right after [`Answer::Satisfiable`], whether the positive `literal` is true. The values meet
    /// all clauses that a plan depends on.
    fn is_true(&mut self, literal: Lit) -> bool;

    fn ticks(&self) -> u64;

    fn conflicts(&self) -> u64;
}
