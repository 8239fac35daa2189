//! Stands in for the portfolio around one engine, and keeps what that posts as it is.

use std::cell::{Cell, RefCell};

use super::Sample;
use crate::Control;
use crate::planning::Options;
use crate::planning::analysis::Analyses;
use crate::planning::engine::{Context, Evidence, Exchange, SharedNogood, Start};
use crate::planning::ground::{Level, Steps};
use crate::planning::limits::Halt;

#[derive(Default)]
pub struct Recorder {
    /// The last one counts as the best.
    pub plans: RefCell<Vec<Steps>>,
    pub lower_bound: Cell<Level>,
    pub is_unsolvable: Cell<bool>,
}

impl Recorder {
    /// Gives an engine turns until it has no more to do, or has had `ticks`. Checks that its plans
    /// are valid, and that its bound is true.
    pub fn run(&self, sample: &Sample, options: &Options, start: &Start, ticks: u64) {
        let (control, task) = (Control::new(), sample.task);
        let context = Context::new(Analyses::new(sample.lifted.model(), task, options, &control));
        if let Some(mut engine) = start(&context, self).unwrap() {
            while self.is_open() == Ok(true) && !engine.is_finished() && engine.ticks() < ticks {
                engine.run(self, 1).unwrap();
            }
        }
        for plan in self.plans.borrow().iter() {
            let fault = sample.checked(plan).err().map(|fault| fault.to_string());
            assert_eq!(fault, None, "{}: {plan:?}", sample.name);
        }
        let lower_bound = task.plan_steps(self.lower_bound.get());
        assert!(sample.optimum.is_none_or(|steps| lower_bound <= steps), "{}", sample.name);
    }
}

impl Exchange for Recorder {
    fn lower_bound(&self) -> Level {
        self.lower_bound.get()
    }

    fn upper_bound(&self) -> Option<Level> {
        self.plans.borrow().last().map(|plan| plan.len() as Level)
    }

    fn best_plan(&self) -> Option<Steps> {
        self.plans.borrow().last().cloned()
    }

    fn is_open(&self) -> Result<bool, Halt> {
        Ok(!self.is_unsolvable.get() && self.upper_bound().is_none_or(|it| it > self.lower_bound()))
    }

    #[cfg(feature = "cadical")]
    fn stop_test(&self) -> Box<dyn Fn(Level) -> bool> {
        Box::new(|_| false)
    }

    fn post_plan(&self, plan: Steps) {
        self.plans.borrow_mut().push(plan);
    }

    fn post_lower_bound(&self, level: Level, _: Evidence) {
        self.lower_bound.set(self.lower_bound().max(level));
    }

    fn post_unsolvable(&self, _: Evidence) {
        self.is_unsolvable.set(true);
    }

    fn post_nogoods(&self, nogoods: &mut Vec<SharedNogood>) {
        nogoods.clear();
    }

    fn take_nogoods(&self) -> Vec<SharedNogood> {
        Vec::new()
    }
}
