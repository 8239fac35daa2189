//! Finds an object by its name.
//!
//! A problem may name a million objects, and a look-up then costs what its cache misses cost. So
//! the table is small: it holds numbers, and the names stay in the model.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::index::IdVec;
use crate::planning::pddl::model::ObjectId;

/// Each object with the hash of its name.
#[derive(Default)]
pub(super) struct ObjectNames(HashTable<(ObjectId, u32)>);

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl ObjectNames {
    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more, |&(_, hash)| widened(hash));
    }

    pub fn find(&self, name: &str, names: &IdVec<ObjectId, String>) -> Option<ObjectId> {
        let hash = hash(name);
        let found = self.0.find(widened(hash), |&(id, own)| own == hash && names[id] == name);
        found.map(|&(id, _)| id)
    }

    /// `name` must be new.
    pub fn insert(&mut self, name: &str, id: ObjectId) {
        let hash = hash(name);
        self.0.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
    }
}
