//! Counts that need rounding, such as a perfect matching on an odd number of vertices.
//!
//! "Exactly k" also holds modulo 2, so the elimination of the parity pass applies. It finds a sum of
//! equations that has every variable an even number of times, and an odd right side.

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use crate::index::Idx;
use crate::sat::Refutation;
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::Database;
use crate::sat::passes::parity::{Equation, System, Xor};
use crate::sat::summand::{Relation, Summand};

pub(super) fn count(
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
) -> Flow {
    budget.spend(16 * constraints.size())?;
    let ids: FxHashMap<_, _> = constraints.all().entries().map(|(id, it)| (it, id)).collect();
    let halves = constraints.all().entries().filter_map(|(id, it)| {
        let converse = it.converse();
        let is_first = (it.bound, &it.literals) < (converse.bound, &converse.literals);
        ids.get(&converse).filter(|_| is_first).map(|&converse| (id, converse))
    });
    let halves = Vec::from_iter(halves);
    let xors = halves.iter().map(|&(id, _)| &constraints.all()[id]).map(|it| Xor {
        variables: it.literals.iter().map(|lit| lit.var()).collect(),
        is_odd: (it.bound + it.literals.iter().filter(|lit| !lit.is_positive()).count()) % 2 == 1,
    });
    let mut system = System::new(xors.collect(), database.variable_count());
    let Some(contradiction) = system.triangulate(budget)? else { return Ok(()) };
    let summed =
        Vec::from_iter(system.origins(&[contradiction]).iter().map(|row| halves[row.index()]));
    if let Some(proof) = &mut database.proof {
        let mut equations = Vec::new();
        for &(at_most, at_least) in &summed {
            let at_most = constraints.log(at_most, proof, budget)?;
            equations.push(Equation(at_most, constraints.log(at_least, proof, budget)?));
        }
        Equation::log_sum(&equations, &[], proof);
    }
    let summands = summed.iter().map(|&(id, _)| &constraints.all()[id]).map(|it| Summand {
        literals: it.literals.clone(),
        relation: Relation::Exactly,
        bound: it.bound,
        weight: 1,
    });
    database.refuting_sum = summands.collect();
    Err(Halt::Refuted(Refutation::Rounding { equations: summed.len() }))
}
