//! What each step of a plan changes, as the validator sees it.

use super::Plan;
use super::blame::atom_text;
use super::replay::{Changes, Replay, validate_and_observe};
use super::state::State;
use super::verdict::{Invalid, Valid};
use crate::planning::pddl::Task;
use crate::planning::pddl::model::Model;
use crate::planning::pddl::wording::fluent_text;

/// The changes of the steps that could run, and the verdict on the plan.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    steps: Vec<Change>,
    verdict: Result<Valid, Invalid>,
}

/// How the state after a step differs from the one before it. Each list is sorted. Derived atoms
/// are not listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    added: Vec<String>,
    deleted: Vec<String>,
    updated: Vec<FluentChange>,
}

/// A numeric fluent that a step gives another value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FluentChange {
    fluent: String,
    before: Option<String>,
    after: String,
}

/// Like [`validate`](super::validate), and keeps what each step changes.
///
/// ```
/// use cliqueplan::planning::pddl::Task;
/// use cliqueplan::planning::plan::{Plan, trace};
///
/// let domain = "(define (domain lamp) (:predicates (lit)) (:action press :effect (lit)))";
/// let problem = "(define (problem evening) (:domain lamp) (:init) (:goal (lit)))";
/// let trace = trace(&Task::parse(domain, problem)?, &Plan::parse("(press)")?);
/// assert_eq!(trace.steps()[0].added(), ["(lit)"]);
/// assert!(trace.verdict().is_ok());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn trace(task: &Task, plan: &Plan) -> Trace {
    let mut steps = Vec::new();
    let verdict = validate_and_observe(task, plan, |before, changes| {
        steps.push(Change::new(task.model(), before, changes));
    });
    Trace { steps, verdict }
}

/// The changes of [`trace`], without the work of judging the goal.
pub(crate) fn changes(task: &Task, plan: &Plan) -> Vec<Change> {
    let (model, mut steps) = (task.model(), Vec::new());
    _ = Replay::run(model, plan.steps_in(model), |before, changes| {
        steps.push(Change::new(model, before, changes));
    });
    steps
}

impl Trace {
    /// One change for each step, up to the first that fails.
    pub fn steps(&self) -> &[Change] {
        &self.steps
    }

    /// What [`validate`](super::validate) answers.
    ///
    /// # Errors
    ///
    /// If the plan is invalid.
    pub fn verdict(&self) -> Result<Valid, Invalid> {
        self.verdict.clone()
    }
}

impl Change {
    fn new(model: &Model, state: &State, changes: &Changes) -> Self {
        let atoms = |value: bool| {
            let assigned = changes.atoms.iter().filter(|(_, it)| it.value == value);
            sorted(assigned.map(|(atom, _)| atom_text(model, atom)))
        };
        let updated = changes.fluents.iter().filter_map(|(fluent, (after, _))| {
            let before = state.value(fluent);
            (before.as_ref() != Some(after)).then(|| FluentChange {
                fluent: fluent_text(model, fluent.0, &fluent.1),
                before: before.map(|value| value.to_string()),
                after: after.to_string(),
            })
        });
        Self { added: atoms(true), deleted: atoms(false), updated: sorted(updated) }
    }

    /// The atoms that become true, such as `(at box york)`.
    pub fn added(&self) -> &[String] {
        &self.added
    }

    /// The atoms that become false.
    pub fn deleted(&self) -> &[String] {
        &self.deleted
    }

    /// The fluents that get another value.
    pub fn updated(&self) -> &[FluentChange] {
        &self.updated
    }
}

impl FluentChange {
    /// The fluent, such as `(fuel otter)`.
    pub fn fluent(&self) -> &str {
        &self.fluent
    }

    /// Its exact value before the step, if it had one.
    pub fn before(&self) -> Option<&str> {
        self.before.as_deref()
    }

    /// Its exact value after the step.
    pub fn after(&self) -> &str {
        &self.after
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}
