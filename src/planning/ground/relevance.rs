//! Goal relevance, by backward chaining from the goal.
//!
//! The goal's atoms are relevant. An action is relevant if one of its operators adds a relevant
//! atom that it does not itself need, and what a relevant action needs is relevant. A plan stays
//! valid without the other actions.
//!
//! The chaining is breadth first, so it also gives each atom and operator its *distance*: the
//! fewest steps that must follow for it to matter to the goal.

use super::task::{ActionId, Level, OpId, Operators};
use crate::bits::Bits;
use crate::index::{Idx, Lists};

/// What is relevant among operators over atoms of type `A`, as lists and as bit rows.
pub(crate) struct Relevance<A> {
    /// With their distances, nearest first.
    pub atoms: Vec<(A, Level)>,
    pub ops: Vec<(OpId, Level)>,
    pub atom_set: Bits<A>,
    pub action_set: Bits<ActionId>,
    /// The distance of the atoms from `frontier` on, whose achievers are still to be taken in.
    distance: Level,
    frontier: usize,
}

impl<A: Idx> Relevance<A> {
    /// Everything that is relevant. An atom that `always_holds` needs no achiever.
    pub fn find(
        ops: &Operators<A>,
        atom_count: usize,
        goal: &[A],
        always_holds: impl Fn(A) -> bool,
    ) -> Self {
        let achieves = |&(atom, op): &(A, OpId)| !ops.needs[op].contains(&atom);
        let achievers = Lists::grouped(atom_count, ops.adds.inverse_pairs().filter(achieves));
        let achievers = |atom| if always_holds(atom) { &[][..] } else { &achievers[atom] };
        let mut relevance = Self::at_goal(ops, atom_count, goal.iter().copied());
        while relevance.frontier < relevance.atoms.len() {
            relevance.regress(ops, |atom| achievers(atom).iter().copied(), &[], |_| true);
        }
        relevance
    }

    /// The goal alone, for a caller that restricts each step of the chaining.
    pub fn at_goal(ops: &Operators<A>, atom_count: usize, goal: impl Iterator<Item = A>) -> Self {
        let mut atom_set = Bits::empty(atom_count);
        Self {
            atoms: goal.filter(|&atom| atom_set.insert(atom)).map(|atom| (atom, 0)).collect(),
            ops: Vec::new(),
            atom_set,
            action_set: Bits::empty(ops.actions.len()),
            distance: 0,
            frontier: 0,
        }
    }

    /// Goes one step back: takes in the actions of the `achievers` of the farthest atoms, and the
    /// `given` ones, each with those of its operators that `can_run`. Nothing is looked at twice,
    /// so a later call must not allow more than an earlier one.
    pub fn regress<Ops: IntoIterator<Item = OpId>>(
        &mut self,
        ops: &Operators<A>,
        achievers: impl Fn(A) -> Ops,
        given: &[ActionId],
        can_run: impl Fn(OpId) -> bool,
    ) {
        let farthest = std::mem::replace(&mut self.frontier, self.atoms.len())..;
        let achievers = self.atoms[farthest].iter().flat_map(|&(atom, _)| achievers(atom));
        let actions = achievers.map(|op| ops.action_of[op]).chain(given.iter().copied());
        let new_actions = actions.filter(|&action| self.action_set.insert(action));
        let new_ops =
            new_actions.flat_map(|action| ops.of_action(action)).filter(|&op| can_run(op));
        let known = self.ops.len();
        self.ops.extend(new_ops.map(|op| (op, self.distance)));
        self.distance += 1;
        let needs = self.ops[known..].iter().flat_map(|&(op, _)| &ops.needs[op]).copied();
        let new_atoms = needs.filter(|&need| self.atom_set.insert(need));
        self.atoms.extend(new_atoms.map(|atom| (atom, self.distance)));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::planning::tests::for_each_graph;

    #[test]
    fn lists_and_rows_agree_with_the_definition_at_every_distance() {
        let mut far_tasks = 0;
        for_each_graph(|graph, case| {
            let (task, ops) = (graph.task, &graph.task.ops);
            let found = Relevance::find(ops, task.atom_count(), &task.goal, |_| false);
            let mut atoms = BTreeSet::from_iter(task.goal.iter().copied());
            let mut actions = BTreeSet::new();
            for distance in 0..=task.atom_count() as Level {
                let near = found.atoms.iter().filter(|it| it.1 <= distance).map(|it| it.0);
                assert_eq!(BTreeSet::from_iter(near), atoms, "{case}");
                let achieves = |&op: &OpId| {
                    ops.adds[op].iter().any(|it| atoms.contains(it) && !ops.needs[op].contains(it))
                };
                actions.extend(ops.ids().filter(achieves).map(|op| ops.action_of[op]));
                let members = BTreeSet::from_iter(actions.iter().flat_map(|&it| ops.of_action(it)));
                let near = found.ops.iter().filter(|it| it.1 <= distance).map(|it| it.0);
                assert_eq!(BTreeSet::from_iter(near), members, "{case}");
                atoms.extend(members.iter().flat_map(|&op| &ops.needs[op]));
            }
            assert!(
                found.atom_set.iter().eq(atoms) && found.action_set.iter().eq(actions),
                "{case}"
            );
            far_tasks += u32::from(found.distance > 3);
        });
        assert!(far_tasks > 50, "{far_tasks}");
    }
}
