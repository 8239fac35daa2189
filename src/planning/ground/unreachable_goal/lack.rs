//! The part of a formula that is never true.

use std::ops::ControlFlow;

use super::{PartialBinding, Variables};
use crate::planning::ground::instantiate::{CONTINUE, Instantiator, Known};
use crate::planning::ground::symbols::fluent_of;
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{Atom, Formula, Model, ObjectId, PredicateId, Term, TypeId};
use crate::planning::pddl::source::printable;
use crate::planning::pddl::wording::{FormulaWriter, call_text, fluent_text};

/// What stands in one place of an atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Argument {
    Object(ObjectId),
    AnyOf(TypeId),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Lack {
    Atom(PredicateId, Vec<Argument>),
    /// Nothing is sought behind it.
    Formula(String),
}

impl Lack {
    pub fn of(model: &Model, atom: &Atom, variables: &Variables, binding: PartialBinding) -> Self {
        let argument = |term: &Term| match *term {
            Term::Variable(it) => {
                binding[it].map_or(Argument::AnyOf(variables[it].type_id), Argument::Object)
            }
            Term::Object(object) => Argument::Object(object),
        };
        let arguments = Vec::from_iter(atom.terms.iter().map(argument));
        let is_open_twice = |at: usize| {
            matches!(arguments[at], Argument::AnyOf(_))
                && atom.terms[..at].contains(&atom.terms[at])
        };
        if (0..arguments.len()).any(is_open_twice) {
            return Self::Formula(
                FormulaWriter { model, variables, binding }
                    .signed(&Formula::Atom(atom.clone()), true),
            );
        }
        Self::Atom(atom.predicate, arguments)
    }

    /// An open place shows as `?`, or as `?truck` unless any object will do.
    pub fn name(&self, model: &Model) -> String {
        let name = |argument: &Argument| match *argument {
            Argument::Object(object) => model.objects[object].clone(),
            Argument::AnyOf(id) if model.types[id].members.len() == model.objects.len() => {
                "?".into()
            }
            Argument::AnyOf(id) => format!("?{}", model.types[id].name),
        };
        match self {
            Self::Atom(predicate, arguments) => {
                let names = Vec::from_iter(arguments.iter().map(name));
                call_text(&model.predicates[*predicate].name, names.iter().map(String::as_str))
            }
            Self::Formula(text) => text.clone(),
        }
    }
}

/// The smallest part that `formula` needs in order to be `wanted`, and that never is so.
pub(super) fn blame(
    instantiator: &mut Instantiator,
    known: Known,
    formula: &Formula,
    wanted: bool,
    variables: &Variables,
) -> Result<Option<Lack>, Halt> {
    let needs_all = matches!(formula, Formula::And(..) | Formula::Forall(..)) == wanted;
    let blame = |this: &mut Instantiator, part, wanted| blame(this, known, part, wanted, variables);
    match formula {
        Formula::Not(inner, _) => blame(instantiator, inner, !wanted),
        Formula::And(parts, _) | Formula::Or(parts, _) if needs_all => {
            parts.iter().find_map(|part| blame(instantiator, part, wanted).transpose()).transpose()
        }
        Formula::Forall(bound, body, _) | Formula::Exists(bound, body, _) if needs_all => {
            let mut lack = None;
            instantiator.for_each_binding(bound, |this| {
                lack = blame(this, body, wanted)?;
                Ok(if lack.is_some() { ControlFlow::Break(()) } else { CONTINUE })
            })?;
            Ok(lack)
        }
        _ if instantiator.can_be(formula, wanted, known)? => Ok(None),
        Formula::Atom(atom) if wanted => Ok(Some(Lack::of(
            instantiator.model,
            atom,
            variables,
            instantiator.binding.iter().copied().map(Some).collect(),
        ))),
        _ => Ok(Some(Lack::Formula(formula_text(instantiator, formula, wanted, variables)))),
    }
}

/// With the name of a fluent that it compares and that has no value.
fn formula_text(
    instantiator: &mut Instantiator,
    formula: &Formula,
    wanted: bool,
    variables: &Variables,
) -> String {
    let Instantiator { model, binding, symbols, .. } = instantiator;
    let mut writer =
        FormulaWriter { model, variables, binding: binding.iter().copied().map(Some).collect() };
    let mut text = printable(&writer.signed(formula, wanted));
    if let Formula::Compare(comparison, _) = formula {
        let mut fluents = comparison.fluents().map(|term| fluent_of(term, binding));
        if let Some((function, objects)) = fluents.find(|it| symbols.initial_value(it).is_none()) {
            text += &format!(", where {} has no value", fluent_text(model, function, &objects));
        }
    }
    text
}
