//! CaDiCaL on the input and on all that the passes derive, with its steps copied into the proof.
//!
//! The search runs in stretches of growing length. After each, the passes that ran out of budget
//! get a share of the work that it took. So an easy formula pays little for them, and a hard one
//! gets them in full.

use std::collections::VecDeque;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::budget::{Flow, Halt};
use super::database::Database;
use super::literal::Lit;
use super::proof::{Proof, Step};
use super::schedule::{Aim, Schedule};
use super::{Error, Progress, Refutation};
use crate::cdcl::{self, Answer, Event, TracedClause};

const FIRST_STRETCH: u64 = 10_000;
/// A tick of the search takes several times as long as one of ours, so this is about 7% of its
/// time.
const SEARCH_TICKS_PER_TICK: u64 = 3;

pub(super) fn run(schedule: &mut Schedule) -> Result<Halt, Error> {
    let mut search = Search::new(schedule);
    Database::visit_input(schedule.database.input(), |id, clause| {
        search.add(clause, Some(id.into()), &mut schedule.database.proof);
    });
    let (mut stretch, mut told) = (FIRST_STRETCH, 0);
    loop {
        for (clause, step) in schedule.database.derived()[told..].to_vec() {
            search.add(&clause, step, &mut schedule.database.proof);
            told += 1;
        }
        let ticks_before = search.solver.counter("ticks");
        let ending = search.run_for(stretch, schedule)?.and_then(|()| {
            let ticks = search.solver.counter("ticks") - ticks_before;
            schedule.round(Aim::Resume(ticks / SEARCH_TICKS_PER_TICK))
        });
        if let Err(halt) = ending {
            return Ok(halt);
        }
        stretch += stretch / 2;
    }
}

struct Search {
    solver: cdcl::CdclSolver,
    transcript: Transcript,
    numbers: Vec<i32>,
}

impl Search {
    fn new(schedule: &Schedule) -> Self {
        let control = schedule.control.clone();
        let should_stop = move || control.check().is_err();
        let solver = match schedule.database.proof {
            Some(_) => cdcl::CdclSolver::traced(&[], should_stop),
            None => cdcl::CdclSolver::new(&[], should_stop),
        };
        Self { solver, transcript: Transcript::default(), numbers: Vec::new() }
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

    fn run_for(&mut self, conflicts: u64, schedule: &mut Schedule) -> Result<Flow, Error> {
        let end = schedule.stats.search_conflicts + conflicts;
        // CaDiCaL also returns whenever its trace has grown long.
        while schedule.stats.search_conflicts < end {
            let conflicts = schedule.stats.search_conflicts;
            (schedule.progress)(Progress::Search { conflicts });
            let started = Instant::now();
            let left = u32::try_from(end - conflicts).unwrap_or(u32::MAX);
            let answer = self.solver.solve(&[], Some(left));
            if let Some(proof) = &mut schedule.database.proof {
                self.transcript.copy(self.solver.take_trace(), proof);
                proof.flush()?;
            }
            schedule.stats.search_time += started.elapsed();
            schedule.stats.search_conflicts = self.solver.counter("conflicts");
            schedule.stats.search_decisions = self.solver.counter("decisions");
            if let Some(halt) = self.halt(answer, schedule) {
                return Ok(Err(halt));
            }
        }
        Ok(Ok(()))
    }

    fn halt(&mut self, answer: Answer, schedule: &Schedule) -> Option<Halt> {
        match answer {
            Answer::Satisfiable => {
                let variables = schedule.database.variables();
                let model = variables.map(|var| var.is(self.solver.is_true(var.is(true).signed())));
                Some(Halt::Satisfied(model.collect()))
            }
            Answer::Unsatisfiable => {
                let conflicts = schedule.stats.search_conflicts;
                Some(Halt::Refuted(Refutation::Search { conflicts }))
            }
            Answer::Unknown => schedule.control.check().err().map(Halt::Stopped),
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
