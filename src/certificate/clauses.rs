//! The clauses that a certificate rests on: a planning graph and a number of steps in, a formula
//! out.
//!
//! This is planning as satisfiability (Kautz and Selman 1996) with explanatory frame axioms, and
//! with the step rule in linear size (Rintanen, Heljanko and Niemelä 2006). No checker sees behind
//! the formula, so it must stay small enough to read. `docs/certificates.md` states every clause.
//!
//! Some of it resembles the SAT engine's clauses. They stay apart, since tuning that engine must
//! change neither what is trusted nor the bytes of a stored certificate.
//!
//! The claim is that each plan gives a model: let the atoms have their values in its states, the
//! operators be those that it runs, and each further variable be the disjunction of its group.

use crate::contribution::cover::CliqueId;
use crate::control::Control;
use crate::index::{IdVec, Lists};
use crate::planning::analysis::graph::{Graph, Layer};
use crate::planning::analysis::mutex_groups;
use crate::planning::ground::{Access, ActionId, AtomId, GroundTask, Level, OpId};
use crate::planning::limits::{Halt, Limit};
use crate::sat::Formula;

/// A larger group of literals is excluded through one variable that stands for it.
const MAX_GROUP: usize = 5;
/// These two only choose how the mutexes are spelled: as cliques, or pair by pair.
const MIN_CLIQUE: usize = 8;
const MAX_COVERS: usize = 4;

/// The variables of one level, and of the step into it. What has none is false.
pub(super) struct Variables {
    pub atoms: IdVec<AtomId, Option<i32>>,
    pub ops: IdVec<OpId, Option<i32>>,
}

/// The formula, and its variables for each level from 0. A goal test has a level of its own.
pub(super) fn unroll(
    graph: &mut Graph,
    steps: Level,
    control: &Control,
) -> Result<(Formula, Vec<Variables>), Halt> {
    let (task, last) = (graph.task, steps + Level::from(graph.task.has_goal_test));
    graph.expand_to(last, control)?;
    let deleters = Lists::grouped(task.atom_count(), task.ops.deletes.inverse_pairs());
    let mut clauses = Clauses::default();

    let start = clauses.variables(graph, 0, |_| false);
    start.atoms.iter().flatten().for_each(|&atom| clauses.add([atom]));
    let (mut levels, mut mutexes) = (vec![start], Lists::default());
    for level in 1..=last {
        let is_in_turn = |op| task.is_goal_test(task.ops.action_of[op]) == (level > steps);
        let after =
            clauses.variables(graph, level, |op| graph.op_level(op) <= level && is_in_turn(op));
        let step = Step { task, before: &levels[level as usize - 1], after: &after };
        let mut accesses = IdVec::filled(Accesses::default(), task.atom_count());
        for action in task.ops.actions.ids() {
            step.operators(action, &mut clauses);
            step.interference(action, &mut accesses, &mut clauses);
            Limit::Clauses.check(clauses.formula.clause_count())?;
        }
        for atom in task.literals.ids() {
            step.frame(atom, graph.achievers(atom, level), &deleters[atom], &mut clauses);
        }
        if level <= graph.top() {
            mutexes = mutex_cliques(graph.layer(level));
        }
        for (_, clique) in mutexes.entries() {
            clauses.at_most_one(clique.iter().filter_map(|&atom| after.atoms[atom]));
        }
        levels.push(after);
        Limit::Clauses.check(clauses.formula.clause_count())?;
        control.check()?;
    }
    task.goal.iter().for_each(|&atom| clauses.add(levels[last as usize].atoms[atom]));
    Ok((clauses.formula, levels))
}

/// Checked, so that the cover need not be trusted.
fn mutex_cliques(layer: &Layer) -> Lists<CliqueId, AtomId> {
    let cliques = mutex_groups::cliques(layer, MIN_CLIQUE, MAX_COVERS);
    for (_, clique) in cliques.entries() {
        for (position, &atom) in clique.iter().enumerate() {
            assert!(clique[..position].iter().all(|&other| layer.mutexes(atom).contains(other)));
        }
    }
    cliques
}

/// What an operator does with an atom that its action can delete.
#[derive(Clone, Copy)]
enum Role {
    Needer,
    Deleter,
    /// It needs and deletes the atom.
    Consumer,
}

impl Role {
    const ALL: [Self; 3] = [Self::Needer, Self::Deleter, Self::Consumer];

    fn accesses(self) -> &'static [Access] {
        match self {
            Self::Needer => &[Access::Need],
            Self::Deleter => &[Access::Delete],
            Self::Consumer => &[Access::Need, Access::Delete],
        }
    }

    fn conflicts_with(self, other: Self) -> bool {
        self.accesses().iter().any(|own| other.accesses().iter().any(|&it| own.conflicts_with(it)))
    }
}

/// For each role, the operators of a step so far that have it for one atom.
type Accesses = [Vec<i32>; Role::ALL.len()];

