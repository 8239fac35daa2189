//! [`Relevance`] within a graph: up to which level each atom and operator can still serve the goal.

use indexmap::IndexMap;

use crate::index::IdVec;
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{ActionId, AtomId, Level, NEVER, OpId, Relevance};
use crate::planning::obstacle::plain_goals;

pub(super) struct RelevantLevels {
    pub top: Level,
    /// The highest level at which an atom matters. It then matters at all levels below, from which
    /// it could be kept.
    pub atoms: IndexMap<AtomId, Level>,
    /// The same for steps, with the operators nearest to the goal first.
    pub ops: IndexMap<OpId, Level>,
    /// The first step in which each operator can run.
    pub first_step: IdVec<OpId, Level>,
    /// The operators of the plan's actions with their steps, from its end.
    pub planned: IndexMap<OpId, Vec<Level>>,
}

impl RelevantLevels {
    pub fn new(graph: &Graph, plan: &[Vec<ActionId>], top: Level) -> Self {
        let ops = &graph.task.ops;
        let goal_test = ops.actions.ids().last().filter(|_| graph.task.has_goal_test);
        let tested = goal_test.into_iter().flat_map(|test| ops.of_action(test));
        let goals = plain_goals(graph.task).iter().chain(tested.flat_map(|op| &ops.needs[op]));
        let mut relevance = Relevance::at_goal(ops, graph.task.atom_count(), goals.copied());
        let (first_step, mut planned) = (first_steps(graph, top), IndexMap::<_, Vec<_>>::new());
        for step in (1..=top).rev() {
            let actions = plan.get(step as usize - 1).map_or(&[][..], Vec::as_slice);
            for &action in actions {
                planned.entry(ops.main_of(action)).or_default().push(step);
            }
            let achievers = |atom| graph.achievers(atom, step);
            relevance.regress(
                ops,
                |atom| achievers(atom).iter().copied(),
                actions,
                |op| first_step[op] <= step,
            );
        }
        let atoms =
            relevance.atoms.iter().map(|&(atom, distance)| (atom, top - distance)).collect();
        let ops = relevance.ops.iter().map(|&(op, distance)| (op, top - distance)).collect();
        Self { top, atoms, ops, first_step, planned }
    }
}

/// The graph admits a helper for its own needs. It can only run together with the operator that
/// demands it, and with its action.
fn first_steps(graph: &Graph, top: Level) -> IdVec<OpId, Level> {
    let ops = &graph.task.ops;
    let mut first: IdVec<OpId, Level> = ops.ids().map(|op| graph.op_level(op)).collect();
    // An operator comes before its options.
    for op in ops.ids() {
        let main = ops.main_of(ops.action_of[op]);
        let options = ops.demands[op].iter().flat_map(|&choice| &ops.options[choice]);
        // Any of several operators may be the one that demands a shared option.
        let op = if ops.shares_choices { main } else { op };
        for &option in options.filter(|&&option| option != main) {
            let fits = |&step: &Level| {
                [op, main].iter().all(|&it| graph.op_mutex(it, option, step).is_none())
            };
            first[option] = (first[option].max(first[op])..=top).find(fits).unwrap_or(NEVER);
        }
    }
    first
}
