//! Adds one level to the graph.
//!
//! Two atoms are mutex unless two supporters of theirs can share the step. Trying every pair of
//! operators would be quadratic, so this works on rows of atoms, in two sweeps:
//!
//! 1. An operator's effects go with every atom that it lets persist. That is one union of rows.
//! 2. If operators `a` and `b` go together, the first sweep has paired the effects of `a` with all
//!    that `b` needs. Few mutex pairs pass that test, and only they are tried operator by operator.

use std::sync::Arc;

use super::{Graph, Layer};
use crate::bits::{BitMatrix, Bits, vectorised};
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, indices};
use crate::planning::ground::{Access, AtomId, NEVER, OpId, StepMember, contested_atom};
use crate::planning::limits::{Halt, Limit};
use crate::planning::tuning::GraphTuning;

pub(super) fn add_level(graph: &mut Graph, control: &Control) -> Result<(), Halt> {
    let before = Arc::clone(&graph.layers[graph.top() as usize]);
    let present = admit_operators(graph, &before);
    let width = present.last().map_or(0, |atom| atom.index() + 1);
    Limit::GraphAtoms.check(width)?;
    control.check_room_for(width as u64 * width as u64 / 8)?;

    let mut next = Expansion::new(graph, &before, present, width);
    for sweep in [pair_with_persisting, pair_with_operators] {
        for ops in graph.ops.chunks(graph.tuning.ops_between_checks) {
            control.check()?;
            sweep(&mut next, ops);
        }
    }
    next.pair_within_actions(control)?;
    let (work, layer) = (next.work, next.into_layer());
    graph.work += work;
    match layer {
        Some(layer) => {
            if graph.goal_level.is_none() && layer.admits(&graph.task.goal) {
                (graph.goal_level, graph.work_to_goal) = (Some(graph.top() + 1), graph.work);
            }
            graph.layers.push(Arc::new(layer));
        }
        None => graph.is_fixed = true,
    }
    Ok(())
}

/// Without the pairs of operators that have to be tried.
pub(super) fn words_per_level(atoms: usize, ops: usize, tuning: GraphTuning) -> u64 {
    (atoms + tuning.rows_per_op * ops) as u64 * atoms.div_ceil(64) as u64
}

/// Lets in the operators that `before` supports, and returns the atoms of the next level.
fn admit_operators(graph: &mut Graph, before: &Layer) -> Bits<AtomId> {
    let (ops, step) = (&graph.task.ops, graph.top() + 1);
    let mut new: Vec<OpId> =
        graph.waiting.iter().copied().filter(|&op| before.admits(&ops.needs[op])).collect();
    new.iter().for_each(|&op| graph.op_level[op] = step);
    // Demands can be mutual, so assume the best and withdraw what lacks an option. Most options
    // come after what demands them, so from the back one pass withdraws a long chain.
    new.reverse();
    loop {
        let count = new.len();
        new.retain(|&op| {
            let has_option =
                |&choice| ops.options[choice].iter().any(|&o| graph.op_level[o] <= step);
            let is_met = ops.demands[op].iter().all(has_option);
            graph.op_level[op] = if is_met { step } else { NEVER };
            is_met
        });
        if new.len() == count {
            break;
        }
    }
    new.reverse();
    graph.work += graph.waiting.len() as u64;
    graph.waiting.retain(|&op| graph.op_level[op] == NEVER);
    let mut present = before.present.clone();
    for &op in &new {
        for &atom in ops.adds[op].iter().filter(|atom| !ops.needs[op].contains(atom)) {
            graph.achievers[atom].push(op);
            if present.insert(atom) {
                graph.atom_level[atom] = step;
            }
        }
    }
    graph.ops.extend(new);
    present
}

/// The next level, starting with every mutex that might hold.
struct Expansion<'a> {
    graph: &'a Graph<'a>,
    before: &'a Layer,
    present: Bits<AtomId>,
    mutexes: BitMatrix<AtomId, AtomId>,
    /// The atoms that nothing in a step with the current operator can need.
    blocked: Bits<AtomId>,
    candidates: Bits<AtomId>,
    scratch: Bits<AtomId>,
    work: u64,
}

impl<'a> Expansion<'a> {
    fn new(graph: &'a Graph, before: &'a Layer, present: Bits<AtomId>, width: usize) -> Self {
        let mut new_atoms = present.clone();
        new_atoms.subtract(before.present());
        let mut mutexes = BitMatrix::empty(width, width);
        for atom in present.iter() {
            let mut row = mutexes.row_mut(atom);
            if new_atoms.contains(atom) {
                row.unite(present.row());
                row.remove(atom);
            } else {
                row.unite(before.mutexes(atom));
                row.unite(new_atoms.row());
            }
        }
        let [blocked, candidates, scratch] = [(); 3].map(|()| Bits::empty(width));
        let work = words_per_level(width, graph.ops.len(), graph.tuning);
        Self { graph, before, present, mutexes, blocked, candidates, scratch, work }
    }

