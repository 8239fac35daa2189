//! Jobs: the steps in which something is achieved for the first time.
//!
//! A job is a set of atoms, none of them initial, and is *done* in the first step that adds one.
//! The jobs are the landmarks of the goal, the disjunctive landmarks that back-chaining finds
//! behind those (Richter, Helmert and Westphal 2008), and the atoms that nothing deletes. The goal
//! may not need these last, but a sub-goal does.
//!
//! That is only a choice of sets. Which atoms imply a job is computed afterwards, and holds for
//! any.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::bits::{BitMatrix, Bits, Row};
use crate::control::{Control, Stop};
use crate::index::{Idx, Lists, index_type};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::landmarks::{Landmarks, labels};
use crate::planning::ground::{AtomId, GroundTask, NEVER, OpId};
use crate::planning::tuning::PoolTuning;

index_type!(pub(crate) struct JobId);

type AtomSets = IndexSet<Vec<AtomId>, FxBuildHasher>;

#[derive(Default)]
pub(crate) struct Jobs {
    pub atoms: Lists<JobId, AtomId>,
    /// The operators that can do a job: those that add one of its atoms, and can be the first to.
    pub ops: Lists<JobId, OpId>,
    /// The atoms that are false until a job is done.
    pub implying: Lists<JobId, AtomId>,
    implied: BitMatrix<AtomId, JobId>,
}

impl Jobs {
    /// `graph` must be at its fixed point.
    pub(super) fn find(
        graph: &Graph,
        landmarks: &Landmarks,
        tuning: PoolTuning,
        control: &Control,
    ) -> Result<Self, Stop> {
        let behind_goal = landmarks.behind(&graph.task.goal);
        let mut sets: AtomSets = behind_goal.iter().map(|atom| vec![atom]).collect();
        sets.truncate(tuning.max_jobs);
        let mut jobs = Self::of(graph, &sets, control)?;
        let mut chained = 0;
        for _ in 0..tuning.chaining_rounds {
            let newest = jobs.ops.entries().skip(std::mem::replace(&mut chained, sets.len()));
            let found = newest.flat_map(|(_, ops)| disjunctive_needs(graph.task, ops));
            sets.extend(found.filter(|set| !set.iter().any(|&atom| behind_goal.contains(atom))));
            sets.truncate(tuning.max_jobs);
            if sets.len() == chained {
                break;
            }
            jobs = Self::of(graph, &sets, control)?;
        }
        let lasting = lasting_atoms(graph, &sets);
        if !lasting.is_empty() && sets.len() + lasting.len() <= tuning.max_jobs {
            sets.extend(lasting.into_iter().map(|atom| vec![atom]));
            jobs = Self::of(graph, &sets, control)?;
        }
        let pairs = graph
            .task
            .literals
            .ids()
            .flat_map(|it| jobs.implied.row(it).members().map(move |job| (job, it)));
        jobs.implying = Lists::grouped(sets.len(), pairs);
        Ok(jobs)
    }

    fn of(graph: &Graph, sets: &AtomSets, control: &Control) -> Result<Self, Stop> {
        let mut jobs = Self::default();
        sets.iter().for_each(|set| _ = jobs.atoms.push(set.iter().copied()));
        let jobs_of = Lists::grouped(graph.task.atom_count(), jobs.atoms.inverse_pairs());
        jobs.implied = labels(graph, sets.len(), |atom| jobs_of[atom].iter().copied(), control)?;
        for job in jobs.atoms.ids() {
            let achievers = jobs.atoms[job].iter().flat_map(|&atom| graph.achievers(atom, NEVER));
            let is_first = |&op: &OpId| !jobs.must_follow(graph.task, op, job);
            let mut ops = Vec::from_iter(achievers.copied().filter(is_first));
            ops.sort_unstable_by_key(|op| op.index());
            ops.dedup();
            jobs.ops.push(ops);
        }
        Ok(jobs)
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    /// Whether every plan does `job`.
    pub fn is_needed(&self, task: &GroundTask, job: JobId) -> bool {
        task.goal.iter().any(|&goal| self.implied_by(goal).contains(job))
    }

    /// The jobs that are done whenever `atom` is true.
    pub fn implied_by(&self, atom: AtomId) -> Row<'_, JobId> {
        self.implied.row(atom)
    }

    /// Whether `op` can only run in a later step than that of `job`.
    fn must_follow(&self, task: &GroundTask, op: OpId, job: JobId) -> bool {
        task.ops.needs[op].iter().any(|&need| self.implied_by(need).contains(job))
    }

    /// Whether `op` can run in an earlier step than that of `job`.
    pub(super) fn can_precede(&self, task: &GroundTask, op: OpId, job: JobId) -> bool {
        let mut atoms = task.ops.needs[op].iter().chain(&task.ops.adds[op]);
        !atoms.any(|&atom| self.implied_by(atom).contains(job))
    }
}

/// For each predicate of which all of `ops` need an atom that is not initial, those atoms.
fn disjunctive_needs(task: &GroundTask, ops: &[OpId]) -> impl Iterator<Item = Vec<AtomId>> + use<> {
    let mut by_predicate: IndexMap<_, (Vec<OpId>, Vec<AtomId>), FxBuildHasher> = Default::default();
    for &op in ops {
        for &need in task.ops.needs[op].iter().filter(|&&need| !task.init.contains(need)) {
            let predicate = task.literals[need].map(|it| (task.facts.get(it.fact).0, it.positive));
            let (needers, atoms) = by_predicate.entry(predicate).or_default();
            needers.extend((needers.last() != Some(&op)).then_some(op));
            atoms.push(need);
        }
    }
    let all = ops.len();
    let shared = by_predicate.into_values().filter(move |(needers, _)| needers.len() == all);
    shared.map(|(_, mut atoms)| {
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    })
}

/// The atoms that can be achieved, are never deleted, and are in none of `sets`.
fn lasting_atoms(graph: &Graph, sets: &AtomSets) -> Vec<AtomId> {
    let task = graph.task;
    let mut others = Bits::of(task.atom_count(), sets.iter().flatten().copied());
    others.insert_all(task.ops.deletes.inverse_pairs().map(|(atom, _)| atom));
    others.unite(task.init.row());
    graph.layer(graph.top()).present().without(others.row()).collect()
}