struct Step<'a> {
    task: &'a GroundTask,
    before: &'a Variables,
    after: &'a Variables,
}

impl Step<'_> {
    fn members(&self, action: ActionId) -> impl Iterator<Item = (OpId, i32)> {
        self.task.ops.of_action(action).filter_map(|op| Some((op, self.after.ops[op]?)))
    }

    fn any_of(&self, ops: &[OpId]) -> impl Iterator<Item = i32> {
        ops.iter().filter_map(|&op| self.after.ops[op])
    }

    /// An operator implies its needs, its effects, and an option of each choice that it demands.
    fn operators(&self, action: ActionId, clauses: &mut Clauses) {
        let (ops, before, after) = (&self.task.ops, &self.before.atoms, &self.after.atoms);
        for (op, runs) in self.members(action) {
            ops.needs[op].iter().for_each(|&atom| clauses.imply(runs, before[atom]));
            ops.adds[op].iter().for_each(|&atom| clauses.imply(runs, after[atom]));
            for deleted in ops.deletes[op].iter().filter_map(|&atom| after[atom]) {
                clauses.imply(runs, [-deleted]);
            }
            for &choice in &ops.demands[op] {
                clauses.imply(runs, self.any_of(&ops.options[choice]));
            }
        }
    }

    /// Keeps `action` apart from the earlier ones. An add and a delete already contradict each
    /// other at the next level, and so do a delete and a need that is said to last until then.
    fn interference(
        &self,
        action: ActionId,
        accesses: &mut IdVec<AtomId, Accesses>,
        clauses: &mut Clauses,
    ) {
        let (ops, mut joining) = (&self.task.ops, Vec::new());
        let deleted = self.members(action).flat_map(|(op, _)| &ops.deletes[op]);
        let mut deleted = Vec::from_iter(deleted.copied());
        deleted.sort_unstable();
        for (op, runs) in self.members(action) {
            for &atom in ops.needs[op].iter().filter(|atom| !ops.deletes[op].contains(atom)) {
                match deleted.binary_search(&atom) {
                    Ok(_) => joining.push((runs, atom, Role::Needer)),
                    Err(_) => clauses.imply(runs, self.after.atoms[atom]),
                }
            }
            for &atom in &ops.deletes[op] {
                let is_needed = ops.needs[op].contains(&atom);
                joining.push((runs, atom, if is_needed { Role::Consumer } else { Role::Deleter }));
            }
        }
        for &(runs, atom, role) in &joining {
            for rivals in Role::ALL.into_iter().filter(|&it| role.conflicts_with(it)) {
                clauses.exclude(runs, &mut accesses[atom][rivals as usize]);
            }
        }
        // Only now, since operators of one action do not exclude each other.
        joining.into_iter().for_each(|(runs, atom, role)| accesses[atom][role as usize].push(runs));
    }

    /// An atom changes only through an operator.
    fn frame(&self, atom: AtomId, achievers: &[OpId], deleters: &[OpId], clauses: &mut Clauses) {
        let (was, is) = (self.before.atoms[atom], self.after.atoms[atom]);
        if let Some(is) = is {
            clauses.imply(is, was.into_iter().chain(self.any_of(achievers)));
        }
        if let Some(was) = was {
            clauses.imply(was, is.into_iter().chain(self.any_of(deleters)));
        }
    }
}

/// A formula that hands out its variables.
#[derive(Default)]
struct Clauses {
    formula: Formula,
}

impl Clauses {
    fn variables(&mut self, graph: &Graph, level: Level, runs: impl Fn(OpId) -> bool) -> Variables {
        let (task, present) = (graph.task, graph.layer(level).present());
        let mut variable = |is_possible: bool| is_possible.then(|| self.formula.add_variable());
        let ops = task.ops.ids().map(|op| variable(runs(op))).collect();
        let atoms = task.literals.ids().map(|atom| variable(present.contains(atom))).collect();
        Variables { atoms, ops }
    }

    fn add(&mut self, literals: impl IntoIterator<Item = i32>) {
        self.formula.add_clause(literals);
    }

    fn imply(&mut self, literal: i32, one_of: impl IntoIterator<Item = i32>) {
        self.add([-literal].into_iter().chain(one_of));
    }

    /// Makes `literal` exclude each of `group`, which may give way to a variable that they imply.
    fn exclude(&mut self, literal: i32, group: &mut Vec<i32>) {
        if group.len() > MAX_GROUP {
            let any = self.formula.add_variable();
            group.drain(..).for_each(|member| self.imply(member, [any]));
            group.push(any);
        }
        group.iter().for_each(|&member| self.imply(literal, [-member]));
    }

    fn at_most_one(&mut self, literals: impl Iterator<Item = i32>) {
        let mut earlier = Vec::new();
        for literal in literals {
            self.exclude(literal, &mut earlier);
            earlier.push(literal);
        }
    }
}
