//! Picks the jobs of each pool, and the pools that are worth counting.
//!
//! For one proposal of machines and one gap, the jobs that are pairwise so far apart are a clique,
//! which is grown greedily. Jobs of one action schema tend to be alike, so each schema starts one.
//! The gap then rises for as long as enough of the jobs are left. Machines that share no job go to
//! different pools.

use std::cmp::Reverse;
use std::rc::Rc;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::distance::{Distances, Profile};
use super::jobs::{JobId, Jobs};
use super::machines::{self, Machines};
use super::{Mode, Pool};
use crate::contribution::timetable::{Machine, Timetable, Window};
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, Lists};
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{Level, NEVER};
use crate::planning::pddl::model::ObjectId;
use crate::planning::tuning::PoolTuning;

/// The modes of one job, in the order of their machines.
type Job = Rc<[Profile]>;

/// A pool that may be chosen.
struct Candidate {
    gap: Level,
    machines: IdVec<Machine, Option<ObjectId>>,
    jobs: Vec<Job>,
    /// The fewest steps in which the count lets all the jobs be done.
    steps: Level,
}

pub(super) fn busiest_pools(
    graph: &Graph,
    jobs: &Jobs,
    tuning: PoolTuning,
    control: &Control,
) -> Result<Vec<Pool>, Stop> {
    let (task, mut distances) = (graph.task, Distances::new(graph, jobs));
    let work = tuning.spare_work + graph.ticks() / tuning.graph_ticks_per_work;
    let mut candidates = Vec::new();
    for machines in machines::propose(graph, jobs, tuning) {
        let mut owned =
            Vec::from_iter(jobs.ops.ids().filter_map(|job| modes(graph, jobs, &machines, job)));
        owned.sort_by_cached_key(|modes| (!jobs.is_needed(task, modes[0].job), modes.len()));
        let profiled =
            |modes: Vec<Mode>| modes.into_iter().map(|it| distances.profile(it)).collect();
        let owned: Vec<Job> = owned.into_iter().map(profiled).collect();
        let schema = |job: &Job| task.call(task.ops.action_of[job[0].mode.ops[0]]).map(|it| it.0);
        let mut counts = IndexMap::<_, usize, FxBuildHasher>::default();
        owned.iter().for_each(|job| *counts.entry(schema(job)).or_default() += 1);
        counts.sort_by_cached_key(|_, &count| Reverse(count));
        for first in counts.into_keys().take(tuning.max_schemas) {
            control.check()?;
            let mut members = owned.clone();
            members.sort_by_key(|job| schema(job) != first);
            candidates.extend(cliques_by_gap(&mut distances, &machines, members, work, tuning));
        }
    }
    let is_needed =
        |it: &&Candidate| it.jobs.iter().all(|job| jobs.is_needed(task, job[0].mode.job));
    let bound = candidates
        .iter()
        .filter(is_needed)
        .map(|it| it.steps)
        .fold(graph.lower_bound(), Level::max);
    candidates.retain(|it| u64::from(it.steps) * 100 >= u64::from(bound) * tuning.min_busy_percent);
    candidates.sort_by_key(|it| Reverse((it.steps, it.gap, it.jobs.len())));
    let mut pools: Vec<Pool> = Vec::new();
    for candidate in candidates {
        if pools.len() < tuning.max_pools && !pools.iter().any(|it| candidate.is_within(it)) {
            control.check()?;
            distances.work_left = work;
            pools.push(candidate.into_pool(&mut distances, task.atom_count()));
        }
    }
    Ok(pools)
}

/// `None` unless `job` has operators, and each is the work of one of `machines`.
fn modes(graph: &Graph, jobs: &Jobs, machines: &Machines, job: JobId) -> Option<Vec<Mode>> {
    let owned = jobs.ops[job].iter().map(|&op| Some((*machines.of_op.get(&op)?, op)));
    let mut owned = owned.collect::<Option<Vec<_>>>().filter(|owned| !owned.is_empty())?;
    owned.sort_unstable();
    let mode = |group: &[(_, _)]| {
        let ops = Vec::from_iter(group.iter().map(|&(_, op)| op));
        let earliest = ops.iter().map(|&op| graph.op_level(op)).fold(NEVER, Level::min);
        Mode { job, machine: group[0].0, ops, earliest }
    };
    Some(owned.chunk_by(|one, other| one.0 == other.0).map(mode).collect())
}

