//! Landmarks of the goal, with their orderings, from the relaxed task alone: back-chaining as in
//! LAMA (Richter, Helmert and Westphal 2008), helped by the labels of Zhu and Givan (2003).
//!
//! A landmark is a set of atoms, of which every plan makes one true at some time. What all its
//! first achievers need is a landmark too, and *greedy-necessarily* before it. They only guide a
//! search, so no verdict rests on them.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::relaxed_task::{Node, RelaxedTask};
use crate::bits::Bits;
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::{AtomId, OpId};
use crate::planning::tuning::LandmarkGraphTuning;

index_type!(pub(crate) struct LandmarkId);

#[derive(Default)]
pub(crate) struct LandmarkGraph {
    /// The atoms of the goal come first.
    pub atoms: Lists<LandmarkId, AtomId>,
    /// The landmarks that hold right before each first does.
    pub needs: Lists<LandmarkId, LandmarkId>,
}

impl LandmarkGraph {
    pub fn find(
        relaxed: &RelaxedTask,
        tuning: LandmarkGraphTuning,
        control: &Control,
    ) -> Result<Self, Stop> {
        let task = relaxed.task;
        let labels = labels(relaxed, tuning, control)?;
        let mut found: IndexSet<Vec<AtomId>, FxBuildHasher> =
            task.goal.iter().map(|&atom| vec![atom]).collect();
        let mut graph = Self::default();
        while let Some(atoms) = found.get_index(graph.atoms.len()).cloned() {
            control.check()?;
            let is_open = !atoms.iter().any(|&atom| task.init.contains(atom));
            let achievers =
                if is_open { first_achievers(relaxed, &labels, &atoms) } else { Vec::new() };
            let needs = shared_needs(relaxed, &achievers, tuning.max_disjuncts);
            graph.needs.push(needs.into_iter().map(|it| LandmarkId::new(found.insert_full(it).0)));
            if let [atom] = atoms[..] {
                found.extend(labels[atom.into()].iter().flatten().map(|&earlier| vec![earlier]));
            }
            graph.atoms.push(atoms);
        }
        Ok(graph)
    }
}

/// For each node, the atoms that must have been made true by the time that it is, sorted. `None`
/// for a node that was not reached.
type Labels = IdVec<Node, Option<Vec<AtomId>>>;

/// All `None` if the budget runs out.
fn labels(
    relaxed: &RelaxedTask,
    tuning: LandmarkGraphTuning,
    control: &Control,
) -> Result<Labels, Stop> {
    let unlabelled = || Labels::filled(None, relaxed.node_count());
    let (mut labels, mut needed, mut work) = (unlabelled(), Vec::new(), 0);
    relaxed.task.init.iter().for_each(|atom| labels[atom.into()] = Some(Vec::new()));
    let mut queue = VecDeque::from_iter(relaxed.inputs.ids());
    let mut is_queued = Bits::of(queue.len(), queue.iter().copied());
    while let Some(op) = queue.pop_front() {
        is_queued.remove(op);
        if relaxed.inputs[op].iter().any(|&input| labels[input].is_none()) {
            continue;
        }
        needed.clear();
        needed.extend(relaxed.inputs[op].iter().flat_map(|&it| labels[it].iter().flatten()));
        work += needed.len() + 1;
        if work > tuning.max_label_work {
            return Ok(unlabelled());
        }
        needed.sort_unstable();
        needed.dedup();
        for &node in &relaxed.outputs[op] {
            if narrow(&mut labels[node], relaxed.atom(node), &needed) {
                control.check()?;
                queue.extend(relaxed.consumers[node].iter().filter(|&&it| is_queued.insert(it)));
            }
        }
    }
    Ok(labels)
}

/// Keeps of `label` only `own` and what is `needed`. Returns whether it has changed.
fn narrow(label: &mut Option<Vec<AtomId>>, own: Option<AtomId>, needed: &[AtomId]) -> bool {
    let Some(label) = label else {
        label.insert(needed.iter().copied().chain(own).collect()).sort_unstable();
        return true;
    };
    let before = label.len();
    label.retain(|atom| Some(*atom) == own || needed.binary_search(atom).is_ok());
    label.len() < before
}

/// The operators that can make one of `atoms` true while none of them has been.
fn first_achievers(relaxed: &RelaxedTask, labels: &Labels, atoms: &[AtomId]) -> Vec<OpId> {
    let comes_later = |&input: &Node| {
        let label = labels[input].as_deref().unwrap_or_default();
        atoms.iter().any(|atom| label.binary_search(atom).is_ok())
    };
    let achievers = atoms.iter().flat_map(|&atom| &relaxed.achievers[atom.into()]).copied();
    achievers.filter(|&op| !relaxed.inputs[op].iter().any(comes_later)).collect()
}

/// The atoms that all `achievers` need, and the small sets of atoms of one predicate of which each
/// of them needs one.
fn shared_needs(
    relaxed: &RelaxedTask,
    achievers: &[OpId],
    max_disjuncts: usize,
) -> Vec<Vec<AtomId>> {
    let (task, needs) = (relaxed.task, &relaxed.task.ops.needs);
    let Some(&first) = achievers.first() else { return Vec::new() };
    let is_shared = |atom: &AtomId| achievers.iter().all(|&op| needs[op].contains(atom));
    let shared = Vec::from_iter(needs[first].iter().copied().filter(is_shared));
    // For each predicate, how many achievers in a row need an atom of it, and those atoms.
    let mut by_predicate: BTreeMap<_, (usize, Vec<AtomId>)> = BTreeMap::new();
    for (position, &op) in achievers.iter().enumerate() {
        for &atom in needs[op].iter().filter(|atom| !shared.contains(atom)) {
            let predicate = task.literals[atom].map(|it| (task.facts.get(it.fact).0, it.positive));
            let (covered, atoms) = by_predicate.entry(predicate).or_default();
            *covered += usize::from(*covered == position);
            if atoms.len() <= max_disjuncts
                && let Err(place) = atoms.binary_search(&atom)
            {
                atoms.insert(place, atom);
            }
        }
    }
    let is_useful = |atoms: &Vec<AtomId>| {
        atoms.len() <= max_disjuncts && !atoms.iter().any(|&atom| task.init.contains(atom))
    };
    let disjunctions = by_predicate.into_values().filter(|it| it.0 == achievers.len());
    let disjunctions = disjunctions.map(|(_, atoms)| atoms).filter(is_useful);
    shared.into_iter().map(|atom| vec![atom]).chain(disjunctions).collect()
}
