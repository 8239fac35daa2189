//! What the validator answers.

use std::fmt;

use super::Action;
use crate::planning::limits::Limit;
use crate::planning::pddl::limits;
use crate::planning::pddl::number::Overflow;
use crate::planning::pddl::source::printable;

/// A plan passed validation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Valid {
    pub(super) cost: f64,
    pub(super) has_action_costs: bool,
    pub(super) step_count: usize,
    pub(super) action_count: usize,
}

impl Valid {
    /// The steps that were replayed.
    pub fn step_count(&self) -> usize {
        self.step_count
    }

    /// The actions that were replayed.
    pub fn action_count(&self) -> usize {
        self.action_count
    }

    /// The value of the metric after the plan, or else that of `total-cost`, or else the number of
    /// actions.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Whether the cost is that of a metric or of `total-cost`.
    pub fn has_action_costs(&self) -> bool {
        self.has_action_costs
    }
}

/// The first thing that goes wrong with a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid {
    step: Option<usize>,
    line: Option<usize>,
    fault: Fault,
    unmet_goals: Vec<String>,
}

/// What goes wrong, without its step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Wrong(String),
    OverLimit,
    Overflow,
}

impl From<Overflow> for Fault {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

impl Invalid {
    pub(super) fn in_step(step: usize, action: &Action, fault: Fault) -> Self {
        Self { step: Some(step), line: action.line, fault, unmet_goals: Vec::new() }
    }

    pub(super) fn in_goal(fault: Fault, unmet_goals: Vec<String>) -> Self {
        Self { step: None, line: None, fault, unmet_goals }
    }

    /// The step that fails, counted from 1, or `None` if it is the goal.
    pub fn step(&self) -> Option<usize> {
        self.step
    }

    /// The line of the action that fails, counted from 1, if the plan was read from text other
    /// than JSON. Of two actions that cannot share a step, it is the one that is named second.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// If every step could run, each part of the goal that is false at the end. A list that was cut
    /// short, past 100,000 parts or at a limit of the validator, ends with `…`.
    pub fn unmet_goals(&self) -> &[String] {
        &self.unmet_goals
    }

    /// Whether the validator gave up at a limit, so that the plan may yet be valid.
    pub fn is_over_limit(&self) -> bool {
        matches!(self.fault, Fault::OverLimit | Fault::Overflow)
    }

    /// The limit at which it gave up, if it did.
    pub(crate) fn limit(&self) -> Limit {
        if self.fault == Fault::Overflow { Limit::NumberBits } else { Limit::Validation }
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(step) = self.step {
            write!(out, "step {step}: ")?;
        }
        match &self.fault {
            Fault::Wrong(reason) => out.write_str(&printable(reason)),
            Fault::Overflow => {
                write!(out, "a number is over the limit of {} bits", limits::NUMBER_BITS)
            }
            Fault::OverLimit => write!(
                out,
                "quantifiers take the validator over its limit of {} evaluations",
                limits::EVALUATIONS
            ),
        }
    }
}

impl std::error::Error for Invalid {}
