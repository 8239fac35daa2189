//! Lets the engines of one thread take turns.
//!
//! Each engine has a clock, which its ticks move by the weights of its [`Share`], and the one that
//! is furthest behind runs next. No wall-clock time enters, so a run on one thread repeats exactly.

use std::sync::Arc;
use std::time::Duration;

use super::shared_bounds::SharedBounds;
use crate::control::Stop;
use crate::planning::engine::{Context, Exchange, SearchEngine, Start, Started};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::tuning::{PortfolioTuning, Share};

/// An engine's place in the lineup.
#[derive(Clone)]
pub(super) struct Slot {
    start: Arc<Start>,
    share: Share,
    need: Need,
    awaits: Awaits,
}

/// What it means if an engine passes a size limit, or lacks room in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// The run ends.
    Essential,
    /// The others go on, but a proof is out of reach.
    ForProof,
    /// The others go on.
    Optional,
}

/// What must have happened before an engine has a turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Awaits {
    Nothing,
    /// The planning graph has been built, or has failed.
    Graph,
    /// There is a plan.
    Plan,
    /// The lower bound is so far above the graph that there may be no plan.
    Fallback,
}

impl Slot {
    pub fn new(
        start: impl for<'a> Fn(&'a Context, &dyn Exchange) -> Started<'a> + Send + Sync + 'static,
        share: Share,
    ) -> Self {
        Self { start: Arc::new(start), share, need: Need::Essential, awaits: Awaits::Nothing }
    }

    pub fn undelayed(self) -> Self {
        Self { share: Share { delay_milliseconds: 0, ..self.share }, ..self }
    }

    pub fn delayed_by(mut self, milliseconds: u64) -> Self {
        self.share.delay_milliseconds += milliseconds;
        self
    }

    pub fn needed(self, need: Need) -> Self {
        Self { need, ..self }
    }

    pub fn optional(self) -> Self {
        self.needed(Need::Optional)
    }

    pub fn after(self, awaits: Awaits) -> Self {
        Self { awaits, ..self }
    }
}

struct Scheduled<'a> {
    slot: Slot,
    /// When its next turn is due, in weighted ticks.
    clock: u64,
    /// `None` before its first turn.
    engine: Option<Box<dyn SearchEngine + 'a>>,
}

pub(super) struct Worker<'a, 'task> {
    context: &'a Context<'task>,
    bounds: &'a SharedBounds<'a>,
    engines: Vec<Scheduled<'a>>,
    /// The counters of the engines that have retired.
    stats: Stats,
    /// The sum of what its engines have done.
    pub ticks: u64,
}

impl<'a, 'task> Worker<'a, 'task> {
    pub fn new(context: &'a Context<'task>, bounds: &'a SharedBounds, slots: Vec<Slot>) -> Self {
        let millisecond = context.analyses.options.tuning.portfolio.ticks_per_millisecond;
        let schedule = |slot: Slot| Scheduled {
            clock: slot.share.delay_milliseconds * millisecond,
            slot,
            engine: None,
        };
        slots.iter().filter(|it| it.awaits != Awaits::Plan).for_each(|_| bounds.add_searcher());
        let engines = slots.into_iter().map(schedule).collect();
        Self { context, bounds, engines, stats: Stats::default(), ticks: 0 }
    }

    /// Gives turns until the search is over, or no engine that is ready is due before `clock`.
    pub fn run_until(&mut self, clock: u64) {
        self.give_turns(clock).unwrap_or_else(|halt| self.bounds.halt(halt));
    }

    /// Runs to the end, and returns the counters of its engines.
    pub fn finish(mut self) -> Stats {
        let pause = self.context.analyses.options.tuning.portfolio.idle_microseconds;
        loop {
            // Read first, so that the last plan of another thread is not missed.
            let may_get_plan = self.bounds.is_anyone_searching();
            self.run_until(u64::MAX);
            // The graph is sure to be settled, unless the search ends first.
            let waits = |it: &Scheduled| match it.slot.awaits {
                Awaits::Graph => true,
                Awaits::Plan => may_get_plan,
                Awaits::Nothing | Awaits::Fallback => false,
            };
            if !self.engines.iter().any(waits) || self.bounds.is_open() != Ok(true) {
                break;
            }
            std::thread::sleep(Duration::from_micros(pause));
        }
        while !self.engines.is_empty() {
            self.retire(0);
        }
        std::mem::take(&mut self.stats)
    }

    fn give_turns(&mut self, until: u64) -> Result<(), Halt> {
        while self.bounds.is_open()?
            && let Some(next) = self.next_due().filter(|&next| self.engines[next].clock < until)
        {
            let need = self.engines[next].slot.need;
            let goes_on = match self.give_turn(next) {
                Err(halt @ (Halt::TooLarge(_) | Halt::Stopped(Stop::OutOfMemory)))
                    if need != Need::Essential =>
                {
                    self.bounds.note_loss(halt, need == Need::ForProof);
                    false
                }
                result => result?,
            };
            if !goes_on {
                self.retire(next);
            }
        }
        Ok(())
    }

