//! The facts of a predicate, by their objects at some positions.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHasher};

use super::tuples::FactId;
use crate::index::{IdVec, Idx, index_type};
use crate::planning::pddl::model::{Model, ObjectId, PredicateId};

/// An index is an array over all objects only if its predicate's initial atoms justify the space.
const MAX_OBJECTS_PER_ATOM: usize = 4;

index_type!(pub(super) struct IndexId);

#[derive(Clone)]
pub(super) struct Indexes {
    shapes: IndexSet<(PredicateId, Vec<usize>)>,
    tables: IdVec<IndexId, Table>,
    of_predicate: IdVec<PredicateId, Vec<IndexId>>,
    initial_atoms: IdVec<PredicateId, usize>,
    object_count: usize,
}

#[derive(Clone)]
enum Table {
    /// For an index on one position.
    ByObject(IdVec<ObjectId, Bucket>),
    /// Keyed by a hash of the objects. A collision does no harm, as matching compares them again.
    ByHash(FxHashMap<u64, Bucket>),
}

/// Most keys have one fact, which needs no allocation.
#[derive(Clone, Default)]
enum Bucket {
    #[default]
    Empty,
    One(FactId),
    Many(Vec<FactId>),
}

impl Bucket {
    fn push(&mut self, fact: FactId) {
        match self {
            Self::Empty => *self = Self::One(fact),
            Self::One(first) => *self = Self::Many(vec![*first, fact]),
            Self::Many(facts) => facts.push(fact),
        }
    }

    fn as_slice(&self) -> &[FactId] {
        match self {
            Self::Empty => &[],
            Self::One(fact) => std::slice::from_ref(fact),
            Self::Many(facts) => facts,
        }
    }
}

fn hash(objects: impl Iterator<Item = ObjectId>) -> u64 {
    let mut hasher = FxHasher::default();
    objects.for_each(|object| object.hash(&mut hasher));
    hasher.finish()
}

impl Indexes {
    pub fn new(model: &Model) -> Self {
        let mut initial_atoms = IdVec::filled(0, model.predicates.len());
        model.init.iter().for_each(|fact| initial_atoms[fact.predicate] += 1);
        Self {
            shapes: IndexSet::default(),
            tables: IdVec::default(),
            of_predicate: IdVec::filled(Vec::new(), model.predicates.len()),
            initial_atoms,
            object_count: model.objects.len(),
        }
    }

    /// All indexes must be asked for before the first fact is inserted.
    pub fn on(&mut self, predicate: PredicateId, positions: Vec<usize>) -> IndexId {
        let is_array = positions.len() == 1
            && self.object_count <= MAX_OBJECTS_PER_ATOM * self.initial_atoms[predicate];
        let (index, is_new) = self.shapes.insert_full((predicate, positions));
        if is_new {
            self.of_predicate[predicate].push(self.tables.push(if is_array {
                Table::ByObject(IdVec::filled(Bucket::Empty, self.object_count))
            } else {
                Table::ByHash(FxHashMap::default())
            }));
        }
        IndexId::new(index)
    }

    pub fn insert(&mut self, fact: FactId, predicate: PredicateId, objects: &[ObjectId]) {
        for &index in &self.of_predicate[predicate] {
            let positions = &self.shapes[index.index()].1;
            let bucket = match &mut self.tables[index] {
                Table::ByObject(buckets) => &mut buckets[objects[positions[0]]],
                Table::ByHash(buckets) => {
                    buckets.entry(hash(positions.iter().map(|&at| objects[at]))).or_default()
                }
            };
            bucket.push(fact);
        }
    }

    /// A superset of the facts that have `object_at(position)` at each position of `index`.
    pub fn candidates(&self, index: IndexId, object_at: impl Fn(usize) -> ObjectId) -> &[FactId] {
        let positions = &self.shapes[index.index()].1;
        match &self.tables[index] {
            Table::ByObject(buckets) => buckets[object_at(positions[0])].as_slice(),
            Table::ByHash(buckets) => {
                let key = hash(positions.iter().map(|&at| object_at(at)));
                buckets.get(&key).map_or(&[], Bucket::as_slice)
            }
        }
    }
}
