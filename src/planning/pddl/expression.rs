//! Arithmetic over fluents of type `F`: function terms in the lifted model, and numbered fluents in
//! a ground task.

use super::number::{ChangeKind, Operator, Overflow, Relation, Update, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression<F> {
    Constant(Value),
    Fluent(F),
    /// Two operands or more, taken from the left. `(- x)` is stored as `(- 0 x)`.
    Arithmetic(Operator, Vec<Expression<F>>),
}

impl<F> Expression<F> {
    pub fn evaluate(&self, value_of: &mut impl FnMut(&F) -> Value) -> Result<Value, Overflow> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Fluent(fluent) => Ok(value_of(fluent)),
            Self::Arithmetic(operator, operands) => {
                let first = operands[0].evaluate(value_of)?;
                operands[1..].iter().try_fold(first, |so_far, operand| {
                    operator.apply(&so_far, &operand.evaluate(value_of)?)
                })
            }
        }
    }

    /// Itself and all its subexpressions, in the order written.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (mut next, mut waiting) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let part = next.take().or_else(|| waiting.pop())?;
            if let Self::Arithmetic(_, operands) = part {
                waiting.extend(operands.iter().rev());
            }
            Some(part)
        })
    }

    pub fn fluents(&self) -> impl Iterator<Item = &F> {
        self.parts().filter_map(|part| if let Self::Fluent(it) = part { Some(it) } else { None })
    }

    /// With each fluent replaced, and with what is then constant worked out.
    pub fn substitute<G>(
        &self,
        replace: &mut impl FnMut(&F) -> Expression<G>,
    ) -> Result<Expression<G>, Overflow> {
        let (operator, operands) = match self {
            Self::Constant(value) => return Ok(Expression::Constant(value.clone())),
            Self::Fluent(fluent) => return Ok(replace(fluent)),
            Self::Arithmetic(operator, operands) => (*operator, operands),
        };
        let operands = operands.iter().map(|operand| operand.substitute(replace));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        let is_settled = operands.iter().all(|it| matches!(it, Expression::Constant(_)));
        let whole = Expression::Arithmetic(operator, operands);
        Ok(if is_settled { Expression::Constant(whole.evaluate(&mut |_| None)?) } else { whole })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Comparison<F> {
    pub relation: Relation,
    pub sides: [Expression<F>; 2],
}

impl<F> Comparison<F> {
    pub fn holds(&self, value_of: &mut impl FnMut(&F) -> Value) -> Result<bool, Overflow> {
        let [left, right] = &self.sides;
        Ok(self.relation.holds(&left.evaluate(value_of)?, &right.evaluate(value_of)?))
    }

    /// Whether an undefined constant keeps it false.
    pub fn is_undefined(&self) -> bool {
        self.sides
            .iter()
            .flat_map(Expression::parts)
            .any(|it| matches!(it, Expression::Constant(None)))
    }

    pub fn fluents(&self) -> impl Iterator<Item = &F> {
        self.sides.iter().flat_map(Expression::fluents)
    }
}

/// A numeric effect. Its amount is read in the state before the action.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Change<F> {
    pub kind: ChangeKind,
    pub target: F,
    pub amount: Expression<F>,
}

impl<F: PartialEq> Change<F> {
    /// The value of `target` after those of `changes` that are on it.
    pub fn result<'a>(
        changes: impl IntoIterator<Item = &'a Self>,
        target: &'a F,
        mut value_of: impl FnMut(&F) -> Value,
    ) -> Result<Value, Overflow> {
        let mut update = Update::Untouched;
        for change in changes.into_iter().filter(|change| change.target == *target) {
            update = update.with(change.kind, &change.amount.evaluate(&mut value_of)?)?;
        }
        update.apply(&value_of(target))
    }
}
