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

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::blame::atom_text;
use super::evaluate::{Effects, Evaluator, GroundAtom, Truth, View};
use super::resolve::{Call, Names};
use super::state::State;
use super::verdict::{Fault, Invalid, Valid};
use super::{Action, Plan};
use crate::planning::pddl::Task;
use crate::planning::pddl::model::{Effect, FunctionId, Model, ObjectId};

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
    let model = task.model();
    let steps = plan.steps_in(model);
    let (step_count, action_count) = (steps.len(), steps.iter().map(Vec::len).sum());
    let mut replay = Replay::new(model, steps);
    for (step, number) in steps.iter().zip(1..) {
        replay.apply(step).map_err(|fault| Invalid { step: Some(number), fault })?;
    }
    replay.check_goal().map_err(|fault| Invalid { step: None, fault })?;
    let has_action_costs = has_action_costs(model);
    if has_action_costs && step_count < action_count {
        // The step rule does not settle the condition of a cost, so take the order written.
        replay = Replay::new(model, steps);
        for (step, number) in steps.iter().zip(1..) {
            let each = step.chunks(1).try_for_each(|action| replay.apply(action));
            each.map_err(|fault| Invalid { step: Some(number), fault })?;
        }
    }
    let cost = if has_action_costs { rounded(replay.cost) } else { action_count as f64 };
    Ok(Valid { cost, has_action_costs, step_count, action_count })
}

fn has_action_costs(model: &Model) -> bool {
    let mut found = false;
    for schema in model.schemas.iter() {
        schema.effect.visit_leaves(&mut |leaf| found |= matches!(leaf, Effect::Cost(..)));
    }
    found
}

/// Decimal costs such as 0.1 should not add up to 0.30000000000000004.
fn rounded(cost: f64) -> f64 {
    if cost.fract() == 0.0 { cost } else { format!("{cost:.12e}").parse().unwrap_or(cost) }
}

struct Replay<'a> {
    model: &'a Model,
    names: Names<'a>,
    values: FxHashMap<(FunctionId, &'a [ObjectId]), f64>,
    state: State<'a>,
    cost: f64,
}

/// The value that a step gives an atom, and the first and the last of its actions to do so.
struct Assignment {
    value: bool,
    writers: [usize; 2],
}

type Assignments = IndexMap<GroundAtom, Assignment, FxBuildHasher>;

impl<'a> Replay<'a> {
    fn new(model: &'a Model, steps: &'a [Vec<Action>]) -> Self {
        let state = State::initial(model);
        let values =
            model.values.iter().map(|it| ((it.function, &*it.objects), it.value)).collect();
        Self { model, names: Names::new(model, steps), values, state, cost: 0.0 }
    }

    fn holds(&self, atom: &GroundAtom) -> bool {
        self.state.holds(atom)
    }

    fn evaluator<'v>(&'v self, call: &'v Call, view: View<'v>) -> Evaluator<'v> {
        Evaluator::new(self.model, &call.schema.variables, &call.objects, view)
    }

    fn apply(&mut self, step: &'a [Action]) -> Result<(), Fault> {
        let calls = step.iter().map(|action| self.names.resolve(action));
        let calls = calls.collect::<Result<Vec<_>, _>>()?;
        let mut changes = self.assignments(&calls)?;
        changes.retain(|atom, assignment| assignment.value != self.holds(atom));
        if calls.len() > 1 {
            for place in 0..calls.len() {
                self.check_independence(&calls, place, &changes)?;
            }
        }
        for (atom, Assignment { value, .. }) in changes {
            self.state.assign(atom, value);
        }
        Ok(())
    }

    /// What the calls write, each judged alone. Their costs go to the total.
    fn assignments(&mut self, calls: &[Call]) -> Result<Assignments, Fault> {
        let mut assignments = Assignments::default();
        for (place, call) in calls.iter().enumerate() {
            let effects = self.effects_alone(call)?;
            self.cost += self.cost_of(&effects);
            for (atom, write) in effects.writes {
                let value = write.adds == Truth::True;
                if let Some(other) = assignments.get(&atom).filter(|other| other.value != value) {
                    let (does, undoes) =
                        if value { ("deletes", "adds") } else { ("adds", "deletes") };
                    let atom = atom_text(self.model, &atom);
                    let reason = format!("the first {does} {atom}, which the second {undoes}");
                    return Err(conflict(&calls[other.writers[0]], call, &reason));
                }
                let assignment = Assignment { value, writers: [place; 2] };
                assignments.entry(atom).or_insert(assignment).writers[1] = place;
            }
        }
        Ok(assignments)
    }

    fn effects_alone(&self, call: &Call) -> Result<Effects, Fault> {
        let view = |atom: &GroundAtom| self.holds(atom).into();
        let mut evaluator = self.evaluator(call, &view);
        if evaluator.truth(&call.schema.precondition)? != Truth::True {
            let part = evaluator.unmet_part(&call.schema.precondition, true)?;
            return Err(Fault::Wrong(format!("{} needs {part}, which is false", call.action)));
        }
        evaluator.effects(&call.schema.effect)
    }

    /// The precondition has made sure that each term has a value.
    fn cost_of(&self, effects: &Effects) -> f64 {
        let terms = effects.cost_terms.iter();
        let values = terms.filter_map(|(function, objects)| self.values.get(&(*function, objects)));
        effects.fixed_cost + values.sum::<f64>()
    }

    /// Judges `calls[place]` without knowing the atoms that the other calls change.
    fn check_independence(
        &self,
        calls: &[Call],
        place: usize,
        changes: &Assignments,
    ) -> Result<(), Fault> {
        let call = &calls[place];
        let changer =
            |atom: &GroundAtom| changes.get(atom)?.writers.into_iter().find(|&it| it != place);
        let view =
            |atom: &GroundAtom| changer(atom).map_or(self.holds(atom).into(), |_| Truth::Unknown);
        let mut evaluator = self.evaluator(call, &view);
        if evaluator.truth(&call.schema.precondition)? != Truth::True {
            let atom = evaluator.unknown_atom(&call.schema.precondition)?;
            let atom = atom.expect("only unknown atoms unsettle a true formula");
            let other = &calls[changer(&atom).expect("an unknown atom has a changer")];
            let (verb, need) =
                if self.holds(&atom) { ("deletes", "") } else { ("adds", " to be false") };
            let atom = atom_text(self.model, &atom);
            return Err(conflict(
                other,
                call,
                &format!("the first {verb} {atom}, which the second needs{need}"),
            ));
        }
        let writes = evaluator.effects(&call.schema.effect)?.writes;
        match writes
            .iter()
            .find(|(_, write)| [write.adds, write.deletes()].contains(&Truth::Unknown))
        {
            None => Ok(()),
            Some((atom, _)) => Err(Fault::Wrong(format!(
                "what {} does to {} depends on a condition that another action of the step changes",
                call.action,
                atom_text(self.model, atom)
            ))),
        }
    }

    fn check_goal(&self) -> Result<(), Fault> {
        let (model, view) = (self.model, |atom: &GroundAtom| self.holds(atom).into());
        let mut evaluator = Evaluator::new(model, &model.goal_variables, &[], &view);
        if evaluator.truth(&model.goal)? == Truth::True {
            return Ok(());
        }
        let part = evaluator.unmet_part(&model.goal, true)?;
        Err(Fault::Wrong(format!("the goal needs {part}, which is false after the last step")))
    }
}

fn conflict(first: &Call, second: &Call, reason: &str) -> Fault {
    Fault::Wrong(format!("{} and {} cannot share a step: {reason}", first.action, second.action))
}
