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
use super::summand::Summand;
use super::{Formula, Pass, Refutation};
use crate::index::{Lists, indices};

pub(super) type Clauses = Lists<ClauseId, Lit>;

pub(super) struct Database<'a> {
    pub propagator: Propagator,
    pub proof: Option<Proof<'a>>,
    /// The constraints whose sum refuted the formula, if one did.
    pub refuting_sum: Vec<Summand>,
    formula: &'a Formula,
    numbering: &'a Numbering,
    /// Sorted, and with two or more different variables each.
    clauses: Clauses,
    /// How many facts the clauses have been simplified by.
    applied_facts: usize,
    input_fact_count: usize,
    /// What the passes have derived, with its place in the proof.
    derived: Vec<(Vec<Lit>, Option<Step>)>,
}

impl<'a> Database<'a> {
    pub fn new(formula: &'a Formula, numbering: &'a Numbering, proof: Option<Proof<'a>>) -> Self {
        Self {
            propagator: Propagator::new(numbering.variable_count()),
            proof,
            refuting_sum: Vec::new(),
            formula,
            numbering,
            clauses: Clauses::default(),
            applied_facts: 0,
            input_fact_count: 0,
            derived: Vec::new(),
        }
    }

    /// Calls `visit` with each clause of the input that is no tautology, sorted.
    pub fn visit_input(
        (formula, numbering): (&Formula, &Numbering),
        mut visit: impl FnMut(ClauseId, &[Lit]),
    ) {
        let mut clause = Vec::new();
        for (id, numbers) in formula.clauses.entries() {
            if numbering.import_clause(numbers, &mut clause) {
                visit(id, &clause);
            }
        }
    }

    pub fn input(&self) -> (&'a Formula, &'a Numbering) {
        (self.formula, self.numbering)
    }

    pub fn load(&mut self) -> Flow {
        let mut short = Vec::new();
        Self::visit_input(self.input(), |_, clause| {
            if clause.len() < 2 {
                short.push(clause.first().copied());
            } else {
                self.clauses.push(clause.iter().copied());
            }
        });
        self.propagator.watch_only(&self.clauses);
        if short.iter().all(|unit| unit.is_some_and(|unit| self.propagator.assert(unit))) {
            self.input_fact_count = self.fact_count();
            Ok(())
        } else {
            Err(Halt::Refuted(Refutation::Propagation { after: None }))
        }
    }

    pub fn variable_count(&self) -> usize {
        self.numbering.variable_count()
    }

    pub fn literal_count(&self) -> usize {
        2 * self.variable_count()
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + Clone + use<> {
        indices(self.variable_count())
    }

    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    /// What unit propagation makes of the input alone.
    pub fn input_facts(&self) -> impl Iterator<Item = Lit> {
        self.propagator.facts().take(self.input_fact_count)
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
        self.derived.push((clause.clone(), step));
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
        if self.has_implication(from, to) { Ok(()) } else { self.derive(&[!from, to], pass) }
    }

    pub fn has_implication(&self, from: Lit, to: Lit) -> bool {
        let forward = (self.propagator.implications(from), to);
        let backward = (self.propagator.implications(!to), !from);
        let (list, sought) = std::cmp::min_by_key(forward, backward, |(list, _)| list.len());
        list.contains(&sought)
    }

    /// Tells only the proof of a clause, as a stepping stone.
    pub fn log(&mut self, clause: &[Lit]) {
        if let Some(proof) = &mut self.proof {
            proof.clause(clause);
        }
    }

    /// In the order in which they were derived.
    pub fn derived(&self) -> &[(Vec<Lit>, Option<Step>)] {
        &self.derived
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
    pub fn export(&mut self, formula: &mut Formula) {
        let numbering = self.numbering;
        self.simplify();
        self.propagator.facts().for_each(|fact| formula.add_clause([numbering.export(fact)]));
        for (_, clause) in self.clauses.entries() {
            formula.add_clause(clause.iter().map(|&lit| numbering.export(lit)));
        }
    }
}
