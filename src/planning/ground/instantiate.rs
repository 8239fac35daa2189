//! Fills objects into formulas, expands quantifiers, and folds what cannot change.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::condition::{Condition, Junction};
use super::guards::Guards;
use super::symbols::{Symbol, Symbols, constant_truth};
use super::task::Literal;
use super::tuples::{FactId, Facts};
use crate::control::Control;
use crate::index::{IdVec, Idx};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::model::{
    Atom, Effect, Formula, Model, ObjectId, PredicateId, Term, Variable, VariableId,
};

const STEPS_BETWEEN_CHECKS: u64 = 1 << 12;

/// An object for each variable. Those of unbound variables mean nothing.
pub(super) type Binding = IdVec<VariableId, ObjectId>;

pub(super) fn object_of(term: Term, binding: &Binding) -> ObjectId {
    match term {
        Term::Variable(variable) => binding[variable],
        Term::Object(object) => object,
    }
}

/// How the actions can change a predicate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Changes {
    pub added: bool,
    pub deleted: bool,
    /// It changes through its rules.
    pub derived: bool,
}

impl Changes {
    pub const NONE: Self = Self { added: false, deleted: false, derived: false };
}

/// Counts grounding work, to enforce its limit and to look up from it now and then.
#[derive(Clone, Copy)]
pub(super) struct Meter<'a> {
    control: &'a Control,
    steps: u64,
    max_steps: u64,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, steps: 0, max_steps: Limit::GroundingSteps.maximum() as u64 }
    }

    /// A meter for work that may be given up, which reports its limit after `max_steps`.
    pub fn with_budget(self, max_steps: u64) -> Self {
        Self { steps: 0, max_steps, ..self }
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            self.control.check()?;
            if self.steps > self.max_steps {
                return Err(Halt::TooLarge(Limit::GroundingSteps));
            }
        }
        Ok(())
    }
}

/// The facts to fold against.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub facts: &'a Facts,
    /// The first so many facts are the initial state.
    pub initial: usize,
    /// Whether a fact that is missing is known never to be reached.
    pub is_complete: bool,
}

/// What is known of a ground atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Always(bool),
    Varies(FactId),
}

pub(super) struct Instantiator<'a> {
    pub model: &'a Model,
    pub changes: IdVec<PredicateId, Changes>,
    pub meter: Meter<'a>,
    pub variables: &'a IdVec<VariableId, Variable>,
    pub binding: Binding,
    objects: Vec<ObjectId>,
    /// The literals made since the last [`Self::bind`].
    pub size: usize,
    pub guards: Guards<'a>,
    pub symbols: Symbols<'a>,
    /// The values that symbols are known never to have.
    pub impossible: FxHashSet<(Symbol, bool)>,
    pub is_extended: bool,
}

impl<'a> Instantiator<'a> {
    pub fn new(model: &'a Model, control: &'a Control) -> Self {
        let mut changes = IdVec::filled(Changes::default(), model.predicates.len());
        model.rules.iter().for_each(|rule| changes[rule.head.predicate].derived = true);
        for schema in model.schemas.iter() {
            for_each_write(&schema.effect, &mut |atom, adds| {
                changes[atom.predicate].added |= adds;
                changes[atom.predicate].deleted |= !adds;
            });
        }
        let meter = Meter::new(control);
        let (variables, binding) = (&model.goal_variables, Binding::default());
        let guards = Guards::new(model, &changes);
        Self {
            model,
            changes,
            meter,
            variables,
            binding,
            objects: Vec::new(),
            size: 0,
            guards,
            symbols: Symbols::new(model),
            impossible: FxHashSet::default(),
            is_extended: model.is_extended(),
        }
    }

    /// Enters a schema, a rule or the goal, with `arguments` for its first variables.
    pub fn bind(&mut self, variables: &'a IdVec<VariableId, Variable>, arguments: &[ObjectId]) {
        (self.variables, self.size) = (variables, 0);
        self.binding.refill(ObjectId::new(0), variables.len());
        self.binding.iter_mut().zip(arguments).for_each(|(slot, &object)| *slot = object);
    }

    pub fn are_equal(&self, left: Term, right: Term) -> bool {
        object_of(left, &self.binding) == object_of(right, &self.binding)
    }

    /// The condition that `formula` has the truth value `wanted`.
    pub fn condition(
        &mut self,
        formula: &Formula,
        wanted: bool,
        known: Known,
    ) -> Result<Condition, Halt> {
        let mut junction = Junction::new(true);
        self.push_condition(formula, wanted, known, &mut junction)?;
        Ok(junction.finish())
    }

