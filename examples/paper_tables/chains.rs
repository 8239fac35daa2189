//! Table 1 of the k-consistency paper.

use cliqueplan::generate::formulas::chain;
use cliqueplan::sat::{Formula, Options, Pass, Verdict};

use crate::{Files, Result, heading, options, timed};

/// w, d, and the paper's seconds for G12 and for MiniSat.
const CHAINS: [(u32, u32, &str, &str); 13] = [
    (2, 2, "0.01", "0"),
    (2, 3, "0.01", "0"),
    (2, 4, "0.01", "0"),
    (2, 5, "0.06", "0.01"),
    (2, 6, "1.27", "0.01"),
    (2, 7, "159.83", "0.09"),
    (2, 8, "over 600", "0.09"),
    (2, 9, "over 600", "0.23"),
    (2, 10, "over 600", "0.34"),
    (3, 2, "0.01", "0"),
    (3, 3, "0.04", "0.01"),
    (3, 4, "9.37", "0.09"),
    (3, 5, "over 600", "0.89"),
];

pub fn table(_: &Files) -> Result {
    heading("w | d | paper: G12 (s) | paper: MiniSat (s) | `sat solve` (s) | `hyper` alone (s)");
    for (w, d, g12, minisat) in CHAINS {
        let formula = chain(w, d)?;
        let mut closure = options(&[Pass::Hyper], false);
        closure.width = 2 * w as usize - 1;
        let (solve, hyper) = (seconds(&formula, Options::default())?, seconds(&formula, closure)?);
        println!("| {w} | {d} | {g12} | {minisat} | {solve} | {hyper} |");
    }
    Ok(())
}

fn seconds(formula: &Formula, options: Options) -> Result<String> {
    let (solution, seconds) = timed(formula, options)?;
    Ok(match solution.verdict {
        Verdict::Unsatisfiable(_) => format!("{seconds:.3}"),
        Verdict::Unknown(None) => "out of budget".to_owned(),
        Verdict::Unknown(Some(stop)) => stop.to_string(),
        Verdict::Satisfiable(_) => return Err("a chain has no model".into()),
    })
}
