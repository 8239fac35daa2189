//! A bound from machines that share jobs: projection consistency across steps.
//!
//! The atoms imply [jobs](crate::planning::analysis::pools). On each machine, a job cannot be done
//! before its level in the graph, nor so late that one of the atoms has no time to follow. If the
//! jobs of a pool do not fit those windows, the atoms are out of reach.

use std::sync::Arc;

use super::{Argument, Due, Job, LowerBound, MachineRoom, Workload};
use crate::bits::Bits;
use crate::contribution::Symbol;
use crate::contribution::timetable::{Timetable, Window};
use crate::index::{IdVec, Idx, Lists};
use crate::planning::analysis::Analyses;
use crate::planning::analysis::pools::{JobId, Mode, ModeId, Pool, Pools, first_level_that};
use crate::planning::ground::{AtomId, Level, NEVER};
use crate::planning::limits::Halt;
use crate::planning::tuning::PoolTuning;

#[derive(Clone)]
struct SharedJobs {
    pools: Arc<Pools>,
    tuning: PoolTuning,
    count: Count,
    /// The pool behind the last bound.
    best: usize,
}

/// The timetable of one pool for one set of atoms.
#[derive(Clone, Default)]
struct Count {
    implied: Bits<JobId>,
    /// The steps that must follow each mode.
    tails: IdVec<ModeId, Level>,
    timetable: Timetable,
    jobs: IdVec<Symbol, JobId>,
    /// The mode behind each of a job's windows.
    modes: Lists<Symbol, ModeId>,
    /// Atoms and their delays looked at so far,
    delays_read: u64,
    /// and windows matched.
    windows_matched: u64,
}

pub(super) fn build(analyses: &Analyses) -> Result<Option<Box<dyn LowerBound>>, Halt> {
    let tuning = analyses.options.tuning.pools;
    let bound =
        |pools| SharedJobs { pools: Arc::clone(pools), tuning, count: Count::default(), best: 0 };
    Ok(analyses.pools()?.map(|pools| Box::new(bound(pools)) as _))
}

impl Count {
    fn prepare(&mut self, pools: &Pools, pool: &Pool, atoms: impl Iterator<Item = AtomId>) {
        self.implied.reset(pools.jobs.len());
        self.tails.refill(0, pool.modes.len());
        for atom in atoms {
            self.delays_read += 1 + pool.delays[atom].len() as u64;
            self.implied.unite(pools.jobs.implied_by(atom));
            for &(mode, steps) in &pool.delays[atom] {
                self.tails[mode] = self.tails[mode].max(steps);
            }
        }
    }

    /// Jobs that do not fit into `level` steps.
    fn overload(&mut self, pool: &Pool, level: Level) -> Option<&[Symbol]> {
        self.timetable.reset(pool.machines.len(), pool.gap);
        self.jobs.clear();
        self.modes.clear();
        let last = |mode| level.saturating_sub(self.tails[mode]);
        for (job, modes) in pool.jobs().filter(|&(job, _)| self.implied.contains(job)) {
            self.jobs.push(job);
            let id = self.modes.push(modes.filter(|&mode| pool.modes[mode].earliest <= last(mode)));
            self.timetable.add_job(self.modes[id].iter().map(|&mode| {
                let Mode { machine, earliest, .. } = pool.modes[mode];
                Window { machine, first: earliest, last: last(mode) }
            }));
        }
        self.windows_matched += self.modes.total_len() as u64;
        self.timetable.overload()
    }

    /// The machines that can do any of the jobs of an `overload`.
    fn rooms(&self, pool: &Pool, overload: &[Symbol]) -> Vec<MachineRoom> {
        let capacities = self.timetable.capacities(overload);
        let ways = overload
            .iter()
            .flat_map(|&job| self.modes[job].iter().zip(self.timetable.windows(job)));
        let room = |(machine, &capacity)| {
            let own = ways.clone().filter(|(_, window)| window.machine == machine);
            let first = own.clone().map(|(_, window)| window.first).min()?;
            let last = own.clone().map(|(_, window)| window.last).max()?;
            let ops = own.flat_map(|(&mode, _)| &pool.modes[mode].ops).copied().collect();
            Some(MachineRoom { object: pool.machines[machine], ops, steps: first..=last, capacity })
        };
        capacities.entries().filter_map(room).collect()
    }

    /// The first level above `level` without an overload, if `level` has one.
    fn steps_above(&mut self, pool: &Pool, level: Level) -> Option<Level> {
        self.overload(pool, level)?;
        Some(first_level_that(level, |level| self.overload(pool, level).is_none()))
    }
}

