//! The part of a formula that is never true.

use std::ops::ControlFlow;

use super::Variables;
use crate::planning::ground::instantiate::{CONTINUE, Instantiator, Known};
use crate::planning::ground::symbols::fluent_of;
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{Atom, Formula, Model, ObjectId, PredicateId, Term, VariableId};
use crate::planning::pddl::wording::{FormulaWriter, call_text, fluent_text};

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Lack {
    /// Some of its objects may be left open.
    Atom(PredicateId, Vec<Option<ObjectId>>),
    Formula(String),
}

impl Lack {
    pub fn of(atom: &Atom, object_of: impl Fn(VariableId) -> Option<ObjectId>) -> Self {
        let object = |term: &Term| match *term {
            Term::Variable(variable) => object_of(variable),
            Term::Object(object) => Some(object),
        };
        Self::Atom(atom.predicate, atom.terms.iter().map(object).collect())
    }

    pub fn name(&self, model: &Model) -> String {
        let name = |object: &Option<ObjectId>| object.map_or("?", |id| &model.objects[id]);
        match self {
            Self::Atom(predicate, objects) => {
                call_text(&model.predicates[*predicate].name, objects.iter().map(name))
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
        Formula::Atom(atom) if wanted => {
            Ok(Some(Lack::of(atom, |it| Some(instantiator.binding[it]))))
        }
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
    let mut text = writer.signed(formula, wanted);
    if let Formula::Compare(comparison, _) = formula {
        let mut fluents = comparison.fluents().map(|term| fluent_of(term, binding));
        if let Some((function, objects)) = fluents.find(|it| symbols.initial_value(it).is_none()) {
            text += &format!(", where {} has no value", fluent_text(model, function, &objects));
        }
    }
    text
}
