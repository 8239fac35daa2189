//! A condition that is not true, to the part of it that a message should name.

use indexmap::IndexSet;

use super::evaluate::{Evaluator, GroundAtom};
use super::verdict::Fault;
use crate::planning::pddl::model::{Formula, GroundFluent, Model};
use crate::planning::pddl::source::printable;
use crate::planning::pddl::truth::Truth;
use crate::planning::pddl::wording::{FormulaWriter, fluent_text, ground_text};

/// A quantifier can have more instances than memory holds.
const MAX_UNMET_PARTS: usize = 100_000;

/// What a condition reads, and another action changes.
pub(super) enum Unknown {
    Atom(GroundAtom),
    Fluent(GroundFluent),
}

pub(super) fn atom_text(model: &Model, (predicate, objects): &GroundAtom) -> String {
    ground_text(model, &model.predicates[*predicate].name, objects)
}

impl Evaluator<'_> {
    /// The smallest part that `formula` needs in order to be `wanted` and that is not so, and a
    /// clause on the values of the fluents that it compares.
    pub(super) fn unmet_part(
        &mut self,
        formula: &Formula,
        wanted: bool,
    ) -> Result<[String; 2], Fault> {
        if let Formula::Not(inner, _) = formula {
            return self.unmet_part(inner, !wanted);
        }
        let mut is_unmet = |this: &mut Self, part: &Formula| Ok(this.truth(part)? != wanted.into());
        if needs_all_parts(formula, wanted)
            && let Some(part) = self.find_part(formula, &mut is_unmet)?
        {
            return self.unmet_part(part, wanted);
        }
        Ok(self.describe(formula, wanted))
    }

    /// Each smallest part that `formula` needs in order to be true and that is not so.
    pub(super) fn all_unmet_parts(&mut self, formula: &Formula) -> Vec<String> {
        let mut parts = IndexSet::new();
        if self.collect_unmet(formula, true, &mut parts).is_err() {
            parts.insert("…".to_owned());
        }
        Vec::from_iter(parts)
    }

    fn collect_unmet(
        &mut self,
        formula: &Formula,
        wanted: bool,
        parts: &mut IndexSet<String>,
    ) -> Result<(), Fault> {
        self.spend(1)?;
        if let Formula::Not(inner, _) = formula {
            self.collect_unmet(inner, !wanted, parts)?;
        } else if needs_all_parts(formula, wanted) {
            self.find_part(formula, &mut |this, part| {
                this.collect_unmet(part, wanted, parts).map(|()| false)
            })?;
        } else if self.truth(formula)? != wanted.into() {
            let text = self.describe(formula, wanted).concat();
            self.spend(text.len() as u64)?;
            if parts.len() == MAX_UNMET_PARTS {
                return Err(Fault::OverLimit);
            }
            parts.insert(printable(&text));
        }
        Ok(())
    }

    fn describe(&self, formula: &Formula, wanted: bool) -> [String; 2] {
        let binding = self.binding.iter().copied().map(Some).collect();
        let mut writer = FormulaWriter { model: self.model, variables: self.variables, binding };
        [writer.signed(formula, wanted), self.values_in(formula)]
    }

    fn values_in(&self, formula: &Formula) -> String {
        let Formula::Compare(comparison, _) = formula else { return String::new() };
        let fluents = IndexSet::<_>::from_iter(comparison.fluents().map(|term| self.fluent(term)));
        let clause = |(fluent, separator): (&GroundFluent, &str)| {
            let name = fluent_text(self.model, fluent.0, &fluent.1);
            match self.view.value(fluent).flatten() {
                Some(value) => format!("{separator} {name} is {value}"),
                None => format!("{separator} {name} has no value"),
            }
        };
        fluents.iter().zip([":"].into_iter().chain(std::iter::repeat(","))).map(clause).collect()
    }

    /// An atom or a fluent that leaves `formula` unknown.
    pub(super) fn unknown_part(&mut self, formula: &Formula) -> Result<Option<Unknown>, Fault> {
        let mut is_unknown =
            |this: &mut Self, part: &Formula| Ok(this.truth(part)? == Truth::Unknown);
        match formula {
            Formula::Atom(atom) => Ok(Some(Unknown::Atom(self.ground(atom)))),
            Formula::Compare(comparison, _) => {
                let mut fluents = comparison.fluents().map(|term| self.fluent(term));
                Ok(fluents.find(|fluent| self.view.value(fluent).is_none()).map(Unknown::Fluent))
            }
            Formula::Not(inner, _) => self.unknown_part(inner),
            _ => self
                .find_part(formula, &mut is_unknown)?
                .map_or(Ok(None), |part| self.unknown_part(part)),
        }
    }
}

/// Whether `formula` has the value `wanted` only if each operand or instance has it.
fn needs_all_parts(formula: &Formula, wanted: bool) -> bool {
    match formula {
        Formula::And(..) | Formula::Forall(..) => wanted,
        Formula::Or(..) | Formula::Exists(..) => !wanted,
        Formula::Atom(_) | Formula::Equal(..) | Formula::Compare(..) | Formula::Not(..) => false,
    }
}
