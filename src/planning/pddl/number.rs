//! Exact numbers, and the arithmetic of numeric fluents in PDDL 2.1 (Fox and Long 2003).

use std::cmp::Ordering;
use std::fmt;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::limits;

/// A fraction of bounded length.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Number(RBig);

/// `None` is undefined: a fluent without a value, or the result of a division by zero.
pub(crate) type Value = Option<Number>;

/// A result has more than [`limits::NUMBER_BITS`] in its numerator or denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overflow;

impl Number {
    pub const ZERO: Self = Self(RBig::ZERO);

    fn bounded(fraction: RBig) -> Result<Self, Overflow> {
        let bits = fraction.numerator().bit_len().max(fraction.denominator().bit_len());
        if bits > limits::NUMBER_BITS { Err(Overflow) } else { Ok(Self(fraction)) }
    }

    /// A decimal such as `-1.5`, `.5` or `2e3`. `None` if `text` is no number.
    pub fn parse(text: &str) -> Option<Result<Self, Overflow>> {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole.strip_prefix(['+', '-']).unwrap_or(whole), decimals].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let exponent = exponent.parse::<i64>().ok()?.saturating_sub(decimals.len() as i64);
        let shift = exponent.unsigned_abs();
        if shift.max(digits.len() as u64) > limits::NUMBER_BITS as u64 {
            return Some(Err(Overflow));
        }
        let size = RBig::from(digits.parse::<UBig>().ok()?);
        let scale = RBig::from(UBig::from(10_u8).pow(shift as usize));
        let size = if exponent < 0 { size / scale } else { size * scale };
        Some(Self::bounded(if text.starts_with('-') { -size } else { size }))
    }

    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    pub fn sign(&self) -> Ordering {
        self.0.numerator().cmp(&IBig::ZERO)
    }
}

impl From<usize> for Number {
    fn from(count: usize) -> Self {
        Self(count.into())
    }
}

impl fmt::Display for Number {
    /// As a decimal if a short one is exact, and otherwise as a fraction.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let decimal = self.to_f64().to_string();
        match Self::parse(&decimal) {
            Some(Ok(same)) if same == *self => out.write_str(&decimal),
            _ => self.0.fmt(out),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operator {
    pub const WORDS: [(&str, Self); 4] =
        [("+", Self::Add), ("-", Self::Subtract), ("*", Self::Multiply), ("/", Self::Divide)];

    pub fn apply(self, left: &Value, right: &Value) -> Result<Value, Overflow> {
        let (Some(Number(left)), Some(Number(right))) = (left, right) else { return Ok(None) };
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide if right.is_zero() => return Ok(None),
            Self::Divide => left / right,
        };
        Number::bounded(result).map(Some)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

impl Relation {
    pub const WORDS: [(&str, Self); 5] = [
        ("<", Self::Less),
        ("<=", Self::AtMost),
        ("=", Self::Equal),
        (">=", Self::AtLeast),
        (">", Self::Greater),
    ];

    /// Whether it holds where the left side has this `order` to the right one.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }

    /// An undefined side makes it false.
    pub fn holds(self, left: &Value, right: &Value) -> bool {
        left.as_ref().zip(right.as_ref()).is_some_and(|(left, right)| self.admits(left.cmp(right)))
    }
}

/// The five kinds of numeric effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ChangeKind {
    Assign,
    Increase,
    Decrease,
    ScaleUp,
    ScaleDown,
}

impl ChangeKind {
    pub const WORDS: [(&str, Self); 5] = [
        ("assign", Self::Assign),
        ("increase", Self::Increase),
        ("decrease", Self::Decrease),
        ("scale-up", Self::ScaleUp),
        ("scale-down", Self::ScaleDown),
    ];

    pub fn is_additive(self) -> bool {
        matches!(self, Self::Increase | Self::Decrease)
    }
}

/// The entry of one of the `WORDS` tables.
pub(crate) fn meaning<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(own, _)| *own == word).map(|&(_, meaning)| meaning)
}

/// What the effects of one action do to one fluent together, whatever their order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Update {
    #[default]
    Untouched,
    Add(Value),
    Multiply(Value),
    /// Of no value if effects contradict each other.
    Assign(Value),
}

impl Update {
    /// With one more effect. Sums add up and factors multiply; no other two effects agree, unless
    /// they assign the same value.
    pub fn with(&self, kind: ChangeKind, amount: &Value) -> Result<Self, Overflow> {
        use ChangeKind::{Assign, Decrease, Increase, ScaleDown, ScaleUp};
        Ok(match (self, kind) {
            (Self::Untouched, Assign) => Self::Assign(amount.clone()),
            (Self::Untouched, Increase | Decrease) => {
                Self::Add(Some(Number::ZERO)).with(kind, amount)?
            }
            (Self::Untouched, ScaleUp | ScaleDown) => {
                Self::Multiply(Some(1.into())).with(kind, amount)?
            }
            (Self::Add(sum), Increase) => Self::Add(Operator::Add.apply(sum, amount)?),
            (Self::Add(sum), Decrease) => Self::Add(Operator::Subtract.apply(sum, amount)?),
            (Self::Multiply(factor), ScaleUp) => {
                Self::Multiply(Operator::Multiply.apply(factor, amount)?)
            }
            (Self::Multiply(factor), ScaleDown) => {
                Self::Multiply(Operator::Divide.apply(factor, amount)?)
            }
            (Self::Assign(value), Assign) if value == amount => self.clone(),
            _ => Self::Assign(None),
        })
    }

    /// The new value. An action that would leave a fluent without one cannot apply.
    pub fn apply(&self, old: &Value) -> Result<Value, Overflow> {
        match self {
            Self::Untouched => Ok(old.clone()),
            Self::Add(sum) => Operator::Add.apply(old, sum),
            Self::Multiply(factor) => Operator::Multiply.apply(old, factor),
            Self::Assign(value) => Ok(value.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Value {
        Number::parse(text).map(Result::unwrap)
    }

    #[test]
    fn decimals_are_read_and_shown_exactly() {
        for (text, shown) in [("0.10", "0.1"), ("-.5", "-0.5"), ("+2.", "2"), ("1.5e3", "1500")] {
            assert_eq!(number(text).unwrap().to_string(), shown);
        }
        for text in ["", "-", ".", "e5", "1e", "1.2.3", "1_0", "1.-2", "nan", "inf", "1/2"] {
            assert_eq!(number(text), None, "{text}");
        }
        assert_eq!(Number::parse("1e999999999999"), Some(Err(Overflow)));
        assert_eq!(Operator::Add.apply(&number("0.1"), &number("0.2")), Ok(number("0.3")));
        let third = Operator::Divide.apply(&number("1"), &number("3")).unwrap();
        assert_eq!(third.unwrap().to_string(), "1/3");
    }
}
