//! Nodes to conditions, and the scopes of their variables.

use super::{Reader, requirements, unsupported};
use crate::planning::pddl::limits;
use crate::planning::pddl::model::{Formula, Variable, VariableId};
use crate::planning::pddl::syntax::{Node, Rule, head};
use crate::planning::pddl::wording::{counted, suggestion};

const CONNECTIVES: [&str; 12] = [
    "and",
    "or",
    "not",
    "imply",
    "forall",
    "exists",
    "when",
    "increase",
    "decrease",
    "assign",
    "scale-up",
    "scale-down",
];

impl<'a> Reader<'a> {
    pub(super) fn condition(&mut self, node: Node<'a>) -> Option<Formula> {
        let (rule, text) = (node.as_rule(), node.as_str());
        let span = self.source.span_of(text);
        match rule {
            Rule::comparison => self.comparison(text),
            Rule::atom if self.is_flat_comparison(text) => self.comparison(text),
            Rule::atom if head(text) == "=" => self.equality(text),
            Rule::atom => self.atom(text).map(Formula::Atom),
            Rule::and => Some(Formula::And(self.conditions(node), span)),
            Rule::or => {
                self.need(requirements::DISJUNCTION, text);
                Some(Formula::Or(self.conditions(node), span))
            }
            Rule::not => self.negation(node),
            Rule::imply => self.implication(node),
            Rule::forall => {
                self.need(requirements::FORALL, text);
                let (variables, body) = self.quantified(node, Self::condition)?;
                Some(Formula::Forall(variables, body, span))
            }
            Rule::exists => {
                self.need(requirements::EXISTS, text);
                let (variables, body) = self.quantified(node, Self::condition)?;
                Some(Formula::Exists(variables, body, span))
            }
            _ => self.reject(node, "a condition"),
        }
    }

    fn conditions(&mut self, node: Node<'a>) -> Vec<Formula> {
        node.into_inner().filter_map(|part| self.condition(part)).collect()
    }

    fn negation(&mut self, node: Node<'a>) -> Option<Formula> {
        let text = node.as_str();
        let [inner] = self.operands(text, node.into_inner())?;
        let inner = self.condition(inner)?;
        if !matches!(inner, Formula::Equal(..) | Formula::Compare(..)) {
            self.need(requirements::NEGATION, text);
        }
        Some(Formula::Not(Box::new(inner), self.source.span_of(text)))
    }

    fn implication(&mut self, node: Node<'a>) -> Option<Formula> {
        let (text, span) = (node.as_str(), self.source.span_of(node.as_str()));
        self.need(requirements::DISJUNCTION, text);
        let [premise, conclusion] = self.operands(text, node.into_inner())?;
        let (premise, conclusion) = (self.condition(premise), self.condition(conclusion));
        Some(Formula::Or(vec![Formula::Not(Box::new(premise?), span), conclusion?], span))
    }

    fn equality(&mut self, text: &'a str) -> Option<Formula> {
        self.need(requirements::EQUALITY, text);
        let terms = self.arguments(text, &[super::types::object(); 2])?;
        Some(Formula::Equal(terms[0], terms[1], self.source.span_of(text)))
    }

    /// Notes that the list `text` uses `requirement`.
    pub(super) fn need(&mut self, requirement: &'static str, text: &str) {
        self.requirements.need(requirement, self.source, head(text));
    }

    /// Exactly `N` operands of the construct `text`.
    pub(super) fn operands<const N: usize>(
        &self,
        text: &str,
        operands: impl Iterator<Item = Node<'a>>,
    ) -> Option<[Node<'a>; N]> {
        let operands: Vec<_> = operands.collect();
        let (count, word) = (operands.len(), head(text));
        let is_bare = operands.first().is_some_and(|first| first.as_rule() == Rule::name);
        let operands = operands.try_into().ok();
        if operands.is_none() {
            let message = format!("`{word}` takes {}, but is given {count}", counted(N, "operand"));
            self.source.error_with(word, message, || {
                let help = match is_bare {
                    true => "an atom needs parentheses of its own",
                    false => "join several with `(and …)`, or look for a misplaced `)`",
                };
                (count > N).then(|| help.to_owned())
            });
        }
        operands
    }

