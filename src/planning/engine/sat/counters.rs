//! Projection across steps as redundant clauses: a running count of the jobs of each
//! [pool](crate::planning::analysis::pools).
//!
//! In `gap` steps a machine does one job at most, so the count rises by no more than the machines
//! that were busy. Unit propagation then sees that too few steps are left, and a learned clause can
//! speak of how many jobs are done where it would otherwise have to say which.
//!
//! No plan is lost: for each job let the first step that adds one of its atoms, and one mode that
//! does so there, give these variables their values.

use super::clauses::{Clauses, FALSE, Lit};
use super::totalizer::Unary;
use crate::bits::Bits;
use crate::contribution::timetable::Machine;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::pools::{JobId, Mode, ModeId, Pool, Pools};
use crate::planning::ground::{AtomId, Level, NEVER, OpId};

type Done = IdVec<JobId, Lit>;

pub(super) struct Counters<'a> {
    pools: &'a Pools,
    /// The jobs that are in some pool.
    counted: Bits<JobId>,
    /// For each level, whether each job is done.
    done: Vec<Done>,
    counters: Vec<Counter<'a>>,
}

struct Counter<'a> {
    pool: &'a Pool,
    modes_of: Lists<Machine, ModeId>,
    levels: Vec<Tally>,
}

/// One pool at one level.
#[derive(Default)]
struct Tally {
    /// Whether a mode does its job in the step into this level.
    modes: IdVec<ModeId, Lit>,
    /// The modes that are not tied to their operators yet.
    untied: Vec<ModeId>,
    busy: IdVec<Machine, Lit>,
    jobs_done: Unary,
}

impl<'a> Counters<'a> {
    pub fn new(pools: &'a Pools) -> Self {
        let modes = pools.list.iter().flat_map(|pool| pool.modes.iter());
        Self {
            pools,
            counted: Bits::of(pools.jobs.len(), modes.map(|mode| mode.job)),
            done: vec![IdVec::filled(FALSE, pools.jobs.len())],
            counters: pools.list.iter().map(Counter::new).collect(),
        }
    }

    /// `atoms` are the literals of the new level.
    pub fn add_level(&mut self, atoms: &IdVec<AtomId, Lit>, clauses: &mut Clauses) {
        let (level, mut done) = (self.done.len(), IdVec::filled(FALSE, self.pools.jobs.len()));
        for mode in self.pools.list.iter().flat_map(|pool| pool.modes.iter()) {
            if mode.earliest as usize <= level && done[mode.job] == FALSE {
                done[mode.job] = clauses.fresh();
                clauses.add([-self.done[level - 1][mode.job], done[mode.job]]);
            }
        }
        self.done.push(done);
        self.imply_jobs(atoms, clauses);
        for counter in &mut self.counters {
            counter.add_level(&self.done[level - 1], &self.done[level], clauses);
        }
    }

    /// An atom says that its jobs were done, as long ago as it takes to follow them.
    fn imply_jobs(&self, atoms: &IdVec<AtomId, Lit>, clauses: &mut Clauses) {
        let (jobs, level) = (&self.pools.jobs, self.done.len() - 1);
        let mut least_delay = IdVec::filled(NEVER, jobs.len());
        for (atom, &literal) in atoms.entries().filter(|&(_, &literal)| literal != FALSE) {
            let implied = jobs.implied_by(atom).common(self.counted.row());
            implied.clone().for_each(|job| least_delay[job] = NEVER);
            for pool in &self.pools.list {
                for &(mode, steps) in &pool.delays[atom] {
                    let least = &mut least_delay[pool.modes[mode].job];
                    *least = steps.min(*least);
                }
            }
            for job in implied {
                // Any other atom that implies the job has a delay after each of its modes.
                let delay = if jobs.atoms[job].contains(&atom) { 0 } else { least_delay[job] };
                clauses.add([-literal, self.done[level.saturating_sub(delay as usize)][job]]);
            }
        }
    }

