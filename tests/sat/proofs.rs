//! VeriPB checks the steps of the passes and of the search.

use cliqueplan::generate::formulas::{chain, pigeonhole};
use cliqueplan::sat::{Formula, Pass, Solver};

use crate::{dimacs, formula_of, only, samples};

pub fn check(formula: &Formula, proof: &[u8]) -> Result<(), String> {
    crate::checker::check(dimacs(formula), proof)
}

fn concludes(proof: &[u8], conclusion: &str) -> bool {
    String::from_utf8_lossy(proof).contains(&format!("\nconclusion {conclusion}"))
}

fn assert_checked(formula: &Formula, passes: &[Pass]) -> bool {
    let (mut options, mut proof) = (only(passes), Vec::new());
    options.sequences = 12;
    let result = Solver::new(formula).options(options).proof(&mut proof).preprocess().unwrap();
    assert_eq!(check(formula, &proof), Ok(()), "{passes:?}\n{}", dimacs(formula));
    assert_eq!(concludes(&proof, "UNSAT"), result.refutation.is_some());
    result.refutation.is_some()
}

#[test]
fn every_step_of_the_passes_is_accepted() {
    use Pass::{Clique, Hyper, Parity, Path, Probe};
    for passes in
        [&[Clique][..], &[Probe, Clique], &[Path], &[Probe, Path], &[Hyper], &[Parity], Pass::ALL]
    {
        let refuted = (0..600).filter(|&seed| assert_checked(&samples::small(seed), passes));
        assert!(refuted.count() > 20);
    }
}

#[test]
fn large_counts_and_closures_are_accepted() {
    for encoding in samples::ENCODINGS {
        let mut builder = samples::Builder::new(0);
        builder.add_pigeons([13, 12, 12], encoding);
        assert!(assert_checked(&builder.finish(), Pass::DEFAULT));
    }
    assert!(assert_checked(&chain(2, 3).unwrap(), &[Pass::Hyper]));
}

#[test]
fn counts_with_shared_literals_are_accepted() {
    assert!(assert_checked(&samples::pairings(7), &[Pass::Clique]));
    assert!(!assert_checked(&samples::pairings(6), &[Pass::Clique]));
}

#[test]
fn what_both_signs_imply_through_long_clauses_is_accepted() {
    let clauses = [&[-1, 2][..], &[-1, -2, 4], &[1, 3], &[1, -3, 4]];
    assert!(!assert_checked(&formula_of(clauses), &[Pass::Probe]));
}

#[test]
fn conflicts_that_propagate_one_way_only_are_accepted() {
    // A pigeon excludes each later one from its hole only through a variable of its own.
    let mut builder = samples::Builder::new(0);
    let pigeons = [(); 6].map(|()| builder.fresh(5));
    for (position, pigeon) in pigeons.iter().enumerate() {
        builder.add(pigeon);
        for (hole, &literal) in pigeon.iter().enumerate() {
            let own = builder.fresh(1)[0];
            builder.add(&[-literal, own]);
            pigeons[position + 1..].iter().for_each(|p| builder.add(&[-literal, -own, -p[hole]]));
        }
    }
    assert!(assert_checked(&builder.finish(), &[Pass::Probe, Pass::Clique]));
}

#[test]
fn sparse_variable_numbers_keep_their_names() {
    let holes = pigeonhole(3).unwrap();
    let spread = holes.clauses().map(|clause| Vec::from_iter(clause.iter().map(|n| n * 90_000)));
    assert!(assert_checked(&formula_of(spread), Pass::DEFAULT));
}

#[test]
fn degenerate_formulas_are_accepted() {
    for text in [
        "p cnf 0 0\n",
        "p cnf 3 0\n",
        "p cnf 3000000 0\n",
        "p cnf 0 1\n0\n",
        "p cnf 2 3\n1 0\n0\n0\n",
        "p cnf 1 1\n1 -1 0\n",
        "p cnf 9 1\n4 4 0\n",
        "p cnf 1 2\n1 1 0\n-1 -1 0\n",
        "p cnf 2 4\n1 1 2 0\n-1 2 2 0\n1 -2 -2 0\n-1 -1 -2 0\n",
    ] {
        let formula: Formula = text.parse().unwrap();
        for passes in [&[][..], Pass::ALL] {
            assert_checked(&formula, passes);
            let (mut options, mut proof) = (only(passes), Vec::new());
            options.search = cfg!(feature = "cadical");
            Solver::new(&formula).options(options).proof(&mut proof).solve().unwrap();
            assert_eq!(check(&formula, &proof), Ok(()), "{text}");
        }
    }
}

#[test]
fn the_checker_refuses_a_proof_of_another_formula() {
    let (formula, mut proof) = (pigeonhole(5).unwrap(), Vec::new());
    Solver::new(&formula).proof(&mut proof).preprocess().unwrap();
    assert!(check(&formula_of(formula.clauses().skip(1)), &proof).is_err());
}

#[cfg(feature = "cadical")]
mod search {
    use cliqueplan::sat::{Refutation, Verdict};

    use super::*;

    fn checked_verdict(formula: &Formula, passes: &[Pass], effort: f64) -> (Verdict, u64) {
        let (mut options, mut proof) = (only(passes), Vec::new());
        (options.search, options.effort) = (true, effort);
        options.threads = std::num::NonZeroUsize::new(1);
        let solution = Solver::new(formula).options(options).proof(&mut proof).solve().unwrap();
        assert_eq!(check(formula, &proof), Ok(()), "{}", dimacs(formula));
        let is_refuted = matches!(solution.verdict, Verdict::Unsatisfiable(_));
        assert!(concludes(&proof, if is_refuted { "UNSAT" } else { "SAT" }));
        (solution.verdict, solution.stats.search_conflicts)
    }

    #[test]
    fn small_searches_are_accepted() {
        let is_by_search = |formula: &Formula, passes| {
            let (verdict, _) = checked_verdict(formula, passes, 1.0);
            matches!(verdict, Verdict::Unsatisfiable(Refutation::Search { .. }))
        };
        for passes in [&[][..], &[Pass::Probe, Pass::Clique]] {
            let searched = (0..400).filter(|&seed| is_by_search(&samples::small(seed), passes));
            assert!(searched.count() >= 3);
        }
    }

    #[test]
    fn a_count_that_was_out_of_budget_resumes_after_some_search() {
        let mut builder = samples::Builder::new(0);
        builder.add_pigeons([31, 30, 30], samples::Encoding::Ladder);
        let (verdict, conflicts) =
            checked_verdict(&builder.finish(), &[Pass::Probe, Pass::Clique], 0.4);
        assert!(matches!(verdict, Verdict::Unsatisfiable(Refutation::Count { .. })));
        assert!(conflicts > 0);
    }

    #[test]
    fn a_search_that_takes_clauses_between_stretches_is_accepted() {
        let mut builder = samples::Builder::new(0);
        builder.add_pigeons([9, 8, 8], samples::Encoding::Pairwise);
        // Gates that the search eliminates, and of which a later round of probing has news.
        for _ in 0..300 {
            let [a, b, c, d] = builder.fresh(4)[..] else { unreachable!() };
            [&[-a, b][..], &[-a, -b, c], &[a, -c], &[b, c, d]].iter().for_each(|c| builder.add(c));
        }
        let (verdict, conflicts) = checked_verdict(&builder.finish(), &[Pass::Probe], 0.02);
        assert!(matches!(verdict, Verdict::Unsatisfiable(Refutation::Search { .. })));
        assert!(conflicts > 10_000, "{conflicts}");
    }
}
