//! Needs that follow from an action's written ones, in every reachable state.
//!
//! A crane that takes the top container of a pile deletes `(in ?container ?pile)` without asking
//! for it. The planning graph sees only pairs of atoms, so it cannot tell that the container below
//! is in the same pile, and soon believes any container anywhere. With those two atoms as needs it
//! keeps its mutexes, and every engine gains.
//!
//! They are guessed from a random [`walk`], for all actions of a schema alike, and kept only after
//! a [`proof`]. They change no plan: if one action deleted an implied need of another in its step,
//! that other could still run after it, in a state that lacks the need.

mod proof;
mod walk;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::control::Control;
use crate::index::{Idx, Lists};
use crate::planning::ground::{AtomId, GroundTask, OpId};
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{ObjectId, PredicateId, SchemaId};
use crate::planning::tuning::Tuning;
use walk::Sample;

/// An atom over the parameters of a schema.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    schema: SchemaId,
    predicate: PredicateId,
    parameters: Vec<usize>,
}

/// The needs that one pattern would add.
type Guess = Vec<(OpId, AtomId)>;

/// A task with its implied needs.
pub(crate) struct Stronger {
    pub task: GroundTask,
    /// Why they follow: rules that hold in every reachable state.
    #[cfg_attr(not(feature = "cadical"), expect(dead_code))]
    pub rules: proof::RuleTable,
}

/// `task` with the implied needs that a small effort finds, if there are any.
pub(crate) fn strengthen(
    task: &GroundTask,
    tuning: &Tuning,
    control: &Control,
) -> Result<Option<Stronger>, Halt> {
    let max_ticks = tuning.implied_needs.max_graph_ticks;
    let is_small = Graph::ticks_per_level(task, tuning.graph)
        <= max_ticks / tuning.implied_needs.expected_levels;
    if task.ops.has_helpers() || !is_small {
        return Ok(None);
    }
    let atoms = Atoms::deleted_unasked(task);
    if atoms.by_fact.is_empty() {
        return Ok(None);
    }
    let sample = Sample::walk(task, tuning.implied_needs);
    let mut guesses = guess(task, &atoms, &sample);
    for _ in 0..tuning.implied_needs.max_attempts {
        let extra = Lists::grouped(task.ops.len(), guesses.iter().flatten().copied());
        let rules = |(op, more): (OpId, &[_])| {
            more.len() * (task.ops.needs[op].len() + more.len()).pow(2) / 2
        };
        if guesses.is_empty()
            || extra.entries().map(rules).sum::<usize>() > tuning.implied_needs.max_rules
        {
            break;
        }
        let stronger = task.with_more_needs(&extra);
        let mut graph = Graph::new(&stronger, tuning.graph);
        while graph.fixed_point().is_none() {
            if graph.ticks() > max_ticks {
                return Ok(None);
            }
            graph.expand_to(graph.top() + 1, control)?;
        }
        let Some((proven, rules)) =
            proof::proven_needs(task, &graph, &sample, tuning.implied_needs.max_tests)
        else {
            break;
        };
        let count = guesses.len();
        guesses.retain(|guess| guess.iter().all(|(op, atom)| proven[*op].contains(atom)));
        if guesses.len() == count {
            return Ok(Some(Stronger { task: stronger, rules }));
        }
    }
    Ok(None)
}

/// The atoms of the predicates that some action deletes without needing them. For the others, the
/// written needs already tell the graph what changes.
struct Atoms<'a> {
    by_fact: FxHashMap<(PredicateId, &'a [ObjectId]), AtomId>,
}

impl<'a> Atoms<'a> {
    fn deleted_unasked(task: &'a GroundTask) -> Self {
        let fact = |atom: AtomId| {
            task.literals[atom].filter(|it| it.positive).map(|it| task.facts.get(it.fact))
        };
        let unasked = task
            .ops
            .deletes
            .inverse_pairs()
            .filter(|(atom, op)| !task.ops.needs[*op].contains(atom));
        let predicates = BTreeSet::from_iter(unasked.filter_map(|(atom, _)| Some(fact(atom)?.0)));
        let facts = task.literals.ids().filter_map(|atom| Some((fact(atom)?, atom)));
        Self {
            by_fact: facts.filter(|((predicate, _), _)| predicates.contains(predicate)).collect(),
        }
    }

    /// The patterns of those that are true, and are about some of `arguments` and nothing else.
    fn patterns(
        &self,
        (schema, arguments): (SchemaId, &[ObjectId]),
        is_true: impl Fn(AtomId) -> bool,
    ) -> impl Iterator<Item = Pattern> {
        let facts =
            self.by_fact.iter().filter(move |&(fact, &atom)| !fact.1.is_empty() && is_true(atom));
        facts.filter_map(move |(&(predicate, objects), _)| {
            let position = |object| arguments.iter().position(|it| it == object);
            Some(Pattern {
                schema,
                predicate,
                parameters: objects.iter().map(position).collect::<Option<_>>()?,
            })
        })
    }

    /// The atom that `pattern` adds to the needs of `op`, if the task has it.
    fn instance(&self, pattern: &Pattern, task: &GroundTask, op: OpId) -> Option<AtomId> {
        let (_, arguments) = task.call(task.ops.action_of[op])?;
        let objects = Vec::from_iter(pattern.parameters.iter().map(|&it| arguments[it]));
        let atom = self.by_fact.get(&(pattern.predicate, &objects[..])).copied();
        atom.filter(|atom| !task.ops.needs[op].contains(atom))
    }
}

/// The patterns that held before an action of the walk, and wherever its schema could have run.
fn guess(task: &GroundTask, atoms: &Atoms, sample: &Sample) -> Vec<Guess> {
    let mut patterns = BTreeSet::new();
    for &(action, moment) in &sample.early_actions {
        let is_true = |atom| sample.holds(atom, moment);
        patterns.extend(task.call(action).into_iter().flat_map(|it| atoms.patterns(it, is_true)));
    }
    let schemas = task.ops.ids().filter_map(|op| Some((task.call(task.ops.action_of[op])?.0, op)));
    let ops_of =
        Lists::grouped(schemas.clone().map(|it| it.0.index() + 1).max().unwrap_or(0), schemas);
    let guess = |pattern: &Pattern| {
        let needs = ops_of[pattern.schema]
            .iter()
            .filter_map(|&op| Some((op, atoms.instance(pattern, task, op)?)));
        let held = |(op, atom)| sample.implies(&task.ops.needs[op], atom).then_some((op, atom));
        needs.map(held).collect::<Option<Guess>>().filter(|guess| !guess.is_empty())
    };
    patterns.iter().filter_map(guess).collect()
}
