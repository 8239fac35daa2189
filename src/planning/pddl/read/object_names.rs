//! Finds an object by its name.
//!
//! A problem may name a million objects, and a look-up then costs what its cache misses cost. So
//! the table is small: it holds numbers, and the names stay in the model.

use std::cell::Cell;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::index::{IdVec, Idx};
use crate::planning::pddl::model::ObjectId;

#[derive(Default)]
pub(super) struct ObjectNames {
    /// Each object with the hash of its name.
    table: HashTable<(ObjectId, u32)>,
    /// The object after the one found last. Large problems are generated, and tend to list their
    /// atoms in the order of their objects.
    expected: Cell<usize>,
}

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl ObjectNames {
    pub fn reserve(&mut self, more: usize) {
        self.table.reserve(more, |&(_, hash)| widened(hash));
    }

    pub fn find(&self, name: &str, names: &IdVec<ObjectId, String>) -> Option<ObjectId> {
        let id = if names.as_slice().get(self.expected.get()).is_some_and(|next| next == name) {
            ObjectId::new(self.expected.get())
        } else {
            let hash = hash(name);
            self.table.find(widened(hash), |&(id, own)| own == hash && names[id] == name)?.0
        };
        self.expected.set(id.index() + 1);
        Some(id)
    }

    /// `name` must be new.
    pub fn insert(&mut self, name: &str, id: ObjectId) {
        let hash = hash(name);
        self.table.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
    }
}
