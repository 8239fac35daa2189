//! Declares objects, predicates and functions.

use super::signature_names::SignatureNames;
use super::{Reader, numbers, requirements, types, unsupported};
use crate::index::{IdVec, Idx};
use crate::planning::pddl::model::{ObjectId, Signature, TypeId};
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::{Node, Rule, head};

impl<'a> Reader<'a> {
    /// Reads the `:constants` or the `:objects` of one file.
    pub(super) fn declare_objects(&mut self, sections: impl Iterator<Item = Node<'a>>) {
        let inherited = self.model.objects.len();
        for section in sections {
            let declared = self.typed_list(section.into_inner(), Rule::name);
            self.objects.reserve(declared.len());
            for (name, type_id) in declared {
                if let Some(known) = self.object(name) {
                    self.redeclare_object(name, known, type_id, known.index() < inherited);
                } else {
                    self.objects.insert(name, self.model.objects.push(name.to_owned()));
                    self.object_types.push(type_id);
                }
            }
        }
    }

    /// An object may be named again with a type on the same branch, and takes the narrower one.
    fn redeclare_object(&mut self, name: &str, id: ObjectId, new: TypeId, is_constant: bool) {
        let old = self.object_types[id];
        let (is_narrower, is_wider) = (self.types.fits(new, old), self.types.fits(old, new));
        if !is_narrower && !is_wider {
            let (old, new) = (self.types.name(old), self.types.name(new));
            let message = format!("object `{name}` is declared both as `{old}` and as `{new}`");
            let help = || Some("rename one of them; letter case does not tell names apart".into());
            return self.source.error_with(name, message, help);
        }
        if !is_constant {
            self.source.warning(name, format!("object `{name}` is declared twice"));
        }
        if is_narrower {
            self.object_types[id] = new;
        }
    }

    pub(super) fn declare_predicates(&mut self, section: Node<'a>) {
        for node in section.into_inner() {
            let Some((name, signature)) = self.signature(node, "predicate") else { continue };
            // Old domains declare equality, which is built in.
            if name != "=" {
                let all = &mut self.model.predicates;
                declare(self.source, name, signature, &mut self.predicates, all);
            }
        }
    }

    pub(super) fn declare_functions(&mut self, section: Node<'a>) {
        for node in section.into_inner() {
            let text = node.as_str();
            if node.as_rule() == Rule::type_mark {
                if !matches!(head(&text[1..]), "number" | "int" | "integer" | "float" | "real") {
                    self.source.unsupported(text, unsupported::OBJECT_FLUENTS);
                }
                continue;
            }
            let Some((name, signature)) = self.signature(node, "function") else { continue };
            if name == numbers::TOTAL_COST {
                self.requirements.need(requirements::COSTS, self.source, text);
            }
            declare(self.source, name, signature, &mut self.functions, &mut self.model.functions);
        }
    }

    fn signature(&mut self, node: Node<'a>, noun: &str) -> Option<(&'a str, Signature)> {
        let text = node.as_str();
        if node.as_rule() != Rule::signature {
            match unsupported::field(head(text)) {
                Some(features) => self.source.unsupported(head(text), features),
                None => self.source.error(text, format!("expected a {noun} such as `(name ?x)`")),
            }
            return None;
        }
        let mut parts = node.into_inner();
        let name = parts.next()?.as_str();
        let parameters = self.parameter_types(parts);
        Some((
            name,
            Signature { name: name.to_owned(), parameters, span: self.source.span_of(text) },
        ))
    }
}

/// A name may be declared again. If that is with other types, the places in which they differ take
/// any object; with another arity, it is another predicate or function.
fn declare<'a, I: Idx>(
    source: &Source,
    name: &'a str,
    signature: Signature,
    names: &mut SignatureNames<'a, I>,
    all: &mut IdVec<I, Signature>,
) {
    let arity = signature.parameters.len();
    if let Some(known) = names.nearest(name, || arity) {
        let first = &mut all[known];
        if first.parameters == signature.parameters {
            return source.warning(name, format!("`{name}` is declared twice"));
        }
        source.slip(name, format!("`{name}` is declared twice, with different parameters"), || {
            let line = source.line_of(source.slice(first.span));
            Some(format!("the first declaration is on line {line}"))
        });
        if !source.is_lenient() {
            return;
        }
        if first.parameters.len() == arity {
            let places = first.parameters.iter_mut().zip(signature.parameters);
            return places
                .filter(|(old, new)| **old != *new)
                .for_each(|(old, _)| *old = types::object());
        }
    }
    names.insert(name, arity, all.push(signature));
}
