//! An experiment: suites, solvers and limits, from a TOML file or from calls.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use serde::Deserialize;
use toml::Spanned;

use super::error::read_text;
use super::solver::Solver;
use super::{Error, Kind};

const FORMAT_VERSION: u32 = 1;
/// What all runs on the bundled tasks may take together, if every one of them times out.
const BUNDLED_BUDGET: Duration = Duration::from_secs(55);

/// Which solvers to run on which tasks, and within which limits.
///
/// Without solvers, it compares the consistency modes on planning tasks, and runs
/// `cliqueplan sat solve` on formulas.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(super) suites: Vec<PathBuf>,
    pub(super) only: Vec<String>,
    solvers: Vec<Solver>,
    is_bundled: bool,
    pub(super) time_limit: Duration,
    pub(super) memory_limit_mib: u64,
    /// What relative paths in commands start from.
    pub(super) folder: PathBuf,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ExperimentFile {
    version: Option<Spanned<u32>>,
    #[serde(default)]
    suites: Vec<PathBuf>,
    #[serde(default)]
    only: Vec<String>,
    time_limit: Option<Spanned<f64>>,
    memory_limit: Option<std::num::NonZeroU64>,
    /// Files, folders and programs that have to be there, each with how to get it.
    #[serde(default)]
    needs: BTreeMap<PathBuf, Spanned<String>>,
    #[serde(default)]
    solver: Vec<Spanned<Solver>>,
}

impl Default for Experiment {
    fn default() -> Self {
        Self::new()
    }
}

impl Experiment {
    /// No suites yet, and 60 seconds and 4096 MiB for each run.
    pub fn new() -> Self {
        Self {
            suites: Vec::new(),
            only: Vec::new(),
            solvers: Vec::new(),
            is_bundled: false,
            time_limit: Duration::from_secs(60),
            memory_limit_mib: 4096,
            folder: ".".into(),
        }
    }

    /// The bundled tasks, which are written into `folder`, with a time limit that keeps the
    /// whole under a minute. Without solvers, it compares plain Graphplan, the same with projection
    /// consistency, and the backward engine.
    ///
    /// # Errors
    ///
    /// If the tasks cannot be written.
    pub fn bundled(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let mut runs = 0;
        for task in crate::generate::tasks::bundled() {
            let home = folder.as_ref().join(task.domain_name());
            fs::create_dir_all(&home)
                .and_then(|()| fs::write(home.join("domain.pddl"), task.domain()))
                .and_then(|()| {
                    fs::write(home.join(format!("{}.pddl", task.name())), task.problem())
                })
                .map_err(Error::at(&home))?;
            runs += Solver::from_graphplan_to_full().len() as u64;
        }
        let tenths = BUNDLED_BUDGET.as_secs() * 10 / runs.max(1);
        let limit = Duration::from_millis(tenths * 100);
        Ok(Self { is_bundled: true, ..Self::new() }
            .with_suite(folder.as_ref())
            .with_time_limit(limit))
    }

    /// Reads an experiment file. The paths in it are relative to its folder.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, with the line that is wrong, or with all that it `needs` and
    /// that is missing.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = read_text(path)?;
        let fault = |offset: usize, cause: &str| {
            let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            Error::malformed(path, line, cause)
        };
        let file: ExperimentFile = toml::from_str(&text)
            .map_err(|error| fault(error.span().map_or(0, |span| span.start), &advice(&error)))?;
        if let Some(version) = file.version.filter(|version| *version.get_ref() != FORMAT_VERSION) {
            let cause = format!("this cliqueplan reads experiments of version {FORMAT_VERSION}");
            return Err(fault(version.span().start, &cause));
        }

        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let mut experiment = Self { only: file.only, ..Self::new() };
        experiment.folder = folder.unwrap_or(Path::new(".")).to_owned();
        experiment.suites = file.suites.iter().map(|suite| experiment.folder.join(suite)).collect();
        if let Some(mib) = file.memory_limit {
            experiment.memory_limit_mib = mib.get();
        }
        if let Some(seconds) = file.time_limit {
            let limit = Duration::try_from_secs_f64(*seconds.get_ref()).ok();
            experiment.time_limit = limit.filter(|limit| !limit.is_zero()).ok_or_else(|| {
                fault(seconds.span().start, "`time_limit` is a positive number of seconds")
            })?;
        }
        for solver in file.solver {
            let start = solver.span().start;
            experiment.add(solver.into_inner()).map_err(|cause| fault(start, &cause))?;
        }

