//! The planning graph as clauses, extended as the horizon grows.
//!
//! A true atom variable means that the atom is true at that level. An operator implies its needs
//! and its effects. An action enters a step only once the horizon is far enough off for it to
//! matter to the goal, so the last and widest levels of the graph stay small.

use super::clauses::{Clauses, FALSE, Lit, TRUE};
use super::counters::Counters;
use super::inertia::Inertia;
use super::lex_leader::LexLeader;
use super::stage::Stage;
use crate::contribution::cover::CliqueId;
use crate::control::Control;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::moves::Moves;
use crate::planning::analysis::mutex_groups;
use crate::planning::engine::Exchange;
use crate::planning::ground::{ActionId, AtomId, Level, NEVER, OpId, Relevance, Steps};
use crate::planning::limits::{Halt, Limit};
use crate::planning::tuning::SatTuning;

/// Clauses that only speed up the search.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub lex: Option<LexLeader>,
    pub counters: Option<Counters<'a>>,
}

pub(super) struct Encoding<'a> {
    pub graph: Graph<'a>,
    pub clauses: Clauses,
    moves: &'a Moves,
    stages: Vec<Stage>,
    /// The distances of [`Relevance`].
    atom_distance: IdVec<AtomId, Level>,
    op_distance: IdVec<OpId, Level>,
    inertia: Inertia<'a>,
    /// The mutexes of the last level.
    cliques: Lists<CliqueId, AtomId>,
    extras: Extras<'a>,
    /// The last answer of [`Self::goal`], with its horizon.
    goal: Option<(Level, Lit)>,
}

impl<'a> Encoding<'a> {
    pub fn new(graph: Graph<'a>, moves: &'a Moves, clauses: Clauses, extras: Extras<'a>) -> Self {
        let task = graph.task;
        let truth = |atom| if task.init.contains(atom) { TRUE } else { FALSE };
        let relevance = Relevance::find(&task.ops, task.atom_count(), &task.goal, |_| false);
        let mut atom_distance = IdVec::filled(NEVER, task.atom_count());
        relevance.atoms.iter().for_each(|&(atom, distance)| atom_distance[atom] = distance);
        let mut op_distance = IdVec::filled(NEVER, task.ops.len());
        relevance.ops.iter().for_each(|&(op, distance)| op_distance[op] = distance);
        Self {
            graph,
            clauses,
            moves,
            stages: vec![Stage::new(task, moves, 0, task.literals.ids().map(truth).collect())],
            inertia: Inertia::new(task, moves, &op_distance),
            atom_distance,
            op_distance,
            cliques: Lists::default(),
            extras,
            goal: None,
        }
    }

    pub fn horizon(&self) -> Level {
        self.stages.len() as Level - 1
    }

    /// Leaves the encoding unusable if the search ends meanwhile.
    pub fn extend_to(
        &mut self,
        horizon: Level,
        exchange: &dyn Exchange,
        control: &Control,
    ) -> Result<(), Halt> {
        self.graph.expand_to(horizon, control)?;
        self.inertia.renew_guard(&mut self.clauses);
        self.goal = None;
        for level in 1..=horizon {
            if level > self.horizon() && exchange.is_open()? {
                self.add_level(level);
            }
            if !exchange.is_open()? {
                break;
            }
            self.encode_relevant(level, horizon - level + 1);
            Limit::Clauses.check(self.clauses.count as usize)?;
        }
        Ok(())
    }

    /// A literal that implies the goal at `horizon`, until the encoding is extended.
    pub fn goal(&mut self, horizon: Level) -> Lit {
        match self.goal {
            Some((last, literal)) if last == horizon => return literal,
            Some((_, literal)) => self.clauses.add([-literal]),
            None => {}
        }
        let (literal, last) = (self.clauses.fresh(), &self.stages[horizon as usize]);
        let goals = self.graph.task.goal.iter().map(|&atom| last.atoms[atom]);
        goals.chain([self.inertia.guard]).for_each(|it| self.clauses.add([-literal, it]));
        self.goal = Some((horizon, literal));
        literal
    }

    pub fn add_nogood(&mut self, atoms: &[AtomId], level: Level) {
        let stage = &self.stages[level.min(self.horizon()) as usize];
        self.clauses.add(atoms.iter().map(|&atom| -stage.atoms[atom]));
    }

    /// The plan in the solver's model.
    pub fn plan(&mut self, horizon: Level) -> Steps {
        let (ops, solver) = (&self.graph.task.ops, &mut self.clauses.solver);
        let mut is_true = |literal| literal != FALSE && solver.is_true(literal);
        let actions = |[below, stage]: &[Stage; 2]| {
            let runs = |&action: &ActionId| {
                let main = ops.main_of(action);
                is_true(stage.ops[main])
                    && self.moves.of_op[main].is_none_or(|(_, source)| is_true(below.atoms[source]))
            };
            ops.actions.ids().filter(runs).collect()
        };
        self.stages[..=horizon as usize].array_windows().map(actions).collect()
    }

