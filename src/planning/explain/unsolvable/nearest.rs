//! Goals that no state has together, beside the reachable states that have the most of them.

use std::cmp::Reverse;

use serde::Serialize;

use super::space::Space;
use crate::bits::Bits;
use crate::planning::ground::{AtomId, GroundTask};
use crate::planning::pddl::model::Model;

const MAX_STATES: usize = 5;
const MAX_NAMED_ACTIONS: usize = 30;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Nearest {
    /// Each goal, and whether each state has it. Those that all of them have come last.
    pub goals: Vec<(String, Vec<bool>)>,
    /// For each state, the first actions of a way to it, and how many more it takes.
    paths: Vec<(Vec<String>, usize)>,
    /// How many states were compared, and whether those are all that are reachable.
    pub compared: usize,
    pub is_whole: bool,
}

impl Nearest {
    /// `None` unless there are several `goals`, and no state of `space` has all.
    pub(super) fn new(
        model: &Model,
        task: &GroundTask,
        space: &Space<Bits<AtomId>>,
        goals: &[AtomId],
    ) -> Option<Self> {
        let wanted = Bits::of(task.atom_count(), goals.iter().copied());
        let held = Vec::from_iter(space.states.keys().map(|state| {
            let mut held = wanted.clone();
            held.intersect(state.row());
            held
        }));
        if goals.len() < 2 || held.contains(&wanted) {
            return None;
        }
        let mut order = Vec::from_iter(0..held.len());
        order.sort_by_cached_key(|&place| Reverse(held[place].count()));
        let mut best: Vec<usize> = Vec::new();
        for place in order {
            let is_covered = |other: &usize| held[place].row().is_subset(held[*other].row());
            if best.len() < MAX_STATES && !best.iter().any(is_covered) {
                best.push(place);
            }
        }

        let mut goals = Vec::from_iter(goals.iter().map(|&goal| {
            let row = Vec::from_iter(best.iter().map(|&place| held[place].contains(goal)));
            (task.atom_name(model, goal), row)
        }));
        goals.sort_by_key(|(_, row)| !row.contains(&false));
        let paths = best.iter().map(|&place| {
            let path = space.path(place);
            let names = path.iter().take(MAX_NAMED_ACTIONS).map(|&it| task.calls.name(model, it));
            (names.collect(), path.len().saturating_sub(MAX_NAMED_ACTIONS))
        });
        Some(Self { goals, paths: paths.collect(), compared: held.len(), is_whole: space.is_whole })
    }
}
