//! Refutes, strengthens and solves CNF formulas, with proofs that VeriPB checks.
//!
//! A [`Formula`] goes to a [`Solver`], which loads it into a database with unit propagation. Each
//! [`Pass`] then derives clauses that follow, within a counted budget, and CaDiCaL searches for
//! whatever is left open, on two cores beside the passes.
//! An [`Island`] is extracted from a formula directly.

mod aim;
mod budget;
#[cfg(all(test, feature = "cadical"))]
pub(crate) mod checker;
mod conflicts;
mod database;
mod dimacs;
mod explanation;
mod formula;
mod island;
#[cfg(feature = "cadical")]
pub(crate) mod lemmas;
mod literal;
mod options;
mod outcome;
mod passes;
mod proof;
mod propagation;
#[cfg(feature = "cadical")]
mod race;
mod schedule;
#[cfg(feature = "cadical")]
mod search;
mod solver;
mod stats;
mod summand;
mod totalizer;
#[cfg(feature = "cadical")]
mod transcript;

pub use dimacs::{ReadError, Warning, read_model};
pub use explanation::{Clique, Explanation};
pub use formula::{Formula, ModelError};
pub use island::{Heuristic, Island};
pub use options::{Options, Pass, UnknownPass};
pub use outcome::{Error, Preprocessed, Progress, Refutation, Solution, Verdict};
pub use solver::Solver;
pub use stats::{PassStats, Stats};
pub use summand::{Constraint, Relation};
