//! The assignment: which literals are true, in which order, and why.

use super::database::ClauseId;
use crate::index::IdVec;
use crate::literal::{Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i8)]
pub(super) enum Value {
    False = -1,
    Open = 0,
    True = 1,
}

/// Why a literal is true: all other literals of a clause are false.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    /// It is a decision, an assumption or a unit clause.
    None,
    /// The other literal of a binary clause.
    Binary(Lit),
    Long(ClauseId),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub level: u32,
    pub reason: Reason,
}

#[derive(Default)]
pub(super) struct Trail {
    values: IdVec<Lit, Value>,
    origins: IdVec<Var, Origin>,
    /// The true literals, oldest first.
    pub literals: Vec<Lit>,
    /// Where each decision level but the root starts.
    pub level_starts: Vec<usize>,
}

impl Trail {
    pub fn grow(&mut self, variables: usize) {
        self.values.grow(Value::Open, 2 * variables);
        self.origins.grow(Origin { level: 0, reason: Reason::None }, variables);
    }

    pub fn variable_count(&self) -> usize {
        self.origins.len()
    }

    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    #[inline(always)]
    pub fn value(&self, literal: Lit) -> Value {
        self.values[literal]
    }

    /// Only meaningful while `variable` is assigned.
    #[inline(always)]
    pub fn origin(&self, variable: Var) -> Origin {
        self.origins[variable]
    }

    #[inline(always)]
    pub fn assign(&mut self, literal: Lit, reason: Reason) {
        (self.values[literal], self.values[!literal]) = (Value::True, Value::False);
        self.origins[literal.var()] = Origin { level: self.level() as u32, reason };
        self.literals.push(literal);
    }

    pub fn open_level(&mut self) {
        self.level_starts.push(self.literals.len());
    }

    /// Undoes the levels above `level`, which must exist, and shows each literal to `undone`.
    #[inline(always)]
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        for literal in self.literals.drain(self.level_starts[level]..) {
            (self.values[literal], self.values[!literal]) = (Value::Open, Value::Open);
            undone(literal);
        }
        self.level_starts.truncate(level);
    }
}
