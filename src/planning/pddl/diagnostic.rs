//! What the readers of PDDL and of plans tell their caller.

use std::fmt;

/// Why a file was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be read, or is wrong.
    Input,
    /// The file uses a feature of PDDL that this planner lacks.
    Unsupported,
    /// The file is over one of the stated limits.
    OverLimit,
}

/// One error or warning. It displays as a compiler's does, with its source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(super) kind: Option<ErrorKind>,
    pub(super) message: String,
    pub(super) help: Option<String>,
    pub(super) file: String,
    pub(super) place: Option<Place>,
}

/// A stretch of one line, cut into what comes before the fault, the fault and what follows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub line: usize,
    pub column: usize,
    pub end_column: usize,
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Diagnostic {
    /// The kind of error, or `None` for a warning.
    pub fn kind(&self) -> Option<ErrorKind> {
        self.kind
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The likely remedy.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The file's path, or `domain`, `problem` or `plan` for text that was given as a string.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, unless the file as a whole is at fault.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.column)
    }

    /// The column just past the fault, or past its first line if it has several.
    pub fn end_column(&self) -> Option<usize> {
        self.place.as_ref().map(|place| place.end_column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { kind, message, help, file, place } = self;
        let severity = if kind.is_some() { "error" } else { "warning" };
        let margin = " ".repeat(self.line().map_or(0, |line| line.to_string().len()));
        if let Some(Place { line, column, before, marked, after, .. }) = place {
            let indent = " ".repeat(before.chars().count());
            let carets = "^".repeat(marked.chars().count().max(1));
            writeln!(out, "{severity}: {message}")?;
            writeln!(out, "{margin}--> {file}:{line}:{column}")?;
            writeln!(out, "{line} | {before}{marked}{after}")?;
            write!(out, "{margin} | {indent}{carets}")?;
        } else {
            write!(out, "{severity}: {file}: {message}")?;
        }
        help.iter().try_for_each(|help| write!(out, "\n{margin} = help: {help}"))
    }
}

/// Everything that is wrong with the files of one call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(super) kind: ErrorKind,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The gravest kind among the errors: a limit, then a missing feature, then wrong input.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The errors and the warnings, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    /// Shows the errors without the warnings.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.kind.is_some());
        let texts: Vec<_> = errors.map(ToString::to_string).collect();
        out.write_str(&texts.join("\n\n"))
    }
}

impl std::error::Error for Error {}
