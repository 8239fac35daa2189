//! Solves a task with numbers or rules, through encodings of growing horizons.
//!
//! An encoding has only real plans, and all those within its horizon. So its lower bounds count up
//! to one step past the horizon; then the horizon doubles, or grows by less if that is too large.
//! That it has no plan shows that the task has none only if no value was cut off. The explicit
//! searches run before, beside and, once an encoding is too large, in place of the other engines.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::standing::Standing;
use super::{Conclusion, Inspect, Run, search};
use crate::control::Control;
use crate::planning::analysis::Analyses;
use crate::planning::engine::explicit::{Companion, ExplicitSearch, Finding};
use crate::planning::engine::{Context, Evidence, Exchange};
use crate::planning::ground::extended::{CallSteps, Encoding, Evaluator, ExtendedTask, encode};
use crate::planning::ground::{GroundTask, Level, Stepper, Steps};
use crate::planning::limits::{Halt, Limit};
use crate::planning::portfolio::Findings;
use crate::planning::stats::Stats;
use crate::planning::tuning::EncodingTuning;
use crate::planning::{Engine, obstacle};

pub(super) fn solve<'a>(
    run: &'a Run<'a>,
    task: &'a ExtendedTask,
    inspect: Inspect,
    stats: &mut Stats,
) -> Conclusion {
    let explicit = Mutex::new(ExplicitSearch::new(task, run.options));
    let rounds = Rounds { run, task, standing: Standing::new(run, task), explicit };
    let halt = rounds.settle(stats).err();
    if let Some(inspect) = inspect {
        // A picture is a bonus: without an encoding there is none.
        _ = rounds.show(inspect);
    }
    let unsolvable = rounds
        .standing
        .is_unsolvable()
        .then(|| obstacle::in_extended_task(task, run.options, run.control));
    Conclusion { unsolvable, halt, ..rounds.standing.conclusion() }
}

struct Rounds<'a> {
    run: &'a Run<'a>,
    task: &'a ExtendedTask<'a>,
    standing: Standing<'a>,
    explicit: Mutex<ExplicitSearch<'a>>,
}

impl<'a> Rounds<'a> {
    /// Makes the standing final, or says what kept it from that.
    fn settle(&self, stats: &mut Stats) -> Result<(), Halt> {
        let (options, standing) = (self.run.options, &self.standing);
        let mut evaluator = Evaluator::new(self.task);
        evaluator.load(self.task.initial_state())?;
        standing.post(if evaluator.is_at_goal() {
            Finding::Plan(Vec::new())
        } else {
            Finding::LowerBound(1)
        });
        // The least horizon that was too large, and why.
        let mut failure = None;
        let (tuning, mut cases) = (options.tuning.encoding, 0);
        loop {
            if options.engine == Engine::Auto || standing.lower_bound() >= tuning.fallback_horizon {
                // Nothing runs beside encoding, so they get as long as the last one took.
                self.search_explicitly(cases as u64 * tuning.ticks_per_case, || false)?;
                let head_start = options.tuning.explicit.head_start_milliseconds
                    * options.tuning.portfolio.ticks_per_millisecond;
                self.search_explicitly(head_start, || standing.upper_bound().is_some())?;
            }
            let horizon = self.next_horizon(failure.map(|(horizon, _)| horizon));
            if let Some((_, halt)) = failure.filter(|&(too_large, _)| too_large <= horizon) {
                self.search_explicitly(u64::MAX, || false)?;
                return if standing.is_final() { Ok(()) } else { Err(halt) };
            } else if standing.is_final() {
                return Ok(());
            }
            match self.search_encoding(horizon, tuning, stats) {
                Ok(spent) => cases = spent,
                Err(halt) => {
                    self.run.control.check()?;
                    cases = Limit::Cases.maximum();
                    // Without fluents, all horizons have the same encoding.
                    failure = Some((if self.task.has_fluents() { horizon } else { 0 }, halt));
                }
            }
        }
    }

    /// Twice the lower bound, or halfway to a horizon that is `too_large`, or all that is needed.
    fn next_horizon(&self, too_large: Option<usize>) -> usize {
        let least = self.standing.lower_bound();
        let limits = [
            too_large.map(|it| least.midpoint(it)),
            self.standing.upper_bound(),
            self.run.options.max_steps,
        ];
        limits.into_iter().flatten().fold(2 * least, usize::min).max(least)
    }

