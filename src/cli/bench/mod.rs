//! `cliqueplan bench`: runs an experiment behind a progress bar, and prints its report.

mod progress;
mod report;

use std::error::Error;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use cliqueplan::Control;
use cliqueplan::bench::{self, Batch, Experiment, Outcome, Results, Shard};
use cliqueplan::files::check_outputs;
use cliqueplan::report::{Comparison, Format};

use self::progress::RunsBar;
use super::console;
use super::destination::is_standard_output;
use super::signals::INTERRUPTED;
use super::supervise::{Abandoned, supervise};
use super::units::{parse_mebibytes, parse_time};

/// The exit status after an error.
const FAILED: u8 = 1;
/// The exit status when an answer is wrong or disputed.
const DISPUTED: u8 = 3;

const EXAMPLES: &str = "\
Examples:
  cliqueplan bench
  cliqueplan bench benchmarks/gripper --config sat --config 'one=--threads 1' --time-limit 10
  cliqueplan bench ipc.toml --jobs 4 --shard 1/2
  cliqueplan bench report ipc-*.jsonl --html ipc.html

Exit status: 0, or 1 after an error, or 3 if an answer is wrong or disputed.";

/// Run planners or SAT solvers side by side, and check every answer
///
/// With no arguments, it compares plain Graphplan, the paper's projection consistency and the full
/// backward engine on the bundled tasks. Runs are appended to a results file, and the same command
/// resumes after an interruption.
#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Option<Command>,
    /// An experiment (.toml), folders of PDDL or CNF files, lists of tasks, or single tasks
    #[arg(value_name = "SUITE")]
    inputs: Vec<PathBuf>,
    /// Add cliqueplan with these flags as a solver; may be repeated
    ///
    /// Without flags, `backward` and `sat` are those engines, `none`, `projection` and `strong` the
    /// backward engine in that mode, and any other name the defaults.
    #[arg(long, value_name = "NAME[=FLAGS]")]
    config: Vec<String>,
    /// Keep only the tasks whose `domain/file` holds TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Wall time for each run: seconds, or such as `5m` [default: the experiment's, or 60]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Resident memory for each run: MiB, or such as `2G` [default: the experiment's, or 4096]
    #[arg(long, value_name = "SIZE", value_parser = parse_mebibytes)]
    memory_limit: Option<NonZeroU64>,
    /// How many runs to make at once
    #[arg(short, long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    /// Make only part I of N, counted from 1; `bench report` merges the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Where the runs are stored [default: NAME.jsonl for NAME.toml, else bench.jsonl]
    #[arg(short = 'o', long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// Print a line to standard error for each run that is stored
    #[arg(short, long)]
    verbose: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    Report(report::Args),
}

pub fn run(args: Args) -> u8 {
    let results = match &args.command {
        Some(Command::Report(args)) => report::run(args),
        None => run_experiment(&args),
    };
    match results {
        Ok(results) => {
            let wrong = results.records().iter().any(|run| run.outcome == Outcome::Wrong);
            if wrong || !results.disagreements().is_empty() { DISPUTED } else { 0 }
        }
        Err(error) => match error.downcast_ref() {
            Some(bench::Error::Stopped(_)) => console::fail(error, INTERRUPTED),
            _ => console::fail(error, FAILED),
        },
    }
}

fn run_experiment(args: &Args) -> Result<Results, Box<dyn Error>> {
    if args.results.as_deref().is_some_and(is_standard_output) {
        return Err("the results are read back, so they need a file and not `-`".into());
    }
    let scratch = args.inputs.is_empty().then(tempfile::tempdir).transpose()?;
    let scratch = scratch.as_ref().map(tempfile::TempDir::path);
    let experiment = args.experiment(scratch)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    // A plain `cliqueplan bench` measures afresh each time, and leaves nothing behind.
    let throwaway = scratch.filter(|_| args.results.is_none() && args.shard.is_none());
    let path = throwaway.map_or_else(|| args.results_file(shard), |home| home.join("bench.jsonl"));

    check_outputs(&Vec::from_iter(args.inputs.iter().map(PathBuf::as_path)), &[&path])?;
    let batch = Batch::open(&experiment, std::env::current_exe()?, &path, shard)?;
    batch.warnings().iter().for_each(console::warning);
    let results = run_batch(batch, args.jobs.get(), args.verbose).inspect_err(|error| {
        if throwaway.is_none() && matches!(error, bench::Error::Stopped(_)) {
            console::note(format_args!("The same command resumes from {}.", path.display()));
        }
    })?;
    if !results.records().is_empty() {
        let comparison = Comparison::new(&results, None)?;
        if scratch.is_some() {
            console::print(format_args!(
                "Runs (times in seconds)\n{}\n",
                comparison.runs(Format::Text)
            ))?;
        }
        console::print(comparison.summary(Format::Text))?;
    }
    if throwaway.is_none() {
        console::note(format_args!("The runs are in {0}, their logs in {0}.runs.", path.display()));
    }
    Ok(results)
}

fn run_batch(batch: Batch, jobs: usize, verbose: bool) -> Result<Results, bench::Error> {
    let progress = RunsBar::start(batch.total(), batch.remaining(), verbose);
    let control = Control::new();
    let (job_control, job_progress) = (control.clone(), progress.clone());
    let outcome = supervise(&control, move || {
        batch.run(jobs, &job_control, |record| job_progress.advance(record))
    });
    progress.finish();
    outcome.unwrap_or_else(|abandoned| match abandoned {
        Abandoned::Stopped(stop) => Err(stop.into()),
        Abandoned::Crashed => Err(bench::Error::Unusable("internal error".into())),
    })
}

impl Args {
    fn experiment_file(&self) -> Option<&PathBuf> {
        let is_toml =
            |path: &&PathBuf| path.extension().is_some_and(|e| e.eq_ignore_ascii_case("toml"));
        self.inputs.iter().find(is_toml)
    }

    /// `scratch` is a folder for the bundled tasks, if no others are named.
    fn experiment(&self, scratch: Option<&Path>) -> Result<Experiment, bench::Error> {
        let file = self.experiment_file();
        let mut experiment = match (scratch, file) {
            (Some(folder), _) => Experiment::bundled(folder)?,
            (None, Some(file)) => Experiment::read(file)?,
            (None, None) => Experiment::new(),
        };
        let suites = self.inputs.iter().filter(|&input| Some(input) != file);
        experiment = suites.fold(experiment, Experiment::with_suite);
        for config in &self.config {
            experiment = match config.split_once('=') {
                Some((name, flags)) => {
                    experiment.with_configuration(name, &Vec::from_iter(flags.split_whitespace()))
                }
                None => experiment.with_named_configuration(config),
            }?;
        }
        if !self.only.is_empty() {
            experiment = experiment.with_only(self.only.clone());
        }
        if let Some(limit) = self.time_limit {
            experiment = experiment.with_time_limit(limit);
        }
        if let Some(mib) = self.memory_limit {
            experiment = experiment.with_memory_limit_mib(mib.get());
        }
        Ok(experiment)
    }

    fn results_file(&self, shard: Shard) -> PathBuf {
        self.results.clone().unwrap_or_else(|| {
            let stem = self.experiment_file().and_then(|file| file.file_stem());
            let mut name = stem.unwrap_or("bench".as_ref()).to_owned();
            name.push(shard.file_suffix() + ".jsonl");
            name.into()
        })
    }
}
