//! Numbers for ground tuples: a predicate or a schema with its objects.

use std::marker::PhantomData;

use indexmap::{Equivalent, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::index::{Idx, index_type, indices};
use crate::planning::pddl::model::{ObjectId, PredicateId, SchemaId};

index_type!(pub(crate) struct FactId);
index_type!(pub(crate) struct CallId);

/// Ground atoms.
pub(crate) type Facts = Tuples<FactId, PredicateId>;
/// Schemas with their arguments.
pub(crate) type Calls = Tuples<CallId, SchemaId>;

/// Numbers each tuple of a head and objects in the order of arrival.
#[derive(Clone, Debug)]
pub(crate) struct Tuples<I, Head> {
    set: IndexSet<(Head, Box<[ObjectId]>), FxBuildHasher>,
    index: PhantomData<fn(I)>,
}

/// Hashes like the stored pair, so that a look-up allocates nothing.
#[derive(Hash)]
struct Key<'a, Head>(Head, &'a [ObjectId]);

impl<Head: Eq> Equivalent<(Head, Box<[ObjectId]>)> for Key<'_, Head> {
    fn equivalent(&self, (head, objects): &(Head, Box<[ObjectId]>)) -> bool {
        self.0 == *head && *self.1 == **objects
    }
}

impl<I, Head> Default for Tuples<I, Head> {
    fn default() -> Self {
        Self { set: IndexSet::default(), index: PhantomData }
    }
}

impl<I: Idx, Head: Copy + Eq + std::hash::Hash> Tuples<I, Head> {
    pub fn find(&self, head: Head, objects: &[ObjectId]) -> Option<I> {
        self.set.get_index_of(&Key(head, objects)).map(I::new)
    }

    pub fn intern(&mut self, head: Head, objects: &[ObjectId]) -> I {
        let known = self.find(head, objects);
        known.unwrap_or_else(|| I::new(self.set.insert_full((head, objects.into())).0))
    }

    pub fn get(&self, id: I) -> (Head, &[ObjectId]) {
        let (head, objects) = &self.set[id.index()];
        (*head, objects)
    }

    pub fn len(&self) -> usize {
        self.set.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, Head> {
        indices(self.set.len())
    }
}
