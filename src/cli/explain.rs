//! `cliqueplan explain`, and the output file that it shares with `sat explain`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PathBufValueParser, TypedValueParser};
use cliqueplan::files::Output;
use cliqueplan::planning::{self, Status};
use cliqueplan::{Stop, report};

use super::plan::{Ending, Flags};
use super::supervise::{Abandoned, supervise};
use super::{check, console};

/// Draw the plan, the planning graph, and why one step fewer is impossible
#[derive(clap::Args)]
#[command(after_help = "\
The exit status is that of `plan`. A task without a plan gets a picture too.

Example:
  cliqueplan explain domains/hanoi/domain.pddl domains/hanoi/hanoi-d3-p3-h1.pddl -o hanoi.html")]
pub struct Args {
    /// The PDDL domain
    domain: PathBuf,
    /// The PDDL problem
    problem: PathBuf,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> u8 {
    let (Ok(ending) | Err(ending)) = draw(args);
    ending.message.into_iter().for_each(console::note);
    ending.code
}

/// An error is an ending without a picture.
fn draw(Args { domain, problem, picture, flags }: Args) -> Result<Ending, Ending> {
    let unwritable = |message| Ending::refused(console::fail(message, check::INPUT_ERROR));
    picture.check().map_err(unwritable)?;
    let (options, control) = (flags.options(), flags.control());
    // The time limit ends the search, and leaves the job to make a picture of the bound it proved.
    let without_deadline = control.clone().with_time_limit(Duration::MAX);
    let result = supervise(&without_deadline, move || {
        let task = check::read_task(&domain, &problem, false).map_err(Ending::refused)?;
        planning::explain(&task, &options, &control).map_err(Ending::internal)
    });
    let explanation = result.unwrap_or_else(|abandoned| match abandoned {
        Abandoned::Crashed => Err(Ending::internal("the planner crashed")),
        Abandoned::Stopped(stop) => Err(Ending::of(&Status::Stopped(stop))),
    })?;
    let status = explanation.outcome().status();
    if matches!(status, Status::Stopped(Stop::Cancelled) | Status::TooLarge(_)) {
        return Err(Ending::of(status));
    }
    picture.write(&explanation, report::task_html, report::task_dot).map_err(unwritable)?;
    Ok(Ending::of(status))
}

/// Where a picture goes. The extension chooses its format.
#[derive(clap::Args)]
pub struct Picture {
    /// The picture: `.html` for a page that works offline, or `.dot` for Graphviz
    #[arg(long, short, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(known))]
    output: PathBuf,
}

impl Picture {
    /// Tries the path, so that a bad one does not cost a whole search.
    pub fn check(&self) -> Result<(), String> {
        Output::create(&self.output).map(drop).map_err(|error| self.unwritable(&error))
    }

    /// Writes `subject` by the renderer for the file's format.
    pub fn write<T>(
        &self,
        subject: &T,
        html: fn(&T) -> String,
        dot: fn(&T) -> String,
    ) -> Result<(), String> {
        let render = if has_extension(&self.output, &DOT) { dot } else { html };
        Output::write_whole(&self.output, render(subject)).map_err(|error| self.unwritable(&error))
    }

    fn unwritable(&self, error: &std::io::Error) -> String {
        format!("cannot write {}: {error}", self.output.display())
    }
}

const HTML: [&str; 2] = ["html", "htm"];
const DOT: [&str; 2] = ["dot", "gv"];

fn known(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_known = has_extension(&path, &HTML) || has_extension(&path, &DOT);
    if is_known { Ok(path) } else { Err("expected a name that ends in .html or .dot") }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension))
}
