//! Chooses constraints that hold each literal once, as the groups of an [`Assignment`].
//!
//! A variable then takes a place in the group of whichever of its literals is true. The choice grows
//! from a seed, through the negations of the literals that it has, and only proposes.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::constraints::{ConstraintId, Constraints};
use super::sum::Sum;
use crate::bits::Bits;
use crate::contribution::Symbol;
use crate::contribution::assignment::{Assignment, GroupId};
use crate::index::IdVec;
use crate::sat::budget::{Budget, Flow};
use crate::sat::literal::Lit;

pub(super) struct Network {
    /// The options of a symbol are its groups if its literal is false, and if it is true.
    pub assignment: Assignment,
    #[cfg_attr(not(feature = "cadical"), expect(dead_code))]
    pub literals: IdVec<Symbol, Lit>,
    /// The first group is that of the literals which nothing limits.
    constraints: IdVec<GroupId, Option<ConstraintId>>,
}

/// Which constraints a network takes though others hold some of their literals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overlap {
    /// Those that still limit the rest.
    WhileBinding,
    /// Those that have half their literals left, since the others may become true in a search.
    #[cfg(feature = "cadical")]
    UpToHalf,
}

impl Network {
    /// Prefers the constraints that are not `used`, and adds its own to those.
    pub fn grow(
        constraints: &Constraints,
        overlap: Overlap,
        used: &mut Bits<ConstraintId>,
        budget: &mut Budget,
    ) -> Flow<Self> {
        budget.spend(32 * constraints.size())?;
        let mut choice = Choice {
            constraints,
            overlap,
            used,
            holder: IdVec::filled(None, constraints.literal_count()),
            unheld: constraints.all().iter().map(|it| it.literals.len()).collect(),
            barred: Bits::empty(constraints.all().len()),
            taken: Vec::new(),
        };
        let mut seeds = Vec::from_iter(constraints.all().ids());
        seeds.sort_by_key(|&id| Reverse(choice.merit(id)));
        seeds.into_iter().for_each(|seed| choice.grow_from(seed));
        let Choice { holder, taken, .. } = choice;
        used.insert_all(taken.iter().copied());
        Ok(Self::of(&taken, &holder, constraints))
    }

    fn of(
        taken: &[ConstraintId],
        holder: &IdVec<Lit, Option<ConstraintId>>,
        all: &Constraints,
    ) -> Self {
        let mut assignment = Assignment::default();
        let unlimited = assignment.add_group(usize::MAX);
        let mut group_of = IdVec::filled(unlimited, all.all().len());
        taken.iter().for_each(|&id| group_of[id] = assignment.add_group(all.all()[id].bound));
        let mut literals = IdVec::default();
        for &id in taken {
            for &lit in &all.all()[id].literals {
                let opposite = holder[!lit].filter(|_| holder[lit] == Some(id));
                if opposite.is_none() || lit.is_positive() {
                    assignment
                        .add_symbol([opposite.map_or(unlimited, |it| group_of[it]), group_of[id]]);
                    literals.push(lit);
                }
            }
        }
        let constraints = [None].into_iter().chain(taken.iter().copied().map(Some)).collect();
        Self { assignment, literals, constraints }
    }

    pub fn sum(&self, groups: &[GroupId]) -> Sum {
        Sum::of(groups.iter().filter_map(|&group| self.constraints[group]))
    }
}

struct Choice<'a> {
    constraints: &'a Constraints,
    overlap: Overlap,
    used: &'a Bits<ConstraintId>,
    holder: IdVec<Lit, Option<ConstraintId>>,
    /// For each constraint, its literals without a holder.
    unheld: IdVec<ConstraintId, usize>,
    /// The two halves of an equation would count only against each other, so one bars the other.
    barred: Bits<ConstraintId>,
    taken: Vec<ConstraintId>,
}

impl Choice<'_> {
    fn grow_from(&mut self, seed: ConstraintId) {
        let mut wanted = VecDeque::new();
        let mut next = self.fits(seed).then_some(seed);
        while next.is_some() || !wanted.is_empty() {
            if let Some(id) = next {
                wanted.extend(self.take(id).into_iter().map(|lit| !lit));
            }
            let lit = wanted.pop_front().filter(|&lit| self.holder[lit].is_none());
            let offers = lit.into_iter().flat_map(|lit| self.constraints.with(lit)).copied();
            next = offers.filter(|&id| self.fits(id)).max_by_key(|&id| self.merit(id));
        }
    }

    /// Returns the literals that it now holds.
    fn take(&mut self, id: ConstraintId) -> Vec<Lit> {
        let mut held = self.constraints.all()[id].literals.clone();
        held.retain(|&lit| self.holder[lit].is_none());
        for &lit in &held {
            self.holder[lit] = Some(id);
            self.constraints.with(lit).iter().for_each(|&other| self.unheld[other] -= 1);
        }
        self.bar_mirrors_of(id);
        self.taken.push(id);
        held
    }

    fn merit(&self, id: ConstraintId) -> (bool, usize, usize) {
        let demand = self.unheld[id].saturating_sub(self.constraints.all()[id].bound);
        (!self.used.contains(id), demand, self.unheld[id])
    }

    fn fits(&self, id: ConstraintId) -> bool {
        let constraint = &self.constraints.all()[id];
        let has_enough = match self.overlap {
            Overlap::WhileBinding => self.unheld[id] > constraint.bound,
            #[cfg(feature = "cadical")]
            Overlap::UpToHalf => 2 * self.unheld[id] > constraint.literals.len(),
        };
        has_enough && !self.barred.contains(id)
    }

    /// A mirror has the negated literals. One that contradicts the constraint is welcome.
    fn bar_mirrors_of(&mut self, id: ConstraintId) {
        let all = self.constraints.all();
        let negated = all[id].literals.iter().map(|&lit| !lit);
        let lists = negated.clone().map(|lit| self.constraints.with(lit));
        let others = lists.min_by_key(|list| list.len()).unwrap_or_default().iter().copied();
        self.barred.insert_all(others.filter(|&other| {
            all[other].demand() <= all[id].bound
                && negated.clone().eq(all[other].literals.iter().copied())
        }));
    }
}
