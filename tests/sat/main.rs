//! CNF formulas: reading them, every pass against brute force, proofs and the commands.

mod cardinality;
mod checker;
mod commands;
mod counting;
mod dimacs;
mod encodings;
mod hyper;
mod islands;
mod parity;
mod paths;
mod proofs;
mod samples;
mod soundness;

use cliqueplan::sat::{Formula, Options, Pass, Preprocessed, Solver, Verdict};

/// Only `passes`, and no search.
fn only(passes: &[Pass]) -> Options {
    let mut options = Options::default();
    (options.passes, options.search) = (passes.to_vec(), false);
    options
}

fn preprocess(formula: &Formula, options: &Options) -> Preprocessed {
    Solver::new(formula).options(options.clone()).preprocess().unwrap()
}

fn verdict(formula: &Formula, options: &Options) -> Verdict {
    Solver::new(formula).options(options.clone()).solve().unwrap().verdict
}

fn formula_of<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Formula {
    let mut formula = Formula::default();
    clauses.into_iter().for_each(|clause| formula.add_clause(clause.as_ref().iter().copied()));
    formula
}

fn dimacs(formula: &Formula) -> String {
    let mut text = Vec::new();
    formula.write(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Every model, with bit i for variable i + 1, by plain enumeration.
fn models(formula: &Formula) -> Vec<u32> {
    let variables = formula.variable_count();
    let mask = |clause: &[i32], sign: i32| {
        let signed = clause.iter().filter(|literal| literal.signum() == sign);
        signed.fold(0, |mask, literal| mask | 1 << (literal.abs() - 1))
    };
    let clauses: Vec<(u32, u32)> = formula.clauses().map(|c| (mask(c, 1), mask(c, -1))).collect();
    let mut partial = vec![0];
    for known in 0..=variables {
        if known > 0 {
            partial = partial.iter().flat_map(|&model| [model, model | 1 << (known - 1)]).collect();
        }
        for &(plus, minus) in clauses.iter().filter(|c| 32 - (c.0 | c.1).leading_zeros() == known) {
            partial.retain(|model| model & plus != 0 || !model & minus != 0);
        }
    }
    partial
}
