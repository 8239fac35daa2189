//! A task and a plan to a verdict, by replaying the plan on the lifted model.
//!
//! # The step rule
//!
//! Each action of a step takes its effects from the state before the step, and none may add what
//! another deletes. Each action is then judged again, with every atom that another action changes
//! taken as unknown: its precondition must still be true, and for every atom it must still be known
//! whether the action adds it and whether it deletes it.
//!
//! So in any order of the step, by induction, the actions so far have had their effects of the
//! state before. The state then differs from that one only in atoms that the next action took as
//! unknown, and a known value of Kleene's logic holds however the unknowns are filled in.
//!
//! A numeric fluent is changed by each effect on it that fires, and by one action of a step at
//! most. A comparison or an amount that reads it is unknown. Tallies are exempt: their sums
//! commute.

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::FxBuildHasher;

use super::blame::{Unknown, atom_text};
use super::derive::WithRules;
use super::evaluate::{Effects, Evaluator, GroundAtom, View};
use super::resolve::{Call, Names};
use super::state::State;
use super::verdict::{Fault, Invalid, Valid};
use super::{Action, Plan};
use crate::planning::pddl::Task;
use crate::planning::pddl::model::{GroundFluent, Model, ground_objects};
use crate::planning::pddl::number::{Number, Update, Value};
use crate::planning::pddl::truth::Truth;
use crate::planning::pddl::wording::fluent_text;

/// Checks that each step of `plan` can run, in any order of its actions, and that the goal holds
/// at the end. It uses nothing of the planner but the PDDL reader.
///
/// A last `(reach-goal)`, which some planners add, is passed over unless the domain has that
/// action.
///
/// # Errors
///
/// The first step that fails, with the action and the atom at fault.
pub fn validate(task: &Task, plan: &Plan) -> Result<Valid, Invalid> {
    validate_and_observe(task, plan, |_, _| ())
}

/// `observe` sees each step that can run, with the state before it.
pub(super) fn validate_and_observe(
    task: &Task,
    plan: &Plan,
    observe: impl FnMut(&State, &Changes),
) -> Result<Valid, Invalid> {
    let model = task.model();
    let steps = plan.steps_in(model);
    let (step_count, action_count) = (steps.len(), steps.iter().map(Vec::len).sum());
    let mut replay = Replay::run(model, steps, observe)?;
    replay.check_goal()?;
    let has_total_cost = model.total_cost.is_some_and(|it| model.usage[it].is_changed);
    if has_total_cost && step_count < action_count {
        // The step rule does not settle the condition of a cost, so take the order written.
        replay = Replay::new(model, steps);
        for (step, number) in steps.iter().zip(1..) {
            for action in step.chunks(1) {
                replay.apply(replay.judge(action, number)?);
            }
        }
    }
    let total_cost = model.total_cost.filter(|_| has_total_cost);
    let cost = replay.metric(step_count).or_else(|| replay.state.value(&(total_cost?, Vec::new())));
    let has_action_costs = cost.is_some();
    let cost = cost.map_or(action_count as f64, |cost| cost.to_f64());
    Ok(Valid { cost, has_action_costs, step_count, action_count })
}

pub(super) struct Replay<'a> {
    model: &'a Model,
    names: Names<'a>,
    state: State<'a>,
}

/// The value that a step gives an atom, and the first and the last of its actions to do so.
pub(super) struct Assignment {
    pub value: bool,
    writers: [usize; 2],
}

/// What the actions of a step do, each judged alone.
#[derive(Default)]
pub(super) struct Changes {
    pub atoms: IndexMap<GroundAtom, Assignment, FxBuildHasher>,
    /// Each new value, with the first action that changes the fluent.
    pub fluents: IndexMap<GroundFluent, (Number, usize), FxBuildHasher>,
}

/// The state before a step, in which `changes` are unknown but for those of the action at `place`.
struct Before<'a, 'model> {
    state: &'a State<'model>,
    changes: &'a Changes,
    place: usize,
}

impl Before<'_, '_> {
    fn atom_changer(&self, atom: &GroundAtom) -> Option<usize> {
        self.changes.atoms.get(atom)?.writers.into_iter().find(|&it| it != self.place)
    }

    fn fluent_changer(&self, fluent: &GroundFluent) -> Option<usize> {
        Some(self.changes.fluents.get(fluent)?.1).filter(|&it| it != self.place)
    }
}

