//! The ground task: atoms that are only ever needed true, and operators over them.
//!
//! A fact that must be false somewhere has a second atom for its negation. A plain action is one
//! operator. An action with disjunctions or conditional effects is a main operator and *helpers*
//! that run in the same step: an operator *demands* choices, and a step that holds it must also
//! hold one option of each. Operators of one action never interfere with each other.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::renumber::{translated, true_after};
use super::tuples::{CallId, Calls, FactId, Facts};
use crate::bits::{Bits, Row};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::pddl::model::{FunctionId, Model, ObjectId, SchemaId};
use crate::planning::pddl::number::Value;
use crate::planning::pddl::wording::{fluent_text, ground_text};

index_type!(pub(crate) struct AtomId);
index_type!(pub(crate) struct OpId);
index_type!(pub(crate) struct ChoiceId);
index_type!(pub(crate) struct ActionId);

/// A number of steps. Step `k` leads from level `k - 1` to level `k`.
pub(crate) type Level = u32;

/// The first level of what has not appeared.
pub(crate) const NEVER: Level = Level::MAX;

/// A ground plan.
pub(crate) type Steps = Vec<Vec<ActionId>>;

/// A fact or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub fact: FactId,
    pub positive: bool,
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

impl Idx for Literal {
    fn new(index: usize) -> Self {
        Self { fact: FactId::new(index / 2), positive: index % 2 == 1 }
    }

    fn index(self) -> usize {
        2 * self.fact.index() + usize::from(self.positive)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    /// `None` for the action that tests a disjunctive goal.
    pub call: Option<CallId>,
    /// The main operator, then the helpers.
    pub ops: Range<OpId>,
}

/// The part that an operator plays in its action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpKind {
    /// The precondition and the unconditional effects.
    Main,
    /// One way to meet a disjunction.
    Disjunct,
    /// A conditional effect, with its condition. It demands its main operator in turn.
    EffectFires,
    /// The other option for that effect: the negated condition. Effects that exclude each other may
    /// be options of one choice, with one such for them all.
    EffectSkipped,
}

/// Actions over atoms of type `A`. The lists of atoms are sorted, and none has a repeat.
#[derive(Clone, Debug)]
pub(crate) struct Operators<A> {
    pub needs: Lists<OpId, A>,
    pub adds: Lists<OpId, A>,
    /// Never holds an atom that the same action adds in the same step.
    pub deletes: Lists<OpId, A>,
    pub demands: Lists<OpId, ChoiceId>,
    pub options: Lists<ChoiceId, OpId>,
    pub kind: IdVec<OpId, OpKind>,
    pub action_of: IdVec<OpId, ActionId>,
    pub actions: IdVec<ActionId, Action>,
    /// Whether several operators demand one choice of disjuncts. A walk through the choices must
    /// then remember where it has been, or take exponential time.
    pub shares_choices: bool,
}

/// The choices that one walk has decided, each with its first option that holds.
pub(crate) type Decided = FxHashMap<ChoiceId, Option<OpId>>;

impl<A> Default for Operators<A> {
    fn default() -> Self {
        Self {
            needs: Lists::default(),
            adds: Lists::default(),
            deletes: Lists::default(),
            demands: Lists::default(),
            options: Lists::default(),
            kind: IdVec::default(),
            action_of: IdVec::default(),
            actions: IdVec::default(),
            shares_choices: false,
        }
    }
}