    /// Makes each mode imply one of its operators, once they are all encoded. `runs` gives `None`
    /// for one that a longer horizon may still bring into the step into `level`.
    pub fn tie_modes(
        &mut self,
        level: Level,
        runs: impl Fn(OpId) -> Option<Lit>,
        clauses: &mut Clauses,
    ) {
        for Counter { pool, levels, .. } in &mut self.counters {
            let Tally { modes, untied, .. } = &mut levels[level as usize];
            untied.retain(|&mode| {
                let ops: Option<Vec<Lit>> =
                    pool.modes[mode].ops.iter().map(|&op| runs(op)).collect();
                ops.map(|ops| clauses.add(ops.into_iter().chain([-modes[mode]]))).is_none()
            });
        }
    }
}

impl<'a> Counter<'a> {
    fn new(pool: &'a Pool) -> Self {
        let machines = pool.modes.entries().map(|(id, mode)| (mode.machine, id));
        let start = Tally { busy: IdVec::filled(FALSE, pool.machines.len()), ..Tally::default() };
        Self { pool, modes_of: Lists::grouped(pool.machines.len(), machines), levels: vec![start] }
    }

    fn add_level(&mut self, before: &Done, done: &Done, clauses: &mut Clauses) {
        let (pool, level) = (self.pool, self.levels.len());
        let modes = self.encode_modes(before, done, clauses);
        let since = level.saturating_sub(pool.gap as usize);
        let (mut busy, mut busy_since) = (IdVec::default(), Vec::new());
        for (machine, own) in self.modes_of.entries() {
            let now = clauses.any_of(own.iter().map(|&mode| modes[mode]));
            let earlier = self.levels[since + 1..].iter().map(|tally| tally.busy[machine]);
            earlier.clone().for_each(|then| clauses.add([-then, -now]));
            busy_since.push(clauses.any_of(earlier.chain([now])));
            busy.push(now);
        }
        let mut jobs = Vec::from_iter(pool.jobs().map(|(job, _)| done[job]));
        jobs.retain(|&it| it != FALSE);
        busy_since.retain(|&it| it != FALSE);
        let jobs_done = Unary::count(&jobs, self.capacity(level as Level), clauses);
        let gain = Unary::count(&busy_since, busy_since.len(), clauses);
        jobs_done.limit_to_sum(&self.levels[since].jobs_done, &gain, clauses);
        self.levels[level - 1].jobs_done.limit_to_sum(&jobs_done, &Unary::default(), clauses);
        let untied = modes.ids().filter(|&mode| modes[mode] != FALSE).collect();
        self.levels.push(Tally { modes, untied, busy, jobs_done });
    }

    /// A job becomes done exactly when one of its modes does it.
    fn encode_modes(
        &self,
        before: &Done,
        done: &Done,
        clauses: &mut Clauses,
    ) -> IdVec<ModeId, Lit> {
        let is_possible = |mode: &Mode| mode.earliest as usize <= self.levels.len();
        let variable = |mode| if is_possible(mode) { clauses.fresh() } else { FALSE };
        let modes: IdVec<ModeId, Lit> = self.pool.modes.iter().map(variable).collect();
        for (job, own) in self.pool.jobs() {
            let own = own.map(|mode| modes[mode]);
            for mode in own.clone() {
                clauses.add([-mode, -before[job]]);
                clauses.add([-mode, done[job]]);
            }
            clauses.add([-done[job], before[job]].into_iter().chain(own));
        }
        modes
    }

    /// The most jobs that the machines can have done at `level`.
    fn capacity(&self, level: Level) -> usize {
        let steps_after_first = self.modes_of.entries().filter_map(|(_, own)| {
            level.checked_sub(own.iter().map(|&mode| self.pool.modes[mode].earliest).min()?)
        });
        steps_after_first.map(|steps| (steps / self.pool.gap) as usize + 1).sum()
    }
}