    fn explicit(&self) -> MutexGuard<'_, ExplicitSearch<'a>> {
        self.explicit.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the explicit searches alone, for the ticks that are `left` or until it `is_enough`.
    fn search_explicitly(&self, mut left: u64, is_enough: impl Fn() -> bool) -> Result<(), Halt> {
        let turn = self.run.options.tuning.portfolio.ticks_per_millisecond;
        while left > 0 && !self.standing.is_final() && !is_enough() {
            left = self
                .explicit_turn(turn, self.run.control)?
                .map_or(0, |spent| left.saturating_sub(spent));
        }
        Ok(())
    }

    /// Returns the ticks spent; `None` if the searches are over.
    fn explicit_turn(&self, ticks: u64, control: &Control) -> Result<Option<u64>, Halt> {
        let mut explicit = self.explicit();
        if self.standing.upper_bound().is_some() {
            explicit.stop_looking_for_any_plan();
        }
        let (finding, spent) = explicit.run(ticks, control)?;
        finding.into_iter().for_each(|finding| self.standing.post(finding));
        Ok((!explicit.is_finished()).then_some(spent))
    }

    /// Ends with a final standing, or with a lower bound past `horizon`. Returns the cases that it
    /// took to encode.
    fn search_encoding(
        &self,
        horizon: usize,
        tuning: EncodingTuning,
        stats: &mut Stats,
    ) -> Result<usize, Halt> {
        let (run, standing, started) = (self.run, &self.standing, Instant::now());
        let mut encoding = encode(self.task, horizon, tuning, run.control)?;
        stats.ground_seconds += started.elapsed().as_secs_f64();
        run.strengthen(&mut encoding.task, stats)?;
        let round = Round { rounds: self, encoding: &encoding, control: run.control.for_part() };
        let mut context =
            Context::new(Analyses::new(run.model, &encoding.task, run.options, &round.control));
        context.companion = Some(&round);
        let known = self.known_in(&encoding.task);
        let findings = search(&context, known, &|level, plan| round.hear(level, plan), stats);
        if findings.unsolvable.is_some() {
            standing.post(
                encoding.horizon.map_or(Finding::Unsolvable, |it| Finding::LowerBound(it + 1)),
            );
        }
        if standing.is_final() || round.is_exhausted() {
            return Ok(encoding.cases);
        }
        Err(findings.halt.unwrap_or(Halt::TooLarge(Limit::Cases)))
    }

    /// The lower bound and the best plan, in the terms of an encoding.
    fn known_in(&self, task: &GroundTask) -> (Level, Option<Steps>) {
        let level = self.standing.lower_bound() as Level + Level::from(task.has_goal_test);
        (level, self.standing.plan().and_then(|plan| translated(task, &plan)))
    }

    /// Shows `inspect` an encoding that is true to the task as far as the standing goes.
    fn show(&self, inspect: &mut dyn FnMut(&Context, &Findings)) -> Result<(), Halt> {
        let (run, standing) = (self.run, &self.standing);
        let tuning = run.options.tuning.encoding;
        // Only an encoding without a horizon can show why there is no plan at all.
        let least =
            if standing.is_unsolvable() { tuning.fallback_horizon } else { standing.lower_bound() };
        let steps = standing.upper_bound().unwrap_or(least);
        let Encoding { task, horizon, .. } = encode(self.task, steps, tuning, run.control)?;
        let (lower_bound, plan) = self.known_in(&task);
        let unsolvable = standing.is_unsolvable().then_some(Evidence::Bound);
        if unsolvable.is_none() || horizon.is_none() {
            let context = Context::new(Analyses::new(run.model, &task, run.options, run.control));
            inspect(&context, &Findings { lower_bound, plan, unsolvable, ..Findings::default() });
        }
        Ok(())
    }
}

/// The search of one encoding.
struct Round<'a, 'run> {
    rounds: &'a Rounds<'run>,
    encoding: &'a Encoding,
    /// Its part ends with the round.
    control: Control,
}

impl Round<'_, '_> {
    /// Whether the encoding can prove no more.
    fn is_exhausted(&self) -> bool {
        self.encoding.horizon.is_some_and(|horizon| self.rounds.standing.lower_bound() > horizon)
    }

    fn end_if_over(&self) {
        if self.rounds.standing.is_final() || self.is_exhausted() {
            self.control.end_part();
        }
    }

    fn hear(&self, level: Level, plan: Option<&Steps>) {
        let (standing, Encoding { task, horizon, .. }) = (&self.rounds.standing, self.encoding);
        plan.into_iter().for_each(|plan| standing.post(Finding::Plan(task.calls_of(plan))));
        standing.post(Finding::LowerBound(
            task.plan_steps(level).min(horizon.map_or(usize::MAX, |it| it + 1)),
        ));
        self.end_if_over();
    }
}

impl Companion for Round<'_, '_> {
    fn take_turn(&self, exchange: &dyn Exchange, ticks: u64) -> Result<Option<u64>, Halt> {
        let standing = &self.rounds.standing;
        let bounds = || (standing.lower_bound(), standing.upper_bound());
        let before = bounds();
        let spent = self.rounds.explicit_turn(ticks, &self.control)?;
        self.end_if_over();
        if bounds() != before {
            let (level, plan) = self.rounds.known_in(&self.encoding.task);
            exchange.post_lower_bound(level, Evidence::Bound);
            plan.filter(|_| bounds().1 != before.1)
                .into_iter()
                .for_each(|it| exchange.post_plan(it));
        }
        Ok(spent)
    }
}

/// `plan` in the actions of an encoding, unless it needs a value that was cut off. A call that has
/// no action to run may be one that the goal does not depend on. Without it the others may get other
/// copies, so nothing is known of their steps.
fn translated(task: &GroundTask, plan: &CallSteps) -> Option<Steps> {
    let (mut state, mut stepper, mut steps) = (task.init.clone(), Stepper::new(task), Steps::new());
    for calls in plan {
        let action = |&call| task.actions_of(call).find(|&it| task.can_run(it, state.row()));
        steps.push(calls.iter().filter_map(action).collect());
        stepper.apply_any(steps.last()?, &mut state).ok()?;
    }
    if task.has_goal_test {
        steps.push(vec![task.ops.actions.ids().next_back()?]);
        stepper.apply(steps.last()?, &mut state).ok()?;
    }
    task.is_goal_state(state.row()).then_some(steps)
}
