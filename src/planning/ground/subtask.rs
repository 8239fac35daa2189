//! A task with some of the actions of another, and an initial state and a goal of its own.

use super::renumber::{structure, translated, true_after};
use super::task::{ActionId, AtomId, GroundTask, OpId, Operators};
use crate::bits::{Bits, Row};
use crate::index::{IdVec, Lists, indices};

pub(crate) struct Subtask {
    /// Its atoms and actions have no names, so it has no symmetries either.
    pub task: GroundTask,
    /// Each action's number in the whole task.
    pub originals: IdVec<ActionId, ActionId>,
}

impl Subtask {
    /// `actions` must not hold the goal test.
    pub fn new(
        whole: &GroundTask,
        actions: &Bits<ActionId>,
        init: Row<AtomId>,
        goal: &[AtomId],
    ) -> Self {
        let ops = &whole.ops;
        let mut used = Bits::of(whole.atom_count(), goal.iter().copied());
        let mut deleted = Bits::empty(whole.atom_count());
        for op in actions.iter().flat_map(|action| ops.of_action(action)) {
            used.insert_all(ops.needs[op].iter().chain(&ops.adds[op]).copied());
            deleted.insert_all(ops.deletes[op].iter().copied());
        }
        // Initial atoms come first, as in every ground task. Those that always hold are left out.
        let initial = used.row().common(init).filter(|&atom| deleted.contains(atom));
        let kept =
            Vec::from_iter(initial.clone().chain(used.iter().filter(|&it| !init.contains(it))));
        let mut atom_of = IdVec::filled(None, whole.atom_count());
        indices(kept.len()).zip(&kept).for_each(|(new, &old)| atom_of[old] = Some(new));
        let translate = |lists: &Lists<OpId, AtomId>| {
            let kept_ops = actions.iter().flat_map(|action| ops.of_action(action));
            translated(kept_ops.map(|op| lists[op].iter().filter_map(|&atom| atom_of[atom])))
        };
        let ops = Operators {
            needs: translate(&ops.needs),
            adds: translate(&ops.adds),
            deletes: translate(&ops.deletes),
            ..structure(ops, actions)
        };
        let mut goal = Vec::from_iter(goal.iter().filter_map(|&atom| atom_of[atom]));
        goal.sort_unstable();
        let task = GroundTask {
            true_after: true_after(&ops),
            ops,
            init: Bits::of(kept.len(), indices(initial.count())),
            goal,
            has_goal_test: false,
            literals: IdVec::filled(None, kept.len()),
            values: Vec::new(),
            action_of_call: IdVec::default(),
            facts: Default::default(),
            calls: Default::default(),
        };
        Self { task, originals: actions.iter().collect() }
    }
}
