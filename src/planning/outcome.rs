//! What the planner answers.

use std::fmt;

use super::limits::{Halt, Limit};
use super::plan::{Plan, Valid};
use super::stats::Stats;
use crate::control::Stop;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan has the fewest steps.
    Solved,
    /// No plan exists.
    Unsolvable(Obstacle),
    /// No plan exists within [`Options::with_max_steps`](super::Options::with_max_steps).
    StepLimit,
    /// The [`Control`](crate::Control) stopped the run.
    Stopped(Stop),
    /// The task is larger than the planner accepts.
    TooLarge(Limit),
    /// The plan is valid, but not proven shortest. Only with
    /// [`Options::with_accept`](super::Options::with_accept).
    Found,
}

impl From<Halt> for Status {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped(stop) => Self::Stopped(stop),
            Halt::TooLarge(limit) | Halt::TooLargeAction(limit, _) => Self::TooLarge(limit),
        }
    }
}

/// Why a task has no plan. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub(super) goals: Vec<String>,
    pub(super) sentence: String,
}

impl Obstacle {
    /// The goal atoms that cannot hold together; none if the goal is not a conjunction of atoms.
    pub fn goals(&self) -> &[String] {
        &self.goals
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.sentence)
    }
}

/// The bounds on the number of steps at some moment.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub(super) lower_bound: usize,
    pub(super) best: Option<(Plan, Valid)>,
}

impl Progress {
    /// The steps that are proven necessary.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// The shortest plan found, which has been validated.
    pub fn plan(&self) -> Option<&Plan> {
        self.best.as_ref().map(|(plan, _)| plan)
    }

    /// What validating [`Self::plan`] gave, with its cost.
    pub fn validation(&self) -> Option<&Valid> {
        self.best.as_ref().map(|(_, valid)| valid)
    }
}

/// The result of [`solve`](super::solve).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) status: Status,
    pub(super) progress: Progress,
    pub(super) stats: Stats,
    pub(super) oversized_action: Option<String>,
    pub(super) cut_short: Option<Status>,
}

impl Outcome {
    /// How the run ended.
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// The plan, if the status is [`Status::Solved`] or [`Status::Found`].
    pub fn plan(&self) -> Option<&Plan> {
        self.progress.plan().filter(|_| matches!(self.status, Status::Solved | Status::Found))
    }

    /// The bounds at the end. After a stop there may be a plan that is not proven shortest.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// After [`Status::TooLarge`], the action of the domain that took grounding past the limit.
    pub fn oversized_action(&self) -> Option<&str> {
        self.oversized_action.as_deref()
    }

    /// After [`Status::Found`] under [`Accept::Best`](super::Accept::Best), the status that the run
    /// would have had without a plan: what kept it from a proof.
    pub fn cut_short_by(&self) -> Option<&Status> {
        self.cut_short.as_ref()
    }

    /// Sizes, effort and times.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

/// The planner's answer did not pass its own final checks.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct InternalError(pub(super) String);
