//! Numeric fluents: expressions, comparisons, effects, initial values and the metric.

use super::{Reader, requirements, unsupported};
use crate::planning::pddl::expression::{Change, Comparison, Expression};
use crate::planning::pddl::limits;
use crate::planning::pddl::model::{
    Effect, Formula, FunctionId, FunctionTerm, FunctionValue, Signature, Span,
};
use crate::planning::pddl::number::{ChangeKind, Number, Operator, Relation, meaning};
use crate::planning::pddl::syntax::{head, operands_of, words};
use crate::planning::pddl::wording::{counted, suggestion};

pub(super) const TOTAL_COST: &str = "total-cost";
const TOTAL_TIME: &str = "total-time";

impl<'a> Reader<'a> {
    /// Whether `text`, which has the shape of an atom, compares numbers.
    pub(super) fn is_flat_comparison(&self, text: &str) -> bool {
        let is_numeric = |word| {
            (self.functions.contains(word) || Number::parse(word).is_some())
                && self.object(word).is_none()
        };
        match meaning(&Relation::WORDS, head(text)) {
            Some(Relation::Equal) => words(text).any(is_numeric),
            relation => relation.is_some() && !self.predicates.contains(head(text)),
        }
    }

    /// Whether `text`, which has the shape of an atom, is an effect such as `(increase fuel 1)`.
    pub(super) fn is_flat_change(&self, text: &str) -> bool {
        meaning(&ChangeKind::WORDS, head(text)).is_some() && !self.predicates.contains(head(text))
    }

    pub(super) fn comparison(&mut self, text: &'a str) -> Option<Formula> {
        self.need(requirements::NUMBERS, text);
        let relation = meaning(&Relation::WORDS, head(text))?;
        let [left, right] = self.two_operands(text)?.map(|side| self.expression(side));
        let comparison = Comparison { relation, sides: [left?, right?] };
        Some(Formula::Compare(Box::new(comparison), self.source.span_of(text)))
    }

    pub(super) fn change(&mut self, text: &'a str) -> Option<Effect> {
        let kind = meaning(&ChangeKind::WORDS, head(text))?;
        let [target, amount] = self.two_operands(text)?;
        let is_cost = kind == ChangeKind::Increase && head(target) == TOTAL_COST;
        self.need(if is_cost { requirements::COSTS } else { requirements::NUMBERS }, text);
        let (target, amount) = (self.function_term(target), self.expression(amount));
        let change = Change { kind, target: target?, amount: amount? };
        Some(Effect::Change(Box::new(change), self.source.span_of(text)))
    }

    fn two_operands(&self, text: &'a str) -> Option<[&'a str; 2]> {
        let wrong = |operands: &Vec<_>| self.report_operand_count(text, 2, operands.len());
        operands_of(text).try_into().inspect_err(wrong).ok()
    }

    fn report_operand_count(&self, text: &str, wanted: usize, given: usize) {
        let (word, wanted) = (head(text), counted(wanted, "operand"));
        self.source.error(word, format!("`{word}` takes {wanted}, but is given {given}"));
    }

    fn expression(&mut self, text: &'a str) -> Option<Expression<FunctionTerm>> {
        let (word, is_list) = (head(text), text.starts_with('('));
        if let Some(operator) = meaning(&Operator::WORDS, word).filter(|_| is_list) {
            self.arithmetic(operator, text)
        } else if is_list || self.functions.contains(word) || word == TOTAL_COST {
            self.function_term(text).map(Expression::Fluent)
        } else {
            Some(Expression::Constant(Some(self.number(text)?)))
        }
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        text: &'a str,
    ) -> Option<Expression<FunctionTerm>> {
        let mut operands =
            Vec::from_iter(operands_of(text).into_iter().map(|it| self.expression(it)));
        match (operator, operands.len()) {
            (Operator::Subtract, 1) => {
                operands.insert(0, Some(Expression::Constant(Some(Number::ZERO))))
            }
            (_, 2) | (Operator::Add | Operator::Multiply, 3..) => {}
            (_, given) => {
                self.report_operand_count(text, 2, given);
                return None;
            }
        }
        Some(Expression::Arithmetic(operator, operands.into_iter().collect::<Option<_>>()?))
    }

