//! States that are each stored once, as their difference from the initial state.
//!
//! A large task has many atoms, of which a state changes few. So a state is the list of gaps
//! between the atoms that differ, each in as many bytes as it needs (LEB128).

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use super::state_registry::StateId;
use crate::bits::{Bits, Row};
use crate::index::{Idx, Lists};
use crate::planning::ground::AtomId;

/// Set in each byte of a gap but the last.
const CONTINUES: u8 = 1 << 7;

pub(super) struct PackedStates<'a> {
    init: Row<'a, AtomId>,
    packed: Lists<StateId, u8>,
    table: HashTable<StateId>,
    buffer: Vec<u8>,
}

impl<'a> PackedStates<'a> {
    pub fn new(init: Row<'a, AtomId>) -> Self {
        Self { init, packed: Lists::default(), table: HashTable::new(), buffer: Vec::new() }
    }

    /// `None` if the state has been seen.
    pub fn insert(&mut self, state: Row<AtomId>) -> Option<StateId> {
        let Self { init, packed, table, buffer } = self;
        buffer.clear();
        let mut last = 0;
        for atom in state.differing(*init).map(AtomId::index) {
            let mut gap = atom - std::mem::replace(&mut last, atom);
            while gap >= usize::from(CONTINUES) {
                buffer.push(gap as u8 | CONTINUES);
                gap >>= 7;
            }
            buffer.push(gap as u8);
        }
        let hash = |bytes: &[u8]| FxBuildHasher.hash_one(bytes);
        match table.entry(hash(buffer), |&id| packed[id] == **buffer, |&id| hash(&packed[id])) {
            Entry::Occupied(_) => None,
            Entry::Vacant(place) => Some(*place.insert(packed.push(buffer.iter().copied())).get()),
        }
    }

    pub fn unpack(&self, id: StateId, state: &mut Bits<AtomId>) {
        state.assign(self.init);
        let (mut atom, mut shift) = (0, 0);
        for &byte in &self.packed[id] {
            atom += usize::from(byte & !CONTINUES) << shift;
            shift += 7;
            if byte & CONTINUES == 0 {
                state.flip(AtomId::new(atom));
                shift = 0;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.packed.bytes() + self.table.allocation_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::indices;

    #[test]
    fn states_come_back_as_they_were_and_are_stored_once() {
        let (atoms, mut random) = (40_000, fastrand::Rng::with_seed(1));
        let mut some = |odds| Bits::of(atoms, indices(atoms).filter(|_| random.u32(..odds) == 0));
        let init = some(20_000);
        let states = [init.clone(), some(1), some(2), some(100), some(10_000), some(30_000)];
        let (mut packed, mut unpacked) = (PackedStates::new(init.row()), Bits::default());
        let ids = states.each_ref().map(|state| packed.insert(state.row()).unwrap());
        for (id, state) in ids.into_iter().zip(&states) {
            packed.unpack(id, &mut unpacked);
            assert!(unpacked == *state && packed.insert(state.row()).is_none());
        }
    }
}
