//! Two atoms that are mutex at the fixed point: each way to one clashes with each to the other.

use serde::Serialize;

use crate::planning::analysis::graph::{Graph, OpMutex, Supporter};
use crate::planning::explain::excerpt::op_name;
use crate::planning::ground::AtomId;
use crate::planning::pddl::model::Model;

/// Of one atom. The picture has a line for each pair.
const MAX_WAYS: usize = 5;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Clash {
    pub atoms: [String; 2],
    pub ways: [Vec<Way>; 2],
    /// How many more ways there are to each.
    pub hidden: [usize; 2],
    pub pairs: Vec<Pair>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Way {
    /// An action, or the atom if it is kept.
    pub name: String,
    pub is_action: bool,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pair {
    /// The place of a way to each atom.
    pub places: [usize; 2],
    /// One atom on which they interfere, or two that they need and that are mutex.
    pub cause: Vec<String>,
    /// Whether each deletes that one atom.
    deletes: [bool; 2],
}

impl Clash {
    pub(super) fn new(model: &Model, graph: &Graph, atoms: [AtomId; 2]) -> Self {
        let (task, step) = (graph.task, graph.top() + 1);
        let name = |atom| task.atom_name(model, atom);
        let all = atoms.map(|atom| {
            // An action that needs the atom has every clash that keeping it has.
            let achievers = graph.achievers(atom, step).iter().copied();
            let ops = achievers.filter(|&op| !task.ops.needs[op].contains(&atom));
            Vec::from_iter([Supporter::Persist(atom)].into_iter().chain(ops.map(Supporter::Op)))
        });
        let shown = all.each_ref().map(|ways| &ways[..ways.len().min(MAX_WAYS)]);
        let pair = |places: [usize; 2]| {
            let ways = [0, 1].map(|side| shown[side][places[side]]);
            let cause = match graph.op_mutex(ways[0], ways[1], step)? {
                OpMutex::Interference(atom) => vec![atom],
                OpMutex::CompetingNeeds(one, other) => vec![one, other],
            };
            let deletes = ways.map(|way| match (way, &cause[..]) {
                (Supporter::Op(op), [atom]) => task.ops.deletes[op].contains(atom),
                _ => false,
            });
            Some(Pair { places, cause: cause.into_iter().map(name).collect(), deletes })
        };
        let way = |way: &Supporter| match *way {
            Supporter::Op(op) => Way { name: op_name(model, task, op), is_action: true },
            Supporter::Persist(atom) => Way { name: name(atom), is_action: false },
        };
        let places = (0..shown[0].len()).flat_map(|a| (0..shown[1].len()).map(move |b| [a, b]));
        Self {
            atoms: atoms.map(name),
            ways: shown.map(|ways| ways.iter().map(way).collect()),
            hidden: [0, 1].map(|side| all[side].len() - shown[side].len()),
            pairs: places.filter_map(pair).collect(),
        }
    }
}
