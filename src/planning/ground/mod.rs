//! Lifted model to ground task.
//!
//! The stages, in order: [`explore`] finds the reachable facts and action calls by joins,
//! [`instantiate`] fills in their formulas, [`compile`] turns those into operators, and [`prune`]
//! drops what the goal does not depend on. A task with numbers or rules takes the way through
//! [`extended`] in place of [`compile`].

mod bindings;
mod builder;
mod compile;
mod condition;
mod deorder;
mod effects;
mod explore;
pub(crate) mod extended;
mod gates;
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
mod writes;

pub(crate) use condition::Condition;
pub(crate) use deorder::{Schedule, deorder};
pub(crate) use interference::{Access, InterferenceRows, StepMember, contested_atom, interference};
pub(crate) use relevance::Relevance;
pub(crate) use step::Stepper;
pub(crate) use subtask::Subtask;
pub(crate) use symbols::{FluentId, SymbolId};
pub(crate) use task::{
    ActionId, AtomId, ChoiceId, GroundTask, Level, Literal, NEVER, OpId, OpKind, Steps,
};
pub(crate) use tuples::{CallId, Calls, FactId};
pub(crate) use unreachable_goal::{GoalKind, Unreached};

use self::extended::ExtendedTask;
use self::instantiate::Instantiator;
use self::unreachable_goal::unreached_goal;
use super::limits::Halt;
use super::pddl::model::Model;
use crate::control::Control;
use crate::index::Idx;

/// What grounding found.
pub(crate) enum Grounding<'a> {
    Task(Box<GroundTask>),
    /// It has rules, or numbers in its states.
    Extended(Box<ExtendedTask<'a>>),
    /// A part of the goal stays false even if nothing is ever deleted.
    NeverReached(Unreached),
}

pub(crate) fn ground<'a>(model: &'a Model, control: &Control) -> Result<Grounding<'a>, Halt> {
    let reachable = explore::explore(model, control)?;
    let instantiator = Instantiator::new(model, control);
    if let Some(unreached) = unreached_goal(model, reachable.known(), instantiator) {
        return Ok(Grounding::NeverReached(unreached));
    }
    if model.is_extended() {
        return Ok(Grounding::Extended(Box::new(ExtendedTask::new(model, reachable, control)?)));
    }
    let compiled = compile::compile(model, &reachable, control)?;
    control.check()?;
    let explore::Reachable { facts, initial, calls, .. } = reachable;
    Ok(Grounding::Task(Box::new(prune::prune(compiled, facts, calls, |it| it.index() < initial))))
}
