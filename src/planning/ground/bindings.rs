//! Runs a join plan: finds each binding of a schema's parameters that may be applicable.

use super::indexes::Indexes;
use super::instantiate::{Instantiator, Known, object_of};
use super::join::{Pattern, Step};
use super::tuples::FactId;
use crate::index::Idx;
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{Formula, Model, ObjectId, Schema, Term, VariableId};

/// Why a join ended early.
pub(super) enum Break {
    /// The visitor has seen enough.
    Enough,
    Halt(Halt),
}

impl From<Halt> for Break {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// One run of a join plan. `visit` sees the arguments of each binding, once.
pub(super) struct Join<'a, 'b, Visit> {
    pub model: &'a Model,
    pub schema: &'a Schema,
    /// The conjuncts of the precondition that the plan does not test.
    pub tests: &'b [&'a Formula],
    pub indexes: &'b Indexes,
    /// The first so many facts are in `indexes`, and only they may be matched.
    pub admitted: usize,
    pub known: Known<'b>,
    pub instantiator: &'b mut Instantiator<'a>,
    pub visit: Visit,
}

impl<'a, Visit: FnMut(&[ObjectId]) -> Result<(), Break>> Join<'a, '_, Visit> {
    fn members(&self, variable: VariableId) -> &'a [ObjectId] {
        &self.model.types[self.schema.variables[variable].type_id].members
    }

    /// Visits each way to extend the current binding by `steps`.
    pub fn extend(&mut self, steps: &[Step]) -> Result<(), Break> {
        let Some((step, rest)) = steps.split_first() else { return self.emit() };
        match step {
            Step::Match(pattern, index) => {
                let binding = &self.instantiator.binding;
                let object_at = |position| object_of(pattern.atom.terms[position], binding);
                for &fact in self.indexes.candidates(*index, object_at) {
                    self.instantiator.meter.tick()?;
                    if self.matches(pattern, fact) {
                        self.extend(rest)?;
                    }
                }
            }
            Step::LookUp(atom) => {
                let fact = self.instantiator.find(atom, self.known.facts);
                if fact.is_some_and(|fact| fact.index() < self.admitted) {
                    self.instantiator.meter.tick()?;
                    self.extend(rest)?;
                }
            }
            Step::Test(test) => {
                if !self.instantiator.is_impossible(test, self.known)? {
                    self.extend(rest)?;
                }
            }
            Step::Copy(variable, term) => {
                let object = object_of(*term, &self.instantiator.binding);
                if is_among(object, self.members(*variable)) {
                    self.instantiator.binding[*variable] = object;
                    self.extend(rest)?;
                }
            }
            Step::Enumerate { combinations: 0, .. } => {}
            Step::Enumerate { variable, combinations, limit } => {
                limit.check(*combinations)?;
                for &object in self.members(*variable) {
                    self.instantiator.meter.tick()?;
                    self.instantiator.binding[*variable] = object;
                    self.extend(rest)?;
                }
            }
        }
        Ok(())
    }

    pub fn matches(&mut self, pattern: &Pattern, fact: FactId) -> bool {
        let (predicate, objects) = self.known.facts.get(fact);
        let binding = &mut self.instantiator.binding;
        let mut terms = pattern.atom.terms.iter().zip(&pattern.binds).zip(objects);
        predicate == pattern.atom.predicate
            && terms.all(|((&term, &binds), &object)| match term {
                Term::Variable(variable) if binds => {
                    binding[variable] = object;
                    let of_type = &self.model.types[self.schema.variables[variable].type_id];
                    is_among(object, &of_type.members)
                }
                _ => object_of(term, binding) == object,
            })
    }

    fn emit(&mut self) -> Result<(), Break> {
        for test in self.tests {
            if self.instantiator.is_impossible(test, self.known)? {
                return Ok(());
            }
        }
        (self.visit)(&self.instantiator.binding.as_slice()[..self.schema.parameter_count])
    }
}

/// The members of a type are sorted, and as a rule were declared in one run.
#[inline]
fn is_among(object: ObjectId, members: &[ObjectId]) -> bool {
    let (Some(&first), Some(&last)) = (members.first(), members.last()) else { return false };
    let is_run = last.index() - first.index() + 1 == members.len();
    (first..=last).contains(&object) && (is_run || members.binary_search(&object).is_ok())
}
