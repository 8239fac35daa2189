//! The end of a planner run as an exit status, a message, a plan file, JSON and statistics.

use std::fmt::Display;

use cliqueplan::planning::plan::{JSON_VERSION, Valid};
use cliqueplan::planning::{Outcome, Progress, Stats, Status};
use cliqueplan::{Stop, certificate, peak_memory_bytes};

use crate::cli::check::{INPUT_ERROR, OVER_LIMIT, UNSUPPORTED};
use crate::cli::console;
use crate::cli::signals::INTERRUPTED;
use crate::cli::supervise::Abandoned;

const UNSOLVABLE: u8 = 11;
const STEP_LIMIT: u8 = 12;
const OUT_OF_TIME: u8 = 23;
const INTERNAL_ERROR: u8 = 32;

/// An exit status, with what is still to be said about it.
pub struct Ending {
    pub code: u8,
    pub message: Option<String>,
}

impl Ending {
    fn new(code: u8, message: impl Display) -> Self {
        Self { code, message: Some(message.to_string()) }
    }

    pub fn of(outcome: &Outcome) -> Self {
        match (outcome.status(), outcome.oversized_action()) {
            (Status::TooLarge(limit), Some(action)) => {
                let action = action.escape_debug();
                Self::new(
                    OVER_LIMIT,
                    format!("the task is over {limit}, because of the action `{action}`"),
                )
            }
            (Status::Found, _) => {
                Self::accepted(outcome.cut_short_by().and_then(|it| Self::of_status(it).message))
            }
            (status, _) => Self::of_status(status),
        }
    }

    fn of_status(status: &Status) -> Self {
        match status {
            Status::Solved => Self::accepted(None),
            Status::Unsolvable(why) => Self::new(UNSOLVABLE, format!("unsolvable: {why}")),
            Status::StepLimit => Self::new(STEP_LIMIT, "no plan within --max-steps"),
            Status::Stopped(stop @ Stop::OutOfTime) => Self::new(OUT_OF_TIME, stop),
            Status::Stopped(stop @ Stop::OutOfMemory) => Self::new(OVER_LIMIT, stop),
            Status::Stopped(stop) => Self::new(INTERRUPTED, stop),
            Status::TooLarge(limit) => Self::new(OVER_LIMIT, format!("the task is over {limit}")),
            other => Self::internal(format!("unknown status {other:?}")),
        }
    }

    pub fn of_encoding(error: certificate::Error) -> Self {
        match error {
            certificate::Error::Stopped(stop) => Self::of_status(&Status::Stopped(stop)),
            certificate::Error::TooLarge(limit) => Self::of_status(&Status::TooLarge(limit)),
            certificate::Error::Proof(_) | certificate::Error::AmbiguousPlan => {
                Self::bad_input(error)
            }
            certificate::Error::NoSearch => Self::new(UNSUPPORTED, format!("error: {error}")),
            _ => Self::internal(error),
        }
    }

    /// With a plan that answers the user. `cause` is what cut the search for a shorter one short.
    pub fn accepted(cause: Option<String>) -> Self {
        Self { code: 0, message: cause }
    }

    pub fn abandoned(why: Abandoned) -> Self {
        match why {
            Abandoned::Stopped(stop) => Self::of_status(&Status::Stopped(stop)),
            Abandoned::Crashed => Self::internal("the run crashed"),
        }
    }

    /// Prints the message, and gives the exit status.
    pub fn report(self) -> u8 {
        self.message.into_iter().for_each(console::note);
        self.code
    }

    /// The reader has already said why.
    pub fn refused(code: u8) -> Self {
        Self { code, message: None }
    }

    /// Also for an output that cannot be written.
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(INPUT_ERROR, format!("error: {message}"))
    }

    pub fn internal(cause: impl Display) -> Self {
        Self::new(INTERNAL_ERROR, format!("error: {cause}; this is a bug in cliqueplan"))
    }

    /// Whether a limit or a signal ended the run without an answer.
    pub fn is_stop(&self) -> bool {
        matches!(self.code, OVER_LIMIT | OUT_OF_TIME | INTERRUPTED)
    }

    /// The `status` in JSON.
    pub fn name(&self) -> &'static str {
        match self.code {
            0 => "solved",
            UNSOLVABLE => "unsolvable",
            STEP_LIMIT => "step_limit",
            OVER_LIMIT => "out_of_memory",
            OUT_OF_TIME => "out_of_time",
            INPUT_ERROR => "input_error",
            UNSUPPORTED => "unsupported",
            INTERRUPTED => "interrupted",
            _ => "internal_error",
        }
    }
}

