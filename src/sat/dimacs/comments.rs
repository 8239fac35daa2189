//! The comment lines of a file. They name variables and tell model counters what to count, and
//! every tool spells that its own way, so they are kept as written.

use std::fmt::{self, Write};

/// Whole lines, each with its end, in the order of the file.
#[derive(Clone, Debug, Default)]
pub(in crate::sat) struct Comments {
    pub(super) before_header: String,
    pub(super) after_header: String,
}

impl Comments {
    pub fn add_before_header(&mut self, text: fmt::Arguments) {
        _ = writeln!(self.before_header, "c {text}");
    }

    /// Those that hold for a formula with the same variables and models, in which the number of
    /// clauses has gone from `before` to `after`.
    pub fn still_holding(&self, before: usize, after: usize) -> Self {
        let old_count = before.to_string();
        let kept = |text: &str| {
            let lines = text.split_inclusive('\n');
            lines.filter(|line| before == after || !states_clause_count(line, &old_count)).collect()
        };
        Self { before_header: kept(&self.before_header), after_header: kept(&self.after_header) }
    }
}

/// As `c 91 clauses`, `c #clauses = 91` and `c p cnf 20 91` do.
fn states_clause_count(line: &str, count: &str) -> bool {
    let words = || line.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|w| !w.is_empty());
    let is_header = words().take(3).eq(["c", "p", "cnf"]);
    (is_header || words().any(|word| word.eq_ignore_ascii_case("clauses")))
        && words().any(|word| word == count)
}
