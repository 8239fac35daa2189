//! `sat preprocess`: a formula in, a stronger one with the same models out.

use std::io::{self, Write};
use std::path::PathBuf;

use cliqueplan::sat::Preprocessed;

use super::job::{Finished, Job, Search};
use super::{UNSATISFIABLE, keeps_partial_result, stopped};
use crate::cli::console;

/// Write a stronger formula with the same variables and exactly the same models
///
/// The exit status is 20 if the passes refute the formula, which is then just the empty clause.
/// Otherwise it is 0, or 1 for an error. One line on standard error says what was derived.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan sat preprocess hard.cnf -o stronger.cnf")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    /// Where the formula goes: `-` is standard output, and a name such as `x.cnf.gz` compresses
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

pub fn run(Args { job, output }: Args) -> Result<u8, String> {
    let (job, mut outputs) = job.prepare(Some(&output))?;
    let destination = outputs.open(&output)?;
    let Finished { result, ending } =
        match job.run(Search::default(), |solver| solver.preprocess())? {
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
    destination.fill(|out| write(out, &result))?;
    console::note(format_args!("c {}", summary(&result)));
    Ok(if result.refutation.is_some() { UNSATISFIABLE } else { 0 })
}

fn write(out: &mut dyn Write, result: &Preprocessed) -> io::Result<()> {
    if let Some(why) = result.refutation {
        writeln!(out, "c {why}")?;
    }
    result.formula.write(out)
}

fn summary(Preprocessed { refutation, stats, .. }: &Preprocessed) -> String {
    if let Some(why) = refutation {
        return format!("refuted: {why}");
    }
    let listed = |counts: &[(usize, &str)]| {
        let plural = |count| if count == 1 { "" } else { "s" };
        let found = counts.iter().filter(|&&(count, _)| count > 0);
        Vec::from_iter(found.map(|&(count, noun)| format!("{count} {noun}{}", plural(count))))
    };
    let derived = listed(&[
        (stats.passes.iter().map(|pass| pass.fixed).sum(), "unit"),
        (stats.passes.iter().map(|pass| pass.clauses).sum(), "longer clause"),
    ]);
    let found = listed(&[
        (stats.cardinality_constraints, "cardinality constraint"),
        (stats.tight_counts, "tight count"),
        (stats.xor_constraints, "XOR constraint"),
    ]);
    let derived = if derived.is_empty() { "nothing".into() } else { derived.join(" and ") };
    let found =
        if found.is_empty() { String::new() } else { format!("; found {}", found.join(", ")) };
    format!("derived {derived}{found}")
}