pub struct Summary {
    pub ending: Ending,
    pub progress: Progress,
    pub stats: Stats,
}

impl Summary {
    pub fn new(ending: Ending) -> Self {
        Self { ending, progress: Progress::default(), stats: Stats::default() }
    }

    pub fn is_shortest(&self) -> bool {
        has_shortest_plan(&self.progress)
    }

    /// Whether the run succeeded with a plan that is not proven shortest.
    pub fn is_found(&self) -> bool {
        self.ending.code == 0 && !self.is_shortest()
    }

    pub fn message(&self) -> Option<String> {
        let message = self.ending.message.as_ref()?;
        Some(match self.ending.code {
            0 | STEP_LIMIT | OVER_LIMIT | OUT_OF_TIME | INTERRUPTED => {
                format!("{message}; {}", bounds(&self.progress))
            }
            _ => message.clone(),
        })
    }

    pub fn json(&self) -> String {
        let names = |step: &Vec<_>| step.iter().map(ToString::to_string).collect::<Vec<String>>();
        let steps = self.progress.plan().map(|plan| Vec::from_iter(plan.steps().iter().map(names)));
        let cost = self.progress.validation().map(Valid::cost).map(|cost| match cost as i64 {
            whole if whole as f64 == cost => serde_json::Value::from(whole),
            _ => cost.into(),
        });
        let object = serde_json::json!({
            "version": JSON_VERSION,
            "status": if self.is_found() { "found" } else { self.ending.name() },
            "message": self.ending.message,
            "steps": steps,
            "proven_shortest": self.is_shortest(),
            "cost": cost,
            "lower_bound": self.progress.lower_bound(),
            "stats": self.stats,
        });
        format!("{object}\n")
    }

    /// The lines on plan length, cost, time and memory are worded as Fast Downward's are.
    pub fn statistics(&self) -> String {
        let stats = &self.stats;
        let mut lines = vec![
            format!("Atoms: {}", stats.atoms),
            format!("Actions: {}", stats.actions),
            format!("Graph levels: {}", stats.graph_levels),
            format!("Interchangeable objects: {}", stats.interchangeable_objects),
            format!("Initial lower bound: {}", stats.initial_lower_bound),
            format!("Lower bound: {}", self.progress.lower_bound()),
            format!("Search nodes: {}", stats.search_nodes),
            format!("Projection attempts: {}", stats.projection_attempts),
            format!("Projection prunings: {}", stats.projection_prunings),
            format!("Counting cuts: {}", stats.counting_cuts),
            format!("Nogoods: {}", stats.nogoods),
            format!("Forward states: {}", stats.forward_states),
            format!("SAT clauses: {}", stats.sat_clauses),
            format!("SAT conflicts: {}", stats.sat_conflicts),
        ];
        if let Some((plan, valid)) = self.progress.plan().zip(self.progress.validation()) {
            lines.push(format!("Parallel steps: {}", plan.step_count()));
            lines.push(format!("Plan length: {} step(s).", plan.action_count()));
            lines.push(format!("Plan cost: {}", valid.cost()));
        }
        lines.extend([
            format!("Grounding time: {:.6}s", stats.ground_seconds),
            format!("Graph time: {:.6}s", stats.graph_seconds),
            format!("Clique time: {:.6}s", stats.clique_seconds),
            format!("Extraction time: {:.6}s", stats.extraction_seconds),
            format!("Total time: {:.6}s", stats.total_seconds),
        ]);
        lines.extend(peak_memory_bytes().map(|bytes| format!("Peak memory: {} KB", bytes / 1024)));
        lines.join("\n")
    }
}

/// The plan as it is printed and stored.
pub fn plan_text(progress: &Progress) -> Option<String> {
    let text = progress.plan()?.to_ipc(progress.validation()?);
    Some(match has_shortest_plan(progress) {
        true => text,
        false => not_proven_shortest(progress.lower_bound(), &text),
    })
}

pub fn not_proven_shortest(lower_bound: usize, plan_text: &str) -> String {
    format!("; not proven shortest: the lower bound is {lower_bound}\n{plan_text}")
}

fn has_shortest_plan(progress: &Progress) -> bool {
    progress.plan().is_some_and(|plan| plan.step_count() <= progress.lower_bound())
}

fn bounds(progress: &Progress) -> String {
    let lower_bound = progress.lower_bound();
    let plural = if lower_bound == 1 { "" } else { "s" };
    let mut text = format!("a plan needs at least {lower_bound} step{plural}");
    text.extend(
        progress.plan().map(|plan| format!(", and the best found has {}", plan.step_count())),
    );
    text
}
