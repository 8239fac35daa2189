//! The solver beside a truth table, on random formulas that grow between calls.

use super::*;

const VARIABLES: i32 = 12;

fn holds(literal: i32, row: u32) -> bool {
    (row >> (literal.unsigned_abs() - 1) & 1 == 1) == (literal > 0)
}

/// Each variable has a twin for its negation, and one of the two is required. So all get a value.
#[test]
fn answers_and_models_agree_with_a_truth_table() {
    let shipped = crate::planning::tuning::Tuning::default();
    let hasty = crate::planning::tests::tunings::starved();
    let (mut answers, mut conflicts, mut reductions) = ([0, 0], 0, 0);
    for seed in 0..1_500 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let tuning = [shipped.cdcl, hasty.cdcl][random.usize(..2)];
        let style = [shipped.sat.for_proofs, shipped.sat.for_plans][random.usize(..2)];
        let (mut solver, always) = (Cdcl::new(tuning, style), 2 * VARIABLES + 1);
        let positive = |literal: i32| if literal > 0 { literal } else { VARIABLES - literal };
        for variable in 1..=VARIABLES {
            solver.add_clause(&[-variable, -positive(-variable)]);
            solver.add_requirement(&[-always, variable, positive(-variable)]);
        }
        let mut rows = Vec::from_iter(0..1 << VARIABLES);
        while !rows.is_empty() {
            let mut literals = |count| {
                let literal = |_| random.i32(1..=VARIABLES) * if random.bool() { 1 } else { -1 };
                Vec::from_iter((0..count).map(literal))
            };
            for length in [3, 3, 4, 4, 4, 4, 5, 5, 5, 6] {
                let clause = literals(length);
                rows.retain(|&row| clause.iter().any(|&it| holds(it, row)));
                solver.add_clause(&clause);
            }
            let assumed = literals(seed as usize % 4);
            let assumptions = [&[always], &assumed[..]].concat();
            let mut calls = std::iter::repeat_with(|| solver.solve(&assumptions, 20));
            let is_satisfiable =
                calls.find(|&it| it != Answer::Unknown) == Some(Answer::Satisfiable);
            let fits = |&row: &u32| assumed.iter().all(|&it| holds(it, row));
            assert_eq!(is_satisfiable, rows.iter().any(fits), "seed {seed}");
            if is_satisfiable {
                let row = (0..VARIABLES).map(|bit| u32::from(solver.is_true(bit + 1)) << bit).sum();
                assert!(rows.contains(&row) && fits(&row), "seed {seed}");
            }
            answers[usize::from(is_satisfiable)] += 1;
        }
        (conflicts, reductions) = (conflicts + solver.conflicts, reductions + solver.reductions);
    }
    assert!(answers.iter().all(|&count| count > 2_000), "{answers:?}");
    assert!(conflicts > 10_000 && reductions > 2_000, "{conflicts} {reductions}");
}
