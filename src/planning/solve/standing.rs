//! The bounds of an extended task, which its encodings and its explicit searches all raise and
//! lower.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Conclusion, Run, lifted_plan};
use crate::planning::Accept;
use crate::planning::engine::explicit::Finding;
use crate::planning::ground::extended::{CallSteps, ExtendedTask};

#[derive(Default)]
struct Known {
    lower_bound: usize,
    plan: Option<CallSteps>,
    is_unsolvable: bool,
}

pub(super) struct Standing<'a> {
    run: &'a Run<'a>,
    task: &'a ExtendedTask<'a>,
    known: Mutex<Known>,
}

impl<'a> Standing<'a> {
    pub fn new(run: &'a Run<'a>, task: &'a ExtendedTask) -> Self {
        Self { run, task, known: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn lower_bound(&self) -> usize {
        self.lock().lower_bound
    }

    pub fn upper_bound(&self) -> Option<usize> {
        self.lock().plan.as_ref().map(Vec::len)
    }

    pub fn plan(&self) -> Option<CallSteps> {
        self.lock().plan.clone()
    }

    pub fn is_unsolvable(&self) -> bool {
        self.lock().is_unsolvable
    }

    /// Whether it answers the caller.
    pub fn is_final(&self) -> bool {
        let (known, options) = (self.lock(), self.run.options);
        let max_steps = options.max_steps.unwrap_or(usize::MAX);
        let short_enough =
            if options.accept == Accept::First { max_steps } else { known.lower_bound };
        known.is_unsolvable
            || known.lower_bound > max_steps
            || known.plan.as_ref().is_some_and(|it| it.len() <= short_enough)
    }

    /// Takes in `finding`, and tells the listener if it is news.
    pub fn post(&self, finding: Finding) {
        let (bound, plan) = match finding {
            Finding::Plan(plan) => (0, Some(plan)),
            Finding::Shortest(plan) => (plan.len(), Some(plan)),
            Finding::LowerBound(steps) => (steps, None),
            Finding::Unsolvable => return self.lock().is_unsolvable = true,
        };
        let mut known = self.lock();
        let plan = plan.filter(|new| known.plan.as_ref().is_none_or(|old| new.len() < old.len()));
        if bound <= known.lower_bound && plan.is_none() {
            return;
        }
        known.lower_bound = known.lower_bound.max(bound);
        known.plan = plan.clone().or(known.plan.take());
        let lower_bound = known.lower_bound;
        drop(known);
        self.run
            .reporter
            .report(lower_bound, || Some(lifted_plan(self.run.model, self.task.calls(), &plan?)));
    }

    /// The bounds, as yet without an obstacle or a halt.
    pub fn conclusion(&self) -> Conclusion {
        let plan = self.plan().map(|plan| lifted_plan(self.run.model, self.task.calls(), &plan));
        Conclusion { lower_bound: self.lower_bound(), plan, ..Conclusion::default() }
    }
}
