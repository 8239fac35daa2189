//! Makes one run: a solver's commands on a task, in a fresh folder, judged and put into a record.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use super::error::read_text;
use super::gaps::Part;
use super::logs::{self, PLAN_FILE, PREPARE_PREFIX, RunsFolder, STDERR_FILE, STDOUT_FILE};
use super::process::{self, End, Limits, Usage};
use super::record::FORMAT_VERSION;
use super::solver::Solver;
use super::suite::Task;
use super::verdict::Verdict;
use super::{Error, Experiment, Kind, Machine, Record, Setup, judge, template};
use crate::Control;

const VERSION_LIMITS: Limits = Limits { time: Duration::from_secs(30), memory_bytes: u64::MAX };
/// The exit status of cliqueplan for flags that it does not know.
const USAGE_ERROR: i32 = 2;

/// A solver that is ready to run.
#[derive(Debug)]
pub(super) struct Entrant {
    pub solver: Solver,
    pub position: usize,
    pub setup: Setup,
}

/// What all runs of a batch share.
#[derive(Debug)]
pub(super) struct Runner {
    limits: Limits,
    cliqueplan: PathBuf,
    /// The experiment's folder.
    here: PathBuf,
    /// Holds a folder for each run.
    runs: PathBuf,
    /// The same, as the user would write it.
    runs_as_named: RunsFolder,
    machine: Machine,
    part: Part,
}

impl Runner {
    pub fn new(
        experiment: &Experiment,
        cliqueplan: &Path,
        results: &Path,
        part: Part,
    ) -> Result<Self, Error> {
        let absolute = |path: &Path| std::path::absolute(path).map_err(Error::at(path));
        let memory_bytes = experiment.memory_limit_mib.saturating_mul(1 << 20);
        let runs_as_named = RunsFolder::beside(results);
        Ok(Self {
            limits: Limits { time: experiment.time_limit, memory_bytes },
            cliqueplan: absolute(cliqueplan)?,
            here: absolute(&experiment.folder)?,
            runs: absolute(runs_as_named.path())?,
            runs_as_named,
            machine: Machine::current(),
            part,
        })
    }

    /// Checks that `solver` takes tasks of this kind, and asks it for its version.
    pub fn enter(&self, solver: Solver, position: usize, kind: Kind) -> Result<Entrant, Error> {
        let input = if kind == Kind::Planning { "problem" } else { "formula" };
        if !solver.mentions(kind, input) {
            let cause = format!("`{}` is not given the task: it needs {{{input}}}", solver.name);
            return Err(Error::Unusable(cause));
        }
        let version = solver.version_command().map(|words| self.ask_version(&solver, &words));
        let setup = Setup {
            commands: solver.commands(kind),
            solver_version: version.transpose()?.flatten(),
            optimal: solver.optimal(kind),
            time_limit_seconds: self.limits.time.as_secs_f64(),
            memory_limit_mib: self.limits.memory_bytes >> 20,
        };
        Ok(Entrant { solver, position, setup })
    }

