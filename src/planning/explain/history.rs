//! The states along a plan, stored as the initial state and what each step changes.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::index::IdVec;
use crate::planning::pddl::model::{Effect, Formula, Model, PredicateId};
use crate::planning::pddl::wording::{fluent_text, ground_text};
use crate::planning::pddl::{HAS_VALUE, Task};
use crate::planning::plan::{Change, Plan, changes};

/// The most changes of all steps together. The steps after them have no state.
const CHANGE_ROOM: usize = 20_000;
/// The most atoms and values that those steps leave alone, and the most static ones.
const RESTING_ROOM: usize = 1_000;

/// An atom that is true, or a fluent with its value.
type Entry = (String, Option<String>);

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct History {
    /// The initial state, without what is static.
    start: Vec<Entry>,
    /// Of the predicates and functions that are in no effect.
    statics: Vec<Entry>,
    /// How many entries those two lists lack.
    hidden: [usize; 2],
    steps: Vec<Difference>,
    /// The atoms among all these that the goal asks for outright.
    goals: Vec<String>,
    has_rules: bool,
}

/// What a step changes.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Difference {
    pub added: Vec<String>,
    pub deleted: Vec<String>,
    /// A fluent, its value before if it had one, and its value after.
    pub updated: Vec<(String, Option<String>, String)>,
}

impl Difference {
    pub(super) fn of(change: &Change) -> Self {
        let updated = change.updated().iter().map(|it| {
            (it.fluent().to_owned(), it.before().map(str::to_owned), it.after().to_owned())
        });
        Self {
            added: change.added().to_vec(),
            deleted: change.deleted().to_vec(),
            updated: updated.collect(),
        }
    }

    fn names(&self) -> impl Iterator<Item = &String> {
        self.added.iter().chain(&self.deleted).chain(self.updated.iter().map(|it| &it.0))
    }
}

impl History {
    pub(super) fn new(task: &Task, plan: Option<&Plan>) -> Self {
        let (model, mut room) = (task.model(), CHANGE_ROOM);
        let changes = plan.map(|plan| changes(task, plan)).unwrap_or_default();
        let steps = Vec::from_iter(changes.iter().map(Difference::of).map_while(|step| {
            room = room.checked_sub(step.names().count())?;
            Some(step)
        }));
        let touched: FxHashSet<_> = steps.iter().flat_map(Difference::names).collect();
        let mut goals = goal_atoms(model);

        let [mut start, mut statics] = initial_entries(model);
        let all = [start.len(), statics.len()];
        start.sort_by_cached_key(|(name, _)| (!touched.contains(name), !goals.contains(name)));
        start.truncate(start.partition_point(|(name, _)| touched.contains(name)) + RESTING_ROOM);
        statics.truncate(RESTING_ROOM);

        let listed: FxHashSet<_> = start.iter().chain(&statics).map(|(name, _)| name).collect();
        goals.retain(|goal| listed.contains(goal) || touched.contains(goal));
        let mut goals = Vec::from_iter(goals);
        goals.sort_unstable();
        let hidden = [all[0] - start.len(), all[1] - statics.len()];
        Self { start, statics, hidden, steps, goals, has_rules: !model.rules.is_empty() }
    }
}

fn goal_atoms(model: &Model) -> FxHashSet<String> {
    let name = |part: &Formula| {
        let Formula::Atom(atom) = part else { return None };
        Some(ground_text(model, &model.predicates[atom.predicate].name, &atom.ground_objects()?))
    };
    model.goal.conjuncts().into_iter().filter_map(name).collect()
}

/// What some effect may change, and what is static, each sorted.
fn initial_entries(model: &Model) -> [Vec<Entry>; 2] {
    let mut is_static = IdVec::filled(true, model.predicates.len());
    for schema in model.schemas.iter() {
        schema.effect.visit_leaves(&mut |effect| {
            if let Effect::Add(atom) | Effect::Delete(atom) = effect {
                is_static[atom.predicate] = false;
            }
        });
    }
    let mut lists = [Vec::new(), Vec::new()];
    let is_written =
        |predicate: PredicateId| !model.predicates[predicate].name.starts_with(HAS_VALUE);
    for fact in model.init.iter().filter(|it| is_written(it.predicate)) {
        let name = ground_text(model, &model.predicates[fact.predicate].name, &fact.objects);
        lists[usize::from(is_static[fact.predicate])].push((name, None));
    }
    // The clock is no part of a state.
    for it in model.values.iter().filter(|it| Some(it.function) != model.total_time) {
        let entry = (fluent_text(model, it.function, &it.objects), Some(it.value.to_string()));
        lists[usize::from(!model.usage[it.function].is_changed)].push(entry);
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}
