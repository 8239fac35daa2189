//! Drops the actions that the goal does not depend on, so that their numbers cost a proof nothing.
//!
//! An action is relevant if it writes a fact or a fluent that the goal or a relevant action reads.
//! A change counts as reading its own fluent. Without the other actions, a plan gives all of those
//! the same values in each step, and so stays a plan.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ExtendedTask;
use crate::bits::Bits;
use crate::planning::ground::{Condition, FactId, FluentId, SymbolId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Read {
    Fact(FactId),
    Fluent(FluentId),
    Symbol(SymbolId),
}

fn note_reads(condition: &Condition, reads: &mut Vec<Read>) {
    condition.visit_leaves(&mut |leaf| match leaf {
        Condition::Literal(literal) => reads.push(Read::Fact(literal.fact)),
        _ => reads.extend(leaf.symbol().map(Read::Symbol)),
    });
}

pub(super) fn drop_irrelevant_actions(task: &mut ExtendedTask) {
    let mut writers = FxHashMap::<_, Vec<_>>::default();
    for (call, action) in task.actions.entries() {
        for effect in &action.effects {
            let facts = effect.literals.iter().map(|literal| Read::Fact(literal.fact));
            let fluents = effect.changes.iter().map(|change| Read::Fluent(change.target));
            facts.chain(fluents).for_each(|it| writers.entry(it).or_default().push(call));
        }
    }
    let (mut open, mut seen, mut relevant) =
        (Vec::new(), FxHashSet::default(), Bits::empty(task.actions.len()));
    note_reads(&task.goal, &mut open);
    while let Some(read) = open.pop() {
        if let Read::Symbol(symbol) = read
            && seen.insert(symbol)
        {
            task.rules.bodies[symbol].iter().for_each(|body| note_reads(body, &mut open));
            let compared = task.comparison(symbol).into_iter().flat_map(|it| it.fluents());
            open.extend(compared.copied().map(Read::Fluent));
        }
        for call in writers.remove(&read).into_iter().flatten().filter(|&it| relevant.insert(it)) {
            note_reads(&task.actions[call].precondition, &mut open);
            for effect in &task.actions[call].effects {
                note_reads(&effect.condition, &mut open);
                let fluents =
                    effect.changes.iter().flat_map(|it| it.amount.fluents().chain([&it.target]));
                open.extend(fluents.copied().map(Read::Fluent));
            }
        }
    }
    for call in task.actions.ids().filter(|&call| !relevant.contains(call)) {
        task.actions[call].precondition = Condition::constant(false);
        task.actions[call].effects.clear();
    }
}
