//! The states that a search for any plan has visited, and how it came to each.

use super::packed_states::PackedStates;
use super::state_registry::StateId;
use crate::bits::Bits;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::Analyses;
use crate::planning::analysis::successors::SuccessorIndex;
use crate::planning::ground::{ActionId, AtomId, GroundTask, Stepper};
use crate::planning::tuning::ForwardTuning;

pub(super) struct SearchSpace<'a> {
    pub task: &'a GroundTask,
    tuning: ForwardTuning,
    states: PackedStates<'a>,
    parent: IdVec<StateId, Option<StateId>>,
    /// The actions that lead from a state's parent to it.
    path: Lists<StateId, ActionId>,
    successors: &'a SuccessorIndex<'a>,
    pub stepper: Stepper<'a>,
    /// The state that was last visited.
    pub current: Bits<AtomId>,
    visits: u64,
    index_entries: u64,
}

impl<'a> SearchSpace<'a> {
    pub fn new(analyses: &'a Analyses) -> Self {
        let (task, tuning) = (analyses.task, analyses.options.tuning.forward);
        Self {
            task,
            tuning,
            states: PackedStates::new(task.init.row()),
            parent: IdVec::default(),
            path: Lists::default(),
            successors: analyses.successors(),
            stepper: Stepper::new(task),
            current: task.init.clone(),
            visits: 0,
            index_entries: 0,
        }
    }

    /// Goes to the state that `path` leads to from `parent`, or else from the initial state.
    /// `None` if that has been visited before.
    pub fn visit(&mut self, parent: Option<StateId>, path: &[ActionId]) -> Option<StateId> {
        self.visits += 1;
        match parent {
            Some(parent) => self.states.unpack(parent, &mut self.current),
            None => self.current.assign(self.task.init.row()),
        }
        path.iter().for_each(|&action| self.stepper.run(action, &mut self.current));
        let id = self.states.insert(self.current.row())?;
        self.parent.push(parent);
        self.path.push(path.iter().copied());
        Some(id)
    }

    pub fn is_at_goal(&self) -> bool {
        self.task.is_goal_state(self.current.row())
    }

    /// Replaces `actions` by those that can run in the current state.
    pub fn applicable(&mut self, actions: &mut Vec<ActionId>) {
        self.index_entries += self.successors.applicable(self.current.row(), actions);
    }

    /// The actions that lead from the initial state to `state`.
    pub fn actions_to(&self, state: StateId) -> Vec<ActionId> {
        let states = Vec::from_iter(std::iter::successors(Some(state), |&it| self.parent[it]));
        states.into_iter().rev().flat_map(|state| &self.path[state]).copied().collect()
    }

    pub fn ticks(&self) -> u64 {
        let per_visit = self.tuning.ticks_per_visit
            + self.task.atom_count() as u64 / self.tuning.atoms_per_tick;
        self.visits * per_visit
            + self.index_entries / self.tuning.index_entries_per_tick
            + self.stepper.work
    }

    pub fn bytes(&self) -> usize {
        self.states.bytes() + size_of_val(self.parent.as_slice()) + self.path.bytes()
    }
}
