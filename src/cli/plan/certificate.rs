//! `--certificate`: after the planner, the proof that its plan is shortest.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use cliqueplan::Control;
use cliqueplan::certificate::{Certificate, Error, Options};
use cliqueplan::planning::Progress;
use cliqueplan::planning::pddl::Task;

use super::Args;
use super::summary::{Ending, Summary};
use crate::cli::progress::ProgressLine;
use crate::cli::supervise::supervise_and_tick;

/// The folder of a certificate. What this run made of it goes again if it stays empty.
pub struct Folder {
    path: PathBuf,
    made: Vec<PathBuf>,
}

impl Folder {
    /// Finds the faults of `path` before they cost a whole search.
    pub fn make(path: &Path) -> Result<Self, String> {
        let mut folder = Self { path: PathBuf::new(), made: Vec::new() };
        for component in path.components() {
            folder.path.push(component);
            match fs::create_dir(&folder.path) {
                Ok(()) => folder.made.push(folder.path.clone()),
                Err(_) if folder.path.exists() => {}
                Err(error) => return Err(cannot_write(path, &error)),
            }
        }
        tempfile::tempfile_in(path).map_err(|error| cannot_write(path, &error))?;
        tempfile::tempfile().map_err(|error| Error::Proof(error).to_string())?;
        let obstacle = folder.files().find(|file| file.metadata().is_ok_and(|it| !it.is_file()));
        match obstacle {
            Some(file) => {
                Err(cannot_write(path, &format!("{} is no regular file", file.display())))
            }
            None => Ok(folder),
        }
    }

    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        Certificate::FILES.into_iter().map(|name| self.path.join(name))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.made.iter().rev().for_each(|path| _ = fs::remove_dir(path));
    }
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
    let options = args.flags.threads.into_iter().fold(Options::new(), Options::with_threads);
    let job_control = control.clone();
    let job = move || Certificate::new(&task, &plan, &options, &job_control);
    let mut line = ProgressLine::new(started, args.quiet);
    let result = supervise_and_tick(control, job, || line.tick_certifying(&summary.progress));
    summary.ending = match result {
        Ok(Ok(mut certificate)) => match certificate.save(folder) {
            Ok(()) => return,
            Err(error) => Ending::bad_input(cannot_write(folder, &error)),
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
