//! What the bounds count, for a certificate to count again.

use super::LowerBounds;
use crate::control::Control;
use crate::planning::Options;
use crate::planning::analysis::Analyses;
use crate::planning::ground::{AtomId, GroundTask, Level, OpId};
use crate::planning::limits::Halt;
use crate::planning::pddl::model::Model;

/// Jobs of which a machine does one in `gap` steps at most.
pub(crate) struct Workload {
    pub jobs: Vec<Job>,
    pub gap: Level,
    /// Whether every plan does them all.
    pub is_needed: bool,
}

/// It is done in the first step that makes one of `atoms` true.
pub(crate) struct Job {
    pub atoms: Vec<AtomId>,
    /// Each machine that can do it, with the operators by which it does.
    pub modes: Vec<(usize, Vec<OpId>)>,
}

impl Workload {
    pub fn machine_count(&self) -> usize {
        let modes = self.jobs.iter().flat_map(|job| &job.modes);
        modes.map(|(machine, _)| machine + 1).max().unwrap_or(0)
    }
}

/// Those of a plan that ends at `level`.
pub(crate) fn workloads(
    model: &Model,
    task: &GroundTask,
    level: Level,
    control: &Control,
) -> Result<Vec<Workload>, Halt> {
    let options = Options::new();
    let LowerBounds(bounds) = LowerBounds::build(&Analyses::new(model, task, &options, control))?;
    Ok(bounds.into_iter().flat_map(|mut bound| bound.workloads(&task.goal, level)).collect())
}
