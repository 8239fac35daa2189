//! A task in, what a picture of it needs out: the plan and its states, the part of the graph that
//! matters to the goal, and why one step fewer, or any plan, is impossible. [`crate::report`] draws
//! it.

mod excerpt;
mod history;
mod reason;
mod relevance;
mod unsolvable;

pub(crate) use self::excerpt::{Excerpt, Node, NodeId};
pub(crate) use self::history::{Difference, History};
pub(crate) use self::reason::Reason;
use self::relevance::RelevantLevels;
pub(crate) use self::unsolvable::{Chain, Clash, End, Nearest, StateTree, Way};
use super::engine::Context;
use super::ground::{Level, NEVER};
use super::pddl::Task;
use super::portfolio::Findings;
use super::solve::solve_and_inspect;
use super::{Accept, InternalError, Options, Outcome, Status};
use crate::Control;

/// What [`explain`] found, for [`task_html`](crate::report::task_html) and
/// [`task_dot`](crate::report::task_dot).
#[derive(Clone, Debug)]
pub struct Explanation {
    outcome: Outcome,
    pub(crate) problem_name: String,
    pub(crate) graph: Excerpt,
    /// The states of the best plan, or the initial state alone.
    pub(crate) history: History,
    /// Numbers of steps that are too few, and why. The first is one below the lower bound, or
    /// `Level::MAX` if there is no plan.
    pub(crate) reasons: Vec<(Level, Reason)>,
}

impl Explanation {
    /// What [`solve`](super::solve) would have answered.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }
}

/// Solves `task`, and keeps what explains the answer. After a stop, it explains the lower bound.
/// It takes [`Accept::First`] for [`Accept::Best`].
///
/// ```
/// use cliqueplan::planning::{Options, explain, pddl::Task};
/// use cliqueplan::{Control, report};
///
/// let domain = "(define (domain lamp) (:predicates (lit)) (:action press :effect (lit)))";
/// let problem = "(define (problem evening) (:domain lamp) (:init) (:goal (lit)))";
/// let explanation = explain(&Task::parse(domain, problem)?, &Options::new(), &Control::new())?;
/// assert!(report::task_html(&explanation).contains("(press)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As [`solve`](super::solve).
pub fn explain(
    task: &Task,
    options: &Options,
    control: &Control,
) -> Result<Explanation, InternalError> {
    let mut found = None;
    // A first plan comes without the graph, which is what there is to draw.
    let accept = if options.accept == Accept::First { Accept::Best } else { options.accept };
    let outcome = solve_and_inspect(
        task,
        &options.clone().with_accept(accept),
        control,
        Some(&mut |context, findings| found = inspect(task, context, findings)),
    )?;
    let (graph, mut reasons) = found.unwrap_or_default();
    if matches!(outcome.status(), Status::Unsolvable(_)) {
        let known = reasons.into_iter().map(|(_, reason)| reason).collect();
        let all = unsolvable::complete(known, task, options, control);
        reasons = all.into_iter().map(|reason| (NEVER, reason)).collect();
    }
    let history = History::new(task, outcome.progress().plan());
    let problem_name = task.model().problem_name.clone();
    Ok(Explanation { outcome, problem_name, graph, history, reasons })
}

/// `None` if the run was stopped before it had a graph.
fn inspect(
    task: &Task,
    context: &Context,
    findings: &Findings,
) -> Option<(Excerpt, Vec<(Level, Reason)>)> {
    let (mut graph, control) = (context.analyses.graph().ok()?.clone(), context.analyses.control);
    let lower_bound = graph.task.plan_steps(findings.lower_bound) as Level;
    let plan = findings.plan.as_deref().unwrap_or_default();
    let plan = &plan[..graph.task.plan_steps(plan.len() as Level)];
    // Without a plan, the step after the fixed point is the one that has every action.
    let settled = graph.fixed_point().filter(|_| findings.unsolvable.is_some());
    let wanted = lower_bound.max(settled.map_or(plan.len() as Level, |level| level + 1));
    // After a stop, the levels that exist have to do.
    let top = graph.expand_to(wanted, control).map_or(graph.top(), |()| wanted);
    let reasons = match lower_bound.checked_sub(1) {
        _ if findings.unsolvable.is_some() => {
            let reasons = unsolvable::in_ground_task(task, &graph, context, findings);
            reasons.into_iter().map(|reason| (NEVER, reason)).collect()
        }
        None => Vec::new(),
        Some(level) if level <= top => reason::find(&graph, context, level),
        Some(level) => vec![(level, Reason::Search { goals: Vec::new() })],
    };
    let relevance = RelevantLevels::new(&graph, plan, top);
    Some((Excerpt::new(context.analyses.model, &graph, &relevance), reasons))
}
