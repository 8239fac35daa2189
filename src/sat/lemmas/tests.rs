//! Whatever a caller expects, right or wrong, the models stay and VeriPB accepts the steps.

use fastrand::Rng;

use super::{Clique, Prover};
use crate::Control;
use crate::cdcl::{Answer, CdclSolver};
use crate::sat::checker::check;
use crate::sat::{Formula, Solver, Verdict};

const VARIABLES: i32 = 9;

fn literal(rng: &mut Rng, variables: i32) -> i32 {
    rng.i32(1..=variables) * if rng.u8(..6) == 0 { -1 } else { 1 }
}

/// Some demands among many conflicts, so that cliques and counts turn up.
fn random_formula(rng: &mut Rng) -> Formula {
    let mut formula = Formula::new(VARIABLES.unsigned_abs());
    for _ in 0..rng.usize(2..6) {
        formula.add_clause([(); 3].map(|()| literal(rng, VARIABLES)));
    }
    for _ in 0..rng.usize(5..30) {
        formula.add_clause([(); 2].map(|()| -literal(rng, VARIABLES)));
    }
    formula
}

/// Counts the demands and some made-up clauses. Returns how many literals joined a clique.
fn expect_much(formula: &Formula, prover: &mut Prover, rng: &mut Rng) -> usize {
    let mut clauses = Vec::from_iter(formula.clauses().filter(|it| it.len() > 2).map(Vec::from));
    let [a, b, c] = [(); 3].map(|()| literal(rng, VARIABLES));
    clauses.push(vec![prover.both(a, b), prover.any_of([b, c]).unwrap()]);
    let (mut lemmas, mut cliques, mut joined) = (Vec::new(), Vec::<Clique>::new(), 0);
    for clause in clauses {
        let Some(lemma) = prover.prove(&clause) else { continue };
        lemmas.push(lemma);
        for literal in clause {
            if cliques.iter_mut().any(|clique| prover.join(clique, literal)) {
                joined += 1;
            } else {
                cliques.push(Clique::of(literal));
            }
        }
    }
    prover.count(&lemmas, &Vec::from_iter(cliques.chunks(rng.usize(1..4)).map(Vec::from)));
    joined
}

#[test]
fn lemmas_keep_the_models_and_their_proofs_are_accepted() {
    let (mut joined, mut refuted) = (0, 0);
    for seed in 0..300 {
        let (mut rng, mut proof) = (Rng::with_seed(seed), Vec::new());
        let formula = random_formula(&mut rng);
        let mut prover = Prover::new(&formula, &Control::new(), &mut proof);
        joined += expect_much(&formula, &mut prover, &mut rng);
        let stronger = prover.finish().unwrap();

        let mut solver = CdclSolver::new(&[], || false);
        stronger.clauses().for_each(|clause| solver.add_clause(clause));
        let mut has_model = false;
        for bits in 0..1 << VARIABLES {
            let signed = |it: i32| if bits >> (it - 1) & 1 == 1 { it } else { -it };
            let values = Vec::from_iter((1..=VARIABLES).map(signed));
            let extends = solver.solve(&values, None) == Answer::Satisfiable;
            assert_eq!(extends, formula.check_model(&values).is_ok(), "seed {seed}");
            has_model |= extends;
        }
        let solver = Solver::new(&stronger).proof(&mut proof);
        let is_refuted = matches!(solver.solve().unwrap().verdict, Verdict::Unsatisfiable(_));
        assert_eq!((is_refuted, check(&formula, &proof)), (!has_model, Ok(())), "seed {seed}");
        refuted += u32::from(is_refuted);
    }
    assert!(joined > 500 && (30..270).contains(&refuted), "{joined} {refuted}");
}

/// The search may try 2,000 conflicts, and no resolution proof is that short.
#[test]
fn a_count_refutes_what_a_short_search_cannot() {
    const HOLES: i32 = 14;
    let place = |pigeon: i32, hole: i32| pigeon * HOLES + hole + 1;
    let formula = crate::generate::formulas::pigeonhole(HOLES.try_into().unwrap()).unwrap();
    let mut proof = Vec::new();
    let mut prover = Prover::new(&formula, &Control::new(), &mut proof);
    assert!(!prover.is_refuted());
    let sits = |pigeon| prover.prove(&Vec::from_iter((0..HOLES).map(|it| place(pigeon, it))));
    let clauses = Vec::from_iter((0..=HOLES).filter_map(sits));
    let holes = Vec::from_iter((0..HOLES).map(|hole| {
        let mut clique = Clique::of(place(0, hole));
        assert!((1..=HOLES).all(|pigeon| prover.join(&mut clique, place(pigeon, hole))));
        clique
    }));
    prover.count(&clauses, &[holes]);
    assert!(prover.is_refuted());
    let stronger = prover.finish().unwrap();
    Solver::new(&stronger).proof(&mut proof).solve().unwrap();
    assert_eq!(check(&formula, &proof), Ok(()));
}
