//! The supports of a sub-goal at one level, as a contribution problem.
//!
//! The symbols are the sub-goal's atoms, then the choices that its supporters demand. The vertices
//! are the supporters that do not contradict the sub-goal outright.

use super::conflicts::Conflicts;
use crate::bits::{Bits, Row, vectorised};
use crate::contribution::incidence::Incidence;
use crate::contribution::{Symbol, Vertex};
use crate::index::{IdVec, Idx, Lists, indices};
use crate::planning::analysis::graph::{Graph, Supporter};
use crate::planning::ground::{
    ActionId, AtomId, ChoiceId, GroundTask, Level, OpId, OpKind, StepMember,
};

/// Scratch space that all levels share.
pub(super) struct Workspace {
    seen: Bits<OpId>,
    seen_list: Vec<OpId>,
    /// The atoms that are mutex with the sub-goal.
    mutex_with_goal: Bits<AtomId>,
    goal_symbol: IdVec<AtomId, Option<Symbol>>,
    choice_symbol: IdVec<ChoiceId, Option<Symbol>>,
    /// The choice of which an operator is an option.
    option_of: IdVec<OpId, Option<ChoiceId>>,
}

impl Workspace {
    pub fn new(task: &GroundTask) -> Self {
        let mut option_of = IdVec::filled(None, task.ops.len());
        task.ops.options.inverse_pairs().for_each(|(op, choice)| option_of[op] = Some(choice));
        Self {
            seen: Bits::empty(task.ops.len()),
            seen_list: Vec::new(),
            mutex_with_goal: Bits::empty(task.atom_count()),
            goal_symbol: IdVec::filled(None, task.atom_count()),
            choice_symbol: IdVec::filled(None, task.ops.options.len()),
            option_of,
        }
    }
}

#[derive(Default)]
pub(super) struct Supports {
    pub level: Level,
    /// In rising order. An atom's position is its symbol.
    pub goal: Vec<AtomId>,
    choices: Vec<ChoiceId>,
    pub supporters: IdVec<Vertex, Supporter>,
    pub incidence: Incidence,
    pub demands: Lists<Vertex, Symbol>,
    pub conflicts: Conflicts,
}

impl Supports {
    /// Sets up `goal`, which level `level` must admit. Returns the operators looked at.
    pub fn rebuild(
        &mut self,
        graph: &Graph,
        goal: &[AtomId],
        level: Level,
        space: &mut Workspace,
    ) -> usize {
        self.level = level;
        self.goal.clear();
        self.goal.extend_from_slice(goal);
        gather(self, graph, space);
        self.index_symbols(graph.task, space);
        self.conflicts.rebuild(graph.task, &self.supporters);
        let looked_at = space.seen_list.len();
        space.seen_list.drain(..).for_each(|op| space.seen.remove(op));
        goal.iter().for_each(|&atom| space.goal_symbol[atom] = None);
        self.choices.iter().for_each(|&choice| space.choice_symbol[choice] = None);
        looked_at
    }

    /// Makes `op` a vertex unless it is one, or it contradicts the sub-goal.
    #[inline(always)]
    fn add_op(&mut self, graph: &Graph, op: OpId, space: &mut Workspace) {
        if !space.seen.insert(op) {
            return;
        }
        space.seen_list.push(op);
        let ops = &graph.task.ops;
        // `Graph::falsifies`, for all atoms of the sub-goal at once.
        let contradicts = || {
            ops.deletes[op].iter().any(|&atom| space.goal_symbol[atom].is_some())
                || graph.task.true_after[op]
                    .iter()
                    .any(|&atom| space.mutex_with_goal.contains(atom))
        };
        // Options are left to the search, whose reasons never name their choices.
        if space.option_of[op].is_none() && contradicts() {
            return;
        }
        self.supporters.push(Supporter::Op(op));
        for &choice in &ops.demands[op] {
            space.choice_symbol[choice].get_or_insert_with(|| {
                self.choices.push(choice);
                Symbol::new(self.goal.len() + self.choices.len() - 1)
            });
        }
    }

