//! Chooses promising sequences of clauses: seeded walks that prefer clauses dense in conflicts.

use std::ops::RangeInclusive;

use super::sequence::Sequence;
use crate::bits::Bits;
use crate::index::{IdVec, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::{Clauses, Database};
use crate::sat::formula::ClauseId;
use crate::sat::literal::Lit;

const LENGTHS: RangeInclusive<usize> = 4..=10;
/// A longer clause nearly always has a support for every path.
const LONGEST_CLAUSE: usize = 32;
/// How many neighbours of the last clause compete to be the next.
const SAMPLES: usize = 12;

pub(super) struct Selector<'a> {
    conflicts: &'a Conflicts,
    usable: Vec<ClauseId>,
    with_literal: Lists<Lit, ClauseId>,
    /// How many supports of the sequence so far each literal conflicts with.
    pressure: IdVec<Lit, usize>,
    marks: Bits<Lit>,
    random: fastrand::Rng,
}

impl<'a> Selector<'a> {
    pub fn new(database: &Database, conflicts: &'a Conflicts, seed: u64) -> Self {
        let (clauses, literals) = (database.clauses(), database.literal_count());
        let is_usable = |id: ClauseId| clauses[id].len() <= LONGEST_CLAUSE;
        let occurrences = clauses.inverse_pairs().filter(|&(_, id)| is_usable(id));
        Self {
            conflicts,
            usable: clauses.ids().filter(|&id| is_usable(id)).collect(),
            with_literal: Lists::grouped(literals, occurrences),
            pressure: IdVec::filled(0, literals),
            marks: Bits::empty(literals),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// `None` if the walk ends too early.
    pub fn next(&mut self, clauses: &Clauses, budget: &mut Budget) -> Flow<Option<Sequence>> {
        let conflicts = self.conflicts;
        let opponents = |id: ClauseId| {
            let of = |&lit: &Lit| conflicts.rivals(lit).iter().copied().chain([!lit]);
            clauses[id].iter().flat_map(of)
        };
        let length = self.random.usize(LENGTHS);
        let mut chosen = Vec::new();
        let mut next = self.random.choice(&self.usable).copied();
        while let Some(id) = next.filter(|_| chosen.len() < length) {
            chosen.push(id);
            opponents(id).for_each(|lit| self.pressure[lit] += 1);
            next = self.successor(&chosen, clauses);
        }
        let all_opponents = || chosen.iter().flat_map(|&id| opponents(id));
        all_opponents().for_each(|lit| self.pressure[lit] = 0);
        budget.spend(SAMPLES * length + 4 * all_opponents().count())?;
        let lists = chosen.iter().map(|&id| &clauses[id]);
        Ok(LENGTHS
            .contains(&chosen.len())
            .then(|| Sequence::new(lists, conflicts, &mut self.marks)))
    }

    fn successor(&mut self, chosen: &[ClauseId], clauses: &Clauses) -> Option<ClauseId> {
        let last = &clauses[*chosen.last()?];
        let samples = [(); SAMPLES].map(|()| self.neighbour(last));
        // A support that nothing opposes lets every path through, so the freest one counts first.
        let constraint = |&id: &ClauseId| {
            let pressures = || clauses[id].iter().map(|&lit| self.pressure[lit]);
            (pressures().min(), 16 * pressures().sum::<usize>() / clauses[id].len())
        };
        samples.into_iter().flatten().filter(|id| !chosen.contains(id)).max_by_key(constraint)
    }

    fn neighbour(&mut self, clause: &[Lit]) -> Option<ClauseId> {
        let lit = *self.random.choice(clause)?;
        let rivals = self.conflicts.rivals(lit);
        let opponent = rivals.get(self.random.usize(..=rivals.len())).copied().unwrap_or(!lit);
        self.random.choice(&self.with_literal[opponent]).copied()
    }
}
