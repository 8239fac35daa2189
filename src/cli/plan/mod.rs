//! `cliqueplan plan`.

mod acceptance;
mod certificate;
mod flags;
mod plan_file;
mod summary;

use std::path::PathBuf;
use std::time::Instant;

use acceptance::{AcceptName, Acceptance};
use certificate::Folder;
use cliqueplan::Control;
use cliqueplan::planning::{self, Progress};
pub use flags::{Flags, Limits};
use plan_file::PlanFile;
pub use summary::{Ending, not_proven_shortest};
use summary::{Summary, plan_text};

use super::destination::{Outputs, is_standard_output};
use super::progress::{LatestProgress, ProgressLine};
use super::supervise::{Abandoned, supervise_and_tick};
use super::task_files::{TaskArguments, TaskFiles};
use super::{check, console};

const USAGE_ERROR: u8 = 2;

/// Find a plan with the fewest parallel steps, or prove that there is none
#[derive(clap::Args)]
#[command(override_usage = "cliqueplan plan [OPTIONS] [DOMAIN] <PROBLEM>")]
#[command(after_help = "\
Exit status: 0 plan found, 11 unsolvable, 12 no plan within --max-steps, 22 out of memory or over a
size limit, 23 out of time, 31 input error, 32 internal error, 34 unsupported PDDL feature,
130 interrupted

An accepted plan without a proof starts with `; not proven shortest`; its JSON status is `found`.

Example:
  cliqueplan plan domains/hanoi/hanoi-d3-p3-h1.pddl --stats
  cliqueplan plan domain.pddl problem.pddl --accept best --time-limit 5m
  cliqueplan plan domain.pddl problem.pddl --certificate proof")]
pub struct Args {
    #[command(flatten)]
    task: TaskArguments,
    #[command(flatten)]
    flags: Flags,
    /// Which plan to print: one proven shortest; that or else the best at a limit or Ctrl-C; or
    /// the first found
    #[arg(long, value_enum, value_name = "PLAN", default_value_t = AcceptName::Shortest)]
    accept: AcceptName,
    /// Also write the plan to this file, and each better plan as it is found
    #[arg(long, value_name = "FILE")]
    plan_file: Option<PathBuf>,
    /// Also write the plan, the formula for one step fewer and a VeriPB proof that it has no model
    /// into this folder
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    /// Print one JSON object in place of the plan, for every outcome
    #[arg(long)]
    json: bool,
    /// Print sizes, effort and times to standard error
    #[arg(long)]
    stats: bool,
    /// Print no warnings and no progress
    #[arg(long, short)]
    quiet: bool,
}

impl Args {
    fn acceptance(&self) -> Acceptance {
        Acceptance::new(self.accept, self.flags.max_steps)
    }

    /// Status 0 promises a certificate, so with that flag no other plan ends the run well.
    fn acceptance_for_status(&self) -> Acceptance {
        let name = if self.certificate.is_some() { AcceptName::Shortest } else { self.accept };
        Acceptance::new(name, self.flags.max_steps)
    }
}

pub fn run(args: Args) -> u8 {
    if args.certificate.is_some() && matches!(args.accept, AcceptName::First) {
        let message = "--certificate needs a shortest plan, and `--accept first` takes any";
        return console::fail(message, USAGE_ERROR);
    }
    let (started, control) = (Instant::now(), args.flags.limits.control());
    let files = match args.task.files(args.quiet) {
        Ok(files) => files,
        Err(status) => return report(&args, Summary::new(Ending::refused(status)), None),
    };
    let path = args.plan_file.as_deref();
    let folder = match args.certificate.as_deref().map(Folder::make).transpose() {
        Ok(folder) => folder,
        Err(message) => return report(&args, Summary::new(Ending::bad_input(message)), None),
    };
    let in_folder = Vec::from_iter(folder.iter().flat_map(Folder::files));
    let paths = Vec::from_iter(in_folder.iter().map(|it| Some(it.as_path())).chain([path]));
    // Dropped last: its warning about an older file follows the report.
    let mut outputs = Outputs::new(&[&files.domain, &files.problem], &paths, &control);
    let opened = outputs.as_mut().map_err(|message| message.clone()).and_then(|outputs| {
        in_folder.iter().for_each(|file| outputs.remember_if_older(file));
        path.map(|path| PlanFile::open(outputs, path, args.quiet)).transpose()
    });
    let (mut summary, plan_file) = match opened {
        Ok(mut plan_file) => {
            (search(&args, files, &control, started, plan_file.as_mut()), plan_file)
        }
        Err(message) => (Summary::new(Ending::bad_input(message)), None),
    };
    summary.stats.total_seconds = started.elapsed().as_secs_f64();
    report(&args, summary, plan_file)
}