    #[inline(always)]
    fn block_for(&mut self, op: OpId) {
        let task = self.graph.task;
        self.blocked.clear();
        for &need in &task.ops.needs[op] {
            self.blocked.unite(self.before.mutexes(need));
        }
        for access in Access::Need.conflicting() {
            let atoms = op.atoms(task, access).iter().filter(|&&atom| self.present.contains(atom));
            self.blocked.insert_all(atoms.copied());
        }
    }

    #[inline(always)]
    fn allow(&mut self, one: AtomId, other: AtomId) {
        self.mutexes.row_mut(one).remove(other);
        self.mutexes.row_mut(other).remove(one);
    }

    /// Whether `other` can share the step with `op`, for which `blocked` is set.
    #[inline(always)]
    fn goes_with(&self, op: OpId, other: OpId) -> bool {
        let task = self.graph.task;
        !task.ops.needs[other].iter().any(|&need| self.blocked.contains(need))
            && contested_atom(task, op, other).is_none()
    }

    /// The operators of one action do not interfere, so only their needs and opposite effects
    /// can keep them apart.
    fn pair_within_actions(&mut self, control: &Control) -> Result<(), Stop> {
        let (graph, ops) = (self.graph, &self.graph.task.ops);
        let step = graph.top() + 1;
        let has_effects = |&op: &OpId| graph.op_level[op] <= step && !ops.adds[op].is_empty();
        let undoes =
            |a: OpId, b: OpId| ops.deletes[a].iter().any(|atom| ops.adds[b].contains(atom));
        for one in graph.ops.iter().copied().filter(|&op| !ops.is_plain(op)).filter(has_effects) {
            control.check()?;
            let earlier = ops.of_action(ops.action_of[one]).take_while(|&other| other < one);
            for other in earlier.filter(has_effects) {
                self.work += graph.tuning.words_per_sibling_pair;
                // Both ways round, since only one of a fact's two literals may be an atom.
                let contradict = undoes(one, other) || undoes(other, one);
                if !contradict && graph.op_mutex(one, other, step).is_none() {
                    for &atom in &ops.adds[one] {
                        ops.adds[other].iter().for_each(|&partner| self.allow(atom, partner));
                    }
                }
            }
        }
        Ok(())
    }

    /// `None` if nothing has changed.
    fn into_layer(self) -> Option<Layer> {
        let nothing: Arc<[u64]> = Arc::new([]);
        let mut changed = self.present != self.before.present;
        let mut mutexes = IdVec::default();
        for atom in indices::<AtomId>(self.mutexes.rows()) {
            let words = self.mutexes.row(atom).trimmed_words();
            let old = self.before.mutexes.as_slice().get(atom.index()).unwrap_or(&nothing);
            let is_same = **old == *words;
            changed |= !is_same;
            mutexes.push(if is_same { Arc::clone(old) } else { words.into() });
        }
        changed.then_some(Layer { present: self.present, mutexes })
    }
}

vectorised! {
    fn pair_with_persisting(next: &mut Expansion, ops: &[OpId]) {
        for &op in ops {
            let adds = &next.graph.task.ops.adds[op];
            if adds.is_empty() {
                continue;
            }
            next.block_for(op);
            next.candidates.clear();
            next.candidates.unite(next.before.present());
            next.candidates.subtract(next.blocked.row());
            next.candidates.insert_all(adds.iter().copied());
            for &atom in adds {
                if next.mutexes.row(atom).count_common(next.candidates.row()) == 0 {
                    continue;
                }
                next.scratch.assign(next.candidates.row());
                next.scratch.intersect(next.mutexes.row(atom));
                next.mutexes.row_mut(atom).subtract(next.scratch.row());
                for partner in next.scratch.iter() {
                    next.mutexes.row_mut(partner).remove(atom);
                }
            }
        }
    }
}

vectorised! {
    fn pair_with_operators(next: &mut Expansion, ops: &[OpId]) {
        let (graph, task) = (next.graph, &next.graph.task.ops);
        let mut candidates = std::mem::take(&mut next.candidates);
        for &op in ops {
            // The atoms that are still mutex with an effect of `op`, without those that cannot be
            // an effect of a partner: the first sweep would have paired them with each of its
            // needs.
            candidates.clear();
            task.adds[op].iter().for_each(|&atom| candidates.unite(next.mutexes.row(atom)));
            task.needs[op].iter().for_each(|&need| candidates.subtract(next.mutexes.row(need)));
            for access in Access::Add.conflicting() {
                op.atoms(graph.task, access).iter().for_each(|&atom| candidates.remove(atom));
            }
            if candidates.is_empty() {
                continue;
            }
            next.block_for(op);
            for partner in candidates.iter() {
                let achievers = &graph.achievers[partner];
                let found = achievers.iter().position(|&other| next.goes_with(op, other));
                next.work += graph.tuning.words_per_pair * found.unwrap_or(achievers.len()) as u64;
                if found.is_some() {
                    task.adds[op].iter().for_each(|&atom| next.allow(atom, partner));
                }
            }
        }
        next.candidates = candidates;
    }
}
