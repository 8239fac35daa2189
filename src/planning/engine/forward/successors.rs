//! An index of the actions by one need each, so that a state is tested against few of them.

use crate::bits::Row;
use crate::index::{IdVec, Lists};
use crate::planning::ground::{ActionId, AtomId, GroundTask};

pub(super) struct SuccessorIndex<'a> {
    task: &'a GroundTask,
    watchers: Lists<AtomId, ActionId>,
    /// The actions that need no atom for certain.
    unwatched: Vec<ActionId>,
    /// Actions tested so far.
    pub work: u64,
}

impl<'a> SuccessorIndex<'a> {
    pub fn new(task: &'a GroundTask) -> Self {
        let ops = &task.ops;
        let needs = |action| &ops.needs[ops.main_of(action)];
        let mut users = IdVec::filled(0_u32, task.atom_count());
        ops.actions.ids().flat_map(needs).for_each(|&atom| users[atom] += 1);
        // The more specific an atom, the fewer actions need it and the more seldom it is true.
        let rarity = |&atom: &AtomId| (task.init.contains(atom), users[atom]);
        let watch = |action| Some((needs(action).iter().copied().min_by_key(rarity)?, action));
        let watches = Vec::from_iter(ops.actions.ids().filter_map(watch));
        Self {
            task,
            watchers: Lists::grouped(task.atom_count(), watches.into_iter()),
            unwatched: ops.actions.ids().filter(|&action| needs(action).is_empty()).collect(),
            work: 0,
        }
    }

    /// Replaces `actions` by those that can run in `state`.
    pub fn applicable(&mut self, state: Row<AtomId>, actions: &mut Vec<ActionId>) {
        actions.clone_from(&self.unwatched);
        state.members().for_each(|atom| actions.extend_from_slice(&self.watchers[atom]));
        self.work += actions.len() as u64;
        actions.retain(|&action| self.task.can_run(action, state));
    }
}
