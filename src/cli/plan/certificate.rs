//! `--certificate`: after the planner, the proof that its plan is shortest.

use std::path::{Path, PathBuf};
use std::time::Instant;

use cliqueplan::certificate::{Certificate, Error};
use cliqueplan::planning::Progress;
use cliqueplan::planning::pddl::Task;
use cliqueplan::{Control, sat};

use super::Args;
use super::summary::{Ending, Summary};
use crate::cli::destination::Outputs;
use crate::cli::progress::ProgressLine;
use crate::cli::supervise::supervise_and_tick;

pub fn paths(folder: &Path) -> [PathBuf; 3] {
    Certificate::FILES.map(|name| folder.join(name))
}

/// Finds the faults of `folder` before they cost a whole search, and does not make it yet.
pub fn prepare(folder: &Path, outputs: &mut Outputs) -> Result<(), String> {
    let is_there = |path: &&Path| path.symlink_metadata().is_ok();
    let nearest = folder.ancestors().find(is_there).unwrap_or(Path::new("."));
    tempfile::tempfile_in(nearest).map_err(|error| cannot_write(folder, &error))?;
    for path in paths(folder) {
        if path.metadata().is_ok_and(|it| !it.is_file()) {
            return Err(cannot_write(folder, &format!("{} is no regular file", path.display())));
        }
        outputs.remember_if_older(&path);
    }
    Ok(())
}

/// Leaves `summary` a success only if the certificate is in `folder`.
pub fn add(
    summary: &mut Summary,
    task: Task,
    (args, folder): (&Args, &Path),
    control: &Control,
    started: Instant,
) {
    let Some(plan) = summary.progress.plan().cloned() else {
        return;
    };
    let (mut options, job_control) = (sat::Options::default(), control.clone());
    options.threads = args.flags.threads;
    let job = move || Certificate::new(&task, &plan, &options, &job_control);
    let mut line = ProgressLine::new(started, args.quiet);
    let result = supervise_and_tick(control, job, || line.tick_certifying(&summary.progress));
    summary.ending = match result {
        Ok(Ok(mut certificate)) => match certificate.save(folder) {
            Ok(()) => return,
            Err(error) => Ending::unwritable(&cannot_write(folder, &error)),
        },
        Ok(Err(error @ Error::ShorterPlan(_))) => {
            summary.progress = Progress::default();
            Ending::internal(format!("THE PLANNER'S PLAN IS NOT SHORTEST: {error}"))
        }
        Ok(Err(error)) => Ending::of_encoding(error),
        Err(why) => Ending::abandoned(why),
    };
}

fn cannot_write(folder: &Path, cause: &dyn std::fmt::Display) -> String {
    format!("cannot write a certificate into {}: {cause}", folder.display())
}
