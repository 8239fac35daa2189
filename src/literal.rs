//! Propositional variables and literals.

use std::ops::Not;

use crate::index::index_type;

index_type! {
    /// A variable, numbered from 0 without large gaps.
    pub(crate) struct Var
}

index_type! {
    /// A variable or its negation. The two are neighbours in the order.
    pub(crate) struct Lit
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

    /// This literal, or else its negation.
    pub fn is_if(self, keeps_sign: bool) -> Self {
        if keeps_sign { self } else { !self }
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
pub(crate) fn normalise(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}
