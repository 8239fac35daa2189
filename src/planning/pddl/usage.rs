//! How a task uses each function, and so which of its fluents are constants, tallies or state.

use super::model::{
    Effect, Formula, FunctionId, FunctionTerm, Model, ObjectId, Term, TypeId, Variable, VariableId,
};
use super::number::ChangeKind;
use crate::index::IdVec;

/// What may stand in one place of a function term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Argument {
    Object(ObjectId),
    AnyOf(TypeId),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    pub is_changed: bool,
    /// Only then can a fluent that starts without a value get one.
    pub is_assigned: bool,
    /// Whether a condition reads it, or an effect on a function that some condition reads.
    pub steers: bool,
    /// The terms that are read, assigned or scaled.
    no_tallies: Vec<Vec<Argument>>,
}

impl Usage {
    /// Whether states can differ in one of its fluents that is no tally.
    pub fn has_state(&self) -> bool {
        self.is_changed && !self.no_tallies.is_empty()
    }

    pub fn is_used(&self) -> bool {
        self.is_changed || !self.no_tallies.is_empty()
    }
}

impl Model {
    /// Whether nothing reads the fluent, and it is at most increased and decreased.
    pub fn is_tally(&self, function: FunctionId, objects: &[ObjectId]) -> bool {
        let fits = |(argument, object): (&Argument, &ObjectId)| match *argument {
            Argument::Object(own) => own == *object,
            Argument::AnyOf(id) => self.types[id].contains(*object),
        };
        !self.usage[function].no_tallies.iter().any(|term| term.iter().zip(objects).all(fits))
    }

    /// Whether `function` is `total-cost`, and a tally.
    pub fn is_action_cost(&self, function: FunctionId) -> bool {
        Some(function) == self.total_cost && self.is_tally(function, &[])
    }

    /// Whether a state is more than its basic atoms: there are rules, or numbers that change and
    /// matter.
    pub fn is_extended(&self) -> bool {
        !self.rules.is_empty() || self.usage.iter().any(Usage::has_state)
    }
}

type Variables = IdVec<VariableId, Variable>;

pub(super) fn find(model: &Model) -> IdVec<FunctionId, Usage> {
    let mut finder = Finder(IdVec::filled(Usage::default(), model.functions.len()));
    for schema in model.schemas.iter() {
        let variables = &schema.variables;
        finder.condition(&schema.precondition, variables);
        schema.effect.visit_conditions(&mut |condition| finder.condition(condition, variables));
        schema.effect.visit_leaves(&mut |leaf| {
            let Effect::Change(change, _) = leaf else { return };
            let usage = &mut finder.0[change.target.function];
            usage.is_changed = true;
            usage.is_assigned |= change.kind == ChangeKind::Assign;
            let target = Some(&change.target).filter(|_| !change.kind.is_additive());
            change.amount.fluents().chain(target).for_each(|term| finder.no_tally(term, variables));
        });
    }
    model.rules.iter().for_each(|rule| finder.condition(&rule.body, &rule.variables));
    finder.condition(&model.goal, &model.goal_variables);
    for schema in model.schemas.iter() {
        schema.effect.visit_leaves(&mut |leaf| {
            if let Effect::Change(change, _) = leaf
                && finder.0[change.target.function].steers
            {
                change.amount.fluents().for_each(|term| finder.0[term.function].steers = true);
            }
        });
    }
    for usage in finder.0.iter_mut() {
        usage.no_tallies.sort_unstable();
        usage.no_tallies.dedup();
    }
    finder.0
}

struct Finder(IdVec<FunctionId, Usage>);

impl Finder {
    fn condition(&mut self, formula: &Formula, variables: &Variables) {
        formula.visit_leaves(true, &mut |leaf, _| {
            let Formula::Compare(comparison, _) = leaf else { return };
            for term in comparison.fluents() {
                self.0[term.function].steers = true;
                self.no_tally(term, variables);
            }
        });
    }

    fn no_tally(&mut self, term: &FunctionTerm, variables: &Variables) {
        let argument = |term: &Term| match *term {
            Term::Object(object) => Argument::Object(object),
            Term::Variable(variable) => Argument::AnyOf(variables[variable].type_id),
        };
        self.0[term.function].no_tallies.push(term.terms.iter().map(argument).collect());
    }
}
