//! The FF heuristic (Hoffmann and Nebel 2001): the actions of a plan in which nothing is deleted.
//!
//! Dijkstra's algorithm gives each node its additive cost (Bonet and Geffner 2001) and notes its
//! cheapest achiever. Following those back from the goal gives the relaxed plan (Keyder and Geffner
//! 2008). The estimate is not admissible, but a state without a relaxed plan is a dead end.

use crate::bits::{Bits, Row};
use crate::index::IdVec;
use crate::planning::analysis::relaxed_task::{Node, RelaxedTask};
use crate::planning::ground::{ActionId, AtomId, OpId, OpKind};
use crate::planning::tuning::ForwardTuning;

const UNREACHED: u32 = u32::MAX;

/// How far the exploration has come with an operator.
#[derive(Clone, Copy)]
struct Pending {
    missing_inputs: u32,
    /// Its own and that of the inputs so far.
    cost: u32,
}

pub(super) struct FfHeuristic<'a> {
    pub relaxed: &'a RelaxedTask<'a>,
    tuning: ForwardTuning,
    untouched: IdVec<OpId, Pending>,
    pending: IdVec<OpId, Pending>,
    cost: IdVec<Node, u32>,
    supporter: IdVec<Node, Option<OpId>>,
    /// The nodes to visit, by their cost.
    buckets: Vec<Vec<Node>>,
    stack: Vec<Node>,
    /// The atoms that the last relaxed plan makes true, each with the operator that does it.
    pub subgoals: Vec<(AtomId, OpId)>,
    /// The actions of the last relaxed plan.
    pub actions: Vec<ActionId>,
    is_planned: Bits<ActionId>,
    /// The effort so far, in inputs looked at.
    work: u64,
}

impl<'a> FfHeuristic<'a> {
    pub fn new(relaxed: &'a RelaxedTask, tuning: ForwardTuning) -> Self {
        let ops = &relaxed.task.ops;
        let untouched = |op| Pending {
            missing_inputs: relaxed.inputs[op].len() as u32,
            cost: (ops.kind[op] == OpKind::Main).into(),
        };
        Self {
            relaxed,
            tuning,
            untouched: ops.ids().map(untouched).collect(),
            pending: IdVec::default(),
            cost: IdVec::default(),
            supporter: IdVec::filled(None, relaxed.node_count()),
            buckets: vec![Vec::new()],
            stack: Vec::new(),
            subgoals: Vec::new(),
            actions: Vec::new(),
            is_planned: Bits::empty(ops.actions.len()),
            work: 0,
        }
    }

    /// `None` if even a relaxed plan does not exist.
    pub fn estimate(&mut self, state: Row<AtomId>) -> Option<u32> {
        self.estimate_with_costs(state, |_| 0)
    }

    /// With a cost for using each atom of `state`.
    pub fn estimate_with_costs(
        &mut self,
        state: Row<AtomId>,
        cost: impl Fn(AtomId) -> u32,
    ) -> Option<u32> {
        self.actions.drain(..).for_each(|action| self.is_planned.remove(action));
        self.subgoals.clear();
        self.reset();
        state.members().for_each(|atom| self.reach(atom.into(), cost(atom), None));
        if !self.explore() {
            return None;
        }
        let relaxed = self.relaxed;
        self.stack.extend(relaxed.task.goal.iter().copied().map(Node::from));
        while let Some(node) = self.stack.pop() {
            let is_true = relaxed.atom(node).is_some_and(|atom| state.contains(atom));
            let Some(op) = self.supporter[node].take().filter(|_| !is_true) else { continue };
            self.stack.extend_from_slice(&relaxed.inputs[op]);
            if let Some(atom) = relaxed.atom(node) {
                self.subgoals.push((atom, op));
                let action = relaxed.task.ops.action_of[op];
                if self.is_planned.insert(action) {
                    self.actions.push(action);
                }
            }
        }
        Some(self.actions.len() as u32)
    }

    /// Gives each action a cost in place of 1.
    pub fn set_action_costs(&mut self, mut cost: impl FnMut() -> u32) {
        let ops = &self.relaxed.task.ops;
        ops.actions.ids().for_each(|action| self.untouched[ops.main_of(action)].cost = cost());
    }

    /// Whether `action` is in the last relaxed plan.
    pub fn is_planned(&self, action: ActionId) -> bool {
        self.is_planned.contains(action)
    }

    /// The additive cost of a subgoal.
    pub fn cost(&self, atom: AtomId) -> u32 {
        self.cost[atom.into()]
    }

    /// In how many ways the last exploration reached `atom`.
    pub fn reached_achievers(&mut self, atom: AtomId) -> usize {
        let achievers = &self.relaxed.achievers[atom.into()];
        self.work += achievers.len() as u64;
        achievers.iter().filter(|&&op| self.pending[op].missing_inputs == 0).count()
    }

    pub fn ticks(&self) -> u64 {
        self.work / self.tuning.inputs_per_tick
    }

    fn reset(&mut self) {
        self.pending.clone_from(&self.untouched);
        self.cost.refill(UNREACHED, self.relaxed.node_count());
        self.buckets.iter_mut().for_each(Vec::clear);
        self.work += (self.pending.len() + self.cost.len()) as u64 / self.tuning.resets_per_input;
    }

    /// Returns whether the goal is reached, as soon as it is.
    fn explore(&mut self) -> bool {
        let relaxed = self.relaxed;
        relaxed.free.iter().for_each(|&op| self.fire(op, self.pending[op].cost));
        let (mut open_goals, mut cost, mut next) = (relaxed.task.goal.len(), 0, 0);
        while open_goals > 0 {
            let Some(bucket) = self.buckets.get(cost as usize) else { return false };
            let Some(&node) = bucket.get(next) else {
                (cost, next) = (cost + 1, 0);
                continue;
            };
            next += 1;
            if self.cost[node] < cost {
                continue;
            }
            open_goals -= usize::from(relaxed.goal.contains(node));
            let consumers = &relaxed.consumers[node];
            self.work += consumers.len() as u64 + self.tuning.inputs_per_node;
            for &op in consumers {
                let pending = &mut self.pending[op];
                pending.missing_inputs -= 1;
                pending.cost = pending.cost.saturating_add(cost);
                if pending.missing_inputs == 0 {
                    let cost = pending.cost;
                    self.fire(op, cost);
                }
            }
        }
        true
    }

    #[inline(always)]
    fn fire(&mut self, op: OpId, cost: u32) {
        for &node in &self.relaxed.outputs[op] {
            self.reach(node, cost, Some(op));
        }
    }

    #[inline(always)]
    fn reach(&mut self, node: Node, cost: u32, supporter: Option<OpId>) {
        let cost = cost.min(self.tuning.max_additive_cost);
        if cost < self.cost[node] {
            (self.cost[node], self.supporter[node]) = (cost, supporter);
            if self.buckets.len() <= cost as usize {
                self.buckets.resize(cost as usize + 1, Vec::new());
            }
            self.buckets[cost as usize].push(node);
        }
    }
}
