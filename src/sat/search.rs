//! CaDiCaL on a database: the input and the derived clauses in, a halt and the steps of a proof out.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Refutation;
use super::budget::{Flow, Halt};
use super::database::Database;
use super::literal::Lit;
use super::proof::{Proof, Step};
use crate::Control;
use crate::cdcl::{Answer, CdclSolver, Event, TracedClause};

pub(super) struct Search {
    pub solver: CdclSolver,
    transcript: Transcript,
    /// How many of the derived clauses the solver has.
    told: usize,
    numbers: Vec<i32>,
}

impl Search {
    /// It has the clauses of the input.
    pub fn new(database: &mut Database, control: &Control) -> Self {
        let control = control.clone();
        let should_stop = move || control.check().is_err();
        let solver = match database.proof {
            Some(_) => CdclSolver::traced(&[], should_stop),
            None => CdclSolver::new(&[], should_stop),
        };
        let mut search =
            Self { solver, transcript: Transcript::default(), told: 0, numbers: Vec::new() };
        Database::visit_input(database.input(), |id, clause| {
            search.add(clause, Some(id.into()), &mut database.proof);
        });
        search
    }

    /// Adds the clauses that were derived since the last call.
    pub fn catch_up(&mut self, database: &mut Database) {
        while let Some((clause, step)) = database.derived().get(self.told).cloned() {
            self.add(&clause, step, &mut database.proof);
            self.told += 1;
        }
    }

    /// Names the step of the next clause that a theory gave in the last call to the solver.
    pub fn expect_clause(&mut self, step: Step) {
        self.transcript.added.push_back(step);
    }

    /// Logs the last call to the solver, and halts if its `answer` decides.
    pub fn conclude(
        &mut self,
        answer: Answer,
        database: &mut Database,
        refutation: Refutation,
    ) -> Flow {
        if let Some(proof) = &mut database.proof {
            self.transcript.copy(self.solver.take_trace(), proof);
        }
        match answer {
            Answer::Satisfiable => {
                let variables = database.variables();
                let model = variables.map(|var| var.is(self.solver.is_true(var.is(true).signed())));
                Err(Halt::Satisfied(model.collect()))
            }
            Answer::Unsatisfiable => Err(Halt::Refuted(refutation)),
            Answer::Unknown => Ok(()),
        }
    }

    fn add(&mut self, clause: &[Lit], step: Option<Step>, proof: &mut Option<Proof>) {
        self.numbers.clear();
        self.numbers.extend(clause.iter().map(|lit| lit.signed()));
        self.solver.add_clause(&self.numbers);
        if let Some(proof) = proof {
            self.transcript.added.extend(step);
            self.transcript.copy(self.solver.take_trace(), proof);
        }
    }
}

/// Translates CaDiCaL's trace into steps of the proof.
#[derive(Default)]
struct Transcript {
    /// The steps of the clauses that were handed over and have not yet shown in the trace.
    added: VecDeque<Step>,
    /// Each live clause's step, and whether the checker may drop it with the clause. The passes
    /// still need the clauses that were handed over, and CaDiCaL may bring back those set aside.
    steps: FxHashMap<TracedClause, (Step, bool)>,
}

impl Transcript {
    fn copy(&mut self, trace: Vec<Event>, proof: &mut Proof) {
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
    use crate::sat::literal::Numbering;

    #[test]
    fn only_clauses_that_are_gone_for_good_are_deleted() {
        let [given, set_aside, learned] = [1, 2, 3].map(TracedClause);
        let derived = |id| Event::Derived { id, literals: vec![1, 2], reasons: vec![given] };
        let mut trace = vec![Event::Added(given), derived(set_aside), derived(learned)];
        trace.push(Event::SetAside(set_aside));
        trace.extend([given, set_aside, learned].map(Event::Deleted));

        let mut text = Vec::new();
        let mut proof = Proof::new(&mut text, &Numbering::Same(2), 0);
        let mut transcript = Transcript::default();
        transcript.added.push_back(proof.clause(&[1, 2].map(Lit::from_signed)));
        transcript.copy(trace, &mut proof);
        proof.flush().unwrap();
        assert!(text.ends_with(b">= 1 : ~ -2;\ndel id -1;\n"));
    }
}
