//! The planning graph as clauses, extended as the horizon grows.
//!
//! A true atom variable means that the atom is true at that level. An operator implies its needs
//! and its effects. An action enters a step only once the horizon is far enough off for it to
//! matter to the goal, so the last and widest levels of the graph stay small.

use super::clauses::{Clauses, FALSE, Lit, TRUE};
use super::interference::StepInterference;
use super::lex_leader::LexLeader;
use crate::contribution::cover::CliqueId;
use crate::control::Control;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::mutex_groups;
use crate::planning::engine::Exchange;
use crate::planning::ground::{ActionId, AtomId, GroundTask, Level, NEVER, OpId, Relevance, Steps};
use crate::planning::limits::{Halt, Limit};
use crate::planning::tuning::SatTuning;

/// A level, and the step that leads to it.
struct Stage {
    atoms: IdVec<AtomId, Lit>,
    ops: IdVec<OpId, Lit>,
    interference: StepInterference,
    /// Atoms and actions nearer to the goal than this are encoded.
    distance_limit: Level,
}

pub(super) struct Encoding<'a> {
    pub graph: Graph<'a>,
    pub clauses: Clauses,
    stages: Vec<Stage>,
    /// The distances of [`Relevance`].
    atom_distance: IdVec<AtomId, Level>,
    op_distance: IdVec<OpId, Level>,
    /// The mutexes of the last level.
    cliques: Lists<CliqueId, AtomId>,
    lex: Option<LexLeader>,
}

impl<'a> Encoding<'a> {
    pub fn new(graph: Graph<'a>, clauses: Clauses, lex: Option<LexLeader>) -> Self {
        let task = graph.task;
        let truth = |atom| if task.init.contains(atom) { TRUE } else { FALSE };
        let atoms = task.literals.ids().map(truth).collect();
        let start = Stage {
            atoms,
            ops: IdVec::default(),
            interference: StepInterference::default(),
            distance_limit: NEVER,
        };
        let relevance = Relevance::find(&task.ops, task.atom_count(), &task.goal, |_| false);
        let mut atom_distance = IdVec::filled(NEVER, task.atom_count());
        relevance.atoms.iter().for_each(|&(atom, distance)| atom_distance[atom] = distance);
        let mut op_distance = IdVec::filled(NEVER, task.ops.len());
        relevance.ops.iter().for_each(|&(op, distance)| op_distance[op] = distance);
        let (stages, cliques) = (vec![start], Lists::default());
        Self { graph, clauses, stages, atom_distance, op_distance, cliques, lex }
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

    pub fn goal(&self, horizon: Level) -> Vec<Lit> {
        let last = &self.stages[horizon as usize];
        self.graph.task.goal.iter().map(|&atom| last.atoms[atom]).collect()
    }

    pub fn add_nogood(&mut self, atoms: &[AtomId], level: Level) {
        let stage = &self.stages[level.min(self.horizon()) as usize];
        self.clauses.add(atoms.iter().map(|&atom| -stage.atoms[atom]));
    }

    /// The plan in the solver's model.
    pub fn plan(&mut self, horizon: Level) -> Steps {
        let (ops, solver) = (&self.graph.task.ops, &mut self.clauses.solver);
        let actions = |stage: &Stage| {
            let literal = |action: &ActionId| stage.ops[ops.main_of(*action)];
            ops.actions
                .ids()
                .filter(|a| literal(a) != FALSE && solver.is_true(literal(a)))
                .collect()
        };
        self.stages[1..=horizon as usize].iter().map(actions).collect()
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
        self.stages.push(Stage {
            atoms,
            ops: IdVec::filled(FALSE, task.ops.len()),
            interference: StepInterference::new(task),
            distance_limit: 0,
        });
    }

    /// Encodes what is nearer to the goal than `distance_limit` at `level`, and was not at the last
    /// horizon.
    fn encode_relevant(&mut self, level: Level, distance_limit: Level) {
        let (graph, ops, clauses) = (&self.graph, &self.graph.task.ops, &mut self.clauses);
        let [.., below, stage] = &mut self.stages[..=level as usize] else { return };
        let new_distances =
            std::mem::replace(&mut stage.distance_limit, distance_limit)..distance_limit;
        let is_present = |&op: &OpId| graph.op_level(op) <= level;
        let is_new = |&action: &ActionId| {
            let main = ops.main_of(action);
            new_distances.contains(&self.op_distance[main]) && is_present(&main)
        };
        let actions: Vec<ActionId> = ops.actions.ids().filter(is_new).collect();
        for &action in &actions {
            let members = ops.of_action(action).filter(is_present);
            members.clone().for_each(|op| stage.ops[op] = clauses.fresh());
            members.clone().for_each(|op| stage.imply(graph.task, op, below, clauses));
            let (layer, members) = (graph.layer(level), members.map(|op| (op, stage.ops[op])));
            stage.interference.add_action(graph.task, layer, &stage.atoms, members, clauses);
        }
        // The explanatory frame axioms: a true atom was true before, or has been added.
        let present = graph.layer(level).present().members();
        for atom in present.filter(|&atom| new_distances.contains(&self.atom_distance[atom])) {
            let achievers = graph.achievers(atom, level).iter().map(|&op| stage.ops[op]);
            clauses.add([-stage.atoms[atom], below.atoms[atom]].into_iter().chain(achievers));
        }
        if let Some(lex) = &mut self.lex {
            lex.extend(clauses, &actions, |action| stage.ops[ops.main_of(action)]);
        }
    }
}

impl Stage {
    /// An operator implies its needs, its effects, and an option of each choice that it demands.
    fn imply(&self, task: &GroundTask, op: OpId, below: &Stage, clauses: &mut Clauses) {
        let (ops, idle) = (&task.ops, -self.ops[op]);
        ops.needs[op].iter().for_each(|&atom| clauses.add([idle, below.atoms[atom]]));
        ops.adds[op].iter().for_each(|&atom| clauses.add([idle, self.atoms[atom]]));
        ops.deletes[op].iter().for_each(|&atom| clauses.add([idle, -self.atoms[atom]]));
        for &choice in &ops.demands[op] {
            clauses.add(ops.options[choice].iter().map(|&option| self.ops[option]).chain([idle]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cdcl::{Answer, CdclSolver};
    use crate::planning::ground::interference;
    use crate::planning::tests::{for_each_graph, tunings};

    /// All operators that matter to the goal, in steps up to the fixed point.
    fn encode<'a>(graph: &Graph<'a>, tuning: SatTuning) -> Encoding<'a> {
        let clauses = Clauses::new(CdclSolver::new(&[], || false), tuning);
        let mut encoding = Encoding::new(graph.clone(), clauses, None);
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
            let (task, mut encoding) = (graph.task, encode(graph, tunings::eager().sat));
            for level in [1, encoding.horizon()] {
                let literals = &encoding.stages[level as usize].ops;
                let encoded = task.ops.ids().filter(|&op| literals[op] != FALSE);
                for one in encoded.clone() {
                    for other in encoded.clone().take_while(|&other| other < one) {
                        let interferes = interference(task, one, other).is_some();
                        // In the first step, nothing else can keep two plain actions apart.
                        if interferes || level == 1 && !task.ops.has_helpers() {
                            let both = [literals[one], literals[other]];
                            let answer = encoding.clauses.solver.solve(&both, None);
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