    fn add_level(&mut self, level: Level) {
        let (task, layer, clauses) = (self.graph.task, self.graph.layer(level), &mut self.clauses);
        let variable = |atom| if layer.present().contains(atom) { clauses.fresh() } else { FALSE };
        let atoms: IdVec<AtomId, Lit> = task.literals.ids().map(variable).collect();
        if level <= self.graph.top() {
            let SatTuning { min_mutex_group, max_mutex_covers, .. } = clauses.tuning;
            self.cliques = mutex_groups::cliques(layer, min_mutex_group, max_mutex_covers);
        }
        for (_, clique) in self.cliques.entries() {
            match *clique {
                [one, other] => clauses.add([-atoms[one], -atoms[other]]),
                _ => clauses.at_most_one(clique.iter().map(|&atom| atoms[atom])),
            }
        }
        if let Some(counters) = &mut self.extras.counters {
            counters.add_level(&atoms, clauses);
        }
        self.stages.push(Stage::new(task, self.moves, level, atoms));
    }

    /// Encodes what is nearer to the goal than `distance_limit` at `level`, and was not at the last
    /// horizon.
    fn encode_relevant(&mut self, level: Level, distance_limit: Level) {
        let (graph, ops, clauses) = (&self.graph, &self.graph.task.ops, &mut self.clauses);
        let [.., below, stage] = &mut self.stages[..=level as usize] else { return };
        let new_distances =
            std::mem::replace(&mut stage.distance_limit, distance_limit)..distance_limit;
        let is_present = |op| graph.op_level(op) <= level;
        let is_new = |&action: &ActionId| {
            let main = ops.main_of(action);
            new_distances.contains(&self.op_distance[main]) && is_present(main)
        };
        let actions: Vec<ActionId> = ops.actions.ids().filter(is_new).collect();
        actions.iter().for_each(|&it| stage.add_action(graph, self.moves, it, below, clauses));
        // The explanatory frame axioms: a true atom was true before, or has been added.
        let (present, mut achievers) = (graph.layer(level).present().members(), Vec::new());
        for atom in present.filter(|&atom| new_distances.contains(&self.atom_distance[atom])) {
            achievers.extend(graph.achievers(atom, level).iter().map(|&op| stage.ops[op]));
            achievers.sort_unstable();
            achievers.dedup();
            clauses.require(
                stage.atoms[atom],
                [below.atoms[atom]].into_iter().chain(achievers.drain(..)),
            );
        }
        self.inertia.encode(below, stage, new_distances.start, clauses);
        if let Some(counters) = &mut self.extras.counters {
            let runs = |op| Some(stage.ops[op]).filter(|&it| it != FALSE || !is_present(op));
            counters.tie_modes(level, runs, clauses);
        }
        if let Some(lex) = &mut self.extras.lex {
            lex.extend(clauses, &actions, |action| stage.ops[ops.main_of(action)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::engine::sat::cdcl::Cdcl;
    use crate::planning::engine::sat::solver::Answer;
    use crate::planning::ground::interference;
    use crate::planning::tests::{for_each_graph, tunings};
    use crate::planning::tuning::MoveTuning;

    /// All operators that matter to the goal, in steps up to the fixed point.
    fn encode<'a>(graph: &Graph<'a>, moves: &'a Moves) -> Encoding<'a> {
        let tuning = tunings::eager();
        let solver = Box::new(Cdcl::new(tuning.cdcl, tuning.sat.for_proofs));
        let clauses = Clauses::new(solver, tuning.sat);
        let mut encoding = Encoding::new(graph.clone(), moves, clauses, Extras::default());
        for level in 1..=graph.top() + 1 {
            encoding.add_level(level);
            encoding.encode_relevant(level, NEVER);
        }
        encoding
    }

    #[test]
    fn the_clauses_keep_apart_the_operators_that_interfere() {
        let mut found = [0, 0];
        for_each_graph(|graph, case| {
            let no_moves = Moves::find(graph, MoveTuning { max_atoms: 0, ..MoveTuning::default() });
            let (task, mut encoding) = (graph.task, encode(graph, &no_moves));
            for level in [1, encoding.horizon()] {
                let literals = &encoding.stages[level as usize].ops;
                let encoded = task.ops.ids().filter(|&op| literals[op] != FALSE);
                for one in encoded.clone() {
                    for other in encoded.clone().take_while(|&other| other < one) {
                        let interferes = interference(task, one, other).is_some();
                        // In the first step, nothing else can keep two plain actions apart.
                        if interferes || level == 1 && !task.ops.has_helpers() {
                            let both = [literals[one], literals[other]];
                            let answer = encoding.clauses.solver.solve(&both, u64::MAX);
                            assert_eq!(answer == Answer::Unsatisfiable, interferes, "{case}");
                            found[usize::from(interferes)] += 1;
                        }
                    }
                }
            }
        });
        assert!(found.iter().all(|&pairs| pairs > 500), "{found:?}");
    }
}
