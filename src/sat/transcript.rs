//! Translates CaDiCaL's trace into steps of the proof.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::literal::Lit;
use super::proof::{Proof, Step};
use crate::cdcl::{CdclSolver, Event, TracedClause};

#[derive(Default)]
pub(super) struct Transcript {
    /// The steps of the clauses that were handed over and have not yet shown in the trace.
    added: VecDeque<Step>,
    /// Each live clause's step, and whether the checker may drop it with the clause. The passes
    /// still need the clauses that were handed over, and CaDiCaL may bring back those set aside.
    steps: FxHashMap<TracedClause, (Step, bool)>,
}

impl Transcript {
    /// Names the step of the next clause that the solver is given.
    pub fn expect(&mut self, step: Step) {
        self.added.push_back(step);
    }

    /// Gives `solver` a clause that the proof has as `step`.
    pub fn add(&mut self, clause: &[i32], step: Step, solver: &mut CdclSolver, proof: &mut Proof) {
        solver.add_clause(clause);
        self.expect(step);
        self.copy(solver.take_trace(), proof);
    }

    pub fn copy(&mut self, trace: Vec<Event>, proof: &mut Proof) {
        for event in trace {
            match event {
                Event::Added(id) => {
                    self.steps.extend(self.added.pop_front().map(|step| (id, (step, false))));
                }
                Event::Derived { id, literals, reasons } => {
                    let clause: Vec<Lit> = literals.into_iter().map(Lit::from_signed).collect();
                    let step_of = |reason| Some(self.steps.get(reason)?.0);
                    let reasons: Option<Vec<Step>> = reasons.iter().map(step_of).collect();
                    let step = proof.hinted_clause(&clause, &reasons.unwrap_or_default());
                    self.steps.insert(id, (step, clause.len() > 1));
                }
                Event::SetAside(id) => {
                    self.steps.entry(id).and_modify(|(_, may_drop)| *may_drop = false);
                }
                Event::Deleted(id) => {
                    if let Some(&(step, true)) = self.steps.get(&id) {
                        self.steps.remove(&id);
                        proof.delete(step);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::Formula;
    use crate::sat::literal::Numbering;

    #[test]
    fn only_clauses_that_are_gone_for_good_are_deleted() {
        let [given, set_aside, learned] = [1, 2, 3].map(TracedClause);
        let derived = |id| Event::Derived { id, literals: vec![1, 2], reasons: vec![given] };
        let mut trace = vec![Event::Added(given), derived(set_aside), derived(learned)];
        trace.push(Event::SetAside(set_aside));
        trace.extend([given, set_aside, learned].map(Event::Deleted));

        let mut text = Vec::new();
        let formula = Formula::new(2);
        let mut proof = Proof::new(&mut text, &Numbering::Same(2), &formula);
        let mut transcript = Transcript::default();
        transcript.expect(proof.clause(&[1, 2].map(Lit::from_signed)));
        transcript.copy(trace, &mut proof);
        proof.flush().unwrap();
        assert!(text.ends_with(b">= 1 : ~ -2;\ndel id -1;\n"));
    }
}
