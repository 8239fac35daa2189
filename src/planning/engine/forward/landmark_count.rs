//! The landmark count of LAMA (Richter and Westphal 2010): the landmarks that the path to a state
//! has not reached, and those that are false but required again, by the goal or by one of the
//! former.

use super::state_registry::StateId;
use crate::bits::{BitMatrix, Bits, Row};
use crate::index::{Idx, Lists};
use crate::planning::analysis::landmark_graph::{LandmarkGraph, LandmarkId};
use crate::planning::ground::{ActionId, AtomId, GroundTask};

pub(super) struct LandmarkCount<'a> {
    task: &'a GroundTask,
    graph: &'a LandmarkGraph,
    holding: Lists<AtomId, LandmarkId>,
    reached: BitMatrix<StateId, LandmarkId>,
    is_true: Bits<LandmarkId>,
    is_required: Bits<LandmarkId>,
}

impl<'a> LandmarkCount<'a> {
    pub fn new(task: &'a GroundTask, graph: &'a LandmarkGraph) -> Self {
        let count = graph.atoms.len();
        Self {
            task,
            graph,
            holding: Lists::grouped(task.atom_count(), graph.atoms.inverse_pairs()),
            reached: BitMatrix::empty(0, count),
            is_true: Bits::empty(count),
            is_required: Bits::empty(count),
        }
    }

    /// The count of the next state, which `path` leads to from `parent`.
    pub fn estimate(
        &mut self,
        parent: Option<StateId>,
        path: &[ActionId],
        state: Row<AtomId>,
    ) -> u32 {
        let (ops, graph) = (&self.task.ops, self.graph);
        let id = match parent {
            Some(parent) => self.reached.push_copy_of(parent),
            None => self.reached.push_row(),
        };
        self.is_true.clear();
        self.is_true.insert_all(state.members().flat_map(|atom| &self.holding[atom]).copied());
        let mut reached = self.reached.row_mut(id);
        reached.unite(self.is_true.row());
        let added = path.iter().flat_map(|&action| &ops.adds[ops.main_of(action)]);
        reached.insert_all(added.flat_map(|&atom| &self.holding[atom]).copied());
        self.is_required.clear();
        for landmark in graph.atoms.ids() {
            if !reached.contains(landmark) {
                self.is_required.insert(landmark);
                self.is_required.insert_all(graph.needs[landmark].iter().copied());
            } else if landmark.index() < self.task.goal.len() {
                self.is_required.insert(landmark);
            }
        }
        self.is_required.subtract(self.is_true.row());
        self.is_required.count() as u32
    }

    /// Landmarks looked at so far.
    pub fn work(&self) -> u64 {
        (self.reached.rows() * self.graph.atoms.len()) as u64
    }

    pub fn bytes(&self) -> usize {
        self.reached.rows() * self.graph.atoms.len().div_ceil(8)
    }
}
