//! The formula while the passes work on it: its facts, its open clauses and its proof.
//!
//! Facts and clauses together always have exactly the models of the input, as long as passes
//! [`Database::derive`] only what follows. A pass may rely on [`Database::clauses`] holding no
//! assigned variable when it starts, and on their ids staying valid until it ends.

use super::budget::{Flow, Halt};
use super::formula::ClauseId;
use super::literal::{Lit, Numbering, Var, normalise};
use super::proof::{Proof, Step};
use super::propagation::Propagator;
use super::{Formula, Pass, Refutation};
use crate::index::{Lists, indices};

pub(super) type Clauses = Lists<ClauseId, Lit>;

pub(super) struct Database<'a> {
    pub propagator: Propagator,
    pub proof: Option<Proof<'a>>,
    variable_count: usize,
    /// Sorted, and with two or more different variables each.
    clauses: Clauses,
    /// How many facts the clauses have been simplified by.
    applied_facts: usize,
    /// What the search has not been told yet, with its place in the proof.
    news: Vec<(Vec<Lit>, Option<Step>)>,
}

impl<'a> Database<'a> {
    pub fn new(variable_count: usize, proof: Option<Proof<'a>>) -> Self {
        Self {
            propagator: Propagator::new(variable_count),
            proof,
            variable_count,
            clauses: Clauses::default(),
            applied_facts: 0,
            news: Vec::new(),
        }
    }

    pub fn load(&mut self, formula: &Formula, numbering: &Numbering) -> Flow {
        let (mut clause, mut short) = (Vec::new(), Vec::new());
        for numbers in formula.clauses() {
            if !numbering.import_clause(numbers, &mut clause) {
                continue;
            }
            if clause.len() < 2 {
                short.push(clause.first().copied());
            } else {
                self.clauses.push(clause.iter().copied());
            }
        }
        self.propagator.watch_only(&self.clauses);
        if short.iter().all(|unit| unit.is_some_and(|unit| self.propagator.assert(unit))) {
            Ok(())
        } else {
            Err(Halt::Refuted(Refutation::Propagation { after: None }))
        }
    }

    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    pub fn literal_count(&self) -> usize {
        2 * self.variable_count
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        indices(self.variable_count)
    }

    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    pub fn fact_count(&self) -> usize {
        self.propagator.facts().len()
    }

    /// Adds a clause that `pass` has shown to follow. Under a proof, its negation must propagate
    /// to a conflict with what has been logged.
    pub fn derive(&mut self, clause: &[Lit], pass: Pass) -> Flow {
        let mut clause = clause.to_vec();
        if !normalise(&mut clause) || clause.iter().any(|&lit| self.propagator.is_true(lit)) {
            return Ok(());
        }
        let step = self.proof.as_mut().map(|proof| proof.clause(&clause));
        self.news.push((clause.clone(), step));
        clause.retain(|&lit| self.propagator.is_open(lit));
        match clause[..] {
            [_, _, ..] => {
                self.propagator.watch(&clause);
                self.clauses.push(clause);
                Ok(())
            }
            [unit] if self.propagator.assert(unit) => Ok(()),
            _ => Err(Halt::Refuted(Refutation::Propagation { after: Some(pass) })),
        }
    }

    /// Derives that `from` implies `to`, unless a binary clause says so already.
    pub fn derive_implication(&mut self, from: Lit, to: Lit, pass: Pass) -> Flow {
        let forward = (self.propagator.implications(from), to);
        let backward = (self.propagator.implications(!to), !from);
        let (list, sought) = std::cmp::min_by_key(forward, backward, |(list, _)| list.len());
        if list.contains(&sought) { Ok(()) } else { self.derive(&[!from, to], pass) }
    }

    /// Tells only the proof of a clause, as a stepping stone.
    pub fn log(&mut self, clause: &[Lit]) {
        if let Some(proof) = &mut self.proof {
            proof.clause(clause);
        }
    }

    /// The clauses derived since the last call.
    #[cfg(feature = "cadical")]
    pub fn take_news(&mut self) -> Vec<(Vec<Lit>, Option<Step>)> {
        std::mem::take(&mut self.news)
    }

    /// Drops satisfied clauses and false literals. This renumbers the clauses.
    pub fn simplify(&mut self) {
        if self.applied_facts == self.fact_count() {
            return;
        }
        self.applied_facts = self.fact_count();
        let propagator = &mut self.propagator;
        // Propagation has left two open literals in each clause that is not satisfied.
        for (_, clause) in std::mem::take(&mut self.clauses).entries() {
            if !clause.iter().any(|&lit| propagator.is_true(lit)) {
                self.clauses.push(clause.iter().copied().filter(|&lit| propagator.is_open(lit)));
            }
        }
        propagator.watch_only(&self.clauses);
    }

    /// The facts, and `value` for every other variable.
    pub fn complete(&self, value: impl Fn(Var) -> bool) -> Vec<Lit> {
        let is_true = |var: Var| match var.is(true) {
            lit if self.propagator.is_open(lit) => value(var),
            lit => self.propagator.is_true(lit),
        };
        self.variables().map(|var| var.is(is_true(var))).collect()
    }

    /// A model, if the facts alone satisfy every clause.
    pub fn trivial_model(&mut self) -> Option<Vec<Lit>> {
        self.simplify();
        (self.clauses.len() == 0).then(|| self.complete(|_| false))
    }

    /// Appends the facts and the simplified clauses to `formula`.
    pub fn export(&mut self, numbering: &Numbering, formula: &mut Formula) {
        self.simplify();
        self.propagator.facts().for_each(|fact| formula.add_clause([numbering.export(fact)]));
        for (_, clause) in self.clauses.entries() {
            formula.add_clause(clause.iter().map(|&lit| numbering.export(lit)));
        }
    }
}
