//! Makes an action need what its numeric effects take for granted.
//!
//! In PDDL an action cannot apply if an effect of it reads an undefined value or divides by zero.
//! As far as that is the same in all states, it becomes an ordinary precondition here: an atom of
//! the static predicate `(has-value fare a b)`, or a comparison. The grounder then needs no effect
//! on a tally. The space in the name keeps the predicate apart from users' own.

use crate::index::IdVec;
use crate::planning::pddl::expression::{Change, Comparison, Expression};
use crate::planning::pddl::model::{
    Atom, Effect, Fact, Formula, FunctionId, FunctionTerm, Model, PredicateId, Signature, Span,
};
use crate::planning::pddl::number::{Number, Operator, Relation};

/// Starts the name of each such predicate.
pub(crate) const HAS_VALUE: &str = "has-value ";

/// `None` for a function that always has a value, or may get one later.
type HasValue = IdVec<FunctionId, Option<PredicateId>>;

pub(super) fn require_values(model: &mut Model) {
    let declare = |(id, function): (FunctionId, &Signature)| {
        let name = format!("{HAS_VALUE}{}", function.name);
        let is_fixed = !model.usage[id].is_assigned && Some(id) != model.total_cost;
        is_fixed.then(|| model.predicates.push(Signature { name, ..function.clone() }))
    };
    let has_value: HasValue = model.functions.entries().map(declare).collect();
    model.strata.grow(None, model.predicates.len());
    model.init.extend(model.values.iter().filter_map(|entry| {
        let predicate = has_value[entry.function]?;
        Some(Fact { predicate, objects: entry.objects.clone(), span: entry.span })
    }));
    for schema in model.schemas.iter_mut() {
        if let Some(need) = need_of(&schema.effect, &has_value) {
            let written = std::mem::take(&mut schema.precondition);
            schema.precondition = Formula::And(vec![written, need], schema.span);
        }
    }
}

/// The condition for every change in `effect` that fires.
fn need_of(effect: &Effect, has_value: &HasValue) -> Option<Formula> {
    let all = |needs: Vec<_>, span| (!needs.is_empty()).then(|| Formula::And(needs, span));
    match effect {
        Effect::Add(_) | Effect::Delete(_) => None,
        Effect::Change(change, span) => all(needs_of_change(change, *span, has_value), *span),
        Effect::And(parts, span) => {
            all(parts.iter().filter_map(|part| need_of(part, has_value)).collect(), *span)
        }
        Effect::Forall(variables, body, span) => {
            Some(Formula::Forall(variables.clone(), Box::new(need_of(body, has_value)?), *span))
        }
        Effect::When(condition, body, span) => {
            let need = need_of(body, has_value)?;
            Some(Formula::Or(vec![Formula::Not(Box::new(condition.clone()), *span), need], *span))
        }
    }
}

fn needs_of_change(
    change: &Change<FunctionTerm>,
    span: Span,
    has_value: &HasValue,
) -> Vec<Formula> {
    let is_defined = |term: &FunctionTerm| {
        let predicate = has_value[term.function]?;
        Some(Formula::Atom(Atom { predicate, terms: term.terms.clone(), span }))
    };
    let is_no_division_by_zero = |part: &Expression<FunctionTerm>| {
        let Expression::Arithmetic(Operator::Divide, operands) = part else { return None };
        let sides = [operands[1].clone(), Expression::Constant(Some(Number::ZERO))];
        let is_zero =
            Formula::Compare(Box::new(Comparison { relation: Relation::Equal, sides }), span);
        Some(Formula::Not(Box::new(is_zero), span))
    };
    let terms = change.amount.fluents().chain([&change.target]);
    terms
        .filter_map(is_defined)
        .chain(change.amount.parts().filter_map(is_no_division_by_zero))
        .collect()
}
