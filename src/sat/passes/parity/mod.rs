//! Recovers XOR constraints from the clauses and eliminates: a refutation, a model, or the units
//! and equivalences that the linear system implies.

mod elimination;
mod equations;
mod recovery;

use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::index::Idx;
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::summand::{Relation, Summand};
use crate::sat::{Pass, Refutation, Stats};
pub(super) use elimination::{RowId, System};
pub(super) use equations::Equation;
use equations::Equations;

/// The sum of some variables modulo 2.
#[derive(Clone, Debug, Default)]
pub(in crate::sat) struct Xor {
    /// In rising order.
    pub variables: Vec<Var>,
    pub is_odd: bool,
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
    let mut system = System::new(xors.clone(), database.variable_count());
    let mut equations = Equations::new(xors);
    if let Some(contradiction) = system.triangulate(budget)? {
        let origins = system.origins(&[contradiction]);
        equations.log(&origins, &[], database, budget)?;
        database.refuting_sum = origins.iter().map(|&id| summand(equations.xor(id))).collect();
        return Err(Halt::Refuted(Refutation::Parity { constraints }));
    }
    if wants_model {
        try_as_model(database, &system.solution())?;
    }
    system.reduce(budget)?;
    derive_short_sums(&system, |clause, rows| {
        if clause.iter().any(|&lit| database.propagator.is_true(lit))
            || matches!(*clause, [first, second] if database.has_implication(!first, second))
        {
            return Ok(());
        }
        if database.proof.is_some() {
            budget.spend(system.history_len())?;
            equations.log(&system.origins(rows), clause, database, budget)?;
        }
        database.derive(clause, Pass::Parity)
    })
}

fn summand(xor: &Xor) -> Summand {
    let literals = xor.variables.iter().map(|var| var.is(true)).collect();
    Summand { literals, relation: Relation::Parity, bound: xor.is_odd.into(), weight: 1 }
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
/// `derive` gets each clause with the rows whose sum gives it.
fn derive_short_sums(system: &System, mut derive: impl FnMut(&[Lit], &[RowId]) -> Flow) -> Flow {
    let mut first_with_sum = FxHashMap::default();
    for (pivot, row, xor) in system.solved() {
        let sum: Vec<Var> = xor.variables.iter().copied().filter(|&var| var != pivot).collect();
        let sum_is_odd = pivot.is(!xor.is_odd);
        let (twin, rows) = match sum[..] {
            [] => {
                derive(&[!sum_is_odd], &[row])?;
                continue;
            }
            [only] => (only.is(true), vec![row]),
            _ => {
                let (twin, twin_row) = *first_with_sum.entry(sum).or_insert((sum_is_odd, row));
                (twin, vec![row, twin_row])
            }
        };
        if twin != sum_is_odd {
            derive(&[!twin, sum_is_odd], &rows)?;
            derive(&[!sum_is_odd, twin], &rows)?;
        }
    }
    Ok(())
}
