//! The atoms that are true while a plan is replayed.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluate::GroundAtom;
use crate::index::{IdVec, Lists};
use crate::planning::pddl::model::{Model, ObjectId, PredicateId};

/// The initial state, and what the plan has changed in it.
pub(super) struct State<'a> {
    listed: Lists<PredicateId, &'a [ObjectId]>,
    /// The same as sets, each made when it is first read: a plan may read few of a million atoms.
    initial: IdVec<PredicateId, OnceCell<FxHashSet<&'a [ObjectId]>>>,
    assigned: FxHashMap<GroundAtom, bool>,
}

impl<'a> State<'a> {
    pub fn initial(model: &'a Model) -> Self {
        let count = model.predicates.len();
        let atoms = model.init.iter().map(|fact| (fact.predicate, &*fact.objects));
        Self {
            listed: Lists::grouped(count, atoms),
            initial: IdVec::filled(OnceCell::new(), count),
            assigned: FxHashMap::default(),
        }
    }

    pub fn holds(&self, atom: &GroundAtom) -> bool {
        self.assigned.get(atom).copied().unwrap_or_else(|| {
            let (predicate, objects) = atom;
            let as_set = || self.listed[*predicate].iter().copied().collect();
            self.initial[*predicate].get_or_init(as_set).contains(&objects[..])
        })
    }

    pub fn assign(&mut self, atom: GroundAtom, value: bool) {
        self.assigned.insert(atom, value);
    }
}
