//! `sat explain`: a formula in, a picture of its conflicts and cliques out.

use std::path::PathBuf;

use cliqueplan::report;
use cliqueplan::sat::Verdict;

use super::job::{Finished, Job, Search};
use super::{keeps_partial_result, stopped};

use crate::cli::explain::Picture;

/// Draw the conflict graph by clique, and the count that refutes the formula
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cliqueplan sat explain hole6.cnf -o hole6.html")]
pub struct Args {
    // Before `job`, which takes its arguments out of the matches.
    #[command(flatten)]
    file: FileOfJob,
    #[command(flatten)]
    job: Job,
    #[command(flatten)]
    picture: Picture,
}

/// The job's argument `file`, which the picture names.
struct FileOfJob(PathBuf);

impl clap::FromArgMatches for FileOfJob {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.get_one("file").cloned().unwrap_or_default()))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|file| *self = file)
    }
}

impl clap::Args for FileOfJob {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}

pub fn run(Args { file: FileOfJob(file), job, picture }: Args) -> Result<u8, String> {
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
