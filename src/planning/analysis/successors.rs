//! A trie of the actions by their needs, so that one false atom rules out many actions at once. It
//! does the job of Fast Downward's successor generator (Helmert 2006).

use std::cmp::Reverse;

use crate::bits::Row;
use crate::index::{IdVec, Lists, indices};
use crate::planning::ground::{ActionId, AtomId, GroundTask};

/// The trie in preorder.
#[derive(Clone, Copy)]
enum Entry {
    /// If the atom is false, go on at the position after its subtree.
    Test(AtomId, u32),
    Action(ActionId),
}

pub(crate) struct SuccessorIndex<'a> {
    task: &'a GroundTask,
    entries: Vec<Entry>,
}

impl<'a> SuccessorIndex<'a> {
    pub fn new(task: &'a GroundTask) -> Self {
        let paths = ordered_needs(task);
        let mut actions = Vec::from_iter(paths.ids());
        actions.sort_unstable_by_key(|&action| &paths[action]);
        // The tests on the way to the last action, each with its position.
        let (mut entries, mut open) = (Vec::new(), Vec::<(AtomId, usize)>::new());
        for action in actions.into_iter().map(Some).chain([None]) {
            let path = action.map_or(&[][..], |action| &paths[action]);
            let shared =
                open.iter().zip(path).take_while(|((one, _), other)| one == *other).count();
            for (atom, position) in open.drain(shared..) {
                entries[position] = Entry::Test(atom, entries.len() as u32);
            }
            for &atom in &path[shared..] {
                open.push((atom, entries.len()));
                entries.push(Entry::Test(atom, 0));
            }
            entries.extend(action.map(Entry::Action));
        }
        Self { task, entries }
    }

    /// Replaces `actions` by those that can run in `state`. Returns the entries looked at.
    pub fn applicable(&self, state: Row<AtomId>, actions: &mut Vec<ActionId>) -> u64 {
        actions.clear();
        let (mut position, mut work) = (0, 0);
        while let Some(&entry) = self.entries.get(position) {
            (position, work) = (position + 1, work + 1);
            match entry {
                Entry::Test(atom, end) if !state.contains(atom) => position = end as usize,
                Entry::Test(..) => {}
                Entry::Action(action) => actions.push(action),
            }
        }
        if self.task.ops.options.len() > 0 {
            actions.retain(|&action| self.task.can_run(action, state));
        }
        work
    }
}

/// Each action's needs, with those that many share first. Negations go last, as they mostly hold.
fn ordered_needs(task: &GroundTask) -> Lists<ActionId, AtomId> {
    let needs = |action| &task.ops.needs[task.ops.main_of(action)];
    let mut users = IdVec::filled(0_u32, task.atom_count());
    task.ops.actions.ids().flat_map(needs).for_each(|&atom| users[atom] += 1);
    let is_negation = |atom| task.literals[atom].is_some_and(|literal| !literal.positive);
    let rank: IdVec<AtomId, _> =
        indices(task.atom_count()).map(|it| (is_negation(it), Reverse(users[it]), it)).collect();
    let mut paths = Lists::default();
    for action in task.ops.actions.ids() {
        paths.push(needs(action).iter().copied());
        paths[action].sort_unstable_by_key(|&atom| rank[atom]);
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Bits;
    use crate::planning::tests::for_each_graph;

    #[test]
    fn it_lists_the_actions_that_can_run() {
        let (mut random, mut listed, mut total) = (fastrand::Rng::with_seed(0), Vec::new(), 0);
        for_each_graph(|graph, case| {
            let (task, index) = (graph.task, SuccessorIndex::new(graph.task));
            for _ in 0..10 {
                let state =
                    Bits::of(task.atom_count(), task.literals.ids().filter(|_| random.bool()));
                index.applicable(state.row(), &mut listed);
                listed.sort_unstable();
                let expected = task.ops.actions.ids().filter(|&it| task.can_run(it, state.row()));
                assert_eq!(listed, Vec::from_iter(expected), "{case}");
                total += listed.len();
            }
        });
        assert!(total > 5_000, "{total}");
    }
}
