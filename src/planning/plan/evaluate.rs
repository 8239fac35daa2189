//! Conditions and effects of the lifted model to their values in a state, in three-valued logic.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::verdict::Fault;
use crate::index::{IdVec, Idx};
use crate::planning::pddl::expression::{Change, Expression};
use crate::planning::pddl::limits;
use crate::planning::pddl::model::{
    Atom, Effect, Formula, FunctionTerm, GroundFluent, Model, ObjectId, PredicateId, Term,
    Variable, VariableId,
};
use crate::planning::pddl::number::{Update, Value};
use crate::planning::pddl::truth::Truth;

/// A write takes memory as well as time, so it counts as this many evaluations.
pub(super) const WRITE_WEIGHT: u64 = 20;

pub(super) type GroundAtom = (PredicateId, Vec<ObjectId>);

/// A state as one action sees it.
pub(super) trait View {
    fn truth(&self, atom: &GroundAtom) -> Result<Truth, Fault>;

    /// `None` if it is unknown.
    fn value(&self, fluent: &GroundFluent) -> Option<Value>;
}

/// Whether any add effect, and any delete effect, of one action fires on one atom.
#[derive(Clone, Copy, Default)]
pub(super) struct Write {
    pub adds: Truth,
    delete_fires: Truth,
}

impl Write {
    /// An add wins over a delete.
    pub fn deletes(self) -> Truth {
        self.delete_fires.min(!self.adds)
    }
}

/// All that one action does or might do.
#[derive(Default)]
pub(super) struct Effects {
    pub writes: IndexMap<GroundAtom, Write, FxBuildHasher>,
    pub updates: IndexMap<GroundFluent, Update, FxBuildHasher>,
    /// A fluent of which it is unknown whether, or by how much, the action changes it.
    pub unsettled: Option<GroundFluent>,
}

