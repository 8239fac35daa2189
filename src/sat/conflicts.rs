//! The conflict graph: binary clauses and probed pairs in, each literal's rivals out.
//!
//! Two rivals are never both true. The graph is symmetric, and under a proof each of two rivals
//! propagates the other to false. A literal and its negation are not listed as rivals.

use super::database::Database;
use super::literal::Lit;
use crate::bits::Bits;
use crate::index::{Lists, indices};

/// Two literals that cannot both be true.
pub(super) type Pair = (Lit, Lit);

/// The conflicts that probing found.
#[derive(Default)]
pub(super) struct Probed {
    /// Those that chains of binary clauses show, as in most encodings of "at most one".
    pub chained: Vec<Pair>,
    /// Those that need a longer clause.
    pub deep: Vec<Pair>,
}

impl Probed {
    pub fn all(&self) -> [&[Pair]; 2] {
        [&self.chained, &self.deep]
    }
}

pub(super) struct Conflicts {
    rivals: Lists<Lit, Lit>,
}

impl Conflicts {
    /// The graph on the open literals among `wanted`. Rivals by a binary clause are listed first.
    pub fn new(database: &Database, probed: &[&[Pair]], wanted: &Bits<Lit>) -> Self {
        let count = database.literal_count();
        let pairs = probed.iter().copied().flatten().copied();
        let both_ways = pairs.clone().chain(pairs.map(|(a, b)| (b, a)));
        let probed = Lists::grouped(count, both_ways);
        let counted =
            Bits::of(count, wanted.iter().filter(|&lit| database.propagator.is_open(lit)));
        let mut unlisted = counted.clone();
        let (mut rivals, mut list) = (Lists::default(), Vec::new());
        for lit in indices(count) {
            if counted.contains(lit) {
                let stated = database.propagator.implications(lit).iter().map(|&implied| !implied);
                stated.chain(probed[lit].iter().copied()).for_each(|rival| {
                    if unlisted.contains(rival) {
                        unlisted.remove(rival);
                        list.push(rival);
                    }
                });
            }
            unlisted.insert_all(list.iter().copied());
            rivals.push(list.drain(..));
        }
        Self { rivals }
    }

    pub fn rivals(&self, lit: Lit) -> &[Lit] {
        &self.rivals[lit]
    }

    /// Twice the number of conflicts.
    pub fn size(&self) -> usize {
        self.rivals.total_len()
    }
}

/// The literals of the clauses that have at least `length` literals.
pub(super) fn literals_of_clauses(database: &Database, length: usize) -> Bits<Lit> {
    let clauses = database.clauses().entries().filter(|(_, clause)| clause.len() >= length);
    Bits::of(database.literal_count(), clauses.flat_map(|(_, clause)| clause.iter().copied()))
}