/// For each gap, those of the jobs of the last gap that keep it.
fn cliques_by_gap(
    distances: &mut Distances,
    machines: &Machines,
    mut members: Vec<Job>,
    work: u64,
    tuning: PoolTuning,
) -> Vec<Candidate> {
    let mut found: Vec<(Level, Vec<Job>)> = Vec::new();
    for gap in (1..=tuning.max_gap).chain([NEVER]) {
        distances.work_left = work;
        let mut clique: Vec<Job> = Vec::new();
        for job in &members {
            if clique.iter().all(|member| are_apart(distances, job, member, gap)) {
                clique.push(Rc::clone(job));
            }
        }
        let groups = crowded_groups(clique, machines.objects.len());
        if groups.is_empty() {
            break;
        }
        // A group that has lost no job stands only with its wider gap.
        let is_same =
            |one: &[Job], other: &[Job]| one.len() == other.len() && Rc::ptr_eq(&one[0], &other[0]);
        found.retain(|(_, earlier)| !groups.iter().any(|group| is_same(group, earlier)));
        members = groups.concat();
        found.extend(groups.into_iter().map(|group| (gap, group)));
    }
    found.into_iter().map(|(gap, jobs)| Candidate::new(gap, machines, jobs)).collect()
}

/// Whether two jobs are `gap` steps apart on every machine that can do both.
fn are_apart(distances: &mut Distances, one: &Job, other: &Job, gap: Level) -> bool {
    one.iter().all(|own| {
        let same = other.binary_search_by_key(&own.mode.machine, |it| it.mode.machine);
        same.ok().is_none_or(|same| distances.are_apart(own, &other[same], gap))
    })
}

/// Splits `jobs` by the machines that they share, and keeps the parts where a count can say more
/// than a mutex: those with over two jobs, and more jobs than machines.
fn crowded_groups(jobs: Vec<Job>, machine_count: usize) -> Vec<Vec<Job>> {
    let mut shared = UnionFind::new(machine_count);
    for pair in jobs.iter().flat_map(|job| job.windows(2)) {
        shared.union(pair[0].mode.machine.index(), pair[1].mode.machine.index());
    }
    let group_of = shared.into_labeling();
    let mut groups = IndexMap::<usize, Vec<Job>, FxBuildHasher>::default();
    for job in jobs {
        groups.entry(group_of[job[0].mode.machine.index()]).or_default().push(job);
    }
    groups.retain(|group, jobs| {
        jobs.len() > group_of.iter().filter(|&it| it == group).count().max(2)
    });
    groups.into_values().collect()
}

impl Candidate {
    fn new(gap: Level, machines: &Machines, jobs: Vec<Job>) -> Self {
        let mut timetable = Timetable::default();
        let mut fits = |last: Level| {
            timetable.reset(machines.objects.len(), gap);
            for job in &jobs {
                let modes = job.iter().map(|it| &it.mode).filter(|mode| mode.earliest <= last);
                timetable.add_job(modes.map(|it| Window {
                    machine: it.machine,
                    first: it.earliest,
                    last,
                }));
            }
            timetable.overload().is_none()
        };
        let steps = super::first_level_that(0, &mut fits);
        Self { gap, machines: machines.objects.clone(), jobs, steps }
    }

    /// Whether `pool` has these jobs, as far apart and on no more machines.
    fn is_within(&self, pool: &Pool) -> bool {
        let modes: FxHashMap<_, _> = pool.jobs().map(|(job, modes)| (job, modes.count())).collect();
        let has = |job: &Job| modes.get(&job[0].mode.job).is_some_and(|&count| count <= job.len());
        pool.gap >= self.gap && self.jobs.iter().all(has)
    }

    fn into_pool(self, distances: &mut Distances, atom_count: usize) -> Pool {
        let (mut modes, mut delays) = (IdVec::default(), Vec::new());
        for profile in self.jobs.iter().flat_map(|job| job.iter()) {
            let id = modes.push(profile.mode.clone());
            delays.extend(
                distances.delays(profile).into_iter().map(|(atom, steps)| (atom, (id, steps))),
            );
        }
        let delays = Lists::grouped(atom_count, delays.iter().copied());
        Pool { gap: self.gap, machines: self.machines, modes, delays }
    }
}
