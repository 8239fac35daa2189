//! The plan, its validation and its formats.
//!
//! ```
//! use cliqueplan::planning::pddl::Task;
//! use cliqueplan::planning::plan::{Plan, validate};
//!
//! let domain = "(define (domain lamp) (:predicates (lit)) (:action press :effect (lit)))";
//! let problem = "(define (problem evening) (:domain lamp) (:init) (:goal (lit)))";
//! let plan = Plan::parse("0: (PRESS) [1]")?;
//! let valid = validate(&Task::parse(domain, problem)?, &plan)?;
//! assert_eq!(plan.to_ipc(&valid), "; step 1\n(press)\n; steps = 1\n; cost = 1 (unit cost)\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blame;
mod derive;
mod evaluate;
mod json;
mod line;
mod log;
mod replay;
mod resolve;
mod state;
mod text;
mod trace;
mod verdict;
mod web;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;

pub use self::replay::validate;
pub(crate) use self::trace::changes;
pub use self::trace::{Change, FluentChange, Trace, trace};
pub use self::verdict::{Invalid, Valid};
use super::pddl::Error;
use super::pddl::model::{Model, ObjectId, SchemaId};
use super::pddl::source::{Source, conclude};
use super::pddl::syntax::is_within_token_limit;

/// The `version` of the object that `cliqueplan plan --json` prints, and the latest that is read.
pub const JSON_VERSION: u64 = 1;

/// The action that FF and the planners built on it add to reach a disjunctive goal.
const GOAL_ACTION: &str = "reach-goal";

/// A sequence of steps, each a set of actions that may run in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    steps: Vec<Vec<Action>>,
}

/// An action with its objects, in lower case. It displays as `(name a b)`.
#[derive(Clone, Debug, Eq)]
pub struct Action {
    name: String,
    arguments: Vec<String>,
    /// Where it was read. It is no part of the action's identity.
    line: Option<usize>,
}

impl Plan {
    pub(crate) fn from_calls(model: &Model, steps: Vec<Vec<(SchemaId, Vec<ObjectId>)>>) -> Self {
        let action = |(schema, objects): (SchemaId, Vec<ObjectId>)| Action {
            name: model.schemas[schema].name.clone(),
            arguments: objects.into_iter().map(|object| model.objects[object].clone()).collect(),
            line: None,
        };
        Self {
            steps: steps.into_iter().map(|step| step.into_iter().map(action).collect()).collect(),
        }
    }

    /// Reads a plan of this planner, as text or JSON, or the plan or the log of another. Of several
    /// plans the last counts.
    ///
    /// Only `; step N` lines and JSON lists group actions. Other planners' step numbers follow
    /// other rules, so each of their actions is a step, in the order of the time stamps.
    ///
    /// # Errors
    ///
    /// If the text is in none of these formats, or is over a limit.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::new(Source::from_text("plan", text))
    }

    /// Reads a plan from a file, as [`Plan::parse`] does from a string.
    ///
    /// # Errors
    ///
    /// As [`Plan::parse`], or if the file cannot be read.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(Source::from_file(path.as_ref()))
    }

    fn new(source: Source) -> Result<Self, Error> {
        let steps = match is_within_token_limit(&source) {
            true if json::is_json(source.text()) => json::steps(&source),
            true => text::steps(source.text(), |part, message| source.error(part, message)),
            false => Vec::new(),
        };
        conclude(&[&source]).map(|_| Self { steps })
    }

    /// The steps in order.
    pub fn steps(&self) -> &[Vec<Action>] {
        &self.steps
    }

    /// The steps without a last [`GOAL_ACTION`] that is not the domain's own.
    fn steps_in(&self, model: &Model) -> &[Vec<Action>] {
        let is_added = |step: &[Action]| {
            matches!(step, [action] if action.name == GOAL_ACTION && action.arguments.is_empty())
                && model.schemas.iter().all(|schema| schema.name != GOAL_ACTION)
        };
        match self.steps.split_last() {
            Some((last, steps)) if is_added(last) => steps,
            _ => &self.steps,
        }
    }

    /// The number of steps.
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The number of actions in all steps.
    pub fn action_count(&self) -> usize {
        self.steps.iter().map(Vec::len).sum()
    }

    /// The plan in the competitions' format, with its steps and its cost in comments.
    pub fn to_ipc(&self, valid: &Valid) -> String {
        let mut text = String::new();
        for (step, number) in self.steps.iter().take(valid.step_count()).zip(1..) {
            text += &format!("; step {number}\n");
            text.extend(step.iter().map(|action| format!("{action}\n")));
        }
        let kind = if valid.has_action_costs() { "general" } else { "unit" };
        text +=
            &format!("; steps = {}\n; cost = {} ({kind} cost)\n", valid.step_count(), valid.cost());
        text
    }
}

impl Action {
    /// The first word is the name. `None` if there is no word.
    fn from_words<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let name = words.next()?.to_owned();
        Some(Self { name, arguments: words.map(str::to_owned).collect(), line: None })
    }

    /// The name of the action in the domain.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The objects for its parameters.
    pub fn arguments(&self) -> &[String] {
        &self.arguments
    }
}

impl PartialEq for Action {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.arguments) == (&other.name, &other.arguments)
    }
}

impl Hash for Action {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.name, &self.arguments).hash(state);
    }
}

impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "({}", self.name)?;
        self.arguments.iter().try_for_each(|argument| write!(out, " {argument}"))?;
        write!(out, ")")
    }
}
