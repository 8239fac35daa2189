//! Checks a plan against its task, or a model against its formula, whoever made it.
//!
//! An answer is wrong only if the check shows it. Where we cannot read the task, it is unchecked.

use std::path::Path;

use super::Measure;
use super::Outcome::{Solved, Unchecked, Wrong};
use super::claim::Caveat;
use super::verdict::{PlanSize, Verdict};
use crate::files::Input;
use crate::planning::pddl::{self, ErrorKind, Task};
use crate::planning::plan::{Plan, validate};
use crate::sat::Formula;

/// `claim` is what an outside planner says that it minimises. If that is steps, its own numbers say
/// which actions share one. A plan that works only in the order written is still a plan, but has no
/// step count to compare.
pub(super) fn plan(domain: &Path, problem: &Path, text: &str, claim: Option<Measure>) -> Verdict {
    let task = match Task::read_leniently(domain, problem) {
        Ok(task) => task,
        Err(error) => return Verdict::because(Unchecked, format!("the task: {}", brief(&error))),
    };
    let as_written = replay(&task, text, claim);
    let numbered_steps = claim == Some(Measure::Steps);
    let Some(size) = as_written.plan.filter(|_| numbered_steps) else { return as_written };
    let grouped = replay(&task, &with_step_comments(text), claim);
    match grouped.detail {
        None => grouped,
        Some(cause) => Verdict {
            plan: Some(PlanSize { steps: None, ..size }),
            ..Verdict::because(Solved, format!("valid only as a sequence: {cause}"))
        },
    }
}

fn replay(task: &Task, text: &str, claim: Option<Measure>) -> Verdict {
    let plan = match Plan::parse(text) {
        Ok(plan) => plan,
        Err(error) => {
            let outcome = if error.kind() == ErrorKind::Input { Wrong } else { Unchecked };
            return Verdict::because(outcome, format!("the plan: {}", brief(&error)));
        }
    };
    match validate(task, &plan) {
        Ok(valid) => {
            let (steps, actions) = (Some(valid.step_count() as u64), valid.action_count() as u64);
            let caveat = claim.and_then(|claim| Caveat::of(claim, task, &valid));
            let size = PlanSize { steps, actions, cost: valid.cost(), caveat };
            Verdict {
                plan: Some(size),
                plan_text: Some(plan.to_ipc(&valid)),
                ..Verdict::plain(Solved)
            }
        }
        Err(fault) => {
            Verdict::because(if fault.is_over_limit() { Unchecked } else { Wrong }, fault)
        }
    }
}

/// Opens a step wherever the whole number that begins a line, as in `STEP 3:` or `3.0:`, changes.
fn with_step_comments(text: &str) -> String {
    let mut grouped = String::new();
    let mut current = None;
    for line in text.lines() {
        let stamp = line.split_once(':').map(|(stamp, _)| stamp.to_lowercase());
        let number = stamp.and_then(|stamp| {
            stamp.trim().trim_start_matches("step").split('.').next()?.trim().parse::<u64>().ok()
        });
        if let Some(number) = number.filter(|_| number != current) {
            grouped += &format!("; step {number}\n");
            current = Some(number);
        }
        grouped.extend([line, "\n"]);
    }
    grouped
}

fn brief(error: &pddl::Error) -> &str {
    let first = error.diagnostics().iter().find(|diagnostic| diagnostic.kind().is_some());
    first.map_or("it cannot be read", pddl::Diagnostic::message)
}

/// Checks the `v` lines in what a SAT solver printed.
pub(super) fn model(formula: &Path, printed: &str) -> Verdict {
    let lines: Vec<_> = printed.lines().filter_map(|line| line.strip_prefix("v ")).collect();
    if lines.is_empty() {
        return Verdict::because(Unchecked, "it printed no `v` lines");
    }
    let words = lines.into_iter().flat_map(str::split_whitespace);
    let literals: Result<Vec<i32>, _> = words.map(|word| word.parse().or(Err(word))).collect();
    let literals = match literals {
        Ok(literals) => literals,
        Err(word) => return Verdict::because(Wrong, format!("`{word}` is not a literal")),
    };
    let input = Input::open(formula).map_err(|error| error.to_string());
    let read = input.and_then(|input| Formula::read(input).map_err(|error| error.to_string()));
    match read.map(|formula| formula.check_model(&literals)) {
        Ok(Ok(())) => Verdict::plain(Solved),
        Ok(Err(fault)) => Verdict::because(Wrong, fault),
        Err(cause) => Verdict::because(Unchecked, cause),
    }
}
