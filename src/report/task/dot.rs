//! The levels of a planning graph for Graphviz, from left to right, with the plan in colour.

use std::collections::BTreeSet;

use super::{answer, obstacle_dot, steps};
use crate::index::Idx;
use crate::planning::Explanation;
use crate::planning::explain::{Excerpt, Node, NodeId};
use crate::report::{escape, left_out};

/// What `dot` lays out within seconds. Each level repeats its nodes, so the steps share the room.
const ACTION_ROOM: usize = 80;
const MUTEX_ROOM: usize = 150;
const MAX_STEPS: u32 = 40;

/// The planning graph for Graphviz: the plan, the other supporters of what it uses as far as there
/// is room, and mutexes as dashed lines. Its label says what was left out. A task without a plan
/// also gets the picture of its reason.
pub fn task_dot(explanation: &Explanation) -> String {
    let graph = &explanation.graph;
    let bottom = graph.top.saturating_sub(MAX_STEPS);
    let room = ACTION_ROOM / (graph.top - bottom).max(1) as usize;
    let plan = steps(explanation);
    let mut drawing = Drawing { graph, lines: Vec::new(), actions: [0; 2], mutexes: Vec::new() };
    let goals = graph.nodes.entries().filter(|(_, node)| node.is_goal);
    let mut atoms: BTreeSet<_> = goals.map(|(id, _)| id).collect();
    for step in (bottom + 1..=graph.top).rev() {
        drawing.rank(&atoms, step, &[]);
        let names = plan.get(step as usize - 1).into_iter().flatten();
        let planned = Vec::from_iter(names.filter_map(|name| planned_node(graph, name, step)));
        atoms = drawing.step(&atoms, step, &planned, room);
    }
    drawing.rank(&atoms, bottom, &[]);

    let Drawing { mut lines, actions, mutexes, .. } = drawing;
    let shown = graph.nodes.iter().filter(|node| node.is_action).count();
    let missing = left_out([
        ((graph.top - bottom) as usize, graph.top as usize, "steps"),
        (shown, graph.relevant[1], graph.action_noun()),
        (actions[0], actions[1], "supporters in these steps"),
        (mutexes.len().min(MUTEX_ROOM), mutexes.len(), "mutexes"),
    ]);
    lines.extend(obstacle_dot::clusters(&explanation.reasons));
    lines.push(r##"edge [dir=none, style=dashed, color="#c22f3d60", constraint=false]"##.into());
    lines.extend(mutexes.into_iter().take(MUTEX_ROOM));
    let mut label = escape::dot(&format!("{}: {}", explanation.problem_name, answer(explanation)));
    if !missing.is_empty() {
        label += &format!(r"\nLeft out: {}.", missing.join(", "));
    }
    format!(
        r##"digraph planning {{
  graph [rankdir=LR, labelloc=t, fontname=Helvetica, nodesep=0.12, label="{label}"]
  node [fontname=Helvetica, fontsize=11, height=0.25, shape=plaintext]
  edge [color="#8792a2", arrowsize=0.6]
  {}
}}
"##,
        lines.join("\n  ")
    )
}

struct Drawing<'a> {
    graph: &'a Excerpt,
    lines: Vec<String>,
    /// The supporters drawn, and those met.
    actions: [usize; 2],
    mutexes: Vec<String>,
}

impl Drawing<'_> {
    /// Draws how `step` gives the `atoms` of its level. Returns the atoms that this needs below.
    fn step(
        &mut self,
        atoms: &BTreeSet<NodeId>,
        step: u32,
        planned: &[NodeId],
        room: usize,
    ) -> BTreeSet<NodeId> {
        let nodes = &self.graph.nodes;
        let is_planned = |id: &NodeId| planned.contains(id);
        let supports =
            |node: &Node| exists(node, step) && node.adds.iter().any(|a| atoms.contains(a));
        let mut actions: Vec<_> =
            nodes.ids().filter(|id| is_planned(id) || supports(&nodes[*id])).collect();
        actions.sort_by_key(|id| !is_planned(id));
        self.actions[1] += actions.len();
        actions.truncate(room.max(actions.partition_point(is_planned)));
        self.actions[0] += actions.len();

        let mut below: BTreeSet<_> =
            atoms.iter().copied().filter(|&atom| exists(&nodes[atom], step - 1)).collect();
        for &atom in &below {
            self.edge((atom, step - 1), (atom, step), " [style=dotted, arrowhead=none, minlen=2]");
        }
        for &action in &actions {
            let style = if is_planned(&action) { r##" [color="#2f7de1"]"## } else { "" };
            for &need in &nodes[action].needs {
                below.insert(need);
                self.edge((need, step - 1), (action, step), style);
            }
            for &added in nodes[action].adds.iter().filter(|added| atoms.contains(added)) {
                self.edge((action, step), (added, step), style);
            }
        }
        self.rank(&actions.into_iter().collect(), step, planned);
        below
    }

    /// Declares the nodes of one column, and notes the mutexes among them.
    fn rank(&mut self, members: &BTreeSet<NodeId>, level: u32, planned: &[NodeId]) {
        let nodes = &self.graph.nodes;
        self.lines.push("{ rank=same".into());
        for &id in members {
            let style = match &nodes[id] {
                _ if planned.contains(&id) => r##", shape=box, style=filled, fillcolor="#cfe2fb""##,
                node if node.is_action => ", shape=box",
                node if !exists(node, level) => r##", fontcolor="#c22f3d""##,
                node if node.is_goal => r##", fontcolor="#0a7a5b""##,
                _ => "",
            };
            let label = escape::dot(&nodes[id].name);
            self.lines.push(format!(r#"  {} [label="{label}"{style}]"#, name((id, level))));
        }
        self.lines.push("}".into());
        let is_here = |id: NodeId| members.contains(&id) && exists(&nodes[id], level);
        for &(a, b, last, _) in &self.graph.mutexes {
            if level <= last && is_here(a) && is_here(b) {
                self.mutexes.push(format!("{} -> {}", name((a, level)), name((b, level))));
            }
        }
    }

    fn edge(&mut self, from: (NodeId, u32), to: (NodeId, u32), style: &str) {
        self.lines.push(format!("{} -> {}{style}", name(from), name(to)));
    }
}

/// An action that reads numbers has a copy for each choice of values, and the plan runs one.
fn planned_node(graph: &Excerpt, name: &str, step: u32) -> Option<NodeId> {
    let copies = graph.nodes.entries().filter(|(_, node)| node.is_action && node.name == name);
    let best = copies.min_by_key(|(_, node)| (!node.planned.contains(&step), !exists(node, step)));
    best.map(|(id, _)| id)
}

fn exists(node: &Node, level: u32) -> bool {
    node.first.is_some_and(|first| first <= level)
}

fn name((id, level): (NodeId, u32)) -> String {
    format!("n{}_{level}", id.index())
}
