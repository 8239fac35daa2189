//! What exploring asks of a formula or an effect: whether it can hold, and what it can add.
//!
//! The answers are those that the conditions of [`Instantiator::condition`] would give, but no
//! condition is built, and the first part that settles the question ends the work.

use std::ops::ControlFlow;

use super::instantiate::{CONTINUE, Instantiator, Known, Value};
use super::symbols::{Symbol, constant_truth};
use super::writes::Writes;
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{Effect, Formula};

impl Instantiator<'_> {
    /// Whether `formula` is false in every state.
    pub fn is_impossible(&mut self, formula: &Formula, known: Known) -> Result<bool, Halt> {
        // Most tests are inequalities, and most bindings meet several.
        if let Formula::Not(inner, _) = formula
            && let Formula::Equal(left, right, _) = **inner
        {
            return Ok(self.are_equal(left, right));
        }
        self.size = 0;
        Ok(!self.can_be(formula, true, known)?)
    }

    /// Whether what cannot change leaves `formula` room to have the truth value `wanted`.
    pub fn can_be(&mut self, formula: &Formula, wanted: bool, known: Known) -> Result<bool, Halt> {
        self.meter.tick()?;
        // The answer for the whole, unless some part gives the other one.
        let needs_all = matches!(formula, Formula::And(..) | Formula::Forall(..)) == wanted;
        match formula {
            Formula::Atom(atom) if self.changes[atom.predicate].derived => {
                Ok(!self.impossible.contains(&(Symbol::derived(atom, &self.binding), wanted)))
            }
            Formula::Compare(comparison, _) => {
                let comparison = self.symbols.comparison(comparison, &self.binding)?;
                Ok(match constant_truth(&comparison) {
                    Some(value) => value == wanted,
                    None if comparison.is_undefined() => !wanted,
                    None => !self.impossible.contains(&(Symbol::Comparison(comparison), wanted)),
                })
            }
            Formula::Atom(atom) => Ok(self.value(atom, known)? != Value::Always(!wanted)),
            Formula::Equal(left, right, _) => Ok(self.are_equal(*left, *right) == wanted),
            Formula::Not(inner, _) => self.can_be(inner, !wanted, known),
            Formula::And(parts, _) | Formula::Or(parts, _) => {
                for part in parts {
                    if self.can_be(part, wanted, known)? != needs_all {
                        return Ok(!needs_all);
                    }
                }
                Ok(needs_all)
            }
            Formula::Forall(variables, body, _) | Formula::Exists(variables, body, _) => {
                let mut answer = needs_all;
                self.for_each_binding(variables, |this| {
                    answer = this.can_be(body, wanted, known)?;
                    Ok(if answer == needs_all { CONTINUE } else { ControlFlow::Break(()) })
                })?;
                Ok(answer)
            }
        }
    }

    /// Replaces `adds` by the adds of `effect` that can fire, without their conditions.
    pub fn possible_adds(
        &mut self,
        effect: &Effect,
        known: Known,
        adds: &mut Writes,
    ) -> Result<(), Halt> {
        adds.clear();
        self.collect_adds(effect, known, adds)
    }

    fn collect_adds(
        &mut self,
        effect: &Effect,
        known: Known,
        adds: &mut Writes,
    ) -> Result<(), Halt> {
        self.meter.tick()?;
        match effect {
            Effect::Add(atom) => self.write(atom, true, Writes::always(), adds),
            Effect::And(parts, _) => {
                parts.iter().try_for_each(|part| self.collect_adds(part, known, adds))
            }
            Effect::Forall(variables, body, _) => {
                self.expand(variables, body, known, |this| this.collect_adds(body, known, adds))
            }
            Effect::When(test, body, _) if self.can_be(test, true, known)? => {
                self.collect_adds(body, known, adds)
            }
            Effect::When(..) | Effect::Delete(_) | Effect::Change(..) => Ok(()),
        }
    }
}
