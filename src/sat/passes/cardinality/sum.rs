//! A weighted sum of constraints, checked in whole numbers. Whatever proposes one, only this proves.
//!
//! Each literal has a *load*, the weight of the constraints that hold it. The loads of the true
//! literals are at most the weighted bounds, the *capacity*. Every variable adds at least the lesser
//! of its two loads. So there is no model if that exceeds the capacity, and otherwise a literal is
//! false if it adds more beyond that than the slack.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::constraints::{AtMost, ConstraintId, Constraints};
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::proof::Proof;
use crate::sat::summand::{Relation, Summand};
use crate::sat::{Pass, Refutation};

/// Weights have 32 bits, so that no total overflows.
pub(super) struct Sum(pub Vec<(u32, ConstraintId)>);

/// A sum under the facts.
pub(super) struct Balance {
    /// For each open variable, the loads of its false and its true literal.
    loads: BTreeMap<Var, [i128; 2]>,
    pub slack: i128,
}

impl Sum {
    pub fn of(ids: impl IntoIterator<Item = ConstraintId>) -> Self {
        Self(ids.into_iter().map(|id| (1, id)).collect())
    }

    pub fn size(&self, constraints: &Constraints) -> usize {
        self.0.iter().map(|&(_, id)| constraints.all()[id].literals.len()).sum()
    }

    pub fn balance(&self, constraints: &Constraints, database: &Database) -> Balance {
        let mut balance = Balance { loads: BTreeMap::new(), slack: 0 };
        for &(weight, id) in &self.0 {
            let (weight, constraint) = (i128::from(weight), &constraints.all()[id]);
            balance.slack += weight * constraint.bound as i128;
            for &lit in &constraint.literals {
                if database.propagator.is_open(lit) {
                    balance.loads.entry(lit.var()).or_default()[usize::from(lit.is_positive())] +=
                        weight;
                } else if database.propagator.is_true(lit) {
                    balance.slack -= weight;
                }
            }
        }
        balance.slack -= balance.loads.values().map(|&[a, b]| a.min(b)).sum::<i128>();
        balance
    }

    /// Refutes the formula, or derives the units that the sum forces. Returns the slack.
    pub fn enforce(
        &self,
        pass: Pass,
        constraints: &mut Constraints,
        database: &mut Database,
        budget: &mut Budget,
    ) -> Flow<i128> {
        let Balance { loads, slack } = self.balance(constraints, database);
        let forced = loads.iter().filter(|(_, [a, b])| (a - b).abs() > slack);
        let units =
            Vec::from_iter(forced.map(|(var, [if_false, if_true])| var.is(if_true < if_false)));
        if let Some(proof) = database.proof.as_mut().filter(|_| slack < 0 || !units.is_empty()) {
            self.log(constraints, proof, budget)?;
        }
        if slack < 0 {
            return Err(Halt::Refuted(self.refutation(-slack, constraints, database)));
        }
        units.iter().try_for_each(|&unit| database.derive(&[unit], pass))?;
        budget.spend(24 * self.size(constraints)).map(|()| slack)
    }

    pub fn log(&self, constraints: &mut Constraints, proof: &mut Proof, budget: &Budget) -> Flow {
        let term =
            |&(weight, id): &(u32, _)| Ok((weight as usize, constraints.log(id, proof, budget)?));
        let terms: Vec<_> = self.0.iter().map(term).collect::<Flow<_>>()?;
        if !terms.is_empty() {
            proof.sum(terms);
        }
        Ok(())
    }

    /// Reads one side of the sum as demands on the literals that the other limits.
    fn refutation(
        &self,
        shortfall: i128,
        constraints: &Constraints,
        database: &mut Database,
    ) -> Refutation {
        let open = |id| {
            let whole: &AtMost = &constraints.all()[id];
            whole.under(&database.propagator).unwrap_or_else(|| whole.clone())
        };
        let parts = Vec::from_iter(self.0.iter().map(|&(weight, id)| (weight as usize, open(id))));
        let mut sides = sides(&parts);
        if sides.iter().all(|&side| side == sides[0]) {
            sides[0] = !sides[0];
        }
        let on = |side| parts.iter().zip(&sides).filter(move |it| *it.1 == side).map(|it| it.0);
        let capacity = |side| on(side).map(|(weight, it)| weight * it.bound).sum::<usize>();
        let limiting = on(true).count() > 0 && capacity(true) <= capacity(false);
        let (demands, capacities) = (on(!limiting).count(), on(limiting).count());
        let allowed = capacity(limiting);
        let needed = allowed + shortfall as usize;
        let summand = |relation, weight, AtMost { literals, bound }| Summand {
            literals,
            relation,
            bound,
            weight,
        };
        let at_least =
            on(!limiting).map(|(weight, it)| summand(Relation::AtLeast, *weight, it.converse()));
        let at_most =
            on(limiting).map(|(weight, it)| summand(Relation::AtMost, *weight, it.clone()));
        database.refuting_sum = at_least.chain(at_most).collect();
        let is_weighted = parts.iter().any(|&(weight, _)| weight > 1);
        Refutation::Cardinality { demands, needed, capacities, allowed, is_weighted }
    }
}

/// Puts the constraints of a literal on one side and those of its negation on the other, as far as
/// that can be done. Any split gives a true sentence.
fn sides(parts: &[(usize, AtMost)]) -> Vec<bool> {
    let mut alike = UnionFind::new(2 * parts.len());
    let mut first_with = FxHashMap::<Var, usize>::default();
    for (position, (_, constraint)) in parts.iter().enumerate() {
        let node = |lit: Lit| 2 * position + usize::from(lit.is_positive());
        for &lit in &constraint.literals {
            let first = *first_with.entry(lit.var()).or_insert(node(lit));
            if !alike.equiv(first, node(!lit)) {
                alike.union(first, node(lit));
                alike.union(first ^ 1, node(!lit));
            }
        }
    }
    (0..parts.len())
        .map(|position| alike.find(2 * position) < alike.find(2 * position + 1))
        .collect()
}
