//! The parts of making operators for some of a task's actions, with new numbers throughout.

use super::task::{Action, ActionId, AtomId, ChoiceId, OpId, Operators};
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists};

/// The operators of `actions`, as yet without their lists of atoms.
pub(super) fn structure<A: Copy>(
    old: &Operators<A>,
    actions: &Bits<ActionId>,
) -> Operators<AtomId> {
    let mut new = Operators { shares_choices: old.shares_choices, ..Operators::default() };
    let mut new_choice: IdVec<ChoiceId, Option<ChoiceId>> = IdVec::filled(None, old.options.len());
    for action in actions.iter() {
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

/// Each of `lists` sorted, and without repeats.
pub(super) fn translated(
    lists: impl Iterator<Item: Iterator<Item = AtomId>>,
) -> Lists<OpId, AtomId> {
    let (mut sorted, mut atoms) = (Lists::default(), Vec::new());
    for list in lists {
        atoms.extend(list);
        atoms.sort_unstable();
        atoms.dedup();
        sorted.push(atoms.drain(..));
    }
    sorted
}

pub(super) fn true_after(ops: &Operators<AtomId>) -> Lists<OpId, AtomId> {
    let mut lists = Lists::default();
    for op in ops.ids() {
        // No other action may delete a need, but another operator of the same action might.
        let needs = if ops.is_plain(op) { &ops.needs[op] } else { &[] };
        let kept = needs.iter().filter(|need| !ops.deletes[op].contains(need));
        lists.push(ops.adds[op].iter().chain(kept).copied());
    }
    lists
}
