//! The multi-repetition relaxed plan heuristic (Scala, Saetti, Serina and Gerevini 2020): the
//! actions of a plan in which nothing is undone, each counted as often as its numbers need.
//!
//! Dijkstra's algorithm gives each node of the relaxed [`Graph`] its additive cost. A comparison is
//! reached through the effects that have an [`influence`] on it.
//!
//! All that a real plan makes true is reached here, so a state without an estimate is a dead end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::influence::{self, Offset};
use super::relaxed_graph::{Graph, Kind, Node};
use crate::index::{IdVec, Lists};
use crate::planning::ground::extended::{Effect, Evaluator, ExtendedTask};
use crate::planning::ground::{CallId, Condition, FluentId, SymbolId};
use crate::planning::tuning::ExplicitTuning;

const UNREACHED: u32 = u32::MAX;

/// A comparison that should have a value.
#[derive(Clone, Copy)]
struct Subgoal {
    node: Node,
    symbol: SymbolId,
    wanted: bool,
}

/// A subgoal that an effect can move, with the shift if that is constant.
type Influence = (Subgoal, Option<Offset>);

pub(crate) struct Heuristic<'a> {
    tuning: ExplicitTuning,
    graph: Graph<'a>,
    goal: Node,
    consumers: Lists<Node, Node>,
    /// The nodes that need nothing.
    free: Vec<Node>,
    /// The subgoals that read each fluent.
    subgoals: FxHashMap<FluentId, Vec<Subgoal>>,
    /// Those of an effect are found when it is first reached.
    influences: IdVec<Node, Option<Vec<Influence>>>,

    cost: IdVec<Node, u32>,
    /// The inputs that a node which needs all still lacks, and the cost of the others.
    pending: IdVec<Node, (u32, u32)>,
    /// The cheapest input of a node that needs one, and how often it is needed.
    supporter: IdVec<Node, Option<(Node, u32)>>,
    gaps: IdVec<Node, Option<Offset>>,
    queue: BinaryHeap<Reverse<(u32, Node)>>,
    /// How often each action is in the last relaxed plan.
    planned: FxHashMap<CallId, u32>,
}

impl<'a> Heuristic<'a> {
    pub fn new(task: &'a ExtendedTask, tuning: ExplicitTuning) -> Self {
        let (graph, goal) = Graph::new(task);
        let mut subgoals = FxHashMap::<_, Vec<_>>::default();
        for (leaf, &node) in &graph.leaves {
            if let Condition::Symbol(symbol, wanted) = *leaf {
                let comparison = task.comparison(symbol).filter(|it| !it.is_undefined());
                for &fluent in comparison.into_iter().flat_map(|it| it.fluents()) {
                    subgoals.entry(fluent).or_default().push(Subgoal { node, symbol, wanted });
                }
            }
        }
        let count = graph.kind.len();
        let edges = graph
            .inputs
            .entries()
            .flat_map(|(node, inputs)| inputs.iter().map(move |&it| (it, node)));
        let is_free =
            |&node: &Node| graph.inputs[node].is_empty() && !matches!(graph.kind[node], Kind::Any);
        Self {
            tuning,
            goal,
            consumers: Lists::grouped(count, edges),
            free: graph.kind.ids().filter(is_free).collect(),
            graph,
            subgoals,
            influences: IdVec::filled(None, count),
            cost: IdVec::default(),
            pending: IdVec::default(),
            supporter: IdVec::filled(None, count),
            gaps: IdVec::filled(None, count),
            queue: BinaryHeap::new(),
            planned: FxHashMap::default(),
        }
    }

    /// For the state that `evaluator` has loaded. `None` if there is not even a relaxed plan.
    pub(super) fn estimate(&mut self, evaluator: &mut Evaluator) -> Option<u32> {
        self.planned.clear();
        self.explore(evaluator).then(|| self.extract_plan())
    }

    pub(super) fn is_planned(&self, call: CallId) -> bool {
        self.planned.contains_key(&call)
    }

    /// If the loaded state is a dead end, the literals and symbols that cannot be reached from it.
    pub fn out_of_reach(&mut self, evaluator: &mut Evaluator) -> Option<Vec<Condition>> {
        if self.explore(evaluator) {
            return None;
        }
        let unreached = self.graph.leaves.iter().filter(|&(_, &node)| self.cost[node] == UNREACHED);
        Some(unreached.map(|(leaf, _)| leaf.clone()).collect())
    }

