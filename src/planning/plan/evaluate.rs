//! Conditions and effects of the lifted model to their values in a state, in three-valued logic.

use std::ops::{ControlFlow, Not};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::verdict::Fault;
use crate::index::{IdVec, Idx};
use crate::planning::pddl::limits;
use crate::planning::pddl::model::{
    Amount, Atom, Effect, Formula, FunctionId, Model, ObjectId, PredicateId, Term, Variable,
    VariableId,
};

/// A write takes memory as well as time, so it counts as this many evaluations.
const WRITE_WEIGHT: u64 = 20;

/// Kleene's truth values. `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    #[default]
    False,
    Unknown,
    True,
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

pub(super) type GroundAtom = (PredicateId, Vec<ObjectId>);
/// A state as one action sees it.
pub(super) type View<'a> = &'a dyn Fn(&GroundAtom) -> Truth;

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
    pub fixed_cost: f64,
    pub cost_terms: Vec<(FunctionId, Vec<ObjectId>)>,
}

/// Evaluates the formulas of one action, or the goal.
pub(super) struct Evaluator<'a> {
    pub model: &'a Model,
    pub variables: &'a IdVec<VariableId, Variable>,
    view: View<'a>,
    binding: IdVec<VariableId, ObjectId>,
    /// Reused for each look-up.
    probe: GroundAtom,
    work: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        model: &'a Model,
        variables: &'a IdVec<VariableId, Variable>,
        arguments: &[ObjectId],
        view: View<'a>,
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

    fn objects(&self, terms: &[Term]) -> Vec<ObjectId> {
        terms.iter().map(|&term| self.object(term)).collect()
    }

    fn spend(&mut self, work: u64) -> Result<(), Fault> {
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
                Ok((self.view)(&self.probe))
            }
            Formula::Equal(left, right, _) => {
                Ok((self.object(*left) == self.object(*right)).into())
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
            Formula::Atom(_) | Formula::Equal(..) | Formula::Not(..) => Ok(None),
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
            Effect::Cost(Amount::Number(number), _) => effects.fixed_cost += number,
            Effect::Cost(Amount::Function(function, terms), _) => {
                self.spend(WRITE_WEIGHT)?;
                effects.cost_terms.push((*function, self.objects(terms)));
            }
        }
        Ok(())
    }
}
