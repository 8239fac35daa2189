//! Lazy greedy best-first search with preferred operators (Richter and Helmert 2009), on the FF
//! heuristic.
//!
//! It looks for any plan, however long. That is the answer of last resort when time runs out, and
//! ends the search early if it meets the lower bound. *Lazy* means that a successor waits under its
//! parent's estimate, and is made and evaluated only when its turn comes. The *preferred* operators
//! of a state are those of its relaxed plan. They wait in a second open list too, which gives a
//! share of the new states, and all of them for a while after each new best estimate.
//!
//! Invariants:
//!
//! - A state is expanded at most once, when it is first made.
//! - Each successor of an expanded state has been made or is in the first open list, and only
//!   states without a relaxed plan are not expanded. So if that list runs out, there is no plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::relaxed_plan::FfHeuristic;
use super::state_registry::{StateId, StateRegistry};
use crate::bits::Bits;
use crate::index::IdVec;
use crate::planning::Technique;
use crate::planning::analysis::relaxed_task::RelaxedTask;
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::{ActionId, AtomId, GroundTask, Stepper, Steps, deorder};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::tuning::{GreedyTuning, Tuning};

/// A state that need not have been made yet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Successor {
    parent: StateId,
    action: ActionId,
}

/// By the parent's estimate, and then the oldest first.
type OpenList = BinaryHeap<Reverse<(u32, Successor)>>;

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let (task, options) = (context.analyses.task, context.analyses.options);
    Ok(options
        .uses(Technique::Greedy)
        .then(|| Box::new(Greedy::new(task, context.analyses.relaxed(), &options.tuning)) as _))
}

struct Greedy<'a> {
    task: &'a GroundTask,
    tuning: GreedyTuning,
    heuristic: FfHeuristic<'a>,
    stepper: Stepper<'a>,
    states: StateRegistry,
    reached_by: IdVec<StateId, Option<Successor>>,
    open: OpenList,
    open_preferred: OpenList,
    best_estimate: u32,
    /// The turns that the preferred list has to itself.
    boost: u32,
    ticks: u64,
    is_finished: bool,
}

impl<'a> Greedy<'a> {
    fn new(task: &'a GroundTask, relaxed: &'a RelaxedTask, tuning: &Tuning) -> Self {
        Self {
            task,
            tuning: tuning.greedy,
            heuristic: FfHeuristic::new(relaxed, tuning.forward),
            stepper: Stepper::new(task),
            states: StateRegistry::new(task.atom_count(), tuning.forward),
            reached_by: IdVec::default(),
            open: OpenList::new(),
            open_preferred: OpenList::new(),
            best_estimate: u32::MAX,
            boost: 0,
            ticks: 0,
            is_finished: false,
        }
    }

    fn next_state(&mut self) -> Option<(Bits<AtomId>, Option<Successor>)> {
        if self.states.len() == 0 {
            return Some((self.task.init.clone(), None));
        }
        let prefers =
            self.boost > 0 || self.states.len().is_multiple_of(self.tuning.states_per_preferred);
        self.boost = self.boost.saturating_sub(1);
        let preferred = if prefers { self.open_preferred.pop() } else { None };
        let Reverse((_, successor)) = preferred.or_else(|| self.open.pop())?;
        let mut state = Bits::default();
        state.assign(self.states.get(successor.parent));
        self.stepper
            .apply(&[successor.action], &mut state)
            .expect("only actions that can run are queued");
        Some((state, Some(successor)))
    }

    /// Returns the plan if `state` is a goal state.
    fn expand(&mut self, state: Bits<AtomId>, successor: Option<Successor>) -> Option<Steps> {
        self.ticks += self.tuning.ticks_per_state;
        let id = self.states.insert(state.row())?;
        self.reached_by.push(successor);
        let estimate = self.heuristic.estimate(state.row())?;
        if estimate == 0 {
            let path = std::iter::successors(successor, |it| self.reached_by[it.parent]);
            let mut actions: Vec<ActionId> = path.map(|it| it.action).collect();
            actions.reverse();
            return Some(deorder(self.task, actions));
        }
        if estimate < self.best_estimate {
            (self.best_estimate, self.boost) = (estimate, self.boost + self.tuning.boost);
        }
        let actions = self.task.ops.actions.ids();
        for action in actions.filter(|&action| self.task.can_run(action, state.row())) {
            let entry = Reverse((estimate, Successor { parent: id, action }));
            self.open.push(entry);
            if self.heuristic.is_planned(action) {
                self.open_preferred.push(entry);
            }
        }
        None
    }

    fn bytes(&self) -> usize {
        self.states.bytes() + self.tuning.bytes_per_successor * self.open.len()
    }
}

impl SearchEngine for Greedy<'_> {
    fn name(&self) -> &'static str {
        "greedy"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let end = self.ticks() + ticks;
        while !self.is_finished && self.ticks() < end && exchange.is_open()? {
            let next = self.next_state();
            if next.is_none() {
                exchange.post_unsolvable(self.exhausted(&self.task.goal));
            }
            let is_stuck = next.is_none() || self.bytes() > self.tuning.max_bytes;
            let plan = next.and_then(|(state, successor)| self.expand(state, successor));
            self.is_finished = is_stuck || plan.is_some();
            plan.into_iter().for_each(|plan| exchange.post_plan(plan));
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.ticks + self.heuristic.ticks()
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn record(&self, _: &mut Stats) {}
}
