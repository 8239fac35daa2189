//! Breadth-first search (Moore 1959) with duplicate detection, in which an edge is a whole step.
//!
//! An engine that refutes horizons pays for each anew, which is its ruin on a long plan through few
//! states. This one visits each state once. Each finished depth raises the lower bound, and the
//! first goal state ends the search. It gives up as soon as its growth shows that it is hopeless.
//!
//! Invariants:
//!
//! - States are numbered in the order of their depth, so the registry is the queue.
//! - While depth `d` is expanded, no plan has `d` steps or fewer. What the search leaves out cannot
//!   shorten a plan: dead ends, and operators that add nothing new.
//! - It ends at once if it cannot list all steps of a state, so its bounds are never from a part.

mod step_generator;

use step_generator::StepGenerator;

use super::relaxed_plan::FfHeuristic;
use super::state_registry::{StateId, StateRegistry};
use crate::index::{IdVec, Idx};
use crate::planning::Technique;
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::relaxed_task::RelaxedTask;
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::{ActionId, Level, Steps};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::tuning::{BreadthFirstTuning, Tuning};

/// It lists steps of plain actions only.
pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let (analyses, options) = (&context.analyses, context.analyses.options);
    if !options.uses(Technique::BreadthFirst) || analyses.task.ops.has_helpers() {
        return Ok(None);
    }
    Ok(Some(Box::new(BreadthFirst::new(analyses.graph()?, analyses.relaxed(), &options.tuning))))
}

struct BreadthFirst<'a> {
    tuning: BreadthFirstTuning,
    generator: StepGenerator<'a>,
    states: StateRegistry,
    parent: IdVec<StateId, StateId>,
    /// The depth of the states from `next` up to `depth_end`.
    depth: Level,
    next: usize,
    depth_end: usize,
    /// The ticks at the start of this depth and of the two before it.
    ticks_at_depth: [u64; 3],
    heuristic: FfHeuristic<'a>,
    dead_end_tests_left: u32,
    is_finished: bool,
}

impl<'a> BreadthFirst<'a> {
    fn new(graph: &Graph<'a>, relaxed: &'a RelaxedTask, tuning: &Tuning) -> Self {
        let mut states = StateRegistry::new(graph.task.atom_count(), tuning.forward);
        let start = states.insert(graph.task.init.row());
        Self {
            tuning: tuning.breadth_first,
            generator: StepGenerator::new(graph, tuning.breadth_first),
            states,
            parent: start.into_iter().collect(),
            depth: 0,
            next: 0,
            depth_end: 1,
            ticks_at_depth: [0; 3],
            heuristic: FfHeuristic::new(relaxed, tuning.forward),
            dead_end_tests_left: 0,
            is_finished: false,
        }
    }

    /// Whether getting to `lower_bound` is affordable, at the present growth.
    fn is_promising(&self, lower_bound: Level) -> bool {
        let [older, old, new] = self.ticks_at_depth.map(|ticks| ticks as f64);
        let (before, last) = (old - older, new - old);
        let growth = (last / before.max(1.0)).max(1.0).powf(self.tuning.growth_exponent);
        last < self.tuning.min_ticks_for_forecast
            || last * growth.powi(lower_bound.saturating_sub(self.depth) as i32)
                < self.tuning.max_ticks_per_depth
    }

    /// Expands the next state, or closes the depth if it has none left.
    fn advance(&mut self, exchange: &dyn Exchange) {
        if self.next == self.depth_end {
            (self.depth, self.depth_end) = (self.depth + 1, self.states.len());
            self.ticks_at_depth =
                [self.ticks_at_depth[1], self.ticks_at_depth[2], self.generator.ticks];
            let goal = &self.generator.task.goal;
            exchange.post_lower_bound(self.depth + 1, self.exhausted(goal));
            if self.next == self.depth_end {
                exchange.post_unsolvable(self.exhausted(goal));
            }
            self.is_finished =
                self.next == self.depth_end || !self.is_promising(exchange.lower_bound());
            return;
        }
        let (current, task) = (StateId::new(self.next), self.generator.task);
        self.next += 1;
        if self.is_dead_end(current) {
            return;
        }
        let (states, parent, mut found) = (&mut self.states, &mut self.parent, None);
        self.generator.load(states.get(current));
        let is_complete = self.generator.for_each_step(&mut |state, _| {
            if let Some(id) = states.insert(state) {
                parent.push(current);
                found = found.or(task.is_goal_state(state).then_some(id));
            }
        });
        if let Some(end) = found {
            exchange.post_plan(self.plan_to(end));
        }
        self.is_finished =
            found.is_some() || !is_complete || self.states.bytes() > self.tuning.max_bytes;
    }

    /// The test costs as much as the expansion, so it is only sampled until it finds something.
    fn is_dead_end(&mut self, state: StateId) -> bool {
        if self.dead_end_tests_left == 0
            && !state.index().is_multiple_of(self.tuning.states_per_dead_end_test)
        {
            return false;
        }
        let before = self.heuristic.ticks();
        let is_dead = self.heuristic.estimate(self.states.get(state)).is_none();
        self.dead_end_tests_left = self
            .dead_end_tests_left
            .saturating_sub(1)
            .saturating_add(self.tuning.tests_per_dead_end * u32::from(is_dead));
        self.generator.ticks += self.heuristic.ticks() - before;
        is_dead
    }

    /// Finds each step again, as the states only remember their parents.
    fn plan_to(&mut self, mut end: StateId) -> Steps {
        let mut steps = Steps::new();
        while end.index() > 0 {
            let mut found: Option<Vec<ActionId>> = None;
            self.generator.load(self.states.get(self.parent[end]));
            let action_of = &self.generator.task.ops.action_of;
            self.generator.for_each_step(&mut |state, step| {
                if found.is_none() && state == self.states.get(end) {
                    found = Some(step.iter().map(|&op| action_of[op]).collect());
                }
            });
            steps.extend(found);
            end = self.parent[end];
        }
        steps.reverse();
        steps
    }
}

impl SearchEngine for BreadthFirst<'_> {
    fn name(&self) -> &'static str {
        "breadth-first"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let end = self.generator.ticks + ticks;
        while !self.is_finished
            && self.ticks() < end
            && (!self.next.is_multiple_of(self.tuning.states_between_checks)
                || exchange.is_open()?)
        {
            self.advance(exchange);
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.generator.ticks
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn record(&self, stats: &mut Stats) {
        stats.forward_states += self.depth_end as u64;
    }
}
