//! Reads a list of tasks: a path or a pair of paths on each line, or a table with a header.

use std::path::Path;

use super::{Task, folder};
use crate::bench::error::read_text;
use crate::bench::{Error, Expected};

/// Where a row holds what.
struct Columns {
    domain: Option<usize>,
    file: usize,
    answer: Option<usize>,
}

/// The tasks of the list at `path`. Its paths are relative to its folder.
pub(super) fn read(path: &Path) -> Result<Vec<Task>, Error> {
    let text = read_text(path)?;
    let home = path.parent().unwrap_or(Path::new(""));
    let mut header = None;
    let mut tasks = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let cells = cells(line, home);
        if line.trim_start().starts_with('#') || cells.iter().all(String::is_empty) {
            continue;
        }
        if tasks.is_empty() && header.is_none() {
            header = Columns::named(&cells);
            if header.is_some() {
                continue;
            }
        }
        let found = read_row(&cells, header.as_ref(), home);
        tasks.extend(found.map_err(|error| Error::malformed(path, number, cause(&error)))?);
    }
    Ok(tasks)
}

/// Where a whole folder is missing, the fault is seldom in the row: the tasks were never fetched.
fn cause(error: &Error) -> String {
    let Error::Io { path, .. } = error else { return error.to_string() };
    let is_missing = |folder: &&Path| *folder != "" && matches!(folder.try_exists(), Ok(false));
    match path.ancestors().skip(1).take_while(is_missing).last() {
        Some(folder) => format!(
            "{error}; there is no folder {}, so put the tasks there, or correct the list",
            folder.display()
        ),
        None => error.to_string(),
    }
}

/// Splits at tabs, commas, semicolons or spaces, whichever the line has, unless it is one path.
fn cells(line: &str, home: &Path) -> Vec<String> {
    if home.join(line.trim()).exists() {
        return vec![line.trim().to_owned()];
    }
    let first_of = |marks: &[u8]| line.bytes().find(|byte| marks.contains(byte));
    let delimiter = first_of(b"\t").or(first_of(b",;"));
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).trim(csv::Trim::All).delimiter(delimiter.unwrap_or(b' '));
    let row = reader.from_reader(line.as_bytes()).into_records().flatten().next();
    let cells = row.iter().flatten().filter(|cell| delimiter.is_some() || !cell.is_empty());
    cells.map(str::to_owned).collect()
}

impl Columns {
    fn named(cells: &[String]) -> Option<Self> {
        let find = |names: &[&str]| cells.iter().position(|c| names.contains(&&*c.to_lowercase()));
        Some(Self {
            domain: find(&["domain"]),
            file: find(&["problem", "file", "formula"])?,
            answer: find(&["steps", "answer"]),
        })
    }
}

fn read_row(cells: &[String], header: Option<&Columns>, home: &Path) -> Result<Vec<Task>, Error> {
    let columns = match (header, cells.len()) {
        (Some(columns), _) => columns,
        (None, 1) => &Columns { domain: None, file: 0, answer: None },
        (None, 2) => &Columns { domain: Some(0), file: 1, answer: None },
        (None, _) => return refuse("expected a path, or a domain and a problem".into()),
    };
    let cell = |column: Option<usize>| cells.get(column?).filter(|cell| !cell.is_empty());
    let Some(file) = cell(Some(columns.file)).map(|file| home.join(file)) else {
        return refuse("the row names no problem or formula".into());
    };
    let mut task = match cell(columns.domain) {
        Some(domain) => Task::new(Some(&home.join(domain)), &file)?,
        None if file.is_dir() => return folder::walk(&file),
        None => folder::single(&file)?,
    };
    task.expected = cell(columns.answer).map_or(Ok(None), |answer| reference(answer))?;
    Ok(vec![task])
}

fn reference(answer: &str) -> Result<Option<Expected>, Error> {
    Ok(match answer.to_lowercase().as_str() {
        "?" | "-" | "unknown" => None,
        "sat" | "satisfiable" | "solvable" => Some(Expected::Solvable),
        "unsat" | "unsatisfiable" | "unsolvable" => Some(Expected::Unsolvable),
        // A data frame writes whole numbers so when their column has gaps.
        other => match other.trim_end_matches(".0").parse() {
            Ok(steps) => Some(Expected::Steps(steps)),
            Err(_) => {
                let choices = "a number of steps, `unsolvable`, `sat`, `unsat` or `?`";
                return refuse(format!("`{answer}` is no answer; expected {choices}"));
            }
        },
    })
}

fn refuse<T>(cause: String) -> Result<T, Error> {
    Err(Error::Unusable(cause))
}
