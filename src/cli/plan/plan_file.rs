//! `--plan-file`: a file that holds the best plan so far, or a stream that gets the last one.

use std::path::Path;

use cliqueplan::planning::Progress;

use super::summary::plan_text;
use crate::cli::console;
use crate::cli::destination::{Destination, Outputs};

pub struct PlanFile<'a> {
    outputs: &'a mut Outputs,
    destination: Destination,
    /// The steps of the last plan that [`Self::update`] tried to write.
    steps_tried: usize,
    warns_of_failure: bool,
}

impl<'a> PlanFile<'a> {
    pub fn open(outputs: &'a mut Outputs, path: &Path, quiet: bool) -> Result<Self, String> {
        let destination = outputs.open(path)?;
        Ok(Self { outputs, destination, steps_tried: usize::MAX, warns_of_failure: !quiet })
    }

    /// Replaces the file if the plan is a better one, so that a run that is killed leaves its best.
    pub fn update(&mut self, progress: &Progress) {
        let Some(steps) = progress.plan().map(|plan| plan.step_count()) else { return };
        if steps >= self.steps_tried || self.destination.output.is_stream() {
            return;
        }
        self.steps_tried = steps;
        let Some(text) = plan_text(progress) else { return };
        // A failure does not end the search: the fault may pass, and the last write decides.
        if let Err(message) = self.outputs.write_interim(&self.destination, &text)
            && std::mem::take(&mut self.warns_of_failure)
        {
            console::warning(message);
        }
    }

    /// Writes the plan that the run ends with.
    pub fn finish(self, text: &str) -> Result<(), String> {
        self.destination.fill_with_text(text)
    }
}
