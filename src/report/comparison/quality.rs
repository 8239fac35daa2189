//! How good a solver's plans are, beside the other solvers' and beside the lower bound.
//!
//! A sum over different tasks compares nothing, so sums are over the tasks that all solved. The
//! score of the International Planning Competition covers the others too. A wrong or disputed run
//! has no part in any figure.

use super::Row;
use super::score::{is_complete, mean};
use crate::bench::{Outcome, Record, Results};

/// Two orders of one sum of costs may round differently.
const RELATIVE_TOLERANCE: f64 = 1e-12;

/// A size of a plan. Less is better for each, since a metric that is maximised gives no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Steps,
    Actions,
    Cost,
}

impl Measure {
    pub const ALL: [Self; 3] = [Self::Steps, Self::Actions, Self::Cost];

    /// The measures that `solver` has for some plan.
    pub fn known(tasks: &[TaskPlans], solver: usize) -> Vec<Self> {
        let is_known = |&measure: &Self| tasks.iter().any(|it| it.size(solver, measure).is_some());
        Self::ALL.into_iter().filter(is_known).collect()
    }
}

/// What the runs on one task found.
pub(super) struct TaskPlans<'a> {
    /// For each solver, its run if that has a plan that counts.
    plans: Row<'a>,
    /// The best lower bound on the steps.
    pub bound: Option<u64>,
    is_run_by_all: bool,
}

impl<'a> TaskPlans<'a> {
    pub fn of(row: &Row<'a>, results: &Results) -> Self {
        let is_undisputed = |run: &&Record| results.disagreement_about(run).is_none();
        let trusted = Vec::from_iter(row.iter().map(|run| run.filter(is_undisputed)));
        let has_plan = |run: &&Record| run.outcome == Outcome::Solved && run.actions.is_some();
        let plans = Vec::from_iter(trusted.iter().map(|run| run.filter(has_plan)));
        let claimed = trusted.iter().flatten().filter_map(|run| run.claimed_bound()).max();
        // An empty plan is shortest, whoever found it.
        let evident = plans.iter().flatten().any(|run| run.steps == Some(0)).then_some(0);
        Self { plans, bound: claimed.or(evident), is_run_by_all: is_complete(row) }
    }

    /// The steps by which the plan of `solver` is above the bound.
    pub fn gap(&self, solver: usize) -> Option<u64> {
        self.plans[solver]?.steps?.checked_sub(self.bound?)
    }

    fn size(&self, solver: usize, measure: Measure) -> Option<f64> {
        let run = self.plans[solver]?;
        match measure {
            Measure::Steps => run.steps.map(|steps| steps as f64),
            Measure::Actions => run.actions.map(|actions| actions as f64),
            Measure::Cost => run.cost,
        }
    }

    fn score(&self, solver: usize, measure: Measure) -> f64 {
        let sizes = (0..self.plans.len()).filter_map(|other| self.size(other, measure));
        let best = sizes.min_by(f64::total_cmp);
        best.zip(self.size(solver, measure)).map_or(0.0, |(best, own)| ipc_score(best, own))
    }
}

/// `best / own`, carried on to zero and negative costs so that it stays between 0 and 1, and never
/// favours the dearer of two plans.
fn ipc_score(best: f64, own: f64) -> f64 {
    if own - best <= RELATIVE_TOLERANCE * best.abs() {
        1.0
    } else if best > 0.0 {
        best / own
    } else if own < 0.0 {
        own / best
    } else {
        0.0
    }
}

/// The solvers side by side in one measure. Those that have it for no plan at all are left out,
/// lest they leave the others no task in common.
pub(super) struct Standing {
    /// The tasks for which all have the measure.
    pub common: usize,
    /// For each solver, the sum over those tasks.
    pub sums: Vec<Option<f64>>,
    /// For each solver, the sum of its scores on the tasks that all solvers ran.
    pub scores: Vec<Option<f64>>,
}

impl Standing {
    /// `known` has the measures of each solver, over all tasks of the report.
    pub fn of(tasks: &[TaskPlans], measure: Measure, known: &[Vec<Measure>]) -> Self {
        let solvers = || 0..known.len();
        let compared = Vec::from_iter(solvers().filter(|&it| known[it].contains(&measure)));
        let is_common = |task: &&TaskPlans| {
            !compared.is_empty() && compared.iter().all(|&it| task.size(it, measure).is_some())
        };
        let common = Vec::from_iter(tasks.iter().filter(is_common));
        let sum = |solver| {
            common.iter().filter_map(|task| task.size(solver, measure)).reduce(|a, b| a + b)
        };
        let score = |solver| {
            // Without any plan a solver has earned its 0, but not for plans without a step count.
            let is_rated = compared.contains(&solver) || known[solver].is_empty();
            let rated = tasks.iter().filter(|task| is_rated && task.is_run_by_all);
            rated.map(|task| task.score(solver, measure)).reduce(|a, b| a + b)
        };
        let (sums, scores) = (solvers().map(sum).collect(), solvers().map(score).collect());
        Self { common: common.len(), sums, scores }
    }
}

/// How far one solver's plans are from the lower bounds.
pub(super) struct Gaps {
    pub plans: usize,
    /// The plans that have a step count and a bound. The other figures rest on these.
    pub bounded: usize,
    /// The plans that meet the best bound.
    pub shortest: usize,
    /// The plans that meet the bound of their own run.
    pub proven: usize,
    pub mean: Option<f64>,
    pub largest: Option<u64>,
    /// The geometric mean of the steps over the bound, with 1 in place of 0.
    pub ratio: Option<f64>,
}

impl Gaps {
    pub fn of(tasks: &[TaskPlans], solver: usize) -> Self {
        let plans = || tasks.iter().filter_map(|task| task.plans[solver]);
        let is_proven = |run: &&Record| run.steps.is_some() && run.steps == run.claimed_bound();
        let gaps = Vec::from_iter(tasks.iter().filter_map(|task| task.gap(solver)));
        let log = |steps: Option<u64>| Some((steps?.max(1) as f64).ln());
        let log_ratio = |task: &TaskPlans| Some(log(task.plans[solver]?.steps)? - log(task.bound)?);
        Self {
            plans: plans().count(),
            bounded: gaps.len(),
            shortest: gaps.iter().filter(|&&gap| gap == 0).count(),
            proven: plans().filter(is_proven).count(),
            mean: mean(&Vec::from_iter(gaps.iter().map(|&gap| gap as f64))),
            largest: gaps.iter().copied().max(),
            ratio: mean(&Vec::from_iter(tasks.iter().filter_map(log_ratio))).map(f64::exp),
        }
    }
}
