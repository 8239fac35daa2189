//! What a run hands back: the verdict, its reason and the counters.

use std::time::Duration;
use std::{fmt, io};

use super::{Formula, ModelError, Pass};
use crate::Stop;

/// The answer to a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The true literals of a model that was checked against the input, by rising variable.
    /// If the formula leaves over a million of its variable numbers unused, they may be left out.
    Satisfiable(Vec<i32>),
    /// There is no model.
    Unsatisfiable(Refutation),
    /// The run was stopped, or else the passes did not decide and there was no search.
    Unknown(Option<Stop>),
}

/// Why a formula has no model. It displays as one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refutation {
    /// Unit propagation falsifies a clause.
    #[non_exhaustive]
    Propagation {
        /// The pass that derived the last clause, if the input alone does not suffice.
        after: Option<Pass>,
    },
    /// Some clauses need more than the cliques over their literals can give.
    #[non_exhaustive]
    Count {
        /// The number of clauses.
        clauses: usize,
        /// The number of cliques, each with at most one true literal.
        cliques: usize,
        /// How many of the clauses those literals can satisfy at most.
        capacity: usize,
    },
    /// XOR constraints contradict each other.
    #[non_exhaustive]
    Parity {
        /// How many XOR constraints the formula encodes.
        constraints: usize,
    },
    /// Positive hyper-resolution derives the empty clause.
    #[non_exhaustive]
    HyperResolution {
        /// The bound on the length of derived clauses.
        width: usize,
    },
    /// CaDiCaL derives the empty clause.
    #[non_exhaustive]
    Search {
        /// The conflicts that it met.
        conflicts: u64,
    },
}

impl fmt::Display for Refutation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Propagation { after: None } => write!(out, "unit propagation falsifies a clause"),
            Self::Propagation { after: Some(pass) } => {
                write!(out, "unit propagation falsifies a clause after the {pass} pass")
            }
            Self::Count { clauses, cliques, capacity } if capacity == cliques => {
                write!(out, "{clauses} clauses need {clauses} true literals from {cliques} cliques")
            }
            Self::Count { clauses, cliques, capacity } => {
                write!(out, "{cliques} cliques satisfy at most {capacity} of {clauses} clauses")
            }
            Self::Parity { constraints } => {
                write!(out, "elimination on {constraints} XOR constraints gives 0 = 1")
            }
            Self::HyperResolution { width } => {
                write!(out, "hyper-resolution of width {width} derives the empty clause")
            }
            Self::Search { conflicts } => {
                write!(out, "the search derives the empty clause after {conflicts} conflicts")
            }
        }
    }
}

/// The result of [`Solver::solve`](super::Solver::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The answer.
    pub verdict: Verdict,
    /// The work behind it.
    pub stats: Stats,
}

/// The result of [`Solver::preprocess`](super::Solver::preprocess).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preprocessed {
    /// A formula with the variables and exactly the models of the input.
    pub formula: Formula,
    /// Why there is no model. If so, `formula` is just the empty clause.
    pub refutation: Option<Refutation>,
    /// Why the passes ended early, if they did. `formula` is still right.
    pub stop: Option<Stop>,
    /// The work behind it.
    pub stats: Stats,
}

/// Why a run failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The proof could not be written.
    #[error("cannot write the proof: {0}")]
    Proof(#[from] io::Error),
    /// A search was asked of a build without the `cadical` feature.
    #[error("this build has no CaDiCaL, so it can only run the passes")]
    NoSearch,
    /// A model failed its check against the input. This is a bug.
    #[error("internal error: a model failed its check: {0}")]
    WrongModel(#[from] ModelError),
}

/// What a run has turned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A pass starts.
    Pass(Pass),
    /// The search starts or resumes.
    #[non_exhaustive]
    Search {
        /// Its conflicts so far.
        conflicts: u64,
    },
}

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
}