fn search(
    args: &Args,
    TaskFiles { domain, problem }: TaskFiles,
    control: &Control,
    started: Instant,
    mut plan_file: Option<&mut PlanFile>,
) -> Summary {
    let (acceptance, latest) = (args.acceptance_for_status(), LatestProgress::default());
    let options =
        args.flags.options().with_accept(acceptance.accept).on_progress(latest.listener());
    let (job_control, quiet) = (control.clone(), args.quiet);
    let job = move || {
        let task = check::read_task(&domain, &problem, quiet).map_err(Ending::refused)?;
        let outcome = planning::solve(&task, &options, &job_control).map_err(Ending::internal)?;
        check::rule_out_slips(&task, &outcome).map(|()| (task, outcome))
    };
    let mut line = ProgressLine::new(started, quiet);
    let tick = || {
        let progress = latest.get();
        line.tick(&progress);
        // With a plan over --max-steps the run may yet end without any, and must leave no file.
        if let Some(file) = plan_file.as_mut().filter(|_| acceptance.has_eligible_plan(&progress)) {
            file.update(&progress);
        }
    };
    match supervise_and_tick(control, job, tick) {
        Ok(Ok((task, outcome))) => {
            let (progress, stats) = (outcome.progress().clone(), outcome.stats().clone());
            let mut summary = Summary { ending: Ending::of(&outcome), progress, stats };
            if let Some(folder) = args.certificate.as_deref().filter(|_| summary.is_shortest()) {
                certificate::add(&mut summary, task, (args, folder), control, started);
            }
            summary
        }
        Ok(Err(ending)) => Summary::new(ending),
        Err(why @ Abandoned::Crashed) => Summary::new(Ending::abandoned(why)),
        Err(why) => acceptance.after_stop(Ending::abandoned(why), Progress::clone(&latest.get())),
    }
}

/// Writes and prints the result, and gives the exit status.
fn report(args: &Args, mut summary: Summary, plan_file: Option<PlanFile>) -> u8 {
    let plan_text = plan_text(&summary.progress);
    // Settled before the file is written, whose failure must not cost the user the plan.
    let is_answer = summary.is_shortest() || args.acceptance().takes_unproven(&summary.progress);
    if let Some((file, text)) = plan_file.zip(plan_text.as_ref())
        && let Err(message) = file.finish(text)
    {
        summary.ending = Ending::bad_input(message);
    }
    let is_printed = args.plan_file.as_deref().is_some_and(is_standard_output);
    let printed = match plan_text {
        _ if args.json => console::print(summary.json()),
        Some(text) if is_answer && !is_printed => console::print(text),
        _ => Ok(()),
    };
    if !(args.quiet && summary.is_found()) {
        summary.message().into_iter().for_each(console::note);
    }
    if summary.ending.is_stop() && !is_answer && !is_printed {
        way_to_plan(args, &summary.progress).into_iter().for_each(console::note);
    }
    if args.certificate.is_some() && summary.ending.is_stop() {
        console::note("note: no certificate was written");
    }
    if args.stats {
        console::note(summary.statistics());
    }
    printed.map_or_else(|error| console::fail(error, check::INPUT_ERROR), |()| summary.ending.code)
}

/// How to get the plan that a stopped run has and does not print.
fn way_to_plan(args: &Args, progress: &Progress) -> Option<String> {
    progress.plan()?;
    match &args.plan_file {
        Some(path) => Some(format!("note: that plan is in {}", path.display())),
        None if args.acceptance().has_eligible_plan(progress) => {
            Some("note: with `--accept best`, a run that is stopped prints its best plan".into())
        }
        None => None,
    }
}
