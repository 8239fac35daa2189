//! The literals of one level and of the step into it, and the clauses of that step's actions.

use super::clauses::{Clauses, FALSE, Lit};
use super::interference::StepInterference;
use crate::index::IdVec;
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::moves::{Move, MoveId, Moves, VariableId};
use crate::planning::ground::{ActionId, AtomId, GroundTask, Level, OpId};

/// That some move leaves the value of a variable.
#[derive(Clone)]
struct Departure {
    literal: Lit,
    /// The moves so far, or literals that they imply.
    moves: Vec<Lit>,
}

pub(super) struct Stage {
    pub level: Level,
    pub atoms: IdVec<AtomId, Lit>,
    /// The operators of one move have its literal.
    pub ops: IdVec<OpId, Lit>,
    /// Atoms and actions nearer to the goal than this are encoded.
    pub distance_limit: Level,
    moves: IdVec<MoveId, Lit>,
    departures: IdVec<VariableId, Option<Departure>>,
    interference: StepInterference,
}

impl Stage {
    pub fn new(task: &GroundTask, moves: &Moves, level: Level, atoms: IdVec<AtomId, Lit>) -> Self {
        Self {
            level,
            atoms,
            ops: IdVec::filled(FALSE, task.ops.len()),
            distance_limit: 0,
            moves: IdVec::filled(FALSE, moves.list.len()),
            departures: IdVec::filled(None, moves.values.len()),
            interference: StepInterference::new(task),
        }
    }

    /// True if a move changes `variable` in this step.
    pub fn departure(&self, variable: VariableId) -> Lit {
        self.departures[variable].as_ref().map_or(FALSE, |departure| departure.literal)
    }

    pub fn add_action(
        &mut self,
        graph: &Graph,
        moves: &Moves,
        action: ActionId,
        below: &Self,
        clauses: &mut Clauses,
    ) {
        let (task, level, main) = (graph.task, self.level, graph.task.ops.main_of(action));
        let (its_move, source) = moves.of_op[main].unzip();
        if let Some(literal) = its_move.map(|id| self.moves[id]).filter(|&it| it != FALSE) {
            self.ops[main] = literal;
            return;
        }
        let members = task.ops.of_action(action).filter(|&op| graph.op_level(op) <= level);
        members.clone().for_each(|op| self.ops[op] = clauses.fresh());
        members.clone().for_each(|op| self.imply(task, op, source, below, clauses));
        if let Some(id) = its_move {
            self.moves[id] = self.ops[main];
            self.depart(moves, id, below, clauses);
        }
        let members = members.map(|op| (op, self.ops[op]));
        self.interference.add_action(
            task,
            graph.layer(level),
            &self.atoms,
            members,
            source,
            clauses,
        );
    }

    /// An operator implies its needs, its effects, and an option of each choice that it demands.
    /// The `source` of a move differs between its operators, and is left out.
    fn imply(
        &self,
        task: &GroundTask,
        op: OpId,
        source: Option<AtomId>,
        below: &Self,
        clauses: &mut Clauses,
    ) {
        let (ops, idle) = (&task.ops, -self.ops[op]);
        let [needs, deletes] = [&ops.needs, &ops.deletes]
            .map(|atoms| atoms[op].iter().filter(|&&atom| Some(atom) != source));
        needs.for_each(|&atom| clauses.add([idle, below.atoms[atom]]));
        ops.adds[op].iter().for_each(|&atom| clauses.add([idle, self.atoms[atom]]));
        deletes.for_each(|&atom| clauses.add([idle, -self.atoms[atom]]));
        for &choice in &ops.demands[op] {
            clauses.require(-idle, ops.options[choice].iter().map(|&option| self.ops[option]));
        }
    }

    /// A move needs some value of its variable but its destination, and excludes the other moves.
    /// The mutexes with the destination see to it that the value is deleted.
    fn depart(&mut self, moves: &Moves, id: MoveId, below: &Self, clauses: &mut Clauses) {
        let (Move { variable, destination }, literal) = (moves.list[id], self.moves[id]);
        let departure = self.departures[variable].get_or_insert_with(|| {
            let (literal, values) = (clauses.fresh(), &moves.values[variable]);
            clauses.require(literal, values.iter().map(|&atom| below.atoms[atom]));
            self.interference.add_departure(values, literal, clauses);
            Departure { literal, moves: Vec::new() }
        });
        clauses.add([-literal, departure.literal]);
        clauses.add([-literal, -below.atoms[destination]]);
        clauses.exclude(literal, &mut departure.moves);
        departure.moves.push(literal);
    }
}
