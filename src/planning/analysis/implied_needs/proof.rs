//! Proves guessed needs, by dropping candidate invariants until the rest are inductive, as in
//! Houdini (Flanagan and Leino 2001).
//!
//! A *rule* says that one or two atoms imply a third. Suppose that the rules hold at the start,
//! that each operator of the stronger task keeps them, and that they lead from each operator's
//! written needs to all its guessed ones. Then by induction every plan is one of the stronger task
//! too, which is why the test may use that task's needs and mutexes.

use super::walk::Sample;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::graph::Graph;
use crate::planning::ground::{AtomId, GroundTask, NEVER, OpId};

/// The same atom twice, for a rule with one.
type Premises = [AtomId; 2];

/// For each atom, the premises of the rules that conclude it, sorted.
pub(crate) type RuleTable = IdVec<AtomId, Vec<Premises>>;

struct Rules<'a> {
    /// That of the stronger task, at its fixed point.
    graph: &'a Graph<'a>,
    deleters: Lists<AtomId, OpId>,
    by_conclusion: RuleTable,
}

/// For each operator, the needs in the task of `graph` that follow from those in `written`, and
/// the rules. That is a proof only if all of them follow. `None` if it takes over `max_tests`.
pub(super) fn proven_needs(
    written: &GroundTask,
    graph: &Graph,
    sample: &Sample,
    max_tests: u64,
) -> Option<(Lists<OpId, AtomId>, RuleTable)> {
    let (mut rules, mut tests_left) = (Rules::that_held(written, graph, sample), max_tests);
    while rules.drop_broken(&mut tests_left) {}
    if tests_left == 0 {
        return None;
    }
    let mut proven = Lists::default();
    for op in written.ops.ids() {
        let (mut known, wanted) = (written.ops.needs[op].to_vec(), &graph.task.ops.needs[op]);
        while let Some(&next) =
            wanted.iter().find(|&it| !known.contains(it) && rules.follows(*it, &known))
        {
            known.push(next);
        }
        proven.push(known);
    }
    Some((proven, rules.by_conclusion))
}

impl<'a> Rules<'a> {
    /// From any needs of an operator to a guessed one. The sample has the initial state.
    fn that_held(written: &GroundTask, graph: &'a Graph<'a>, sample: &Sample) -> Self {
        let (ops, atoms) = (&graph.task.ops, written.atom_count());
        let mut by_conclusion = IdVec::filled(Vec::new(), atoms);
        for (op, needs) in ops.needs.entries() {
            for &guessed in needs.iter().filter(|it| !written.ops.needs[op].contains(it)) {
                let others = needs.iter().copied().filter(move |&it| it != guessed);
                let pairs =
                    others.clone().flat_map(|one| others.clone().map(move |other| [one, other]));
                by_conclusion[guessed].extend(pairs.filter(|[one, other]| one <= other));
            }
        }
        for conclusion in by_conclusion.ids() {
            let rules = &mut by_conclusion[conclusion];
            rules.sort_unstable();
            rules.dedup();
            rules.retain(|premises| sample.implies(premises, conclusion));
        }
        let deletes = ops.deletes.inverse_pairs().filter(|&(_, op)| graph.op_level(op) != NEVER);
        Self { graph, deleters: Lists::grouped(atoms, deletes), by_conclusion }
    }

    /// Returns whether it dropped any. Once no tests are left, each rule counts as broken.
    fn drop_broken(&mut self, tests_left: &mut u64) -> bool {
        let (mut has_dropped, mut before) = (false, Vec::new());
        for conclusion in self.by_conclusion.ids() {
            let mut kept = self.by_conclusion[conclusion].clone();
            kept.retain(|&premises| {
                let achievers = premises.iter().flat_map(|&atom| self.graph.achievers(atom, NEVER));
                let mut threats = achievers.chain(&self.deleters[conclusion]);
                threats.all(|&op| {
                    *tests_left = tests_left.saturating_sub(1);
                    *tests_left > 0 && self.keeps(op, premises, conclusion, &mut before)
                })
            });
            has_dropped |= kept.len() < self.by_conclusion[conclusion].len();
            self.by_conclusion[conclusion] = kept;
        }
        has_dropped
    }

    /// Whether `conclusion` is true after `op` if `premises` are. `before` is scratch space.
    fn keeps(
        &self,
        op: OpId,
        premises: Premises,
        conclusion: AtomId,
        before: &mut Vec<AtomId>,
    ) -> bool {
        let (ops, layer) = (&self.graph.task.ops, self.graph.layer(self.graph.top()));
        if ops.adds[op].contains(&conclusion)
            || premises.iter().any(|it| ops.deletes[op].contains(it))
        {
            return true;
        }
        before.clear();
        before
            .extend(premises.iter().filter(|it| !ops.adds[op].contains(it)).chain(&ops.needs[op]));
        !layer.admits(before)
            || !ops.deletes[op].contains(&conclusion) && self.follows(conclusion, before)
    }

    fn follows(&self, atom: AtomId, known: &[AtomId]) -> bool {
        let fires = |premises: &Premises| premises.iter().all(|it| known.contains(it));
        known.contains(&atom) || self.by_conclusion[atom].iter().any(fires)
    }
}
