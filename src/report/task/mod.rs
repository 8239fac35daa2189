//! A plan, its planning graph and the reason for its length, as HTML or DOT.

mod dot;
mod obstacle_dot;

use serde_json::{Value, json};

pub use self::dot::task_dot;
use super::page::{Page, data_element};
use super::{counted, left_out};
use crate::planning::explain::Reason;
use crate::planning::{Explanation, Status};

/// The most actions on the timeline.
const TIMELINE_ROOM: usize = 3_000;
/// The most goals named in a reason.
const REASON_ROOM: usize = 300;

/// One HTML page that works offline, with the plan and its states, the graph by level, and why one
/// step fewer, or any plan, is impossible. It shows the part of a large task that matters most, and
/// says what it left out.
pub fn task_html(explanation: &Explanation) -> String {
    let (graph, progress) = (&explanation.graph, explanation.outcome().progress());
    let mut room = TIMELINE_ROOM;
    let mut plan = steps(explanation);
    for step in &mut plan {
        step.truncate(room);
        room -= step.len();
    }
    plan.retain(|step| !step.is_empty());

    let shown = |is_action| {
        graph.nodes.iter().filter(|node| node.is_action == is_action && node.last.is_some()).count()
    };
    let actions = progress.plan().map_or(0, |plan| plan.action_count());
    let data = json!({
        "name": explanation.problem_name,
        "answer": answer(explanation),
        "why": remark(explanation),
        "plan": plan,
        "history": explanation.history,
        "reasons": Vec::from_iter(explanation.reasons.iter().map(reason_data)),
        "top": graph.top,
        "nodes": graph.nodes.as_slice(),
        "mutexes": graph.mutexes,
        "hidden": graph.hidden,
        "hasCases": graph.has_cases,
        "ground": graph.ground,
        "relevant": graph.relevant,
        "leftOut": left_out([
            (shown(false), graph.relevant[0], "atoms"),
            (shown(true), graph.relevant[1], graph.action_noun()),
            (TIMELINE_ROOM - room, actions, "actions of the timeline"),
        ]),
    });
    Page {
        title: &format!("{}: {}", explanation.problem_name, answer(explanation)),
        body: &(include_str!("../assets/task.html").to_owned() + data_element(&data).as_str()),
        styles: &[
            include_str!("../assets/explain.css"),
            include_str!("../assets/task.css"),
            include_str!("../assets/task-obstacle.css"),
        ],
        scripts: &[
            include_str!("../assets/explain.js"),
            include_str!("../assets/task-graph.js"),
            include_str!("../assets/task-choice.js"),
            include_str!("../assets/task-state.js"),
            include_str!("../assets/task-obstacle.js"),
            include_str!("../assets/task-reason.js"),
            include_str!("../assets/task.js"),
        ],
    }
    .render()
}

/// A reason with its level unless it holds at all of them, its first goals, and how many goals it
/// has.
fn reason_data((level, reason): &(u32, Reason)) -> Value {
    let mut data = json!(reason);
    data["level"] = json!((*level < u32::MAX).then_some(level));
    if let Some(Value::Array(goals)) = data.get_mut("goals") {
        let count = goals.len();
        goals.truncate(REASON_ROOM);
        data["goalCount"] = json!(count);
    }
    data
}

/// The names of the best plan's actions, by step.
fn steps(explanation: &Explanation) -> Vec<Vec<String>> {
    let steps = explanation.outcome().progress().plan().map_or(&[][..], |plan| plan.steps());
    steps.iter().map(|step| step.iter().map(ToString::to_string).collect()).collect()
}

fn answer(explanation: &Explanation) -> String {
    let outcome = explanation.outcome();
    match (outcome.status(), outcome.progress().plan()) {
        (Status::Unsolvable(_), _) => "No plan exists".into(),
        (_, None) => format!("At least {}", counted(outcome.progress().lower_bound(), "step")),
        (_, Some(plan)) => {
            format!(
                "{} in {}",
                counted(plan.action_count(), "action"),
                counted(plan.step_count(), "step")
            )
        }
    }
}

fn remark(explanation: &Explanation) -> String {
    let outcome = explanation.outcome();
    let bound = counted(outcome.progress().lower_bound(), "step");
    match outcome.status() {
        Status::Found => format!("It is not proven shortest: a plan needs at least {bound}."),
        Status::Solved => "No plan has fewer steps.".into(),
        Status::Unsolvable(why) => format!("The reason: {why}."),
        Status::StepLimit => "There is no plan within the limit on steps.".into(),
        Status::TooLarge(limit) => format!("The task is over {limit}."),
        Status::Stopped(stop) => {
            format!("The search stopped early: {stop}. It proved only that a plan needs {bound}.")
        }
    }
}
