//! Makes a valid plan better.

mod action_elimination;
mod record;
pub(crate) mod windows;

use action_elimination::eliminate_actions;
pub(super) use record::TrackRecord;

use crate::control::{Control, Stop};
use crate::planning::ground::{GroundTask, Steps, deorder};
use crate::planning::tuning::EliminationTuning;

/// Leaves out needless actions and moves the others to earlier steps, until that saves no step.
/// Returns the ticks that it took.
pub(crate) fn tighten(
    task: &GroundTask,
    plan: &mut Steps,
    tuning: EliminationTuning,
    control: &Control,
) -> Result<u64, Stop> {
    let mut ticks = 0;
    loop {
        ticks += eliminate_actions(task, plan, tuning, control)? * tuning.ticks_per_op;
        let deordered = deorder(task, plan.iter().flatten().copied());
        if deordered.len() >= plan.len() {
            return Ok(ticks);
        }
        *plan = deordered;
    }
}
