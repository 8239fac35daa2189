//! `generate pigeonhole|channel|chain`: sizes in, DIMACS on standard output.

use cliqueplan::generate::formulas;

use super::console;

#[derive(clap::Subcommand)]
pub enum Kind {
    /// One pigeon more than there are holes, as CNF
    #[command(after_help = "Example:\n  cliqueplan generate pigeonhole --holes 30 > hole30.cnf")]
    Pigeonhole {
        /// The number of holes
        #[arg(long, value_name = "N")]
        holes: u32,
        #[command(flatten)]
        disguise: Disguise,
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
        disguise: Disguise,
    },
    /// An unsatisfiable chain of rising sums, as CNF in the direct encoding
    #[command(after_help = "Example:\n  cliqueplan generate chain --w 2 --d 5 > chain.cnf")]
    Chain {
        /// The numbers in each sum
        #[arg(long)]
        w: u32,
        /// The values of each number
        #[arg(long)]
        d: u32,
        #[command(flatten)]
        disguise: Disguise,
    },
}

#[derive(clap::Args)]
pub struct Disguise {
    /// Shuffle the variables, their signs and the clauses with this seed
    #[arg(long)]
    seed: Option<u64>,
}

pub fn run(kind: Kind) -> u8 {
    let (formula, Disguise { seed }) = match kind {
        Kind::Pigeonhole { holes, disguise } => (formulas::pigeonhole(holes), disguise),
        Kind::Channel { tracks, nets, disguise } => {
            (formulas::channel(tracks, nets.unwrap_or(tracks.saturating_add(1))), disguise)
        }
        Kind::Chain { w, d, disguise } => (formulas::chain(w, d), disguise),
    };
    let formula = match (formula, seed) {
        (Ok(formula), Some(seed)) => formulas::shuffled(&formula, seed),
        (Ok(formula), None) => formula,
        (Err(error), _) => return console::fail(error, 2),
    };
    console::print_with(|out| formula.write(out))
        .map_or_else(|error| console::fail(error, 1), |()| 0)
}