impl<A: Copy> Operators<A> {
    pub fn len(&self) -> usize {
        self.action_of.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = OpId> + Clone + use<A> {
        self.action_of.ids()
    }

    pub fn of_action(&self, action: ActionId) -> impl Iterator<Item = OpId> + Clone + use<A> {
        let ops = &self.actions[action].ops;
        (ops.start.index()..ops.end.index()).map(OpId::new)
    }

    pub fn main_of(&self, action: ActionId) -> OpId {
        self.actions[action].ops.start
    }

    /// Whether the needs of `op`, and those of an option for each demand, are all usable.
    #[inline]
    pub fn holds(&self, op: OpId, is_usable: &impl Fn(A) -> bool) -> bool {
        self.needs[op].iter().all(|&need| is_usable(need))
            && (self.options.len() == 0 || self.has_options(op, is_usable, &mut Decided::default()))
    }

    #[inline]
    fn has_options(&self, op: OpId, is_usable: &impl Fn(A) -> bool, decided: &mut Decided) -> bool {
        self.demands[op].iter().all(|&it| self.option_that_holds(it, is_usable, decided).is_some())
    }

    /// The first one. A conditional effect demands its own action, which is taken to run.
    pub fn option_that_holds(
        &self,
        choice: ChoiceId,
        is_usable: &impl Fn(A) -> bool,
        decided: &mut Decided,
    ) -> Option<OpId> {
        if self.shares_choices
            && let Some(&option) = decided.get(&choice)
        {
            return option;
        }
        let option = self.options[choice].iter().copied().find(|&op| {
            self.kind[op] == OpKind::Main
                || self.needs[op].iter().all(|&need| is_usable(need))
                    && self.has_options(op, is_usable, decided)
        });
        if self.shares_choices {
            decided.insert(choice, option);
        }
        option
    }

    /// Or a choice without any, which keeps its action from running.
    #[inline(always)]
    pub fn has_helpers(&self) -> bool {
        self.options.len() > 0
    }

    /// Whether `op` is a whole action.
    #[inline(always)]
    pub fn is_plain(&self, op: OpId) -> bool {
        !self.has_helpers() || self.kind[op] == OpKind::Main && self.demands[op].is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct GroundTask {
    pub ops: Operators<AtomId>,
    /// The atoms that are true after any step that holds an operator.
    pub true_after: Lists<OpId, AtomId>,
    pub init: Bits<AtomId>,
    pub goal: Vec<AtomId>,
    /// Whether the goal is one atom, added by an action that tests the real goal. That test takes a
    /// last step of its own, which is no part of the plan.
    pub has_goal_test: bool,
    /// What each atom stands for; `None` for the goal test's atom.
    pub literals: IdVec<AtomId, Option<Literal>>,
    /// For each predicate past those of the model, the function and the value that it stands for.
    pub values: Vec<(FunctionId, Value)>,

    /// The first of them: a call has an action for each combination of values that it reads.
    pub action_of_call: IdVec<CallId, Option<ActionId>>,
    pub facts: Facts,
    pub calls: Calls,
}

impl GroundTask {
    pub fn atom_count(&self) -> usize {
        self.literals.len()
    }

    /// The same task, in which each operator also needs its atoms in `extra`.
    pub fn with_more_needs(&self, extra: &Lists<OpId, AtomId>) -> Self {
        let needs =
            self.ops.needs.entries().map(|(op, needs)| needs.iter().chain(&extra[op]).copied());
        let ops = Operators { needs: translated(needs), ..self.ops.clone() };
        Self { true_after: true_after(&ops), ops, ..self.clone() }
    }

    /// The steps of a plan that ends at `level`, which counts the goal test.
    pub fn plan_steps(&self, level: Level) -> usize {
        level.saturating_sub(self.has_goal_test.into()) as usize
    }

    pub fn is_goal_state(&self, state: Row<AtomId>) -> bool {
        self.goal.iter().all(|&atom| state.contains(atom))
    }

    #[inline]
    pub fn can_run(&self, action: ActionId, state: Row<AtomId>) -> bool {
        self.ops.holds(self.ops.main_of(action), &|atom| state.contains(atom))
    }

    /// Whether the action of `op` can run in `state`, and then has the effects of `op`.
    #[inline]
    pub fn can_fire(&self, op: OpId, state: Row<AtomId>) -> bool {
        self.ops.holds(op, &|atom| state.contains(atom))
            && (self.ops.kind[op] == OpKind::Main || self.can_run(self.ops.action_of[op], state))
    }

    pub fn is_goal_test(&self, action: ActionId) -> bool {
        self.ops.actions[action].call.is_none()
    }

    /// The schema and the arguments of `action`; `None` for the goal test.
    pub fn call(&self, action: ActionId) -> Option<(SchemaId, &[ObjectId])> {
        self.ops.actions[action].call.map(|call| self.calls.get(call))
    }

    /// The calls of `plan`, without the step of the goal test and those that are empty.
    pub fn calls_of(&self, plan: &Steps) -> Vec<Vec<CallId>> {
        let steps = plan[..self.plan_steps(plan.len() as Level)].iter();
        let calls = steps
            .map(|step| Vec::from_iter(step.iter().filter_map(|&it| self.ops.actions[it].call)));
        calls.filter(|step| !step.is_empty()).collect()
    }

    /// The actions of `call`, in order.
    pub fn actions_of(&self, call: CallId) -> impl Iterator<Item = ActionId> {
        let from = self.action_of_call[call].map_or(self.ops.actions.len(), Idx::index);
        let later = (from..self.ops.actions.len()).map(ActionId::new);
        later.take_while(move |&action| self.ops.actions[action].call == Some(call))
    }

    pub fn atom_name(&self, model: &Model, atom: AtomId) -> String {
        let Some(literal) = self.literals[atom] else { return "the goal".to_owned() };
        let (predicate, objects) = self.facts.get(literal.fact);
        let name = match predicate
            .index()
            .checked_sub(model.predicates.len())
            .map(|it| &self.values[it])
        {
            None => ground_text(model, &model.predicates[predicate].name, objects),
            Some((function, value)) => {
                let value = value.as_ref().map_or("undefined".to_owned(), ToString::to_string);
                format!("(= {} {value})", fluent_text(model, *function, objects))
            }
        };
        if literal.positive { name } else { format!("(not {name})") }
    }

    pub fn action_name(&self, model: &Model, action: ActionId) -> String {
        match self.ops.actions[action].call {
            Some(call) => self.calls.name(model, call),
            None => "the goal test".to_owned(),
        }
    }
}

impl Calls {
    /// The action as a plan has it, such as `(move a b)`.
    pub fn name(&self, model: &Model, call: CallId) -> String {
        let (schema, objects) = self.get(call);
        ground_text(model, &model.schemas[schema].name, objects)
    }
}
