//! The store of nogoods: sets of atoms that so many steps cannot make true together. They are
//! Graphplan's memos cut down to the cause, and PDR's clauses negated.
//!
//! A nogood of level `k` holds at every level below too. A nogood is dropped only for a subset of
//! at least its level.
//!
//! Nogoods are propagated with two watches, as clauses are in Chaff (Moskewicz et al. 2001). An
//! atom that a step needs is like a false literal, and each nogood is watched by its first two
//! atoms. Invariant: while a step's needs are propagated one by one, a nogood is looked at before
//! its last atom is needed. The steps on the stack share the watches, and a deeper step breaks the
//! invariant for those above it. Propagating a step's needs again from the start restores it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::bits::Row;
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::{AtomId, Level, NEVER};

index_type!(pub(super) struct NogoodId);

/// Atoms that `level` steps cannot make true together.
#[derive(Clone, Copy)]
pub(super) struct Nogood<'a> {
    /// Never empty.
    pub atoms: &'a [AtomId],
    pub level: Level,
    pub origin: Origin,
}

/// Why a nogood holds. [`Nogoods::has_inductive_level`] depends on it.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// No step reaches it from a state that the nogoods of the level below allow.
    Regression,
    /// It is the image under symmetry of a stored nogood, with that one's level.
    Image,
    /// A lower bound says so, by an argument that the other nogoods know nothing of.
    Bound,
}

#[derive(Clone, Copy)]
struct Watch {
    nogood: NogoodId,
    /// Another atom of the nogood. If it cannot be needed, the nogood is not even looked at.
    blocker: AtomId,
}

#[derive(Clone, Copy)]
struct Header {
    /// Zero once dropped.
    level: Level,
    /// A bit for each atom, for a quick subset test.
    signature: u64,
}

/// What a step needs at the level below it.
#[derive(Clone, Copy)]
pub(super) struct Needs<'a> {
    pub level: Level,
    /// The atoms that a picked supporter needs.
    pub certain: Row<'a, AtomId>,
    /// The atoms that may yet be needed for as long as the newly needed one is.
    pub possible: Row<'a, AtomId>,
}

#[derive(Default)]
pub(super) struct Nogoods {
    atoms: Lists<NogoodId, AtomId>,
    headers: IdVec<NogoodId, Header>,
    watches: IdVec<AtomId, Vec<Watch>>,
    occurrences: IdVec<AtomId, Vec<NogoodId>>,
    count_by_level: FxHashMap<Level, u32>,
    /// Each nogood above this level is from regression, holds for ever, or is the image of such.
    highest_without_regression: Level,
    /// Watches and occurrences looked at so far.
    pub visits: u64,
}

fn signature(atoms: &[AtomId]) -> u64 {
    atoms.iter().fold(0, |bits, &atom| bits | 1 << (atom.index() % 64))
}

impl Nogoods {
    pub fn new(atoms: usize) -> Self {
        let (watches, occurrences) = (IdVec::filled(vec![], atoms), IdVec::filled(vec![], atoms));
        Self { watches, occurrences, ..Self::default() }
    }

    pub fn atoms(&self, nogood: NogoodId) -> &[AtomId] {
        &self.atoms[nogood]
    }

    pub fn level(&self, nogood: NogoodId) -> Level {
        self.headers[nogood].level
    }

    pub fn ids(&self) -> impl Iterator<Item = NogoodId> + use<> {
        self.headers.ids()
    }

    /// Whether for one of `levels`, the nogoods above it hold after any number of steps. All steps
    /// from those levels must be alike, as they are from the graph's fixed point on.
    ///
    /// Call *frame* `k` the states that level `k` of the graph admits, and that hold no nogood of
    /// level `k` or more, nor an image of one. It has the initial state. A nogood from regression
    /// with a level above `k` says that no step from frame `k` reaches it. If all nogoods above `k`
    /// are such, every step from frame `k` ends in frame `k + 1`. If also no nogood has exactly
    /// level `k`, the two frames are the same, so no number of steps leaves it.
    ///
    /// A nogood from a bound says nothing about the steps from a frame, so `k` must be above those.
    /// One of level [`NEVER`] is no obstacle: no reachable state holds it anyway.
    pub fn has_inductive_level(&self, levels: Range<Level>) -> bool {
        let is_empty = |level| self.count_by_level.get(&level).is_none_or(|&it| it == 0);
        (levels.start.max(self.highest_without_regression + 1)..levels.end).any(is_empty)
    }

