//! Proves that an encoding allows at most k of its inputs, by comparing it with a counter of ours.
//!
//! The counter is a [`Totalizer`]. The bound holds if the root's digit for k + 1 contradicts the
//! encoding. The search decides the digits from the root down, so where the tree follows the
//! encoding, it learns short clauses from each digit to the encoding's own. In a proof the digits
//! are defined as what they say, and every learned clause is a step.

use super::cdcl::Cdcl;
use super::encoding::Encoding;
use crate::index::{IdVec, Idx};
use crate::sat::budget::{Budget, Flow};
use crate::sat::literal::{Lit, Var};
use crate::sat::proof::{Definition, Proof, Step};
use crate::sat::totalizer::Totalizer;

pub(super) struct Counter {
    inputs: Vec<Lit>,
    bound: usize,
    totalizer: Totalizer,
}

impl Counter {
    /// See [`Totalizer::new`].
    pub fn new(inputs: Vec<Lit>, gaps: &[usize], bound: usize) -> Self {
        Self { totalizer: Totalizer::new(inputs.len(), gaps, bound), inputs, bound }
    }

    pub fn holds(&self, encoding: &Encoding, budget: &mut Budget) -> Flow<bool> {
        Ok(self.refute(encoding, budget)?.is_some())
    }

    /// Logs a bound that [holds](Self::holds).
    pub fn log(&self, encoding: &Encoding, proof: &mut Proof, budget: &mut Budget) -> Flow<Step> {
        let solver = self.refute(encoding, budget)?.expect("the bound holds");
        let inputs = Vec::from_iter(self.inputs.iter().map(|&lit| encoding.in_formula(lit)));
        let define = |(range, count)| proof.define_at_least(&inputs[range], count);
        let digits: Vec<Definition> = self.totalizer.digits().map(define).collect();
        let mut lemmas = Vec::new();
        for (digit, causes) in self.totalizer.splits() {
            let denials = causes.into_iter().flatten().map(|cause| (1, digits[cause].backward));
            lemmas.push(proof.sum([(1, digits[digit].forward)].into_iter().chain(denials)));
        }
        let own = encoding.variables.iter().map(|var| var.is(true));
        let names: IdVec<Var, Lit> = own.chain(digits.iter().map(|it| it.lit)).collect();
        let too_many = digits[0];
        for learned in solver.learned() {
            let named = learned.iter().map(|lit| names[lit.var()].is_if(lit.is_positive()));
            lemmas.push(proof.clause(&Vec::from_iter(named.chain([!too_many.lit]))));
        }
        let denial = proof.clause(&[!too_many.lit]);
        let false_inputs = inputs.len() - self.bound;
        let bound = proof.sum([(1, too_many.backward), (false_inputs, denial)]);
        lemmas.extend(digits.iter().flat_map(|it| [it.forward, it.backward]));
        lemmas.into_iter().for_each(|lemma| proof.delete(lemma));
        Ok(bound)
    }

    /// The solver that has refuted too many inputs, if they are impossible.
    fn refute(&self, encoding: &Encoding, budget: &mut Budget) -> Flow<Option<Cdcl>> {
        let lit = |digit| Var::new(encoding.variables.len() + digit).is(true);
        let mut clauses = encoding.clauses.clone();
        for (digit, causes) in self.totalizer.splits() {
            budget.spend(8)?;
            clauses.push([!lit(digit)].into_iter().chain(causes.into_iter().flatten().map(lit)));
        }
        for (digit, input) in self.totalizer.leaves() {
            clauses.push([!lit(digit), self.inputs[input]]);
        }
        clauses.push([lit(0)]);
        let decisions = Vec::from_iter(self.totalizer.shares().into_iter().map(lit));
        let mut solver =
            Cdcl::new(encoding.variables.len() + self.totalizer.digit_count(), clauses);
        Ok((!solver.solve(&decisions, budget)?).then_some(solver))
    }
}
