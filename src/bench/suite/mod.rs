//! Turns folders, lists and single files into tasks with names that are the same on every machine.

mod folder;
mod list;

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::{Error, Expected, Kind};

/// A PDDL problem with its domain, or a formula.
#[derive(Clone, Debug)]
pub(super) struct Task {
    /// The name of the folder, with as many of its parents as make the task's name unique.
    pub domain: String,
    pub name: String,
    pub domain_file: Option<PathBuf>,
    /// The problem or the formula.
    pub file: PathBuf,
    pub expected: Option<Expected>,
}

impl Task {
    /// `domain_file` is `None` for a formula. Both files have to exist.
    fn new(domain_file: Option<&Path>, file: &Path) -> Result<Self, Error> {
        let file = located(file)?;
        Ok(Self {
            domain: folder_name(&file, 1),
            name: file_name(&file),
            domain_file: domain_file.map(located).transpose()?,
            file,
            expected: None,
        })
    }

    pub fn kind(&self) -> Kind {
        if self.domain_file.is_some() { Kind::Planning } else { Kind::Sat }
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.domain, self.name)
    }

    /// The placeholders that stand for this task's files.
    pub fn placeholders(&self) -> Vec<(&'static str, OsString)> {
        match &self.domain_file {
            Some(domain) => vec![("domain", domain.into()), ("problem", (&self.file).into())],
            None => vec![("formula", (&self.file).into())],
        }
    }

    pub fn checksum(&self) -> Result<u32, Error> {
        let mut sum = flate2::CrcWriter::new(io::sink());
        for path in self.domain_file.iter().chain([&self.file]) {
            let copied = File::open(path).and_then(|mut file| io::copy(&mut file, &mut sum));
            copied.map_err(Error::at(path))?;
        }
        Ok(sum.crc().sum())
    }
}

/// The tasks of `suites` that match `only`, in order of their names. They are all of one kind.
pub(super) fn discover(suites: &[PathBuf], only: &[String]) -> Result<Vec<Task>, Error> {
    let mut tasks = Vec::new();
    for suite in suites {
        let found = read_suite(suite)?;
        if found.is_empty() {
            let cause = format!("{} holds no PDDL problems and no CNF files", suite.display());
            return Err(Error::Unusable(cause));
        }
        tasks.extend(found);
    }
    let mut seen = HashSet::new();
    tasks.retain(|task| seen.insert((task.domain_file.clone(), task.file.clone())));
    make_names_unique(&mut tasks)?;
    let wanted = |name: String| only.is_empty() || only.iter().any(|text| name.contains(text));
    tasks.retain(|task| wanted(task.full_name()));
    tasks.sort_by_cached_key(|task| (task.domain.clone(), natural_key(&task.name)));

    let fault = match tasks.first() {
        None if suites.is_empty() => "the experiment has no `suites`".to_owned(),
        None => format!("no task's name holds `{}`", only.join("` or `")),
        Some(first) => match tasks.iter().find(|task| task.kind() != first.kind()) {
            None => return Ok(tasks),
            Some(other) => format!(
                "an experiment takes planning tasks or formulas, but this one has both {} and {}",
                first.full_name(),
                other.full_name()
            ),
        },
    };
    Err(Error::Unusable(fault))
}

fn read_suite(suite: &Path) -> Result<Vec<Task>, Error> {
    if suite.is_dir() {
        folder::walk(suite)
    } else if folder::kind_of(suite).is_some() {
        Ok(vec![folder::single(suite)?])
    } else {
        list::read(suite)
    }
}

/// Lengthens the domain names under which two tasks would be taken for one.
fn make_names_unique(tasks: &mut [Task]) -> Result<(), Error> {
    for depth in 2.. {
        let mut owners = HashMap::new();
        let mut clashing = HashSet::new();
        for task in &*tasks {
            match owners.insert(task.full_name(), &task.file) {
                Some(file) if *file == task.file || depth > file.components().count() => {
                    let cause = format!("two different tasks are named {}", task.full_name());
                    return Err(Error::Unusable(cause));
                }
                Some(_) => drop(clashing.insert(task.domain.clone())),
                None => {}
            }
        }
        if clashing.is_empty() {
            break;
        }
        for task in tasks.iter_mut().filter(|task| clashing.contains(&task.domain)) {
            task.domain = folder_name(&task.file, depth);
        }
    }
    Ok(())
}

/// The absolute path of an existing file. A link to a file keeps its own name and folder.
fn located(file: &Path) -> Result<PathBuf, Error> {
    let locate = || {
        fs::metadata(file)?;
        let file = std::path::absolute(file)?;
        let folder = fs::canonicalize(file.parent().unwrap_or(&file))?;
        Ok(folder.join(file.file_name().unwrap_or_default()))
    };
    locate().map_err(Error::at(file))
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The last `depth` folders above `file`.
fn folder_name(file: &Path, depth: usize) -> String {
    let mut names: Vec<_> = file.ancestors().skip(1).take(depth).map(file_name).collect();
    names.reverse();
    names.join("/")
}

/// Sorts `p2` before `p10`, and has no ties.
pub(super) fn natural_key(name: &str) -> (Vec<(usize, Vec<u8>)>, String) {
    let chunks = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let key =
        |chunk: &[u8]| (if chunk[0].is_ascii_digit() { chunk.len() } else { 0 }, chunk.into());
    (chunks.map(key).collect(), name.to_owned())
}
