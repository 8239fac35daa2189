//! Holds back the record of a run that a scheduler may have ended.
//!
//! Slurm cancels a job by signalling each of its processes in turn, so a solver can die, or hand in
//! a hasty plan, just before our own signal comes. Such a run says nothing of the solver. The next
//! run does not wait for the doubt to pass; only the storing does.

use std::thread;
use std::time::{Duration, Instant};

use super::{Kind, Outcome, Record};
use crate::{Control, Stop};

/// A crash that is stored by mistake spoils a comparison, and real ones are rare.
const AFTER_FAILURE: Duration = Duration::from_secs(1);
/// Shorter, since it delays the end of most batches of satisficing planners.
const AFTER_UNPROVEN_PLAN: Duration = Duration::from_millis(200);
const POLL: Duration = Duration::from_millis(10);

/// Returns once the run that `ended` then can be trusted, or with the stop that may have ended it.
pub(super) fn wait_out(record: &Record, ended: Instant, control: &Control) -> Result<(), Stop> {
    let is_unproven = record.kind == Kind::Planning && record.setup.optimal.is_none();
    let doubt = match record.outcome {
        Outcome::Crash | Outcome::GaveUp | Outcome::Wrong | Outcome::Unchecked => AFTER_FAILURE,
        Outcome::Solved if is_unproven => AFTER_UNPROVEN_PLAN,
        Outcome::Solved | Outcome::Unsolvable | Outcome::Timeout | Outcome::MemoryOut => {
            return Ok(());
        }
    };
    wait_for_stop(ended + doubt, control)
}

/// Waits until `deadline` for a stop that may be on its way.
pub(super) fn wait_for_stop(deadline: Instant, control: &Control) -> Result<(), Stop> {
    while Instant::now() < deadline {
        control.check()?;
        thread::sleep(POLL);
    }
    control.check()
}
