//! Shortens the best plan by ruin and recreate (Schrimpf et al. 2000): drops a part of it, and
//! finishes it again along relaxed plans, without backtracking.
//!
//! Those relaxed plans see time. An atom starts with a cost for the step from which it is true, so
//! work goes to what is idle, and the plan grows wide rather than long. Noise on the costs of
//! actions makes each rollout differ. It takes a task of any size, but seldom gets through a
//! puzzle.

use super::lookahead::Lookahead;
use super::relaxed_plan::FfHeuristic;
use crate::planning::Technique;
use crate::planning::analysis::Analyses;
use crate::planning::engine::improve::{TrackRecord, tighten};
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::{Level, Schedule, Steps};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::tuning::RolloutTuning;

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let (analyses, tuning) = (&context.analyses, &context.analyses.options.tuning);
    let rollouts = || Rollouts {
        analyses,
        tuning: tuning.rollouts,
        ff: FfHeuristic::new(analyses.relaxed(), tuning.forward),
        lookahead: Lookahead::new(analyses.relaxed()),
        incumbent: Steps::new(),
        rollout: None,
        random: context.random(),
        record: TrackRecord::new(tuning),
        ticks: 0,
    };
    Ok(analyses.options.uses(Technique::Shortening).then(|| Box::new(rollouts()) as _))
}

/// The lower the better. Of plans that are as long, the one that does less late is nearer to
/// losing a step.
fn score(plan: &Steps) -> (usize, u128) {
    let lateness =
        plan.iter().zip(1_u128..).map(|(actions, step)| actions.len() as u128 * step.pow(3));
    (plan.len(), lateness.sum())
}

struct Rollout<'a> {
    schedule: Schedule<'a>,
    cost_per_step: u32,
    /// The harmful actions to take from each relaxed plan.
    stride: usize,
}

struct Rollouts<'a, 'task> {
    analyses: &'a Analyses<'task>,
    tuning: RolloutTuning,
    ff: FfHeuristic<'a>,
    lookahead: Lookahead<'a>,
    /// As short as the best plan, but maybe with a better score.
    incumbent: Steps,
    rollout: Option<Rollout<'a>>,
    random: fastrand::Rng,
    record: TrackRecord,
    ticks: u64,
}

impl<'a> Rollouts<'a, '_> {
    /// Keeps the first steps of the incumbent, or all that can do without a few of its actions.
    fn ruin(&mut self) -> Rollout<'a> {
        let Self { incumbent, random, tuning, .. } = self;
        let (task, cut) = (self.analyses.task, random.usize(..incumbent.len()));
        let late_actions = incumbent[cut..].iter().map(Vec::len).sum::<usize>();
        let drops = if random.bool() { late_actions } else { random.usize(1..=tuning.max_drops) };
        let mut schedule = Schedule::of(task, incumbent[..cut].iter().flatten().copied());
        for &action in incumbent[cut..incumbent.len() - 1].iter().flatten() {
            if random.usize(..late_actions) >= drops && task.can_run(action, schedule.state.row()) {
                schedule.push(action);
            }
        }
        self.ticks += (task.ops.len() + task.atom_count()) as u64;
        self.ff.set_action_costs(|| random.u32(tuning.min_action_cost..=tuning.max_action_cost));
        let cost_per_step = random.choice(tuning.costs_per_step).copied().unwrap_or(0);
        let stride = random.choice(tuning.strides).copied().unwrap_or(1);
        Rollout { schedule, cost_per_step, stride }
    }

    /// Follows one relaxed plan. Returns the rollout if it is to go on.
    fn recreate(
        &mut self,
        mut rollout: Rollout<'a>,
        exchange: &dyn Exchange,
    ) -> Option<Rollout<'a>> {
        let Rollout { schedule, cost_per_step, stride } = &mut rollout;
        if self.analyses.task.is_goal_state(schedule.state.row()) {
            self.offer(schedule.steps(), exchange);
            return None;
        }
        let cost = |atom| schedule.true_since(atom).saturating_mul(*cost_per_step);
        self.ff.estimate_with_costs(schedule.state.row(), cost)?;
        let path = self.lookahead.path(schedule.state.row(), &self.ff, *stride);
        path.iter().for_each(|&action| schedule.push(action));
        let longest =
            self.incumbent.len() + self.incumbent.len().div_ceil(self.tuning.steps_per_spare_step);
        (schedule.length <= longest as Level).then_some(rollout)
    }

    fn offer(&mut self, mut plan: Steps, exchange: &dyn Exchange) {
        let Analyses { task, options, control, .. } = self.analyses;
        let Ok(ticks) = tighten(task, &mut plan, options.tuning.elimination, control) else {
            return;
        };
        self.ticks += ticks;
        if plan.len() < self.incumbent.len() {
            exchange.post_plan(plan.clone());
            self.record.note_success(self.ticks());
        }
        if score(&plan) <= score(&self.incumbent) {
            self.incumbent = plan;
        }
    }
}

impl SearchEngine for Rollouts<'_, '_> {
    fn name(&self) -> &'static str {
        "rollouts"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let is_better =
            |best: &Steps| self.incumbent.is_empty() || best.len() < self.incumbent.len();
        if let Some(best) = exchange.best_plan().filter(is_better) {
            self.incumbent = best;
        }
        let end = self.ticks() + ticks;
        while self.ticks() < end && exchange.is_open()? {
            let rollout = self.rollout.take().unwrap_or_else(|| self.ruin());
            self.rollout = self.recreate(rollout, exchange);
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.ticks + self.ff.ticks() + self.lookahead.work
    }

    fn is_trailing(&self, _: Option<&str>) -> bool {
        self.record.is_stale(self.ticks())
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn record(&self, _: &mut Stats) {}
}
