//! Moves that can start anywhere, such as the flights of a plane between all airports.
//!
//! A *variable* is a set of atoms of which no two are true together. A *move* is a set of actions
//! that are alike but for the value that they consume, one for each value except the one that they
//! all add. Which of them runs follows from the state, so a formula needs only one literal for the
//! move, and `n` values take `n` literals in place of `n²`.
//!
//! Variables are disjoint, an action is in one move at most, and whatever deletes a value needs it.
//! A candidate that would break this is dropped with its rivals, so no choice is made, and a
//! symmetry of the task maps moves to moves.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::graph::{Graph, Layer};
use crate::bits::Bits;
use crate::index::{IdVec, Lists, index_type};
use crate::planning::ground::{AtomId, GroundTask, OpId};
use crate::planning::tuning::MoveTuning;

index_type!(pub(crate) struct VariableId);
index_type!(pub(crate) struct MoveId);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub variable: VariableId,
    pub destination: AtomId,
}

#[derive(Default)]
pub(crate) struct Moves {
    pub values: Lists<VariableId, AtomId>,
    pub variable_of: IdVec<AtomId, Option<VariableId>>,
    pub list: IdVec<MoveId, Move>,
    /// The move of an operator, and the value that it consumes.
    pub of_op: IdVec<OpId, Option<(MoveId, AtomId)>>,
}

/// Operators with the value that each consumes, and the one that they add.
type Candidate = (Vec<(OpId, AtomId)>, AtomId);

impl Moves {
    /// There are none unless `graph` is at its fixed point.
    pub fn find(graph: &Graph, tuning: MoveTuning) -> Self {
        let task = graph.task;
        let mut moves = Self {
            variable_of: IdVec::filled(None, task.atom_count()),
            of_op: IdVec::filled(None, task.ops.len()),
            ..Self::default()
        };
        let Some(layer) = graph.fixed_point().map(|level| graph.layer(level)) else { return moves };
        let variables = candidates(task, layer, tuning);
        let mut atom_uses = IdVec::filled(0, task.atom_count());
        let mut op_uses = IdVec::filled(0, task.ops.len());
        for (values, candidates) in &variables {
            values.iter().for_each(|&atom| atom_uses[atom] += 1);
            candidates.iter().flat_map(|it| &it.0).for_each(|&(op, _)| op_uses[op] += 1);
        }
        for (atom, op) in task.ops.deletes.inverse_pairs() {
            atom_uses[atom] += u32::from(!task.ops.needs[op].contains(&atom));
        }
        for (values, candidates) in variables {
            if values.iter().any(|&atom| atom_uses[atom] > 1) {
                continue;
            }
            let variable = moves.values.push(values.iter().copied());
            values.iter().for_each(|&atom| moves.variable_of[atom] = Some(variable));
            for (ops, destination) in candidates {
                if ops.iter().all(|&(op, _)| op_uses[op] == 1) {
                    let id = moves.list.push(Move { variable, destination });
                    ops.iter().for_each(|&(op, source)| moves.of_op[op] = Some((id, source)));
                }
            }
        }
        moves
    }
}

/// The sets of operators that are alike but for the value that they consume, by their variables.
fn candidates(
    task: &GroundTask,
    layer: &Layer,
    tuning: MoveTuning,
) -> IndexMap<Vec<AtomId>, Vec<Candidate>, FxBuildHasher> {
    let ops = &task.ops;
    let mut alike = IndexMap::<Vec<Option<AtomId>>, Vec<(OpId, AtomId)>, FxBuildHasher>::default();
    let mut rest = Vec::new();
    let size = |op| ops.needs[op].len() + ops.adds[op].len() + ops.deletes[op].len();
    for op in ops.ids().filter(|&op| ops.is_plain(op) && size(op) <= tuning.max_atoms) {
        for &source in ops.deletes[op].iter().filter(|atom| ops.needs[op].contains(atom)) {
            rest.clear();
            for atoms in [&ops.needs[op], &ops.adds[op], &ops.deletes[op]] {
                rest.extend(atoms.iter().filter(|&&atom| atom != source).map(|&atom| Some(atom)));
                rest.push(None);
            }
            match alike.get_mut(&rest) {
                Some(members) => members.push((op, source)),
                None => _ = alike.insert(rest.clone(), vec![(op, source)]),
            }
        }
    }
    let mut variables = IndexMap::<_, Vec<Candidate>, _>::default();
    for members in alike.into_values().filter(|members| members.len() >= tuning.min_ops) {
        let mut values = Bits::of(task.atom_count(), members.iter().map(|&(_, source)| source));
        let excludes_others = |values: &Bits<AtomId>, atom| {
            layer.present().contains(atom)
                && layer.mutexes(atom).count_common(values.row())
                    + usize::from(values.contains(atom))
                    == values.count()
        };
        let mut added = ops.adds[members[0].0].iter().filter(|&&it| excludes_others(&values, it));
        let (Some(&destination), None) = (added.next(), added.next()) else { continue };
        values.insert(destination);
        // Twins, which consume the same value, would both be read from the move.
        if values.count() == members.len() + 1 {
            variables.entry(values.iter().collect()).or_default().push((members, destination));
        }
    }
    variables.retain(|values: &Vec<AtomId>, _| {
        let set = Bits::of(task.atom_count(), values.iter().copied());
        values.iter().all(|&atom| layer.mutexes(atom).count_common(set.row()) + 1 == values.len())
    });
    variables
}
