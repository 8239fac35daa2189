//! The closure under positive hyper-resolution up to a width: clauses in, resolvents out.
//!
//! A *nucleus* (x1 ... xr) with only positive literals and *electrons* (Ci, -xi) give the union of
//! the Ci. One of the xi is true, so its Ci holds; the negated union propagates to a conflict. On
//! the direct encoding of a CSP the closure of width k is k-consistency.

mod closure;
mod trie;

use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::Database;
use crate::sat::{Pass, Refutation, Stats};
pub(in crate::sat) use closure::Closure;

pub(in crate::sat) fn run(
    database: &mut Database,
    width: usize,
    budget: &mut Budget,
    stats: &mut Stats,
) -> Flow {
    let mut closure = Closure::new(database.variable_count(), width);
    for (_, clause) in database.clauses().entries() {
        budget.spend(8 * clause.len())?;
        closure.add(clause);
    }
    let ending = closure.saturate(budget);
    for resolvent in closure.resolvents() {
        stats.resolvents += 1;
        database.log(resolvent);
    }
    if closure.is_refuted() {
        return Err(Halt::Refuted(Refutation::HyperResolution { width }));
    }
    let mut strongest = closure.resolvents().filter(|clause| !closure.is_subsumed(clause));
    strongest.try_for_each(|clause| database.derive(clause, Pass::Hyper))?;
    ending
}
