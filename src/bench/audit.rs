//! Compares the runs on one task with each other and with the suite's reference answer.
//!
//! A checked plan or model is a proof: it refutes a claim that there is none, a claim that a
//! longer or dearer plan is optimal, and a lower bound above its steps. A reference answer proves
//! nothing, so it is only flagged.

use std::fmt;

use super::claim::Caveat;
use super::{Expected, Measure, Outcome, Record};

/// Costs are sums of decimal numbers, and two orders of one sum may round differently.
const TOLERANCE: f64 = 1e-6;

/// A claim of one solver that another solver or the suite's list contradicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disagreement {
    task: String,
    solver: String,
    cause: String,
}

impl Disagreement {
    /// Whether it is the claim of `run` that is contradicted.
    pub fn concerns(&self, run: &Record) -> bool {
        let task = self.task.strip_prefix(&run.domain).and_then(|rest| rest.strip_prefix('/'));
        self.solver == run.solver && task == Some(&run.task)
    }
}

impl Record {
    /// The steps that the run says every plan needs: its lower bound, or those of a plan that it
    /// calls shortest under our step rule.
    pub(crate) fn claimed_bound(&self) -> Option<u64> {
        match self.outcome {
            _ if self.caveat == Some(Caveat::OwnStepRule) => None,
            Outcome::Solved if claim(self) == Some(Measure::Steps) => {
                self.steps.max(self.lower_bound)
            }
            Outcome::Solved | Outcome::Timeout | Outcome::MemoryOut | Outcome::GaveUp => {
                self.lower_bound
            }
            _ => None,
        }
    }
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} {}", self.task, self.solver, self.cause)
    }
}

/// Finds the disagreements among the `runs` of one task, and marks refuted runs as wrong.
pub(super) fn cross_check(runs: &mut [Record]) -> Vec<Disagreement> {
    let refute = |run| refutation(run, runs).or_else(|| refutation_of_bound(run, runs));
    let refutations: Vec<_> = runs.iter().map(refute).collect();
    let mut found = Vec::new();
    for (run, refutation) in runs.iter_mut().zip(refutations) {
        if refutation.is_some() {
            run.outcome = Outcome::Wrong;
            run.detail.clone_from(&refutation);
        }
        let doubt = || against_reference(run).or_else(|| bound_against_reference(run));
        if let Some(cause) = refutation.or_else(doubt) {
            found.push(Disagreement { task: run.task_name(), solver: run.solver.clone(), cause });
        }
    }
    found
}

/// What `run` claims to minimise, if others can be compared with it.
fn claim(run: &Record) -> Option<Measure> {
    run.setup.optimal.filter(|_| run.caveat != Some(Caveat::OwnStepRule))
}

fn refutation(run: &Record, runs: &[Record]) -> Option<String> {
    let mut proofs = runs.iter().filter(|other| other.outcome == Outcome::Solved);
    if run.outcome == Outcome::Unsolvable {
        return Some(format!("calls it unsolvable, but {} solved it", proofs.next()?.solver));
    }
    let measure = claim(run).filter(|_| run.outcome == Outcome::Solved)?;
    let is_shorter = |other: &Record| other.actions < run.actions;
    if run.caveat == Some(Caveat::NoMetric) && !proofs.clone().any(is_shorter) {
        return None;
    }
    let value = |run: &Record| match measure {
        Measure::Steps => run.steps.map(|steps| steps as f64),
        Measure::Cost => run.cost,
    };
    let claimed = value(run)?;
    let (best, finder) = proofs
        .filter_map(|other| Some((value(other)?, &other.solver)))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let claim = match measure {
        Measure::Steps => format!("{claimed} steps"),
        Measure::Cost => format!("a cost of {claimed}"),
    };
    (best + TOLERANCE < claimed).then(|| format!("calls {claim} optimal, but {finder} has {best}"))
}

fn refutation_of_bound(run: &Record, runs: &[Record]) -> Option<String> {
    let bound = run.claimed_bound()?;
    let proofs = runs.iter().filter(|other| other.outcome == Outcome::Solved);
    let (steps, finder) = proofs.filter_map(|other| Some((other.steps?, &other.solver))).min()?;
    (steps < bound)
        .then(|| format!("gives a lower bound of {bound} steps, but {finder} has {steps}"))
}

fn bound_against_reference(run: &Record) -> Option<String> {
    let (bound, Expected::Steps(least)) = (run.claimed_bound()?, run.expected?) else {
        return None;
    };
    (least < bound).then(|| {
        format!("gives a lower bound of {bound} steps, but the list gives {least} as the least")
    })
}

fn against_reference(run: &Record) -> Option<String> {
    match (run.outcome, run.expected?) {
        (Outcome::Solved, Expected::Unsolvable) => {
            Some("solved it, but the list calls it unsolvable".into())
        }
        (Outcome::Unsolvable, Expected::Solvable | Expected::Steps(_)) => {
            Some("calls it unsolvable, but the list calls it solvable".into())
        }
        (Outcome::Solved, Expected::Steps(least)) => {
            let steps = run.steps?;
            let claims_least = claim(run) == Some(Measure::Steps);
            (steps < least || (claims_least && steps > least))
                .then(|| format!("takes {steps} steps, but the list gives {least} as the least"))
        }
        _ => None,
    }
}
