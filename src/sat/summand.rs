//! One constraint of a sum that refutes: in our literals, and in the numbers of the file.

use super::literal::{Lit, Numbering};

/// What a [`Constraint`] says of its number of true literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Relation {
    /// It is the bound or more.
    AtLeast,
    /// It is the bound or less.
    AtMost,
    /// It is the bound.
    Exactly,
    /// It is odd if the bound is 1, and even if that is 0: an XOR constraint.
    Parity,
}

/// A constraint that follows from a formula, as a part of a sum that refutes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// By rising variable, without those whose value was known.
    pub literals: Vec<i32>,
    /// How the number of true literals compares to the bound.
    pub relation: Relation,
    /// The number that it is compared to.
    pub bound: usize,
    /// How many times the sum takes it.
    pub weight: usize,
}

pub(super) struct Summand {
    pub literals: Vec<Lit>,
    pub relation: Relation,
    pub bound: usize,
    pub weight: usize,
}

impl Summand {
    pub fn export(&self, numbering: &Numbering) -> Constraint {
        let mut literals = numbering.export_all(&self.literals);
        literals.sort_unstable_by_key(|literal| literal.abs());
        Constraint { literals, relation: self.relation, bound: self.bound, weight: self.weight }
    }
}
