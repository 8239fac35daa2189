//! Reachable action calls to operators over literals, in size linear in their formulas.
//!
//! A disjunction becomes a choice with a helper for each disjunct. A conditional effect becomes a
//! choice between a helper that needs the condition and has the effect, and one that needs its
//! negation. So a step names the literals that each of its actions relies on, and the plain rule of
//! interference keeps the other actions off them. That is the step rule of `docs/pddl.md`.
//!
//! Effects under one condition share their helpers, and the planning graph sees that they happen
//! together. Conditions are compared in canonical form, so that interchangeable objects get the
//! same operators.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::condition::{Condition, Junction};
use super::effects::{NetEffect, NetEffects};
use super::explore::Reachable;
use super::instantiate::{Changes, ConditionId, Instantiator, Writes};
use super::task::{Action, ChoiceId, Literal, OpId, OpKind, Operators};
use super::tuples::{CallId, FactId};
use crate::control::Control;
use crate::index::{IdVec, Idx, index_type};
use crate::planning::limits::{Halt, Limit};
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
        builder.action(Some(call), &precondition, effects, &mut writes.conditions)
    };
    for call in reachable.calls.ids() {
        compile_call(call).map_err(|halt| halt.in_action(reachable.calls.get(call).0))?;
    }
    instantiator.bind(&model.goal_variables, &[]);
    let goal = instantiator.condition(&model.goal, true, known)?;
    let goal_fact = FactId::new(reachable.facts.len());
    let literal =
        |part: &Condition| if let Condition::Literal(l) = *part { Some(l.into()) } else { None };
    let goal = match goal.conjuncts().iter().map(literal).collect() {
        Some(literals) => literals,
        None => {
            let reached = Literal { fact: goal_fact, positive: true };
            writes.clear();
            let effect = (Some(reached), Writes::always());
            builder.action(None, &goal, &[effect], &mut writes.conditions)?;
            vec![reached.into()]
        }
    };
    Ok(Compiled { ops: builder.ops, goal, goal_fact })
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

struct Draft {
    kind: OpKind,
    needs: Vec<LiteralId>,
    effects: Vec<LiteralId>,
    demands: Vec<ChoiceId>,
}

/// All but `ops` is about the current action, and keeps its allocations for the next.
#[derive(Default)]
struct Builder {
    ops: Operators<LiteralId>,
    /// The first `drafted` are the action's operators, the main one first. The others are empty.
    drafts: Vec<Draft>,
    drafted: usize,
    /// The different conditions of its effects, in canonical form.
    groups: IndexSet<Condition, FxBuildHasher>,
    group_of: IdVec<ConditionId, Option<usize>>,
    /// The conditional effects, each with the position of its group.
    grouped: Vec<(usize, Option<LiteralId>)>,
}

impl Builder {
    /// Uses up the `conditions` of the `effects`.
    fn action(
        &mut self,
        call: Option<CallId>,
        precondition: &Condition,
        effects: &[NetEffect],
        conditions: &mut IdVec<ConditionId, Condition>,
    ) -> Result<(), Halt> {
        let main = self.draft(OpKind::Main, precondition);
        // Sorted now, the helpers that inherit them have little left to sort.
        self.drafts[0].needs.sort_unstable();
        self.group_of.refill(None, conditions.len());
        for &(literal, id) in effects {
            let literal = literal.map(LiteralId::from);
            if conditions[id].is_constant(true) {
                self.drafts[0].effects.extend(literal);
                continue;
            }
            let group = *self.group_of[id].get_or_insert_with(|| {
                let condition = std::mem::replace(&mut conditions[id], Condition::constant(false));
                self.groups.insert_full(condition.canonical()).0
            });
            self.grouped.push((group, literal));
        }
        if !self.grouped.is_empty() {
            self.conditional_effects(main)?;
        }
        self.finish(call, main)
    }

    fn conditional_effects(&mut self, main: OpId) -> Result<(), Halt> {
        let main_runs = self.ops.options.push([main]);
        let mut groups = std::mem::take(&mut self.groups);
        let mut fires = Vec::with_capacity(groups.len());
        for condition in groups.drain(..) {
            fires.push(self.conditional_effect(&condition, main_runs)?);
        }
        self.groups = groups;
        for (group, literal) in self.grouped.drain(..) {
            self.drafts[fires[group]].effects.extend(literal);
        }
        Ok(())
    }

    /// Returns the position of the draft that is to have the effects.
    fn conditional_effect(
        &mut self,
        condition: &Condition,
        main_runs: ChoiceId,
    ) -> Result<usize, Halt> {
        let options = [
            self.draft(OpKind::EffectSkipped, &condition.negated()),
            self.draft(OpKind::EffectFires, condition),
        ];
        let position = options[1].index() - self.ops.len();
        let [main, fires] = self.drafts.get_disjoint_mut([0, position]).expect("both are drafted");
        Limit::TaskSize.check(self.ops.needs.total_len() + main.needs.len() * self.drafted)?;
        // Implied by the demand, but the planning graph only sees an operator's own needs.
        fires.needs.splice(..0, main.needs.iter().copied());
        fires.demands.push(main_runs);
        main.demands.push(self.ops.options.push(options));
        Ok(position)
    }

    /// A new operator that can run exactly when `condition` holds.
    fn draft(&mut self, kind: OpKind, condition: &Condition) -> OpId {
        let position = self.drafted;
        self.drafted += 1;
        match self.drafts.get_mut(position) {
            Some(spare) => spare.kind = kind,
            None => self.drafts.push(Draft {
                kind,
                needs: Vec::new(),
                effects: Vec::new(),
                demands: Vec::new(),
            }),
        }
        for conjunct in condition.conjuncts() {
            match conjunct {
                Condition::Literal(literal) => self.drafts[position].needs.push((*literal).into()),
                Condition::Any(parts) => {
                    let options: Vec<OpId> =
                        parts.iter().map(|part| self.draft(OpKind::Disjunct, part)).collect();
                    let choice = self.ops.options.push(options);
                    self.drafts[position].demands.push(choice);
                }
                Condition::Symbol(..) => unreachable!("the task is not extended"),
                Condition::All(_) => unreachable!("conjunctions are flat"),
            }
        }
        OpId::new(self.ops.len() + position)
    }

    fn finish(&mut self, call: Option<CallId>, main: OpId) -> Result<(), Halt> {
        let drafted = std::mem::take(&mut self.drafted);
        let ops = main..OpId::new(main.index() + drafted);
        let action = self.ops.actions.push(Action { call, ops });
        for draft in &mut self.drafts[..drafted] {
            draft.needs.sort_unstable();
            draft.needs.dedup();
            self.ops.needs.push(draft.needs.drain(..));
            self.ops.adds.push(draft.effects.drain(..));
            self.ops.demands.push(draft.demands.drain(..));
            self.ops.kind.push(draft.kind);
            self.ops.action_of.push(action);
        }
        Limit::TaskSize
            .check(self.ops.len() + self.ops.needs.total_len() + self.ops.adds.total_len())
    }
}
