//! `sat`: the commands on CNF formulas. Each returns its exit status, or a message for status 1.

mod explain;
mod islands;
mod job;
mod preprocess;
mod solve;
mod stats;

use std::path::Path;

use cliqueplan::files::Input;
use cliqueplan::sat::Formula;
use cliqueplan::{Control, Stop};

use super::console;
use super::signals::INTERRUPTED;
use super::supervise::{Abandoned, supervise};

const SATISFIABLE: u8 = 10;
const UNSATISFIABLE: u8 = 20;
const ERROR: u8 = 1;

/// Decide, strengthen or inspect a CNF formula
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  cliqueplan generate pigeonhole --holes 30 | cliqueplan sat solve -"
)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Solve(solve::Args),
    Preprocess(preprocess::Args),
    Islands(islands::Args),
    Explain(explain::Args),
}

pub fn run(args: Args) -> u8 {
    let status = match args.command {
        Command::Solve(args) => solve::run(args),
        Command::Preprocess(args) => preprocess::run(args),
        Command::Islands(args) => islands::run(args),
        Command::Explain(args) => explain::run(args),
    };
    status.unwrap_or_else(|message| console::fail(message, ERROR))
}

/// Reads a formula and reports its warnings.
fn read(path: &Path) -> Result<Formula, String> {
    let name = if path == Path::new("-") { Path::new("standard input") } else { path }.display();
    let input = Input::open(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let formula = Formula::read(input).map_err(|error| error.to_string())?;
    formula.warnings().iter().for_each(console::warning);
    Ok(formula)
}

/// Runs `job` within the limits of `control`. The inner error is why it was abandoned.
pub(super) fn supervised<T: Send + 'static>(
    control: &Control,
    job: impl FnOnce() -> Result<T, String> + Send + 'static,
) -> Result<Result<T, Stop>, String> {
    match supervise(control, job) {
        Ok(result) => result.map(Ok),
        Err(Abandoned::Stopped(stop)) => Ok(Err(stop)),
        Err(Abandoned::Crashed) => Err("internal error: the run crashed".into()),
    }
}

/// Reports a run that was stopped before it had anything to write.
pub(super) fn stopped(stop: Stop) -> u8 {
    console::fail(stop, if stop == Stop::Cancelled { INTERRUPTED } else { ERROR })
}

/// Whether to write what a run had when it was stopped: yes at a limit, and no after Ctrl-C.
fn keeps_partial_result(stop: Stop) -> bool {
    if stop != Stop::Cancelled {
        console::warning(format_args!("{stop}: the passes did not finish"));
    }
    stop != Stop::Cancelled
}
