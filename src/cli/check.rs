//! `cliqueplan check`, and the reading of a task for every command that needs one.

use std::path::{Path, PathBuf};

use cliqueplan::Control;
use cliqueplan::planning::pddl::{self, Diagnostic, Error, ErrorKind, Task};
use cliqueplan::planning::{Outcome, Status};

use super::plan::Ending;
use super::supervise::supervise;
use super::{check_json, console};

pub const OVER_LIMIT: u8 = 22;
pub const INPUT_ERROR: u8 = 31;
pub const UNSUPPORTED: u8 = 34;

/// How many warnings a command shows whose job is not to check.
const WARNINGS_IN_PASSING: usize = 5;

/// Report the errors and warnings of PDDL files, without planning
#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 no errors, 22 over a size limit, 31 input error, 34 unsupported PDDL feature

Example:
  cliqueplan check domains/hanoi/domain.pddl domains/hanoi/hanoi-d3-p3-h1.pddl")]
pub struct Args {
    /// The PDDL domain
    domain: PathBuf,
    /// A PDDL problem for that domain
    problem: Option<PathBuf>,
    /// Print one JSON object with every error and warning and its position, for editors
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> u8 {
    if args.json { check_as_json(args) } else { within_system_limits(move || check(&args)) }
}

/// Runs a job that has no limits of its own, so that those of the system end it as they do `plan`.
pub fn within_system_limits(job: impl FnOnce() -> u8 + Send + 'static) -> u8 {
    supervise(&Control::new(), job).unwrap_or_else(|why| Ending::abandoned(why).report())
}

impl Args {
    fn warnings(&self) -> Result<Vec<Diagnostic>, Error> {
        match &self.problem {
            Some(problem) => Task::read(&self.domain, problem).map(|task| task.warnings().to_vec()),
            None => pddl::check_domain(&self.domain),
        }
    }
}

fn check_as_json(args: Args) -> u8 {
    let (ending, diagnostics) = match supervise(&Control::new(), move || args.warnings()) {
        Ok(Ok(warnings)) => (Ending::accepted(None), warnings),
        Ok(Err(error)) => (Ending::refused(exit_status(&error)), error.diagnostics().to_vec()),
        Err(why) => (Ending::abandoned(why), Vec::new()),
    };
    let status = if ending.code == 0 { "ok" } else { ending.name() };
    match console::print(check_json::text(status, &diagnostics)) {
        Ok(()) => ending.report(),
        Err(error) => console::fail(error, INPUT_ERROR),
    }
}

fn check(args: &Args) -> u8 {
    let warnings = match args.warnings() {
        Ok(warnings) => warnings,
        Err(error) => return refuse(&error, false),
    };
    show(&warnings, false);
    console::print("no errors\n").map_or_else(|error| console::fail(error, INPUT_ERROR), |()| 0)
}

/// Reads a task and prints its errors, or its first warnings. A failure is the exit status.
pub fn read_task(domain: &Path, problem: &Path, quiet: bool) -> Result<Task, u8> {
    let task = Task::read_leniently(domain, problem).map_err(|error| refuse(&error, quiet))?;
    let (first, rest) = task.warnings().split_at(task.warnings().len().min(WARNINGS_IN_PASSING));
    show(first, quiet);
    if !rest.is_empty() && !quiet {
        console::warning("there are more warnings; `cliqueplan check` lists them");
    }
    Ok(task)
}

/// A slip must not end as "unsolvable": then it is printed as the error that it probably is.
pub fn rule_out_slips(task: &Task, outcome: &Outcome) -> Result<(), Ending> {
    let (Some(slips), Status::Unsolvable(why)) = (task.slips(), outcome.status()) else {
        return Ok(());
    };
    let message = format!("error: the files have the errors above, and as they stand {why}");
    Err(Ending { code: refuse(slips, true), message: Some(message) })
}

/// Prints why files were refused, and gives the exit status.
pub fn refuse(error: &Error, quiet: bool) -> u8 {
    show(error.diagnostics(), quiet);
    exit_status(error)
}

fn exit_status(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::OverLimit => OVER_LIMIT,
        ErrorKind::Unsupported => UNSUPPORTED,
        _ => INPUT_ERROR,
    }
}

/// `quiet` leaves the warnings out.
fn show(diagnostics: &[Diagnostic], quiet: bool) {
    for diagnostic in diagnostics.iter().filter(|it| it.kind().is_some() || !quiet) {
        console::note(format_args!("{diagnostic}\n"));
    }
}
