//! What was found out about one run.

use std::collections::BTreeMap;

use super::Outcome;
use super::claim::Caveat;

#[derive(Clone, Copy, Debug)]
pub(super) struct PlanSize {
    /// `None` if the planner's steps are not steps under our rule.
    pub steps: Option<u64>,
    pub actions: u64,
    pub cost: f64,
    pub caveat: Option<Caveat>,
}

#[derive(Debug)]
pub(super) struct Verdict {
    pub outcome: Outcome,
    pub detail: Option<String>,
    pub plan: Option<PlanSize>,
    /// The checked plan, in the IPC format.
    pub plan_text: Option<String>,
    pub lower_bound: Option<u64>,
    pub stats: BTreeMap<String, f64>,
}

impl Verdict {
    pub fn plain(outcome: Outcome) -> Self {
        let stats = BTreeMap::new();
        Self { outcome, detail: None, plan: None, plan_text: None, lower_bound: None, stats }
    }

    pub fn because(outcome: Outcome, cause: impl ToString) -> Self {
        let cause = cause.to_string();
        let first_line = cause.lines().next().unwrap_or_default().chars().take(300).collect();
        Self { detail: Some(first_line), ..Self::plain(outcome) }
    }
}
