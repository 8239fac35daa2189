//! Plans a window of the best plan anew, in fewer steps, with the exact engines: a large
//! neighbourhood search (Shaw 1998).
//!
//! The actions that can wait until after the window do so, which leaves it the least to reach. Its
//! goal is what they and the task's goal need. Windows widen while they are proven shortest, and
//! narrow, with more time for each, when they turn out too hard.

use super::TrackRecord;
use crate::bits::Bits;
use crate::planning::analysis::Analyses;
use crate::planning::engine::{Context, Evidence, Exchange, SearchEngine, Started};
use crate::planning::ground::{
    ActionId, AtomId, GroundTask, Level, Relevance, Schedule, Steps, Subtask,
};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::tuning::WindowTuning;
use crate::planning::{Engine, Technique};

pub(crate) enum Attempt {
    Plan(Steps),
    Refuted,
    GaveUp,
}

/// Lets an engine look for a plan of at most so many steps for a subtask, for about so many ticks
/// or until the whole search is over. Also returns the ticks that it took.
pub(crate) type Solve =
    fn(Engine, &Analyses, &dyn Exchange, &GroundTask, Level, u64) -> (Attempt, u64);

pub(crate) fn start<'a>(context: &'a Context, solve: Solve, engine: Engine) -> Started<'a> {
    let (analyses, tuning) = (&context.analyses, &context.analyses.options.tuning);
    let windows = Windows {
        analyses,
        tuning: tuning.windows,
        solve,
        engine,
        width: tuning.windows.min_width,
        budget: tuning.windows.first_milliseconds * tuning.portfolio.ticks_per_millisecond,
        random: context.random(),
        record: TrackRecord::new(tuning),
        ticks: 0,
    };
    Ok(analyses.options.uses(Technique::Shortening).then(|| Box::new(windows) as _))
}

/// A plan, cut in three.
struct Window {
    before: Vec<ActionId>,
    after: Vec<ActionId>,
    init: Bits<AtomId>,
    goal: Vec<AtomId>,
    /// The atoms that the actions in the window add.
    added: Bits<AtomId>,
}

impl Window {
    /// The `width` steps that follow `level`.
    fn new(task: &GroundTask, schedule: &Schedule, level: Level, width: Level) -> Self {
        let (latest, ops) = (schedule.latest_steps(), &task.ops);
        let (mut before, mut rest): (Vec<_>, Vec<_>) =
            schedule.step.ids().partition(|&it| schedule.step[it] <= level);
        before.sort_by_key(|&it| schedule.step[it]);
        rest.sort_by_key(|&it| latest[it]);
        let (within, after) =
            rest.split_at(rest.partition_point(|&it| latest[it] <= level + width));
        let mut goal = Bits::of(task.atom_count(), task.goal.iter().copied());
        for step in after.chunk_by(|&one, &other| latest[one] == latest[other]).rev() {
            let running = step.iter().flat_map(|&it| &schedule.ops[it]);
            running.clone().flat_map(|&op| &ops.adds[op]).for_each(|&atom| goal.remove(atom));
            goal.insert_all(running.flat_map(|&op| &ops.needs[op]).copied());
        }
        let added = within.iter().flat_map(|&it| &schedule.ops[it]).flat_map(|&op| &ops.adds[op]);
        let actions = |part: &[_]| Vec::from_iter(part.iter().map(|&it| schedule.action(it)));
        Self {
            init: Schedule::of(task, actions(&before)).state,
            before: actions(&before),
            after: actions(after),
            goal: goal.iter().collect(),
            added: Bits::of(task.atom_count(), added.copied()),
        }
    }
}

struct Windows<'a, 'task> {
    analyses: &'a Analyses<'task>,
    tuning: WindowTuning,
    solve: Solve,
    engine: Engine,
    width: Level,
    /// Ticks for one window.
    budget: u64,
    random: fastrand::Rng,
    record: TrackRecord,
    ticks: u64,
}

impl Windows<'_, '_> {
    fn try_one(&mut self, plan: &Steps, exchange: &dyn Exchange) {
        let task = self.analyses.task;
        let schedule = Schedule::of(task, plan.iter().flatten().copied());
        let length = task.plan_steps(schedule.length) as Level;
        if length == 0 {
            // The goal test alone is as short as a plan can be.
            exchange.post_plan(schedule.steps());
            return exchange.post_lower_bound(1, Evidence::Graph);
        }
        let width = self.width.min(length);
        // The two ends get their share of the windows.
        let level = self.random.u32(..=length).saturating_sub(width / 2).min(length - width);
        let window = Window::new(task, &schedule, level, width);
        let subtask = self.subtask(&window, width - 1);
        self.ticks += (task.ops.len() + task.atom_count()) as u64 * self.tuning.ticks_per_op;
        let (attempt, ticks) = (self.solve)(
            self.engine,
            self.analyses,
            exchange,
            &subtask.task,
            width - 1,
            self.budget,
        );
        self.ticks += ticks;
        match attempt {
            Attempt::Plan(steps) => {
                let within = steps.into_iter().flatten().map(|action| subtask.originals[action]);
                let actions = window.before.into_iter().chain(within).chain(window.after);
                exchange.post_plan(Schedule::of(task, actions).steps());
                self.record.note_success(self.ticks);
            }
            Attempt::Refuted => self.width = width + 1,
            Attempt::GaveUp => {
                let narrower = width - width.div_ceil(self.tuning.narrowing);
                self.width = narrower.max(self.tuning.min_width);
                self.budget += ticks.min(self.budget).div_ceil(self.tuning.budget_growth);
            }
        }
    }

    /// With the actions that can both run and matter to the window's goal within `steps`.
    fn subtask(&self, window: &Window, steps: Level) -> Subtask {
        let (task, relaxed) = (self.analyses.task, self.analyses.relaxed());
        let (_, first_step) = relaxed.levels(window.init.row(), steps);
        // The rest of the goal holds all along in the old plan, and only has to be left alone.
        let open = window.goal.iter().copied().filter(|&atom| window.added.contains(atom));
        let mut relevance = Relevance::at_goal(&task.ops, task.atom_count(), open);
        for step in (1..=steps).rev() {
            let is_in_time = |op| first_step[op] <= step;
            relevance.regress(
                &task.ops,
                |atom| relaxed.achievers[atom.into()].iter().copied().filter(|&op| is_in_time(op)),
                &[],
                |_| true,
            );
        }
        Subtask::new(task, &relevance.action_set, window.init.row(), &window.goal)
    }
}

impl SearchEngine for Windows<'_, '_> {
    fn name(&self) -> &'static str {
        "windows"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let end = self.ticks + ticks;
        while self.ticks < end
            && let Some(plan) = exchange.best_plan()
            && exchange.is_open()?
        {
            self.try_one(&plan, exchange);
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn is_trailing(&self, _: Option<&str>) -> bool {
        self.record.is_stale(self.ticks)
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn record(&self, _: &mut Stats) {}
}
