//! The plans that a planner left in its folder, and which of them counts.

use std::path::{Path, PathBuf};

use super::error::read_text;
use super::logs::{self, STDOUT_FILE};
use super::solver::Solver;
use super::verdict::Verdict;
use super::{Kind, Outcome, check};

pub(super) struct Plans<'a> {
    pub solver: &'a Solver,
    pub domain: &'a Path,
    pub problem: &'a Path,
    pub folder: &'a Path,
}

impl Plans<'_> {
    /// The verdict on a planner that ended by itself, and `printed` this.
    pub fn last(&self, printed: &str) -> Verdict {
        if self.is_printed() {
            return self.check_text(printed);
        }
        let last = self.files().pop();
        last.map_or(Verdict::because(Outcome::GaveUp, "it wrote no plan"), |file| self.check(&file))
    }

    /// The verdict on a planner that `limit` stopped, if it has a whole plan. That solves the task,
    /// unless the planner is one that has to prove it optimal.
    pub fn after_stop(&self, limit: Outcome) -> Option<Verdict> {
        let mut files = self.files();
        // The stop may have cut the last file short, but not the one before it.
        let last = Some(self.check(&files.pop()?)).filter(|last| last.outcome == Outcome::Solved);
        let verdict = last.or_else(|| Some(self.check(&files.pop()?)))?;
        if verdict.outcome != Outcome::Solved {
            return Some(verdict);
        }
        let (outcome, detail) = match self.solver.optimal(Kind::Planning) {
            None => (Outcome::Solved, format!("the last plan before its {limit}")),
            Some(_) => (limit, "it has a plan, but not the proof that it is optimal".into()),
        };
        Some(Verdict { plan: verdict.plan, ..Verdict::because(outcome, detail) })
    }

    /// The files that hold the plans, oldest first.
    fn files(&self) -> Vec<PathBuf> {
        if self.is_printed() {
            vec![self.folder.join(STDOUT_FILE)]
        } else {
            logs::plan_files(self.folder)
        }
    }

    fn is_printed(&self) -> bool {
        !self.solver.mentions(Kind::Planning, "plan")
    }

    fn check(&self, file: &Path) -> Verdict {
        match read_text(file) {
            Ok(text) => self.check_text(&text),
            Err(error) => Verdict::because(Outcome::Unchecked, error),
        }
    }

    fn check_text(&self, text: &str) -> Verdict {
        let claim = self.solver.optimal(Kind::Planning).filter(|_| !self.solver.is_own());
        check::plan(self.domain, self.problem, text, claim)
    }
}