        let mut needs = Vec::from_iter(file.needs);
        needs.sort_by_key(|(_, remedy)| remedy.span().start);
        let unmet = Vec::from_iter(needs.iter().filter_map(|(need, remedy)| {
            let cause = format!("{}: {}", absence(need, &experiment.folder)?, remedy.get_ref());
            Some(fault(remedy.span().start, &cause).to_string())
        }));
        if unmet.is_empty() { Ok(experiment) } else { Err(Error::Unusable(unmet.join("\n"))) }
    }

    /// Adds a folder of tasks, a list of tasks or a single task.
    #[must_use]
    pub fn with_suite(mut self, suite: impl Into<PathBuf>) -> Self {
        self.suites.push(suite.into());
        self
    }

    /// Keeps only the tasks whose `domain/file` holds one of `texts`. No texts keep all.
    #[must_use]
    pub fn with_only(mut self, texts: Vec<String>) -> Self {
        self.only = texts;
        self
    }

    /// Adds `cliqueplan plan`, or `cliqueplan sat solve`, with these flags as a solver.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken.
    pub fn with_configuration(mut self, name: &str, flags: &[&str]) -> Result<Self, Error> {
        self.add(Solver::own(name, flags.iter().copied())).map_err(Error::Unusable)?;
        Ok(self)
    }

    /// Adds the configuration that `name` stands for. For planning tasks, `backward` and `sat` are
    /// those engines, and `none`, `projection` and `strong` the backward engine in that mode. Any
    /// other name runs the defaults.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken.
    pub fn with_named_configuration(mut self, name: &str) -> Result<Self, Error> {
        self.add(Solver::shorthand(name)).map_err(Error::Unusable)?;
        Ok(self)
    }

    /// Sets the wall time of each run.
    #[must_use]
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = limit;
        self
    }

    /// Sets the resident memory of each run, all its processes together.
    #[must_use]
    pub fn with_memory_limit_mib(mut self, mib: u64) -> Self {
        self.memory_limit_mib = mib;
        self
    }

    pub(super) fn solvers(&self, kind: Kind) -> Vec<Solver> {
        match self.solvers[..] {
            [] if self.is_bundled => Solver::from_graphplan_to_full(),
            [] => Solver::defaults(kind),
            _ => self.solvers.clone(),
        }
    }

    fn add(&mut self, solver: Solver) -> Result<(), String> {
        solver.check()?;
        if self.solvers.iter().any(|other| other.name == solver.name) {
            return Err(format!("two solvers are named `{}`", solver.name));
        }
        self.solvers.push(solver);
        Ok(())
    }
}

/// Says that `need` is missing, if it is. As in a command, a bare name is a program on `PATH`.
fn absence(need: &Path, folder: &Path) -> Option<String> {
    if need.file_name() == Some(need.as_os_str()) {
        let places = env::var_os("PATH").unwrap_or_default();
        let is_found = env::split_paths(&places).any(|place| place.join(need).is_file());
        (!is_found).then(|| format!("`{}` is not on PATH", need.display()))
    } else {
        let path = folder.join(need);
        (!path.exists()).then(|| format!("{} is missing", path.display()))
    }
}

fn advice(error: &toml::de::Error) -> String {
    let message = error.message();
    if message.starts_with("invalid type: string") && message.ends_with("a sequence") {
        format!("{message}; write a list with one string for each item: [\"a\", \"b\"]")
    } else if message.ends_with("expected a nonzero u64") {
        "`memory_limit` is a positive whole number of MiB, without a unit".to_owned()
    } else if message.ends_with("expected f64") {
        "`time_limit` is a positive number of seconds, without a unit".to_owned()
    } else {
        message.to_owned()
    }
}
