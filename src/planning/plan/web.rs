//! The JSON that the solver of planning.domains answers, to steps.
//!
//! | service | the plan is at |
//! |---|---|
//! | the first | `result.plan`: a list of actions, or of objects with the action as `name` |
//! | planning-as-a-service | `result.output`: each plan file by its name, as text |
//! | the same, for the editor | `plans`: a list of answers of the first kind |

use serde_json::Value;

use super::{Action, line, text};

/// `None` if `answer` holds no plan. An error is the text that is no action.
pub(super) fn steps(answer: &Value) -> Option<Result<Vec<Vec<Action>>, String>> {
    match answer {
        Value::Array(actions) => Some(actions.iter().map(step).collect()),
        Value::String(file) => Some(plan_file(file)),
        Value::Object(_) if answer["status"] == "error" => None,
        Value::Object(fields) => {
            let last_of_plans = || fields.get("plans")?.as_array()?.last();
            let inner = fields.get("plan").or_else(|| last_plan_file(&answer["output"]));
            steps(
                inner
                    .or_else(last_of_plans)
                    .or_else(|| fields.get("result").filter(|it| it.is_object()))?,
            )
        }
        _ => None,
    }
}

/// Of `sas_plan.9` and `sas_plan.10`, the second. A planner that fails leaves its file empty.
fn last_plan_file(files: &Value) -> Option<&Value> {
    let is_plan = |(name, text): &(&String, &Value)| name.contains("plan") && *text != "";
    let plans = files.as_object()?.iter().filter(is_plan);
    plans.max_by_key(|&(name, _)| (name.len(), name)).map(|(_, text)| text)
}

fn step(item: &Value) -> Result<Vec<Action>, String> {
    let text = item.get("name").unwrap_or(item).as_str().ok_or_else(|| item.to_string())?;
    let action = line::single_action(&spaced(text)).ok_or(text)?;
    Ok(vec![action])
}

fn plan_file(file: &str) -> Result<Vec<Vec<Action>>, String> {
    let mut first_fault = None;
    let mut steps = text::steps(&spaced(file), |part, _| {
        first_fault.get_or_insert_with(|| part.to_owned());
    });
    // These are the lines of a string, and not those of the file.
    steps.iter_mut().flatten().for_each(|action| action.line = None);
    first_fault.map_or(Ok(steps), Err)
}

/// Escapes in JSON can bring back the blanks that reading the file made plain.
fn spaced(text: &str) -> String {
    text.replace(['\t', '\r'], " ")
}