    /// The variables of a quantifier, and its body as `read` in their scope.
    pub(super) fn quantified<T>(
        &mut self,
        node: Node<'a>,
        read: fn(&mut Self, Node<'a>) -> Option<T>,
    ) -> Option<(Vec<VariableId>, Box<T>)> {
        let text = node.as_str();
        let mut parts = node.into_inner();
        let outer = self.scope.len();
        self.bind(parts.next()?.into_inner());
        let body = self.operands(text, parts).and_then(|[body]| read(self, body));
        let variables = self.scope.split_off(outer);
        Some((variables, Box::new(body?)))
    }

    /// Brings a list of variables into scope.
    pub(super) fn bind(&mut self, list: impl Iterator<Item = Node<'a>>) {
        let outer = self.scope.len();
        for (name, type_id) in self.typed_list(list, Rule::variable) {
            if self.scope.len() == limits::VARIABLES {
                return self.source.over_limit(name, limits::VARIABLES, "variables in scope");
            }
            if self.scope[outer..].iter().any(|&id| self.variables[id].name == name) {
                self.source.error(name, format!("variable `{name}` is declared twice"));
            }
            // A missing question mark has been reported.
            let name = format!("?{}", name.trim_start_matches('?'));
            self.scope.push(self.variables.push(Variable { name, type_id }));
        }
    }

    /// Says why `node` is not the `expected` thing.
    #[cold]
    pub(super) fn reject<T>(&self, node: Node<'a>, expected: &str) -> Option<T> {
        let (source, text, word) = (self.source, node.as_str(), head(node.as_str()));
        match node.as_rule() {
            Rule::list => self.reject_list(node, expected),
            Rule::name | Rule::variable | Rule::keyword => {
                source.error_with(text, format!("expected {expected}, found `{text}`"), || {
                    let is_head = self.predicates.contains(text) || CONNECTIVES.contains(&text);
                    is_head.then(|| format!("put it in parentheses: `({text} …)`"))
                });
            }
            _ => source.error_with(word, format!("`{word}` is not allowed in {expected}"), || {
                (word == "=")
                    .then(|| "a fluent gets a value by `(assign (FUNCTION …) 1)`".to_owned())
            }),
        }
        None
    }

    /// A list that is no construct, and no atom either as it holds another list.
    fn reject_list(&self, node: Node<'a>, expected: &str) {
        let (source, text) = (self.source, node.as_str());
        let parts: Vec<_> = node.into_inner().collect();
        let inner = parts.iter().find(|part| part.as_rule() == Rule::list).map(Node::as_str);
        let word = |place: usize| parts.get(place).map_or("", Node::as_str);
        let name = word(0);
        if parts.first().is_none_or(|first| first.as_rule() != Rule::name) {
            let help = || name.starts_with('(').then(|| "is an `and` missing here?".to_owned());
            source.error_with(text, format!("expected {expected}, which starts with a name"), help);
        } else if matches!((name, word(1)), ("at", "start" | "end") | ("over", "all")) {
            source.unsupported(text, "the timed conditions and effects of durative actions");
        } else if name == "at" && word(1).parse::<f64>().is_ok() {
            source.unsupported(text, "timed initial literals");
        } else if let Some(features) = unsupported::operator(name) {
            source.unsupported(name, features);
        } else if self.predicates.contains(name) {
            let inner = inner.unwrap_or(text);
            if self.functions.contains(head(inner)) {
                return source.unsupported(inner, unsupported::OBJECT_FLUENTS);
            }
            let help = || Some("is a `)` missing before this?".to_owned());
            source.error_with(inner, format!("an argument of `{name}` cannot be a list"), help);
        } else if matches!(name, "forall" | "exists") {
            source.error(name, format!("expected `({name} (?x - type) …)`"));
        } else {
            let message = format!("expected {expected}, found `{name}`");
            source.error_with(name, message, || suggestion(name, CONNECTIVES));
        }
    }
}
