//! One solver's figures over a set of tasks.

use super::Row;
use crate::bench::{Outcome, Record};

/// A shorter time is mostly the start of a process, and a ratio of two such times is noise.
pub(super) const FLOOR_SECONDS: f64 = 0.01;

pub(super) struct Score {
    /// For each task, how the run ended, if it was made.
    outcomes: Vec<Option<Outcome>>,
    /// The mean time, with twice the limit for a run without an answer. It is taken over the tasks
    /// that all solvers ran, so that a report on unfinished work is fair.
    pub par2: Option<f64>,
    /// The geometric mean of the baseline's time over this solver's, where both have an answer.
    pub speed: Option<f64>,
    /// How many tasks `speed` rests on.
    pub shared: usize,
}

impl Score {
    pub fn of(rows: &[Row], solver: usize, baseline: usize) -> Self {
        let penalised =
            |run: &Record| answer_seconds(run).unwrap_or(2.0 * run.setup.time_limit_seconds);
        let complete = rows.iter().filter(|row| is_complete(row));
        let times: Vec<_> = complete.filter_map(|row| row[solver].map(penalised)).collect();
        let log_time = |run: Option<&Record>| Some(answer_seconds(run?)?.max(FLOOR_SECONDS).ln());
        let log_ratio = |row: &Row| Some(log_time(row[baseline])? - log_time(row[solver])?);
        let log_ratios: Vec<_> = rows.iter().filter_map(log_ratio).collect();
        Self {
            outcomes: rows.iter().map(|row| row[solver].map(|run| run.outcome)).collect(),
            par2: mean(&times),
            speed: mean(&log_ratios).map(f64::exp),
            shared: log_ratios.len(),
        }
    }

    pub fn runs(&self) -> usize {
        self.outcomes.iter().flatten().count()
    }

    pub fn answered(&self) -> usize {
        self.outcomes.iter().flatten().filter(|outcome| outcome.is_answer()).count()
    }

    /// The runs that ended so; `None` counts those that were not made.
    pub fn count(&self, outcome: Option<Outcome>) -> usize {
        self.outcomes.iter().filter(|&&other| other == outcome).count()
    }
}

pub(super) fn is_complete(row: &Row) -> bool {
    row.iter().all(Option::is_some)
}

pub(super) fn answer_seconds(run: &Record) -> Option<f64> {
    run.outcome.is_answer().then_some(run.wall_seconds)
}

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}
