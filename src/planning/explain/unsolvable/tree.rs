//! The reachable states of a task as a tree, each described by how it differs from its parent.

use std::hash::Hash;

use serde::Serialize;

use super::space::Space;
use crate::Control;
use crate::planning::explain::Difference;
use crate::planning::ground::extended::{Evaluator, ExtendedTask, State};
use crate::planning::ground::{CallId, Calls};
use crate::planning::pddl::Task;
use crate::planning::pddl::truth::Truth;
use crate::planning::plan::changes;
use crate::planning::solve::lifted_plan;

/// A tree with more states is cut to `MAX_STATES_OF_PART`.
const MAX_STATES: usize = 24;
const MAX_STATES_OF_PART: usize = 12;
/// Of the atoms that an action adds, those that it deletes, and its fluents.
const MAX_CHANGES: usize = 8;
const MAX_BARRED: usize = 3;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct StateTree {
    /// The initial state is the first, and a parent comes before its children.
    pub states: Vec<Branch>,
    /// Whether no other state is reachable.
    pub is_whole: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Branch {
    /// The place of its parent, and the action that leads from there.
    pub origin: Option<(usize, String)>,
    pub difference: Difference,
    /// How many changes `difference` lacks.
    pub hidden: usize,
    /// The places of the states that an action leads to; `None` if they are not all in the tree.
    pub successors: Option<Vec<usize>>,
    /// Some actions that cannot run here only because of a number.
    pub barred: Vec<String>,
}

impl StateTree {
    pub(super) fn new<S: Clone + Hash + Eq>(
        task: &Task,
        calls: &Calls,
        space: &Space<S>,
        control: &Control,
    ) -> Self {
        let fits = space.is_whole && space.states.len() <= MAX_STATES;
        let wanted = space.states.len().min(if fits { MAX_STATES } else { MAX_STATES_OF_PART });
        let last_change = |place: usize| {
            let steps = Vec::from_iter(space.path(place).into_iter().map(|call| vec![call]));
            let changes = changes(task, &lifted_plan(task.model(), calls, &steps));
            let last = steps.len().checked_sub(1).and_then(|step| changes.get(step));
            last.map(Difference::of).unwrap_or_default()
        };
        // Each replay may take long, so a stop cuts the tree short.
        let places = (0..wanted).take_while(|&place| place == 0 || control.check().is_ok());
        let differences = Vec::from_iter(places.map(last_change));
        let size = differences.len();
        let branch = |(place, mut difference): (usize, Difference)| {
            let Difference { added, deleted, updated } = &mut difference;
            let hidden = cut(added) + cut(deleted) + cut(updated);
            let visit = &space.states[place];
            Branch {
                origin: visit.origin.map(|(parent, call)| (parent, calls.name(task.model(), call))),
                difference,
                hidden,
                successors: visit.successors.clone().filter(|all| all.iter().all(|&it| it < size)),
                barred: Vec::new(),
            }
        };
        let states = differences.into_iter().enumerate().map(branch).collect();
        Self { states, is_whole: fits && size == wanted }
    }

    pub(super) fn of_extended(task: &Task, ground: &ExtendedTask, control: &Control) -> Self {
        let mut evaluator = Evaluator::new(ground);
        let key = |State { facts, values }| (facts, Vec::from_iter(values.iter().cloned()));
        let state = |(facts, values): &(_, Vec<_>)| State {
            facts: Clone::clone(facts),
            values: values.iter().cloned().collect(),
        };
        let space = Space::explore(key(ground.initial_state()), MAX_STATES, |from, add| {
            evaluator.load(state(from)).ok()?;
            for call in ground.actions.ids() {
                if let Some(outcome) = evaluator.outcome(call).ok()? {
                    control.check().ok()?;
                    add(call, key(evaluator.successor(&[outcome])))?;
                }
            }
            Some(())
        });
        let mut tree = Self::new(task, ground.calls(), &space, control);
        for (branch, key) in tree.states.iter_mut().zip(space.states.keys()) {
            let barred = barred_by_numbers(&mut evaluator, state(key)).into_iter();
            branch.barred = barred.map(|call| ground.calls().name(task.model(), call)).collect();
        }
        tree
    }
}

fn barred_by_numbers(evaluator: &mut Evaluator, state: State) -> Vec<CallId> {
    let actions = &evaluator.task.actions;
    evaluator.load_without_numbers(state.clone());
    let mut depends =
        |call: &CallId| evaluator.truth(&actions[*call].precondition) == Truth::Unknown;
    let calls = Vec::from_iter(actions.ids().filter(&mut depends));
    if evaluator.load(state).is_err() {
        return Vec::new();
    }
    let fails = |call: &CallId| !evaluator.holds(&actions[*call].precondition);
    calls.into_iter().filter(fails).take(MAX_BARRED).collect()
}

/// Returns how many changes were dropped.
fn cut<T>(changes: &mut Vec<T>) -> usize {
    changes.drain(MAX_CHANGES.min(changes.len())..).count()
}