    fn ask_version(&self, solver: &Solver, words: &[String]) -> Result<Option<String>, Error> {
        let scratch = tempfile::tempdir().map_err(Error::at(&std::env::temp_dir()))?;
        let folder = scratch.path();
        let ask = || {
            let command = self.command(solver, words, Vec::new())?;
            launch(solver, command, folder, "", VERSION_LIMITS, &Control::new())
        };
        while ask()?.0 == End::Suspended {}
        let said =
            read_text(&folder.join(STDOUT_FILE))? + read_text(&folder.join(STDERR_FILE))?.as_str();
        Ok(said.lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned))
    }

    pub fn run(
        &self,
        entrant: &Entrant,
        task: &Task,
        jobs: usize,
        control: &Control,
    ) -> Result<Record, Error> {
        let Entrant { solver, position, setup } = entrant;
        let checksum = task.checksum()?;
        let (verdict, usage) = loop {
            let folder = self.fresh_folder(solver, task)?;
            if let Some(measured) = self.execute(entrant, task, &folder, control)? {
                keep_printed_plan(solver, &measured.0, &folder)?;
                break measured;
            }
        };
        Ok(Record {
            version: FORMAT_VERSION,
            kind: task.kind(),
            domain: task.domain.clone(),
            task: task.name.clone(),
            checksum,
            expected: task.expected,
            solver: solver.name.clone(),
            position: *position,
            outcome: verdict.outcome,
            detail: verdict.detail,
            steps: verdict.plan.and_then(|plan| plan.steps),
            actions: verdict.plan.map(|plan| plan.actions),
            cost: verdict.plan.map(|plan| plan.cost),
            lower_bound: verdict.lower_bound,
            wall_seconds: usage.wall.as_micros() as f64 / 1e6,
            cpu_seconds: usage.cpu.as_micros() as f64 / 1e6,
            peak_memory_kib: usage.peak_bytes >> 10,
            stats: verdict.stats,
            setup: setup.clone(),
            jobs,
            machine: self.machine.clone(),
            cliqueplan: env!("CARGO_PKG_VERSION").to_owned(),
            finished: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
            caveat: verdict.plan.and_then(|plan| plan.caveat),
            part: Some(self.part),
            runs_folder: self.runs_as_named.clone(),
        })
    }

    /// `None` if we were suspended meanwhile.
    fn execute(
        &self,
        Entrant { solver, setup, .. }: &Entrant,
        task: &Task,
        folder: &Path,
        control: &Control,
    ) -> Result<Option<(Verdict, Usage)>, Error> {
        let mut usage = Usage::default();
        let mut stage = |words, prefix| {
            let mut values = task.placeholders();
            values.push(("plan", folder.join(PLAN_FILE).into()));
            let command = self.command(solver, words, values)?;
            let left = Limits { time: self.limits.time.saturating_sub(usage.wall), ..self.limits };
            let (end, used) = launch(solver, command, folder, prefix, left, control)?;
            usage.add(used);
            Ok::<_, Error>(end)
        };
        let (preparations, last) = setup.commands.split_at(setup.commands.len() - 1);
        for words in preparations {
            let end = stage(words, PREPARE_PREFIX)?;
            if end == End::Suspended {
                return Ok(None);
            }
            if let Some(failure) = judge::of_preparation(solver, task.kind(), end, folder) {
                return Ok(Some((failure, usage)));
            }
        }
        let end = stage(&last[0], "")?;
        if solver.is_own() && end == End::Exited(USAGE_ERROR) {
            let said = read_text(&folder.join(STDERR_FILE))?;
            let cause = said.lines().next().unwrap_or_default().trim_start_matches("error: ");
            return Err(Error::Unusable(format!("the flags of `{}`: {cause}", solver.name)));
        }
        Ok((end != End::Suspended).then(|| (judge::of_run(solver, task, end, folder), usage)))
    }

    fn command(
        &self,
        solver: &Solver,
        words: &[String],
        mut values: Vec<(&str, OsString)>,
    ) -> Result<Command, Error> {
        values.extend([
            ("here", (&self.here).into()),
            ("cliqueplan", (&self.cliqueplan).into()),
            ("time_limit", self.limits.time.as_secs_f64().ceil().to_string().into()),
            ("memory_limit", (self.limits.memory_bytes >> 20).to_string().into()),
        ]);
        let filled: Result<Vec<_>, _> = words.iter().map(|w| template::fill(w, &values)).collect();
        let filled = filled.map_err(|name| {
            Error::Unusable(format!("`{}` uses {{{name}}}, which has no value there", solver.name))
        })?;
        // As in a shell, a bare name is looked up on PATH.
        let program = Path::new(&filled[0]);
        let is_bare = program.components().count() == 1;
        let mut command =
            Command::new(if is_bare { program.into() } else { self.here.join(program) });
        command.args(&filled[1..]);
        Ok(command)
    }

    /// What an interrupted attempt left is removed, lest its plan be taken for the new one.
    fn fresh_folder(&self, solver: &Solver, task: &Task) -> Result<PathBuf, Error> {
        let folder = self.runs.join(logs::subfolder(&solver.name, &task.domain, &task.name));
        if folder.exists() {
            fs::remove_dir_all(&folder).map_err(Error::at(&folder))?;
        }
        fs::create_dir_all(&folder).map_err(Error::at(&folder))?;
        Ok(folder)
    }
}

/// Our planner prints its plan inside a line of JSON, which is hard to read.
fn keep_printed_plan(solver: &Solver, verdict: &Verdict, folder: &Path) -> Result<(), Error> {
    let file = folder.join(PLAN_FILE);
    match &verdict.plan_text {
        Some(text) if solver.is_own() && !file.exists() => {
            fs::write(&file, text).map_err(Error::at(&file))
        }
        _ => Ok(()),
    }
}

/// Runs `command` in `folder`, where its two logs get names that start with `prefix`.
fn launch(
    solver: &Solver,
    mut command: Command,
    folder: &Path,
    prefix: &str,
    limits: Limits,
    control: &Control,
) -> Result<(End, Usage), Error> {
    let log =
        |name| File::create(folder.join(format!("{prefix}{name}"))).map_err(Error::at(folder));
    let logs = [log(STDOUT_FILE)?, log(STDERR_FILE)?];
    let program = command.get_program().display().to_string();
    command.current_dir(folder);
    match process::run(command, &logs, limits, control) {
        Ok((End::Abandoned(stop), _)) => Err(stop.into()),
        Ok(finished) => Ok(finished),
        Err(error) => {
            Err(Error::Unusable(format!("`{}` cannot run {program}: {error}", solver.name)))
        }
    }
}
