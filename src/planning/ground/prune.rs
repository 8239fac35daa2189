//! Drops the actions and atoms that the goal does not depend on, and numbers the rest.
//!
//! That is all but the [`Relevance`] of the goal. A fact that nothing needs is kept if one action
//! adds it and one deletes it, since those two interfere.

use super::compile::{Compiled, LiteralId};
use super::explore::Reachable;
use super::relevance::Relevance;
use super::task::{Action, ActionId, AtomId, ChoiceId, GroundTask, OpId, Operators};
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists, indices};

pub(super) fn prune(compiled: Compiled, reachable: Reachable) -> GroundTask {
    let literal_count = 2 * (compiled.goal_fact.index() + 1);
    let is_initial =
        |id: LiteralId| (id.literal().fact.index() < reachable.initial) == id.literal().positive;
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
    let mut action_of_call = IdVec::filled(None, reachable.calls.len());
    for (id, action) in ops.actions.entries() {
        if let Some(call) = action.call {
            action_of_call[call] = Some(id);
        }
    }
    let is_real = |id: &LiteralId| id.literal().fact != compiled.goal_fact;
    let mut goal = Vec::new();
    set_to_atoms(&mut goal, compiled.goal.iter().copied(), &atom_of);
    GroundTask {
        true_after: true_after(&ops),
        ops,
        init: Bits::of(kept.len(), indices(kept.partition_point(|&literal| is_initial(literal)))),
        goal,
        has_goal_test: !compiled.goal.iter().all(is_real),
        literals: kept.iter().map(|id| is_real(id).then(|| id.literal())).collect(),
        action_of_call,
        facts: reachable.facts,
        calls: reachable.calls,
    }
}

type AtomOf = IdVec<LiteralId, Option<AtomId>>;

fn set_to_atoms(
    atoms: &mut Vec<AtomId>,
    literals: impl Iterator<Item = LiteralId>,
    atom_of: &AtomOf,
) {
    atoms.clear();
    atoms.extend(literals.filter_map(|literal| atom_of[literal]));
    atoms.sort_unstable();
    atoms.dedup();
}

/// Each old table is freed once it is read, so that the task is never in memory twice.
fn renumber(
    mut old: Operators<LiteralId>,
    relevant: &Bits<ActionId>,
    atom_of: &AtomOf,
) -> Operators<AtomId> {
    let kept_ops: Vec<OpId> = relevant.iter().flat_map(|action| old.of_action(action)).collect();
    let translate = |literals: &Lists<OpId, LiteralId>, negate: bool| {
        let (mut lists, mut atoms) = (Lists::default(), Vec::new());
        for &op in &kept_ops {
            let signed =
                literals[op].iter().map(|&literal| if negate { !literal } else { literal });
            set_to_atoms(&mut atoms, signed, atom_of);
            lists.push(atoms.iter().copied());
        }
        lists
    };
    let needs = translate(&std::mem::take(&mut old.needs), false);
    let deletes = translate(&old.adds, true);
    let adds = translate(&std::mem::take(&mut old.adds), false);
    let mut new = Operators { needs, adds, deletes, ..Operators::default() };
    let mut new_choice: IdVec<ChoiceId, Option<ChoiceId>> = IdVec::filled(None, old.options.len());
    for action in relevant.iter() {
        let Action { call, ops } = &old.actions[action];
        let shift = ops.start.index() - new.len();
        let moved = |op: OpId| OpId::new(op.index() - shift);
        let id = new.actions.push(Action { call: *call, ops: moved(ops.start)..moved(ops.end) });
        for op in old.of_action(action) {
            new.kind.push(old.kind[op]);
            new.action_of.push(id);
            new.demands.push(old.demands[op].iter().map(|&choice| {
                let options = old.options[choice].iter().map(|&option| moved(option));
                *new_choice[choice].get_or_insert_with(|| new.options.push(options))
            }));
        }
    }
    new
}

fn true_after(ops: &Operators<AtomId>) -> Lists<OpId, AtomId> {
    let mut lists = Lists::default();
    for op in ops.ids() {
        // No other action may delete a need, but another operator of the same action might.
        let needs = if ops.is_plain(op) { &ops.needs[op] } else { &[] };
        let kept = needs.iter().filter(|need| !ops.deletes[op].contains(need));
        lists.push(ops.adds[op].iter().chain(kept).copied());
    }
    lists
}