    /// Returns the nogood's place, and whether its atoms are new.
    pub fn insert(&mut self, Nogood { atoms, level, origin }: Nogood) -> (NogoodId, bool) {
        match origin {
            Origin::Regression | Origin::Image => {}
            Origin::Bound if level == NEVER => {}
            Origin::Bound => {
                self.highest_without_regression = self.highest_without_regression.max(level);
            }
        }
        if let Some(same) = self.drop_supersets(atoms, level) {
            self.set_level(same, level.max(self.level(same)));
            return (same, false);
        }
        let nogood = self.atoms.push(atoms.iter().copied());
        self.headers.push(Header { level: 0, signature: signature(atoms) });
        self.set_level(nogood, level);
        atoms.iter().for_each(|&atom| self.occurrences[atom].push(nogood));
        self.watches[atoms[0]].push(Watch { nogood, blocker: atoms[atoms.len() - 1] });
        if let [blocker, second, ..] = *atoms {
            self.watches[second].push(Watch { nogood, blocker });
        }
        (nogood, true)
    }

    fn set_level(&mut self, nogood: NogoodId, level: Level) {
        let old = std::mem::replace(&mut self.headers[nogood].level, level);
        *self.count_by_level.entry(old).or_default() -= u32::from(old > 0);
        *self.count_by_level.entry(level).or_default() += u32::from(level > 0);
    }

    /// Drops the proper supersets of `atoms` up to `level`, and returns the equal set if stored.
    fn drop_supersets(&mut self, atoms: &[AtomId], level: Level) -> Option<NogoodId> {
        // A superset has all the atoms, so the shortest list of occurrences holds every one.
        let rarest = *atoms.iter().min_by_key(|&&atom| self.occurrences[atom].len())?;
        let mut candidates = std::mem::take(&mut self.occurrences[rarest]);
        self.visits += candidates.len() as u64;
        let (wanted, mut same) = (signature(atoms), None);
        candidates.retain(|&nogood| {
            let header = self.headers[nogood];
            let is_superset = header.level > 0
                && wanted & !header.signature == 0
                && atoms.iter().all(|atom| self.atoms[nogood].contains(atom));
            if is_superset && self.atoms[nogood].len() == atoms.len() {
                same = Some(nogood);
            } else if is_superset && header.level <= level {
                self.set_level(nogood, 0);
            }
            self.level(nogood) > 0
        });
        self.occurrences[rarest] = candidates;
        same
    }

    /// Visits the watches of the newly needed `atom`. For each nogood of which at most the first
    /// atom is not needed yet, calls `on_unit` with its atoms, and stops if that fails.
    ///
    /// | the nogood | its watch |
    /// |---|---|
    /// | has an atom that cannot be needed | stays, with that atom as its blocker |
    /// | has too low a level for this step | stays, for the steps below |
    /// | has been dropped | goes |
    /// | has an unwatched atom that is not needed yet | moves to that atom |
    /// | has none | stays, and `on_unit` is called |
    #[inline(always)]
    pub fn propagate<E>(
        &mut self,
        atom: AtomId,
        needs: Needs,
        mut on_unit: impl FnMut(&[AtomId]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut watches = std::mem::take(&mut self.watches[atom]);
        self.visits += watches.len() as u64;
        let (mut next, mut result) = (0, Ok(()));
        while let Some(watch) = watches.get_mut(next).filter(|_| result.is_ok()) {
            next += 1;
            if !needs.possible.contains(watch.blocker) {
                continue;
            }
            let level = self.headers[watch.nogood].level;
            if level >= needs.level.max(1) {
                let atoms = &mut self.atoms[watch.nogood];
                if let Some(&absent) = atoms.iter().find(|&&a| !needs.possible.contains(a)) {
                    watch.blocker = absent;
                    continue;
                }
                // This watch goes second, so that the first atom is the other one.
                if atoms[0] == atom && atoms.len() > 1 {
                    atoms.swap(0, 1);
                }
                let Some(free) = (2..atoms.len()).find(|&at| !needs.certain.contains(atoms[at]))
                else {
                    result = on_unit(atoms);
                    continue;
                };
                atoms.swap(1, free);
                self.watches[atoms[1]].push(Watch { blocker: atoms[0], ..*watch });
            } else if level > 0 {
                continue;
            }
            // The watch has moved, or its nogood is gone.
            next -= 1;
            watches.swap_remove(next);
        }
        self.watches[atom] = watches;
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_level_proves_nothing_below_a_nogood_from_a_bound() {
        for (origin, is_inductive) in [(Origin::Regression, true), (Origin::Bound, false)] {
            let (mut nogoods, [one, other]) = (Nogoods::new(2), [0, 1].map(AtomId::new));
            nogoods.insert(Nogood { atoms: &[one], level: 3, origin });
            nogoods.insert(Nogood { atoms: &[other], level: 5, origin: Origin::Regression });
            assert_eq!(nogoods.has_inductive_level(1..4), is_inductive);
            assert!(nogoods.has_inductive_level(1..5) && !nogoods.has_inductive_level(3..4));
        }
    }
}
