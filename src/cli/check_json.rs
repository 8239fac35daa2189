//! The object that `cliqueplan check --json` prints for editors.

use cliqueplan::planning::pddl::Diagnostic;
use serde::Serialize;

const VERSION: u64 = 1;

#[derive(Serialize)]
struct Report<'a> {
    version: u64,
    status: &'a str,
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    severity: &'static str,
    file: &'a str,
    line: Option<usize>,
    column: Option<usize>,
    end_column: Option<usize>,
    message: &'a str,
    help: Option<&'a str>,
}

pub fn text(status: &str, diagnostics: &[Diagnostic]) -> String {
    let entries = diagnostics.iter().map(|diagnostic| Entry {
        severity: if diagnostic.kind().is_some() { "error" } else { "warning" },
        file: diagnostic.file(),
        line: diagnostic.line(),
        column: diagnostic.column(),
        end_column: diagnostic.end_column(),
        message: diagnostic.message(),
        help: diagnostic.help(),
    });
    let report = Report { version: VERSION, status, diagnostics: entries.collect() };
    serde_json::to_string(&report).expect("texts and numbers are JSON") + "\n"
}
