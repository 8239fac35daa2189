//! Finds the tasks in a folder, each problem with its domain file.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Task, file_name};
use crate::bench::{Error, Kind};
use crate::files::{stem_and_extension, visible_entries};
use crate::planning::pddl::domain_file::{Unreadable, domain_among, domains_near, is_domain};

/// The tasks in `root` and below it.
pub(super) fn walk(root: &Path) -> Result<Vec<Task>, Error> {
    let mut tasks = Vec::new();
    let mut visited = HashSet::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        // Links may lead in a circle.
        if !visited.insert(fs::canonicalize(&folder).map_err(Error::at(&folder))?) {
            continue;
        }
        let entries = visible_entries(&folder).map_err(Error::at(&folder))?;
        let (inner, files): (Vec<_>, _) = entries.into_iter().partition(|e| e.is_dir());
        // Solvers leave files of their own in the folders of runs.
        folders.extend(inner.into_iter().filter(|inner| !file_name(inner).ends_with(".runs")));
        let has_pddl = files.iter().any(|file| kind_of(file) == Some(Kind::Planning));
        let domains =
            if has_pddl { domains_near(&folder).map_err(unreadable)? } else { Vec::new() };
        for file in files.iter().filter(|file| !domains.contains(file)) {
            match kind_of(file) {
                Some(Kind::Planning) => tasks.push(with_domain(file, &domains)?),
                Some(Kind::Sat) => tasks.push(Task::new(None, file)?),
                None => {}
            }
        }
    }
    Ok(tasks)
}

/// The task of one problem or formula.
pub(super) fn single(file: &Path) -> Result<Task, Error> {
    let mut task = Task::new(None, file)?;
    if kind_of(file) == Some(Kind::Planning) {
        if is_domain(file).map_err(unreadable)? {
            let cause = format!("{} is a domain; name a problem, or the folder", file.display());
            return Err(Error::Unusable(cause));
        }
        let domains = domains_near(task.file.parent().unwrap_or(file)).map_err(unreadable)?;
        task = with_domain(&task.file, &domains)?;
    }
    Ok(task)
}

/// What the extension says that a file holds.
pub(super) fn kind_of(file: &Path) -> Option<Kind> {
    match stem_and_extension(file).1.as_str() {
        "pddl" => Some(Kind::Planning),
        "cnf" | "dimacs" => Some(Kind::Sat),
        _ => None,
    }
}

fn with_domain(problem: &Path, domains: &[PathBuf]) -> Result<Task, Error> {
    let domain = domain_among(domains, problem).map_err(|cause| {
        let advice = "a list with a domain and a problem on each line can pair them";
        Error::Unusable(format!("{}: {cause}; {advice}", problem.display()))
    })?;
    Task::new(Some(domain), problem)
}

fn unreadable((path, source): Unreadable) -> Error {
    Error::Io { path, source }
}
