//! The values that each fluent can have within some number of steps.
//!
//! A step changes a fluent by one action at most, so each round applies every action to the values
//! of the rounds before. Atoms are taken to allow everything, which can only add values.

use std::convert::Infallible;
use std::ops::ControlFlow;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::cases::{CaseCount, Fixed, Splitter};
use super::{Action, ExtendedTask};
use crate::index::IdVec;
use crate::planning::ground::gates::Gates;
use crate::planning::ground::{Condition, FluentId};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::expression::Change;
use crate::planning::pddl::number::{Number, Value};
use crate::planning::pddl::truth::Truth;
use crate::planning::tuning::EncodingTuning;

/// What one atom says of a fluent.
///
/// An effect that keeps the value must still conflict with the fluent's readers and writers, and so
/// must delete an atom. It flips `is_rewritten`, which has no other meaning.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Reading {
    pub value: Value,
    is_rewritten: bool,
}

impl Reading {
    pub fn after(&self, new: Number) -> Self {
        let value = Some(new);
        Self { is_rewritten: value == self.value && !self.is_rewritten, value }
    }
}

pub(super) struct Ranges {
    /// By the round in which they came, and then in order. The first is the initial one.
    pub of: IdVec<FluentId, IndexSet<Reading, FxBuildHasher>>,
    /// The steps that they cover. `None` if no number of steps leads to another value.
    pub horizon: Option<usize>,
}

/// What one action does to one fluent, with only the comparisons that bear on that.
#[derive(PartialEq, Eq, Hash)]
struct Transfer<'a> {
    /// The target, then the other fluents of the amounts and the comparisons.
    fluents: Vec<FluentId>,
    guard: Condition,
    /// Each with its condition, if it has one.
    changes: Vec<(Option<Condition>, &'a Change<FluentId>)>,
}

impl Ranges {
    /// For at least `steps`, and for some more as long as the values are few.
    pub fn within(
        task: &ExtendedTask,
        steps: usize,
        tuning: EncodingTuning,
        mut count: CaseCount,
    ) -> Result<Self, Halt> {
        let initial = |value: &Value| {
            IndexSet::from_iter([Reading { value: value.clone(), is_rewritten: false }])
        };
        let mut ranges = Self { of: task.fluents.values().map(initial).collect(), horizon: None };
        let transfers: IndexSet<_, FxBuildHasher> =
            task.actions.iter().flat_map(|it| transfers(task, it)).collect();
        let mut old_sizes = IdVec::filled(0, ranges.of.len());
        for round in 0..steps.max(tuning.spare_horizon) {
            let mut found = IndexSet::new();
            let applied = transfers.iter().try_for_each(|transfer| {
                transfer.apply(task, &ranges, &old_sizes, tuning, &mut count, &mut found)
            });
            old_sizes = ranges.of.iter().map(IndexSet::len).collect();
            let values = old_sizes.iter().sum::<usize>() + found.len();
            if applied.is_ok() && found.is_empty() {
                return Ok(ranges);
            }
            if round >= steps
                && (applied.is_err() || values > tuning.spare_values_per_fluent * old_sizes.len())
            {
                return Ok(Self { horizon: Some(round), ..ranges });
            }
            applied.and(Limit::Values.check(values))?;
            // Sorted, so that interchangeable objects have their values in the same order.
            found.sort_unstable();
            found.into_iter().for_each(|(fluent, reading)| _ = ranges.of[fluent].insert(reading));
        }
        Ok(Self { horizon: Some(steps.max(tuning.spare_horizon)), ..ranges })
    }

    pub fn value(&self, fluent: FluentId, position: usize) -> &Value {
        &self.of[fluent][position].value
    }

    pub fn combinations(&self, fluents: &[FluentId]) -> usize {
        fluents.iter().map(|&it| self.of[it].len()).fold(1, usize::saturating_mul)
    }

