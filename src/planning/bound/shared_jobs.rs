//! A bound from machines that share jobs: projection consistency across steps.
//!
//! The atoms imply [jobs](crate::planning::analysis::pools). On each machine, a job cannot be done
//! before its level in the graph, nor so late that one of the atoms has no time to follow. If the
//! jobs of a pool do not fit those windows, the atoms are out of reach.

use std::sync::Arc;

use super::{Argument, LowerBound};
use crate::bits::Bits;
use crate::contribution::Symbol;
use crate::contribution::timetable::{Timetable, Window};
use crate::index::IdVec;
use crate::planning::analysis::Analyses;
use crate::planning::analysis::pools::{JobId, ModeId, Pool, Pools, first_level_that};
use crate::planning::ground::{AtomId, Level, NEVER};
use crate::planning::limits::Halt;

#[derive(Clone)]
struct SharedJobs {
    pools: Arc<Pools>,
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
}

pub(super) fn build(analyses: &Analyses) -> Result<Option<Box<dyn LowerBound>>, Halt> {
    let bound = |pools| SharedJobs { pools: Arc::clone(pools), count: Count::default(), best: 0 };
    Ok(analyses.pools()?.map(|pools| Box::new(bound(pools)) as _))
}

impl Count {
    fn prepare(&mut self, pools: &Pools, pool: &Pool, atoms: impl Iterator<Item = AtomId>) {
        self.implied.reset(pools.jobs.len());
        self.tails.refill(0, pool.modes.len());
        for atom in atoms {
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
        for (job, modes) in pool.jobs().filter(|&(job, _)| self.implied.contains(job)) {
            self.jobs.push(job);
            self.timetable.add_job(modes.filter_map(|id| {
                let (mode, last) = (&pool.modes[id], level.checked_sub(self.tails[id])?);
                (mode.earliest <= last).then_some(Window {
                    machine: mode.machine,
                    first: mode.earliest,
                    last,
                })
            }));
        }
        self.timetable.overload()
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

    /// Drops each atom without which the pool is still overloaded.
    fn shrink(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> Option<Level> {
        let (pools, count) = (&*self.pools, &mut self.count);
        let pool = &pools.list[self.best];
        for position in (0..atoms.len()).rev() {
            let others = atoms.iter().copied().filter(|&atom| atom != atoms[position]);
            count.prepare(pools, pool, others);
            if count.overload(pool, level).is_some() {
                atoms.remove(position);
            }
        }
        count.prepare(pools, pool, atoms.iter().copied());
        count.steps_above(pool, level)
    }

    fn argument(&mut self, _atoms: &[AtomId], _level: Level) -> Option<Argument> {
        None
    }

    fn boxed_clone(&self) -> Box<dyn LowerBound> {
        Box::new(self.clone())
    }
}
