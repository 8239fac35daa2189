//! Writes a derived atom as its minimal sets of literals, for as long as those are few.
//!
//! An unrolled rule has many proofs that need the same literals, and regression would try them all.
//! A condition is true in Kleene's logic exactly if all literals of one minimal set are known true.
//! That it is false has sets of its own.

use crate::planning::ground::Condition;
use crate::planning::ground::condition::Junction;

/// Before those that hold others are dropped, there may be so many times the sets that are kept.
const SLACK: usize = 4;

/// Sorted sets of leaves, of which none holds another, or a leaf and its negation.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Terms(Vec<Vec<Condition>>);

impl Terms {
    pub fn constant(value: bool) -> Self {
        Self(if value { vec![Vec::new()] } else { Vec::new() })
    }

    pub fn leaf(leaf: Condition) -> Self {
        Self(vec![vec![leaf]])
    }

    /// `None` if they are more than `max`, or if those of a leaf are.
    pub fn of(
        condition: &Condition,
        max: usize,
        of_leaf: &mut impl FnMut(&Condition) -> Option<Self>,
    ) -> Option<Self> {
        let (Condition::All(parts) | Condition::Any(parts)) = condition else {
            return of_leaf(condition);
        };
        let is_all = matches!(condition, Condition::All(_));
        parts.iter().try_fold(Self::constant(is_all), |Self(so_far), part| {
            let Self(next) = Self::of(part, max, of_leaf)?;
            if is_all && so_far.len() * next.len() > SLACK * max {
                return None;
            }
            let unions =
                so_far.iter().flat_map(|one| next.iter().filter_map(|other| union(one, other)));
            let terms =
                Self::minimal(if is_all { unions.collect() } else { [so_far, next].concat() });
            (terms.0.len() <= max).then_some(terms)
        })
    }

    fn minimal(mut terms: Vec<Vec<Condition>>) -> Self {
        terms.sort_unstable_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        let mut kept: Vec<Vec<Condition>> = Vec::new();
        for term in terms {
            if !kept.iter().any(|it| it.iter().all(|leaf| term.binary_search(leaf).is_ok())) {
                kept.push(term);
            }
        }
        Self(kept)
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn condition(&self) -> Condition {
        let mut any = Junction::new(false);
        for term in &self.0 {
            any.push(term.iter().cloned().fold(Condition::constant(true), Condition::and));
        }
        any.finish()
    }
}

fn union(one: &[Condition], other: &[Condition]) -> Option<Vec<Condition>> {
    if other.iter().any(|leaf| one.binary_search(&leaf.negated()).is_ok()) {
        return None;
    }
    let mut both = [one, other].concat();
    both.sort_unstable();
    both.dedup();
    Some(both)
}
