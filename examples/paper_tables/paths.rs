//! Tables 1 and 2 of the path paper: the pairs filtered, and the decisions of a search afterwards.

use cliqueplan::sat::{Formula, Pass, Solver, Verdict};

use crate::{Files, Result, heading, options, timed};

/// The paper's pairs by standard and by modified path consistency, and its ratio for MiniSat 2.
const FILES: [(&str, u32, u32, f64); 23] = [
    ("bw_large.a", 22, 22, 1.0),
    ("hanoi4", 9, 10, 1.0),
    ("huge", 12, 12, 1.0),
    ("jnh2", 135, 147, 1.0),
    ("logistics.a", 192, 192, 1.0),
    ("medium", 177, 227, 1.0),
    ("par8-1-c", 0, 19, 1.0),
    ("par8-2-c", 0, 9, 1.2),
    ("par8-3-c", 0, 100, 1.4),
    ("par8-4-c", 0, 42, 0.9),
    ("par8-5-c", 0, 24, 1.9),
    ("par16-1-c", 0, 11, 0.4),
    ("par16-2-c", 0, 7, 2.3),
    ("par16-3-c", 0, 7, 1.4),
    ("par16-4-c", 0, 8, 1.8),
    ("par16-5-c", 0, 4, 11.9),
    ("ssa0432-003", 81, 1598, 228.0),
    ("ssa2670-130", 4, 2656, 411.0),
    ("ssa2670-141", 20, 8871, 429.0),
    ("ssa7552-038", 16, 5652, 226.0),
    ("ssa7552-158", 49, 2371, 129.0),
    ("ssa7552-159", 37, 2379, 141.0),
    ("ssa7552-160", 2, 2344, 130.0),
];

pub fn table(files: &Files) -> Result {
    heading(
        "file | paper: standard | paper: modified | `path` | `modified-path` | decisions: input \
         | `probe` | + `path` | + `modified-path` | ratio | paper's ratio",
    );
    for (name, paper_standard, paper_modified, paper_ratio) in FILES {
        files.row(name, |formula| {
            let (_, plain) = pairs_and_decisions(formula, &[])?;
            let (_, probed) = pairs_and_decisions(formula, &[Pass::Probe])?;
            let standard = pairs_and_decisions(formula, &[Pass::Probe, Pass::Path])?;
            let modified = pairs_and_decisions(formula, &[Pass::Probe, Pass::ModifiedPath])?;
            let ratio = standard.1.max(1) as f64 / modified.1.max(1) as f64;
            Ok(format!(
                "{paper_standard} | {paper_modified} | {} | {} | {plain} | {probed} | {} | {} \
                 | {ratio:.1} | {paper_ratio:.1}",
                standard.0, modified.0, standard.1, modified.1
            ))
        })?;
    }
    Ok(())
}

fn pairs_and_decisions(formula: &Formula, passes: &[Pass]) -> Result<(usize, u64)> {
    let stronger = Solver::new(formula).options(options(passes, false)).preprocess()?;
    let (solution, _) = timed(&stronger.formula, options(&[], true))?;
    if let Verdict::Unknown(_) = solution.verdict {
        return Err("the search did not finish, so its decisions say nothing".into());
    }
    let pairs = stronger.stats.path_pairs + stronger.stats.modified_path_pairs;
    Ok((pairs, solution.stats.search_decisions))
}
