//! Tasks as formulas, and certificates that a plan is shortest.
//!
//! An [`Encoding`] has a model exactly if a task has a plan of at most so many steps. A
//! [`Certificate`] is a plan, the encoding for one step fewer, and a VeriPB proof that it has no
//! model. Whoever checks it trusts the encoding, and none of the searches.

#[cfg(feature = "cadical")]
pub(crate) mod advice;
mod clauses;
#[cfg(feature = "cadical")]
mod counts;
mod encoding;
mod error;
mod folder;
#[cfg(feature = "cadical")]
mod invariants;
#[cfg(feature = "cadical")]
mod refute;

use std::fs::File;
use std::io::{self, Seek, Write};
use std::num::NonZeroUsize;
use std::path::Path;

pub use encoding::Encoding;
pub use error::Error;
#[cfg(feature = "cadical")]
use refute::refute;

use crate::Control;
use crate::planning::pddl::Task;
use crate::planning::plan::{Plan, validate};
use crate::sat::Formula;

/// The settings of [`Certificate::new`]. Time and memory limits are in [`Control`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    #[cfg_attr(not(feature = "cadical"), expect(dead_code))]
    threads: Option<NonZeroUsize>,
}

impl Options {
    /// The cores that there are.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses at most so many threads. More than two are of no use. With one, the proof is the same
    /// on every run.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads) }
    }
}

/// A valid plan, with the proof that no plan has fewer steps.
///
/// ```
#[doc = include_str!("../../examples/certificate.rs")]
/// ```
#[derive(Debug)]
pub struct Certificate {
    plan: String,
    /// The formula for one step fewer, and its refutation in a file without a name.
    fewer: Option<(Formula, File)>,
}

impl Certificate {
    /// The files of a certificate: the plan, the formula and the proof.
    pub const FILES: [&str; 3] = ["plan", "fewer.cnf", "fewer.pbp"];

    /// Proves that no plan has fewer steps than `plan`, which may come from any planner. The proof
    /// waits in the temporary folder until it is saved.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPlan`] or [`Error::ShorterPlan`] if the claim is wrong; else a limit,
    /// [`Error::AmbiguousPlan`], [`Error::Proof`] or [`Error::NoSearch`].
    pub fn new(
        task: &Task,
        plan: &Plan,
        options: &Options,
        control: &Control,
    ) -> Result<Self, Error> {
        let valid =
            validate(task, plan).map_err(|why| Error::of_validator(why, Error::InvalidPlan))?;
        let (text, steps) = (plan.to_ipc(&valid), &plan.steps()[..valid.step_count()]);
        if !Plan::parse(&text).is_ok_and(|read| read.steps().concat() == steps.concat()) {
            return Err(Error::AmbiguousPlan);
        }
        let refuted = |steps| -> Result<_, Error> {
            let encoding = Encoding::new(task, steps, control)?;
            let proof = refute(&encoding, options, control)?;
            Ok((encoding.formula, proof))
        };
        let fewer = valid.step_count().checked_sub(1).map(refuted).transpose()?;
        Ok(Self { plan: text, fewer })
    }

    /// Writes [`Self::FILES`] into `folder`, which is made if need be, in place of an older
    /// certificate. A plan of no steps has only the first.
    ///
    /// # Errors
    ///
    /// If they cannot be written. No partial certificate is left.
    pub fn save(&mut self, folder: impl AsRef<Path>) -> io::Result<()> {
        let [plan_name, formula_name, proof_name] = Self::FILES;
        let mut drafts = folder::Drafts::new(folder.as_ref())?;
        if let Some((formula, proof)) = &mut self.fewer {
            proof.rewind()?;
            io::copy(proof, drafts.add(proof_name)?)?;
            formula.write(drafts.add(formula_name)?)?;
        }
        drafts.add(plan_name)?.write_all(self.plan.as_bytes())?;
        drafts.replace(&Self::FILES)
    }
}

#[cfg(not(feature = "cadical"))]
fn refute(_: &Encoding, _: &Options, _: &Control) -> Result<File, Error> {
    Err(Error::NoSearch)
}
