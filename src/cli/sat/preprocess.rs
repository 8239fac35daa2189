//! `sat preprocess`: a formula in, a stronger one with the same models out.

use std::io::{self, Write};
use std::path::PathBuf;

use cliqueplan::sat::Preprocessed;

use super::job::{Finished, Job};
use super::{Destination, UNSATISFIABLE, keeps_partial_result, stopped};
use crate::cli::console;

/// Write a stronger formula with the same variables and exactly the same models
///
/// The exit status is 20 if the passes refute the formula, which is then just the empty clause.
/// Otherwise it is 0, or 1 for an error.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan sat preprocess hard.cnf -o stronger.cnf")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    /// Write the formula here, not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(Args { job, output }: Args) -> Result<u8, String> {
    let destination = output.as_deref().map(Destination::create).transpose()?;
    let Finished { result, ending } = match job.run(false, |solver| solver.preprocess())? {
        Ok(finished) => finished,
        Err(stop) => return Ok(stopped(stop)),
    };
    if let Some(stop) = result.stop
        && !keeps_partial_result(stop)
    {
        return Ok(stopped(stop));
    }
    ending.print_stats(&result.stats);
    ending.keep_proof()?;
    match destination {
        Some(destination) => destination.fill(|out| write(out, &result))?,
        None => {
            console::print_with(|out| write(out, &result)).map_err(|error| error.to_string())?
        }
    }
    Ok(if result.refutation.is_some() { UNSATISFIABLE } else { 0 })
}

fn write(out: &mut dyn Write, result: &Preprocessed) -> io::Result<()> {
    if let Some(why) = result.refutation {
        writeln!(out, "c {why}")?;
    }
    result.formula.write(out)
}
