//! What keeps an experiment from running, or results from being read.

use std::io;
use std::path::{Path, PathBuf};

use crate::Stop;
use crate::files::Input;

/// A fault of the experiment or its files. A solver that fails is a [`super::Outcome`] instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder cannot be read or written.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A line of an experiment, a list or a results file is wrong.
    #[error("{}:{line}: {cause}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The suites, the solvers and the earlier results do not fit together.
    #[error("{0}")]
    Unusable(String),
    /// The batch was stopped. The runs that had finished are in the results file.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    /// For `map_err`: ties an I/O error to its path.
    pub(super) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |source| Self::Io { path: path.to_owned(), source }
    }

    pub(super) fn malformed(path: &Path, line: usize, cause: impl Into<String>) -> Self {
        Self::Malformed { path: path.to_owned(), line, cause: cause.into() }
    }
}

/// The text of a file, however it was saved.
pub(super) fn read_text(path: &Path) -> Result<String, Error> {
    Input::open(path).and_then(Input::into_text).map_err(Error::at(path))
}
