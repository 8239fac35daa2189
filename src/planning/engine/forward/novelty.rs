//! The novelty of a state (Lipovetzky and Geffner 2017): the size of its smallest set of atoms that
//! no earlier state of its partition had.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::bits::{BitMatrix, Bits, Row};
use crate::index::{IdVec, Idx, index_type};
use crate::planning::ground::AtomId;
use crate::planning::tuning::NoveltyTuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Novelty {
    NewAtom,
    NewPair,
    Nothing,
}

index_type!(struct RowId);

struct Partition {
    atoms: Bits<AtomId>,
    /// For each of `atoms`, a row of those that it has been seen with. A pair that has been seen is
    /// in the row of one of its atoms at least. Empty once pairs are off.
    partners: IdVec<AtomId, RowId>,
}

pub(super) struct NoveltyTable<Key> {
    tuning: NoveltyTuning,
    atom_count: usize,
    partitions: FxHashMap<Key, Partition>,
    rows: BitMatrix<RowId, AtomId>,
    bytes: usize,
    /// Rows read so far.
    work: u64,
}

impl<Key: Hash + Eq> NoveltyTable<Key> {
    pub fn new(atom_count: usize, tuning: NoveltyTuning) -> Self {
        let rows = BitMatrix::empty(0, atom_count);
        Self { tuning, atom_count, partitions: FxHashMap::default(), rows, bytes: 0, work: 0 }
    }

    /// Notes `state`. If `added` is given, it must hold all atoms that `state` has over one that
    /// has been noted under the same `key`.
    pub fn note(&mut self, key: Key, state: Row<AtomId>, added: Option<&[AtomId]>) -> Novelty {
        match added {
            Some(added) => self.note_atoms(key, state, added.iter().copied()),
            None => self.note_atoms(key, state, state.members()),
        }
    }

    fn note_atoms(
        &mut self,
        key: Key,
        state: Row<AtomId>,
        atoms: impl Iterator<Item = AtomId> + Clone,
    ) -> Novelty {
        // Once they are off, pairs stay off, since the table only grows.
        let has_pairs =
            self.atom_count <= self.tuning.max_atoms && self.bytes < self.tuning.max_bytes;
        let Self { atom_count, partitions, rows, bytes, work, .. } = self;
        let row_bytes = atom_count.div_ceil(8);
        let partition = partitions.entry(key).or_insert_with(|| {
            let partners = IdVec::filled(RowId::new(0), if has_pairs { *atom_count } else { 0 });
            *bytes += row_bytes + size_of_val(partners.as_slice());
            Partition { atoms: Bits::empty(*atom_count), partners }
        });
        let mut novelty = Novelty::Nothing;
        *work += 1;
        for atom in atoms.clone().filter(|&atom| partition.atoms.insert(atom)) {
            novelty = Novelty::NewAtom;
            if has_pairs {
                partition.partners[atom] = rows.push_row();
                *bytes += row_bytes;
            }
        }
        for atom in atoms.take_while(|_| has_pairs) {
            *work += 1;
            let row = partition.partners[atom];
            if state.is_subset(rows.row(row)) {
                continue;
            }
            let is_new = |other| !rows.row(partition.partners[other]).contains(atom);
            if novelty == Novelty::Nothing && state.without(rows.row(row)).any(is_new) {
                novelty = Novelty::NewPair;
            }
            rows.row_mut(row).unite(state);
        }
        novelty
    }

    pub fn ticks(&self) -> u64 {
        self.work
            * (1 + self.atom_count.min(self.tuning.max_atoms) as u64 / self.tuning.atoms_per_tick)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn novelty_agrees_with_the_sets_of_atoms_and_pairs_seen() {
        let (atoms, mut random) = (70, fastrand::Rng::with_seed(0));
        let mut table = NoveltyTable::new(atoms, NoveltyTuning::default());
        let (mut state, mut seen, mut counts) = (Bits::empty(atoms), HashSet::new(), [0; 3]);
        for visit in 0..3_000 {
            let (key, added) = (visit / 500 % 3, AtomId::new(random.usize(..atoms)));
            (0..4).for_each(|_| state.remove(AtomId::new(random.usize(..atoms))));
            state.insert(added);
            let mut expected = Novelty::Nothing;
            for (one, other) in state.iter().flat_map(|one| state.iter().map(move |it| (one, it))) {
                if seen.insert((key, one, other)) {
                    expected = expected.min(if one == other {
                        Novelty::NewAtom
                    } else {
                        Novelty::NewPair
                    });
                }
            }
            let hint = (visit % 500 != 0).then_some([added]);
            assert_eq!(table.note(key, state.row(), hint.as_ref().map(|it| &it[..])), expected);
            counts[expected as usize] += 1;
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
