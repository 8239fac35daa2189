//! The stored form of one run: a line of a results file.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::claim::Caveat;
use super::gaps::Part;
use super::logs::RunsFolder;
use super::{Machine, template};

/// The version of the results format.
pub(super) const FORMAT_VERSION: u32 = 1;

/// One solver's run on one task. A record stands alone, so files merge by concatenation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The version of the format.
    pub version: u32,
    /// Whether the task is one of planning or a formula.
    pub kind: Kind,
    /// The folder that holds the task.
    pub domain: String,
    /// The task's file name.
    pub task: String,
    /// The CRC-32 of the task's files.
    pub checksum: u32,
    /// The answer that the suite's list gives.
    pub expected: Option<Expected>,
    /// The solver's name in the experiment.
    pub solver: String,
    /// The solver's place in the experiment, from 0. Reports keep that order.
    pub position: usize,
    /// How the run ended.
    pub outcome: Outcome,
    /// The cause of a failure.
    pub detail: Option<String>,
    /// The parallel steps of the checked plan.
    pub steps: Option<u64>,
    /// The actions of the checked plan.
    pub actions: Option<u64>,
    /// The cost of the checked plan.
    pub cost: Option<f64>,
    /// The steps proven necessary, as `cliqueplan plan --json` printed them, even without a plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<u64>,
    /// The time from start to end.
    pub wall_seconds: f64,
    /// The user and system time of all the run's processes.
    pub cpu_seconds: f64,
    /// The most resident memory that the run's processes held together.
    pub peak_memory_kib: u64,
    /// The numbers in the `stats` of `cliqueplan plan --json`; empty for other solvers.
    pub stats: BTreeMap<String, f64>,
    /// What was run, and under which limits.
    pub setup: Setup,
    /// How many runs were made at once.
    pub jobs: usize,
    /// Where it was run.
    pub machine: Machine,
    /// The version of cliqueplan that made and checked the run.
    pub cliqueplan: String,
    /// When the run ended, in seconds since 1970.
    pub finished: u64,
    /// Why the claim in `setup` is not held to our measure on this task.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) caveat: Option<Caveat>,
    /// The shard that the run belongs to, and the size of the experiment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) part: Option<Part>,
    #[serde(skip)]
    pub(crate) runs_folder: RunsFolder,
}

impl Record {
    /// The task as `domain/file`.
    pub fn task_name(&self) -> String {
        format!("{}/{}", self.domain, self.task)
    }

    /// Whether both runs were on the same task.
    pub fn shares_task_with(&self, other: &Self) -> bool {
        self.domain == other.domain && self.task == other.task
    }
}

/// One line: the task, the solver, the outcome and its cause.
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}: {}", self.task_name(), self.solver, self.outcome)?;
        self.detail.iter().try_for_each(|detail| write!(f, " ({detail})"))
    }
}

/// What must be equal for two runs to count as runs of one solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// The commands, with their placeholders.
    pub commands: Vec<Vec<String>>,
    /// What the solver gave as its version.
    pub solver_version: Option<String>,
    /// What the solver claims to minimise.
    pub optimal: Option<Measure>,
    /// The limit on wall time.
    pub time_limit_seconds: f64,
    /// The limit on resident memory.
    pub memory_limit_mib: u64,
}

impl Setup {
    /// The commands as one would type them. Only the placeholders for paths are left.
    pub(crate) fn typed_commands(&self) -> Vec<Vec<String>> {
        let paths = ["domain", "problem", "formula", "plan", "here"];
        let mut values = Vec::from(paths.map(|name| (name, format!("{{{name}}}").into())));
        values.extend([
            ("cliqueplan", "cliqueplan".into()),
            ("time_limit", self.time_limit_seconds.ceil().to_string().into()),
            ("memory_limit", self.memory_limit_mib.to_string().into()),
        ]);
        let typed = |word: &String| match template::fill(word, &values) {
            Ok(filled) => filled.display().to_string(),
            Err(_) => word.clone(),
        };
        self.commands.iter().map(|words| words.iter().map(typed).collect()).collect()
    }

    /// The first part in which `other` differs.
    pub(super) fn difference(&self, other: &Self) -> Option<&'static str> {
        // Reading a float back from JSON may change its last bit.
        let time_differs = (self.time_limit_seconds - other.time_limit_seconds).abs() > 1e-6;
        let parts = [
            (self.commands != other.commands, "command"),
            (self.solver_version != other.solver_version, "version"),
            (self.optimal != other.optimal, "claim of optimality"),
            (time_differs, "time limit"),
            (self.memory_limit_mib != other.memory_limit_mib, "memory limit"),
        ];
        parts.into_iter().find_map(|(differs, part)| differs.then_some(part))
    }
}

/// The sort of task.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// A PDDL domain and problem.
    Planning,
    /// A CNF formula.
    Sat,
}

/// What an optimal planner minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// Parallel steps.
    Steps,
    /// The sum of the action costs.
    Cost,
}

/// A reference answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Expected {
    /// There is a plan or a model.
    Solvable,
    /// There is none.
    Unsolvable,
    /// The best plan has this many steps.
    Steps(u64),
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// With a plan or a model that passed the check.
    Solved,
    /// With the claim that there is no plan or model.
    Unsolvable,
    /// At the time limit.
    Timeout,
    /// At the memory limit.
    MemoryOut,
    /// In good order, without an answer.
    GaveUp,
    /// By a signal, or with an exit status that means an error.
    Crash,
    /// With a plan or a model that failed the check, or a claim that a checked answer refutes.
    Wrong,
    /// With an answer that could not be checked.
    Unchecked,
}

impl Outcome {
    /// Whether the run counts towards coverage.
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Solved | Self::Unsolvable)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Solved => "solved",
            Self::Unsolvable => "unsolvable",
            Self::Timeout => "timeout",
            Self::MemoryOut => "memory-out",
            Self::GaveUp => "gave up",
            Self::Crash => "crash",
            Self::Wrong => "wrong",
            Self::Unchecked => "unchecked",
        })
    }
}
