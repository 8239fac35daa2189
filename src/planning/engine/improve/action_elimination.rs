//! Action elimination (Nakhost and Müller 2010), on parallel plans: removes what a valid plan does
//! not need, until no action or pair of actions can be left out.
//!
//! An action is left out together with all that then cannot run, if the goal is still reached. With
//! plain actions that finds every pair: the later of a pair is one that cannot run without the
//! earlier. With helpers two actions can cancel out, so the pairs are tried too.

use crate::bits::Bits;
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::{ActionId, AtomId, GroundTask, Stepper, Steps};
use crate::planning::tuning::EliminationTuning;

/// A step and an action in it.
type Place = (usize, ActionId);

/// Returns the operators replayed. The plan stays valid wherever `control` or the budget stops
/// this.
pub(super) fn eliminate_actions(
    task: &GroundTask,
    plan: &mut Steps,
    tuning: EliminationTuning,
    control: &Control,
) -> Result<u64, Stop> {
    let mut eliminator = Eliminator {
        task,
        tuning,
        stepper: Stepper::new(task),
        last_chances: Lists::default(),
        state: Bits::default(),
        actions: Vec::new(),
    };
    while eliminator.pass(plan, control)? {}
    plan.retain(|step| !step.is_empty());
    plan.iter_mut().for_each(|step| step.sort_unstable());
    Ok(eliminator.stepper.work)
}

index_type!(struct StepId);

/// For each step, the goals that no later step can add.
fn last_chances(task: &GroundTask, plan: &Steps) -> Lists<StepId, AtomId> {
    let mut last_add = IdVec::filled(0, task.atom_count());
    for (step, actions) in plan.iter().enumerate() {
        let ops = actions.iter().flat_map(|&action| task.ops.of_action(action));
        ops.flat_map(|op| &task.ops.adds[op]).for_each(|&atom| last_add[atom] = step);
    }
    let goals = task.goal.iter().map(|&atom| (StepId::new(last_add[atom]), atom));
    Lists::grouped(plan.len().max(1), goals)
}

struct Eliminator<'a> {
    task: &'a GroundTask,
    tuning: EliminationTuning,
    stepper: Stepper<'a>,
    /// A replay that misses one of these has failed, which spares it the rest of a long plan.
    last_chances: Lists<StepId, AtomId>,
    state: Bits<AtomId>,
    actions: Vec<ActionId>,
}

impl Eliminator<'_> {
    /// Returns whether anything was removed.
    fn pass(&mut self, plan: &mut Steps, control: &Control) -> Result<bool, Stop> {
        let (mut before, mut changed) = (self.task.init.clone(), false);
        self.last_chances = last_chances(self.task, plan);
        for step in 0..plan.len() {
            for action in plan[step].clone() {
                control.check()?;
                if self.is_over_budget() {
                    return Ok(false);
                }
                if !plan[step].contains(&action) {
                    continue;
                }
                for (step, action) in self.needless_with(plan, &before, (step, action)) {
                    plan[step].retain(|&other| other != action);
                    changed = true;
                }
            }
            if self.stepper.apply(&plan[step], &mut before).is_err() {
                // The plan was never valid. The check before printing will say so.
                return Ok(false);
            }
        }
        Ok(changed)
    }

    fn is_over_budget(&self) -> bool {
        self.stepper.work > self.tuning.max_replayed_ops
    }

    /// A set of actions that holds `first` and can be left out; empty if none is found.
    fn needless_with(&mut self, plan: &Steps, before: &Bits<AtomId>, first: Place) -> Vec<Place> {
        let mut cascade = vec![first];
        let Err(failure) = self.replay(plan, before, &mut cascade, true) else { return cascade };
        if self.task.ops.has_helpers() {
            // Leaving out a second action does not help if the plan has failed before it.
            let last = cascade.get(1).map_or(failure, |&(blocked, _)| blocked);
            let steps = plan.iter().enumerate().take(last + 1).skip(first.0);
            for second in steps.flat_map(|(step, actions)| actions.iter().map(move |&a| (step, a)))
            {
                let mut pair = vec![first, second];
                if self.is_over_budget() {
                    break;
                } else if self.replay(plan, before, &mut pair, false).is_ok() {
                    return pair;
                }
            }
        }
        Vec::new()
    }

    /// Whether `plan` reaches the goal without `left_out`, which starts with one or two actions; or
    /// else the step by which it has failed. It is run from the step of the first, in the state
    /// `before`. With `cascades`, an action that cannot run is left out too.
    fn replay(
        &mut self,
        plan: &Steps,
        before: &Bits<AtomId>,
        left_out: &mut Vec<Place>,
        cascades: bool,
    ) -> Result<(), usize> {
        self.state.assign(before.row());
        for (step, actions) in plan.iter().enumerate().skip(left_out[0].0) {
            let given = &left_out[..left_out.len().min(2)];
            self.actions.clear();
            self.actions.extend(actions.iter().filter(|&&action| !given.contains(&(step, action))));
            while let Err(blocked) = self.stepper.apply(&self.actions, &mut self.state) {
                if !cascades {
                    return Err(step);
                }
                self.actions.retain(|&action| action != blocked);
                left_out.push((step, blocked));
            }
            if !self.last_chances[StepId::new(step)].iter().all(|&it| self.state.contains(it)) {
                return Err(step);
            }
        }
        if self.task.is_goal_state(self.state.row()) { Ok(()) } else { Err(plan.len()) }
    }
}