    fn index_symbols(&mut self, task: &GroundTask, space: &Workspace) {
        self.incidence.contributions.clear();
        self.demands.clear();
        for &supporter in self.supporters.iter() {
            let Supporter::Op(op) = supporter else {
                self.incidence.contributions.push(space.goal_symbol[supporter.needs(task)[0]]);
                self.demands.push([]);
                continue;
            };
            // An operator that needs an atom leaves covering it to the atom's own persistence.
            let made = task.ops.adds[op].iter().filter(|atom| !task.ops.needs[op].contains(atom));
            let atoms = made.filter_map(|&atom| space.goal_symbol[atom]);
            let choice = space.option_of[op].and_then(|choice| space.choice_symbol[choice]);
            self.incidence.contributions.push(atoms.chain(choice));
            self.demands.push(task.ops.demands[op].iter().filter_map(|&c| space.choice_symbol[c]));
        }
        self.incidence.index_supporters(self.goal.len() + self.choices.len());
    }

    /// Turns symbols that cannot be covered together into atoms that cannot: adds to them the
    /// atoms for whose sake some of their supporters were never made vertices.
    pub fn nogood(
        &self,
        graph: &Graph,
        symbols: impl Iterator<Item = Symbol>,
        nogood: &mut Vec<AtomId>,
    ) {
        nogood.clear();
        nogood.extend(symbols.map(|symbol| self.goal[symbol.index()]));
        for position in 0..nogood.len() {
            let achievers = graph.achievers(nogood[position], self.level);
            let persists = graph.atom_level(nogood[position]) < self.level;
            let vertices = self.symbol_of(nogood[position]).map(|s| &self.incidence.supporters[s]);
            if vertices.is_none_or(|kept| kept.len() < achievers.len() + usize::from(persists)) {
                achievers.iter().for_each(|&op| self.blame_exclusion(graph, op, nogood));
            }
        }
        nogood.sort_unstable();
    }

    /// If an atom of the sub-goal contradicts `op`, sees to it that `nogood` has one that does.
    fn blame_exclusion(&self, graph: &Graph, op: OpId, nogood: &mut Vec<AtomId>) {
        let contradicts = |&atom: &AtomId| graph.falsifies(op, atom, self.level);
        if !nogood.iter().any(contradicts) {
            nogood.extend(self.goal.iter().copied().find(contradicts));
        }
    }

    #[inline(always)]
    pub fn conflicts_of(&mut self, graph: &Graph, vertex: Vertex) -> Row<'_, Vertex> {
        self.conflicts.row(graph, self.level, &self.supporters, vertex)
    }

    /// The actions among the `picked` supporters.
    pub fn actions(
        &self,
        task: &GroundTask,
        picked: impl Iterator<Item = Vertex>,
    ) -> Vec<ActionId> {
        let ops = picked.filter_map(|vertex| self.supporters[vertex].op());
        ops.filter(|&op| task.ops.kind[op] == OpKind::Main)
            .map(|op| task.ops.action_of[op])
            .collect()
    }

    pub fn symbol_of(&self, atom: AtomId) -> Option<Symbol> {
        self.goal.binary_search(&atom).ok().map(Symbol::new)
    }
}

vectorised! {
    /// Persistence comes first, so the search tries it first.
    fn gather(supports: &mut Supports, graph: &Graph, space: &mut Workspace) {
        let level = supports.level;
        supports.supporters.clear();
        supports.choices.clear();
        space.mutex_with_goal.clear();
        for (symbol, &atom) in indices(supports.goal.len()).zip(&supports.goal) {
            space.goal_symbol[atom] = Some(symbol);
            space.mutex_with_goal.unite(graph.layer(level).mutexes(atom));
            if graph.atom_level(atom) < level {
                supports.supporters.push(Supporter::Persist(atom));
            }
        }
        for position in 0..supports.goal.len() {
            for &op in graph.achievers(supports.goal[position], level) {
                supports.add_op(graph, op, space);
            }
        }
        let mut next = 0;
        while let Some(&choice) = supports.choices.get(next) {
            next += 1;
            for &op in &graph.task.ops.options[choice] {
                if graph.op_level(op) <= level {
                    supports.add_op(graph, op, space);
                }
            }
        }
    }
}
