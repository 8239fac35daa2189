//! Recovers XOR constraints from the clauses and eliminates: a refutation, a model, or the units
//! and equivalences that the linear system implies.

mod elimination;
mod recovery;

use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::index::Idx;
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::{Pass, Refutation, Stats};
use elimination::System;

/// The sum of some variables modulo 2.
#[derive(Clone, Debug, Default)]
struct Xor {
    /// In rising order.
    variables: Vec<Var>,
    is_odd: bool,
}

/// Halts with a model only if `wants_model`.
pub(in crate::sat) fn run(
    database: &mut Database,
    wants_model: bool,
    budget: &mut Budget,
    stats: &mut Stats,
) -> Flow {
    let xors = recovery::recover(database.clauses(), budget)?;
    let constraints = xors.len();
    stats.xor_constraints = stats.xor_constraints.max(constraints);
    if constraints == 0 {
        return Ok(());
    }
    let mut system = System::new(xors, database.variable_count());
    if !system.triangulate(budget)? {
        return Err(Halt::Refuted(Refutation::Parity { constraints }));
    }
    if wants_model {
        try_as_model(database, &system.solution())?;
    }
    system.reduce(budget)?;
    derive_short_sums(database, &system)
}

/// If the formula is nothing but the linear system, any solution of that is a model.
fn try_as_model(database: &Database, true_variables: &Bits<Var>) -> Flow {
    let model = database.complete(|var| true_variables.contains(var));
    let holds = |clause: &[Lit]| clause.iter().any(|&lit| model[lit.var().index()] == lit);
    let is_model = database.clauses().entries().all(|(_, clause)| holds(clause));
    if is_model { Err(Halt::Satisfied(model)) } else { Ok(()) }
}

/// In reduced form each pivot is a sum of free variables. It is constant if that sum is empty, and
/// tied to another variable if the sum is that variable, or is another pivot's sum too.
fn derive_short_sums(database: &mut Database, system: &System) -> Flow {
    let mut literal_for_sum = FxHashMap::default();
    for (pivot, xor) in system.solved() {
        let sum: Vec<Var> = xor.variables.iter().copied().filter(|&var| var != pivot).collect();
        let sum_is_odd = pivot.is(!xor.is_odd);
        let twin = match sum[..] {
            [] => {
                database.derive(&[!sum_is_odd], Pass::Parity)?;
                continue;
            }
            [only] => only.is(true),
            _ => *literal_for_sum.entry(sum).or_insert(sum_is_odd),
        };
        if twin != sum_is_odd {
            database.derive_implication(twin, sum_is_odd, Pass::Parity)?;
            database.derive_implication(sum_is_odd, twin, Pass::Parity)?;
        }
    }
    Ok(())
}
