//! Lifted model to ground task.
//!
//! The stages, in order: [`explore`] finds the reachable facts and action calls by joins,
//! [`instantiate`] fills in their formulas, [`compile`] turns those into operators, and [`prune`]
//! drops what the goal does not depend on.

mod bindings;
mod compile;
mod condition;
mod deorder;
mod effects;
mod explore;
mod grid;
mod guards;
mod indexes;
mod instantiate;
mod interference;
mod join;
mod match_order;
mod possible;
mod prune;
mod relevance;
mod renumber;
mod step;
mod subtask;
mod symbols;
mod task;
mod tuples;
mod unreachable_goal;

pub(crate) use deorder::{Schedule, deorder};
pub(crate) use interference::{Access, InterferenceRows, StepMember, contested_atom, interference};
pub(crate) use relevance::Relevance;
pub(crate) use step::Stepper;
pub(crate) use subtask::Subtask;
pub(crate) use task::{
    ActionId, AtomId, ChoiceId, GroundTask, Level, Literal, NEVER, OpId, OpKind, Steps,
};

use super::limits::Halt;
use super::pddl::model::Model;
use crate::control::Control;

/// What grounding found.
pub(crate) enum Grounding {
    Task(Box<GroundTask>),
    /// A goal atom stays false even if nothing is ever deleted. The first name is that atom, and
    /// each next one is a precondition that the one before it lacks.
    NeverReached(Vec<String>),
}

pub(crate) fn ground(model: &Model, control: &Control) -> Result<Grounding, Halt> {
    let reachable = explore::explore(model, control)?;
    if let Some(chain) = unreachable_goal::unreached_goal(model, &reachable.facts) {
        return Ok(Grounding::NeverReached(chain));
    }
    let compiled = compile::compile(model, &reachable, control)?;
    control.check()?;
    Ok(Grounding::Task(Box::new(prune::prune(compiled, reachable))))
}
