//! Proposes which operators are the work of one machine.
//!
//! Any proposal is sound, since [`distance`](super::distance) tests the jobs of each machine. Three
//! kinds are made: all operators are one machine's; the machine is an argument of some type, such
//! as a crane; or the machines are the cliques of the operators' mutexes.

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::jobs::Jobs;
use crate::bits::{BitMatrix, Bits};
use crate::contribution::Vertex;
use crate::contribution::cover::Cover;
use crate::contribution::timetable::Machine;
use crate::index::{IdVec, Idx, indices};
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{GroundTask, OpId};
use crate::planning::pddl::model::ObjectId;
use crate::planning::tuning::PoolTuning;

#[derive(Default)]
pub(super) struct Machines {
    /// The object that a machine is, if any.
    pub objects: IdVec<Machine, Option<ObjectId>>,
    pub of_op: FxHashMap<OpId, Machine>,
}

pub(super) fn propose(graph: &Graph, jobs: &Jobs, tuning: PoolTuning) -> Vec<Machines> {
    let ops = IndexSet::<_, FxBuildHasher>::from_iter(jobs.ops.inverse_pairs().map(|(op, _)| op));
    let ops = Vec::from_iter(ops);
    let of_op = ops.iter().map(|&op| (op, Machine::new(0))).collect();
    let mut proposals = vec![Machines { objects: vec![None].into(), of_op }];
    proposals.extend(by_type(graph.task, &ops));
    proposals.extend((ops.len() <= tuning.max_covered_ops).then(|| by_cliques(graph, ops.into())));
    proposals
}

fn arguments(task: &GroundTask, op: OpId) -> &[ObjectId] {
    task.call(task.ops.action_of[op]).map_or(&[], |(_, objects)| objects)
}

/// Objects that fill the same parameter have one type here, since many domains declare none.
fn by_type(task: &GroundTask, ops: &[OpId]) -> Vec<Machines> {
    let objects = ops.iter().flat_map(|&op| arguments(task, op));
    let mut types = UnionFind::new(objects.max().map_or(0, |last| last.index() + 1));
    let mut first_call = FxHashMap::default();
    for (schema, objects) in ops.iter().filter_map(|&op| task.call(task.ops.action_of[op])) {
        for (one, other) in first_call.entry(schema).or_insert(objects).iter().zip(objects) {
            types.union(one.index(), other.index());
        }
    }
    let mut proposals: IndexMap<usize, Machines, FxBuildHasher> = IndexMap::default();
    let mut machine_of = FxHashMap::default();
    for &op in ops {
        for &object in arguments(task, op) {
            let Machines { objects, of_op } =
                proposals.entry(types.find_mut(object.index())).or_default();
            let machine = *machine_of.entry(object).or_insert_with(|| objects.push(Some(object)));
            of_op.entry(op).or_insert(machine);
        }
    }
    proposals.into_values().filter(|machines| machines.objects.len() > 1).collect()
}

fn by_cliques(graph: &Graph, ops: IdVec<Vertex, OpId>) -> Machines {
    let mut mutexes = BitMatrix::empty(ops.len(), ops.len());
    for (vertex, &op) in ops.entries() {
        for (earlier, &other) in ops.entries().take(vertex.index()) {
            if graph.op_mutex(op, other, graph.top() + 1).is_some() {
                mutexes.row_mut(vertex).insert(earlier);
                mutexes.row_mut(earlier).insert(vertex);
            }
        }
    }
    let cover = Cover::greedy(&mutexes, Bits::of(ops.len(), indices(ops.len())).row());
    let members = cover.cliques().inverse_pairs();
    Machines {
        objects: IdVec::filled(None, cover.cliques().len()),
        of_op: members
            .map(|(vertex, clique)| (ops[vertex], Machine::new(clique.index())))
            .collect(),
    }
}