impl View for Before<'_, '_> {
    fn truth(&self, atom: &GroundAtom) -> Result<Truth, Fault> {
        Ok(self.atom_changer(atom).map_or(self.state.holds(atom).into(), |_| Truth::Unknown))
    }

    fn value(&self, fluent: &GroundFluent) -> Option<Value> {
        self.fluent_changer(fluent).is_none().then(|| self.state.value(fluent))
    }
}

impl<'a> Replay<'a> {
    fn new(model: &'a Model, steps: &'a [Vec<Action>]) -> Self {
        Self { model, names: Names::new(model, steps), state: State::initial(model) }
    }

    /// Runs `steps` from the initial state.
    pub fn run(
        model: &'a Model,
        steps: &'a [Vec<Action>],
        mut observe: impl FnMut(&State, &Changes),
    ) -> Result<Self, Invalid> {
        let mut replay = Self::new(model, steps);
        for (step, number) in steps.iter().zip(1..) {
            let changes = replay.judge(step, number)?;
            observe(&replay.state, &changes);
            replay.apply(changes);
        }
        Ok(replay)
    }

    fn view<'v>(&'v self, changes: &'v Changes, place: usize) -> WithRules<'v, Before<'v, 'a>> {
        WithRules::new(self.model, Before { state: &self.state, changes, place })
    }

