//! What the planner knows beyond the encoding: an encoding in, a stronger formula and the start of
//! its proof out. The solver proves each piece before it uses it, so none has to be trusted.

use std::io::Write;

use super::{Encoding, Error, counts, invariants};
use crate::Control;
use crate::planning::analysis::implied_needs::{Stronger, strengthen};
use crate::planning::bound::{Workload, workloads};
use crate::planning::ground::{GroundTask, Level};
use crate::planning::limits::Halt;
use crate::sat::Formula;
use crate::sat::lemmas::Prover;

pub(crate) struct Advice<'a> {
    encoding: &'a Encoding<'a>,
    task: &'a GroundTask,
    pub stronger: Option<Stronger>,
    pub workloads: Vec<Workload>,
}

impl<'a> Advice<'a> {
    /// `None` if there is none, or if the graph's mutexes refute the formula already.
    pub fn find(encoding: &'a Encoding, control: &Control) -> Result<Option<Self>, Halt> {
        let Some(task) = &encoding.ground else { return Ok(None) };
        let last = encoding.levels.len() - 1;
        if encoding.lower_bound() > task.plan_steps(last as Level) {
            return Ok(None);
        }
        let stronger = strengthen(task, &Default::default(), control)?;
        let counted = stronger.as_ref().map_or(task, |it| &it.task);
        let mut workloads = workloads(encoding.task.model(), counted, last as Level, control)?;
        workloads.retain(|it| counts::is_worthwhile(it, last));
        let is_any = stronger.is_some() || !workloads.is_empty();
        Ok(is_any.then_some(Self { encoding, task, stronger, workloads }))
    }

    /// Before each piece, a short search sees whether the formula still needs it.
    pub fn prove(&self, control: &Control, proof: &mut dyn Write) -> Result<Formula, Error> {
        let Encoding { formula, levels, .. } = self.encoding;
        let mut prover = Prover::new(formula, control, proof);
        if let Some(stronger) = self.stronger.as_ref().filter(|_| !prover.is_refuted()) {
            invariants::add(self.task, stronger, levels, &mut prover, control)?;
        }
        for workload in &self.workloads {
            if prover.is_refuted() {
                break;
            }
            counts::add(workload, levels, &mut prover);
            control.check()?;
        }
        Ok(prover.finish()?)
    }
}
