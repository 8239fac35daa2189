//! Numbers in unary, summed by the totalizer of Bailleux and Boufkhad (2003).

use super::clauses::{Clauses, FALSE, Lit, TRUE};

/// The literal at position `k` says that the number is above `k`.
#[derive(Default)]
pub(super) struct Unary(Vec<Lit>);

impl Unary {
    /// How many of `literals` are true. More than `most` must not be.
    pub fn count(literals: &[Lit], most: usize, clauses: &mut Clauses) -> Self {
        if literals.len() <= 1 {
            return Self(literals.to_vec());
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let (left, right) = (Self::count(left, most, clauses), Self::count(right, most, clauses));
        let sum = Self((0..literals.len().min(most)).map(|_| clauses.fresh()).collect());
        for one in 0..=left.0.len() {
            for other in 0..=right.0.len().min(most + 1 - one) {
                clauses.add([
                    -left.at_least(one),
                    -right.at_least(other),
                    sum.at_least(one + other),
                ]);
                clauses.add(sum.not_above(&left, one, &right, other));
            }
        }
        (1..sum.0.len()).for_each(|it| clauses.add([-sum.at_least(it + 1), sum.at_least(it)]));
        sum
    }

    /// Makes this number at most the sum of two others.
    pub fn limit_to_sum(&self, left: &Self, right: &Self, clauses: &mut Clauses) {
        for one in 0..=left.0.len() {
            (0..=right.0.len())
                .for_each(|other| clauses.add(self.not_above(left, one, right, other)));
        }
    }

    /// If `left` is at most `one` and `right` at most `other`, this is at most their sum.
    fn not_above(&self, left: &Self, one: usize, right: &Self, other: usize) -> [Lit; 3] {
        [left.at_least(one + 1), right.at_least(other + 1), -self.at_least(one + other + 1)]
    }

    fn at_least(&self, number: usize) -> Lit {
        number.checked_sub(1).map_or(TRUE, |at| self.0.get(at).copied().unwrap_or(FALSE))
    }
}
