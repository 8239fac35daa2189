//! Kleene's three-valued logic, in which the step rule is stated.

use std::ops::Not;

/// `and` is the minimum and `or` the maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    #[default]
    False,
    Unknown,
    True,
}

impl Truth {
    /// The truth of the claim that it is `wanted`.
    pub fn is(self, wanted: bool) -> Self {
        if wanted { self } else { !self }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}
