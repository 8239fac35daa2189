//! A sequential plan to a parallel one, by deordering (Bäckström 1998).
//!
//! Two actions keep their order if they interfere, and an action stays after one that gives it each
//! need. Each action then goes into the earliest step that these orderings allow. An action with
//! helpers counts with those that it runs with in the sequential plan, so it does the same in both.

use super::interference::{Access, StepMember};
use super::task::{ActionId, AtomId, Decided, GroundTask, Level, NEVER, OpId, OpKind, Steps};
use crate::bits::Bits;
use crate::index::{IdVec, Lists, index_type};

index_type!(
    /// A position in the sequential plan.
    pub(crate) struct Occurrence
);

/// `actions` must be able to run one after the other.
pub(crate) fn deorder(task: &GroundTask, actions: impl IntoIterator<Item = ActionId>) -> Steps {
    Schedule::of(task, actions).steps()
}

/// Actions that can run one after the other, each with its earliest step.
pub(crate) struct Schedule<'a> {
    task: &'a GroundTask,
    /// After all the actions.
    pub state: Bits<AtomId>,
    /// The operators that each action runs with, the main one first.
    pub ops: Lists<Occurrence, OpId>,
    /// Counted from 1.
    pub step: IdVec<Occurrence, Level>,
    pub length: Level,
    /// For each access to each atom, the last step that makes it.
    last_step: [IdVec<AtomId, Level>; Access::ALL.len()],
    /// For each true atom, the level from which it stays true.
    true_since: IdVec<AtomId, Level>,
    running: Vec<OpId>,
}

impl<'a> Schedule<'a> {
    pub fn of(task: &'a GroundTask, actions: impl IntoIterator<Item = ActionId>) -> Self {
        let zeros = || IdVec::filled(0, task.atom_count());
        let mut schedule = Self {
            task,
            state: task.init.clone(),
            ops: Lists::default(),
            step: IdVec::default(),
            length: 0,
            last_step: Access::ALL.map(|_| zeros()),
            true_since: zeros(),
            running: Vec::new(),
        };
        actions.into_iter().for_each(|action| schedule.push(action));
        schedule
    }

    /// Appends `action`, which must be able to run.
    pub fn push(&mut self, action: ActionId) {
        let (task, mut running) = (self.task, std::mem::take(&mut self.running));
        running.clear();
        self.collect_running(task.ops.main_of(action), &mut running, &mut Decided::default());
        // The goal test has the last step to itself.
        let mut after = if task.is_goal_test(action) { self.length } else { 0 };
        for (access, atom) in accesses(task, &running) {
            let conflicts = access.conflicting().map(|it| self.last_step[it as usize][atom]);
            let support = (access == Access::Need).then(|| self.true_since[atom]);
            after = conflicts.chain(support).fold(after, Level::max);
        }
        let step = after + 1;
        for (access, atom) in accesses(task, &running) {
            let last = &mut self.last_step[access as usize][atom];
            *last = step.max(*last);
            if access == Access::Add {
                let is_new = self.state.insert(atom);
                self.true_since[atom] = if is_new { step } else { step.min(self.true_since[atom]) };
            } else if access == Access::Delete {
                self.state.remove(atom);
            }
        }
        self.ops.push(running.iter().copied());
        self.step.push(step);
        (self.length, self.running) = (self.length.max(step), running);
    }

    /// `op`, and an option that holds for each of its demands.
    fn collect_running(&self, op: OpId, running: &mut Vec<OpId>, decided: &mut Decided) {
        let ops = &self.task.ops;
        running.push(op);
        for &choice in &ops.demands[op] {
            let option = ops.option_that_holds(choice, &|atom| self.state.contains(atom), decided);
            let is_new = |helper| !ops.shares_choices || !running.contains(&helper);
            if let Some(helper) = option.filter(|&it| ops.kind[it] != OpKind::Main && is_new(it)) {
                self.collect_running(helper, running, decided);
            }
        }
    }

    pub fn action(&self, occurrence: Occurrence) -> ActionId {
        self.task.ops.action_of[self.ops[occurrence][0]]
    }

    /// The level from which the true `atom` can be used.
    pub fn true_since(&self, atom: AtomId) -> Level {
        self.true_since[atom]
    }

    pub fn steps(&self) -> Steps {
        let mut steps = vec![Vec::new(); self.length as usize];
        self.step.entries().for_each(|(it, &step)| steps[step as usize - 1].push(self.action(it)));
        steps
    }

    /// A step for each action that is as late as the length allows. The plan stays valid if, for
    /// any step, the actions that can wait until then do so, and the others keep their earliest.
    pub fn latest_steps(&self) -> IdVec<Occurrence, Level> {
        let mut first_step = Access::ALL.map(|_| IdVec::filled(NEVER, self.task.atom_count()));
        let mut order = Vec::from_iter(self.step.ids());
        order.sort_by_key(|&it| self.step[it]);
        let mut latest = self.step.clone();
        let end = self.length + Level::from(!self.task.has_goal_test);
        for occurrence in order.into_iter().rev() {
            let mut before = end;
            for (access, atom) in accesses(self.task, &self.ops[occurrence]) {
                let later =
                    access.conflicting().chain((access == Access::Add).then_some(Access::Need));
                before = later.map(|it| first_step[it as usize][atom]).fold(before, Level::min);
            }
            latest[occurrence] = latest[occurrence].max(before - 1);
            for (access, atom) in accesses(self.task, &self.ops[occurrence]) {
                let first = &mut first_step[access as usize][atom];
                *first = latest[occurrence].min(*first);
            }
        }
        latest
    }
}

fn accesses<'a>(task: &'a GroundTask, ops: &'a [OpId]) -> impl Iterator<Item = (Access, AtomId)> {
    let of_kind = move |access| {
        ops.iter().flat_map(move |op| op.atoms(task, access)).map(move |&atom| (access, atom))
    };
    Access::ALL.into_iter().flat_map(of_kind)
}