    fn function_term(&mut self, text: &'a str) -> Option<FunctionTerm> {
        if words(text).eq([TOTAL_COST]) {
            let function = self.built_in(TOTAL_COST);
            self.model.total_cost = Some(function);
            return Some(FunctionTerm { function, terms: Vec::new() });
        }
        let Some(function) = self.functions.find(text) else {
            self.report_unknown_function(head(text));
            return None;
        };
        if let Some(list) = operands_of(text).into_iter().find(|it| it.starts_with('(')) {
            let message = format!("an argument of `{}` cannot be a list", head(text));
            self.source.error(list, message);
            return None;
        }
        let parameters = self.model.functions[function].parameters.clone();
        Some(FunctionTerm { function, terms: self.arguments(text, &parameters)? })
    }

    fn report_unknown_function(&self, name: &str) {
        self.source.error_with(name, format!("undeclared function `{name}`"), || {
            if self.predicates.contains(name) {
                return Some(format!("`{name}` is a predicate; numbers go under `:functions`"));
            }
            let names = self.model.functions.iter().map(|function| function.name.as_str());
            suggestion(name, names.chain([TOTAL_COST]))
        });
    }

    /// A function without parameters that need not be declared.
    fn built_in(&mut self, name: &'static str) -> FunctionId {
        let declared = self.functions.nearest(name, || 0);
        declared.filter(|&it| self.model.functions[it].parameters.is_empty()).unwrap_or_else(|| {
            let signature =
                Signature { name: name.to_owned(), parameters: Vec::new(), span: Span::default() };
            let function = self.model.functions.push(signature);
            self.functions.insert(name, 0, function);
            function
        })
    }

    fn number(&self, text: &str) -> Option<Number> {
        match Number::parse(text) {
            Some(Ok(number)) => return Some(number),
            Some(Err(_)) => self.source.over_limit(text, limits::NUMBER_BITS, "bits in a number"),
            None => self.source.error(text, format!("expected a number, found `{text}`")),
        }
        None
    }

    /// `(= (function objects) NUMBER)` in the initial state.
    pub(super) fn function_value(
        &mut self,
        term: &'a str,
        value: &'a str,
    ) -> Option<FunctionValue> {
        if self.object(value).is_some() && Number::parse(value).is_none() {
            self.source.unsupported(value, unsupported::OBJECT_FLUENTS);
            return None;
        }
        let value = self.number(value);
        let FunctionTerm { function, terms } = self.function_term(term)?;
        let (objects, span) = (super::problem::objects(terms), self.source.span_of(term));
        Some(FunctionValue { function, objects, value: value?, span })
    }

    /// `total-cost` starts at 0, unless it has a value and is more than a tally.
    pub(super) fn start_total_cost(&mut self) {
        let Some(function) = self.model.total_cost else { return };
        let is_tally = self.model.is_action_cost(function);
        match self.model.values.iter_mut().find(|entry| entry.function == function) {
            Some(entry) if is_tally && entry.value != Number::ZERO => {
                let message = "this start value is ignored: a plan costs what its actions add";
                self.source.warning(self.source.slice(entry.span), message);
                entry.value = Number::ZERO;
            }
            Some(_) => {}
            None => {
                let (objects, span) = (Box::default(), Span::default());
                self.model.values.push(FunctionValue {
                    function,
                    objects,
                    value: Number::ZERO,
                    span,
                });
            }
        }
    }

    /// The quantity of `(:metric minimize …)`. No plan depends on it, so a fault is no error.
    pub(super) fn metric(&mut self, text: &'a str) -> Option<Expression<FunctionTerm>> {
        let ["minimize", quantity] = operands_of(text)[..] else { return None };
        if !self.functions.contains(TOTAL_TIME) && words(quantity).any(|word| word == TOTAL_TIME) {
            self.model.total_time = Some(self.built_in(TOTAL_TIME));
        }
        let source = self.source;
        source.attempt(|| self.expression(quantity))
    }

    /// Keeps a `metric` that some action can change.
    pub(super) fn adopt_metric(&mut self, text: &str, metric: Option<Expression<FunctionTerm>>) {
        let usage = &self.model.usage;
        self.model.metric =
            metric.filter(|it| it.fluents().any(|term| usage[term.function].is_changed));
        let is_usual = |quantity| words(text).eq([":metric", "minimize", quantity]);
        if self.model.metric.is_none() && !is_usual(TOTAL_COST) && !is_usual(TOTAL_TIME) {
            self.source.warning(text, "this metric is ignored: plans have the fewest steps");
        }
    }
}
