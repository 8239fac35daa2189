//! Lookahead (Vidal 2004): runs as much of a relaxed plan as can really be run.
//!
//! Where actions hardly get in each other's way, as with many vehicles and parcels, that passes
//! hundreds of states for the price of one estimate.

use super::relaxed_plan::FfHeuristic;
use crate::bits::{Bits, Row};
use crate::index::IdVec;
use crate::planning::analysis::relaxed_task::RelaxedTask;
use crate::planning::ground::{ActionId, AtomId, OpId, Stepper};

pub(super) struct Lookahead<'a> {
    relaxed: &'a RelaxedTask<'a>,
    stepper: Stepper<'a>,
    state: Bits<AtomId>,
    /// The subgoals that are left, the cheapest first.
    agenda: Vec<(AtomId, OpId)>,
    /// How many operators on the agenda need each atom.
    users: IdVec<AtomId, u32>,
    path: Vec<ActionId>,
    /// Operators tested so far.
    pub work: u64,
}

impl<'a> Lookahead<'a> {
    pub fn new(relaxed: &'a RelaxedTask) -> Self {
        Self {
            relaxed,
            stepper: Stepper::new(relaxed.task),
            state: Bits::default(),
            agenda: Vec::new(),
            users: IdVec::filled(0, relaxed.task.atom_count()),
            path: Vec::new(),
            work: 0,
        }
    }

    /// Actions that can be run from `state`, which `heuristic` has just estimated. At most
    /// `stride` of them delete what the relaxed plan still needs, or stray from it.
    pub fn path(
        &mut self,
        state: Row<AtomId>,
        heuristic: &FfHeuristic,
        stride: usize,
    ) -> &[ActionId] {
        let needs = &self.relaxed.task.ops.needs;
        self.state.assign(state);
        self.path.clear();
        self.agenda.clone_from(&heuristic.subgoals);
        self.agenda.sort_by_key(|&(atom, _)| heuristic.cost(atom));
        self.agenda.iter().flat_map(|&(_, op)| &needs[op]).for_each(|&it| self.users[it] += 1);
        while self.run_harmless() {}
        for _ in 0..stride {
            let Some(op) = self.first_applicable().or_else(|| self.repair()) else { break };
            self.run(op);
            while self.run_harmless() {}
        }
        self.agenda.iter().flat_map(|&(_, op)| &needs[op]).for_each(|&it| self.users[it] = 0);
        &self.path
    }

    /// Runs the operators that delete nothing that others need, and drops the subgoals that are
    /// reached. Returns whether the agenda has shrunk.
    fn run_harmless(&mut self) -> bool {
        let (ops, mut agenda) = (&self.relaxed.task.ops, std::mem::take(&mut self.agenda));
        let before = agenda.len();
        // Before anything runs, so that each run reaches a subgoal that then leaves the agenda.
        agenda.retain(|&(atom, op)| self.keeps(atom, op));
        agenda.retain(|&(atom, op)| {
            let own = |atom| u32::from(ops.needs[op].contains(atom));
            let is_harmless = || ops.deletes[op].iter().all(|it| self.users[*it] <= own(it));
            if !self.state.contains(atom) && self.can_run(op) && is_harmless() {
                self.run(op);
            }
            self.keeps(atom, op)
        });
        self.work += before as u64;
        self.agenda = agenda;
        self.agenda.len() < before
    }

    /// Whether a subgoal stays on the agenda. If not, its operator gives up its needs.
    fn keeps(&mut self, subgoal: AtomId, op: OpId) -> bool {
        let is_reached = self.state.contains(subgoal);
        if is_reached {
            self.relaxed.task.ops.needs[op].iter().for_each(|&need| self.users[need] -= 1);
        }
        !is_reached
    }

    fn first_applicable(&self) -> Option<OpId> {
        self.agenda.iter().map(|&(_, op)| op).find(|&op| self.can_run(op))
    }

    /// An operator that can run, and reaches a subgoal in another way than planned.
    fn repair(&mut self) -> Option<OpId> {
        let achievers = |&(atom, _): &(AtomId, OpId)| &self.relaxed.achievers[atom.into()];
        let mut tested = 0;
        let mut candidates = self.agenda.iter().flat_map(achievers).inspect(|_| tested += 1);
        let found = candidates.find(|&&op| self.can_run(op)).copied();
        self.work += tested;
        found
    }

    fn can_run(&self, op: OpId) -> bool {
        let (task, state) = (self.relaxed.task, self.state.row());
        // Nothing may follow the goal test.
        task.can_fire(op, state) && !(task.has_goal_test && task.is_goal_state(state))
    }

    fn run(&mut self, op: OpId) {
        let action = self.relaxed.task.ops.action_of[op];
        self.stepper.run(action, &mut self.state);
        self.path.push(action);
    }
}
