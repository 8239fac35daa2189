//! What the passes with cardinalities must find, and that all which they derive follows.

use cliqueplan::sat::{Formula, Pass, Refutation, Relation, Solver};

use crate::encodings::{COUNTERS, Counter, Model};
use crate::{formula_of, only, preprocess, proofs};

const COUNTS: &[Pass] = &[Pass::Cardinality, Pass::Weights];

/// The refutation, whose proof has been checked.
fn refutation(model: Model, passes: &[Pass]) -> Option<Refutation> {
    let (formula, mut proof) = (formula_of(model.shuffled().clauses), Vec::new());
    let solver = Solver::new(&formula).options(only(passes)).proof(&mut proof);
    let refutation = solver.preprocess().unwrap().refutation;
    assert_eq!(proofs::check(&formula, &proof), Ok(()));
    refutation
}

#[test]
fn a_roster_that_is_short_by_one_is_refuted_in_every_encoding() {
    for counter in COUNTERS {
        let offers = if counter == Counter::Direct { 6 } else { 11 };
        let why = refutation(Model::roster(1, [20, offers, 1], counter), &[Pass::Cardinality]);
        let Some(Refutation::Cardinality { needed, allowed, is_weighted, .. }) = why else {
            panic!("{counter:?}: {why:?}")
        };
        assert_eq!((needed, is_weighted), (allowed + 1, false));
        assert_eq!(refutation(Model::roster(1, [20, offers, 0], counter), Pass::DEFAULT), None);
    }
}

#[test]
fn the_reason_and_the_explanation_give_both_totals() {
    let mut model = Model::new(0);
    let shifts = [(); 7].map(|()| model.fresh(10));
    shifts.iter().for_each(|shift| model.at_least(shift, 3, Counter::Totalizer));
    (0..10).for_each(|person| {
        model.at_most(&shifts.each_ref().map(|it| it[person]), 2, Counter::Sequential)
    });
    let formula = formula_of(model.shuffled().clauses);
    let reason = preprocess(&formula, &only(COUNTS)).refutation.unwrap().to_string();
    assert_eq!(reason, "7 constraints need 21 true literals, and 10 others allow 20");

    let explanation = Solver::new(&formula).options(only(COUNTS)).explain().unwrap();
    let shapes = explanation.sum.iter().map(|it| (it.relation, it.bound, it.literals.len()));
    let expected = [[(Relation::AtLeast, 3, 10)].repeat(7), [(Relation::AtMost, 2, 7)].repeat(10)];
    assert_eq!(Vec::from_iter(shapes), expected.concat());
    let picture = cliqueplan::report::formula_dot(&explanation);
    assert_eq!(
        (picture.matches("at least 3 of 10").count(), picture.matches(" -- ").count()),
        (7, 70)
    );
}

#[test]
fn an_odd_pairing_is_refuted_by_rounding() {
    for (degree, counter) in
        [(1, Counter::Direct), (1, Counter::Sequential), (3, Counter::Totalizer)]
    {
        let why = refutation(Model::pairing(13, degree, counter), COUNTS).unwrap();
        assert_eq!(why.to_string(), "the sum of 13 exact counts is both even and odd");
        assert_eq!(refutation(Model::pairing(12, degree, counter), COUNTS), None);
    }
}

#[test]
fn agents_that_need_one_more_step_for_a_corridor_are_refuted() {
    for thorough in [false, true] {
        let why = refutation(Model::corridor([12, 3, 14], thorough), &[Pass::Cardinality]).unwrap();
        assert_eq!(why.to_string(), "12 constraints need 12 true literals, and 11 others allow 11");
        assert_eq!(refutation(Model::corridor([12, 3, 15], thorough), &[Pass::Cardinality]), None);
    }
}

#[test]
fn a_literal_that_serves_several_needs_takes_weights() {
    // Each of seven points is on three of the seven lines, so two points cannot meet them all.
    let plane = |most| {
        let mut model = Model::new(0);
        let points = model.fresh(7);
        (0..7).for_each(|line| model.add(&[&[0, 1, 3].map(|step| points[(line + step) % 7])]));
        model.at_most(&points, most, Counter::Direct);
        model
    };
    let why = refutation(plane(2), COUNTS).unwrap();
    assert_eq!(
        why.to_string(),
        "with weights, 7 constraints need 7 true literals, and 1 other allows 6"
    );
    assert_eq!(refutation(plane(2), &[Pass::Cardinality]), None);
    assert_eq!(refutation(plane(3), COUNTS), None);
}

#[test]
fn a_tight_count_hands_on_its_units_and_converses() {
    // Eight guests fill four tables of two, so none is free for a ninth, and none sits at two.
    let mut model = Model::new(0);
    let guests = [(); 9].map(|()| model.fresh(4));
    guests[..8].iter().for_each(|guest| model.add(&[guest]));
    for table in 0..4 {
        model.at_most(&guests.each_ref().map(|guest| guest[table]), 2, Counter::Direct);
    }
    let result = preprocess(&formula_of(&model.clauses), &only(&[Pass::Cardinality]));
    let has = |clause: &[i32]| result.formula.clauses().any(|it| it == clause);
    assert!(guests[8].iter().all(|seat| has(&[-seat])) && has(&[-1, -2]));
    assert!(has(&[1, 5, 9, 13, 17, 21, 25]), "one of any seven is at the first table");
    assert_eq!(result.stats.tight_counts, 1);
}

