//! Numbers for what a ground condition reads besides facts: derived atoms, and comparisons of
//! fluents that can change. Each is a *symbol*, whose truth follows from the state.

use std::cell::OnceCell;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instantiate::{Binding, object_of};
use crate::index::{Idx, index_type};
use crate::planning::pddl::expression::{Comparison, Expression};
use crate::planning::pddl::model::{
    Atom, FunctionId, FunctionTerm, GroundFluent, Model, ObjectId, PredicateId,
};
use crate::planning::pddl::number::{Number, Overflow, Value};

/// So many fluents without a value are kept for messages.
const MAX_UNDEFINED: usize = 5;

index_type!(pub(crate) struct FluentId);
index_type!(pub(crate) struct SymbolId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Derived(PredicateId, Vec<ObjectId>),
    Comparison(Comparison<FluentId>),
}

impl Symbol {
    pub fn derived(atom: &Atom, binding: &Binding) -> Self {
        Self::Derived(atom.predicate, atom.terms.iter().map(|&it| object_of(it, binding)).collect())
    }
}

/// The fluents that can change, with their values at the start.
pub(super) type Fluents = IndexMap<GroundFluent, Value, FxBuildHasher>;
pub(super) type Undefined = IndexSet<GroundFluent, FxBuildHasher>;

pub(super) struct Symbols<'a> {
    model: &'a Model,
    initial_values: OnceCell<FxHashMap<(FunctionId, &'a [ObjectId]), &'a Number>>,
    pub fluents: Fluents,
    pub list: IndexSet<Symbol, FxBuildHasher>,
    /// The first fluents that were met without a value.
    pub undefined: Undefined,
}

pub(super) fn fluent_of(term: &FunctionTerm, binding: &Binding) -> GroundFluent {
    (term.function, term.terms.iter().map(|&it| object_of(it, binding)).collect())
}

impl<'a> Symbols<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            initial_values: OnceCell::new(),
            fluents: IndexMap::default(),
            list: IndexSet::default(),
            undefined: IndexSet::default(),
        }
    }

    pub fn intern(&mut self, symbol: Symbol) -> SymbolId {
        SymbolId::new(self.list.insert_full(symbol).0)
    }

    pub fn initial_value(&mut self, fluent: &GroundFluent) -> Value {
        let values = self.initial_values.get_or_init(|| self.model.initial_values());
        let value = values.get(&(fluent.0, &fluent.1[..])).copied().cloned();
        if value.is_none() && self.undefined.len() < MAX_UNDEFINED {
            self.undefined.insert(fluent.clone());
        }
        value
    }

    pub fn number(&mut self, fluent: GroundFluent) -> FluentId {
        let value = self.initial_value(&fluent);
        FluentId::new(self.fluents.insert_full(fluent, value).0)
    }

    /// With the fluents that cannot change as constants.
    pub fn expression(
        &mut self,
        lifted: &Expression<FunctionTerm>,
        binding: &Binding,
    ) -> Result<Expression<FluentId>, Overflow> {
        lifted.substitute(&mut |term| {
            let (fluent, usage) = (fluent_of(term, binding), &self.model.usage[term.function]);
            match self.initial_value(&fluent) {
                value if usage.is_assigned || usage.is_changed && value.is_some() => {
                    Expression::Fluent(self.number(fluent))
                }
                value => Expression::Constant(value),
            }
        })
    }

    pub fn comparison(
        &mut self,
        lifted: &Comparison<FunctionTerm>,
        binding: &Binding,
    ) -> Result<Comparison<FluentId>, Overflow> {
        let [left, right] = lifted.sides.each_ref().map(|side| self.expression(side, binding));
        Ok(Comparison { relation: lifted.relation, sides: [left?, right?] })
    }
}

/// The truth of a comparison of constants.
pub(super) fn constant_truth(comparison: &Comparison<FluentId>) -> Option<bool> {
    let [Expression::Constant(left), Expression::Constant(right)] = &comparison.sides else {
        return None;
    };
    Some(comparison.relation.holds(left, right))
}
