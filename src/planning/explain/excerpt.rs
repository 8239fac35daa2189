//! The part of a planning graph that a picture shows, with names in place of the ground task.
//!
//! As in the graph, everything is stored once: a node with its first level, a mutex with its last.

use indexmap::IndexSet;
use serde::Serialize;

use super::relevance::RelevantLevels;
use crate::index::{IdVec, Idx, index_type};
use crate::planning::analysis::graph::{Graph, OpMutex};
use crate::planning::ground::{AtomId, GroundTask, Level, NEVER, OpId};
use crate::planning::obstacle::plain_goals;
use crate::planning::pddl::model::Model;

/// The most atoms, and the most actions. Even if all pairs are mutex, they take under 4.5 MB.
const ROOM: usize = 400;

index_type!(pub(crate) struct NodeId);

impl Serialize for NodeId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.index().serialize(serializer)
    }
}

/// Two atoms or two actions, the last level or step shown in which they are mutex, and for actions
/// the cause. The pair is mutex, for that cause, wherever both exist up to there.
pub(crate) type Mutex = (NodeId, NodeId, Level, Option<Cause>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    pub top: Level,
    /// The atoms, then the actions.
    pub nodes: IdVec<NodeId, Node>,
    pub mutexes: Vec<Mutex>,
    /// How many atoms and actions matter to the goal, shown or not.
    pub relevant: [usize; 2],
    /// How many of those are not shown, at each level and in each step.
    pub hidden: [Vec<usize>; 2],
    /// How many atoms and actions the ground task has.
    pub ground: [usize; 2],
    /// Whether the cases of actions count among the actions.
    pub has_cases: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Node {
    pub name: String,
    pub is_action: bool,
    pub is_goal: bool,
    /// The first level or step that has it.
    pub first: Option<Level>,
    /// The last level or step in which it can serve the goal.
    pub last: Option<Level>,
    /// The steps in which the plan has it. The name does not tell, since an encoding has copies.
    pub planned: Vec<Level>,
    pub needs: Vec<NodeId>,
    pub adds: Vec<NodeId>,
    pub deletes: Vec<NodeId>,
    /// For an atom, whether some action that adds it is not shown.
    pub has_hidden_supporters: bool,
}

/// An [`OpMutex`] in terms of nodes. It is stored as a list of one or two atoms.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Cause {
    /// One deletes this atom, which the other needs or adds.
    Deletes([NodeId; 1]),
    /// They need these two atoms, which are mutex.
    CompetingNeeds([NodeId; 2]),
}

/// What is shown. An operator comes with all its atoms, so that no list of a node has gaps.
struct Selection {
    atoms: IndexSet<AtomId>,
    ops: IndexSet<OpId>,
}

impl Selection {
    /// The goals, then the plan, then what is nearest to the goal.
    fn new(task: &GroundTask, relevance: &RelevantLevels) -> Self {
        let mut atoms: IndexSet<_> = plain_goals(task).iter().copied().take(ROOM / 2).collect();
        let mut ops = IndexSet::new();
        for &op in relevance.planned.keys().chain(relevance.ops.keys()) {
            let lists = [&task.ops.needs[op], &task.ops.adds[op], &task.ops.deletes[op]];
            let new: IndexSet<_> =
                lists.into_iter().flatten().copied().filter(|atom| !atoms.contains(atom)).collect();
            if ops.len() < ROOM && atoms.len() + new.len() <= ROOM {
                atoms.extend(new);
                ops.insert(op);
            }
        }
        let room = ROOM - atoms.len();
        let rest = relevance.atoms.keys().filter(|atom| !atoms.contains(*atom)).take(room);
        atoms.extend(rest.copied().collect::<Vec<_>>());
        Self { atoms, ops }
    }

    fn node_of(&self, atom: AtomId) -> NodeId {
        NodeId::new(self.atoms.get_index_of(&atom).expect("an operator's atoms are shown with it"))
    }

    fn atom_mutexes(&self, graph: &Graph, top: Level) -> Vec<Mutex> {
        let mutex = |[(i, a), (j, b)]: [(usize, AtomId); 2]| {
            let first = graph.atom_level(a).max(graph.atom_level(b));
            let last = last_level(first, top, |level| graph.layer(level).mutexes(a).contains(b))?;
            Some((NodeId::new(i), NodeId::new(j), last, None))
        };
        pairs(&self.atoms).filter_map(mutex).collect()
    }

