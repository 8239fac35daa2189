//! Makes an action need a value for each function term that its cost reads.
//!
//! In PDDL an action that reads an undefined value cannot apply. Here that becomes an ordinary
//! precondition on a static predicate, `(has-value fare a b)`, so the grounder and the validator
//! agree on it without knowing of it. The space in the name keeps it apart from users' predicates.

use crate::index::IdVec;
use crate::planning::pddl::model::{
    Amount, Atom, Effect, Fact, Formula, FunctionId, Model, PredicateId, Signature,
};

pub(super) fn require_values(model: &mut Model) {
    let declare = |function: &Signature| {
        let name = format!("has-value {}", function.name);
        model.predicates.push(Signature { name, ..function.clone() })
    };
    let has_value: IdVec<FunctionId, PredicateId> = model.functions.iter().map(declare).collect();
    model.init.extend(model.values.iter().map(|entry| Fact {
        predicate: has_value[entry.function],
        objects: entry.objects.clone(),
        span: entry.span,
    }));
    for schema in model.schemas.iter_mut() {
        if let Some(need) = need_of(&schema.effect, &has_value) {
            let written = std::mem::take(&mut schema.precondition);
            schema.precondition = Formula::And(vec![written, need], schema.span);
        }
    }
}

/// The condition under which every cost of `effect` that fires has a value.
fn need_of(effect: &Effect, has_value: &IdVec<FunctionId, PredicateId>) -> Option<Formula> {
    Some(match effect {
        Effect::Add(_) | Effect::Delete(_) | Effect::Cost(Amount::Number(_), _) => return None,
        Effect::Cost(Amount::Function(function, terms), span) => Formula::Atom(Atom {
            predicate: has_value[*function],
            terms: terms.clone(),
            span: *span,
        }),
        Effect::And(parts, span) => {
            let needs: Vec<_> = parts.iter().filter_map(|part| need_of(part, has_value)).collect();
            Formula::And(Some(needs).filter(|needs| !needs.is_empty())?, *span)
        }
        Effect::Forall(variables, body, span) => {
            Formula::Forall(variables.clone(), Box::new(need_of(body, has_value)?), *span)
        }
        Effect::When(condition, body, span) => {
            let need = need_of(body, has_value)?;
            Formula::Or(vec![Formula::Not(Box::new(condition.clone()), *span), need], *span)
        }
    })
}
