//! Why there is no formula, plan or certificate.

use std::env::temp_dir;
use std::io;

use crate::Stop;
use crate::planning::Limit;
use crate::planning::limits::Halt;
use crate::planning::plan::{Invalid, Plan};
use crate::sat::ModelError;

/// Why a call of this module failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Control`](crate::Control) stopped the call.
    #[error("{0}")]
    Stopped(#[from] Stop),
    /// The task or its formula is larger than the planner accepts.
    #[error("the task is over {0}")]
    TooLarge(Limit),
    /// The literals to decode are no model of the formula.
    #[error("this is no model of the formula: {0}")]
    NoModel(#[from] ModelError),
    /// The literals to decode have this variable, which the formula lacks.
    #[error("the formula has no variable {0}")]
    ForeignVariable(u32),
    /// The plan to certify is not valid.
    #[error("the plan is invalid: {0}")]
    InvalidPlan(Invalid),
    /// The plan to certify is not shortest: this one is valid and has fewer steps.
    #[error("the formula for one step fewer has a model, which is a valid plan")]
    ShorterPlan(Plan),
    /// The text of the plan would be read as another plan, as when a name has a comma in it.
    #[error("the plan could not be checked: a name in it, such as one with a comma, reads as two")]
    AmbiguousPlan,
    /// The proof could not be written.
    #[error("cannot write the proof in the temporary folder {}: {}", temp_dir().display(), .0)]
    Proof(#[from] io::Error),
    /// A proof was asked of a build without the `cadical` feature.
    #[error("this build has no CaDiCaL, so it cannot write a certificate")]
    NoSearch,
    /// An answer did not pass its own check. This is a bug.
    #[error("{0}")]
    Internal(String),
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Stopped(stop) => Self::Stopped(stop),
            Halt::TooLarge(limit) | Halt::TooLargeAction(limit, _) => Self::TooLarge(limit),
        }
    }
}

impl Error {
    /// `otherwise`, unless the validator only gave up.
    pub(super) fn of_validator(why: Invalid, otherwise: impl FnOnce(Invalid) -> Self) -> Self {
        if why.is_over_limit() { Self::TooLarge(why.limit()) } else { otherwise(why) }
    }
}
