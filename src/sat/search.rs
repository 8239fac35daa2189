//! CaDiCaL on a database: the input and the derived clauses in, a halt and the steps of a proof out.

use super::Refutation;
use super::budget::{Flow, Halt};
use super::database::Database;
use super::literal::Lit;
use super::proof::{Proof, Step};
use super::transcript::Transcript;
use crate::Control;
use crate::cdcl::{Answer, CdclSolver};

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
        self.transcript.expect(step);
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
        match proof.as_mut().zip(step) {
            Some((proof, step)) => {
                self.transcript.add(&self.numbers, step, &mut self.solver, proof)
            }
            None => self.solver.add_clause(&self.numbers),
        }
    }
}
