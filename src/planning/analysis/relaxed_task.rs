//! The task without its deletes, as an AND/OR graph (Keyder, Richter and Helmert 2010): an operator
//! needs all its inputs, and a node needs one of its achievers.
//!
//! What can be reached from a state can be reached here too, so a state from which the goal cannot
//! is a dead end.

use crate::bits::{Bits, Row};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::{AtomId, ChoiceId, GroundTask, Level, NEVER, OpId, OpKind};

index_type!(
    /// An atom, or past the atoms a choice.
    pub(crate) struct Node
);

impl From<AtomId> for Node {
    #[inline(always)]
    fn from(atom: AtomId) -> Self {
        Self::new(atom.index())
    }
}

pub(crate) struct RelaxedTask<'a> {
    pub task: &'a GroundTask,
    /// An operator that skips a conditional effect has neither inputs nor outputs.
    pub inputs: Lists<OpId, Node>,
    pub outputs: Lists<OpId, Node>,
    pub consumers: Lists<Node, OpId>,
    pub achievers: Lists<Node, OpId>,
    /// The operators that have outputs and no inputs.
    pub free: Vec<OpId>,
    pub goal: Bits<Node>,
}

impl<'a> RelaxedTask<'a> {
    pub fn new(task: &'a GroundTask) -> Self {
        let (ops, nodes) = (&task.ops, task.atom_count() + task.ops.options.len());
        let of_choice = |choice: &ChoiceId| Node::new(task.atom_count() + choice.index());
        let goal = Bits::of(nodes, task.goal.iter().copied().map(Node::from));
        let is_skipped = skipping_ops(task);
        // An action runs whether or not its conditional effects fire.
        let is_optional = |choice| ops.options[choice].iter().any(|&op| is_skipped[op]);
        let mut inputs = Lists::default();
        for op in ops.ids() {
            // A conditional effect has the needs of its action through its demand for it.
            let inherited = match ops.kind[op] {
                OpKind::EffectFires => &ops.needs[ops.main_of(ops.action_of[op])],
                _ => &[],
            };
            let needs = ops.needs[op].iter().filter(|it| inherited.binary_search(it).is_err());
            let demands = ops.demands[op].iter().filter(|&&choice| !is_optional(choice));
            let all = needs.copied().map(Node::from).chain(demands.map(of_choice));
            inputs.push(all.take_while(|_| !is_skipped[op]));
        }
        let consumers = Lists::grouped(nodes, inputs.inverse_pairs());
        let choices_met: Lists<OpId, _> = Lists::grouped(ops.len(), ops.options.inverse_pairs());
        let mut outputs = Lists::default();
        for op in ops.ids() {
            let adds = ops.adds[op].iter().copied().map(Node::from);
            let is_wanted = |&node: &Node| goal.contains(node) || !consumers[node].is_empty();
            outputs.push(adds.chain(choices_met[op].iter().map(of_choice)).filter(is_wanted));
        }
        let is_free = |&op: &OpId| inputs[op].is_empty() && !outputs[op].is_empty();
        let free = ops.ids().filter(is_free).collect();
        let achievers = Lists::grouped(nodes, outputs.inverse_pairs());
        Self { task, inputs, outputs, consumers, achievers, free, goal }
    }

    /// The relaxed planning graph from `state`, up to `last`: the first level of each node and the
    /// first step of each operator, or [`NEVER`]. No sequence of real steps has one earlier.
    pub fn levels(
        &self,
        state: Row<AtomId>,
        last: Level,
    ) -> (IdVec<Node, Level>, IdVec<OpId, Level>) {
        let mut node_level = IdVec::filled(NEVER, self.node_count());
        let mut op_step = IdVec::filled(NEVER, self.inputs.len());
        let mut missing: IdVec<OpId, u32> =
            self.inputs.entries().map(|it| it.1.len() as u32).collect();
        let (mut ready, mut level) = (self.free.clone(), 0);
        let (mut current, mut next) = (Vec::from_iter(state.members().map(Node::from)), Vec::new());
        loop {
            if let Some(node) = current.pop() {
                if node_level[node] == NEVER {
                    node_level[node] = level;
                    for &op in &self.consumers[node] {
                        missing[op] -= 1;
                        ready.extend((missing[op] == 0).then_some(op));
                    }
                }
            } else if level < last
                && let Some(op) = ready.pop()
            {
                op_step[op] = level + 1;
                // A choice is met within the step, and an atom is true only after it.
                for &node in self.outputs[op].iter().filter(|&&node| node_level[node] == NEVER) {
                    if self.atom(node).is_some() { next.push(node) } else { current.push(node) }
                }
            } else if next.is_empty() {
                return (node_level, op_step);
            } else {
                std::mem::swap(&mut current, &mut next);
                level += 1;
            }
        }
    }

    pub fn node_count(&self) -> usize {
        self.consumers.len()
    }

    /// `None` for a choice.
    #[inline(always)]
    pub fn atom(&self, node: Node) -> Option<AtomId> {
        (node.index() < self.task.atom_count()).then(|| AtomId::new(node.index()))
    }
}

/// Whether each operator only serves to show that a conditional effect does not fire.
fn skipping_ops(task: &GroundTask) -> IdVec<OpId, bool> {
    let ops = &task.ops;
    let mut skips: IdVec<OpId, bool> =
        ops.kind.iter().map(|&kind| kind == OpKind::EffectSkipped).collect();
    // A disjunct comes after the first operator that demands it, and all of those skip or none.
    for op in ops.ids() {
        if skips[op] {
            let disjuncts = ops.demands[op].iter().flat_map(|&choice| &ops.options[choice]);
            disjuncts.for_each(|&disjunct| skips[disjunct] = true);
        }
    }
    skips
}
