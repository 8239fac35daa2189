//! The text that a planner wrote, as a plan file or as its whole log, to steps.
//!
//! | planner | line |
//! |---|---|
//! | cliqueplan, Fast Downward | `(move a b)`, or `move a b (1)` in a log |
//! | FF | `step 0: MOVE A B` |
//! | Madagascar | `STEP 0: move(a,b) move(c,d)` |
//! | LPG | `0.0003: (MOVE A B) [D:1.00; C:1.00]` |

use super::Action;
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::head;

/// What a log says just before its plan, and what begins the first line after it.
const LOG_FRAMES: [(&str, &[&str]); 5] = [
    ("ff: found legal plan as follows", &["time spent:", "plan cost:"]),
    ("ff: goal can be simplified to true", &[""]),
    ("plan found:", &["total time", "cost of the plan"]),
    ("time: (action) [action duration", &["solution number:", "solution found:", "metricvalue"]),
    ("actual search time:", &["[t=", "plan length:"]),
];

pub(super) fn steps(source: &Source) -> Vec<Vec<Action>> {
    let mut steps: Vec<Vec<Action>> = Vec::new();
    let mut is_grouped = false;
    for line in plan_lines(source.text()) {
        let (content, comment) = line.split_once(';').unwrap_or((line, ""));
        let content = content.trim();
        if content.is_empty() && comment.trim().strip_prefix("step ").is_some_and(is_number) {
            steps.push(Vec::new());
            is_grouped = true;
        }
        match (actions(content), steps.last_mut()) {
            (Some(actions), Some(step)) if is_grouped => step.extend(actions),
            (Some(actions), _) => steps.extend(actions.into_iter().map(|action| vec![action])),
            (None, _) if head(content) == "define" => {
                source.error(content, "expected a plan, but this is a domain or a problem");
                break;
            }
            (None, _) => source.error(content, "expected an action such as `(name a b)`"),
        }
    }
    steps
}

/// The lines of the last plan in a log, or all lines of anything else.
fn plan_lines(text: &str) -> impl Iterator<Item = &str> {
    let opening = |line: &str| {
        let content = line.split(';').next().unwrap_or(line);
        LOG_FRAMES.iter().find(|(opening, _)| content.contains(opening))
    };
    let frame =
        text.lines().rev().enumerate().find_map(|(after, line)| Some((after, opening(line)?.1)));
    let (skipped, closings) =
        frame.map_or((0, &[][..]), |(after, closings)| (text.lines().count() - after, closings));
    let is_past = move |line: &str| closings.iter().any(|end| line.trim_start().starts_with(end));
    let lines = text.lines().skip(skipped).take_while(move |line| !is_past(line));
    lines.filter(|line| !line.ends_with(" actions in the plan."))
}

/// The actions of one line without its comment.
fn actions(line: &str) -> Option<Vec<Action>> {
    let stamp =
        line.split_once(':').filter(|(stamp, _)| is_number(stamp.trim_start_matches("step")));
    let mut rest = stamp.map_or(line, |(_, rest)| rest).trim();
    let uncosted = rest.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    let uncosted = uncosted.filter(|(_, cost)| is_number(cost)).map(|(call, _)| call);
    if let Some(call) = uncosted.or(stamp.map(|_| rest)).filter(|call| !call.contains(['(', ')'])) {
        // FF reaches a disjunctive goal by an action of its own making.
        let action = Action::from_words(call.split_whitespace()).filter(|_| call != "reach-goal");
        return Some(action.into_iter().collect());
    }
    let mut actions = Vec::new();
    while !rest.is_empty() {
        let (call, after) = rest.split_once(')')?;
        let (name, inner) = call.split_once('(')?;
        if inner.contains('(') || name.contains(' ') {
            return None;
        }
        let words = std::iter::once(name).chain(inner.split([' ', ',']));
        actions.push(Action::from_words(words.filter(|word| !word.is_empty()))?);
        rest = after.trim_start();
        if let Some(duration) = rest.strip_prefix('[') {
            // LPG's `[D:1; C:1]` has lost its end with the comment, and some versions add a `)`.
            rest = duration
                .split_once(']')
                .map_or("", |(_, after)| after.trim_start_matches([' ', ')']));
        }
    }
    Some(actions)
}

fn is_number(text: &str) -> bool {
    let text = text.trim();
    text.starts_with(|first: char| first.is_ascii_digit()) && text.parse::<f64>().is_ok()
}
