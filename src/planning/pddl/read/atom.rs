//! The words of an atom or a function term to identifiers, with arity and types checked.

use super::{Reader, unsupported};
use crate::index::Idx;
use crate::planning::pddl::model::{Atom, Term, TypeId};
use crate::planning::pddl::syntax::{head, words};
use crate::planning::pddl::wording::{counted, suggestion};

/// How many later arguments are tried as the one that a misfit was swapped with.
const MAX_SWAPS: usize = 16;

impl<'a> Reader<'a> {
    pub(super) fn atom(&mut self, text: &'a str) -> Option<Atom> {
        let name = head(text);
        let Some(predicate) = self.predicates.find(text) else {
            self.report_unknown_predicate(name);
            return None;
        };
        // Taken out for the call, which needs the rest of the reader.
        let parameters = std::mem::take(&mut self.model.predicates[predicate].parameters);
        let terms = self.arguments(text, &parameters);
        self.model.predicates[predicate].parameters = parameters;
        Some(Atom { predicate, terms: terms?, span: self.source.span_of(text) })
    }

    pub(super) fn report_unknown_predicate(&self, name: &str) {
        if let Some(features) = unsupported::operator(name) {
            return self.source.unsupported(name, features);
        }
        self.source.error_with(name, format!("undeclared predicate `{name}`"), || {
            let names = self.model.predicates.iter().map(|predicate| predicate.name.as_str());
            if self.functions.contains(name) {
                Some(format!("`{name}` is a function; use it as in `(= ({name} …) 1)`"))
            } else if self.types.find(name).is_some() {
                Some(format!("`{name}` is a type; a predicate of that name must be declared too"))
            } else {
                suggestion(name, names)
            }
        });
    }

    /// The terms that follow the first word of `text`.
    pub(super) fn arguments(&mut self, text: &'a str, parameters: &[TypeId]) -> Option<Vec<Term>> {
        let mut terms = Vec::with_capacity(parameters.len());
        let mut count = 0;
        for word in words(text).skip(1) {
            terms.extend(self.term(word));
            count += 1;
        }
        if count != parameters.len() {
            let (name, wanted) = (head(text), counted(parameters.len(), "argument"));
            let message = format!("`{name}` takes {wanted}, but is given {count}");
            self.source.error_with(text, message, || {
                let types: Vec<_> = parameters.iter().map(|&id| self.types.name(id)).collect();
                (!types.is_empty()).then(|| format!("its parameters are: {}", types.join(", ")))
            });
            return None;
        }
        if terms.len() != count {
            return None;
        }
        if let Some(place) = self.misfit(&terms, parameters) {
            self.report_misfit(text, place, &terms, parameters);
        }
        Some(terms)
    }

    /// The first term that no object of its parameter's type can stand for.
    fn misfit(&mut self, terms: &[Term], parameters: &[TypeId]) -> Option<usize> {
        terms.iter().zip(parameters).position(|(&term, &wanted)| match term {
            Term::Object(object) => !self.types.fits(self.object_types[object], wanted),
            Term::Variable(id) => !self.types.overlap(self.variables[id].type_id, wanted),
        })
    }

    fn report_misfit(&mut self, text: &str, place: usize, terms: &[Term], parameters: &[TypeId]) {
        let partner = (place + 1..terms.len()).take(MAX_SWAPS).find(|&other| {
            let mut swapped = terms.to_vec();
            swapped.swap(place, other);
            self.misfit(&swapped, parameters).is_none()
        });
        let word = |place: usize| words(text).nth(place + 1).unwrap_or(text);
        let given = self.types.name(match terms[place] {
            Term::Object(object) => self.object_types[object],
            Term::Variable(id) => self.variables[id].type_id,
        });
        let (name, wanted, found) = (head(text), self.types.name(parameters[place]), word(place));
        let number = place + 1;
        let message = format!(
            "argument {number} of `{name}` must have type `{wanted}`, but `{found}` has type `{given}`"
        );
        self.source.slip(found, message, || {
            Some(format!("are `{found}` and `{}` in the wrong order?", word(partner?)))
        });
    }

    pub(super) fn term(&mut self, word: &'a str) -> Option<Term> {
        if word.starts_with('?') {
            let found = self.scope.iter().rev().find(|&&id| self.variables[id].name == word);
            if found.is_none() {
                self.report_unknown_term(word, "variable");
            }
            return found.copied().map(Term::Variable);
        }
        let Some(object) = self.object(word) else {
            self.report_unknown_term(word, "object");
            return None;
        };
        if object.index() >= self.visible_objects {
            let message =
                format!("`{word}` is an object of the problem, not a constant of the domain");
            self.source.warning(word, message);
        }
        Some(Term::Object(object))
    }

    fn report_unknown_term(&self, word: &str, noun: &str) {
        self.source.error_with(word, format!("undeclared {noun} `{word}`"), || {
            let variables = self.scope.iter().map(|&id| self.variables[id].name.as_str());
            suggestion(word, variables.chain(self.model.objects.iter().map(String::as_str)))
        });
    }
}
