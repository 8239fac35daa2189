//! The first reachable states of a task, in breadth-first order, with one action to a move.

use std::hash::Hash;

use indexmap::IndexMap;

use crate::Control;
use crate::bits::Bits;
use crate::planning::ground::{AtomId, CallId, GroundTask, Stepper};

const MAX_STATES: usize = 20_000;
/// States times the size of the task, which bounds both time and memory.
const MAX_WORK: usize = 20_000_000;

pub(super) struct Space<S> {
    /// The initial state is the first.
    pub states: IndexMap<S, Visit>,
    /// Whether no other state is reachable.
    pub is_whole: bool,
}

#[derive(Default)]
pub(super) struct Visit {
    /// The place of the state from which this one was first reached, and the action.
    pub origin: Option<(usize, CallId)>,
    /// The places of the other states that an action leads to; `None` if they are not all known.
    pub successors: Option<Vec<usize>>,
}

impl<S: Clone + Hash + Eq> Space<S> {
    /// `moves` hands over each action that can run in a state with its result, one at a time, since
    /// all results may not fit in memory. `None` from either side ends the search.
    pub fn explore(
        start: S,
        max_states: usize,
        mut moves: impl FnMut(&S, &mut dyn FnMut(CallId, S) -> Option<()>) -> Option<()>,
    ) -> Self {
        let (mut states, mut place) = (IndexMap::from([(start, Visit::default())]), 0);
        while let Some(state) = states.get_index(place).map(|(state, _)| state.clone()) {
            let mut successors = Vec::new();
            let mut add = |call, next| {
                if states.len() >= max_states && !states.contains_key(&next) {
                    return None;
                }
                let entry = states.entry(next);
                successors.extend(Some(entry.index()).filter(|&it| it != place));
                entry.or_insert(Visit { origin: Some((place, call)), successors: None });
                Some(())
            };
            if moves(&state, &mut add).is_none() {
                return Self { states, is_whole: false };
            }
            successors.sort_unstable();
            successors.dedup();
            states[place].successors = Some(successors);
            place += 1;
        }
        Self { states, is_whole: true }
    }

    /// The fewest actions that lead to the state at `place`.
    pub fn path(&self, place: usize) -> Vec<CallId> {
        let origin = |place: usize| self.states[place].origin;
        let backwards = std::iter::successors(origin(place), |&(place, _)| origin(place));
        let mut path = Vec::from_iter(backwards.map(|(_, call)| call));
        path.reverse();
        path
    }
}

impl Space<Bits<AtomId>> {
    pub fn of_ground(task: &GroundTask, control: &Control) -> Self {
        let max_states = (MAX_WORK / (1 + task.ops.len() + task.atom_count())).min(MAX_STATES);
        let mut stepper = Stepper::new(task);
        Self::explore(task.init.clone(), max_states, |state, add| {
            control.check().ok()?;
            for action in task.ops.actions.ids().filter(|&it| task.can_run(it, state.row())) {
                let Some(call) = task.ops.actions[action].call else { continue };
                let mut next = state.clone();
                stepper.run(action, &mut next);
                add(call, next)?;
            }
            Some(())
        })
    }
}
