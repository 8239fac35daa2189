//! Graphplan as Blum and Furst (1997) have it, and with projection consistency at every node as
//! Surynek, Chrpa and Vyskočil (2007) do. It is there to be compared with.
//!
//! It supports the atoms of a sub-goal in a fixed order, backtracks chronologically, and remembers
//! only whole sub-goals that failed. It shares the contribution problem of a step with the backward
//! engine.
//!
//! Above the graph's fixed point all steps are alike. So if a horizon brings no new sub-goal down
//! to that level, no later one will, and there is no plan.

use rustc_hash::FxHashSet;

use super::supports::{Supports, Workspace};
use crate::bits::{Bits, Row};
use crate::contribution::incidence::Incidence;
use crate::contribution::instance::{Effort, Instance};
use crate::contribution::search::{Search, SearchStatus};
use crate::contribution::{CountingSchedule, Symbol, Vertex};
use crate::planning::analysis::Analyses;
use crate::planning::analysis::graph::Graph;
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::{AtomId, Level};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let (analyses, graph) = (&context.analyses, context.analyses.graph()?);
    let Some(horizon) = graph.goal_level() else { return Ok(None) };
    Ok(Some(Box::new(Graphplan {
        analyses,
        graph: graph.clone(),
        workspace: Workspace::new(graph.task),
        horizon,
        steps: Vec::new(),
        depth: 0,
        memos: Vec::new(),
        earlier_memos: Vec::new(),
        needs: Bits::default(),
        effort: Effort::default(),
    })))
}

struct Graphplan<'a, 'task> {
    analyses: &'a Analyses<'task>,
    graph: Graph<'task>,
    workspace: Workspace,
    horizon: Level,
    /// The step into the horizon, then those below it. Only the first `depth` are in use.
    steps: Vec<(Supports, Search)>,
    depth: usize,
    /// For each level, the sub-goals that failed there.
    memos: Vec<FxHashSet<Bits<AtomId>>>,
    /// How many those were before this horizon.
    earlier_memos: Vec<usize>,
    /// The sub-goal that is next.
    needs: Bits<AtomId>,
    effort: Effort,
}

impl Graphplan<'_, '_> {
    fn open_horizon(&mut self) -> Result<(), Halt> {
        self.graph.expand_to(self.horizon, self.analyses.control)?;
        self.memos.resize_with(self.horizon as usize + 1, FxHashSet::default);
        self.steps.resize_with(self.horizon as usize, Default::default);
        self.earlier_memos = self.memos.iter().map(FxHashSet::len).collect();
        self.needs = Bits::of(self.graph.task.atom_count(), self.graph.task.goal.iter().copied());
        self.descend(self.horizon);
        Ok(())
    }

    /// Starts a step for [`Self::needs`].
    fn descend(&mut self, level: Level) {
        let ((supports, search), goal) =
            (&mut self.steps[self.depth], Vec::from_iter(self.needs.iter()));
        supports.rebuild(&self.graph, &goal, level, &mut self.workspace);
        let consistency = self.analyses.options.consistency;
        search.start(
            &supports.incidence,
            goal.len(),
            consistency,
            CountingSchedule::as_published(),
        );
        self.depth += 1;
    }

    /// Runs the last step on the stack for a while, and then goes down or up a level.
    fn advance(&mut self, exchange: &dyn Exchange) {
        let ((supports, search), task) = (&mut self.steps[self.depth - 1], self.graph.task);
        let level = supports.level as usize;
        let node_limit =
            self.effort.nodes + self.analyses.options.tuning.backward.nodes_between_checks;
        match search.run(
            &mut PlainStep { supports, graph: &self.graph },
            &mut self.effort,
            node_limit,
        ) {
            SearchStatus::Paused => {}
            SearchStatus::Solved if level == 1 => {
                let actions = |(supports, search): &(Supports, Search)| {
                    supports.actions(task, search.trail.picked())
                };
                exchange.post_plan(self.steps.iter().rev().map(actions).collect());
                self.depth = 0;
            }
            SearchStatus::Solved => {
                self.needs.clear();
                for vertex in search.trail.picked() {
                    self.needs.insert_all(supports.supporters[vertex].needs(task).iter().copied());
                }
                // The step is only resumed if its sub-goal fails.
                search.reject();
                if !self.memos[level - 1].contains(&self.needs) {
                    self.descend(level as Level - 1);
                }
            }
            SearchStatus::Impossible => {
                self.memos[level]
                    .insert(Bits::of(task.atom_count(), supports.goal.iter().copied()));
                self.depth -= 1;
                if self.depth == 0 {
                    self.refute_horizon(exchange);
                }
            }
        }
    }

    fn refute_horizon(&mut self, exchange: &dyn Exchange) {
        let goal = &self.graph.task.goal;
        exchange.post_lower_bound(self.horizon + 1, self.exhausted(goal));
        let fixed_point = self.graph.fixed_point().filter(|&level| level < self.horizon);
        let has_nothing_new = |level: usize| self.memos[level].len() == self.earlier_memos[level];
        if fixed_point.is_some_and(|level| has_nothing_new(level as usize)) {
            exchange.post_unsolvable(self.exhausted(goal));
        }
        self.horizon += 1;
    }
}

impl SearchEngine for Graphplan<'_, '_> {
    fn name(&self) -> &'static str {
        "graphplan"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let end = self.ticks() + ticks;
        while self.ticks() < end && exchange.is_open()? {
            if self.depth == 0 {
                self.open_horizon()?;
            }
            self.advance(exchange);
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.analyses.options.tuning.backward.ticks_per_node * self.effort.nodes
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn record(&self, stats: &mut Stats) {
        stats.add_effort(&self.effort);
        stats.nogoods += self.memos.iter().map(|memos| memos.len() as u64).sum::<u64>();
    }
}

/// A step as the core's search sees it.
struct PlainStep<'a> {
    supports: &'a mut Supports,
    graph: &'a Graph<'a>,
}

impl Instance for PlainStep<'_> {
    #[inline(always)]
    fn incidence(&self) -> &Incidence {
        &self.supports.incidence
    }

    #[inline(always)]
    fn conflicts(&mut self, vertex: Vertex) -> Row<'_, Vertex> {
        self.supports.conflicts_of(self.graph, vertex)
    }

    #[inline(always)]
    fn demands(&self, vertex: Vertex) -> &[Symbol] {
        &self.supports.demands[vertex]
    }

    fn is_plain(&self) -> bool {
        true
    }
}
