//! The writes of one action to its net effects: each literal once, with the condition for it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::condition::{Condition, Junction};
use super::task::Literal;
use super::tuples::{FactId, Facts};
use super::writes::{ConditionId, Writes};
use crate::index::{IdVec, Idx};

/// The literal is `None` where only the condition must be settled: for a numeric effect, and for
/// deleting a fact that is never reached.
pub(super) type NetEffect = (Option<Literal>, ConditionId);

/// Buffers that serve one action after another.
#[derive(Default)]
pub(super) struct NetEffects {
    written: Vec<(Literal, ConditionId)>,
    net: Vec<NetEffect>,
}

impl NetEffects {
    /// Each literal that the action can make true, in order. An add beats a delete. The conditions
    /// are those of `writes`, which gains some.
    pub fn of(&mut self, writes: &mut Writes, facts: &Facts) -> &[NetEffect] {
        self.look_up(writes, facts);
        let conditions = &mut writes.conditions;
        self.net.clear();
        for on_fact in self.written.chunk_by(|one, other| one.0.fact == other.0.fact) {
            let fact = on_fact[0].0.fact;
            let literal =
                |positive| (fact.index() < facts.len()).then_some(Literal { fact, positive });
            if let [(only, condition)] = *on_fact {
                self.net.push((literal(only.positive), condition));
                continue;
            }
            let (deletes, adds) = on_fact.split_at(on_fact.partition_point(|it| !it.0.positive));
            let (mut delete_if, add_if) = (either(deletes, conditions), either(adds, conditions));
            if let (Some(delete), Some(add)) = (delete_if, add_if) {
                let unless_added = conditions[delete].clone().and(conditions[add].negated());
                delete_if =
                    (!unless_added.is_constant(false)).then(|| conditions.push(unless_added));
            }
            self.net.extend(delete_if.map(|condition| (literal(false), condition)));
            self.net.extend(add_if.map(|condition| (literal(true), condition)));
        }
        let numeric = writes.numeric.iter().filter(|write| write.must_settle);
        self.net.extend(numeric.map(|write| (None, write.condition)));
        &self.net
    }

    fn look_up(&mut self, writes: &Writes, facts: &Facts) {
        let mut unreached = IndexSet::with_hasher(FxBuildHasher);
        self.written.clear();
        for (write, objects) in writes.iter() {
            // Deleting a fact that is never reached changes nothing, but by the step rule the
            // condition must be settled all the same. So such a fact gets a number for the moment.
            let fact = facts.find(write.predicate, objects).unwrap_or_else(|| {
                FactId::new(facts.len() + unreached.insert_full((write.predicate, objects)).0)
            });
            self.written.push((Literal { fact, positive: write.adds }, write.condition));
        }
        self.written.sort_unstable_by_key(|&(literal, _)| literal.index());
    }
}

/// The condition that one of `writes` fires, if there is any.
fn either(
    writes: &[(Literal, ConditionId)],
    conditions: &mut IdVec<ConditionId, Condition>,
) -> Option<ConditionId> {
    let &(_, first) = writes.first()?;
    if writes.iter().all(|&(_, condition)| condition == first) {
        return Some(first);
    }
    let mut any = Junction::new(false);
    writes.iter().for_each(|&(_, condition)| any.push(conditions[condition].clone()));
    Some(conditions.push(any.finish()))
}
