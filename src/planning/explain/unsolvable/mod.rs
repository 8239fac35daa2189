//! Chooses the pictures of why a task has no plan. The simplest argument that holds is drawn, even
//! if another engine was the first to finish its proof.

mod chain;
mod clash;
mod nearest;
mod space;
mod tree;

pub(crate) use self::chain::{Chain, End};
pub(crate) use self::clash::{Clash, Way};
pub(crate) use self::nearest::Nearest;
use self::space::Space;
pub(crate) use self::tree::StateTree;
use super::reason::{self, Reason};
use crate::Control;
use crate::planning::Options;
use crate::planning::analysis::graph::Graph;
use crate::planning::engine::{Context, Evidence};
use crate::planning::ground::{AtomId, GroundTask, Grounding, ground};
use crate::planning::obstacle::{plain_goals, unreached_in_extended_task, unreached_in_graph};
use crate::planning::pddl::Task;
use crate::planning::pddl::model::Model;
use crate::planning::portfolio::Findings;

/// What the graph, the counts and the states of a ground task show.
pub(super) fn in_ground_task(
    task: &Task,
    graph: &Graph,
    context: &Context,
    findings: &Findings,
) -> Vec<Reason> {
    if let Some(reasons) = in_graph(task.model(), graph) {
        return reasons;
    }
    let goals = match &findings.unsolvable {
        Some(Evidence::Search { goals, .. }) if !graph.task.has_goal_test => goals,
        _ => plain_goals(graph.task),
    };
    let count = Vec::from_iter(reason::find_for_all_levels(graph, context));
    with_states(count, task, graph.task, goals, context.analyses.control)
}

/// Adds to the `known` reasons those that no ground task shows. The planner keeps only a sentence
/// of these, so the task is ground again.
pub(super) fn complete(
    known: Vec<Reason>,
    task: &Task,
    options: &Options,
    control: &Control,
) -> Vec<Reason> {
    let model = task.model();
    if !known.is_empty() && !model.is_extended() {
        return known;
    }
    match ground(model, control) {
        Ok(Grounding::NeverReached(it)) => vec![Reason::Chain(Chain::new(it, None))],
        Ok(Grounding::Task(it)) => with_states(known, task, &it, plain_goals(&it), control),
        Ok(Grounding::Extended(it)) => match unreached_in_extended_task(&it, options, control) {
            Some(unreached) => vec![Reason::Chain(Chain::new(unreached, None))],
            None => with_tree(known, StateTree::of_extended(task, &it, control)),
        },
        Err(_) => known,
    }
}

/// A goal that the fixed point lacks, or two that are mutex there.
fn in_graph(model: &Model, graph: &Graph) -> Option<Vec<Reason>> {
    graph.fixed_point()?;
    let clash = |pair| Reason::Clash(Clash::new(model, graph, pair));
    let Some((unreached, rivals)) = unreached_in_graph(model, graph) else {
        return Some(vec![clash(graph.layer(graph.top()).mutex_pair(plain_goals(graph.task))?)]);
    };
    // An encoding has a copy of an action for each value, and what one copy lacks would mislead.
    if model.is_extended() {
        return None;
    }
    let names = rivals.map(|pair| pair.map(|atom| graph.task.atom_name(model, atom)));
    let chain = Reason::Chain(Chain::new(unreached, names));
    Some([chain].into_iter().chain(rivals.map(clash)).collect())
}

fn with_states(
    mut reasons: Vec<Reason>,
    task: &Task,
    ground: &GroundTask,
    goals: &[AtomId],
    control: &Control,
) -> Vec<Reason> {
    let space = Space::of_ground(ground, control);
    // Beside a goal test, `goals` may well hold together, in a state that was not come to.
    if space.is_whole || !ground.has_goal_test {
        reasons.extend(Nearest::new(task.model(), ground, &space, goals).map(Reason::Nearest));
    }
    // The tree of a task with numbers or rules comes from the task itself, not from its encoding.
    if task.model().is_extended() {
        return reasons;
    }
    with_tree(reasons, StateTree::new(task, &ground.calls, &space, control))
}

/// A part of the tree proves nothing, so it is drawn only for want of another picture.
fn with_tree(mut reasons: Vec<Reason>, tree: StateTree) -> Vec<Reason> {
    if tree.is_whole || reasons.is_empty() {
        reasons.push(Reason::States(tree));
    }
    reasons
}
