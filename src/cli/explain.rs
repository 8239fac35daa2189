//! `cliqueplan explain`, and the output file that it shares with `sat explain`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PathBufValueParser, TypedValueParser};
use cliqueplan::planning::{self, Status};
use cliqueplan::{Control, Stop, report};

use super::destination::{Outputs, is_standard_output};
use super::plan::{Ending, Flags};
use super::progress::{LatestProgress, ProgressLine};
use super::supervise::supervise_and_tick;
use super::task_files::{TaskArguments, TaskFiles};
use super::{check, console};

/// Draw the plan, the planning graph, and why one step fewer is impossible
#[derive(clap::Args)]
#[command(override_usage = "cliqueplan explain [OPTIONS] --output <FILE> [DOMAIN] <PROBLEM>")]
#[command(after_help = "\
The exit status is that of `plan`. A task without a plan gets a picture too.

Example:
  cliqueplan explain domains/hanoi/domain.pddl domains/hanoi/hanoi-d3-p3-h1.pddl -o hanoi.html")]
pub struct Args {
    #[command(flatten)]
    task: TaskArguments,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    flags: Flags,
    /// Print no warnings and no progress
    #[arg(long, short)]
    quiet: bool,
}

pub fn run(args: Args) -> u8 {
    let (control, picture) = (args.flags.limits.control(), [Some(args.picture.path())]);
    let files = match args.task.files(args.quiet) {
        Ok(files) => files,
        Err(status) => return status,
    };
    let mut outputs = match Outputs::new(&[&files.domain, &files.problem], &picture, &control) {
        Ok(outputs) => outputs,
        Err(message) => return console::fail(message, check::INPUT_ERROR),
    };
    let (Ok(ending) | Err(ending)) = draw(args, files, control, &mut outputs);
    ending.report()
}

/// An error is an ending without a picture.
fn draw(
    args: Args,
    files: TaskFiles,
    control: Control,
    outputs: &mut Outputs,
) -> Result<Ending, Ending> {
    let (Args { picture, flags, quiet, .. }, TaskFiles { domain, problem }) = (args, files);
    let mut line = ProgressLine::new(Instant::now(), quiet);
    let destination = outputs.open(picture.path()).map_err(Ending::bad_input)?;
    let latest = LatestProgress::default();
    let options = flags.options().on_progress(latest.listener());
    // The time limit ends the search, and leaves the job to make a picture of the bound it proved.
    let without_deadline = control.clone().with_time_limit(Duration::MAX);
    let job = move || {
        let task = check::read_task(&domain, &problem, quiet).map_err(Ending::refused)?;
        let explanation = planning::explain(&task, &options, &control).map_err(Ending::internal)?;
        check::rule_out_slips(&task, explanation.outcome()).map(|()| explanation)
    };
    let result = supervise_and_tick(&without_deadline, job, move || line.tick(&latest.get()));
    let explanation = result.map_err(Ending::abandoned)??;
    let outcome = explanation.outcome();
    if matches!(outcome.status(), Status::Stopped(Stop::Cancelled) | Status::TooLarge(_)) {
        return Err(Ending::of(outcome));
    }
    let text = picture.render(&explanation, report::task_html, report::task_dot);
    destination.fill_with_text(&text).map_err(Ending::bad_input)?;
    Ok(Ending::of(outcome))
}

/// Where a picture goes. The extension chooses its format.
#[derive(clap::Args)]
pub struct Picture {
    /// The picture: `.html` for a page that works offline, or `.dot` for Graphviz; `-` prints the page
    #[arg(long, short, value_name = "FILE", value_parser = PathBufValueParser::new().try_map(known))]
    output: PathBuf,
}

impl Picture {
    pub fn path(&self) -> &Path {
        &self.output
    }

    /// `subject` by the renderer for the file's format.
    pub fn render<T>(&self, subject: &T, html: fn(&T) -> String, dot: fn(&T) -> String) -> String {
        if has_extension(&self.output, &DOT) { dot(subject) } else { html(subject) }
    }
}

const HTML: [&str; 2] = ["html", "htm"];
const DOT: [&str; 2] = ["dot", "gv"];

fn known(path: PathBuf) -> Result<PathBuf, &'static str> {
    let is_known = has_extension(&path, &HTML) || has_extension(&path, &DOT);
    if is_known || is_standard_output(&path) {
        Ok(path)
    } else {
        Err("expected a name that ends in .html or .dot")
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let found = path.extension().unwrap_or_default();
    extensions.iter().any(|extension| found.eq_ignore_ascii_case(extension))
}
