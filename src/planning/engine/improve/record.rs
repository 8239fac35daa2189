//! When an engine last shortened the plan, which decides how much time it deserves.

use crate::planning::tuning::{PortfolioTuning, Tuning};

pub(crate) struct TrackRecord {
    tuning: PortfolioTuning,
    last_success: u64,
}

impl TrackRecord {
    pub fn new(tuning: &Tuning) -> Self {
        Self { tuning: tuning.portfolio, last_success: 0 }
    }

    pub fn note_success(&mut self, ticks: u64) {
        self.last_success = ticks;
    }

    /// Whether it has now failed for longer than it took to get to its last success.
    pub fn is_stale(&self, ticks: u64) -> bool {
        let PortfolioTuning { patience_milliseconds, ticks_per_millisecond, .. } = self.tuning;
        ticks > 2 * self.last_success + patience_milliseconds * ticks_per_millisecond
    }
}
