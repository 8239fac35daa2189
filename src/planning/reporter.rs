//! Turns the engines' bounds and plans into the [`Progress`] that a caller sees.
//!
//! The listener is the caller's code, and validating a plan takes time, so neither runs under a
//! lock. A thread that finds another one reporting leaves its news for that one and goes on. The
//! listener thus has one call at a time, and its bounds never get worse.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use super::Options;
use super::outcome::Progress;
use super::pddl::Task;
use super::plan::{Plan, validate};

pub(super) struct Reporter<'a> {
    task: &'a Task,
    options: &'a Options,
    inbox: Mutex<Inbox>,
}

struct Inbox {
    /// Lower bounds, some with a new plan. Threads may bring them in any order.
    news: VecDeque<(usize, Option<Plan>)>,
    /// What the listener heard last. The thread that is reporting has taken it out.
    reported: Option<Progress>,
}

impl<'a> Reporter<'a> {
    pub fn new(task: &'a Task, options: &'a Options) -> Self {
        let inbox = Inbox { news: VecDeque::new(), reported: Some(Progress::default()) };
        Self { task, options, inbox: Mutex::new(inbox) }
    }

    /// Tells the listener, if there is one, of the bound and of the best valid plan so far.
    pub fn report(&self, lower_bound: usize, new_plan: impl FnOnce() -> Option<Plan>) {
        let Some(listener) = &self.options.listener else { return };
        let lock = || self.inbox.lock().unwrap_or_else(PoisonError::into_inner);
        let news = (lower_bound, new_plan());
        let mut inbox = lock();
        inbox.news.push_back(news);
        let Some(mut progress) = inbox.reported.take() else { return };
        while let Some((lower_bound, plan)) = inbox.news.pop_front() {
            drop(inbox);
            progress.lower_bound = progress.lower_bound.max(lower_bound);
            if let Some(plan) = plan
                && let Ok(valid) = validate(self.task, &plan)
                && progress.plan().is_none_or(|best| plan.step_count() < best.step_count())
            {
                progress.best = Some((plan, valid));
            }
            listener(&progress);
            inbox = lock();
        }
        inbox.reported = Some(progress);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_busy_listener_holds_up_no_other_thread_and_never_hears_of_a_worse_bound() {
        let domain = "(define (domain d) (:predicates (p)) (:action a :effect (p)))";
        let task = Task::parse(domain, "(define (problem p) (:domain d) (:init) (:goal (p)))");
        let task = task.unwrap();
        let plan = |steps| Plan::parse(&"(a)\n".repeat(steps)).ok();
        let ((tell, heard), (release, released)) = (channel(), channel::<()>());
        let released = Mutex::new(released);
        let options = Options::new().on_progress(move |progress| {
            tell.send((progress.lower_bound(), progress.plan().map(Plan::step_count))).unwrap();
            // Returns at once when the sender is gone. The limit makes a failure of a deadlock.
            let waited = released.lock().unwrap().recv_timeout(Duration::from_secs(60));
            assert_eq!(waited, Err(std::sync::mpsc::RecvTimeoutError::Disconnected));
        });
        let reporter = Reporter::new(&task, &options);
        std::thread::scope(|scope| {
            scope.spawn(|| reporter.report(0, || None));
            assert_eq!(heard.recv(), Ok((0, None)));
            reporter.report(1, || plan(2));
            reporter.report(0, || plan(3));
            assert!(heard.try_recv().is_err());
            drop(release);
        });
        assert_eq!(Vec::from_iter(heard.try_iter()), [(1, Some(2)); 2]);
    }
}
