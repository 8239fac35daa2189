//! Where a run leaves its files: `RESULTS.runs/SOLVER/DOMAIN/TASK/`.
//!
//! A record stores no path. Its folder follows from its names and from where its results file is,
//! so the two can be moved together, and no results file can point anywhere else.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Record;

pub(super) const STDOUT_FILE: &str = "stdout";
pub(super) const STDERR_FILE: &str = "stderr";
pub(super) const PLAN_FILE: &str = "plan";
/// Starts the names of the logs of a `prepare` command.
pub(super) const PREPARE_PREFIX: &str = "prepare.";

/// `RESULTS.runs`. It is unknown for a record that came from no results file.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunsFolder(Option<Arc<Path>>);

impl RunsFolder {
    pub(super) fn beside(results: &Path) -> Self {
        Self(Some(results.with_added_extension("runs").into()))
    }

    /// The folder beside `results`, or else beside the file that `results` is a link to.
    pub(super) fn find(results: &Path) -> Self {
        let named = Self::beside(results);
        match results.canonicalize() {
            Ok(real) if !named.path().is_dir() => Self::beside(&real),
            _ => named,
        }
    }

    pub fn path(&self) -> &Path {
        self.0.as_deref().unwrap_or(Path::new(""))
    }
}

/// Two records of one run are equal wherever they were read.
impl PartialEq for RunsFolder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Record {
    /// The folder with the run's logs and plan, if it lies beside the results file.
    pub fn folder(&self) -> Option<PathBuf> {
        let folder = self.runs_folder.0.as_ref()?.join(self.subfolder());
        folder.is_dir().then_some(folder)
    }

    pub(crate) fn subfolder(&self) -> PathBuf {
        subfolder(&self.solver, &self.domain, &self.task)
    }

    /// The names of the logs and of the last plan, of those that are in the run's folder.
    pub(crate) fn log_names(&self) -> Vec<String> {
        let Some(folder) = self.folder() else { return Vec::new() };
        let logs = ["", PREPARE_PREFIX].into_iter().flat_map(|prefix| {
            [STDOUT_FILE, STDERR_FILE].map(|name| folder.join(format!("{prefix}{name}")))
        });
        let files = logs.filter(|log| log.is_file()).chain(plan_files(&folder).pop());
        files.filter_map(|file| Some(file.file_name()?.to_str()?.to_owned())).collect()
    }
}

/// A run's folder within `RESULTS.runs`.
pub(super) fn subfolder(solver: &str, domain: &str, task: &str) -> PathBuf {
    [solver, domain, task].into_iter().map(harmless).collect()
}

/// `plan`, or an anytime planner's `plan.1`, `plan.2`, …
pub(super) fn plan_files(folder: &Path) -> Vec<PathBuf> {
    let plain = folder.join(PLAN_FILE);
    if plain.is_file() {
        return vec![plain];
    }
    let numbered = (1..).map(|number| folder.join(format!("{PLAN_FILE}.{number}")));
    numbered.take_while(|file| file.is_file()).collect()
}

/// `name` as one component of a path: different names stay different, and none leads elsewhere.
fn harmless(name: &str) -> String {
    let encode = |(place, c): (usize, char)| {
        let plain = c.is_alphanumeric() || !c.is_ascii() || "-_+".contains(c);
        if plain || (c == '.' && place > 0) { c.to_string() } else { format!("%{:02X}", c as u32) }
    };
    name.char_indices().map(encode).collect()
}
