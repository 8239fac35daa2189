//! A CNF formula as its author wrote it: DIMACS literals, in the order of the file.

use std::fmt;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::dimacs::{self, Comments, ReadError, Warning};
use super::proof::Step;
use crate::files::Input;
use crate::index::{Idx, Lists, index_type};

index_type! {
    /// A clause, by its position in a list of clauses.
    pub(crate) struct ClauseId
}

/// A conjunction of clauses. A literal is a variable's number, negative for its negation.
///
/// ```
/// use cliqueplan::sat::Formula;
///
/// let formula: Formula = "p cnf 2 2\n1 2 0\n-1 0\n".parse()?;
/// assert_eq!(formula.clause_count(), 2);
/// assert!(formula.check_model(&[-1, 2]).is_ok());
/// # Ok::<(), cliqueplan::sat::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Formula {
    pub(super) variable_count: u32,
    pub(super) clauses: Lists<ClauseId, i32>,
    pub(super) comments: Comments,
    pub(super) warnings: Vec<Warning>,
    /// If its proof has been started, the steps there of the clauses that were appended.
    pub(super) lemma_steps: Option<Vec<Step>>,
}

/// Why a list of literals is no model of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// This variable is listed with both signs.
    #[error("variable {0} is both true and false")]
    Contradictory(u32),
    /// The clause with this number, counted from 1, has no listed literal.
    #[error("clause {0} is not satisfied")]
    Unsatisfied(usize),
}

impl Formula {
    /// A formula without clauses over the variables 1 to `variable_count`.
    pub fn new(variable_count: u32) -> Self {
        Self { variable_count: variable_count.min(i32::MAX.unsigned_abs()), ..Self::default() }
    }

    /// Reads DIMACS CNF. Harmless deviations from the format are kept as [`Self::warnings`].
    ///
    /// # Errors
    ///
    /// If the input cannot be read, is malformed, can be read in two ways or is over a limit.
    pub fn read(input: Input) -> Result<Self, ReadError> {
        dimacs::read(input)
    }

    /// Writes DIMACS CNF. The comments that were read stand before the clauses.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        dimacs::write(self, out)
    }

    /// Appends a clause, and raises the number of variables if need be.
    ///
    /// # Panics
    ///
    /// If a literal is 0 or `i32::MIN`.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = i32>) {
        self.clauses.push(literals.into_iter().inspect(|&literal| {
            assert!(literal != 0 && literal != i32::MIN, "{literal} is not a literal");
            self.variable_count = self.variable_count.max(literal.unsigned_abs());
        }));
    }

    /// Declares one more variable.
    pub(crate) fn add_variable(&mut self) -> i32 {
        self.variable_count += 1;
        self.variable_count.cast_signed()
    }

    /// Appends a comment, whose `text` must be one line, to those before the header.
    pub(crate) fn add_comment(&mut self, text: fmt::Arguments) {
        self.comments.add_before_header(text);
    }

    /// The highest variable that is declared or used.
    pub fn variable_count(&self) -> u32 {
        self.variable_count
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The clauses in their order.
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> + Clone {
        self.clauses.entries().map(|(_, clause)| clause)
    }

    /// What was odd about the file that this formula came from.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Checks that every clause holds one of the `true_literals`. Variables may be left out.
    ///
    /// # Errors
    ///
    /// A variable with both signs, or else the first clause that fails.
    pub fn check_model(&self, true_literals: &[i32]) -> Result<(), ModelError> {
        let model: FxHashSet<i32> = true_literals.iter().copied().collect();
        let has_both_signs = |&&literal: &&i32| literal > 0 && model.contains(&-literal);
        if let Some(literal) = true_literals.iter().find(has_both_signs) {
            return Err(ModelError::Contradictory(literal.unsigned_abs()));
        }
        let holds = |clause: &[i32]| clause.iter().any(|literal| model.contains(literal));
        let failed = self.clauses.entries().find(|(_, clause)| !holds(clause));
        failed.map_or(Ok(()), |(id, _)| Err(ModelError::Unsatisfied(id.index() + 1)))
    }
}

impl std::str::FromStr for Formula {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let name = "formula";
        let input = Input::new(name, text.as_bytes());
        Self::read(input.map_err(|source| ReadError::Io { file: name.into(), source })?)
    }
}
