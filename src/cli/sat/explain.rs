//! `sat explain`: a formula in, a picture of its conflicts and cliques out.

use cliqueplan::report;
use cliqueplan::sat::Verdict;

use super::job::{Finished, Job, Search};
use super::{keeps_partial_result, stopped};

use crate::cli::explain::Picture;

/// Draw the conflict graph by clique, and the count that refutes the formula
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan sat explain hole6.cnf -o hole6.html")]
pub struct Args {
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    picture: Picture,
}

pub fn run(Args { job, picture }: Args) -> Result<u8, String> {
    let file = job.file.clone();
    let (job, mut outputs) = job.prepare(Some(picture.path()))?;
    let destination = outputs.open(picture.path())?;
    let Finished { result, ending } = match job.run(Search::default(), |solver| solver.explain())? {
        Ok(finished) => finished,
        Err(stop) => return Ok(stopped(stop)),
    };
    if let Verdict::Unknown(Some(stop)) = result.verdict
        && !keeps_partial_result(stop)
    {
        return Ok(stopped(stop));
    }
    ending.print_stats(&result.stats);
    ending.keep_proof()?;
    destination.fill_with_text(&picture.render(
        &(result, file),
        |(explanation, file)| report::formula_file_html(explanation, file),
        |(explanation, file)| report::formula_file_dot(explanation, file),
    ))?;
    Ok(0)
}
