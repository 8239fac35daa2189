//! Compares the clauses that were read with the header, and decides whether a mismatch is harmless.
//!
//! The header's count is the only evidence on whether a line break ends a clause and whether a
//! lone 0 is an empty clause. Where it does not settle these, the file is refused.

use super::Remark;

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub line: u64,
    pub variables: u32,
    pub clauses: usize,
}

/// What the reader saw. Each `u64` is the line of the first such sight.
#[derive(Default)]
pub(super) struct Tally {
    pub header: Option<Header>,
    /// The clauses up to the last one that has a literal.
    pub clauses: usize,
    /// The lone zeros after those.
    pub final_zeros: usize,
    pub final_zero: Option<u64>,
    pub inner_zero: Option<u64>,
    /// A line that ends inside a clause with more literals to come.
    pub broken_clause: Option<u64>,
    pub unfinished_clause: Option<u64>,
    pub undeclared_variable: Option<(u64, u32)>,
}

impl Tally {
    /// How many of the final zeros are empty clauses.
    pub fn counted_final_zeros(&self) -> usize {
        let missing = self.header.map_or(0, |header| header.clauses.saturating_sub(self.clauses));
        missing.min(self.final_zeros)
    }

    /// The warnings, or the reason why the file has no single reading.
    pub fn judge(&self) -> Result<Vec<Remark>, Remark> {
        let found = self.clauses + self.counted_final_zeros();
        let mut warnings = Vec::new();
        if self.header.is_none_or(|header| header.clauses != found) {
            warnings.push(self.judge_mismatch(found)?);
        }
        if let Some(line) = self.unfinished_clause {
            warnings.push((line, "the last clause has no closing 0".into()));
        }
        if let Some(line) =
            self.final_zero.filter(|_| self.counted_final_zeros() < self.final_zeros)
        {
            warnings.push((line, "a lone 0 after the declared clauses is ignored".into()));
        }
        if let (Some((line, variable)), Some(header)) = (self.undeclared_variable, self.header) {
            let declared = header.variables;
            let message = format!("variable {variable} is above the {declared} of the header");
            warnings.push((line, message));
        }
        Ok(warnings)
    }

    fn judge_mismatch(&self, found: usize) -> Result<Remark, Remark> {
        let mismatch = match self.header {
            Some(Header { clauses, .. }) => {
                format!("the header declares {clauses} clauses and the file has {found}")
            }
            None => "there is no `p cnf` header".to_owned(),
        };
        let doubt = |line, what| Err((line, format!("{what}: {mismatch}")));
        let may_lack_clauses = self.header.is_none_or(|header| found < header.clauses);
        if let Some(line) = self.broken_clause.filter(|_| may_lack_clauses) {
            return doubt(line, "this line has no closing 0, and may or may not end a clause");
        }
        if let Some(line) = self.unfinished_clause.filter(|_| may_lack_clauses) {
            return doubt(line, "the file ends inside a clause, and may have been cut short");
        }
        if let Some(line) = self.inner_zero.or(self.final_zero.filter(|_| may_lack_clauses)) {
            return doubt(line, "this lone 0 may be an empty clause or a slip");
        }
        match self.header {
            Some(header) => Ok((header.line, mismatch)),
            None if found == 0 => doubt(1, "the file holds no formula"),
            None => Ok((1, mismatch)),
        }
    }
}
