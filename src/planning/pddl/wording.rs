//! Pieces of messages: the nearest name, counted nouns, and the model's nodes as PDDL.

use super::expression::Expression;
use super::model::{
    Formula, FunctionId, FunctionTerm, Model, ObjectId, Term, Variable, VariableId,
};
use super::number::{Operator, Relation};
use crate::index::IdVec;

/// Bounds the time that one suggestion takes.
const MAX_CANDIDATES: usize = 50_000;
const LONGEST_NAME: usize = 100;

/// "did you mean …?", if one of `names` is a slip of the hand away from `wrong`.
pub(crate) fn suggestion<'a>(
    wrong: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    if wrong.len() > LONGEST_NAME {
        return None;
    }
    let tolerance = wrong.len().div_ceil(3);
    let sorted_letters = |name: &str| {
        let mut letters = name.as_bytes().to_vec();
        letters.sort_unstable();
        letters
    };
    let names = names.into_iter().take(MAX_CANDIDATES);
    let (_, nearest) = names
        .filter(|name| *name != wrong && name.len().abs_diff(wrong.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(wrong, name), name))
        .filter(|&(distance, _)| distance <= tolerance && distance < wrong.len())
        .min_by_key(|&(distance, name)| {
            (distance, sorted_letters(name) != sorted_letters(wrong))
        })?;
    Some(format!("did you mean `{nearest}`?"))
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `(name a b)`.
pub(crate) fn call_text<'a>(name: &'a str, arguments: impl IntoIterator<Item = &'a str>) -> String {
    let words: Vec<_> = std::iter::once(name).chain(arguments).collect();
    format!("({})", words.join(" "))
}

/// A predicate or a function with its objects.
pub(crate) fn ground_text(model: &Model, name: &str, objects: &[ObjectId]) -> String {
    call_text(name, objects.iter().map(|&object| model.objects[object].as_str()))
}

pub(crate) fn fluent_text(model: &Model, function: FunctionId, objects: &[ObjectId]) -> String {
    ground_text(model, &model.functions[function].name, objects)
}

/// Writes the formulas of one schema, one rule or the goal as PDDL.
pub(crate) struct FormulaWriter<'a> {
    pub model: &'a Model,
    pub variables: &'a IdVec<VariableId, Variable>,
    /// The objects to show in place of variables, but for those of a quantifier that is shown.
    pub binding: IdVec<VariableId, Option<ObjectId>>,
}

impl FormulaWriter<'_> {
    /// The condition that `formula` has the value `wanted`.
    pub fn signed(&mut self, formula: &Formula, wanted: bool) -> String {
        let text = self.text(formula);
        if wanted { text } else { format!("(not {text})") }
    }

    fn text(&mut self, formula: &Formula) -> String {
        let model = self.model;
        match formula {
            Formula::Atom(atom) => self.call(&model.predicates[atom.predicate].name, &atom.terms),
            Formula::Equal(left, right, _) => self.call("=", &[*left, *right]),
            Formula::Compare(comparison, _) => {
                self.applied(word_for(&Relation::WORDS, comparison.relation), &comparison.sides)
            }
            Formula::Not(inner, _) => self.signed(inner, false),
            Formula::And(parts, _) | Formula::Or(parts, _) => {
                let name = if matches!(formula, Formula::And(..)) { "and" } else { "or" };
                let parts: Vec<_> = parts.iter().map(|part| self.text(part)).collect();
                call_text(name, parts.iter().map(String::as_str))
            }
            Formula::Forall(variables, body, _) | Formula::Exists(variables, body, _) => {
                let name = if matches!(formula, Formula::Forall(..)) { "forall" } else { "exists" };
                let declared = variables.iter().map(|&id| &self.variables[id]);
                let declared =
                    declared.map(|it| format!("{} - {}", it.name, model.types[it.type_id].name));
                let declared = declared.collect::<Vec<_>>().join(" ");
                variables.iter().for_each(|&variable| self.binding[variable] = None);
                format!("({name} ({declared}) {})", self.text(body))
            }
        }
    }

    fn applied(&self, word: &str, operands: &[Expression<FunctionTerm>]) -> String {
        let text = |operand: &Expression<FunctionTerm>| match operand {
            Expression::Constant(value) => value.iter().map(ToString::to_string).collect(),
            Expression::Fluent(it) => self.call(&self.model.functions[it.function].name, &it.terms),
            Expression::Arithmetic(operator, operands) => {
                self.applied(word_for(&Operator::WORDS, *operator), operands)
            }
        };
        call_text(word, Vec::from_iter(operands.iter().map(text)).iter().map(String::as_str))
    }

    fn call(&self, name: &str, terms: &[Term]) -> String {
        let object = |id: ObjectId| self.model.objects[id].as_str();
        let word = |term: &Term| match *term {
            Term::Variable(id) => self.binding[id].map_or(self.variables[id].name.as_str(), object),
            Term::Object(id) => object(id),
        };
        call_text(name, terms.iter().map(word))
    }
}

fn word_for<T: PartialEq>(table: &[(&'static str, T)], meaning: T) -> &'static str {
    table.iter().find(|(_, own)| *own == meaning).expect("each has a word").0
}
