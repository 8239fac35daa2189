//! What the `clique` pass must find.

use std::collections::BTreeMap;

use cliqueplan::generate::formulas::{channel, pigeonhole, shuffled};
use cliqueplan::sat::{Formula, Pass, Refutation, Solver, Verdict};

use crate::samples::{self, Builder, ENCODINGS, Encoding};
use crate::{formula_of, only, preprocess};

const COUNTING: &[Pass] = &[Pass::Probe, Pass::Clique];

fn is_counted_out(formula: &Formula) -> bool {
    matches!(preprocess(formula, &only(COUNTING)).refutation, Some(Refutation::Count { .. }))
}

#[test]
fn the_reason_names_the_count() {
    for formula in [pigeonhole(30), channel(30, 33)] {
        let result = preprocess(&shuffled(&formula.unwrap(), 1), &only(&[Pass::Clique]));
        let reason = result.refutation.unwrap().to_string();
        assert_eq!(reason, "31 clauses need 31 true literals from 30 cliques");
        assert_eq!(result.formula.clauses().collect::<Vec<_>>(), [[0; 0]]);
    }
}

#[test]
fn counts_are_found_in_any_encoding_and_inside_a_larger_formula() {
    for (seed, encoding) in (0..).zip(ENCODINGS) {
        for (sizes, is_functional) in [([13, 12, 12], true), ([41, 40, 7], false)] {
            let mut builder = Builder::new(seed);
            let pigeons = builder.add_pigeons(sizes, encoding);
            let others = builder.fresh(2000);
            builder.add_random(4000, 3, &others);
            builder.add_random(500, 2, &others);
            for (pigeon, other) in pigeons.iter().zip(others.chunks(3)) {
                builder.add(&[pigeon[0], other[0], other[1]]);
                builder.add(&[-pigeon[1], other[2]]);
                if is_functional {
                    builder.at_most_one(pigeon, encoding);
                }
            }
            assert!(is_counted_out(&builder.finish()), "{encoding:?} {sizes:?}");
        }
    }
}

#[test]
fn stray_conflicts_do_not_hide_a_count() {
    for seed in 0..10 {
        let mut builder = Builder::new(seed);
        let literals = builder.add_pigeons([31, 30, 8], Encoding::Pairwise).concat();
        for _ in 0..120 {
            let pair = builder.random.choose_multiple(literals.iter().copied(), 2);
            builder.at_most_one(&pair, Encoding::Pairwise);
        }
        assert!(is_counted_out(&builder.finish()), "seed {seed}");
    }
}

#[test]
fn a_board_without_two_corners_has_no_tiling() {
    const LAST: i32 = 11;
    let on_board = |(x, y)| x <= LAST && y <= LAST && x + y != 0 && x + y != 2 * LAST;
    for encoding in ENCODINGS {
        let mut builder = Builder::new(3);
        let mut dominoes = BTreeMap::<_, Vec<i32>>::new();
        for (x, y) in (0..=LAST).flat_map(|x| (0..=LAST).map(move |y| (x, y))) {
            for cells in [[(x, y), (x + 1, y)], [(x, y), (x, y + 1)]] {
                if cells.into_iter().all(on_board) {
                    let domino = builder.fresh(1);
                    cells
                        .iter()
                        .for_each(|&cell| dominoes.entry(cell).or_default().extend(&domino));
                }
            }
        }
        for cell in dominoes.values() {
            builder.add(cell);
            builder.at_most_one(cell, encoding);
        }
        assert!(is_counted_out(&builder.finish()), "{encoding:?}");
    }
}

#[test]
fn a_literal_may_serve_several_clauses() {
    let result = preprocess(&samples::pairings(7), &only(&[Pass::Clique]));
    assert_eq!(result.refutation.unwrap().to_string(), "3 cliques satisfy at most 6 of 7 clauses");
    let result = preprocess(&samples::pairings(6), &only(&[Pass::Clique]));
    assert_eq!(result.formula.clauses().next(), Some(&[-1][..]));
}

#[test]
fn a_tight_count_forces_outsiders_out_of_its_cliques() {
    // Pigeons 1 to 3 fill holes 1 to 3. Pigeons 4 and 5 may also use holes 4 and 5.
    let pigeons = [&[1, 2, 3][..], &[4, 5, 6], &[7, 8, 9], &[10, 11, 12], &[13, 14, 15]];
    let mut builder = Builder::new(0);
    builder.formula = formula_of(pigeons);
    for hole in [&[1, 4, 7, 10][..], &[2, 5, 8, 13], &[3, 6, 9, 16], &[11, 14], &[12, 15]] {
        builder.at_most_one(hole, Encoding::Pairwise);
    }
    builder.add(&[16, 17, 18]);
    let result = preprocess(&builder.formula, &only(&[Pass::Clique]));
    let mut units: Vec<_> = result.formula.clauses().filter(|clause| clause.len() == 1).collect();
    units.sort();
    assert_eq!(units, [[-16], [-13], [-10]]);
}

#[test]
fn an_explanation_holds_the_count_or_else_the_cliques() {
    let refuted = Solver::new(&pigeonhole(3).unwrap()).explain().unwrap();
    assert_eq!(refuted.objective.len(), 4);
    let cliques: Vec<_> =
        refuted.cliques.iter().map(|c| (&c.literals[..], c.contribution)).collect();
    assert_eq!(cliques, [(&[1, 4, 7, 10][..], 1), (&[2, 5, 8, 11], 1), (&[3, 6, 9, 12], 1)]);

    let clauses = [&[-1, -2][..], &[-1, -3], &[-2, -3], &[-3, -4], &[1, 2, 3, 4, 5], &[6]];
    let open = Solver::new(&formula_of(clauses)).explain().unwrap();
    assert_eq!((open.verdict, open.forced), (Verdict::Unknown(None), vec![6]));
    assert_eq!((&open.cliques[0].literals, open.other_conflicts), (&vec![1, 2, 3], vec![(3, 4)]));
}

#[test]
fn a_clique_that_has_one_colour_too_few_is_found_wherever_it_hides() {
    const VERTICES: usize = 150;
    const COLOURS: usize = 11;
    for seed in 0..8 {
        let mut builder = Builder::new(seed);
        let colours = Vec::from_iter((0..VERTICES).map(|_| builder.fresh(COLOURS)));
        colours.iter().for_each(|vertex| builder.add(vertex));
        // The clique's vertices have fewer neighbours than the others.
        for (a, b) in (0..VERTICES).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if a <= COLOURS || builder.random.f32() < if b <= COLOURS { 0.15 } else { 0.4 } {
                (0..COLOURS).for_each(|c| builder.add(&[-colours[a][c], -colours[b][c]]));
            }
        }
        let why = preprocess(&builder.finish(), &only(&[Pass::Clique])).refutation;
        assert_eq!(why.unwrap().to_string(), "12 clauses need 12 true literals from 11 cliques");
    }
}
