//! Runs the exact engines on a subtask, within another engine's turn.

use super::{Findings, SharedBounds, Worker, lineup};
use crate::planning::analysis::Analyses;
use crate::planning::engine::improve::windows::Attempt;
use crate::planning::engine::{Context, Exchange};
use crate::planning::ground::{GroundTask, Level, Steps};
use crate::planning::{Engine, Options, Technique};

/// See [`Solve`](crate::planning::engine::improve::windows::Solve).
pub(crate) fn solve(
    engine: Engine,
    whole: &Analyses,
    exchange: &dyn Exchange,
    task: &GroundTask,
    steps: Level,
    ticks: u64,
) -> (Attempt, u64) {
    if task.is_goal_state(task.init.row()) {
        return (Attempt::Plan(Steps::new()), 0);
    }
    let mut options = Options::new().with_max_steps(steps as usize).without(Technique::Symmetry);
    if !whole.options.uses(Technique::Branching) {
        options = options.without(Technique::Branching);
    }
    options.tuning = whole.options.tuning;
    // Only the lower bounds need the fixed point, and a window is too short for them to pay.
    (options.tuning.graph.words_towards_fixed_point, options.tuning.graph.max_work_ratio) = (0, 0);
    options.tuning.landmarks.max_atoms = 0;
    let context = Context::new(Analyses::new(whole.model, task, &options, whole.control));
    // Any plan within `steps` will do, so the engines start there.
    let bounds = SharedBounds::new(&context.analyses, steps..=steps, &|_, _| ());
    let mut worker =
        Worker::new(&context, &bounds, lineup::for_subtask(engine, &options.tuning.shares));
    let slice = options.tuning.portfolio.ticks_per_millisecond;
    for clock in (slice..ticks + slice).step_by(slice as usize) {
        if exchange.is_open() != Ok(true) || bounds.is_open() != Ok(true) {
            break;
        }
        worker.run_until(clock);
    }
    let spent = worker.ticks;
    drop(worker);
    let attempt = match bounds.into_findings() {
        Findings { plan: Some(plan), .. } => Attempt::Plan(plan),
        Findings { unsolvable: None, lower_bound, .. } if lower_bound == steps => Attempt::GaveUp,
        _ => Attempt::Refuted,
    };
    (attempt, spent)
}
