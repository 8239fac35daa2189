//! The basic atoms that are true, and the values of the fluents, while a plan is replayed.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::GroundAtom;
use crate::index::{IdVec, Lists};
use crate::planning::pddl::model::{FunctionId, GroundFluent, Model, ObjectId, PredicateId};
use crate::planning::pddl::number::{Number, Value};

/// The initial state, and what the plan has changed in it.
pub(super) struct State<'a> {
    listed: Lists<PredicateId, &'a [ObjectId]>,
    /// The same as sets, each made when it is first read: a plan may read few of a million atoms.
    initial: IdVec<PredicateId, OnceCell<FxHashSet<&'a [ObjectId]>>>,
    assigned: FxHashMap<GroundAtom, bool>,
    initial_values: FxHashMap<(FunctionId, &'a [ObjectId]), &'a Number>,
    values: FxHashMap<GroundFluent, Number>,
}

impl<'a> State<'a> {
    pub fn initial(model: &'a Model) -> Self {
        let count = model.predicates.len();
        let atoms = model.init.iter().map(|fact| (fact.predicate, &*fact.objects));
        Self {
            listed: Lists::grouped(count, atoms),
            initial: IdVec::filled(OnceCell::new(), count),
            assigned: FxHashMap::default(),
            initial_values: model.initial_values(),
            values: FxHashMap::default(),
        }
    }

    pub fn holds(&self, atom: &GroundAtom) -> bool {
        self.assigned.get(atom).copied().unwrap_or_else(|| {
            let (predicate, objects) = atom;
            let as_set = || self.listed[*predicate].iter().copied().collect();
            self.initial[*predicate].get_or_init(as_set).contains(&objects[..])
        })
    }

    pub fn value(&self, fluent: &GroundFluent) -> Value {
        let initial = || self.initial_values.get(&(fluent.0, &fluent.1[..])).copied();
        self.values.get(fluent).or_else(initial).cloned()
    }

    pub fn set(&mut self, fluent: GroundFluent, value: Number) {
        self.values.insert(fluent, value);
    }

    pub fn assign(&mut self, atom: GroundAtom, value: bool) {
        self.assigned.insert(atom, value);
    }
}
