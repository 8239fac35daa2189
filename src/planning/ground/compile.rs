//! Reachable action calls to operators over literals.

use super::builder::Builder;
use super::condition::{Condition, Junction};
use super::effects::NetEffects;
use super::explore::Reachable;
use super::instantiate::{Changes, Instantiator};
use super::task::{Literal, Operators};
use super::tuples::FactId;
use super::writes::Writes;
use crate::control::Control;
use crate::index::{IdVec, Idx, index_type};
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{Formula, Model, PredicateId, Schema, SchemaId};

index_type!(
    /// A [`Literal`] in half the space, with the same index and order.
    pub(super) struct LiteralId
);

impl From<Literal> for LiteralId {
    fn from(literal: Literal) -> Self {
        Self::new(literal.index())
    }
}

impl LiteralId {
    pub fn literal(self) -> Literal {
        Literal::new(self.index())
    }
}

impl std::ops::Not for LiteralId {
    type Output = Self;

    fn not(self) -> Self {
        (!self.literal()).into()
    }
}

/// Operators with their effects in `adds` alone; each effect deletes its own negation.
pub(super) struct Compiled {
    pub ops: Operators<LiteralId>,
    pub goal: Vec<LiteralId>,
    /// A fact past the real ones, which only the goal test adds.
    pub goal_fact: FactId,
}

pub(super) fn compile(
    model: &Model,
    reachable: &Reachable,
    control: &Control,
) -> Result<Compiled, Halt> {
    let known = reachable.known();
    let mut instantiator = Instantiator::new(model, control);
    let (mut builder, mut writes) = (Builder::default(), Writes::default());
    let (mut precondition, mut effects) = (Condition::constant(true), NetEffects::default());
    let open: IdVec<SchemaId, _> =
        model.schemas.iter().map(|schema| open_conjuncts(schema, &instantiator.changes)).collect();
    let mut compile_call = |call| {
        let (id, arguments) = reachable.calls.get(call);
        let schema = &model.schemas[id];
        instantiator.bind(&schema.variables, arguments);
        let spent = std::mem::replace(&mut precondition, Condition::constant(true));
        let mut conjuncts = Junction::all_reusing(spent);
        for conjunct in &open[id] {
            instantiator.push_condition(conjunct, true, known, &mut conjuncts)?;
            if conjuncts.is_decided() {
                return Ok(());
            }
        }
        precondition = conjuncts.finish();
        instantiator.writes(&schema.effect, known, &mut writes)?;
        let effects = effects.of(&mut writes, known.facts);
        builder.action(Some(call), &precondition, effects, &mut writes.conditions, &[])
    };
    for call in reachable.calls.ids() {
        compile_call(call).map_err(|halt| halt.in_action(reachable.calls.get(call).0))?;
    }
    instantiator.bind(&model.goal_variables, &[]);
    let goal = instantiator.condition(&model.goal, true, known)?;
    builder.finish_with_goal(&goal, FactId::new(reachable.facts.len()))
}

/// The conjuncts of the precondition but its static atoms, which hold for every call that exploring
/// has found.
fn open_conjuncts<'a>(
    schema: &'a Schema,
    changes: &IdVec<PredicateId, Changes>,
) -> Vec<&'a Formula> {
    let mut conjuncts = schema.precondition.conjuncts();
    conjuncts.retain(
        |it| !matches!(it, Formula::Atom(atom) if changes[atom.predicate] == Changes::NONE),
    );
    conjuncts
}
