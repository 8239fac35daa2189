//! Table 3 of the projection paper.

use cliqueplan::generate::formulas::channel;
use cliqueplan::sat::{Formula, Pass, Refutation, Verdict};

use crate::{Files, Result, heading, options, timed};

/// Tracks, nets and the paper's seconds. These files are rare, so they are generated.
const CHANNELS: [(u32, u32, f64); 6] = [
    (10, 11, 0.43),
    (10, 12, 0.60),
    (10, 13, 0.78),
    (11, 12, 0.70),
    (11, 13, 0.92),
    (11, 20, 5.74),
];

const FILES: [(&str, f64); 17] = [
    ("hole6", 0.01),
    ("hole7", 0.02),
    ("hole8", 0.04),
    ("hole9", 0.08),
    ("hole10", 0.13),
    ("hole11", 0.20),
    ("hole12", 0.30),
    ("fpga10_11", 0.46),
    ("fpga10_12", 0.64),
    ("fpga10_13", 0.84),
    ("fpga10_15", 1.39),
    ("fpga10_20", 4.72),
    ("fpga11_12", 0.76),
    ("fpga11_13", 1.01),
    ("fpga11_14", 1.30),
    ("fpga11_15", 1.67),
    ("fpga11_20", 5.96),
];

pub fn table(files: &Files) -> Result {
    heading("formula | paper (ms) | ours (ms) | clauses against cliques");
    for (tracks, nets, seconds) in CHANNELS {
        println!("| chnl{tracks}_{nets} | {} |", cells(&channel(tracks, nets)?, seconds)?);
    }
    FILES.iter().try_for_each(|&(name, seconds)| files.row(name, |formula| cells(formula, seconds)))
}

fn cells(formula: &Formula, paper_seconds: f64) -> Result<String> {
    let (solution, seconds) = timed(formula, options(&[Pass::Probe, Pass::Clique], false))?;
    let count = match solution.verdict {
        Verdict::Unsatisfiable(Refutation::Count { clauses, cliques, .. }) => {
            format!("{clauses} against {cliques}")
        }
        _ => "no count".to_owned(),
    };
    Ok(format!("{:.0} | {:.2} | {count}", 1000.0 * paper_seconds, 1000.0 * seconds))
}
