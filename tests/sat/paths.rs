//! The two kinds of path consistency beside each other.

use cliqueplan::generate::formulas::pigeonhole;
use cliqueplan::sat::{Formula, Pass, Preprocessed};

use crate::{formula_of, models, only, preprocess, samples};

fn filtered(formula: &Formula, pass: Pass, sequences: usize) -> Preprocessed {
    let mut options = only(&[pass]);
    options.sequences = sequences;
    preprocess(formula, &options)
}

#[test]
fn modified_filters_all_that_standard_does() {
    let mut gains = 0;
    for formula in (0..1000).map(samples::small) {
        let [standard, modified] =
            [Pass::Path, Pass::ModifiedPath].map(|p| filtered(&formula, p, 16));
        for clause in standard.formula.clauses() {
            let subsumes = |other: &[i32]| other.iter().all(|literal| clause.contains(literal));
            assert!(modified.formula.clauses().any(subsumes), "{clause:?} is missing");
        }
        assert!(modified.stats.modified_path_pairs >= standard.stats.path_pairs);
        gains += usize::from(modified.stats.modified_path_pairs > standard.stats.path_pairs);
    }
    assert!(gains > 100, "modified path consistency gained on only {gains} formulas");
}

#[test]
fn only_bounded_visits_refute_four_pigeons() {
    let formula = pigeonhole(3).unwrap();
    assert!(filtered(&formula, Pass::ModifiedPath, 2048).refutation.is_some());
    assert!(filtered(&formula, Pass::Path, 2048).refutation.is_none());
}

#[test]
fn keeps_the_pair_that_the_printed_algorithm_loses() {
    let formula = formula_of([[-2, 3], [-4, 1], [-2, -3], [4, 3], [-3, 1]]);
    let result = filtered(&formula, Pass::ModifiedPath, 2048);
    assert_eq!(result.formula.check_model(&[1, -2, 3, 4]), Ok(()));
    assert_eq!(models(&result.formula), models(&formula));
}
