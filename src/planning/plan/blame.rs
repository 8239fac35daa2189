//! A condition that is not true, to the part of it that a message should name.

use super::evaluate::{Evaluator, GroundAtom, Truth};
use super::verdict::Fault;
use crate::planning::pddl::model::{Formula, Model, Term, VariableId};
use crate::planning::pddl::wording::{call_text, ground_text};

pub(super) fn atom_text(model: &Model, (predicate, objects): &GroundAtom) -> String {
    ground_text(model, &model.predicates[*predicate].name, objects)
}

impl Evaluator<'_> {
    /// The smallest part that `formula` needs in order to be `wanted`, and that is not so.
    pub(super) fn unmet_part(&mut self, formula: &Formula, wanted: bool) -> Result<String, Fault> {
        let needs_all_parts = match formula {
            Formula::Not(inner, _) => return self.unmet_part(inner, !wanted),
            Formula::And(..) | Formula::Forall(..) => wanted,
            Formula::Or(..) | Formula::Exists(..) => !wanted,
            Formula::Atom(_) | Formula::Equal(..) => false,
        };
        let mut is_unmet = |this: &mut Self, part: &Formula| Ok(this.truth(part)? != wanted.into());
        if needs_all_parts && let Some(part) = self.find_part(formula, &mut is_unmet)? {
            return self.unmet_part(part, wanted);
        }
        let text = self.text(formula, &mut Vec::new());
        Ok(if wanted { text } else { format!("(not {text})") })
    }

    /// An atom of unknown value that leaves `formula` unknown.
    pub(super) fn unknown_atom(&mut self, formula: &Formula) -> Result<Option<GroundAtom>, Fault> {
        let mut is_unknown =
            |this: &mut Self, part: &Formula| Ok(this.truth(part)? == Truth::Unknown);
        match formula {
            Formula::Atom(atom) => Ok(Some(self.ground(atom))),
            Formula::Not(inner, _) => self.unknown_atom(inner),
            _ => self
                .find_part(formula, &mut is_unknown)?
                .map_or(Ok(None), |part| self.unknown_atom(part)),
        }
    }

    /// `formula` as PDDL, with objects for all variables but those in `unbound`.
    fn text(&self, formula: &Formula, unbound: &mut Vec<VariableId>) -> String {
        let model = self.model;
        let word = |&term: &Term| match term {
            Term::Variable(id) if unbound.contains(&id) => self.variables[id].name.as_str(),
            _ => &model.objects[self.object(term)],
        };
        match formula {
            Formula::Atom(atom) => {
                call_text(&model.predicates[atom.predicate].name, atom.terms.iter().map(word))
            }
            Formula::Equal(left, right, _) => call_text("=", [left, right].map(word)),
            Formula::Not(inner, _) => format!("(not {})", self.text(inner, unbound)),
            Formula::And(parts, _) | Formula::Or(parts, _) => {
                let name = if matches!(formula, Formula::And(..)) { "and" } else { "or" };
                let parts: Vec<_> = parts.iter().map(|part| self.text(part, unbound)).collect();
                call_text(name, parts.iter().map(String::as_str))
            }
            Formula::Forall(variables, body, _) | Formula::Exists(variables, body, _) => {
                let name = if matches!(formula, Formula::Forall(..)) { "forall" } else { "exists" };
                let declared = variables.iter().map(|&id| &self.variables[id]);
                let declared =
                    declared.map(|it| format!("{} - {}", it.name, model.types[it.type_id].name));
                let declared = declared.collect::<Vec<_>>().join(" ");
                unbound.extend(variables);
                let body = self.text(body, unbound);
                unbound.truncate(unbound.len() - variables.len());
                format!("({name} ({declared}) {body})")
            }
        }
    }
}
