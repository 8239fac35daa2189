//! The pipeline from a lifted task to a checked answer.

use std::time::Instant;

use super::analysis::{Analyses, implied_needs};
use super::engine::{Context, Evidence};
use super::ground::{Grounding, Level, Steps, ground};
use super::limits::{Halt, Limit};
use super::outcome::{InternalError, Outcome, Progress, Status};
use super::pddl::Task;
use super::pddl::model::Model;
use super::portfolio::{self, Findings};
use super::reporter::Reporter;
use super::stats::Stats;
use super::{Accept, Options, Technique, obstacle};
use crate::control::Control;

/// Finds a plan with the fewest parallel steps, or proves that there is none. [`Accept`] lets a
/// longer plan do.
///
/// A run that `control` stops is not an error: its [`Outcome`] holds what was proven by then.
///
/// # Errors
///
/// Only for a bug in this crate: every plan is validated on the lifted task before it is returned.
pub fn solve(task: &Task, options: &Options, control: &Control) -> Result<Outcome, InternalError> {
    solve_and_inspect(task, options, control, |_, _| ())
}

/// Like [`solve`], but shows the ground task and the findings to `inspect`, if it came to those.
pub(super) fn solve_and_inspect(
    task: &Task,
    options: &Options,
    control: &Control,
    inspect: impl FnOnce(&Context, &Findings),
) -> Result<Outcome, InternalError> {
    let (model, started) = (task.model(), Instant::now());
    let (mut stats, mut oversized_action, mut last_halt) = (Stats::default(), None, None);
    let (status, progress) = match strengthened(model, options, control) {
        Ok(Grounding::Task(ground)) => {
            stats.atoms = ground.atom_count() as u64;
            stats.actions = ground.ops.actions.len() as u64;
            stats.ground_seconds = started.elapsed().as_secs_f64();
            let control = control.for_part();
            let context = Context::new(Analyses::new(model, &ground, options, &control));
            let reporter = Reporter::new(task, &ground, options);
            let findings = search(&context, &reporter, &mut stats);
            inspect(&context, &findings);
            last_halt = findings.halt;
            conclude(&context.analyses, &reporter, findings)?
        }
        Ok(Grounding::NeverReached(unreached)) => {
            (Status::Unsolvable(obstacle::never_reached(&unreached)), Progress::default())
        }
        Err(halt) => {
            if let Halt::TooLargeAction(_, schema) = halt {
                oversized_action = Some(model.schemas[schema].name.clone());
            }
            (halt.into(), Progress::default())
        }
    };
    stats.total_seconds = started.elapsed().as_secs_f64();
    let is_cut_short = status == Status::Found && options.accept == Accept::Best;
    let cut_short = last_halt.filter(|_| is_cut_short).map(Status::from);
    Ok(Outcome { status, progress, stats, oversized_action, cut_short })
}

/// Grounds the task, and adds its implied needs unless any plan will do.
fn strengthened(model: &Model, options: &Options, control: &Control) -> Result<Grounding, Halt> {
    let mut grounding = ground(model, control)?;
    if let Grounding::Task(task) = &mut grounding
        && options.uses(Technique::Invariants)
        && options.accept != Accept::First
        && let Some(stronger) = implied_needs::strengthen(task, &options.tuning, control)?
    {
        **task = stronger;
    }
    Ok(grounding)
}

fn search(context: &Context, reporter: &Reporter, stats: &mut Stats) -> Findings {
    let started = Instant::now();
    let report = |level, plan: Option<&Steps>| reporter.report(level, plan);
    let findings = portfolio::run(context, &report, stats);
    context.analyses.record(stats);
    let elapsed = started.elapsed().as_secs_f64();
    stats.extraction_seconds = elapsed - stats.graph_seconds - stats.clique_seconds;
    findings
}

/// Validates the plan, and checks that the findings fit together.
fn conclude(
    analyses: &Analyses,
    reporter: &Reporter,
    Findings { lower_bound, plan, unsolvable, halt, .. }: Findings,
) -> Result<(Status, Progress), InternalError> {
    let (model, ground, options) = (analyses.model, analyses.task, analyses.options);
    let mut progress = Progress { lower_bound: ground.plan_steps(lower_bound), best: None };
    let best = match plan.as_ref().map(|plan| reporter.checked(plan)).transpose() {
        Ok(best) => best,
        Err(why) if why.is_over_limit() => {
            return Ok((Status::TooLarge(Limit::Validation), progress));
        }
        Err(why) => return Err(InternalError(format!("the plan found is invalid: {why}"))),
    };
    let status = if let Some(evidence) = unsolvable {
        Status::Unsolvable(match (evidence, analyses.built_graph()) {
            (Evidence::Graph, Some(graph)) => obstacle::in_graph(model, graph),
            (Evidence::Search { goals, .. }, _) => obstacle::together(model, ground, &goals),
            _ => obstacle::together(model, ground, &ground.goal),
        })
    } else if lower_bound > options.last_level(ground) {
        return Ok((Status::StepLimit, progress));
    } else {
        let accepts = |length| {
            options.accept != Accept::Shortest
                && (lower_bound..=options.last_level(ground)).contains(&length)
        };
        match (plan.map(|plan| plan.len() as Level), halt) {
            (Some(length), _) if length == lower_bound => Status::Solved,
            (Some(length), _) if accepts(length) => Status::Found,
            (length, Some(halt)) if length.is_none_or(|length| length > lower_bound) => halt.into(),
            _ => return Err(InternalError("the plan does not meet the lower bound".into())),
        }
    };
    progress.best = best;
    Ok((status, progress))
}
