//! DIMACS CNF, in and out: bytes to a [`Formula`] in one streaming pass, and back.

mod comments;
mod model;
mod reader;
mod scanner;
mod tally;

use std::fmt;
use std::io::{self, Write};

use super::Formula;
pub(super) use comments::Comments;
pub use model::read_model;
pub(super) use reader::read;

/// Why a formula or a model could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The bytes could not be had, or there were too many.
    #[error("cannot read {file}: {source}")]
    Io {
        /// The name of the input.
        file: String,
        /// The cause.
        source: io::Error,
    },
    /// The text is malformed, can be read in two ways, or is over a limit.
    #[error("{file}:{line}: {message}")]
    Invalid {
        /// The name of the input.
        file: String,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong.
        message: String,
    },
}

/// A deviation from the format that leaves one sensible reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// The name of the input.
    pub file: String,
    /// The line, counted from 1.
    pub line: u64,
    /// What is odd, and how it was read.
    pub message: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}: {}", self.file, self.line, self.message)
    }
}

/// A line and what is to be said about it.
type Remark = (u64, String);

pub(super) fn write(formula: &Formula, mut out: impl Write) -> io::Result<()> {
    const CHUNK: usize = 1 << 16;
    let mut text = Vec::with_capacity(2 * CHUNK);
    let Comments { before_header, after_header } = &formula.comments;
    let (variables, clauses) = (formula.variable_count(), formula.clause_count());
    write!(text, "{before_header}p cnf {variables} {clauses}\n{after_header}")?;
    let mut digits = itoa::Buffer::new();
    for clause in formula.clauses() {
        for &literal in clause {
            text.extend_from_slice(digits.format(literal).as_bytes());
            text.push(b' ');
        }
        text.extend_from_slice(b"0\n");
        if text.len() >= CHUNK {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}
