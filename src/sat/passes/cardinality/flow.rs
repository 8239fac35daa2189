//! Counts by matching: constraints in, a refutation or what their tight sums force out.
//!
//! If the variables of a [network](super::network) do not all find a place, the groups that they
//! compete for are a sum that refutes. Otherwise each set of groups that is always full is a sum
//! without slack. That forces units, and each of its constraints holds as an equation.

use super::constraints::Constraints;
use super::network::{Network, Overlap};
use super::recovery::clauses_of;
use super::sum::Sum;
use crate::bits::Bits;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::{Pass, Stats};

/// A literal may be under several limits, as a shift is by the day and by the week.
const MAX_NETWORKS: usize = 4;
/// The converse of a constraint is handed on if its direct encoding has no more clauses than this.
const MAX_CONVERSE_CLAUSES: usize = 64;
/// The proof of each converse names the whole sum, so a proof gets those of smaller sums only.
const MAX_PROVEN_SUM: usize = 500;

pub(super) fn count(
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
    stats: &mut Stats,
) -> Flow {
    let mut used = Bits::empty(constraints.all().len());
    let mut tight = Vec::new();
    for _ in 0..MAX_NETWORKS {
        let used_before = used.count();
        let mut network = Network::grow(constraints, Overlap::WhileBinding, &mut used, budget)?;
        if used.count() == used_before {
            break;
        }
        match network.assignment.overload() {
            Some(overload) => {
                network.sum(&overload.groups).enforce(
                    Pass::Cardinality,
                    constraints,
                    database,
                    budget,
                )?;
            }
            None => tight.extend(network.assignment.full_sets().iter().map(|it| network.sum(it))),
        }
    }
    for sum in tight {
        if sum.enforce(Pass::Cardinality, constraints, database, budget)? == 0 {
            stats.tight_counts += 1;
            derive_converses(&sum, constraints, database, budget)?;
        }
    }
    Ok(())
}

/// Without slack, the other constraints of the sum leave none of them below its bound.
fn derive_converses(
    sum: &Sum,
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
) -> Flow {
    if database.proof.is_some() && sum.0.len() > MAX_PROVEN_SUM {
        return Ok(());
    }
    for &(_, id) in &sum.0 {
        let Some(open) = constraints.all()[id].under(&database.propagator) else { continue };
        let mut clauses =
            Vec::from_iter(clauses_of(&open.converse()).take(MAX_CONVERSE_CLAUSES + 1));
        budget.spend(clauses.iter().map(Vec::len).sum())?;
        if clauses.len() > MAX_CONVERSE_CLAUSES {
            continue;
        }
        clauses.retain(|clause| !database.propagator.implies(clause));
        budget.spend(database.propagator.take_ticks())?;
        if let Some(proof) = database.proof.as_mut().filter(|_| !clauses.is_empty()) {
            budget.spend(sum.size(constraints))?;
            let others = sum.0.iter().copied().filter(|&(_, other)| other != id);
            Sum(others.collect()).log(constraints, proof, budget)?;
        }
        clauses.iter().try_for_each(|clause| database.derive(clause, Pass::Cardinality))?;
    }
    Ok(())
}
