//! Both tables of the islands paper, and its open question: does the island help a local search?

use std::collections::HashSet;
use std::time::Instant;

use cliqueplan::sat::{Formula, Heuristic, Island, Pass, Verdict};

use crate::{Files, Result, heading, options, timed};

/// The paper's island clauses, and its flips that stay on the island from the first state.
const HARD: [(&str, u32, u32); 4] = [
    ("aim-100-1_6-yes1-1", 150, 38),
    ("hanoi4", 4065, 197),
    ("f600", 2134, 183),
    ("f2000", 7072, 624),
];

/// The paper's island clauses, models of the island and models of the formula.
const EASY: [(&str, u32, u32, u32); 7] = [
    ("uf20-01", 72, 1300, 8),
    ("uf20-99", 74, 1175, 8),
    ("uf20-300", 78, 537, 8),
    ("uf20-500", 72, 879, 3),
    ("uf20-800", 72, 683, 8),
    ("uf20-999", 75, 416, 23),
    ("uf20-1000", 70, 1070, 1),
];

const SEEDS: u64 = 5;

pub fn tables(files: &Files) -> Result {
    heading(
        "file | clauses | paper: island | ratio or share | difference | fewest lost \
         | paper: free flips | free flips | ms",
    );
    for (name, paper_size, paper_flips) in HARD {
        files.row(name, |formula| {
            let started = Instant::now();
            let island = Island::extract(formula, Heuristic::Ratio);
            let millis = 1000.0 * started.elapsed().as_secs_f64();
            let [ratio, difference, fewest] =
                [Heuristic::Ratio, Heuristic::Difference, Heuristic::FewestLost]
                    .map(|rule| Island::extract(formula, rule).formula().clause_count());
            Ok(format!(
                "{} | {paper_size} | {ratio} | {difference} | {fewest} | {paper_flips} | {} \
                 | {millis:.1}",
                formula.clause_count(),
                free_flips(&island)
            ))
        })?;
    }
    heading(
        "file | paper: island | island | paper: its models | its models | paper: models | models",
    );
    for (name, paper_size, paper_space, paper_models) in EASY {
        files.row(name, |formula| {
            let island = Island::extract(formula, Heuristic::Ratio);
            let (size, space) = (island.formula().clause_count(), count_models(island.formula())?);
            let models = count_models(formula)?;
            Ok(format!(
                "{paper_size} | {size} | {paper_space} | {space} | {paper_models} | {models}"
            ))
        })?;
    }
    Ok(())
}

/// In the state with the primal literals, and all other variables false.
fn free_flips(island: &Island) -> usize {
    let primal: HashSet<i32> = island.primal_literals().iter().copied().collect();
    let sole_truth = |clause: &[i32]| {
        let mut truths = clause.iter().filter(|&&n| primal.contains(&n.abs()) == (n > 0));
        truths.next().filter(|_| truths.next().is_none()).copied()
    };
    let held: HashSet<i32> = island.formula().clauses().filter_map(sole_truth).collect();
    island.formula().variable_count() as usize - held.len()
}

fn count_models(formula: &Formula) -> Result<usize> {
    if formula.variable_count() > 20 {
        return Err("a uf20 file has 20 variables".into());
    }
    let holds = |state: u32, n: i32| (state >> (n.abs() - 1) & 1 == 1) == (n > 0);
    let is_model = |&state: &u32| formula.clauses().all(|c| c.iter().any(|&n| holds(state, n)));
    Ok((0..1 << formula.variable_count()).filter(is_model).count())
}

pub fn walks(files: &Files) -> Result {
    heading(
        "file | confined: solved | median flips | median s | unconfined: solved | median flips | median s",
    );
    for name in HARD.map(|(name, ..)| name).into_iter().chain(["logistics.a", "par8-1-c", "jnh1"]) {
        files.row(name, |formula| Ok(walk(formula, true)? + " | " + &walk(formula, false)?))?;
    }
    Ok(())
}

/// Runs that fail count as the longest, so there is a median only if most succeed.
fn walk(formula: &Formula, confined: bool) -> Result<String> {
    let mut solved = Vec::new();
    for seed in 0..SEEDS {
        let mut options = options(&[Pass::Islands], false);
        (options.confined, options.seed) = (confined, seed);
        let (solution, seconds) = timed(formula, options)?;
        if let Verdict::Satisfiable(_) = solution.verdict {
            solved.push((solution.stats.flips, seconds));
        }
    }
    solved.sort_by_key(|&(flips, _)| flips);
    let median = solved.get(SEEDS as usize / 2).map(|(flips, time)| format!("{flips} | {time:.3}"));
    Ok(format!("{} of {SEEDS} | {}", solved.len(), median.as_deref().unwrap_or("- | -")))
}
