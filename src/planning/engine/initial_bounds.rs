//! What is known without a search: the first level of the planning graph that admits the goal
//! (Blum and Furst 1997), and the lower bounds of [`bound`](crate::planning::bound) on the goal.
//!
//! If the graph reaches its fixed point without admitting the goal, there is no plan.

use super::{Context, Evidence, Exchange, SearchEngine, Started};
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{Level, NEVER};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let analyses = &context.analyses;
    let growing = Some(Graph::new(analyses.task, analyses.options.tuning.graph));
    Ok(Some(Box::new(InitialBounds { context, growing, ticks: 0, lower_bound: 0 })))
}

struct InitialBounds<'a, 'task> {
    context: &'a Context<'task>,
    /// The graph, until it is ready for the other engines.
    growing: Option<Graph<'task>>,
    ticks: u64,
    /// Stays 0 unless it comes to a search.
    lower_bound: Level,
}

impl InitialBounds<'_, '_> {
    fn conclude(&mut self, graph: &Graph, exchange: &dyn Exchange) -> Result<(), Halt> {
        let Some(goal_level) = graph.goal_level() else {
            if graph.fixed_point().is_some() {
                exchange.post_unsolvable(Evidence::Graph);
            }
            return Ok(());
        };
        let (mut bounds, mut goals) = (self.context.lower_bounds()?, graph.task.goal.clone());
        match bounds.steps(&goals) {
            NEVER => {
                bounds.refute(&mut goals, NEVER - 1);
                exchange.post_unsolvable(self.exhausted(&goals));
            }
            steps => {
                self.lower_bound = goal_level.max(steps);
                exchange.post_lower_bound(self.lower_bound, Evidence::Bound);
            }
        }
        Ok(())
    }
}

impl SearchEngine for InitialBounds<'_, '_> {
    fn name(&self) -> &'static str {
        "initial bounds"
    }

    /// A turn adds one level, however long that takes.
    fn run(&mut self, exchange: &dyn Exchange, _ticks: u64) -> Result<(), Halt> {
        let analyses = &self.context.analyses;
        let Some(mut graph) = self.growing.take() else { return Ok(()) };
        exchange.post_lower_bound(graph.lower_bound(), Evidence::Graph);
        if graph.is_ready(analyses.options.last_level(analyses.task)) {
            return self.conclude(analyses.adopt_graph(Ok(graph))?, exchange);
        }
        if let Err(halt) = analyses.timed(|| graph.expand_to(graph.top() + 1, analyses.control)) {
            return analyses.adopt_graph(Err(halt)).map(drop);
        }
        (self.ticks, self.growing) = (graph.ticks(), Some(graph));
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn is_finished(&self) -> bool {
        self.growing.is_none()
    }

    fn record(&self, stats: &mut Stats) {
        stats.initial_lower_bound = self.context.analyses.task.plan_steps(self.lower_bound) as u64;
    }
}
