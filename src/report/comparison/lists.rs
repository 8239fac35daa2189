//! The lists of a comparison: what is missing, the faults and the setup.

use indexmap::IndexSet;

use super::{Comparison, shell};
use crate::bench::Outcome::{Crash, Unchecked, Wrong};
use crate::bench::Record;
use crate::report::{Format, escape};

pub(super) enum Item<'a> {
    Plain(String),
    /// Followed by a line for a shell.
    Command(String, String),
    /// Followed by the way to the run's logs.
    Run(String, &'a Record),
}

impl Item<'_> {
    /// As an item of a list in Markdown, or else in text.
    pub fn render(&self, format: Format) -> String {
        let (text, code) = match self {
            Self::Plain(text) => (text, None),
            Self::Command(text, line) => (text, Some(("\n  ", line.clone()))),
            Self::Run(text, run) => {
                (text, run.folder().map(|folder| ("; logs in ", folder.display().to_string())))
            }
        };
        let (separator, code) = code.unwrap_or_default();
        let code = escape::plain(&code);
        if format != Format::Markdown {
            return format!("- {}{separator}{code}\n", escape::plain(text));
        }
        let code = if code.is_empty() { String::new() } else { code_span(&code) };
        format!("- {}{separator}{code}\n", escape::markdown(text))
    }
}

/// Markdown has no escapes in code. The fence has to be longer than any run of backticks in it.
fn code_span(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{space}{code}{space}{fence}")
}

pub(super) fn missing<'a>(comparison: &Comparison<'a>) -> Vec<Item<'a>> {
    comparison.results.gaps.iter().cloned().map(Item::Plain).collect()
}

/// The disagreements, then the runs that crashed or whose answers are wrong or unchecked.
pub(super) fn faults<'a>(comparison: &Comparison<'a>) -> Vec<Item<'a>> {
    let (mut disputed, mut failed) = (Vec::new(), Vec::new());
    for run in comparison.results.records() {
        if let Some(found) = comparison.results.disagreement_about(run) {
            disputed.push(Item::Run(format!("disagreement on {found}"), run));
        } else if matches!(run.outcome, Crash | Unchecked | Wrong) {
            failed.push(Item::Run(run.to_string(), run));
        }
    }
    disputed.extend(failed);
    disputed
}

/// Each solver's version and command, then the limits and the machines, each once.
pub(super) fn setup<'a>(comparison: &Comparison<'a>) -> Vec<Item<'a>> {
    let solvers = comparison.solvers.iter().map(|Record { solver, setup, .. }| {
        let version = setup.solver_version.as_ref().map(|version| format!(" {version}"));
        let text = format!("{solver}:{}", version.unwrap_or_default());
        Item::Command(text, shell::command_line(setup))
    });
    let conditions =
        comparison.results.records().iter().map(|Record { setup, jobs, machine, .. }| {
            let (seconds, mib) = (setup.time_limit_seconds, setup.memory_limit_mib);
            format!("{seconds} s and {mib} MiB a run, {jobs} at a time, on {machine}")
        });
    solvers.chain(conditions.collect::<IndexSet<_>>().into_iter().map(Item::Plain)).collect()
}
