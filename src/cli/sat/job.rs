//! What `solve`, `preprocess` and `explain` share: their flags, and a supervised run on the file.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use cliqueplan::sat::{self, Options, Pass, Progress, Solver};
use cliqueplan::{Control, Stop};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{read, stats, supervised};
use crate::cli::console;
use crate::cli::destination::{Destination, Outputs};
use crate::cli::units::{bytes, parse_mebibytes, parse_time};

/// A run this short shows no progress line.
const QUIET_START: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct Job {
    /// DIMACS CNF: plain, gzip, bzip2, xz, lzma or zstd; `-` is standard input
    pub file: PathBuf,
    /// The passes to run, with commas between them
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = pass_names())]
    #[arg(default_values = Pass::DEFAULT.iter().map(|pass| pass.name()))]
    passes: Vec<PassSet>,
    /// Write a VeriPB proof; skips the passes that cannot log their steps
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Give up after this long: seconds, or such as `5m`
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Give up above this much memory: MiB, or such as `2G`
    #[arg(long, value_name = "SIZE", value_parser = parse_mebibytes)]
    memory_limit: Option<NonZeroU64>,
    /// Print times and counters on standard error
    #[arg(long)]
    stats: bool,
    /// A factor on the counted budget of every pass
    #[arg(long, value_name = "FACTOR", default_value_t = Options::default().effort)]
    #[arg(value_parser = parse_factor)]
    effort: f64,
    /// The most literals in a clause that `hyper` derives
    #[arg(long, value_name = "K", default_value_t = Options::default().width as u8)]
    #[arg(value_parser = clap::value_parser!(u8).range(..=64))]
    width: u8,
    /// How many sequences of clauses `path` and `modified-path` try
    #[arg(long, value_name = "N", default_value_t = Options::default().sequences)]
    sequences: usize,
    /// The seed of the sequences and of the local search
    #[arg(long, default_value_t = Options::default().seed)]
    seed: u64,
}

#[derive(Clone)]
struct PassSet(Vec<Pass>);

fn pass_names() -> impl TypedValueParser<Value = PassSet> {
    let names = Pass::ALL.iter().map(|pass| pass.name()).chain(["all", "none"]);
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "all" => PassSet(Pass::ALL.to_vec()),
        name => PassSet(name.parse().into_iter().collect()),
    })
}

fn parse_factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&factor| factor > 0.0).ok_or("expected a positive number")
}

/// Whether a search follows the passes, and on how many threads.
#[derive(Clone, Copy, Default)]
pub struct Search {
    pub is_wanted: bool,
    pub threads: Option<NonZeroUsize>,
}

/// A run that came to an end by itself.
pub struct Finished<T> {
    pub result: T,
    pub ending: Ending,
}

/// What is left to do after a run. The proof is dropped unless it is kept.
pub struct Ending {
    proof: Option<Destination>,
    /// The time for reading and in all, if statistics were asked for.
    times: Option<(Duration, Duration)>,
}

impl Ending {
    pub fn print_stats(&self, counters: &sat::Stats) {
        if let Some((reading, total)) = self.times {
            stats::print(counters, reading, total);
        }
    }

    /// Puts the proof in place, if one was asked for.
    pub fn keep_proof(self) -> Result<(), String> {
        self.proof.map_or(Ok(()), |proof| proof.fill(|_| Ok(())))
    }
}

/// A job whose outputs are open.
pub struct Ready {
    job: Job,
    control: Control,
    proof: Option<Destination>,
    started: Instant,
}

impl Job {
    /// Starts the clock, and opens the proof. The command's own `output` is only checked.
    pub fn prepare(self, output: Option<&Path>) -> Result<(Ready, Outputs), String> {
        let (started, control) = (Instant::now(), self.control());
        let mut outputs = Outputs::new(&[&self.file], &[output, self.proof.as_deref()], &control)?;
        let proof = outputs.open_if_named(self.proof.as_deref())?;
        Ok((Ready { job: self, control, proof, started }, outputs))
    }

    fn options(&self, search: Search) -> Options {
        let mut options = Options::default();
        options.passes = self.passes.iter().flat_map(|set| set.0.iter().copied()).collect();
        (options.search, options.effort, options.seed) = (search.is_wanted, self.effort, self.seed);
        options.threads = search.threads;
        (options.width, options.sequences) = (self.width.into(), self.sequences);
        options
    }

    fn control(&self) -> Control {
        let control = self.time_limit.into_iter().fold(Control::new(), Control::with_time_limit);
        self.memory_limit.map(bytes).into_iter().fold(control, Control::with_memory_limit)
    }
}

impl Ready {
    /// Reads the file and hands `work` a solver for it. The inner error is why it was abandoned.
    pub fn run<T: Send + 'static>(
        self,
        search: Search,
        work: fn(Solver) -> Result<T, sat::Error>,
    ) -> Result<Result<Finished<T>, Stop>, String> {
        let Self { job, control, mut proof, started } = self;
        let options = job.options(search);
        if proof.is_some() {
            note_skipped(&options.passes);
        }
        let line = ProgressBar::new_spinner();
        let (job_control, job_line) = (control.clone(), line.clone());
        let finished = supervised(&control, move || {
            let formula = read(&job.file)?;
            let reading = started.elapsed();
            start_ticking(&job_line);
            let solver = Solver::new(&formula).options(options).control(&job_control);
            let solver = solver.progress(|progress| job_line.set_message(describe(progress)));
            let result = work(match &mut proof {
                Some(proof) => solver.proof(&mut proof.output),
                None => solver,
            });
            let times = job.stats.then(|| (reading, started.elapsed()));
            let result = result.map_err(|error| error.to_string())?;
            Ok(Finished { result, ending: Ending { proof, times } })
        });
        line.finish_and_clear();
        finished
    }
}

fn note_skipped(passes: &[Pass]) {
    for pass in Pass::ALL.iter().filter(|pass| passes.contains(pass) && !pass.supports_proofs()) {
        console::note(format_args!("note: `{pass}` cannot log its steps, so --proof skips it"));
    }
}

/// Shows the time and the stage on a terminal, once the run has taken a while.
fn start_ticking(line: &ProgressBar) {
    if line.is_hidden() {
        return;
    }
    let line = line.clone();
    line.set_draw_target(ProgressDrawTarget::hidden());
    // A run can do without its progress line.
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(QUIET_START);
        if !line.is_finished() {
            line.set_style(
                ProgressStyle::with_template("{spinner} {elapsed}  {msg}").expect("valid"),
            );
            line.set_draw_target(ProgressDrawTarget::stderr());
            line.enable_steady_tick(Duration::from_millis(120));
        }
    });
}

fn describe(progress: Progress) -> String {
    match progress {
        Progress::Pass(pass) => format!("pass {pass}"),
        Progress::Search { conflicts, .. } => format!("search, past {conflicts} conflicts"),
        _ => String::new(),
    }
}
