//! Nodes to action schemas and their effects.

use rustc_hash::FxHashMap;

use super::{Reader, requirements, unsupported};
use crate::planning::pddl::model::{Atom, Effect, Schema, SchemaId, Variable};
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::{Node, Rule, head};
use crate::planning::pddl::wording::suggestion;

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];
/// Each pair of actions with one name is compared.
const MAX_NAMESAKES: usize = 64;

impl<'a> Reader<'a> {
    pub(super) fn read_actions(&mut self, sections: impl Iterator<Item = Node<'a>>) {
        let mut names = FxHashMap::default();
        for section in sections {
            let text = section.as_str();
            let mut parts = section.into_inner();
            let Some(name) = parts.next().filter(|first| first.as_rule() == Rule::name) else {
                self.source.error(head(text), "expected a name after `:action`");
                continue;
            };
            let name = name.as_str();
            let schema = self.fields(parts).map(|fields| self.schema(name, text, fields));
            let schema = schema.map(|schema| self.model.schemas.push(schema));
            let namesakes: &mut Vec<_> = names.entry(name).or_default();
            self.report_namesakes(name, schema, namesakes);
            namesakes.push((name, schema));
        }
    }

    /// Actions may share a name as long as each line of a plan can mean only one of them.
    fn report_namesakes(
        &self,
        name: &str,
        schema: Option<SchemaId>,
        earlier: &[(&str, Option<SchemaId>)],
    ) {
        let Some(&(last, _)) = earlier.last() else { return };
        let is_apart = |&(_, other): &(_, Option<SchemaId>)| {
            schema.zip(other).is_some_and(|(one, other)| !self.take_the_same_arguments(one, other))
        };
        let is_slip = earlier.len() < MAX_NAMESAKES && earlier.iter().all(is_apart);
        let report = if is_slip { Source::slip } else { Source::error_with };
        report(self.source, name, format!("action `{name}` is declared twice"), || {
            Some(format!("the other one is on line {}", self.source.line_of(last)))
        });
    }

    fn take_the_same_arguments(&self, one: SchemaId, other: SchemaId) -> bool {
        let [one, other] = [one, other].map(|id| self.model.schemas[id].parameters());
        let share_an_object = |(one, other): (&Variable, &Variable)| {
            let fits = |given, wanted: &Variable| self.types.fits(given, wanted.type_id);
            one.type_id == other.type_id
                || self.object_types.iter().any(|&given| fits(given, one) && fits(given, other))
        };
        one.len() == other.len() && one.iter().zip(other).all(share_an_object)
    }

    /// The nodes of [`FIELDS`], in that order, unless the variables cannot be known.
    fn fields(&self, parts: impl Iterator<Item = Node<'a>>) -> Option<[Option<Node<'a>>; 3]> {
        let mut fields = [None, None, None];
        let (mut follows_stray, mut has_stray) = (false, false);
        for part in parts {
            let (rule, word) = (part.as_rule(), head(part.as_str()));
            let rules = [Rule::parameters, Rule::precondition, Rule::effect];
            let place = rules.iter().position(|&field| field == rule);
            match place {
                Some(place) if fields[place].is_none() => fields[place] = Some(part),
                Some(_) => self.source.error(word, format!("the action has a second `{word}`")),
                None if follows_stray && rule != Rule::keyword => {}
                None => self.report_stray_field(word),
            }
            follows_stray = place.is_none();
            has_stray |= follows_stray;
            if unsupported::field(word).is_some() {
                return None;
            }
        }
        (fields[0].is_some() || !has_stray).then_some(fields)
    }

    fn report_stray_field(&self, word: &str) {
        if let Some(features) = unsupported::field(word) {
            self.source.unsupported(word, features);
        } else if word == ":parameters" {
            self.source.error(word, "expected a list in parentheses after `:parameters`");
        } else {
            let message =
                format!("expected `:parameters`, `:precondition` or `:effect`, found `{word}`");
            self.source.error_with(word, message, || suggestion(word, FIELDS));
        }
    }

    fn schema(&mut self, name: &str, text: &str, fields: [Option<Node<'a>>; 3]) -> Schema {
        let [parameters, precondition, effect] = fields;
        let span = self.source.span_of(text);
        parameters
            .into_iter()
            .flat_map(Node::into_inner)
            .for_each(|list| self.bind(list.into_inner()));
        let parameter_count = self.scope.len();
        let precondition = precondition.and_then(|field| self.sole_operand(field, Self::condition));
        let effect = effect.and_then(|field| self.sole_operand(field, Self::effect));
        self.scope.clear();
        Schema {
            name: name.to_owned(),
            variables: std::mem::take(&mut self.variables),
            parameter_count,
            precondition: precondition.unwrap_or_default(),
            effect: effect.unwrap_or(Effect::And(Vec::new(), span)),
            span,
        }
    }

    /// What `read` makes of the one formula that follows a keyword.
    pub(super) fn sole_operand<T>(
        &mut self,
        field: Node<'a>,
        read: fn(&mut Self, Node<'a>) -> Option<T>,
    ) -> Option<T> {
        let [operand] = self.operands(field.as_str(), field.into_inner())?;
        read(self, operand)
    }

    fn effect(&mut self, node: Node<'a>) -> Option<Effect> {
        let (rule, text) = (node.as_rule(), node.as_str());
        let span = self.source.span_of(text);
        match rule {
            Rule::change => self.change(text),
            Rule::atom if self.is_flat_change(text) => self.change(text),
            Rule::atom if head(text) != "=" => {
                let atom = self.atom(text)?;
                self.basic(atom, "an effect").map(Effect::Add)
            }
            Rule::not => {
                let atom = self.negated_atom(node, "an effect")?;
                self.basic(atom, "an effect").map(Effect::Delete)
            }
            Rule::and => {
                let parts = node.into_inner().filter_map(|part| self.effect(part));
                Some(Effect::And(parts.collect(), span))
            }
            Rule::forall => {
                self.need(requirements::CONDITIONAL, text);
                let (variables, body) = self.quantified(node, Self::effect)?;
                Some(Effect::Forall(variables, body, span))
            }
            Rule::when => {
                self.need(requirements::CONDITIONAL, text);
                let [condition, body] = self.operands(text, node.into_inner())?;
                let (condition, body) = (self.condition(condition), self.effect(body));
                Some(Effect::When(condition?, Box::new(body?), span))
            }
            _ => self.reject(node, "an effect"),
        }
    }

    /// The atom under a `not`, in a place where nothing else may be negated.
    pub(super) fn negated_atom(&mut self, node: Node<'a>, place: &str) -> Option<Atom> {
        let [inner] = self.operands(node.as_str(), node.into_inner())?;
        if inner.as_rule() == Rule::atom && head(inner.as_str()) != "=" {
            return self.atom(inner.as_str());
        }
        self.source.error(inner.as_str(), format!("only an atom can be negated in {place}"));
        None
    }
}
