//! Puts into words why a task has no plan.

use super::Options;
use super::analysis::graph::Graph;
use super::engine::explicit::Heuristic;
use super::ground::extended::{Evaluator, ExtendedTask};
use super::ground::{AtomId, GoalKind, GroundTask, NEVER, Unreached};
use super::outcome::Obstacle;
use super::pddl::model::{Formula, Model};
use super::pddl::wording::FormulaWriter;
use crate::control::Control;
use crate::index::IdVec;

const LONGEST_CHAIN: usize = 6;
const MAX_NAMED: usize = 12;

pub(super) fn never_reached(Unreached { kind, chain, is_circle, .. }: &Unreached) -> Obstacle {
    let never = |cause| format!("the goal {} is never reached: {cause}", chain[0]);
    let mut sentence = match kind {
        GoalKind::Atom => never("no action that adds it can ever run"),
        GoalKind::ConditionalAtom => never("no effect that adds it can ever fire"),
        GoalKind::DerivedAtom => never("none of its rules can ever apply"),
        GoalKind::Formula => format!("no reachable state meets the goal {}", chain[0]),
    };
    if chain.len() > 1 {
        sentence += &format!("; one lacks {}", chain[1..].join(", for want of "));
    }
    if *is_circle {
        sentence += ": these needs form a circle";
    }
    let goals = if *kind == GoalKind::Formula { Vec::new() } else { chain[..1].to_vec() };
    Obstacle { goals, sentence }
}

/// `task` has no plan. The reason names fluents without a value, since they are a likely cause.
pub(super) fn in_extended_task(
    task: &ExtendedTask,
    options: &Options,
    control: &Control,
) -> Obstacle {
    let unreached = unreached_in_extended_task(task, options, control);
    let mut obstacle = unreached.as_ref().map_or_else(|| whole_goal(task.model), never_reached);
    let mut undefined = task.undefined_fluents();
    undefined.retain(|name| !obstacle.sentence.contains(&format!("{name} has no value")));
    if !undefined.is_empty() {
        obstacle.sentence += &format!("; `:init` gives no value to {}", undefined.join(" "));
    }
    obstacle
}

/// A part of the goal that stays false even if nothing is deleted, and numbers only spread.
pub(super) fn unreached_in_extended_task(
    task: &ExtendedTask,
    options: &Options,
    control: &Control,
) -> Option<Unreached> {
    let mut evaluator = Evaluator::new(task);
    evaluator.load(task.initial_state()).ok()?;
    let never = Heuristic::new(task, options.tuning.explicit).out_of_reach(&mut evaluator)?;
    task.unreached_goal(never.into_iter(), control)
}

fn whole_goal(model: &Model) -> Obstacle {
    let (variables, parts) = (&model.goal_variables, model.goal.conjuncts());
    let mut writer =
        FormulaWriter { model, variables, binding: IdVec::filled(None, variables.len()) };
    if parts.iter().any(|part| !matches!(part, Formula::Atom(_) | Formula::Compare(..))) {
        return unmet_condition();
    }
    let mut obstacle = not_together(parts.iter().map(|part| writer.signed(part, true)).collect());
    obstacle.goals.retain(|_| parts.iter().all(|part| matches!(part, Formula::Atom(_))));
    obstacle
}

fn unmet_condition() -> Obstacle {
    Obstacle {
        goals: Vec::new(),
        sentence: "no reachable state meets the goal's condition".to_owned(),
    }
}

/// `graph` is at its fixed point, and does not admit the goal.
pub(super) fn in_graph(model: &Model, graph: &Graph) -> Obstacle {
    let (task, layer) = (graph.task, graph.layer(graph.top()));
    if let Some((unreached, _)) = unreached_in_graph(model, graph) {
        return never_reached(&unreached);
    }
    let Some(pair) = layer.mutex_pair(plain_goals(task)) else {
        return together(model, task, &task.goal);
    };
    let [one, other] = pair.map(|atom| task.atom_name(model, atom));
    let sentence = format!("the goals {one} and {other} stay mutex: no reachable state has both");
    Obstacle { goals: vec![one, other], sentence }
}

/// A goal that `graph` lacks at its fixed point, and the two mutex needs in which its chain ends,
/// if it does.
pub(super) fn unreached_in_graph(
    model: &Model,
    graph: &Graph,
) -> Option<(Unreached, Option<[AtomId; 2]>)> {
    let (task, layer) = (graph.task, graph.layer(graph.top()));
    let name = |atom| task.atom_name(model, atom);
    let is_missing = |atom: &AtomId| graph.atom_level(*atom) == NEVER;
    let mut chain = vec![plain_goals(task).iter().copied().find(is_missing)?];
    let (mut ops, mut rivals, mut is_circle) = (Vec::new(), None, false);
    while let Some(&last) = chain.last().filter(|_| chain.len() < LONGEST_CHAIN && !is_circle) {
        let achievers = task.ops.ids().filter(|&op| task.ops.adds[op].contains(&last));
        let needs = achievers.map(|op| (op, &task.ops.needs[op]));
        let mut complete = needs.clone().filter(|(_, needs)| !needs.iter().any(is_missing));
        if let Some((op, pair)) = complete.find_map(|(op, it)| Some((op, layer.mutex_pair(it)?))) {
            ops.push(op);
            rivals = Some(pair);
            break;
        }
        let needs = needs.flat_map(|(op, needs)| needs.iter().map(move |&need| (op, need)));
        let missing = needs.filter(|(_, need)| is_missing(need));
        let Some((op, need)) = missing.min_by_key(|(_, need)| chain.contains(need)) else { break };
        is_circle = chain.contains(&need);
        ops.push(op);
        chain.push(need);
    }
    let mut chain: Vec<String> = chain.into_iter().map(name).collect();
    chain.extend(rivals.map(|[one, other]| format!("{} together with {}", name(one), name(other))));
    let actions = ops.iter().map(|&op| Some(task.action_name(model, task.ops.action_of[op])));
    let (kind, actions) = (GoalKind::Atom, actions.collect());
    Some((Unreached { kind, chain, actions, is_circle, is_dead_end: false }, rivals))
}

/// A search has shown that no plan makes all of `goals` true.
pub(super) fn together(model: &Model, task: &GroundTask, goals: &[AtomId]) -> Obstacle {
    if task.has_goal_test {
        return unmet_condition();
    }
    not_together(goals.iter().map(|&atom| task.atom_name(model, atom)).collect())
}

fn not_together(goals: Vec<String>) -> Obstacle {
    let sentence = match &goals[..] {
        [goal] => format!("no reachable state has the goal {goal}"),
        _ if goals.len() > MAX_NAMED => format!(
            "no reachable state has these {} goals together: {} and {} more",
            goals.len(),
            goals[..MAX_NAMED].join(" "),
            goals.len() - MAX_NAMED
        ),
        _ => format!("no reachable state has these goals together: {}", goals.join(" ")),
    };
    Obstacle { goals, sentence }
}

/// The atoms that the goal asks for outright.
pub(super) fn plain_goals(task: &GroundTask) -> &[AtomId] {
    let test = task.ops.actions.iter().last().filter(|_| task.has_goal_test);
    test.map_or(&task.goal, |test| &task.ops.needs[test.ops.start])
}
