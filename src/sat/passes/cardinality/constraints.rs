//! What a formula says in the form "at most k of these literals": its recovered constraints, its
//! other clauses and its cliques, each with the way to prove it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::cliques;
use super::recovery::{Recovered, Recovery};
use crate::bits::Bits;
use crate::index::{IdVec, Lists, index_type};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::Lit;
use crate::sat::proof::{Cut, Proof, Step};
use crate::sat::propagation::Propagator;

index_type!(pub(super) struct ConstraintId);

/// At most `bound` of `literals` are true. A clause says that of all but one of its negations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct AtMost {
    /// In rising order, and each variable once.
    pub literals: Vec<Lit>,
    pub bound: usize,
}

impl AtMost {
    pub fn new(literals: impl IntoIterator<Item = Lit>, bound: usize) -> Self {
        let mut literals = Vec::from_iter(literals);
        literals.sort_unstable();
        Self { literals, bound }
    }

    pub fn of_clause(clause: &[Lit]) -> Self {
        Self::new(clause.iter().map(|&lit| !lit), clause.len() - 1)
    }

    /// How many of the literals are false at least.
    pub fn demand(&self) -> usize {
        self.literals.len().saturating_sub(self.bound)
    }

    pub fn is_clause(&self) -> bool {
        self.demand() == 1
    }

    /// "At least `bound` of the literals", which makes an equation with this.
    pub fn converse(&self) -> Self {
        Self::new(self.literals.iter().map(|&lit| !lit), self.demand())
    }

    /// What is left under `facts`. `None` if they break it.
    pub fn under(&self, facts: &Propagator) -> Option<Self> {
        let used = self.literals.iter().filter(|&&lit| facts.is_true(lit)).count();
        let open = self.literals.iter().copied().filter(|&lit| facts.is_open(lit));
        Some(Self::new(open, self.bound.checked_sub(used)?))
    }
}

enum Origin {
    /// Its negation propagates to a conflict.
    Clause,
    /// Each of its literals propagates the others to false.
    Clique,
    /// It is what the facts left of this.
    Recovered { whole: Rc<Recovered>, facts: Vec<Lit> },
}

pub(super) struct Constraints {
    items: IdVec<ConstraintId, AtMost>,
    origins: IdVec<ConstraintId, (Origin, Option<Step>)>,
    /// It lacks the clauses that were [added](Self::add_clause) later.
    with_literal: Lists<Lit, ConstraintId>,
}

impl Constraints {
    /// Cliques, and binary clauses with them, are taken only on the variables of the other
    /// constraints, which leaves out the auxiliary variables of "at most one".
    pub fn collect(
        recovery: &Recovery,
        database: &mut Database,
        budget: &mut Budget,
    ) -> Flow<Self> {
        database.simplify();
        budget.spend(4 * database.clauses().total_len())?;
        let mut found = Vec::new();
        for whole in recovery.constraints() {
            let facts = &database.propagator;
            let literals = whole.constraint.literals.iter().filter(|&&lit| !facts.is_open(lit));
            let known = literals.map(|&lit| lit.is_if(facts.is_true(lit))).collect();
            let open = whole.constraint.under(facts).filter(|open| open.demand() > 0);
            found.extend(
                open.map(|it| (it, Origin::Recovered { whole: whole.clone(), facts: known })),
            );
        }
        let clauses = database.clauses().entries().map(|(_, clause)| clause);
        let long = clauses.filter(|clause| clause.len() > 2 && !recovery.explains(clause));
        found.extend(long.map(|clause| (AtMost::of_clause(clause), Origin::Clause)));

        let known = found.iter().map(|(constraint, _)| constraint);
        let counted = known.clone().flat_map(|it| &it.literals).map(|lit| lit.var());
        let counted = Bits::of(database.variable_count(), counted);
        let cliques = cliques::cover_conflicts(&counted, known, database, budget)?;
        found.extend(cliques.into_iter().map(|clique| (clique, Origin::Clique)));
        budget.spend(16 * found.iter().map(|(it, _)| it.literals.len()).sum::<usize>())?;
        Ok(Self::distinct(found, database.literal_count()))
    }

    fn distinct(found: Vec<(AtMost, Origin)>, literal_count: usize) -> Self {
        let mut seen = FxHashSet::default();
        let new = found.into_iter().filter(|(constraint, _)| seen.insert(constraint.clone()));
        let (items, origins): (Vec<_>, Vec<_>) =
            new.map(|(it, origin)| (it, (origin, None))).unzip();
        let items: IdVec<ConstraintId, AtMost> = items.into();
        let members =
            items.entries().flat_map(|(id, it)| it.literals.iter().map(move |&l| (l, id)));
        Self {
            with_literal: Lists::grouped(literal_count, members),
            items,
            origins: origins.into(),
        }
    }

    pub fn all(&self) -> &IdVec<ConstraintId, AtMost> {
        &self.items
    }

    pub fn with(&self, lit: Lit) -> &[ConstraintId] {
        &self.with_literal[lit]
    }

    pub fn literal_count(&self) -> usize {
        self.with_literal.len()
    }

    /// The literals of all constraints together.
    pub fn size(&self) -> usize {
        self.with_literal.total_len()
    }

    /// Clauses alone are met by making every variable half true, so no sum of them refutes.
    pub fn are_all_clauses(&self) -> bool {
        self.items.iter().all(|it| it.is_clause() && it.bound > 0)
    }

    /// Its negation must propagate to a conflict.
    pub fn add_clause(&mut self, clause: &[Lit]) -> ConstraintId {
        self.origins.push((Origin::Clause, None));
        self.items.push(AtMost::of_clause(clause))
    }

    /// The step that has exactly this constraint.
    pub fn log(&mut self, id: ConstraintId, proof: &mut Proof, budget: &Budget) -> Flow<Step> {
        let literals = &self.items[id].literals;
        let step = match &self.origins[id] {
            &(_, Some(step)) => step,
            (Origin::Clause, _) => proof.clause(&Vec::from_iter(literals.iter().map(|&lit| !lit))),
            (Origin::Clique, _) => proof.at_most_one(literals),
            (Origin::Recovered { whole, facts }, _) => {
                let mut cuts = vec![Cut::Add(1, whole.log(proof, budget)?)];
                for &fact in facts {
                    let is_member = whole.constraint.literals.contains(&fact);
                    cuts.push(if is_member {
                        Cut::Add(1, proof.clause(&[fact]))
                    } else {
                        Cut::AddLiteral(!fact)
                    });
                }
                proof.cut(cuts)
            }
        };
        Ok(*self.origins[id].1.insert(step))
    }
}
