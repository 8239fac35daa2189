//! Lower bounds on the steps that a set of atoms needs from the initial state.
//!
//! A bound implements [`LowerBound`] and has a line in [`BOUNDS`]. It then raises the first
//! horizon, cuts the backward engine's sub-goals, orders its supporters and gives reasons to
//! `explain`, with no change to those.

mod landmark_cliques;
mod shared_jobs;
#[cfg_attr(not(feature = "cadical"), expect(dead_code))]
mod workload;

use std::ops::RangeInclusive;

#[cfg(feature = "cadical")]
pub(crate) use workload::workloads;
pub(crate) use workload::{Job, Workload};

use super::analysis::Analyses;
use super::ground::{AtomId, Level, NEVER, OpId};
use super::limits::Halt;
use super::options::Technique;
use super::pddl::model::ObjectId;

/// Makes a bound from the analyses that it needs, unless it does not suit the task.
type Build = fn(&Analyses) -> Result<Option<Box<dyn LowerBound>>, Halt>;

/// Each bound, with the technique that switches it off. The cheapest comes first.
const BOUNDS: &[(Technique, Build)] =
    &[(Technique::Counting, landmark_cliques::build), (Technique::Counting, shared_jobs::build)];

/// An admissible estimate for regression. Its methods take `&mut self` only for scratch space.
pub(super) trait LowerBound: Send + Sync {
    /// No plan of fewer steps makes all of `atoms` true together. [`NEVER`] says that none does.
    /// A bound that cannot beat `known`, which the caller has no use for, may return that instead.
    fn steps(&mut self, atoms: &[AtomId], known: Level) -> Level;

    /// Right after [`Self::steps`] gave more than `level` for `atoms`, may drop those that this
    /// does not rest on. Then it returns the bound for the rest, which must be above `level` too.
    fn shrink(&mut self, _atoms: &mut Vec<AtomId>, _level: Level) -> Option<Level> {
        None
    }

    /// Adds to `due` what it expects of the last step of a plan that makes `atoms` true at `level`.
    /// That is only tried first.
    fn advise(&mut self, _atoms: &[AtomId], _level: Level, _due: &mut Due) {}

    /// Why `atoms` need more than `level` steps, if that is so and a reader can be shown why.
    fn argument(&mut self, _atoms: &[AtomId], _level: Level) -> Option<Argument> {
        None
    }

    /// What it counts for `atoms` at `level`, if a proof can count the same.
    fn workloads(&mut self, _atoms: &[AtomId], _level: Level) -> Vec<Workload> {
        Vec::new()
    }

    /// The effort so far, if it is enough to matter.
    fn ticks(&self) -> u64 {
        0
    }

    /// The same bound, with scratch space of its own.
    fn boxed_clone(&self) -> Box<dyn LowerBound>;
}

/// What a step should not leave to earlier ones.
#[derive(Default)]
pub(crate) struct Due {
    pub ops: Vec<OpId>,
    /// These had better be added than kept.
    pub atoms: Vec<AtomId>,
}

/// The reason for a bound, in a form that `explain` can put into words.
pub(crate) enum Argument {
    /// Each event needs a step of its own, and none can come before step `earliest`. An event makes
    /// its atom true for the first time or, if its flag is set, again.
    DistinctSteps { events: Vec<(AtomId, bool)>, earliest: Level },
    /// Each job is to make one of its atoms true. A machine does one in `gap` steps, or with a gap
    /// of [`NEVER`] one in all, and so the machines have room for too few.
    SharedJobs { jobs: Vec<Vec<AtomId>>, gap: Level, machines: Vec<MachineRoom> },
}

/// What one machine can do for some jobs.
pub(crate) struct MachineRoom {
    pub object: Option<ObjectId>,
    /// Those that do the jobs there.
    pub ops: Vec<OpId>,
    /// From the first to the last in which it could do any.
    pub steps: RangeInclusive<Level>,
    /// The most jobs that fit.
    pub capacity: usize,
}

/// The bounds that apply to one task. Each user takes a clone.
#[derive(Default)]
pub(super) struct LowerBounds(pub(super) Vec<Box<dyn LowerBound>>);

impl Clone for LowerBounds {
    fn clone(&self) -> Self {
        Self(self.0.iter().map(|bound| bound.boxed_clone()).collect())
    }
}

impl LowerBounds {
    pub fn build(analyses: &Analyses) -> Result<Self, Halt> {
        let mut bounds = Vec::new();
        for (_, build) in BOUNDS.iter().filter(|&&(technique, _)| analyses.options.uses(technique))
        {
            bounds.extend(build(analyses)?);
        }
        Ok(Self(bounds))
    }

    /// The highest of the bounds.
    pub fn steps(&mut self, atoms: &[AtomId]) -> Level {
        self.0.iter_mut().fold(0, |known, bound| known.max(bound.steps(atoms, known)))
    }

    /// If a bound rules out `atoms` at `level`, shrinks them to the cause, and returns the highest
    /// level at which that is ruled out: [`NEVER`] if it is at all of them.
    pub fn refute(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> Option<Level> {
        self.0.iter_mut().find_map(|bound| {
            let steps = Some(bound.steps(atoms, level)).filter(|&steps| steps > level)?;
            let (count, shrunk) = (atoms.len(), bound.shrink(atoms, level));
            assert!(shrunk.is_some() || atoms.len() == count, "shrunk atoms have no bound");
            let steps = shrunk.unwrap_or(steps);
            assert!(steps > level, "a bound has shrunk atoms to a set that it does not rule out");
            Some(if steps == NEVER { NEVER } else { steps - 1 })
        })
    }

    pub fn advise(&mut self, atoms: &[AtomId], level: Level) -> Due {
        let mut due = Due::default();
        self.0.iter_mut().for_each(|bound| bound.advise(atoms, level, &mut due));
        due
    }

    pub fn ticks(&self) -> u64 {
        self.0.iter().map(|bound| bound.ticks()).sum()
    }

    pub fn argument(&mut self, atoms: &[AtomId], level: Level) -> Option<Argument> {
        self.0.iter_mut().find_map(|bound| bound.argument(atoms, level))
    }
}