    /// Visits each combination of values of `fluents`.
    pub fn for_each_combination(
        &self,
        fluents: &[FluentId],
        mut visit: impl FnMut(&Fixed) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut fixed = Fixed::from_iter(fluents.iter().map(|&fluent| (fluent, 0)));
        loop {
            visit(&fixed)?;
            let carry = fixed.iter_mut().rev().try_for_each(|(fluent, position)| {
                *position = (*position + 1) % self.of[*fluent].len();
                if *position == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            if carry.is_continue() {
                return Ok(());
            }
        }
    }

    /// The truth of `leaf`, if it is a comparison of `fixed` fluents alone.
    pub fn decide(
        &self,
        task: &ExtendedTask,
        leaf: &Condition,
        fixed: &[(FluentId, usize)],
    ) -> Option<bool> {
        let Condition::Symbol(symbol, wanted) = *leaf else { return None };
        let mut is_fixed = true;
        let holds = task.comparison(symbol)?.holds(&mut |fluent| {
            let position = fixed.iter().find(|(own, _)| own == fluent);
            is_fixed &= position.is_some();
            self.value(*fluent, position?.1).clone()
        });
        Some(holds.ok().filter(|_| is_fixed)? == wanted)
    }

    /// Whether the `fixed` values leave `condition` room to hold.
    pub fn allow(
        &self,
        task: &ExtendedTask,
        condition: &Condition,
        fixed: &[(FluentId, usize)],
    ) -> bool {
        condition.truth(&mut |leaf| self.decide(task, leaf, fixed).unwrap_or(true).into())
            == Truth::True
    }
}

/// The changes of `action` by their targets, each with its condition.
pub(super) fn changes_by_target(
    action: &Action,
) -> IndexMap<FluentId, Vec<(&Condition, &Change<FluentId>)>, FxBuildHasher> {
    let mut by_target = IndexMap::<_, Vec<_>, _>::default();
    for effect in &action.effects {
        effect
            .changes
            .iter()
            .for_each(|it| by_target.entry(it.target).or_default().push((&effect.condition, it)));
    }
    by_target
}

fn transfers<'a>(task: &'a ExtendedTask, action: &'a Action) -> impl Iterator<Item = Transfer<'a>> {
    changes_by_target(action).into_iter().map(move |(target, changes)| {
        let mut fluents = IndexSet::<_>::from([target]);
        fluents.extend(changes.iter().flat_map(|(_, change)| change.amount.fluents()));
        let core = fluents.len();
        let mut project = |condition: &Condition| {
            let Ok(projected) = condition.substitute::<Infallible>(&mut |leaf| {
                let comparison = leaf.symbol().and_then(|it| task.comparison(it));
                let is_core = |fluent| fluents.get_index_of(fluent).is_some_and(|at| at < core);
                let Some(comparison) = comparison.filter(|it| it.fluents().any(is_core)) else {
                    return Ok(Condition::constant(true));
                };
                fluents.extend(comparison.fluents());
                Ok(leaf.clone())
            });
            projected
        };
        let guard = project(&action.precondition);
        let changes = changes
            .into_iter()
            .map(|(it, change)| ((!it.is_constant(true)).then(|| project(it)), change));
        Transfer { changes: changes.collect(), guard, fluents: fluents.into_iter().collect() }
    })
}

impl Transfer<'_> {
    /// Adds to `found` the new readings that those past `old_sizes` lead to.
    fn apply(
        &self,
        task: &ExtendedTask,
        ranges: &Ranges,
        old_sizes: &IdVec<FluentId, usize>,
        tuning: EncodingTuning,
        count: &mut CaseCount,
        found: &mut IndexSet<(FluentId, Reading)>,
    ) -> Result<(), Halt> {
        if self.fluents.iter().all(|&it| ranges.of[it].len() == old_sizes[it]) {
            return Ok(());
        }
        // Values that are taken one fluent at a time lose their relation, and more are found.
        let is_joint = self.fluents.len() == 1
            || ranges.combinations(&self.fluents) <= tuning.max_joint_values;
        let (target, gates) = (self.fluents[0], &mut Gates::default());
        ranges.for_each_combination(
            if is_joint { &self.fluents } else { &self.fluents[..1] },
            |fixed| {
                if is_joint && fixed.iter().all(|&(fluent, position)| position < old_sizes[fluent])
                {
                    return Ok(());
                }
                count.add(1)?;
                if !ranges.allow(task, &self.guard, fixed) {
                    return Ok(());
                }
                let changes = self.changes.iter().map(|(condition, change)| {
                    let may_fire =
                        condition.as_ref().is_none_or(|it| ranges.allow(task, it, fixed));
                    ([condition.is_some(), may_fire].map(Condition::constant), *change)
                });
                let (old, changes) = (&ranges.of[target][fixed[0].1], Vec::from_iter(changes));
                for (update, _) in
                    (Splitter { ranges, fixed, facts: None, gates, count }).updates(&changes)?
                {
                    let new = update.apply(&old.value)?.map(|value| old.after(value));
                    found.extend(
                        new.filter(|it| !ranges.of[target].contains(it)).map(|it| (target, it)),
                    );
                }
                Limit::Values.check(found.len())
            },
        )
    }
}
