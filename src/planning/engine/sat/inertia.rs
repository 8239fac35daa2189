//! The frame axioms that no plan depends on: a true atom stays true unless it is deleted.
//!
//! They let the solver reason forwards. But a longer horizon brings more deleters into a step, so a
//! clause that still lacks some holds only under a guard, which is dropped when the horizon grows.

use super::clauses::{Clauses, FALSE, Lit};
use super::stage::Stage;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::moves::Moves;
use crate::planning::ground::{AtomId, GroundTask, Level, NEVER, OpId};

pub(super) struct Inertia<'a> {
    moves: &'a Moves,
    /// Without the moves that leave the atom, for which its variable's departure stands.
    deleters: Lists<AtomId, OpId>,
    /// The greatest distance to the goal of any deleter.
    farthest_deleter: IdVec<AtomId, Level>,
    pub guard: Lit,
}

impl<'a> Inertia<'a> {
    pub fn new(task: &GroundTask, moves: &'a Moves, op_distance: &IdVec<OpId, Level>) -> Self {
        let deletes = task.ops.deletes.inverse_pairs().filter(|&(_, op)| op_distance[op] != NEVER);
        let mut farthest_deleter = IdVec::filled(0, task.atom_count());
        for (atom, op) in deletes.clone() {
            farthest_deleter[atom] = op_distance[op].max(farthest_deleter[atom]);
        }
        let others =
            deletes.filter(|&(atom, op)| moves.of_op[op].is_none_or(|(_, source)| source != atom));
        Self {
            moves,
            deleters: Lists::grouped(task.atom_count(), others),
            farthest_deleter,
            guard: FALSE,
        }
    }

    pub fn renew_guard(&mut self, clauses: &mut Clauses) {
        clauses.add([-self.guard]);
        self.guard = clauses.fresh();
    }

    /// For the atoms that lacked a deleter when the distance limit of `stage` was `old_limit`.
    pub fn encode(&self, below: &Stage, stage: &Stage, old_limit: Level, clauses: &mut Clauses) {
        for (atom, &farthest) in self.farthest_deleter.entries() {
            if farthest >= old_limit && below.atoms[atom] != FALSE {
                let deleters = self.deleters[atom].iter().map(|&op| stage.ops[op]);
                let departure = self.moves.variable_of[atom].map(|it| stage.departure(it));
                let guard = (farthest >= stage.distance_limit).then_some(-self.guard);
                let stays = [-below.atoms[atom], stage.atoms[atom]].into_iter();
                clauses.add(stays.chain(deleters).chain(departure).chain(guard));
            }
        }
    }
}
