//! Islands by enumeration, and the search on them.

use std::collections::BTreeSet;

use cliqueplan::sat::{Formula, Heuristic, Island, Pass, Verdict};

use crate::samples::Builder;
use crate::{formula_of, models, only, verdict};

const HEURISTICS: [Heuristic; 4] =
    [Heuristic::FewestLost, Heuristic::Difference, Heuristic::Ratio, Heuristic::Share];

fn is_connected(formula: &Formula) -> bool {
    let mut unvisited: BTreeSet<u32> = models(formula).into_iter().collect();
    let mut stack = Vec::from_iter(unvisited.pop_first());
    while let Some(model) = stack.pop() {
        let flips = (0..formula.variable_count()).map(|variable| model ^ 1 << variable);
        stack.extend(flips.filter(|neighbour| unvisited.remove(neighbour)));
    }
    unvisited.is_empty()
}

fn random_formula(seed: u64, variables: usize, clauses: usize) -> Formula {
    let mut builder = Builder::new(seed);
    let variables = builder.fresh(variables);
    builder.add_random(clauses, 3, &variables);
    builder.formula
}

#[test]
fn the_models_of_an_island_are_connected() {
    let mut scattered = 0;
    for formula in (0..400).map(|seed| random_formula(seed, 10, 35)) {
        scattered += usize::from(!is_connected(&formula));
        for island in HEURISTICS.map(|heuristic| Island::extract(&formula, heuristic)) {
            assert!(is_connected(island.formula()));
            assert!(island.formula().clause_count() > formula.clause_count() / 2);
            let is_tautology = |clause: &[i32]| clause.iter().any(|n| clause.contains(&-n));
            let proper = formula_of(island.formula().clauses().filter(|c| !is_tautology(c)));
            assert_eq!(proper.check_model(island.primal_literals()), Ok(()));
        }
    }
    assert!(scattered > 50, "only {scattered} of the whole formulas are no islands");
}

#[test]
fn each_heuristic_picks_by_its_own_measure() {
    // Gained and lost: 1 has 2 and 1, 2 has 7 and 2, 3 has 12 and 4. The others are worse.
    let counts = [(1, 2), (-1, 1), (2, 7), (-2, 2), (3, 12), (-3, 4)];
    let formula = formula_of(counts.into_iter().flat_map(|(literal, n)| vec![[literal]; n]));
    let firsts = HEURISTICS.map(|rule| Island::extract(&formula, rule).primal_literals()[0]);
    assert_eq!(firsts, [1, 3, 2, 2]);
}

#[test]
fn the_local_search_finds_models() {
    for confined in [true, false] {
        let mut options = only(&[Pass::Islands]);
        options.confined = confined;
        for formula in (0..5).map(|seed| random_formula(seed, 400, 1400)) {
            assert!(matches!(verdict(&formula, &options), Verdict::Satisfiable(_)));
        }
    }
}
