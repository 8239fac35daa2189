//! The text that a planner wrote, as a plan file or as its whole log, to steps.
//!
//! Of several plans the last counts. Time stamps decide the order, as they do in VAL.

use super::log::{self, Content};
use super::{Action, line};
use crate::planning::pddl::syntax::head;

/// `text` is in lower case. `fault` hears of each part of it that is wrong, and why.
pub(super) fn steps(text: &str, mut fault: impl FnMut(&str, &str)) -> Vec<Vec<Action>> {
    let lines = Vec::from_iter(text.lines());
    let (places, has_bare_names) = match log::content(&lines) {
        Content::Plan { places, has_bare_names } => (places, has_bare_names),
        Content::NoPlan(line) => {
            fault(line, "the log holds no plan: its search ended without one");
            return Vec::new();
        }
    };
    let mut draft = Draft::default();
    for place in places.filter(|&place| !lines[place].ends_with(" actions in the plan.")) {
        let line = lines[place];
        let (content, comment) = line.split_once(';').unwrap_or((line, ""));
        let content = content.trim();
        if content.is_empty() || content.starts_with("```") {
            draft.comment(comment.trim());
        } else if let Some(mut actions) = line::actions(content, has_bare_names) {
            actions.iter_mut().for_each(|action| action.line = Some(place + 1));
            draft.line(line::time(content), actions);
        } else if head(content) == "define" {
            fault(content, "expected a plan, but this is a domain or a problem");
            break;
        } else {
            fault(content, "expected an action such as `(name a b)`");
        }
    }
    draft.into_steps()
}

/// The latest plan, as far as it has been read.
#[derive(Default)]
struct Draft {
    /// Each with its time. An action without a stamp has that of the one before it.
    steps: Vec<(f64, Vec<Action>)>,
    /// Whether `; step N` lines say which actions share a step.
    is_grouped: bool,
    /// Whether the line with the plan's cost has come.
    is_complete: bool,
    /// Whether a blank line or a comment has come since the last action.
    is_after_gap: bool,
}

impl Draft {
    fn comment(&mut self, comment: &str) {
        let opens_step = comment.strip_prefix("step ").and_then(line::number).is_some();
        let is_cost = comment.starts_with("cost = ") && comment.ends_with(" cost)");
        if self.is_complete && (opens_step || is_cost) {
            *self = Self::default();
        }
        if opens_step {
            self.steps.push((0.0, Vec::new()));
        }
        self.is_grouped |= opens_step;
        self.is_complete |= is_cost;
        self.is_after_gap = true;
    }

    fn line(&mut self, time: Option<f64>, actions: Vec<Action>) {
        if self.is_complete || time.is_some_and(|time| self.starts_again_at(time)) {
            *self = Self::default();
        }
        self.is_after_gap = false;
        match self.steps.last_mut() {
            Some((_, step)) if self.is_grouped => step.extend(actions),
            last => {
                let time = time.or(last.map(|last| last.0)).unwrap_or(0.0);
                self.steps.extend(actions.into_iter().map(|action| (time, vec![action])));
            }
        }
    }

    /// Whether, after a gap, the time goes back to where the plan began.
    fn starts_again_at(&self, time: f64) -> bool {
        let ends = self.steps.first().zip(self.steps.last());
        let goes_back = ends.is_some_and(|(first, last)| first.0 == time && last.0 > time);
        goes_back && self.is_after_gap && !self.is_grouped
    }

    fn into_steps(mut self) -> Vec<Vec<Action>> {
        if !self.is_grouped {
            self.steps.sort_by(|one, other| one.0.total_cmp(&other.0));
        }
        self.steps.into_iter().map(|(_, step)| step).collect()
    }
}
