//! Drops the actions and atoms that the goal does not depend on, and numbers the rest.
//!
//! That is all but the [`Relevance`] of the goal. A fact that nothing needs is kept if one action
//! adds it and one deletes it, since those two interfere.

use super::compile::{Compiled, LiteralId};
use super::relevance::Relevance;
use super::renumber::{structure, translated, true_after};
use super::task::{ActionId, AtomId, GroundTask, OpId, Operators};
use super::tuples::{Calls, FactId, Facts};
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists, indices};

pub(super) fn prune(
    compiled: Compiled,
    facts: Facts,
    calls: Calls,
    starts_true: impl Fn(FactId) -> bool,
) -> GroundTask {
    let literal_count = 2 * (compiled.goal_fact.index() + 1);
    let is_initial = |id: LiteralId| starts_true(id.literal().fact) == id.literal().positive;
    let effects = Bits::of(literal_count, compiled.ops.adds.inverse_pairs().map(|(it, _)| it));
    let always_holds = |literal| is_initial(literal) && !effects.contains(!literal);
    let (relevant, needed) = {
        let found = Relevance::find(&compiled.ops, literal_count, &compiled.goal, always_holds);
        (found.action_set, found.atom_set)
    };

    let mut made_true = Bits::empty(literal_count);
    for op in relevant.iter().flat_map(|action| compiled.ops.of_action(action)) {
        made_true.insert_all(compiled.ops.adds[op].iter().copied());
    }
    let is_kept = |&literal: &LiteralId| {
        if needed.contains(literal) {
            !is_initial(literal) || made_true.contains(!literal)
        } else {
            let is_contested = made_true.contains(literal) && made_true.contains(!literal);
            literal.literal().positive && is_contested && !needed.contains(!literal)
        }
    };
    // Initial atoms come first and the rest by fact, so that early levels have short bit rows.
    let mut kept: Vec<LiteralId> = indices(literal_count).filter(is_kept).collect();
    kept.sort_by_key(|&literal| !is_initial(literal));
    let mut atom_of = IdVec::filled(None, literal_count);
    for (atom, &literal) in indices(kept.len()).zip(&kept) {
        atom_of[literal] = Some(atom);
    }

    let ops = renumber(compiled.ops, &relevant, &atom_of);
    let mut action_of_call = IdVec::filled(None, calls.len());
    for (id, action) in ops.actions.entries() {
        if let Some(call) = action.call {
            action_of_call[call].get_or_insert(id);
        }
    }
    let is_real = |id: &LiteralId| id.literal().fact != compiled.goal_fact;
    let goal = Bits::of(kept.len(), compiled.goal.iter().filter_map(|&literal| atom_of[literal]));
    GroundTask {
        true_after: true_after(&ops),
        ops,
        init: Bits::of(kept.len(), indices(kept.partition_point(|&literal| is_initial(literal)))),
        goal: goal.iter().collect(),
        has_goal_test: !compiled.goal.iter().all(is_real),
        literals: kept.iter().map(|id| is_real(id).then(|| id.literal())).collect(),
        values: Vec::new(),
        action_of_call,
        facts,
        calls,
    }
}

/// Each old table is freed once it is read, so that the task is never in memory twice.
fn renumber(
    mut old: Operators<LiteralId>,
    relevant: &Bits<ActionId>,
    atom_of: &IdVec<LiteralId, Option<AtomId>>,
) -> Operators<AtomId> {
    let kept_ops: Vec<OpId> = relevant.iter().flat_map(|action| old.of_action(action)).collect();
    let translate = |literals: &Lists<OpId, LiteralId>, negate: bool| {
        let atom = |&literal: &LiteralId| atom_of[if negate { !literal } else { literal }];
        translated(kept_ops.iter().map(|&op| literals[op].iter().filter_map(atom)))
    };
    let needs = translate(&std::mem::take(&mut old.needs), false);
    let deletes = translate(&old.adds, true);
    let adds = translate(&std::mem::take(&mut old.adds), false);
    Operators { needs, adds, deletes, ..structure(&old, relevant) }
}
