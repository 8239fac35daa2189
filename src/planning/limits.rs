//! The size limits of planning, and the reasons for which a phase gives up.

use std::fmt;

use super::pddl::model::SchemaId;
use super::pddl::number::Overflow;
use crate::control::Stop;

/// A size that the planner refuses to go past. Each is far above what it could solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Reachable ground actions.
    Actions,
    /// Reachable ground atoms, besides the initial ones.
    Facts,
    /// Atoms in one ground action or in the goal, once quantifiers are expanded.
    FormulaSize,
    /// Atoms in all ground actions together.
    TaskSize,
    /// Bindings and subformulas tried while grounding.
    GroundingSteps,
    /// Atoms in the planning graph: those that can change and matter to the goal.
    GraphAtoms,
    /// Clauses of an [`Encoding`](crate::certificate::Encoding), or of the SAT engine. Under
    /// [`Engine::Auto`](super::Engine::Auto), the others go on without that.
    Clauses,
    /// Formula nodes that the final check of a plan evaluates for one action or the goal.
    Validation,
    /// Arguments in all ground actions, or in all ground atoms.
    Arguments,
    /// Bits in the numerator or the denominator of a number.
    NumberBits,
    /// Values of all numeric fluents, when they are written as atoms. Past this limit and the next
    /// two, a search of states goes on: it finds plans, and proves them shortest if states are few.
    Values,
    /// Cases that are told apart when numbers and rules are written as atoms and operators.
    Cases,
    /// Depth of a condition once its rules are unfolded.
    Nesting,
}

impl Limit {
    /// The largest size allowed.
    pub fn maximum(self) -> usize {
        match self {
            Self::Actions => 5_000_000,
            Self::Facts | Self::FormulaSize => 10_000_000,
            Self::TaskSize | Self::Arguments => 200_000_000,
            Self::GroundingSteps => 1_000_000_000,
            Self::GraphAtoms => 150_000,
            Self::Clauses => 25_000_000,
            Self::Validation => 100_000_000,
            Self::NumberBits => super::pddl::limits::NUMBER_BITS,
            Self::Values => 20_000,
            Self::Cases => 4_000_000,
            Self::Nesting => 1_000,
        }
    }

    #[inline]
    pub(crate) fn check(self, size: usize) -> Result<(), Halt> {
        if size > self.maximum() { Err(Halt::TooLarge(self)) } else { Ok(()) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let unit = match self {
            Self::Actions => "ground actions",
            Self::Facts => "reachable atoms",
            Self::FormulaSize => "atoms in one ground action or goal",
            Self::TaskSize => "atoms in all ground actions",
            Self::GroundingSteps => "grounding steps",
            Self::GraphAtoms => "atoms in the planning graph",
            Self::Clauses => "clauses",
            Self::Validation => "evaluations in checking one action",
            Self::Arguments => "arguments in all ground actions or atoms",
            Self::NumberBits => "bits in a number",
            Self::Values => "values of numeric fluents in a proof",
            Self::Cases => "cases of numbers and rules in a proof",
            Self::Nesting => "levels of nested rules in a proof",
        };
        write!(out, "the limit of {} {unit}", self.maximum())
    }
}

/// Why a phase ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Stopped(Stop),
    TooLarge(Limit),
    /// The instances of this action take the task past the limit.
    TooLargeAction(Limit, SchemaId),
}

impl Halt {
    /// Names the action that was being grounded, unless one is named already.
    pub fn in_action(self, schema: SchemaId) -> Self {
        if let Self::TooLarge(limit) = self { Self::TooLargeAction(limit, schema) } else { self }
    }
}

impl From<Overflow> for Halt {
    fn from(_: Overflow) -> Self {
        Self::TooLarge(Limit::NumberBits)
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
