//! A ground action with its numeric changes.

use crate::index::Idx;
use crate::planning::ground::condition::{Condition, Junction};
use crate::planning::ground::effects::NetEffect;
use crate::planning::ground::symbols::{FluentId, Symbol, Symbols, constant_truth};
use crate::planning::ground::task::Literal;
use crate::planning::ground::writes::{NumericWrite, Writes};
use crate::planning::pddl::expression::{Change, Comparison, Expression};
use crate::planning::pddl::number::Relation;

pub(crate) struct Action {
    pub precondition: Condition,
    pub effects: Vec<Effect>,
    pub(super) reads_rules: bool,
}

/// All that an action does under one condition, which its step must leave settled. No two effects
/// that fire have opposite literals.
pub(crate) struct Effect {
    pub condition: Condition,
    pub literals: Vec<Literal>,
    pub changes: Vec<Change<FluentId>>,
}

impl Action {
    /// `net` are the net effects of `writes`, whose numeric ones are used up.
    pub(super) fn new(
        mut precondition: Condition,
        net: &[NetEffect],
        writes: &mut Writes,
        symbols: &mut Symbols,
    ) -> Self {
        // A condition without an effect need not be settled, and stays false.
        let unused = |_| Effect {
            condition: Condition::constant(false),
            literals: Vec::new(),
            changes: Vec::new(),
        };
        let mut effects = Vec::from_iter(writes.conditions.iter().map(unused));
        for &(literal, id) in net.iter().chain(&[(None, Writes::always())]) {
            if effects[id.index()].condition.is_constant(false) {
                effects[id.index()].condition = writes.conditions[id].clone();
            }
            effects[id.index()].literals.extend(literal);
        }
        for NumericWrite { condition, kind, target, amount, .. } in writes.numeric.drain(..) {
            match target {
                Some(target) => {
                    effects[condition.index()].changes.push(Change { kind, target, amount })
                }
                None => {
                    precondition = precondition.and(need_of_tally(
                        &writes.conditions[condition],
                        amount,
                        symbols,
                    ))
                }
            }
        }
        Self { precondition, effects, reads_rules: false }
    }
}

/// All that is left of a change to a tally: if it `fires`, the amount is read and must be defined.
fn need_of_tally(
    fires: &Condition,
    amount: Expression<FluentId>,
    symbols: &mut Symbols,
) -> Condition {
    let is_defined = Comparison { relation: Relation::Equal, sides: [amount.clone(), amount] };
    let mut need = Junction::new(false);
    need.push(fires.negated());
    need.push(match constant_truth(&is_defined) {
        Some(value) => Condition::constant(value),
        None => Condition::Symbol(symbols.intern(Symbol::Comparison(is_defined)), true),
    });
    need.finish()
}