    fn is_ready(&self, slot: &Slot) -> bool {
        let analyses = &self.context.analyses;
        let PortfolioTuning { fallback_factor, fallback_margin, .. } =
            analyses.options.tuning.portfolio;
        match slot.awaits {
            Awaits::Nothing => true,
            Awaits::Graph => analyses.is_graph_settled(),
            Awaits::Plan => self.bounds.upper_bound().is_some(),
            Awaits::Fallback => analyses.built_graph().is_some_and(|graph| {
                self.bounds.lower_bound() >= fallback_factor * graph.top() + fallback_margin
            }),
        }
    }

    fn next_due(&self) -> Option<usize> {
        let ready = self.engines.iter().enumerate().filter(|(_, it)| self.is_ready(&it.slot));
        ready.min_by_key(|(_, it)| it.clock).map(|(position, _)| position)
    }

    /// Returns whether the engine has more to offer.
    fn give_turn(&mut self, position: usize) -> Result<bool, Halt> {
        let Scheduled { slot, clock, engine } = &mut self.engines[position];
        if engine.is_none() {
            *engine = (slot.start)(self.context, self.bounds)?;
        }
        let Some(engine) = engine else { return Ok(false) };
        let (tuning, before) = (&self.context.analyses.options.tuning.portfolio, engine.ticks());
        let min_turn = tuning.min_turn_milliseconds * tuning.ticks_per_millisecond;
        engine.run(self.bounds, (before / tuning.turns_to_double).max(min_turn))?;
        let trails = engine.is_trailing(self.bounds.leader());
        let weight = if trails { slot.share.trailing_time_weight } else { slot.share.time_weight };
        let spent = engine.ticks() - before;
        *clock = clock.saturating_add(spent.saturating_mul(weight));
        self.ticks += spent;
        // Neither a proof nor a deadline would ever end the run.
        let is_endless =
            self.bounds.is_proof_lost() && !self.context.analyses.control.has_deadline();
        let is_in_vain = slot.awaits == Awaits::Plan && trails && is_endless;
        Ok(!engine.is_finished() && !is_in_vain)
    }

    /// Frees an engine, and keeps its counters.
    fn retire(&mut self, position: usize) {
        let Scheduled { slot, engine, .. } = self.engines.remove(position);
        engine.into_iter().for_each(|engine| engine.record(&mut self.stats));
        if slot.awaits != Awaits::Plan {
            self.bounds.remove_searcher();
        }
    }
}

/// If a thread panics, the others must not wait for it.
impl Drop for Worker<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.bounds.close();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::planning::analysis::Analyses;
    use crate::planning::engine::forward::greedy;
    use crate::planning::ground::{Grounding, NEVER, ground};
    use crate::planning::pddl::Task;
    use crate::planning::portfolio::Findings;
    use crate::planning::{Accept, Limit, Options};

    const SHARE: Share = Share { delay_milliseconds: 0, time_weight: 1, trailing_time_weight: 1 };

    fn greedy() -> Slot {
        Slot::new(|c, e| greedy::start(c, e, greedy::Strategy::Stepwise), SHARE)
    }

    /// What `slots` find on a task of two steps, and whether they had the graph built.
    fn run(slots: Vec<Slot>) -> (Findings, bool) {
        let domain = "(define (domain d) (:predicates (p) (q))
            (:action a :effect (p)) (:action b :precondition (p) :effect (q)))";
        let task = Task::parse(domain, "(define (problem p) (:domain d) (:init) (:goal (q)))");
        let options = Options::new().with_accept(Accept::First);
        let (task, control) = (task.unwrap(), Control::new());
        let Ok(Grounding::Task(ground)) = ground(task.model(), &control) else { panic!() };
        let context = Context::new(Analyses::new(task.model(), &ground, &options, &control));
        let bounds = SharedBounds::new(&context.analyses, 0..=NEVER, &|_, _| ());
        Worker::new(&context, &bounds, slots).finish();
        (bounds.into_findings(), context.analyses.built_graph().is_some())
    }

    #[test]
    fn an_engine_that_needs_no_graph_runs_without_one() {
        let (findings, has_graph) = run(vec![greedy()]);
        assert_eq!((findings.plan.map(|plan| plan.len()), has_graph), (Some(2), false));
    }

    #[test]
    fn a_size_limit_ends_the_run_unless_its_engine_is_optional() {
        let too_large = Slot::new(|_, _| Err(Halt::TooLarge(Limit::Clauses)), SHARE);
        for (slot, ends) in [(too_large.clone(), true), (too_large.optional(), false)] {
            let (findings, _) = run(vec![slot, greedy()]);
            assert_eq!((findings.halt.is_some(), findings.plan.is_none()), (ends, ends));
        }
    }
}
