//! The nodes of a list such as `a b - t c` to names with their types.

use super::{Reader, requirements, types, unsupported};
use crate::planning::pddl::model::TypeId;
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::{Node, Rule, head, words};
use crate::planning::pddl::wording::suggestion;

/// Names that share a type.
pub(super) struct Group<'a> {
    pub names: Vec<&'a str>,
    /// No word for an untyped group, and several for an `either`.
    pub type_names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    /// Splits a list of `item`s, which are names or variables, at its type marks.
    pub(super) fn groups(
        &mut self,
        nodes: impl Iterator<Item = Node<'a>>,
        item: Rule,
    ) -> Vec<Group<'a>> {
        let mut groups = Vec::new();
        let mut names: Vec<&str> = Vec::new();
        for node in nodes {
            let (rule, text) = (node.as_rule(), node.as_str());
            let type_names = match (rule, names.last_mut()) {
                (Rule::type_mark, _) => {
                    words(&text[1..]).skip(usize::from(text.ends_with(')'))).collect()
                }
                // `?x- t`: after a variable, a name can only be a type.
                (Rule::name, Some(last)) if item == Rule::variable && last.ends_with('-') => {
                    *last = &last[..last.len() - 1];
                    vec![text]
                }
                _ if rule == item && text != "-" && text != "?" => {
                    names.push(text);
                    continue;
                }
                // Reading a stray name as what it seems to be spares each later use an error.
                (Rule::name, _) if self.types.find(text).is_some() => {
                    self.report_stray_item(text, item);
                    vec![text]
                }
                _ => {
                    self.report_stray_item(text, item);
                    names.extend(Some(text).filter(|_| rule == Rule::name && text != "-"));
                    continue;
                }
            };
            self.requirements.need(requirements::TYPING, self.source, text);
            groups.push(Group { names: std::mem::take(&mut names), type_names });
        }
        groups.push(Group { names, type_names: Vec::new() });
        groups
    }

    fn report_stray_item(&self, text: &str, item: Rule) {
        let word = head(text);
        if let Some(features) = unsupported::field(word) {
            self.source.unsupported(word, features);
        } else if text == "-" {
            self.source.error(text, "expected a type after `-`");
        } else if item == Rule::name {
            self.source.error(text, format!("expected a name, found `{text}`"));
        } else {
            self.source.error_with(text, format!("expected a variable, found `{text}`"), || {
                Some(match self.types.find(text) {
                    Some(_) => format!("a type follows a hyphen between spaces: `?x - {text}`"),
                    None => "a variable is a name after a question mark: `?x`".to_owned(),
                })
            });
        }
    }

    /// The items of a typed list, each with its type.
    pub(super) fn typed_list(
        &mut self,
        nodes: impl Iterator<Item = Node<'a>>,
        item: Rule,
    ) -> Vec<(&'a str, TypeId)> {
        let mut items = Vec::new();
        for Group { names, type_names } in self.groups(nodes, item) {
            let type_id = self.resolve_type(&type_names, false);
            items.extend(names.into_iter().map(|name| (name, type_id)));
        }
        items
    }

    /// The types in the declaration of a predicate or a function. They only serve to check
    /// arguments, so one that is undeclared is a slip.
    pub(super) fn parameter_types(&mut self, nodes: impl Iterator<Item = Node<'a>>) -> Vec<TypeId> {
        let mut types = Vec::new();
        for Group { names, type_names } in self.groups(nodes, Rule::variable) {
            types.extend(std::iter::repeat_n(self.resolve_type(&type_names, true), names.len()));
        }
        types
    }

    fn resolve_type(&mut self, names: &[&str], may_slip: bool) -> TypeId {
        let Some(first) = names.first() else { return types::object() };
        let find = |name: &&str| {
            self.types.find(name).unwrap_or_else(|| {
                let help = || suggestion(name, self.types.declared_names());
                let report = if may_slip { Source::slip } else { Source::error_with };
                report(self.source, name, format!("undeclared type `{name}`"), help);
                types::unknown()
            })
        };
        let alternatives = names.iter().map(find).collect();
        self.types.union(alternatives, self.source, first)
    }
}