    fn action_mutexes(&self, graph: &Graph, top: Level) -> Vec<Mutex> {
        let node = |place| NodeId::new(self.atoms.len() + place);
        let mutex = |[(i, a), (j, b)]: [(usize, OpId); 2]| {
            let first = graph.op_level(a).max(graph.op_level(b));
            let last = last_level(first, top, |step| graph.op_mutex(a, b, step).is_some())?;
            let cause = match graph.op_mutex(a, b, last)? {
                OpMutex::Interference(atom) => Cause::Deletes([self.node_of(atom)]),
                OpMutex::CompetingNeeds(p, q) => {
                    Cause::CompetingNeeds([p, q].map(|n| self.node_of(n)))
                }
            };
            Some((node(i), node(j), last, Some(cause)))
        };
        pairs(&self.ops).filter_map(mutex).collect()
    }
}

impl Excerpt {
    /// What the counts of actions are counts of.
    pub fn action_noun(&self) -> &'static str {
        if self.has_cases { "actions and cases" } else { "actions" }
    }

    pub(super) fn new(model: &Model, graph: &Graph, relevance: &RelevantLevels) -> Self {
        let (task, top) = (graph.task, relevance.top);
        let shown = Selection::new(task, relevance);
        let appeared = |level| Some(level).filter(|&level| level != NEVER);
        let nodes_of = |atoms: &[AtomId]| atoms.iter().map(|&atom| shown.node_of(atom)).collect();
        let atom = |&atom: &AtomId| Node {
            name: task.atom_name(model, atom),
            is_goal: plain_goals(task).contains(&atom),
            first: appeared(graph.atom_level(atom)),
            last: relevance.atoms.get(&atom).copied(),
            has_hidden_supporters: graph
                .achievers(atom, top)
                .iter()
                .any(|op| !shown.ops.contains(op)),
            ..Node::default()
        };
        let action = |&op: &OpId| Node {
            name: op_name(model, task, op),
            is_action: true,
            first: appeared(relevance.first_step[op]),
            last: relevance.ops.get(&op).copied(),
            planned: relevance.planned.get(&op).cloned().unwrap_or_default(),
            needs: nodes_of(&task.ops.needs[op]),
            adds: nodes_of(&task.ops.adds[op]),
            deletes: nodes_of(&task.ops.deletes[op]),
            ..Node::default()
        };
        let hidden_atoms = relevance.atoms.iter().filter(|(atom, _)| !shown.atoms.contains(*atom));
        let hidden_ops = relevance.ops.iter().filter(|(op, _)| !shown.ops.contains(*op));
        // The goal test is no part of the user's task.
        let is_real = |&op: &OpId| task.call(task.ops.action_of[op]).is_some();
        Self {
            top,
            nodes: shown.atoms.iter().map(atom).chain(shown.ops.iter().map(action)).collect(),
            mutexes: [shown.atom_mutexes(graph, top), shown.action_mutexes(graph, top)].concat(),
            relevant: [relevance.atoms.len(), relevance.ops.len()],
            hidden: [
                count_by_level(
                    hidden_atoms.map(|(&atom, &last)| (graph.atom_level(atom), last)),
                    top,
                ),
                count_by_level(
                    hidden_ops.map(|(&op, &last)| (relevance.first_step[op], last)),
                    top,
                ),
            ],
            ground: [
                task.literals.iter().flatten().count(),
                task.ops.ids().filter(is_real).count(),
            ],
            has_cases: task.ops.ids().filter(is_real).any(|op| !task.ops.is_plain(op)),
        }
    }
}

/// For each level up to `top`, how many of the `spans` from a first level to a last hold it.
fn count_by_level(spans: impl Iterator<Item = (Level, Level)>, top: Level) -> Vec<usize> {
    let mut changes = vec![0; top as usize + 2];
    for (first, last) in spans.filter(|(first, last)| first <= last) {
        changes[first as usize] += 1;
        changes[last as usize + 1] -= 1;
    }
    let running_sum = |count: &mut usize, &change| {
        *count = count.saturating_add_signed(change);
        Some(*count)
    };
    changes[..=top as usize].iter().scan(0, running_sum).collect()
}

/// The action's name, and for a conditional effect or an alternative of it, a number.
pub(super) fn op_name(model: &Model, task: &GroundTask, op: OpId) -> String {
    let action = task.ops.action_of[op];
    match op.index() - task.ops.main_of(action).index() {
        0 => task.action_name(model, action),
        case => format!("{} case {case}", task.action_name(model, action)),
    }
}

/// Each pair of `items` once, with their places.
fn pairs<T: Copy>(items: &IndexSet<T>) -> impl Iterator<Item = [(usize, T); 2]> {
    (0..items.len()).flat_map(move |j| (0..j).map(move |i| [(i, items[i]), (j, items[j])]))
}

/// The last level from `first` to `top` at which a mutex `holds`. Once gone, it never returns.
fn last_level(first: Level, top: Level, holds: impl Fn(Level) -> bool) -> Option<Level> {
    if first <= top && holds(top) {
        return Some(top);
    }
    (first..top).take_while(|&level| holds(level)).last()
}
