//! `sat solve`: a formula in, the verdict out as the SAT competition asks.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use cliqueplan::Stop;
use cliqueplan::sat::Verdict;

use super::job::{Finished, Job, Search};
use super::{SATISFIABLE, UNSATISFIABLE};
use crate::cli::console;
use crate::cli::signals::INTERRUPTED;

const LITERALS_PER_LINE: usize = 12;

/// Decide a formula: the passes first, then CaDiCaL
///
/// The exit status is 10 for satisfiable, 20 for unsatisfiable, 0 for unknown and 1 for an error.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan sat solve hole30.cnf --proof hole30.pbp")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    /// Stop after the passes
    #[arg(long)]
    no_search: bool,
    /// Leave out the `v` lines; the model is still checked
    #[arg(long, short)]
    no_model: bool,
    /// Use at most this many threads; with 1 a run repeats exactly [default: the cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub fn run(Args { job, no_search, no_model, threads }: Args) -> Result<u8, String> {
    if !no_search && !cfg!(feature = "cadical") {
        console::note("note: this build has no CaDiCaL, so only the passes run");
    }
    let (job, _outputs) = job.prepare(None)?;
    let search = Search { is_wanted: !no_search && cfg!(feature = "cadical"), threads };
    let finished = job.run(search, |solver| solver.solve())?;
    let verdict = match finished {
        Ok(Finished { result, ending }) => {
            ending.print_stats(&result.stats);
            if !matches!(result.verdict, Verdict::Unknown(Some(_))) {
                ending.keep_proof()?;
            }
            result.verdict
        }
        Err(stop) => Verdict::Unknown(Some(stop)),
    };
    console::print_with(|out| write_verdict(out, &verdict, no_model))
        .map_err(|error| error.to_string())?;
    Ok(match verdict {
        Verdict::Satisfiable(_) => SATISFIABLE,
        Verdict::Unsatisfiable(_) => UNSATISFIABLE,
        Verdict::Unknown(Some(Stop::Cancelled)) => INTERRUPTED,
        Verdict::Unknown(_) => 0,
    })
}

fn write_verdict(out: &mut dyn Write, verdict: &Verdict, no_model: bool) -> io::Result<()> {
    match verdict {
        Verdict::Satisfiable(_) if no_model => writeln!(out, "s SATISFIABLE"),
        Verdict::Satisfiable(model) => {
            writeln!(out, "s SATISFIABLE")?;
            for line in model.chunks(LITERALS_PER_LINE) {
                write!(out, "v")?;
                line.iter().try_for_each(|literal| write!(out, " {literal}"))?;
                writeln!(out)?;
            }
            writeln!(out, "v 0")
        }
        Verdict::Unsatisfiable(why) => writeln!(out, "c {why}\ns UNSATISFIABLE"),
        Verdict::Unknown(Some(stop)) => writeln!(out, "c {stop}\ns UNKNOWN"),
        Verdict::Unknown(None) => writeln!(out, "s UNKNOWN"),
    }
}
