//! A step-optimal planner and a CNF preprocessor that share one idea: cover the conflicts with
//! cliques, then count.
//!
//! | module | job |
//! |---|---|
//! | [`planning`] | read PDDL, find a plan with the fewest parallel steps, validate and explain it |
//! | [`sat`] | read DIMACS, then refute, strengthen or solve the formula |
//! | [`certificate`] | a task as a formula, and a checkable proof that a plan is shortest |
//! | [`contribution`] | the counting core of both, for problems of your own |
//! | [`generate`] | planning tasks and formulas of any size |
//! | [`mod@bench`], [`report`] | run solvers side by side; tables, plots and pages |
//! | [`files`] | compressed or oddly encoded input, and output that appears whole |
//!
//! Nothing here prints or exits. A long call takes a [`Control`], which limits and cancels it.

#![warn(missing_docs)]

pub mod bench;
pub mod certificate;
pub mod contribution;
pub mod files;
pub mod generate;
pub mod planning;
pub mod report;
pub mod sat;

mod bits;
#[cfg(feature = "cadical")]
mod cdcl;
mod control;
mod index;
mod literal;
mod system;

pub use control::{Control, Stop};
pub use system::{peak_memory_bytes, resident_memory_bytes, usable_memory_bytes};