#[test]
fn a_long_clause_and_its_mirror_take_linear_work() {
    let all = Vec::from_iter(1..=20_000);
    let clauses =
        [all.clone(), all.iter().map(|x| -x).collect(), vec![-1, -2], vec![-1, -3], vec![-2, -3]];
    let stats = preprocess(&formula_of(clauses), &only(&[Pass::Cardinality])).stats;
    assert!(stats.passes.iter().all(|pass| !pass.out_of_budget && pass.ticks < 20_000_000));
}

fn small_model(seed: usize) -> Model {
    let counter = COUNTERS[seed % 6];
    let mut model = match seed / 6 % 8 {
        0 => Model::pairing(4 + seed / 48 % 2, 1 + seed / 96 % 2, counter),
        1 => Model::corridor([3, 1 + seed % 2, 3 + seed / 2 % 3], seed / 48 % 2 == 1),
        2 | 3 => random_bounds(seed, counter),
        kind => Model::roster(seed as u64, [4, 3 + kind / 2 % 2, kind % 2], counter),
    };
    model.random.seed(seed as u64);
    (0..model.random.usize(..3)).for_each(|_| model.damage());
    model.shuffled()
}

/// Bounds on overlapping sets, which only weights can sum.
fn random_bounds(seed: usize, counter: Counter) -> Model {
    let mut model = Model::new(seed as u64);
    let all = model.fresh(9);
    for _ in 0..5 {
        let (wide, narrow) = (
            model.random.choose_multiple(all.clone(), 5),
            model.random.choose_multiple(all.clone(), 3),
        );
        let most = model.random.usize(1..=3);
        model.at_most(&wide, most, counter);
        model.add(&[&narrow]);
    }
    model
}

#[test]
fn every_derived_clause_holds_in_all_models_and_is_proven() {
    let (mut derived, mut reasons) = (0, [0; 3]);
    for seed in 0..1200 {
        let model = small_model(seed);
        let (formula, mut proof): (Formula, _) = (formula_of(&model.clauses), Vec::new());
        let mut options = only([COUNTS, Pass::DEFAULT][usize::from(seed % 5 == 0)]);
        if seed % 7 == 0 {
            options.effort = seed as f64 * 1e-7;
        }
        let result = Solver::new(&formula).options(options).proof(&mut proof).preprocess().unwrap();
        assert!(result.formula.clauses().all(|clause| model.implies(clause)), "seed {seed}");
        assert_eq!(proofs::check(&formula, &proof), Ok(()), "seed {seed}");
        match result.refutation {
            Some(Refutation::Cardinality { is_weighted, .. }) => {
                reasons[usize::from(is_weighted)] += 1
            }
            Some(Refutation::Rounding { .. }) => reasons[2] += 1,
            _ => derived += usize::from(result.stats.tight_counts > 0),
        }
    }
    assert!(derived > 100 && reasons.iter().all(|&count| count >= 5), "{derived} {reasons:?}");
}

#[cfg(feature = "cadical")]
mod search {
    use std::num::NonZeroUsize;

    use cliqueplan::sat::{Options, Solution, Verdict};

    use super::*;

    fn checked_solution(formula: &Formula, threads: usize) -> (Solution, Vec<u8>) {
        let (mut options, mut proof) = (Options::default(), Vec::new());
        options.threads = NonZeroUsize::new(threads);
        let solution = Solver::new(formula).options(options).proof(&mut proof).solve().unwrap();
        assert_eq!(proofs::check(formula, &proof), Ok(()));
        (solution, proof)
    }

    /// One switch chooses between two sets of pigeons, each one too many.
    fn guarded_pigeons(holes: usize) -> Formula {
        let mut model = Model::new(0);
        let switch = model.fresh(1)[0];
        for guard in [switch, -switch] {
            let pigeons = Vec::from_iter((0..=holes).map(|_| model.fresh(holes)));
            pigeons.iter().for_each(|pigeon| model.add(&[pigeon, &[guard]]));
            for hole in 0..holes {
                model.at_most(
                    &Vec::from_iter(pigeons.iter().map(|it| it[hole])),
                    1,
                    Counter::Direct,
                );
            }
        }
        formula_of(model.shuffled().clauses)
    }

    #[test]
    fn a_count_that_holds_only_after_a_decision_is_found_in_the_search() {
        for threads in [1, 2] {
            let verdict = checked_solution(&guarded_pigeons(14), threads).0.verdict;
            assert!(
                matches!(verdict, Verdict::Unsatisfiable(Refutation::CountingSearch { .. })),
                "{verdict:?}"
            );
        }
    }

    #[test]
    fn the_passes_refute_beside_the_search_and_one_thread_repeats_exactly() {
        let formula =
            formula_of(Model::roster(2, [24, 11, 1], Counter::Totalizer).shuffled().clauses);
        let [first, second, _] = [1, 1, 2].map(|threads| {
            let (solution, proof) = checked_solution(&formula, threads);
            assert!(matches!(
                solution.verdict,
                Verdict::Unsatisfiable(Refutation::Cardinality { .. })
            ));
            proof
        });
        assert!(first == second);
    }

    #[test]
    fn a_roster_that_can_just_be_filled_gets_a_model_on_two_threads() {
        for counter in COUNTERS {
            let formula = formula_of(Model::roster(3, [12, 7, 0], counter).shuffled().clauses);
            assert!(matches!(checked_solution(&formula, 2).0.verdict, Verdict::Satisfiable(_)));
        }
    }
}
