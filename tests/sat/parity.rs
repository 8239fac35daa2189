//! What the `parity` pass must find.

use cliqueplan::sat::{Pass, Refutation, Relation, Solver, Verdict};

use crate::samples::Builder;
use crate::{models, only, preprocess, proofs, verdict};

#[test]
fn decides_the_parity_of_a_large_graph() {
    const VERTICES: usize = 2000;
    for total_is_odd in [false, true] {
        let mut builder = Builder::new(1);
        let mut edges_at = vec![Vec::new(); VERTICES];
        for _ in 0..2 {
            let mut ring: Vec<usize> = (0..VERTICES).collect();
            builder.random.shuffle(&mut ring);
            for (position, edge) in builder.fresh(VERTICES).into_iter().enumerate() {
                edges_at[ring[position]].push(edge);
                edges_at[ring[(position + 1) % VERTICES]].push(edge);
            }
        }
        for (vertex, edges) in edges_at.iter().enumerate() {
            builder.add_xor(edges, vertex == 0 && total_is_odd, 0.0);
        }
        match verdict(&builder.finish(), &only(&[Pass::Parity])) {
            Verdict::Satisfiable(_) => assert!(!total_is_odd),
            Verdict::Unsatisfiable(Refutation::Parity { constraints, .. }) => {
                assert!(total_is_odd && constraints == VERTICES);
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn finds_every_unit_of_a_linear_system() {
    let mut units = 0;
    for seed in 0..300 {
        let mut builder = Builder::new(seed);
        for _ in 0..8 {
            let (chosen, is_odd) =
                (builder.random.choose_multiple(1..=10, 3), builder.random.bool());
            builder.add_xor(&chosen, is_odd, 0.0);
        }
        let models = models(&builder.formula);
        let result = preprocess(&builder.formula, &only(&[Pass::Parity]));
        assert_eq!(result.refutation.is_some(), models.is_empty());
        if let Some(first) = models.first() {
            let varying = models.iter().fold(0, |bits, model| bits | (model ^ first)).count_ones();
            let found = result.formula.clauses().filter(|clause| clause.len() == 1).count();
            assert_eq!(found as u32, builder.formula.variable_count() - varying, "seed {seed}");
            units += found;
        }
    }
    assert!(units > 100);
}

#[test]
fn a_repeated_clause_does_not_complete_an_xor() {
    let mut builder = Builder::new(0);
    [[1, 2, 3], [1, 2, 3], [1, -2, -3], [-1, 2, -3]].iter().for_each(|clause| builder.add(clause));
    assert_eq!(preprocess(&builder.formula, &only(&[Pass::Parity])).stats.xor_constraints, 0);
}

#[test]
fn units_equivalences_and_contradictions_are_proven_and_explained() {
    let (mut derived, mut refuted) = (0, 0);
    for seed in 0..200 {
        let mut builder = Builder::new(seed);
        for _ in 0..builder.random.usize(8..=13) {
            let length = builder.random.usize(3..=6);
            let (chosen, is_odd) =
                (builder.random.choose_multiple(1..=12, length), builder.random.bool());
            builder.add_xor(&chosen, is_odd, 0.0);
        }
        let (formula, mut proof) = (builder.finish(), Vec::new());
        let solver = Solver::new(&formula).options(only(&[Pass::Parity])).proof(&mut proof);
        let explanation = solver.explain().unwrap();
        assert_eq!(proofs::check(&formula, &proof), Ok(()), "seed {seed}");
        let sum = explanation.sum.iter().inspect(|xor| assert_eq!(xor.relation, Relation::Parity));
        let variables =
            sum.clone().flat_map(|xor| &xor.literals).fold(0, |bits, it| bits ^ 1 << it);
        let is_odd = sum.map(|xor| xor.bound).sum::<usize>() % 2 == 1;
        assert_eq!((variables, is_odd), (0, models(&formula).is_empty()));
        derived += explanation.stats.passes[0].clauses;
        refuted += usize::from(is_odd);
    }
    assert!(derived > 100 && refuted > 20, "{derived} {refuted}");
}
