//! One count, in literals: what it refutes or forces, and its steps in the proof.
//!
//! The proof adds up the clauses and, for each clique, its contribution times "at most one". That
//! sum says: the contributions that the true literals give away are at most the slack.

use crate::index::IdVec;
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::Database;
use crate::sat::literal::Lit;
use crate::sat::proof::{Proof, Step};
use crate::sat::{Pass, Refutation};

/// Clauses, and cliques that hold each of their literals exactly once.
pub(in crate::sat) struct Count {
    pub clauses: Vec<Vec<Lit>>,
    pub cliques: Vec<Clique>,
}

pub(in crate::sat) struct Clique {
    pub literals: Vec<Lit>,
    /// The most clauses that one of the literals is in.
    pub contribution: usize,
}

impl Count {
    fn capacity(&self) -> usize {
        self.cliques.iter().map(|clique| clique.contribution).sum()
    }

    /// For a count whose cliques fall short.
    pub(super) fn refute(&self, database: &mut Database) -> Refutation {
        if let Some(proof) = &mut database.proof {
            let terms = self.terms(proof);
            proof.sum(terms);
        }
        let (clauses, cliques) = (self.clauses.len(), self.cliques.len());
        Refutation::Count { clauses, cliques, capacity: self.capacity() }
    }

    /// The parts of the sum, with the cliques first.
    fn terms(&self, proof: &mut Proof) -> Vec<(usize, Step)> {
        let bound = |clique: &Clique| (clique.contribution, proof.at_most_one(&clique.literals));
        let mut terms: Vec<_> = self.cliques.iter().map(bound).collect();
        terms.extend(self.clauses.iter().map(|clause| (1, proof.clause(clause))));
        terms
    }
}

/// Derives the units of counts that do not fall short.
pub(super) struct Forcer {
    /// For each literal, its rivals in the clique in hand. Zero between cliques.
    rivals_met: IdVec<Lit, usize>,
}

impl Forcer {
    pub fn new(database: &Database) -> Self {
        Self { rivals_met: IdVec::filled(0, database.literal_count()) }
    }

    /// A clique that contributes more than the slack has a true literal. So a literal that is a
    /// rival of all of them is false, even outside the count. So are the `unsupported` literals.
    pub fn force(
        &mut self,
        count: &Count,
        unsupported: &[Lit],
        database: &mut Database,
        conflicts: &Conflicts,
        budget: &mut Budget,
    ) -> Flow {
        let slack = count.capacity() - count.clauses.len();
        let mut terms = None;
        for (position, clique) in count.cliques.iter().enumerate() {
            if clique.contribution <= slack {
                continue;
            }
            let mut units = self.denials(&clique.literals, conflicts, budget)?;
            units.retain(|&unit| !database.propagator.is_true(unit));
            if let Some(proof) = database.proof.as_mut().filter(|_| !units.is_empty()) {
                let mut others = terms.get_or_insert_with(|| count.terms(proof)).clone();
                others.remove(position);
                proof.sum(others);
            }
            units.iter().try_for_each(|&unit| database.derive(&[unit], Pass::Clique))?;
        }
        let has_news = unsupported.iter().any(|&lit| !database.propagator.is_true(!lit));
        if let Some(proof) = database.proof.as_mut().filter(|_| has_news) {
            let terms = terms.unwrap_or_else(|| count.terms(proof));
            proof.sum(terms);
        }
        unsupported.iter().try_for_each(|&lit| database.derive(&[!lit], Pass::Clique))
    }

    /// The units that follow if one of `literals` is true.
    fn denials(
        &mut self,
        literals: &[Lit],
        conflicts: &Conflicts,
        budget: &mut Budget,
    ) -> Flow<Vec<Lit>> {
        if let [only] = literals {
            return Ok(vec![*only]);
        }
        budget.spend(literals.iter().map(|&lit| conflicts.rivals(lit).len()).sum())?;
        let rivals = || literals.iter().flat_map(|&lit| conflicts.rivals(lit)).copied();
        let mut units = Vec::new();
        for rival in rivals() {
            self.rivals_met[rival] += 1;
            units.extend((self.rivals_met[rival] == literals.len()).then_some(!rival));
        }
        rivals().for_each(|rival| self.rivals_met[rival] = 0);
        Ok(units)
    }
}
