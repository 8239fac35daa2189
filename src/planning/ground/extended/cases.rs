//! Splits an expression into *cases*: each value that it can have, with the condition for that.
//!
//! Operands are combined two at a time and equal results merged, so a sum of many fluents has as
//! many cases as it has values. In any state just one case holds. If a fluent that it reads is
//! unknown, so is that case.

use std::hash::Hash;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ranges::Ranges;
use crate::control::Control;
use crate::index::IdVec;
use crate::planning::ground::condition::{Condition, Junction};
use crate::planning::ground::gates::Gates;
use crate::planning::ground::{FactId, FluentId, Literal};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::expression::{Change, Comparison, Expression};
use crate::planning::pddl::number::{Overflow, Update, Value};

const CASES_BETWEEN_CHECKS: usize = 1 << 12;

pub(super) type Cases<T> = Vec<(T, Condition)>;

/// Fluents whose value is given, each with its position in the fluent's range.
pub(super) type Fixed = Vec<(FluentId, usize)>;

/// The fact for each value of each fluent.
pub(super) type ValueFacts = IdVec<FluentId, Vec<FactId>>;

/// Counts cases against a maximum.
#[derive(Clone)]
pub(super) struct CaseCount<'a> {
    control: &'a Control,
    max: usize,
    pub count: usize,
}

impl<'a> CaseCount<'a> {
    pub fn new(control: &'a Control, max: usize) -> Self {
        Self { control, max, count: 0 }
    }

    pub fn add(&mut self, more: usize) -> Result<(), Halt> {
        let before = self.count;
        self.count = before.saturating_add(more);
        if before / CASES_BETWEEN_CHECKS != self.count / CASES_BETWEEN_CHECKS {
            self.control.check()?;
        }
        if self.count > self.max { Err(Halt::TooLarge(Limit::Cases)) } else { Ok(()) }
    }
}

pub(super) struct Splitter<'a, 'control> {
    pub ranges: &'a Ranges,
    pub fixed: &'a [(FluentId, usize)],
    /// Without them only the values are wanted, and every condition is true.
    pub facts: Option<&'a ValueFacts>,
    pub gates: &'a mut Gates,
    pub count: &'a mut CaseCount<'control>,
}

impl Splitter<'_, '_> {
    /// The positions that `fluent` may be at.
    pub fn positions(&self, fluent: FluentId) -> Cases<usize> {
        let has = |position| {
            let literal =
                self.facts.map(|facts| Literal { fact: facts[fluent][position], positive: true });
            (position, literal.map_or(Condition::constant(true), Condition::Literal))
        };
        match self.fixed.iter().find(|(own, _)| *own == fluent) {
            Some(&(_, position)) => vec![(position, Condition::constant(true))],
            None => (0..self.ranges.of[fluent].len()).map(has).collect(),
        }
    }

    pub fn values(&mut self, expression: &Expression<FluentId>) -> Result<Cases<Value>, Halt> {
        match expression {
            Expression::Constant(value) => Ok(vec![(value.clone(), Condition::constant(true))]),
            Expression::Fluent(fluent) => {
                let value = |(position, has)| (self.ranges.value(*fluent, position).clone(), has);
                Ok(self.positions(*fluent).into_iter().map(value).collect())
            }
            Expression::Arithmetic(operator, operands) => {
                let mut so_far = self.values(&operands[0])?;
                for operand in &operands[1..] {
                    let next = self.values(operand)?;
                    so_far =
                        self.combine(&so_far, &next, |left, right| operator.apply(left, right))?;
                }
                Ok(so_far)
            }
        }
    }

    /// The conditions that it is false and that it is true. Neither negates an atom: that one value
    /// is ruled out would not show that no other action changes the fluent.
    pub fn comparison(
        &mut self,
        comparison: &Comparison<FluentId>,
    ) -> Result<[Condition; 2], Halt> {
        let (left, right) =
            (self.values(&comparison.sides[0])?, self.values(&comparison.sides[1])?);
        self.count.add(left.len().saturating_mul(right.len()))?;
        let mut wholes = [Junction::new(false), Junction::new(false)];
        for (left, if_left) in &left {
            let mut parts = [Junction::new(false), Junction::new(false)];
            for (right, if_right) in &right {
                parts[usize::from(comparison.relation.holds(left, right))].push(if_right.clone());
            }
            for (whole, part) in wholes.iter_mut().zip(parts) {
                whole.push(if_left.clone().and(self.gates.share(part.finish())?));
            }
        }
        Ok(wholes.map(Junction::finish))
    }

    /// What `changes` of one fluent do together. Each comes with the conditions that it does not
    /// fire and that it does.
    pub fn updates(
        &mut self,
        changes: &[([Condition; 2], &Change<FluentId>)],
    ) -> Result<Cases<Update>, Halt> {
        let mut so_far = vec![(Update::Untouched, Condition::constant(true))];
        for ([skipped, fires], change) in changes {
            let amounts = self.values(&change.amount)?.into_iter();
            let mut next =
                Vec::from_iter(amounts.map(|(amount, has)| (Some(amount), fires.clone().and(has))));
            next.push((None, skipped.clone()));
            next.retain(|(_, condition)| !condition.is_constant(false));
            so_far = self.combine(&so_far, &next, |update, amount| {
                amount
                    .as_ref()
                    .map_or(Ok(update.clone()), |amount| update.with(change.kind, amount))
            })?;
        }
        so_far.retain(|(update, _)| *update != Update::Untouched);
        Ok(so_far)
    }

    fn combine<A, B, C: Hash + Eq>(
        &mut self,
        left: &Cases<A>,
        right: &Cases<B>,
        result: impl Fn(&A, &B) -> Result<C, Overflow>,
    ) -> Result<Cases<C>, Halt> {
        self.count.add(left.len().saturating_mul(right.len()))?;
        let mut merged = IndexMap::with_hasher(FxBuildHasher);
        for (left, if_left) in left {
            for (right, if_right) in right {
                let any =
                    merged.entry(result(left, right)?).or_insert_with(|| Junction::new(false));
                any.push(if_left.clone().and(if_right.clone()));
            }
        }
        merged
            .into_iter()
            .map(|(value, any)| Ok((value, self.gates.share(any.finish())?)))
            .collect()
    }
}