    /// Makes [`Self::condition`] a part of `junction`, and builds it only if it does not dissolve.
    #[inline]
    pub fn push_condition(
        &mut self,
        formula: &Formula,
        wanted: bool,
        known: Known,
        junction: &mut Junction,
    ) -> Result<(), Halt> {
        self.meter.tick()?;
        match formula {
            Formula::Atom(atom) if self.changes[atom.predicate].derived => {
                junction.push(self.symbol(Symbol::derived(atom, &self.binding), wanted)?);
            }
            Formula::Compare(comparison, _) => {
                let comparison = self.symbols.comparison(comparison, &self.binding)?;
                match constant_truth(&comparison) {
                    Some(value) => junction.push_constant(value == wanted),
                    None => junction.push(self.symbol(Symbol::Comparison(comparison), wanted)?),
                }
            }
            Formula::Atom(atom) => match self.value(atom, known)? {
                Value::Always(value) => junction.push_constant(value == wanted),
                Value::Varies(fact) => junction.push_literal(Literal { fact, positive: wanted }),
            },
            Formula::Equal(left, right, _) => {
                junction.push_constant(self.are_equal(*left, *right) == wanted);
            }
            Formula::Not(inner, _) => self.push_condition(inner, !wanted, known, junction)?,
            Formula::And(..) | Formula::Or(..) | Formula::Forall(..) | Formula::Exists(..) => {
                let is_all = matches!(formula, Formula::And(..) | Formula::Forall(..)) == wanted;
                if is_all == junction.is_all() {
                    return self.push_parts(formula, wanted, known, junction);
                }
                let mut inner = Junction::new(is_all);
                self.push_parts(formula, wanted, known, &mut inner)?;
                junction.push(inner.finish());
            }
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: Symbol, wanted: bool) -> Result<Condition, Halt> {
        self.size += 1;
        Limit::FormulaSize.check(self.size)?;
        Limit::Facts.check(self.symbols.list.len())?;
        Ok(Condition::Symbol(self.symbols.intern(symbol), wanted))
    }

    /// Pushes the operands of `formula`, or the instances of its body, until one decides
    /// `junction`.
    fn push_parts(
        &mut self,
        formula: &Formula,
        wanted: bool,
        known: Known,
        junction: &mut Junction,
    ) -> Result<(), Halt> {
        match formula {
            Formula::And(parts, _) | Formula::Or(parts, _) => {
                for part in parts {
                    self.push_condition(part, wanted, known, junction)?;
                    if junction.is_decided() {
                        break;
                    }
                }
                Ok(())
            }
            Formula::Forall(variables, body, _) | Formula::Exists(variables, body, _) => self
                .for_each_binding(variables, |this| {
                    this.push_condition(body, wanted, known, junction)?;
                    Ok(if junction.is_decided() { ControlFlow::Break(()) } else { CONTINUE })
                }),
            Formula::Atom(_) | Formula::Equal(..) | Formula::Compare(..) | Formula::Not(..) => {
                unreachable!("no parts")
            }
        }
    }

    /// The fact that `atom` is under the binding, if that has been reached.
    #[inline(always)]
    pub fn find(&mut self, atom: &Atom, facts: &Facts) -> Option<FactId> {
        self.objects.clear();
        self.objects.extend(atom.terms.iter().map(|&term| object_of(term, &self.binding)));
        facts.find(atom.predicate, &self.objects)
    }

    #[inline(always)]
    pub fn value(&mut self, atom: &Atom, known: Known) -> Result<Value, Halt> {
        let changes = self.changes[atom.predicate];
        let fact = match self.find(atom, known.facts) {
            Some(fact) if fact.index() < known.initial && !changes.deleted => {
                return Ok(Value::Always(true));
            }
            Some(fact) => fact,
            None if known.is_complete || !changes.added => return Ok(Value::Always(false)),
            // While exploring it only matters that the condition is not constant.
            None => FactId::new(0),
        };
        self.size += 1;
        Limit::FormulaSize.check(self.size)?;
        Ok(Value::Varies(fact))
    }

    pub fn for_each_binding(
        &mut self,
        variables: &[VariableId],
        mut visit: impl FnMut(&mut Self) -> Result<ControlFlow<()>, Halt>,
    ) -> Result<(), Halt> {
        let (model, declared) = (self.model, self.variables);
        let members = |variable: VariableId| &model.types[declared[variable].type_id].members;
        if variables.iter().any(|&variable| members(variable).is_empty()) {
            return Ok(());
        }
        let mut odometer = vec![0; variables.len()];
        loop {
            for (&variable, &position) in variables.iter().zip(&odometer) {
                self.binding[variable] = members(variable)[position];
            }
            let has_more = |wheel: &usize| odometer[*wheel] + 1 < members(variables[*wheel]).len();
            match (visit(self)?, (0..variables.len()).rfind(has_more)) {
                (ControlFlow::Continue(()), Some(wheel)) => {
                    odometer[wheel] += 1;
                    odometer[wheel + 1..].fill(0);
                }
                _ => return Ok(()),
            }
        }
    }
}

pub(super) const CONTINUE: ControlFlow<()> = ControlFlow::Continue(());

/// Visits each atom that `effect` may add (true) or delete (false).
fn for_each_write(effect: &Effect, visit: &mut impl FnMut(&Atom, bool)) {
    effect.visit_leaves(&mut |leaf| {
        if let Effect::Add(atom) | Effect::Delete(atom) = leaf {
            visit(atom, matches!(leaf, Effect::Add(_)));
        }
    });
}
