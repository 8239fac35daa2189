//! Action costs: the effects on `total-cost`, the values that they read, and the metric.

use super::{Reader, requirements, unsupported};
use crate::planning::pddl::model::{Amount, Effect, FunctionId, FunctionValue, Term};
use crate::planning::pddl::syntax::{Node, head, words};
use crate::planning::pddl::wording::suggestion;

const TOTAL_COST: &str = "total-cost";

impl<'a> Reader<'a> {
    /// `(increase (total-cost) AMOUNT)`.
    pub(super) fn cost(&mut self, node: Node<'a>) -> Option<Effect> {
        let text = node.as_str();
        let [target, amount] = self.operands(text, node.into_inner())?;
        self.increase(text, target.as_str(), amount.as_str())
    }

    /// `(increase total-cost 1)`, which has the shape of an atom.
    pub(super) fn bare_cost(&mut self, text: &'a str) -> Option<Effect> {
        let [_, target, amount] = words(text).collect::<Vec<_>>()[..] else {
            self.source.error(text, "expected `(increase (total-cost) AMOUNT)`");
            return None;
        };
        self.increase(text, target, amount)
    }

    fn increase(&mut self, text: &'a str, target: &'a str, amount: &'a str) -> Option<Effect> {
        if !words(target).eq([TOTAL_COST]) {
            self.function_term(target)?;
            self.source.unsupported(text, unsupported::NUMBERS);
            return None;
        }
        self.need(requirements::COSTS, text);
        let is_computed =
            head(amount) == TOTAL_COST || unsupported::operator(head(amount)).is_some();
        let amount = if is_computed {
            self.source.unsupported(amount, "action costs that are computed from numeric fluents");
            return None;
        } else if amount.starts_with('(') || self.functions.contains(amount) {
            let (function, terms) = self.function_term(amount)?;
            Amount::Function(function, terms)
        } else {
            Amount::Number(self.number(amount)?)
        };
        Some(Effect::Cost(amount, self.source.span_of(text)))
    }

    fn function_term(&mut self, text: &'a str) -> Option<(FunctionId, Vec<Term>)> {
        let name = head(text);
        let Some(function) = self.functions.find(text) else {
            self.source.error_with(name, format!("undeclared function `{name}`"), || {
                let names = self.model.functions.iter().map(|function| function.name.as_str());
                suggestion(name, names.chain([TOTAL_COST]))
            });
            return None;
        };
        let parameters = self.model.functions[function].parameters.clone();
        Some((function, self.arguments(text, &parameters)?))
    }

    fn number(&self, text: &str) -> Option<f64> {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        if number.is_none() {
            self.source.error(text, format!("expected a number, found `{text}`"));
        }
        number
    }

    /// `(= (function objects) NUMBER)` in the initial state. The total cost always starts at 0.
    pub(super) fn function_value(
        &mut self,
        term: &'a str,
        value: &'a str,
    ) -> Option<FunctionValue> {
        if self.object(value).is_some() && value.parse::<f64>().is_err() {
            self.source.unsupported(value, unsupported::OBJECT_FLUENTS);
            return None;
        }
        let value = self.number(value);
        if words(term).eq([TOTAL_COST]) {
            return None;
        }
        let (function, terms) = self.function_term(term)?;
        let (objects, span) = (super::problem::objects(terms), self.source.span_of(term));
        Some(FunctionValue { function, objects, value: value?, span })
    }

    pub(super) fn read_metric(&mut self, section: Node<'a>) {
        let text = section.as_str();
        let is_usual = |quantity| words(text).eq([":metric", "minimize", quantity]);
        self.model.minimises_cost = is_usual(TOTAL_COST);
        if !is_usual(TOTAL_COST) && !is_usual("total-time") {
            self.source.warning(text, "this metric is ignored: plans have the fewest steps");
        }
    }
}
