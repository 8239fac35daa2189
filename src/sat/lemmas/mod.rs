//! Extends a formula by what its author expects to hold: definitions, lemmas and counts in, a
//! stronger formula and the start of its proof out.
//!
//! Nothing is taken on trust. A definition is a step of extended resolution (Tseitin 1968), a lemma
//! is kept only once a short search has refuted its negation, and a count is a sum of lemmas. So a
//! wrong expectation costs only effort, and the result has a model exactly if the input has.

use std::io::{self, Write};

use super::Formula;
use super::literal::{Lit, Numbering, normalise};
use super::proof::{Cut, Definition, Proof, Step};
use super::totalizer::Totalizer;
use super::transcript::Transcript;
use crate::Control;
use crate::cdcl::{Answer, CdclSolver};

/// Variables are added as the proof goes, and all keep their numbers.
static UNCHANGED: Numbering = Numbering::Same(i32::MAX as usize);

/// Most lemmas take a few propagations, so nothing may run at the start of each call.
/// And the next often starts with the same assumption, which `ilb` leaves on the trail.
const OPTIONS: &[(&str, i32)] = &[("inprocessing", 0), ("lucky", 0), ("ilb", 2)];

const CONFLICTS_PER_LEMMA: u32 = 2_000;
/// After so many lemmas have failed, no more are tried.
const MAX_FAILURES: u32 = 50;

/// Literals are DIMACS numbers.
pub(crate) struct Prover<'a> {
    formula: Formula,
    /// The step of each clause past those of the input.
    steps: Vec<Step>,
    proof: Proof<'a>,
    solver: CdclSolver,
    transcript: Transcript,
    failures: u32,
}

/// A clause that has been proven.
#[derive(Clone, Copy)]
pub(crate) struct Lemma(Step);

/// Literals of which at most one is true.
#[derive(Clone, Copy)]
pub(crate) struct Clique {
    /// True exactly if one of them is.
    pub any: i32,
    /// Their sum is at most `any`. `None` for a single literal, which is `any` itself.
    bound: Option<Step>,
}

impl Clique {
    pub fn of(literal: i32) -> Self {
        Self { any: literal, bound: None }
    }
}

impl<'a> Prover<'a> {
    pub fn new(input: &'a Formula, control: &Control, out: &'a mut dyn Write) -> Self {
        let control = control.clone();
        let mut solver = CdclSolver::traced(OPTIONS, move || control.check().is_err());
        let (mut proof, mut transcript) =
            (Proof::new(out, &UNCHANGED, input), Transcript::default());
        for (id, clause) in input.clauses.entries() {
            transcript.add(clause, id.into(), &mut solver, &mut proof);
        }
        let formula =
            Formula { clauses: input.clauses.clone(), ..Formula::new(input.variable_count) };
        Self { formula, steps: Vec::new(), proof, solver, transcript, failures: 0 }
    }

    /// Whether a short search finds that there is no model.
    pub fn is_refuted(&mut self) -> bool {
        self.prove(&[]).is_some()
    }

    /// A literal that is true exactly if one of `literals` is; `None` if there are none.
    pub fn any_of(&mut self, literals: impl IntoIterator<Item = i32>) -> Option<i32> {
        match Vec::from_iter(literals)[..] {
            [] => None,
            [only] => Some(only),
            ref literals => Some(self.define_any(literals).0),
        }
    }

    /// A literal that is true exactly if both are.
    pub fn both(&mut self, one: i32, other: i32) -> i32 {
        -self.define_any(&[-one, -other]).0
    }

    /// Adds `clause` if a short search shows that it follows.
    pub fn prove(&mut self, clause: &[i32]) -> Option<Lemma> {
        if self.failures == MAX_FAILURES || self.proof.has_failed() {
            return None;
        }
        let contrary = Vec::from_iter(clause.iter().map(|literal| -literal));
        let follows =
            self.solver.solve(&contrary, Some(CONFLICTS_PER_LEMMA)) == Answer::Unsatisfiable;
        self.transcript.copy(self.solver.take_trace(), &mut self.proof);
        self.failures += u32::from(!follows);
        follows.then(|| Lemma(self.derive(&imported(clause))))
    }

