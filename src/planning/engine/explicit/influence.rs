//! How an effect moves a comparison, and how often it must be repeated to make that true: the
//! subgoaling relaxation (Scala, Haslum, Thiébaux and Ramírez 2020).
//!
//! A comparison's *gap* is its left side less its right one. If that is linear and the effect adds
//! constants, the effect always moves it by the same amount. A false comparison can then only
//! become true through an effect that moves it the right way, or through one of another kind.

use std::cmp::Ordering;

use crate::index::IdVec;
use crate::planning::ground::FluentId;
use crate::planning::pddl::expression::{Change, Comparison, Expression};
use crate::planning::pddl::number::{Number, Operator, Value};

/// Past this, more repetitions tell the search nothing.
const MAX_REPETITIONS: f64 = 1e7;

/// A number with its exact sign.
#[derive(Clone, Copy)]
pub(super) struct Offset {
    sign: Ordering,
    size: f64,
}

impl Offset {
    fn of(number: &Number) -> Self {
        Self { sign: number.sign(), size: number.to_f64().abs() }
    }
}

type Values = IdVec<FluentId, Value>;

fn gap_with(
    comparison: &Comparison<FluentId>,
    mut value_of: impl FnMut(&FluentId) -> Value,
) -> Value {
    let [left, right] = comparison.sides.each_ref().map(|side| side.evaluate(&mut value_of));
    Operator::Subtract.apply(&left.ok()?, &right.ok()?).ok()?
}

pub(super) fn gap(comparison: &Comparison<FluentId>, values: &Values) -> Option<Offset> {
    gap_with(comparison, |&fluent| values[fluent].clone()).as_ref().map(Offset::of)
}

/// How far `changes` move the gap from where `value_of` has it.
fn shift(
    comparison: &Comparison<FluentId>,
    changes: &[Change<FluentId>],
    value_of: impl Fn(&FluentId) -> Value + Copy,
) -> Option<Offset> {
    let changed = |fluent: &FluentId| Change::result(changes, fluent, value_of).ok()?;
    let (before, after) = (gap_with(comparison, value_of), gap_with(comparison, changed));
    Operator::Subtract.apply(&after, &before).ok()?.as_ref().map(Offset::of)
}

pub(super) fn shift_in(
    comparison: &Comparison<FluentId>,
    changes: &[Change<FluentId>],
    values: &Values,
) -> Option<Offset> {
    shift(comparison, changes, |&fluent| values[fluent].clone())
}

/// The shift, if it is the same in all states.
pub(super) fn constant_shift(
    comparison: &Comparison<FluentId>,
    changes: &[Change<FluentId>],
) -> Option<Offset> {
    let is_constant = |change: &Change<FluentId>| {
        change.kind.is_additive() && matches!(change.amount, Expression::Constant(_))
            || comparison.fluents().all(|&fluent| fluent != change.target)
    };
    let is_simple = comparison.sides.iter().all(is_linear) && changes.iter().all(is_constant);
    is_simple.then(|| shift(comparison, changes, |_| Some(Number::ZERO)))?
}

fn is_linear(expression: &Expression<FluentId>) -> bool {
    let varies = |operand: &&Expression<FluentId>| !matches!(operand, Expression::Constant(_));
    expression.parts().all(|part| match part {
        Expression::Arithmetic(Operator::Multiply, operands) => {
            operands.iter().filter(varies).count() < 2
        }
        Expression::Arithmetic(Operator::Divide, operands) => !varies(&&operands[1]),
        _ => true,
    })
}

/// How often `shift` must be added to `gap` for the comparison to become `wanted`. `None` if it
/// leads the wrong way.
pub(super) fn repetitions(
    comparison: &Comparison<FluentId>,
    wanted: bool,
    gap: Offset,
    shift: Offset,
) -> Option<u32> {
    let is_wanted = |sign| comparison.relation.admits(sign) == wanted;
    if shift.sign.is_eq() || shift.sign == gap.sign {
        return None;
    }
    let to_zero = (gap.size / shift.size).min(MAX_REPETITIONS);
    if is_wanted(Ordering::Equal) {
        Some((to_zero.ceil() as u32).max(1))
    } else {
        is_wanted(shift.sign).then_some(to_zero as u32 + 1)
    }
}
