//! The pipeline from a lifted task to a checked answer.

mod extended;
mod standing;

use std::time::Instant;

use super::analysis::{Analyses, implied_needs};
use super::engine::{Context, Evidence};
use super::ground::{CallId, Calls, GroundTask, Grounding, Level, Steps, ground};
use super::limits::Halt;
use super::outcome::{InternalError, Obstacle, Outcome, Progress, Status};
use super::pddl::Task;
use super::pddl::model::Model;
use super::plan::{Plan, validate};
use super::portfolio::{self, Findings, Report};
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
    solve_and_inspect(task, options, control, None)
}

/// Sees the ground task and the findings, if it came to those.
pub(super) type Inspect<'a> = Option<&'a mut dyn FnMut(&Context, &Findings)>;

/// What a search has established, in the terms of the lifted task.
#[derive(Default)]
struct Conclusion {
    lower_bound: usize,
    plan: Option<Plan>,
    unsolvable: Option<Obstacle>,
    halt: Option<Halt>,
}

/// One call of [`solve`].
struct Run<'a> {
    model: &'a Model,
    options: &'a Options,
    control: &'a Control,
    reporter: Reporter<'a>,
}

pub(super) fn solve_and_inspect(
    task: &Task,
    options: &Options,
    control: &Control,
    inspect: Inspect,
) -> Result<Outcome, InternalError> {
    let (model, started, mut stats) = (task.model(), Instant::now(), Stats::default());
    let run = Run { model, options, control, reporter: Reporter::new(task, options) };
    let grounding = ground(model, control);
    stats.ground_seconds = started.elapsed().as_secs_f64();
    let conclusion = grounding.and_then(|grounding| match grounding {
        Grounding::Task(ground) => run.solve_ground(*ground, inspect, &mut stats),
        Grounding::Extended(ground) => Ok(extended::solve(&run, &ground, inspect, &mut stats)),
        Grounding::NeverReached(unreached) => Ok(Conclusion {
            unsolvable: Some(obstacle::never_reached(&unreached)),
            ..Conclusion::default()
        }),
    });
    let conclusion =
        conclusion.unwrap_or_else(|halt| Conclusion { halt: Some(halt), ..Conclusion::default() });
    let halt = conclusion.halt;
    let oversized_action = match halt {
        Some(Halt::TooLargeAction(_, schema)) => Some(model.schemas[schema].name.clone()),
        _ => None,
    };
    let (status, progress) = conclude(task, options, conclusion)?;
    stats.total_seconds = started.elapsed().as_secs_f64();
    let is_cut_short = status == Status::Found && options.accept == Accept::Best;
    let cut_short = halt.filter(|_| is_cut_short).map(Status::from);
    Ok(Outcome { status, progress, stats, oversized_action, cut_short })
}

impl Run<'_> {
    fn solve_ground(
        &self,
        mut ground: GroundTask,
        inspect: Inspect,
        stats: &mut Stats,
    ) -> Result<Conclusion, Halt> {
        self.strengthen(&mut ground, stats)?;
        let (model, ground, control) = (self.model, &ground, self.control.for_part());
        let context = Context::new(Analyses::new(model, ground, self.options, &control));
        let lifted = |plan: &Steps| lifted_plan(model, &ground.calls, &ground.calls_of(plan));
        let report = |level, plan: Option<&Steps>| {
            self.reporter.report(ground.plan_steps(level), || plan.map(lifted))
        };
        let findings = search(&context, (0, None), &report, stats);
        inspect.into_iter().for_each(|inspect| inspect(&context, &findings));
        let unsolvable =
            findings.unsolvable.map(|evidence| match (evidence, context.analyses.built_graph()) {
                (Evidence::Graph, Some(graph)) => obstacle::in_graph(model, graph),
                (Evidence::Search { goals, .. }, _) => obstacle::together(model, ground, &goals),
                _ => obstacle::together(model, ground, &ground.goal),
            });
        let (lower_bound, plan) =
            (ground.plan_steps(findings.lower_bound), findings.plan.as_ref().map(lifted));
        Ok(Conclusion { lower_bound, plan, unsolvable, halt: findings.halt })
    }

    /// Adds the implied needs unless any plan will do, and notes the size of the task.
    fn strengthen(&self, task: &mut GroundTask, stats: &mut Stats) -> Result<(), Halt> {
        let (options, started) = (self.options, Instant::now());
        if options.uses(Technique::Invariants)
            && options.accept != Accept::First
            && let Some(stronger) = implied_needs::strengthen(task, &options.tuning, self.control)?
        {
            *task = stronger.task;
        }
        stats.atoms = task.atom_count() as u64;
        stats.actions = task.ops.actions.len() as u64;
        stats.ground_seconds += started.elapsed().as_secs_f64();
        Ok(())
    }
}

fn search(
    context: &Context,
    known: (Level, Option<Steps>),
    report: Report,
    stats: &mut Stats,
) -> Findings {
    let (started, before) = (Instant::now(), stats.graph_seconds + stats.clique_seconds);
    let findings = portfolio::run(context, known, report, stats);
    context.analyses.record(stats);
    let elsewhere = stats.graph_seconds + stats.clique_seconds - before;
    stats.extraction_seconds += started.elapsed().as_secs_f64() - elsewhere;
    findings
}

pub(crate) fn lifted_plan(model: &Model, calls: &Calls, steps: &[Vec<CallId>]) -> Plan {
    let call = |&call: &CallId| (calls.get(call).0, calls.get(call).1.to_vec());
    Plan::from_calls(model, steps.iter().map(|step| step.iter().map(call).collect()).collect())
}

/// Validates the plan, and checks that the findings fit together.
fn conclude(
    task: &Task,
    options: &Options,
    Conclusion { lower_bound, plan, unsolvable, halt }: Conclusion,
) -> Result<(Status, Progress), InternalError> {
    let mut progress = Progress { lower_bound, best: None };
    let (length, max_steps) =
        (plan.as_ref().map(Plan::step_count), options.max_steps.unwrap_or(usize::MAX));
    let best = match plan.map(|plan| validate(task, &plan).map(|valid| (plan, valid))).transpose() {
        Ok(best) => best,
        Err(why) if why.is_over_limit() => {
            return Ok((Status::TooLarge(why.limit()), progress));
        }
        Err(why) => return Err(InternalError(format!("the plan found is invalid: {why}"))),
    };
    let accepts =
        |length| options.accept != Accept::Shortest && (lower_bound..=max_steps).contains(&length);
    let status = match (unsolvable, length, halt) {
        (Some(obstacle), None, _) => Status::Unsolvable(obstacle),
        (Some(_), Some(_), _) => {
            return Err(InternalError("a task with a plan was found unsolvable".into()));
        }
        _ if lower_bound > max_steps => return Ok((Status::StepLimit, progress)),
        (_, Some(length), _) if length == lower_bound => Status::Solved,
        (_, Some(length), _) if accepts(length) => Status::Found,
        (_, _, Some(halt)) if length.is_none_or(|length| length > lower_bound) => halt.into(),
        _ => return Err(InternalError("the plan does not meet the lower bound".into())),
    };
    progress.best = best;
    Ok((status, progress))
}