/// Evaluates the formulas of one action, one rule or the goal.
pub(super) struct Evaluator<'a> {
    pub model: &'a Model,
    pub variables: &'a IdVec<VariableId, Variable>,
    pub view: &'a dyn View,
    pub binding: IdVec<VariableId, ObjectId>,
    /// Reused for each look-up.
    probe: GroundAtom,
    pub work: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        model: &'a Model,
        variables: &'a IdVec<VariableId, Variable>,
        arguments: &[ObjectId],
        view: &'a dyn View,
    ) -> Self {
        let mut binding = arguments.to_vec();
        binding.resize(variables.len(), ObjectId::new(0));
        let probe = (PredicateId::new(0), Vec::new());
        Self { model, variables, view, binding: binding.into(), probe, work: 0 }
    }

    pub fn object(&self, term: Term) -> ObjectId {
        match term {
            Term::Variable(variable) => self.binding[variable],
            Term::Object(object) => object,
        }
    }

    pub fn ground(&self, atom: &Atom) -> GroundAtom {
        (atom.predicate, self.objects(&atom.terms))
    }

    pub fn fluent(&self, term: &FunctionTerm) -> GroundFluent {
        (term.function, self.objects(&term.terms))
    }

    /// `None` if it reads an unknown fluent.
    pub fn value(&mut self, expression: &Expression<FunctionTerm>) -> Result<Option<Value>, Fault> {
        self.spend(expression.parts().count() as u64)?;
        let mut is_unknown = false;
        let value = expression.evaluate(&mut |term| {
            let value = self.view.value(&self.fluent(term));
            is_unknown |= value.is_none();
            value.flatten()
        })?;
        Ok((!is_unknown).then_some(value))
    }

    fn objects(&self, terms: &[Term]) -> Vec<ObjectId> {
        terms.iter().map(|&term| self.object(term)).collect()
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Fault> {
        self.work += work;
        if self.work > limits::EVALUATIONS { Err(Fault::OverLimit) } else { Ok(()) }
    }

    pub fn truth(&mut self, formula: &Formula) -> Result<Truth, Fault> {
        self.spend(1)?;
        match formula {
            Formula::Atom(atom) => {
                let mut objects = std::mem::take(&mut self.probe.1);
                objects.clear();
                objects.extend(atom.terms.iter().map(|&term| self.object(term)));
                self.probe = (atom.predicate, objects);
                self.view.truth(&self.probe)
            }
            Formula::Equal(left, right, _) => {
                Ok((self.object(*left) == self.object(*right)).into())
            }
            Formula::Compare(comparison, _) => {
                let [left, right] = &comparison.sides;
                Ok(match (self.value(left)?, self.value(right)?) {
                    (Some(left), Some(right)) => comparison.relation.holds(&left, &right).into(),
                    _ => Truth::Unknown,
                })
            }
            Formula::Not(inner, _) => Ok(!self.truth(inner)?),
            Formula::And(..) | Formula::Forall(..) => self.junction(formula, Truth::False),
            Formula::Or(..) | Formula::Exists(..) => self.junction(formula, Truth::True),
        }
    }

    /// The value of a formula that one part of value `decisive` decides.
    fn junction(&mut self, formula: &Formula, decisive: Truth) -> Result<Truth, Fault> {
        let mut undecided = !decisive;
        let decided = self.find_part(formula, &mut |this, part| {
            let truth = this.truth(part)?;
            if truth == Truth::Unknown {
                undecided = truth;
            }
            Ok(truth == decisive)
        })?;
        Ok(if decided.is_some() { decisive } else { undecided })
    }

    /// The first operand, or instance of a quantifier's body, that passes `test`. The variables
    /// are left bound to that instance.
    pub fn find_part<'f>(
        &mut self,
        formula: &'f Formula,
        test: &mut dyn FnMut(&mut Self, &Formula) -> Result<bool, Fault>,
    ) -> Result<Option<&'f Formula>, Fault> {
        match formula {
            Formula::And(parts, _) | Formula::Or(parts, _) => {
                for part in parts {
                    if test(self, part)? {
                        return Ok(Some(part));
                    }
                }
                Ok(None)
            }
            Formula::Forall(variables, body, _) | Formula::Exists(variables, body, _) => {
                let flow = self.each_binding(variables, &mut |this| test(this, body))?;
                Ok(flow.is_break().then_some(body))
            }
            Formula::Atom(_) | Formula::Equal(..) | Formula::Compare(..) | Formula::Not(..) => {
                Ok(None)
            }
        }
    }

    /// Binds `variables` in every way, until `stop` says so.
    fn each_binding(
        &mut self,
        variables: &[VariableId],
        stop: &mut dyn FnMut(&mut Self) -> Result<bool, Fault>,
    ) -> Result<ControlFlow<()>, Fault> {
        let (model, declared) = (self.model, self.variables);
        let range = |variable: VariableId| &model.types[declared[variable].type_id].members;
        for &variable in variables {
            let Some(&first) = range(variable).first() else {
                return Ok(ControlFlow::Continue(()));
            };
            self.binding[variable] = first;
        }
        let mut digits = vec![0; variables.len()];
        while !stop(self)? {
            let carries = digits.iter_mut().zip(variables).rev().all(|(digit, &variable)| {
                *digit = (*digit + 1) % range(variable).len();
                self.binding[variable] = range(variable)[*digit];
                *digit == 0
            });
            if carries {
                return Ok(ControlFlow::Continue(()));
            }
        }
        Ok(ControlFlow::Break(()))
    }

    pub fn effects(&mut self, effect: &Effect) -> Result<Effects, Fault> {
        let mut effects = Effects::default();
        self.collect(effect, Truth::True, &mut effects)?;
        Ok(effects)
    }

    /// Adds `effect`, whose enclosing conditions have the value `fires`, to `effects`.
    fn collect(
        &mut self,
        effect: &Effect,
        fires: Truth,
        effects: &mut Effects,
    ) -> Result<(), Fault> {
        self.spend(1)?;
        match effect {
            Effect::Add(atom) | Effect::Delete(atom) => {
                self.spend(WRITE_WEIGHT)?;
                let write = effects.writes.entry(self.ground(atom)).or_default();
                let is_add = matches!(effect, Effect::Add(_));
                let so_far = if is_add { &mut write.adds } else { &mut write.delete_fires };
                *so_far = fires.max(*so_far);
            }
            Effect::And(parts, _) => {
                parts.iter().try_for_each(|part| self.collect(part, fires, effects))?;
            }
            Effect::Forall(variables, body, _) => {
                let mut visit =
                    |this: &mut Self| this.collect(body, fires, effects).map(|()| false);
                _ = self.each_binding(variables, &mut visit)?;
            }
            Effect::When(condition, body, _) => match fires.min(self.truth(condition)?) {
                Truth::False => {}
                fires => self.collect(body, fires, effects)?,
            },
            Effect::Change(change, _) => self.change(change, fires, effects)?,
        }
        Ok(())
    }

    fn change(
        &mut self,
        change: &Change<FunctionTerm>,
        fires: Truth,
        effects: &mut Effects,
    ) -> Result<(), Fault> {
        self.spend(WRITE_WEIGHT)?;
        let target = self.fluent(&change.target);
        // The condition of an action cost need not be settled.
        let is_settled = fires == Truth::True || self.model.is_action_cost(target.0);
        match self.value(&change.amount)?.filter(|it| fires == Truth::True || it.is_some()) {
            Some(amount) if is_settled => {
                let update = effects.updates.entry(target).or_default();
                *update = update.with(change.kind, &amount)?;
            }
            _ => effects.unsettled = Some(target),
        }
        Ok(())
    }
}
