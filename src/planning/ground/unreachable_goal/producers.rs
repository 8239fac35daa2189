//! The ways in which the lifted task can make an atom true.

use super::{PartialBinding, Variables};
use crate::planning::pddl::model::{Atom, Effect, Formula, Model, PredicateId, Schema, VariableId};
use crate::planning::pddl::wording::call_text;

/// One way to make an atom true: an add effect, or a disjunct of a rule.
pub(super) struct Producer<'a> {
    pub atom: &'a Atom,
    pub variables: &'a Variables,
    /// The variables that the join may bind.
    pub free: Vec<VariableId>,
    pub needs: Vec<&'a Formula>,
    pub is_conditional: bool,
    /// `None` for a rule.
    schema: Option<&'a Schema>,
}

pub(super) fn producers(model: &Model, predicate: PredicateId) -> Vec<Producer<'_>> {
    let mut found = Vec::new();
    for schema in model.schemas.iter() {
        collect_adds(&schema.effect, &mut Vec::new(), &mut |atom, enclosing| {
            if atom.predicate == predicate {
                let mut producer = Producer::new(atom, &schema.variables, schema.parameter_count);
                producer.schema = Some(schema);
                producer.require(&schema.precondition);
                for effect in enclosing {
                    match effect {
                        Effect::Forall(variables, ..) => producer.free.extend(variables),
                        Effect::When(condition, ..) => {
                            producer.require(condition);
                            producer.is_conditional = true;
                        }
                        _ => {}
                    }
                }
                found.push(producer);
            }
        });
    }
    for rule in model.rules.iter().filter(|rule| rule.head.predicate == predicate) {
        let disjuncts = if let Formula::Or(parts, _) = &rule.body {
            parts
        } else {
            std::slice::from_ref(&rule.body)
        };
        for disjunct in disjuncts {
            let mut producer = Producer::new(&rule.head, &rule.variables, rule.head.terms.len());
            producer.require(disjunct);
            found.push(producer);
        }
    }
    found
}

/// Visits each add of `effect`, with the effects that it is part of.
fn collect_adds<'a>(
    effect: &'a Effect,
    enclosing: &mut Vec<&'a Effect>,
    visit: &mut impl FnMut(&'a Atom, &[&'a Effect]),
) {
    enclosing.push(effect);
    match effect {
        Effect::Add(atom) => visit(atom, enclosing),
        Effect::And(parts, _) => parts.iter().for_each(|it| collect_adds(it, enclosing, visit)),
        Effect::Forall(_, body, _) | Effect::When(_, body, _) => {
            collect_adds(body, enclosing, visit)
        }
        Effect::Delete(_) | Effect::Change(..) => {}
    }
    enclosing.pop();
}

impl<'a> Producer<'a> {
    fn new(atom: &'a Atom, variables: &'a Variables, parameters: usize) -> Self {
        Self {
            atom,
            variables,
            free: variables.ids().take(parameters).collect(),
            needs: Vec::new(),
            is_conditional: false,
            schema: None,
        }
    }

    /// The action, with the objects that `binding` has for its parameters; `None` for a rule.
    pub fn action_name(&self, model: &Model, binding: &PartialBinding) -> Option<String> {
        let schema = self.schema?;
        let words = schema.parameters().iter().zip(binding.iter()).map(|(parameter, object)| {
            object.map_or(parameter.name.as_str(), |object| &model.objects[object])
        });
        Some(call_text(&schema.name, words))
    }

    fn require(&mut self, formula: &'a Formula) {
        for conjunct in formula.conjuncts() {
            if let Formula::Exists(variables, body, _) = conjunct {
                self.free.extend(variables);
                self.require(body);
            } else {
                self.needs.push(conjunct);
            }
        }
    }
}
