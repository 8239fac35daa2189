//! Each constraint that the passes count with holds in all models, also in damaged encodings.

#[path = "../../../../tests/sat/encodings.rs"]
#[expect(dead_code, reason = "the integration tests use the rest")]
pub(super) mod encodings;

use super::constraints::{AtMost, Constraints};
use super::recovery::{Recovery, clauses_of};
use crate::Control;
use crate::sat::Formula;
use crate::sat::budget::Budget;
use crate::sat::database::Database;
use crate::sat::literal::Numbering;
use encodings::{COUNTERS, Counter, Model};

/// `None` if unit propagation refutes `model`.
pub(super) fn constraints_of(model: &Model) -> Option<Constraints> {
    let mut formula = Formula::new(model.variables.len() as u32);
    model.clauses.iter().for_each(|clause| formula.add_clause(clause.iter().copied()));
    let (numbering, control) = (Numbering::of(&formula), Control::new());
    let (database, budget) =
        (&mut Database::new(&formula, &numbering, None), &mut Budget::new(u64::MAX, &control));
    database.load().ok()?;
    let mut recovery = Recovery::default();
    recovery.run(database, budget).unwrap();
    Some(Constraints::collect(&recovery, database, budget).unwrap())
}

/// One bound, and a clause in which its inputs are used.
fn lone_bound(seed: u64, inputs: usize, most: usize, counter: Counter) -> Model {
    let mut model = Model::new(seed);
    let inputs = model.fresh(inputs);
    model.at_most(&inputs, most, counter);
    let others = model.fresh(5);
    model.add(&[&inputs, &others]);
    model
}

#[test]
fn every_encoding_is_recovered_whole_in_any_order_and_polarity() {
    for counter in COUNTERS {
        let sizes =
            if counter == Counter::Direct { &[4, 5, 6, 9][..] } else { &[4, 5, 6, 9, 13, 22] };
        for (&inputs, most) in sizes.iter().flat_map(|n| (1..n - 1).map(move |most| (n, most))) {
            let model = lone_bound((inputs * most) as u64, inputs, most, counter).shuffled();
            let literals =
                model.variables[..inputs].iter().map(|&it| crate::literal::Lit::from_signed(it));
            let (wanted, found) = (AtMost::new(literals, most), constraints_of(&model).unwrap());
            assert!(found.all().iter().any(|it| *it == wanted), "{counter:?}, {most} of {inputs}");
        }
    }
}

#[test]
fn every_constraint_holds_in_all_models() {
    let mut bounds = 0;
    for seed in 0..1800 {
        let (counter, inputs) = (COUNTERS[seed % 6], 4 + seed / 6 % 4);
        let mut model = match seed / 24 % 3 {
            0 => Model::roster(seed as u64, [4, 4, 0], counter),
            _ => lone_bound(seed as u64, inputs, 1 + seed / 72 % (inputs - 1), counter),
        };
        (0..model.random.usize(..3)).for_each(|_| model.damage());
        let model = model.shuffled();
        for constraint in constraints_of(&model).iter().flat_map(|found| found.all().iter()) {
            for clause in clauses_of(constraint) {
                let numbers = Vec::from_iter(clause.iter().map(|lit| lit.signed()));
                assert!(model.implies(&numbers), "seed {seed}: {constraint:?}");
            }
            bounds += usize::from(constraint.bound > 1 && !constraint.is_clause());
        }
    }
    assert!(bounds > 500, "{bounds}");
}
