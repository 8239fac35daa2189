//! The variables and literals that the passes work on, and their numbers in the file.

use std::ops::Not;

use super::Formula;
use crate::index::{Idx, index_type};

index_type! {
    /// A variable, numbered from 0 without large gaps.
    pub(super) struct Var
}

index_type! {
    /// A variable or its negation. The two are neighbours in the order.
    pub(super) struct Lit
}

impl Var {
    /// The literal that holds when this variable has `value`.
    pub fn is(self, value: bool) -> Lit {
        Lit(2 * self.0 + u32::from(!value))
    }
}

impl Lit {
    pub fn var(self) -> Var {
        Var(self.0 / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The literal for a nonzero number, where the variables count from 1.
    pub fn from_signed(number: i32) -> Self {
        Var(number.unsigned_abs() - 1).is(number > 0)
    }

    pub fn signed(self) -> i32 {
        let number = self.var().0.cast_signed() + 1;
        if self.is_positive() { number } else { -number }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Sorts `clause` and drops repeats. Returns false if it holds a variable in both signs.
pub(super) fn normalise(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}

/// Translates between a file's variables and ours, so that memory follows the content.
#[derive(Clone, Debug)]
pub(super) enum Numbering {
    /// This many variables keep their numbers.
    Same(usize),
    /// Most numbers are unused. These are the others, in rising order.
    Compacted(Vec<u32>),
}

impl Numbering {
    pub fn of(formula: &Formula) -> Self {
        const TOLERATED_GAP: usize = 1 << 20;
        let declared = formula.variable_count() as usize;
        if declared <= formula.clauses.total_len() + TOLERATED_GAP {
            return Self::Same(declared);
        }
        let mut used: Vec<u32> = formula.clauses().flatten().map(|n| n.unsigned_abs()).collect();
        used.sort_unstable();
        used.dedup();
        Self::Compacted(used)
    }

    pub fn variable_count(&self) -> usize {
        match self {
            Self::Same(count) => *count,
            Self::Compacted(used) => used.len(),
        }
    }

    /// Our literal for one that occurs in the file.
    fn import(&self, number: i32) -> Lit {
        match self {
            Self::Same(_) => Lit::from_signed(number),
            Self::Compacted(used) => {
                Var::new(used.partition_point(|&other| other < number.unsigned_abs()))
                    .is(number > 0)
            }
        }
    }

    /// Fills `clause` with the literals of `numbers`, and returns what [`normalise`] does.
    #[inline]
    pub fn import_clause(&self, numbers: &[i32], clause: &mut Vec<Lit>) -> bool {
        clause.clear();
        clause.extend(numbers.iter().map(|&number| self.import(number)));
        normalise(clause)
    }

    pub fn export(&self, lit: Lit) -> i32 {
        match self {
            Self::Same(_) => lit.signed(),
            Self::Compacted(used) => used[lit.var().index()].cast_signed() * lit.signed().signum(),
        }
    }

    pub fn export_all(&self, lits: &[Lit]) -> Vec<i32> {
        lits.iter().map(|&lit| self.export(lit)).collect()
    }
}