    fn reset(&mut self, evaluator: &mut Evaluator) {
        self.cost.refill(UNREACHED, self.graph.kind.len());
        self.pending = self.graph.inputs.iter().map(|inputs| (inputs.len() as u32, 0)).collect();
        self.queue.clear();
        evaluator.work += self.cost.len() as u64 / 2;
        for position in 0..self.graph.leaves.len() {
            let (leaf, &node) = self.graph.leaves.get_index(position).expect("it is in range");
            if evaluator.holds(leaf) {
                self.reach(node, 0, None);
            } else if let Condition::Symbol(symbol, _) = *leaf
                && let Some(comparison) = self.graph.task.comparison(symbol)
            {
                evaluator.work += self.tuning.ticks_per_gap;
                self.gaps[node] = influence::gap(comparison, &evaluator.state().values);
            }
        }
        (0..self.free.len()).for_each(|position| self.complete(self.free[position]));
    }

    /// Returns whether the goal is reached, as soon as it is.
    fn explore(&mut self, evaluator: &mut Evaluator) -> bool {
        self.reset(evaluator);
        while let Some(Reverse((cost, node))) = self.queue.pop() {
            if node == self.goal {
                return true;
            } else if cost > self.cost[node] {
                continue;
            }
            evaluator.work += self.tuning.ticks_per_node + self.consumers[node].len() as u64 / 2;
            for position in 0..self.consumers[node].len() {
                let consumer = self.consumers[node][position];
                if let Kind::Any = self.graph.kind[consumer] {
                    self.reach(consumer, cost, Some((node, 1)));
                    continue;
                }
                let (missing, sum) = &mut self.pending[consumer];
                (*missing, *sum) = (*missing - 1, sum.saturating_add(cost));
                if *missing == 0 {
                    self.complete(consumer);
                }
            }
            if let Kind::Effect(_, effect) = self.graph.kind[node] {
                self.move_subgoals(node, effect, evaluator);
            }
        }
        false
    }

    fn complete(&mut self, node: Node) {
        let own = u32::from(matches!(self.graph.kind[node], Kind::Action | Kind::Assumption));
        self.reach(node, self.pending[node].1.saturating_add(own), None);
    }

    fn reach(&mut self, node: Node, cost: u32, supporter: Option<(Node, u32)>) {
        let cost = cost.min(UNREACHED - 1);
        if cost < self.cost[node] {
            (self.cost[node], self.supporter[node]) = (cost, supporter);
            self.queue.push(Reverse((cost, node)));
        }
    }

    fn move_subgoals(&mut self, node: Node, effect: &Effect, evaluator: &mut Evaluator) {
        let comparison = |it: &Subgoal| self.graph.task.comparison(it.symbol).expect("it is one");
        let influences = self.influences[node].take().unwrap_or_else(|| {
            let subgoals =
                effect.changes.iter().filter_map(|it| self.subgoals.get(&it.target)).flatten();
            subgoals
                .map(|it| (*it, influence::constant_shift(comparison(it), &effect.changes)))
                .collect()
        });
        let (task, cost) = (self.graph.task, self.cost[node]);
        for &(Subgoal { node: subgoal, symbol, wanted }, constant) in &influences {
            evaluator.work += 1;
            let Some(comparison) = task.comparison(symbol).filter(|_| self.cost[subgoal] > cost)
            else {
                continue;
            };
            let shift = constant.or_else(|| {
                evaluator.work += 2 * self.tuning.ticks_per_gap;
                influence::shift_in(comparison, &effect.changes, &evaluator.state().values)
            });
            let times = self.gaps[subgoal]
                .zip(shift)
                .and_then(|(gap, shift)| influence::repetitions(comparison, wanted, gap, shift));
            // A shift that depends on the state may help in another one, and a gap may overflow.
            let may_help = constant.is_none() || self.gaps[subgoal].is_none();
            if let Some(times) = times.or(may_help.then_some(self.tuning.unknown_repetitions)) {
                self.reach(subgoal, cost.saturating_add(times - 1), Some((node, times)));
            }
        }
        self.influences[node] = Some(influences);
    }

    fn extract_plan(&mut self) -> u32 {
        let (mut stack, mut assumptions) = (vec![(self.goal, 1)], 0);
        while let Some((node, times)) = stack.pop() {
            if let Kind::Effect(call, _) = self.graph.kind[node] {
                let planned = self.planned.entry(call).or_default();
                *planned = times.max(*planned);
            }
            // The cost doubles as the mark of what has been seen.
            if std::mem::take(&mut self.cost[node]) > 0 {
                match self.graph.kind[node] {
                    Kind::Any => stack.extend(self.supporter[node]),
                    Kind::Assumption => assumptions += 1,
                    _ => stack.extend(self.graph.inputs[node].iter().map(|&input| (input, 1))),
                }
            }
        }
        self.planned.values().fold(assumptions, |sum: u32, &times| sum.saturating_add(times))
    }
}
