//! `--accept`: whether a plan that is not proven shortest answers the user.

use cliqueplan::planning::{Accept, Progress};

use super::summary::{Ending, Summary};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum AcceptName {
    Shortest,
    Best,
    First,
}

#[derive(Clone, Copy)]
pub struct Acceptance {
    pub accept: Accept,
    max_steps: Option<usize>,
}

impl Acceptance {
    pub fn new(name: AcceptName, max_steps: Option<usize>) -> Self {
        let accept = match name {
            AcceptName::Shortest => Accept::Shortest,
            AcceptName::Best => Accept::Best,
            AcceptName::First => Accept::First,
        };
        Self { accept, max_steps }
    }

    /// Whether there is a plan, and it is within `--max-steps`.
    pub fn has_eligible_plan(self, progress: &Progress) -> bool {
        let max_steps = self.max_steps.unwrap_or(usize::MAX);
        progress.plan().is_some_and(|plan| plan.step_count() <= max_steps)
    }

    /// Whether there is a plan that will do without a proof.
    pub fn takes_unproven(self, progress: &Progress) -> bool {
        self.accept != Accept::Shortest && self.has_eligible_plan(progress)
    }

    /// The summary of a job that was stopped and handed in nothing. The planner had no chance to
    /// accept its latest plan, so that is done here.
    pub fn after_stop(self, stopped: Ending, progress: Progress) -> Summary {
        let mut summary = Summary { progress, ..Summary::new(stopped) };
        if self.takes_unproven(&summary.progress) {
            let is_cut_short = self.accept == Accept::Best && !summary.is_shortest();
            summary.ending = Ending::accepted(summary.ending.message.filter(|_| is_cut_short));
        }
        summary
    }
}

#[cfg(test)]
mod tests {
    use cliqueplan::planning::pddl::Task;
    use cliqueplan::planning::{Options, solve};
    use cliqueplan::{Control, Stop};

    use super::*;
    use crate::cli::supervise::Abandoned;

    /// No input makes the planner overrun its grace for certain, so no run of the command tests
    /// this.
    #[test]
    fn an_abandoned_job_has_its_latest_plan_accepted() {
        let domain = "(define (domain d) (:predicates (p)) (:action a :effect (p)))";
        let task = Task::parse(domain, "(define (problem p) (:domain d) (:init) (:goal (p)))");
        let outcome = solve(&task.unwrap(), &Options::new(), &Control::new()).unwrap();
        let (one_step, no_plan) = (outcome.progress(), &Progress::default());
        for (stop, stopped) in
            [(Stop::OutOfMemory, 22), (Stop::OutOfTime, 23), (Stop::Cancelled, 130)]
        {
            for (name, max_steps, progress, status) in [
                (AcceptName::Best, None, one_step, 0),
                (AcceptName::First, Some(1), one_step, 0),
                (AcceptName::Best, Some(0), one_step, stopped),
                (AcceptName::Best, None, no_plan, stopped),
                (AcceptName::Shortest, None, one_step, stopped),
            ] {
                let ending = Ending::abandoned(Abandoned::Stopped(stop));
                let summary = Acceptance::new(name, max_steps).after_stop(ending, progress.clone());
                assert_eq!(summary.ending.code, status);
            }
        }
    }
}