    /// Adds `literal` to `clique`, if a short search shows that it fits.
    pub fn join(&mut self, clique: &mut Clique, literal: i32) -> bool {
        let Some(Lemma(not_both)) = self.prove(&[-clique.any, -literal]) else { return false };
        let (any, implications) = self.define_any(&[clique.any, literal]);
        // Halved, the three clauses say that the two sum to at most the new variable.
        let clauses = implications.into_iter().chain([not_both]).map(|it| Cut::Add(1, it));
        let earlier = clique.bound.map(|bound| Cut::Add(1, bound));
        let bound = self.proof.cut(clauses.chain([Cut::Divide(2)]).chain(earlier));
        *clique = Clique { any, bound: Some(bound) };
        true
    }

    /// The count of projection consistency: the `clauses` need as many cliques with a true literal
    /// as they are. Each literal must be among the cliques as often as it is among the clauses.
    ///
    /// That refutes the formula, or else goes into it as a totalizer, so that a search can count
    /// how many cliques it has left idle. The cliques of one of the `rows` are counted in sequence.
    pub fn count(&mut self, clauses: &[Lemma], rows: &[Vec<Clique>]) {
        if clauses.is_empty() {
            return;
        }
        let bounds = rows.iter().flatten().filter_map(|clique| clique.bound);
        let enough = self.proof.sum(clauses.iter().map(|it| it.0).chain(bounds).map(|it| (1, it)));
        let inputs = Vec::from_iter(rows.iter().flatten().map(|it| Lit::from_signed(it.any)));
        if inputs.len() < clauses.len() {
            self.derive(&[]);
            return;
        }
        let ends_row = rows.iter().flat_map(|row| (1..=row.len()).map(|it| it == row.len()));
        let gaps = Vec::from_iter(ends_row.map(usize::from));
        let totalizer = Totalizer::new(inputs.len(), &gaps, clauses.len() - 1);
        let root = self.define_totalizer(&totalizer, &inputs);
        self.proof.sum([(1, enough), (1, root.backward)]);
        self.derive(&[root.lit]);
    }

    /// The input with all that was added. A [`Solver`](super::Solver) that is given it goes on with
    /// the same proof.
    pub fn finish(mut self) -> io::Result<Formula> {
        self.proof.flush()?;
        Ok(Formula { lemma_steps: Some(self.steps), ..self.formula })
    }

    /// Adds the clauses by which each digit implies its inputs, and returns the root's.
    fn define_totalizer(&mut self, totalizer: &Totalizer, inputs: &[Lit]) -> Definition {
        let mut digits = Vec::new();
        for (range, count) in totalizer.digits() {
            let digit = Lit::from_signed(self.formula.add_variable());
            digits.push(self.proof.define(digit, &inputs[range], count));
        }
        for (digit, causes) in totalizer.splits() {
            let causes = causes.into_iter().flatten().map(|cause| digits[cause]);
            let denials = causes.clone().map(|cause| (1, cause.backward));
            let sum = self.proof.sum([(1, digits[digit].forward)].into_iter().chain(denials));
            let clause = Vec::from_iter(causes.map(|it| it.lit).chain([!digits[digit].lit]));
            let step = self.proof.hinted_clause(&clause, &[sum]);
            self.add(&clause, step);
            self.proof.delete(sum);
        }
        for (digit, input) in totalizer.leaves() {
            self.add(&[!digits[digit].lit, inputs[input]], digits[digit].forward);
        }
        digits[0]
    }

    /// The new variable, and for each of `literals` the step by which it implies that.
    fn define_any(&mut self, literals: &[i32]) -> (i32, Vec<Step>) {
        let any = Lit::from_signed(self.formula.add_variable());
        let mut define = |defined: Lit, others: &[i32]| {
            let mut clause = imported(others);
            clause.push(defined);
            let step = self.proof.blocked_clause(&clause, defined);
            self.add(&clause, step);
            step
        };
        define(!any, literals);
        (any.signed(), literals.iter().map(|literal| define(any, &[-literal])).collect())
    }

    fn derive(&mut self, clause: &[Lit]) -> Step {
        let step = self.proof.clause(clause);
        self.add(clause, step);
        step
    }

    fn add(&mut self, clause: &[Lit], step: Step) {
        let numbers = Vec::from_iter(clause.iter().map(|lit| lit.signed()));
        self.transcript.add(&numbers, step, &mut self.solver, &mut self.proof);
        self.formula.add_clause(numbers);
        self.steps.push(step);
    }
}

/// Without repeats, which a checker would add up.
fn imported(numbers: &[i32]) -> Vec<Lit> {
    let mut clause = Vec::from_iter(numbers.iter().copied().map(Lit::from_signed));
    normalise(&mut clause);
    clause
}

#[cfg(test)]
mod tests;
