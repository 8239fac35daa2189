//! A task in, what a picture of it needs out: the plan, the part of the graph that matters to the
//! goal, and why one step fewer is impossible. [`crate::report`] draws it.

mod excerpt;
mod reason;
mod relevance;

pub(crate) use self::excerpt::{Excerpt, Node, NodeId};
pub(crate) use self::reason::Reason;
use self::relevance::RelevantLevels;
use super::engine::Context;
use super::ground::{Level, NEVER};
use super::pddl::Task;
use super::portfolio::Findings;
use super::solve::solve_and_inspect;
use super::{Accept, InternalError, Options, Outcome};
use crate::Control;

/// What [`explain`] found, for [`task_html`](crate::report::task_html) and
/// [`task_dot`](crate::report::task_dot).
#[derive(Clone, Debug)]
pub struct Explanation {
    outcome: Outcome,
    pub(crate) problem_name: String,
    pub(crate) graph: Excerpt,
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
        Some(&mut |context, findings| found = inspect(context, findings)),
    )?;
    let (graph, reasons) = found.unwrap_or_default();
    Ok(Explanation { outcome, problem_name: task.model().problem_name.clone(), graph, reasons })
}

/// `None` if the run was stopped before it had a graph.
fn inspect(context: &Context, findings: &Findings) -> Option<(Excerpt, Vec<(Level, Reason)>)> {
    let (mut graph, control) = (context.analyses.graph().ok()?.clone(), context.analyses.control);
    let lower_bound = graph.task.plan_steps(findings.lower_bound) as Level;
    let plan = findings.plan.as_deref().unwrap_or_default();
    let plan = &plan[..graph.task.plan_steps(plan.len() as Level)];
    let wanted = lower_bound.max(plan.len() as Level);
    // After a stop, the levels that exist have to do.
    let top = graph.expand_to(wanted, control).map_or(graph.top(), |()| wanted);
    let reasons = match lower_bound.checked_sub(1) {
        _ if findings.unsolvable.is_some() => {
            Vec::from_iter(reason::find_for_all_levels(&graph, context).map(|it| (NEVER, it)))
        }
        None => Vec::new(),
        Some(level) if level <= top => reason::find(&graph, context, level),
        Some(level) => vec![(level, Reason::Search { goals: Vec::new() })],
    };
    let relevance = RelevantLevels::new(&graph, plan, top);
    Some((Excerpt::new(context.analyses.model, &graph, &relevance), reasons))
}
