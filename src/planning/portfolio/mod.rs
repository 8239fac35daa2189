//! Runs several engines on one ground task until the best plan meets the lower bound: an algorithm
//! portfolio (Gomes and Selman 2001) whose members share what they find.
//!
//! [`lineup`] says which engines run on which thread, a [`Worker`] lets those of one thread take
//! turns, and [`SharedBounds`] holds what they have posted and decides when the search is over.

mod lineup;
mod shared_bounds;
pub(super) mod subtask;
mod worker;

pub(super) use shared_bounds::{Findings, Report, SharedBounds};
use worker::Worker;

use super::engine::{Context, Exchange};
use super::ground::{Level, Steps};
use super::stats::Stats;

/// Searches within the caller's step limit from what is `known`, a lower bound and perhaps a plan,
/// and adds the engines' counters to `stats`.
pub(super) fn run(
    context: &Context,
    known: (Level, Option<Steps>),
    report: Report,
    stats: &mut Stats,
) -> Findings {
    let (task, options) = (context.analyses.task, context.analyses.options);
    let bounds = SharedBounds::new(&context.analyses, known.0..=options.last_level(task), report);
    if task.is_goal_state(task.init.row()) {
        bounds.post_plan(Steps::new());
    } else if let Some(plan) = known.1 {
        bounds.post_plan(plan);
    }
    let mut lineup = lineup::lineup(context).into_iter().filter(|it| !it.is_empty());
    let mut first = Worker::new(context, &bounds, lineup.next().unwrap_or_default());
    let tuning = &options.tuning.portfolio;
    if context.analyses.milliseconds_per_level() < tuning.head_start_milliseconds {
        first.run_until(tuning.head_start_milliseconds * tuning.ticks_per_millisecond);
    }
    let others = lineup.filter(|_| bounds.is_open() == Ok(true));
    std::thread::scope(|scope| {
        let spawn = |slots| {
            let work = || Worker::new(context, &bounds, slots).finish();
            // The first worker can do it all, so a thread that cannot start is only a loss of
            // speed.
            std::thread::Builder::new().spawn_scoped(scope, work).ok()
        };
        let threads: Vec<_> = others.filter_map(spawn).collect();
        stats.add_search(&first.finish());
        for thread in threads {
            stats.add_search(&thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
        }
    });
    bounds.into_findings()
}
