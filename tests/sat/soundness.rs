//! Each pass keeps exactly the models of its input, whatever its budget.

use cliqueplan::sat::{Options, Pass, Verdict};

use crate::{dimacs, models, only, preprocess, samples, verdict};

const SEEDS: u64 = 2500;

fn keeps_models(passes: &[Pass]) {
    let (mut strengthened, mut refuted) = (0, 0);
    for seed in 0..SEEDS {
        let formula = samples::small(seed);
        let mut options = only(passes);
        (options.seed, options.sequences) = (seed, 24);
        if seed % 7 == 0 {
            options.effort = (seed + 1) as f64 * 1e-9;
        }
        let result = preprocess(&formula, &options);
        assert_eq!(result.formula.variable_count(), formula.variable_count());
        assert!(models(&result.formula) == models(&formula), "seed {seed}\n{}", dimacs(&formula));
        let own = result.stats.passes.iter().filter(|stats| Some(&stats.pass) == passes.last());
        let yielded = own.clone().any(|stats| stats.fixed + stats.clauses > 0);
        strengthened += usize::from(yielded && result.refutation.is_none());
        refuted += usize::from(own.count() > 0 && result.refutation.is_some());
    }
    assert!(strengthened >= 10 && refuted >= 3, "only {strengthened} and {refuted} were tried");
}

#[test]
fn probe() {
    keeps_models(&[Pass::Probe]);
}

#[test]
fn clique() {
    keeps_models(&[Pass::Clique]);
    keeps_models(&[Pass::Probe, Pass::Clique]);
}

#[test]
fn parity() {
    keeps_models(&[Pass::Parity]);
}

#[test]
fn path() {
    keeps_models(&[Pass::Path]);
    keeps_models(&[Pass::Probe, Pass::Path]);
}

#[test]
fn modified_path() {
    keeps_models(&[Pass::ModifiedPath]);
    keeps_models(&[Pass::Probe, Pass::ModifiedPath]);
}

#[test]
fn hyper() {
    keeps_models(&[Pass::Hyper]);
}

#[test]
fn all_passes_decide_as_enumeration_does() {
    for seed in 0..1000 {
        let formula = samples::small(seed);
        let mut options = only(Pass::ALL);
        (options.search, options.sequences) = (Options::default().search, 8);
        options.effort = 0.01;
        let has_model = !models(&formula).is_empty();
        match verdict(&formula, &options) {
            Verdict::Satisfiable(model) => assert_eq!(formula.check_model(&model), Ok(())),
            Verdict::Unsatisfiable(why) => assert!(!has_model, "seed {seed}: {why}"),
            Verdict::Unknown(stop) => assert!(!options.search && stop.is_none()),
        }
    }
}

#[test]
fn probing_finds_failed_literals_and_equivalences() {
    let clauses = [&[-1, 2][..], &[-1, -2], &[-3, 4], &[-3, -4, 5], &[3, -5], &[4, 6, 7]];
    let result = preprocess(&crate::formula_of(clauses), &only(&[Pass::Probe]));
    assert_eq!((result.stats.failed_literals, result.stats.equivalences), (1, 1));
    assert!(result.formula.clauses().any(|clause| clause == [-1]));
    assert!(result.formula.clauses().any(|clause| clause == [-3, 5]));
}
