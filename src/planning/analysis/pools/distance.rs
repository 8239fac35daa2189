//! How many steps must pass after a job, as in the planner CPT (Vidal and Geffner 2006).
//!
//! An atom that is false after an operator's step has to be achieved in a later one, before
//! anything can need it. A robot that has just dropped a ball needs a step to go back, one to pick
//! the next ball up and one to return, so its hand drops a new ball every fourth step at most.
//!
//! The work is limited. What is not shown within the limit counts as possible, which only weakens
//! the count.

use super::Mode;
use super::jobs::{JobId, Jobs};
use crate::bits::{Bits, Row};
use crate::index::Lists;
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{AtomId, Level, NEVER, OpId};

/// A mode, with what holds around its step whichever of its operators does the job.
pub(super) struct Profile {
    pub mode: Mode,
    /// The atoms that no other action of the step needs.
    blocked: Bits<AtomId>,
    false_after: Bits<AtomId>,
}

/// What a distance is measured from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    /// A step after which these atoms are false.
    Step(Row<'a, AtomId>),
    Op(OpId),
}

pub(super) struct Distances<'a> {
    /// At its fixed point.
    graph: &'a Graph<'a>,
    jobs: &'a Jobs,
    /// Operators that may still be looked at.
    pub work_left: u64,
}

impl<'a> Distances<'a> {
    pub fn new(graph: &'a Graph<'a>, jobs: &'a Jobs) -> Self {
        Self { graph, jobs, work_left: 0 }
    }

    pub fn profile(&self, mode: Mode) -> Profile {
        let (task, layer) = (self.graph.task, self.graph.layer(self.graph.top()));
        let excluded_by = |true_atoms: &Lists<OpId, AtomId>| {
            let (mut by_all, mut by_one) = (Bits::empty(0), Bits::empty(task.atom_count()));
            by_all.assign(layer.present());
            for &op in &mode.ops {
                by_one.clear();
                by_one.insert_all(task.ops.deletes[op].iter().copied());
                true_atoms[op].iter().for_each(|&atom| by_one.unite(layer.mutexes(atom)));
                by_all.intersect(by_one.row());
            }
            by_all
        };
        let (mut blocked, mut false_after) =
            (excluded_by(&task.ops.needs), excluded_by(&task.true_after));
        // What implies the job is false before its step, and only its own atoms can be true after.
        for &atom in &self.jobs.implying[mode.job] {
            blocked.insert(atom);
            false_after.insert_all((!self.jobs.atoms[mode.job].contains(&atom)).then_some(atom));
        }
        Profile { mode, blocked, false_after }
    }

    /// Counts one operator, and returns whether the limit allows it.
    fn may_work(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left > 0
    }

    /// Whether the steps of two jobs differ by `gap` or more, if they are done in these modes. With
    /// a `gap` of [`NEVER`], whether they cannot both be done so.
    pub fn are_apart(&mut self, one: &Profile, other: &Profile, gap: Level) -> bool {
        self.may_work()
            && (self.keeps_out(one, &other.mode) || self.keeps_out(other, &one.mode))
            && !self.can_come_soon(one, &other.mode, gap)
            && !self.can_come_soon(other, &one.mode, gap)
    }

    /// Whether no operator of `other` can be in the step of `one`.
    fn keeps_out(&self, one: &Profile, other: &Mode) -> bool {
        let task = self.graph.task;
        other.ops.iter().all(|&op| {
            let action = task.ops.action_of[op];
            let is_own =
                one.mode.ops.binary_search_by_key(&action, |&it| task.ops.action_of[it]).is_ok();
            !is_own
                && (task.ops.needs[op].iter().any(|&atom| one.blocked.contains(atom))
                    || task.true_after[op].iter().any(|&atom| one.false_after.contains(atom)))
        })
    }

    /// Whether `later` can do its job after the step of `earlier`, and fewer than `gap` steps
    /// after.
    fn can_come_soon(&mut self, earlier: &Profile, later: &Mode, gap: Level) -> bool {
        let (graph, jobs, job) = (self.graph, self.jobs, later.job);
        let can_precede = |&op: &OpId| jobs.can_precede(graph.task, op, job);
        let can_return = |&need: &AtomId| {
            !earlier.false_after.contains(need)
                || graph.achievers(need, NEVER).iter().any(can_precede)
        };
        let origin = Origin::Step(earlier.false_after.row());
        gap > 1
            && earlier.mode.ops.iter().any(can_precede)
            && later.ops.iter().any(|&op| match gap {
                NEVER => graph.task.ops.needs[op].iter().all(can_return),
                _ => self.can_follow(origin, op, gap - 1, job),
            })
    }

    /// Whether `op` can run from one to `steps` steps after `origin`, with `job` not done before
    /// it.
    fn can_follow(&mut self, origin: Origin, op: OpId, steps: Level, job: JobId) -> bool {
        let graph = self.graph;
        graph.task.ops.needs[op].iter().all(|&need| {
            let is_false = match origin {
                Origin::Step(false_after) => false_after.contains(need),
                Origin::Op(earlier) => graph.falsifies(earlier, need, graph.top()),
            };
            let mut achievers = graph.achievers(need, NEVER).iter();
            !is_false || steps > 1 && achievers.any(|&it| self.fits(origin, it, op, steps, job))
        })
    }

    /// Whether `middle` has room between `origin` and `last`, if those are at most `steps` apart.
    fn fits(&mut self, origin: Origin, middle: OpId, last: OpId, steps: Level, job: JobId) -> bool {
        !self.may_work()
            || (1..steps).find(|&part| self.can_follow(origin, middle, part, job)).is_some_and(
                |part| {
                    self.jobs.can_precede(self.graph.task, middle, job)
                        && self.can_follow(Origin::Op(middle), last, steps - part, job)
                },
            )
    }

    /// The atoms that are false right after the step of a mode, each with the further steps that it
    /// takes to be true: [`NEVER`] if it stays false. Only these atoms are explored, without
    /// deletes.
    pub fn delays(&mut self, profile: &Profile) -> Vec<(AtomId, Level)> {
        let (graph, mut missing, mut delays) =
            (self.graph, profile.false_after.clone(), Vec::new());
        for steps in 1.. {
            let known = delays.len();
            let mut can_run = |&op: &OpId| {
                !self.may_work() || !graph.task.ops.needs[op].iter().any(|&it| missing.contains(it))
            };
            let reached =
                missing.iter().filter(|&it| graph.achievers(it, NEVER).iter().any(&mut can_run));
            delays.extend(reached.map(|atom| (atom, steps)));
            if delays.len() == known {
                break;
            }
            delays[known..].iter().for_each(|&(atom, _)| missing.remove(atom));
        }
        delays.extend(missing.iter().map(|atom| (atom, NEVER)));
        delays
    }
}