    fn evaluator<'v>(&'v self, call: &'v Call, view: &'v dyn View) -> Evaluator<'v> {
        Evaluator::new(self.model, &call.schema.variables, &call.objects, view)
    }

    /// What `step` would change in the current state, if it can run there.
    fn judge(&self, step: &'a [Action], number: usize) -> Result<Changes, Invalid> {
        let blame = |place: usize| move |fault| Invalid::in_step(number, &step[place], fault);
        let places = 0..step.len();
        let calls = places.clone().map(|it| self.names.resolve(&step[it]).map_err(blame(it)));
        let calls = calls.collect::<Result<Vec<_>, _>>()?;
        let (mut changes, none) = (Changes::default(), Changes::default());
        let view = self.view(&none, 0);
        for place in places.clone() {
            self.add_changes(&calls, place, &view, &mut changes).map_err(blame(place))?;
        }
        changes.atoms.retain(|atom, assignment| assignment.value != self.state.holds(atom));
        if calls.len() > 1 {
            for place in places {
                self.check_independence(&calls, place, &changes).map_err(blame(place))?;
            }
        }
        Ok(changes)
    }

    fn apply(&mut self, changes: Changes) {
        changes.atoms.into_iter().for_each(|(atom, it)| self.state.assign(atom, it.value));
        changes.fluents.into_iter().for_each(|(fluent, (value, _))| self.state.set(fluent, value));
    }

    /// Adds what `calls[place]` does to the `changes` of the calls before it.
    fn add_changes(
        &self,
        calls: &[Call],
        place: usize,
        view: &dyn View,
        changes: &mut Changes,
    ) -> Result<(), Fault> {
        let call = &calls[place];
        let effects = self.effects_alone(call, view)?;
        for (atom, write) in effects.writes {
            let value = write.adds == Truth::True;
            if let Some(other) = changes.atoms.get(&atom).filter(|other| other.value != value) {
                let (does, undoes) = if value { ("deletes", "adds") } else { ("adds", "deletes") };
                let atom = atom_text(self.model, &atom);
                let reason = format!("the first {does} {atom}, which the second {undoes}");
                return Err(conflict(&calls[other.writers[0]], call, &reason));
            }
            let assignment = Assignment { value, writers: [place; 2] };
            changes.atoms.entry(atom).or_insert(assignment).writers[1] = place;
        }
        for (fluent, update) in effects.updates {
            self.update(calls, place, &update, changes.fluents.entry(fluent))?;
        }
        Ok(())
    }

    fn update(
        &self,
        calls: &[Call],
        place: usize,
        update: &Update,
        entry: Entry<GroundFluent, (Number, usize)>,
    ) -> Result<(), Fault> {
        let (call, (function, objects)) = (&calls[place], entry.key());
        let name = || fluent_text(self.model, *function, objects);
        let (old, first) = match &entry {
            Entry::Vacant(_) => (self.state.value(entry.key()), place),
            Entry::Occupied(it) if self.model.is_tally(*function, objects) => {
                (Some(it.get().0.clone()), it.get().1)
            }
            Entry::Occupied(it) => {
                return Err(conflict(&calls[it.get().1], call, &format!("both change {}", name())));
            }
        };
        let Some(new) = update.apply(&old)? else {
            let causes =
                "an effect reads an undefined value, divides by zero or contradicts another";
            return Err(Fault::Wrong(format!(
                "{} leaves {} without a value: {causes}",
                call.action,
                name()
            )));
        };
        entry.insert_entry((new, first));
        Ok(())
    }

    fn effects_alone(&self, call: &Call, view: &dyn View) -> Result<Effects, Fault> {
        let mut evaluator = self.evaluator(call, view);
        if evaluator.truth(&call.schema.precondition)? != Truth::True {
            let [part, values] = evaluator.unmet_part(&call.schema.precondition, true)?;
            return Err(Fault::Wrong(format!(
                "{} needs {part}, which is false{values}",
                call.action
            )));
        }
        evaluator.effects(&call.schema.effect)
    }

    /// Judges `calls[place]` without knowing what the other calls change.
    fn check_independence(
        &self,
        calls: &[Call],
        place: usize,
        changes: &Changes,
    ) -> Result<(), Fault> {
        let (call, view) = (&calls[place], self.view(changes, place));
        let mut evaluator = self.evaluator(call, &view);
        if evaluator.truth(&call.schema.precondition)? != Truth::True {
            let part = evaluator.unknown_part(&call.schema.precondition)?;
            let part = part.expect("only what is unknown unsettles a true formula");
            return Err(self.unsettled_need(calls, &view.basic, &part));
        }
        let Effects { writes, unsettled, .. } = evaluator.effects(&call.schema.effect)?;
        let mut writes = writes.iter();
        let atom =
            writes.find(|(_, write)| [write.adds, write.deletes()].contains(&Truth::Unknown));
        let (target, cause) = match (atom, unsettled) {
            (Some((atom, _)), _) => (atom_text(self.model, atom), "a condition"),
            (None, Some((function, objects))) => {
                (fluent_text(self.model, function, &objects), "something")
            }
            (None, None) => return Ok(()),
        };
        Err(Fault::Wrong(format!(
            "what {} does to {target} depends on {cause} that another action of the step changes",
            call.action
        )))
    }

    fn unsettled_need(&self, calls: &[Call], before: &Before, part: &Unknown) -> Fault {
        let call = &calls[before.place];
        let (changer, reason) = match part {
            Unknown::Atom(atom) if self.model.is_derived(atom.0) => {
                return Fault::Wrong(format!(
                    "{} reads {}, which is derived from what another action of the step changes",
                    call.action,
                    atom_text(self.model, atom)
                ));
            }
            Unknown::Atom(atom) => {
                let (verb, need) =
                    if self.state.holds(atom) { ("deletes", "") } else { ("adds", " to be false") };
                let name = atom_text(self.model, atom);
                (
                    before.atom_changer(atom),
                    format!("the first {verb} {name}, which the second needs{need}"),
                )
            }
            Unknown::Fluent(fluent) => {
                let name = fluent_text(self.model, fluent.0, &fluent.1);
                (
                    before.fluent_changer(fluent),
                    format!("the first changes {name}, which the second reads"),
                )
            }
        };
        conflict(&calls[changer.expect("what is unknown has a changer")], call, &reason)
    }

    fn check_goal(&self) -> Result<(), Invalid> {
        let (model, none) = (self.model, Changes::default());
        let view = self.view(&none, 0);
        let evaluator = || Evaluator::new(model, &model.goal_variables, &[], &view);
        let (mut judge, gave_up) = (evaluator(), |fault| Invalid::in_goal(fault, Vec::new()));
        if judge.truth(&model.goal).map_err(gave_up)? == Truth::True {
            return Ok(());
        }
        let [part, values] = judge.unmet_part(&model.goal, true).map_err(gave_up)?;
        let reason = format!("the goal needs {part}, which is false after the last step{values}");
        Err(Invalid::in_goal(Fault::Wrong(reason), evaluator().all_unmet_parts(&model.goal)))
    }

    /// Its value in the current state, in which `total-time` is the number of `steps`.
    fn metric(&self, steps: usize) -> Value {
        let value = self.model.metric.as_ref()?.evaluate(&mut |term| {
            if Some(term.function) == self.model.total_time {
                return Some(steps.into());
            }
            self.state.value(&(term.function, ground_objects(&term.terms)?))
        });
        value.ok()?
    }
}

fn conflict(first: &Call, second: &Call, reason: &str) -> Fault {
    Fault::Wrong(format!("{} and {} cannot share a step: {reason}", first.action, second.action))
}
