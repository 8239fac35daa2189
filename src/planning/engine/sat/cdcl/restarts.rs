//! When to restart. A refutation gains from restarting whenever the latest clauses are worse than
//! the average (Biere and Fröhlich 2015), and a plan from few restarts, at the lengths of Luby,
//! Sinclair and Zuckerman (1993).

use crate::planning::tuning::{CdclTuning, SearchStyle};

pub(super) struct Restarts {
    tuning: CdclTuning,
    is_stable: bool,
    conflicts: f64,
    since_last: u64,
    /// Moving averages of the glue.
    recent_glue: f64,
    usual_glue: f64,
    /// Knuth's pair for the Luby sequence, whose second number is the current term.
    luby: (u64, u64),
}

impl Restarts {
    pub fn new(tuning: CdclTuning, SearchStyle { is_stable, .. }: SearchStyle) -> Self {
        let (conflicts, recent_glue, usual_glue) = Default::default();
        Self { tuning, is_stable, conflicts, since_last: 0, recent_glue, usual_glue, luby: (1, 1) }
    }

    pub fn note_conflict(&mut self, glue: usize) {
        self.conflicts += 1.0;
        self.since_last += 1;
        let (glue, CdclTuning { recent_conflicts, usual_conflicts, .. }) =
            (glue as f64, self.tuning);
        self.recent_glue += (glue - self.recent_glue) / self.conflicts.min(recent_conflicts);
        self.usual_glue += (glue - self.usual_glue) / self.conflicts.min(usual_conflicts);
    }

    /// Whether to restart now. If so, the next interval starts.
    pub fn take_due(&mut self) -> bool {
        let (count, term) = self.luby;
        let is_due = if self.is_stable {
            self.since_last >= self.tuning.luby_unit * term
        } else {
            self.since_last >= self.tuning.min_restart_interval
                && self.recent_glue > self.tuning.restart_margin * self.usual_glue
        };
        if is_due {
            self.since_last = 0;
            self.luby = if count & count.wrapping_neg() == term {
                (count + 1, 1)
            } else {
                (count, 2 * term)
            };
        }
        is_due
    }
}
