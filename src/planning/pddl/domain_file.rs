//! Finds a problem's domain file, as the competitions lay their folders out.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::diagnostic::{Error, ErrorKind};
use super::source::{Source, conclude};
use crate::files::{Input, stem_and_extension, visible_entries};

/// A file says whether it is a domain within this many bytes, licence comments included.
const HEAD_BYTES: u64 = 1 << 16;

/// A file that could not be read, and why.
pub(crate) type Unreadable = (PathBuf, io::Error);

/// The domain file for `problem`: the one that is named after it, such as `p01-domain.pddl` or
/// `domain_p01.pddl`, or else the common one. Without any beside the problem, it looks one folder
/// up and in `../domains`.
///
/// A file that starts with a domain is its own answer, since it may hold the problem too.
///
/// # Errors
///
/// If there is no such file, or if the problem or a `.pddl` file near it cannot be read.
pub fn find_domain(problem: impl AsRef<Path>) -> Result<PathBuf, Error> {
    let problem = problem.as_ref();
    let (file, message) = match look_up(problem) {
        Ok(Ok(domain)) => return Ok(domain),
        Ok(Err(cause)) => (problem.to_owned(), cause.to_owned()),
        Err((file, error)) => (file, format!("cannot read the file: {error}")),
    };
    let source = Source::from_text(&file.to_string_lossy(), "");
    let help = if problem.is_dir() {
        Some("name a problem in that folder")
    } else {
        (problem.exists() || problem == "-").then_some("name the domain's file first")
    };
    source.report(Some(ErrorKind::Input), None, message, || help.map(str::to_owned));
    Err(conclude(&[&source]).expect_err("an error was reported"))
}

fn look_up(problem: &Path) -> Result<Result<PathBuf, &'static str>, Unreadable> {
    // A pipe can be read only once.
    if problem == "-" || problem.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
        return Ok(Err("a stream has no domain file beside it"));
    }
    if is_domain(problem)? {
        return Ok(Ok(problem.to_owned()));
    }
    let folder = problem.parent().unwrap_or(problem);
    let by_name = folder.join("domain.pddl");
    let domains = if by_name != problem && by_name.is_file() && !is_domain(&by_name)? {
        // It is broken. The reader will say why, and no file further off may stand in for it.
        [domains_in(&folder.join("."))?, vec![by_name]].concat()
    } else {
        domains_near(folder)?
    };
    Ok(domain_among(&domains, problem).map(Path::to_owned))
}

/// The domain files in `folder`. Problems that have none there, as in an `instances` folder, take
/// those one folder up, or in `domains` beside them.
pub(crate) fn domains_near(folder: &Path) -> Result<Vec<PathBuf>, Unreadable> {
    for place in [folder.join("."), folder.join(".."), folder.join("../domains")] {
        let domains = domains_in(&place)?;
        if !domains.is_empty() {
            return Ok(domains);
        }
    }
    Ok(Vec::new())
}

fn domains_in(folder: &Path) -> Result<Vec<PathBuf>, Unreadable> {
    let mut domains = Vec::new();
    for file in visible_entries(folder).unwrap_or_default() {
        if stem_and_extension(&file).1 == "pddl" && file.is_file() && is_domain(&file)? {
            // Leaves out a `.` within the path.
            domains.push(file.components().collect());
        }
    }
    Ok(domains)
}

/// Whether the word after `define` is `domain`. Names mislead: `domain_p01` is one, `strips` too.
pub(crate) fn is_domain(file: &Path) -> Result<bool, Unreadable> {
    let mut head = Vec::new();
    let read = Input::open(file).and_then(|input| input.take(HEAD_BYTES).read_to_end(&mut head));
    read.map_err(|error| (file.to_owned(), error))?;
    let head = String::from_utf8_lossy(&head).to_lowercase();
    let code = head.split(['\n', '\r']).filter_map(|line| line.split(';').next());
    let words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric()));
    let mut words = words.filter(|word| !word.is_empty()).skip_while(|&word| word != "define");
    Ok(words.nth(1) == Some("domain"))
}

/// The domain that is named after `problem`, or else the one for all problems.
pub(crate) fn domain_among<'a>(
    domains: &'a [PathBuf],
    problem: &Path,
) -> Result<&'a Path, &'static str> {
    let problem_words = telling_words(problem);
    let fitting = domains.iter().map(|domain| (telling_words(domain), domain));
    let best = fitting
        .filter(|(words, _)| problem_words.starts_with(words))
        .max_by_key(|(words, _)| words.len());
    match (best, domains) {
        (Some((_, domain)), _) | (None, [domain]) => Ok(domain),
        (None, []) => Err("there is no domain file beside it"),
        (None, _) => Err("none of the domain files beside it is named after it"),
    }
}

/// The words of a file's name that tie a domain to a problem: `p01` of `domain_p01.pddl`.
fn telling_words(file: &Path) -> Vec<String> {
    const ROLES: [&str; 6] = ["domain", "dom", "problem", "prob", "instance", "pfile"];
    let (stem, _) = stem_and_extension(file);
    let words = stem.split(['-', '_', '.']).map(|word| {
        let rest = ROLES.iter().find_map(|role| word.strip_prefix(role));
        rest.filter(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())).unwrap_or(word)
    });
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
