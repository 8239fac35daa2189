//! What another planner's claim of optimality comes to on one task.

use serde::{Deserialize, Serialize};

use super::Measure;
use crate::planning::pddl::Task;
use crate::planning::pddl::model::{Effect, Formula};
use crate::planning::plan::Valid;

/// Why a claim cannot be held to our own measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Caveat {
    /// Planners agree on what a step is only for actions without disjunctions or conditional
    /// effects.
    OwnStepRule,
    /// The task has costs and no metric, so a planner may minimise the number of actions.
    NoMetric,
}

impl Caveat {
    pub fn of(claim: Measure, task: &Task, plan: &Valid) -> Option<Self> {
        let model = task.model();
        match claim {
            Measure::Steps => {
                let mut actions = model.schemas.iter();
                let is_strips = actions.all(|it| {
                    is_conjunctive(&it.precondition, true) && is_unconditional(&it.effect)
                });
                (!is_strips || model.is_extended()).then_some(Self::OwnStepRule)
            }
            Measure::Cost => {
                (plan.has_action_costs() && model.metric.is_none()).then_some(Self::NoMetric)
            }
        }
    }
}

/// Whether it takes no choice for `formula` to have the value `wanted`.
fn is_conjunctive(formula: &Formula, wanted: bool) -> bool {
    match formula {
        Formula::Atom(_) | Formula::Equal(..) | Formula::Compare(..) => true,
        Formula::Not(inner, _) => is_conjunctive(inner, !wanted),
        Formula::And(parts, _) | Formula::Or(parts, _) => {
            let needs_all = matches!(formula, Formula::And(..)) == wanted || parts.len() < 2;
            needs_all && parts.iter().all(|part| is_conjunctive(part, wanted))
        }
        Formula::Forall(_, body, _) => wanted && is_conjunctive(body, wanted),
        Formula::Exists(_, body, _) => !wanted && is_conjunctive(body, wanted),
    }
}

fn is_unconditional(effect: &Effect) -> bool {
    match effect {
        Effect::And(parts, _) => parts.iter().all(is_unconditional),
        Effect::Forall(_, body, _) => is_unconditional(body),
        Effect::When(..) => false,
        Effect::Add(_) | Effect::Delete(_) | Effect::Change(..) => true,
    }
}
