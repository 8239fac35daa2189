//! What a run hands back: the verdict and its reason.

use std::{fmt, io};

use super::{Formula, ModelError, Pass, Stats};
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
    /// Constraints "at least k" need more true literals than constraints "at most k" allow.
    #[non_exhaustive]
    Cardinality {
        /// The number of constraints "at least k". A clause is one.
        demands: usize,
        /// How many of the literals that the others limit they need true.
        needed: usize,
        /// The number of constraints "at most k". A clique is one.
        capacities: usize,
        /// The sum of their bounds.
        allowed: usize,
        /// Whether some constraints count several times in `needed` and `allowed`.
        is_weighted: bool,
    },
    /// Constraints "exactly k" sum to an equation of an even number and an odd one.
    #[non_exhaustive]
    Rounding {
        /// How many the sum has.
        equations: usize,
    },
    /// CaDiCaL derives the empty clause, with counts as a propagator.
    #[non_exhaustive]
    CountingSearch {
        /// The conflicts that the counts found.
        counted: u64,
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
            Self::Cardinality { demands, needed, capacities, allowed, is_weighted } => {
                let start = if is_weighted { "with weights, " } else { "" };
                let need = if demands == 1 { "constraint needs" } else { "constraints need" };
                let literals = if needed == 1 { "literal" } else { "literals" };
                let allow = if capacities == 1 { "other allows" } else { "others allow" };
                write!(out, "{start}{demands} {need} {needed} true {literals}, ")?;
                write!(out, "and {capacities} {allow} {allowed}")
            }
            Self::Rounding { equations } => {
                write!(out, "the sum of {equations} exact counts is both even and odd")
            }
            Self::CountingSearch { counted } => {
                write!(
                    out,
                    "the search derives the empty clause with {counted} conflicts from counts"
                )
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
