//! The variables and literals that the passes work on, and their numbers in the file.

use super::Formula;
use crate::index::Idx;
pub(super) use crate::literal::{Lit, Var, normalise};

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
