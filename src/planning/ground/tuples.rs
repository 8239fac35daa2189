//! Numbers for ground tuples: a predicate or a schema with its objects.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::grid::{Grid, grids};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::pddl::model::{Model, ObjectId, PredicateId, SchemaId};

index_type!(pub(crate) struct FactId);
index_type!(pub(crate) struct CallId);

/// Schemas with their arguments.
pub(crate) type Calls = Tuples<CallId, SchemaId>;

/// Numbers each tuple of a head and objects in the order of arrival.
#[derive(Clone, Debug)]
pub(crate) struct Tuples<I, Head> {
    heads: IdVec<I, Head>,
    objects: Lists<I, ObjectId>,
    /// Each number with its tuple's hash, so that growing the table reads no tuple.
    table: HashTable<(I, u32)>,
}

impl<I, Head> Default for Tuples<I, Head> {
    fn default() -> Self {
        Self { heads: IdVec::default(), objects: Lists::default(), table: HashTable::new() }
    }
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Idx, Head: Copy + Eq + Hash> Tuples<I, Head> {
    fn hash(head: Head, objects: &[ObjectId]) -> u32 {
        FxBuildHasher.hash_one((head, objects)) as u32
    }

    fn find_hashed(&self, hash: u32, head: Head, objects: &[ObjectId]) -> Option<I> {
        let is_it = |&(id, own): &(I, u32)| own == hash && self.get(id) == (head, objects);
        self.table.find(widened(hash), is_it).map(|&(id, _)| id)
    }

    pub fn find(&self, head: Head, objects: &[ObjectId]) -> Option<I> {
        self.find_hashed(Self::hash(head, objects), head, objects)
    }

    pub fn intern(&mut self, head: Head, objects: &[ObjectId]) -> I {
        let hash = Self::hash(head, objects);
        self.find_hashed(hash, head, objects).unwrap_or_else(|| {
            let id = self.append(head, objects);
            self.table.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
            id
        })
    }

    /// Numbers a tuple that the table is not to find.
    fn append(&mut self, head: Head, objects: &[ObjectId]) -> I {
        self.objects.push(objects.iter().copied());
        self.heads.push(head)
    }

    pub fn get(&self, id: I) -> (Head, &[ObjectId]) {
        (self.heads[id], &self.objects[id])
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// The objects of all tuples together.
    pub fn argument_count(&self) -> usize {
        self.objects.total_len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, Head> {
        self.heads.ids()
    }
}

/// Ground atoms, numbered in the order of arrival. One that has a cell in a [`Grid`] is found
/// there, and the others by their hash.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    tuples: Tuples<FactId, PredicateId>,
    grids: IdVec<PredicateId, Option<Grid>>,
}

impl Facts {
    /// No facts yet.
    pub fn new(model: &Model) -> Self {
        Self { tuples: Tuples::default(), grids: grids(model) }
    }

    /// A predicate past all that there are.
    pub fn add_predicate(&mut self) -> PredicateId {
        self.grids.push(None)
    }

    #[inline(always)]
    pub fn find(&self, predicate: PredicateId, objects: &[ObjectId]) -> Option<FactId> {
        if let Some(grid) = &self.grids[predicate]
            && let Some(cell) = grid.cell(objects)
        {
            return grid.get(cell);
        }
        self.tuples.find(predicate, objects)
    }

    #[inline]
    pub fn intern(&mut self, predicate: PredicateId, objects: &[ObjectId]) -> FactId {
        if let Some(grid) = &mut self.grids[predicate]
            && let Some(cell) = grid.cell(objects)
        {
            return grid.get(cell).unwrap_or_else(|| {
                let fact = self.tuples.append(predicate, objects);
                grid.set(cell, fact);
                fact
            });
        }
        self.tuples.intern(predicate, objects)
    }

    #[inline]
    pub fn get(&self, fact: FactId) -> (PredicateId, &[ObjectId]) {
        self.tuples.get(fact)
    }

    pub fn len(&self) -> usize {
        self.tuples.len()
    }

    /// The objects of all facts together.
    pub fn argument_count(&self) -> usize {
        self.tuples.argument_count()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = FactId> + Clone + use<> {
        self.tuples.ids()
    }
}