impl LowerBound for SharedJobs {
    fn steps(&mut self, atoms: &[AtomId], mut known: Level) -> Level {
        for (position, pool) in self.pools.list.iter().enumerate() {
            self.count.prepare(&self.pools, pool, atoms.iter().copied());
            if known < NEVER
                && let Some(steps) = self.count.steps_above(pool, known)
            {
                (known, self.best) = (steps, position);
            }
        }
        known
    }

    /// Drops each atom without which the jobs of the overload are still implied, and still too
    /// many.
    fn shrink(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> Option<Level> {
        let (pools, count) = (&*self.pools, &mut self.count);
        let pool = &pools.list[self.best];
        count.prepare(pools, pool, atoms.iter().copied());
        let overload = count.overload(pool, level)?.to_vec();
        let jobs = Bits::of(pools.jobs.len(), overload.iter().map(|&job| count.jobs[job]));
        atoms.retain(|&atom| {
            let mut delayed = pool.delays[atom].iter().map(|&(mode, _)| pool.modes[mode].job);
            jobs.intersects(pools.jobs.implied_by(atom)) || delayed.any(|job| jobs.contains(job))
        });
        for position in (0..atoms.len()).rev() {
            count.prepare(
                pools,
                pool,
                atoms.iter().copied().filter(|&atom| atom != atoms[position]),
            );
            if jobs.row().is_subset(count.implied.row()) && count.overload(pool, level).is_some() {
                atoms.remove(position);
            }
        }
        count.prepare(pools, pool, atoms.iter().copied());
        // Without the other jobs the cliques may start elsewhere, and hide the overload.
        Some(count.steps_above(pool, level).unwrap_or(level + 1))
    }

    /// The matching puts jobs as early as it can. One that it leaves for its last possible step is
    /// due, or else the atoms that have to follow it are.
    fn advise(&mut self, atoms: &[AtomId], level: Level, due: &mut Due) {
        let (pool, count) = (&self.pools.list[self.best], &mut self.count);
        count.prepare(&self.pools, pool, atoms.iter().copied());
        if count.overload(pool, level).is_some() {
            return;
        }
        let mut late = Bits::empty(pool.modes.len());
        for (job, modes) in count.modes.entries() {
            let is_late = |&mode: &ModeId| {
                count.timetable.place(job)
                    == Some((pool.modes[mode].machine, level - count.tails[mode]))
            };
            late.insert_all(modes.iter().copied().find(is_late));
        }
        let now = late.iter().filter(|&mode| count.tails[mode] == 0);
        due.ops.extend(now.flat_map(|mode| &pool.modes[mode].ops));
        let binds =
            |&(mode, steps): &(ModeId, Level)| late.contains(mode) && steps == count.tails[mode];
        due.atoms.extend(atoms.iter().filter(|&&atom| pool.delays[atom].iter().any(binds)));
    }

    fn argument(&mut self, atoms: &[AtomId], level: Level) -> Option<Argument> {
        self.pools.list.iter().find_map(|pool| {
            self.count.prepare(&self.pools, pool, atoms.iter().copied());
            let mut overload = self.count.overload(pool, level)?.to_vec();
            overload.sort_unstable();
            let atoms = |&job: &Symbol| self.pools.jobs.atoms[self.count.jobs[job]].to_vec();
            let machines = self.count.rooms(pool, &overload);
            Some(Argument::SharedJobs {
                jobs: overload.iter().map(atoms).collect(),
                gap: pool.gap,
                machines,
            })
        })
    }

    /// Of each pool the jobs that do not fit, or else all.
    fn workloads(&mut self, atoms: &[AtomId], level: Level) -> Vec<Workload> {
        let (pools, count) = (&*self.pools, &mut self.count);
        let workload = |pool: &Pool| {
            count.prepare(pools, pool, atoms.iter().copied());
            let overload = count.overload(pool, level).map(<[Symbol]>::to_vec);
            let is_needed =
                overload.is_some() || pool.jobs().all(|it| count.implied.contains(it.0));
            let is_counted = |job: &JobId| match &overload {
                Some(symbols) => symbols.iter().any(|&it| count.jobs[it] == *job),
                None => true,
            };
            let mode = |id| &pool.modes[id];
            let jobs = pool.jobs().filter(|(job, _)| is_counted(job)).map(|(job, modes)| Job {
                atoms: pools.jobs.atoms[job].to_vec(),
                modes: modes
                    .map(mode)
                    .map(|it: &Mode| (it.machine.index(), it.ops.clone()))
                    .collect(),
            });
            Workload { jobs: jobs.collect(), gap: pool.gap, is_needed }
        };
        pools.list.iter().map(workload).collect()
    }

    fn ticks(&self) -> u64 {
        self.count.delays_read / self.tuning.delays_per_tick
            + self.count.windows_matched * self.tuning.ticks_per_window
    }

    fn boxed_clone(&self) -> Box<dyn LowerBound> {
        Box::new(self.clone())
    }
}
