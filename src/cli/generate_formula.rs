//! `generate pigeonhole|channel|chain`: sizes in, DIMACS out.

use std::path::{Path, PathBuf};

use cliqueplan::Control;
use cliqueplan::generate::formulas;
use cliqueplan::sat::Formula;

use super::destination::Outputs;
use super::{console, sat};

#[derive(clap::Subcommand)]
pub enum Kind {
    /// One pigeon more than there are holes, as CNF
    #[command(after_help = "Example:\n  cliqueplan generate pigeonhole --holes 30 -o hole30.cnf")]
    Pigeonhole {
        /// The number of holes
        #[arg(long, value_name = "N")]
        holes: u32,
        #[command(flatten)]
        common: Common,
    },
    /// Nets to route through two channels, as CNF; unsatisfiable with more nets than tracks
    #[command(
        after_help = "Example:\n  cliqueplan generate channel --tracks 10 --nets 11 --seed 1"
    )]
    Channel {
        /// The tracks of each channel
        #[arg(long, value_name = "N")]
        tracks: u32,
        /// The number of nets [default: one more than the tracks]
        #[arg(long, value_name = "N")]
        nets: Option<u32>,
        #[command(flatten)]
        common: Common,
    },
    /// An unsatisfiable chain of rising sums, as CNF in the direct encoding
    #[command(after_help = "Example:\n  cliqueplan generate chain --w 2 --d 5 -o chain.cnf")]
    Chain {
        /// The numbers in each sum
        #[arg(long)]
        w: u32,
        /// The values of each number
        #[arg(long)]
        d: u32,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(clap::Args)]
pub struct Common {
    /// Shuffle the variables, their signs and the clauses with this seed
    #[arg(long)]
    seed: Option<u64>,
    /// Write to this file; a name such as `formula.cnf.xz` is compressed
    #[arg(long, short, value_name = "OUT", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub fn run(kind: Kind) -> u8 {
    let (formula, Common { seed, output }) = match kind {
        Kind::Pigeonhole { holes, common } => (formulas::pigeonhole(holes), common),
        Kind::Channel { tracks, nets, common } => {
            (formulas::channel(tracks, nets.unwrap_or(tracks.saturating_add(1))), common)
        }
        Kind::Chain { w, d, common } => (formulas::chain(w, d), common),
    };
    let formula = match (formula, seed) {
        (Ok(formula), Some(seed)) => formulas::shuffled(&formula, seed),
        (Ok(formula), None) => formula,
        (Err(error), _) => return console::fail(error, 2),
    };
    write(formula, &output).unwrap_or_else(|message| console::fail(message, 1))
}

/// The file is put in place outside the job, so that Ctrl-C leaves nothing behind.
fn write(formula: Formula, path: &Path) -> Result<u8, String> {
    let control = Control::new();
    let mut outputs = Outputs::new(&[], &[Some(path)], &control)?;
    let mut destination = outputs.open(path)?;
    let job = move || destination.write(|out| formula.write(out)).map(|()| destination);
    match sat::supervised(&control, job)? {
        Ok(destination) => destination.fill(|_| Ok(())).map(|()| 0),
        Err(stop) => Ok(sat::stopped(stop)),
    }
}
