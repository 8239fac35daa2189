//! Text to a checked, lifted model.
//!
//! STRIPS, types, equality, all of ADL, numeric fluents and derived predicates are read. One call
//! finds every error of both files, and a feature that the planner lacks is named as such.
//!
//! ```
//! use cliqueplan::planning::pddl::Task;
//!
//! let domain = "(define (domain lamp) (:predicates (lit)) (:action press :effect (lit)))";
//! let problem = "(define (problem evening) (:domain lamp) (:init) (:goal (lot)))";
//! let error = Task::parse(domain, problem).unwrap_err();
//! assert_eq!(error.diagnostics()[0].help(), Some("did you mean `lit`?"));
//! ```

mod diagnostic;
pub(crate) mod domain_file;
pub(crate) mod expression;
pub(crate) mod limits;
mod lint;
pub(crate) mod model;
pub(crate) mod number;
mod read;
pub(crate) mod source;
pub(crate) mod syntax;
pub(crate) mod truth;
mod usage;
pub(crate) mod wording;

use std::path::Path;

pub use self::diagnostic::{Diagnostic, Error, ErrorKind};
pub use self::domain_file::find_domain;
use self::model::Model;
pub(crate) use self::read::HAS_VALUE;
use self::source::{Source, conclude};

/// A domain with one problem, both free of errors.
#[derive(Clone, Debug)]
pub struct Task {
    model: Model,
    warnings: Vec<Diagnostic>,
    slips: Option<Error>,
}

impl Task {
    /// Reads a task from the texts of its domain and its problem.
    ///
    /// # Errors
    ///
    /// If a text is wrong, uses a feature that the planner lacks, or is over a limit.
    pub fn parse(domain: &str, problem: &str) -> Result<Self, Error> {
        Self::new(&Source::from_text("domain", domain), &Source::from_text("problem", problem))
    }

    /// Reads a task from two files, which may be compressed or in UTF-16.
    ///
    /// # Errors
    ///
    /// As [`Task::parse`], or if a file cannot be read.
    pub fn read(domain: impl AsRef<Path>, problem: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(&Source::from_file(domain.as_ref()), &Source::from_file(problem.as_ref()))
    }

    /// Like [`Task::parse`], but a slip with one clear meaning is a warning: see [`Task::slips`].
    ///
    /// # Errors
    ///
    /// As [`Task::parse`], for every other fault.
    pub fn parse_leniently(domain: &str, problem: &str) -> Result<Self, Error> {
        Self::lenient([Source::from_text("domain", domain), Source::from_text("problem", problem)])
    }

    /// Like [`Task::read`], but a slip with one clear meaning is a warning: see [`Task::slips`].
    ///
    /// # Errors
    ///
    /// As [`Task::read`], for every other fault.
    pub fn read_leniently(
        domain: impl AsRef<Path>,
        problem: impl AsRef<Path>,
    ) -> Result<Self, Error> {
        Self::lenient([domain.as_ref(), problem.as_ref()].map(Source::from_file))
    }

    fn new(domain: &Source, problem: &Source) -> Result<Self, Error> {
        Self::conclude(read::model(domain, Some(problem)), domain, problem)
    }

    fn conclude(model: Model, domain: &Source, problem: &Source) -> Result<Self, Error> {
        if domain.failure().is_none() && problem.failure().is_none() {
            lint::warn_of_dead_parts(&model, domain, problem);
        }
        Ok(Self { model, warnings: conclude(&[domain, problem])?, slips: None })
    }

    /// Reads a second time only if the first fails, so a correct file means the same either way.
    fn lenient(mut sources: [Source; 2]) -> Result<Self, Error> {
        let is_readable = sources.iter().all(|source| source.failure().is_none());
        let slips = match Self::new(&sources[0], &sources[1]) {
            Err(error) if is_readable && error.kind() == ErrorKind::Input => error,
            result => return result,
        };
        sources.iter_mut().for_each(Source::forgive_slips);
        let [domain, problem] = &sources;
        let model = read::model(domain, Some(problem));
        if !domain.has_slip() && !problem.has_slip() {
            return Err(slips);
        }
        Ok(Self { slips: Some(slips), ..Self::conclude(model, domain, problem)? })
    }

    /// The errors that a lenient reading has let pass: an argument of another type than was
    /// declared, an undeclared type in a predicate's declaration, commas, and a name that is
    /// declared once for each type or arity.
    ///
    /// If the task has no plan, they are the likely cause.
    pub fn slips(&self) -> Option<&Error> {
        self.slips.as_ref()
    }

    /// What looks like a mistake but leaves the meaning clear.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }
}

/// Checks a domain file by itself, and returns its warnings.
///
/// # Errors
///
/// As [`Task::read`].
pub fn check_domain(path: impl AsRef<Path>) -> Result<Vec<Diagnostic>, Error> {
    let domain = Source::from_file(path.as_ref());
    read::model(&domain, None);
    conclude(&[&domain])
}
