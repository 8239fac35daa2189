//! Step-optimal planning: a plan with the fewest parallel steps, or the proof that none exists.
//!
//! ```
//! use cliqueplan::Control;
//! use cliqueplan::planning::{Options, pddl::Task, solve};
//!
//! let domain = "(define (domain lamps) (:predicates (lit ?lamp))
//!     (:action switch-on :parameters (?lamp) :effect (lit ?lamp)))";
//! let problem = "(define (problem both) (:domain lamps) (:objects hall porch)
//!     (:init) (:goal (and (lit hall) (lit porch))))";
//! let outcome = solve(&Task::parse(domain, problem)?, &Options::new(), &Control::new())?;
//! let plan = outcome.plan().expect("both lamps can be lit");
//! assert_eq!((plan.step_count(), plan.action_count()), (1, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod pddl;
pub mod plan;

pub(crate) mod analysis;
pub(crate) mod bound;
mod engine;
pub(crate) mod explain;
pub(crate) mod ground;
pub(crate) mod limits;
mod obstacle;
mod options;
mod outcome;
mod portfolio;
mod reporter;
pub(crate) mod solve;
mod stats;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

pub use explain::{Explanation, explain};
pub use limits::Limit;
pub use options::{Accept, Engine, Options, Technique};
pub use outcome::{InternalError, Obstacle, Outcome, Progress, Status};
pub use solve::solve;
pub use stats::Stats;
