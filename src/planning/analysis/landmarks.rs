//! Landmarks: the atoms that every plan makes true before it first makes a given atom true.
//!
//! These are the labels of Zhu and Givan (2003): an atom's landmarks are itself and those that all
//! its achievers have among their needs. Atoms of the initial state are left out.

use super::graph::Graph;
use crate::bits::{BitMatrix, Bits, Row, vectorised};
use crate::control::{Control, Stop};
use crate::index::{Idx, Lists};
use crate::planning::ground::{AtomId, NEVER, OpId};

pub(crate) struct Landmarks {
    labels: BitMatrix<AtomId, AtomId>,
}

impl Landmarks {
    /// `graph` must be at its fixed point, so that it holds every operator that can ever run.
    pub fn find(graph: &Graph, control: &Control) -> Result<Self, Stop> {
        Ok(Self { labels: labels(graph, graph.task.atom_count(), |atom| [atom], control)? })
    }

    /// `atom` itself and what must be true strictly before it; nothing for an initial atom.
    pub fn of(&self, atom: AtomId) -> Row<'_, AtomId> {
        self.labels.row(atom)
    }

    /// The landmarks of all of `atoms`.
    pub fn behind(&self, atoms: &[AtomId]) -> Bits<AtomId> {
        let mut behind = Bits::empty(self.labels.rows());
        atoms.iter().for_each(|&atom| behind.unite(self.of(atom)));
        behind
    }

    /// The achievers that can be the first to make `atom` true.
    pub fn first_achievers(&self, graph: &Graph, atom: AtomId) -> Vec<OpId> {
        let needs = &graph.task.ops.needs;
        let is_first = |&op: &OpId| needs[op].iter().all(|&need| !self.of(need).contains(atom));
        graph.achievers(atom, NEVER).iter().copied().filter(is_first).collect()
    }
}

/// For each atom, the marks that every plan has collected once it is true. Making an atom true
/// collects its `marks`, which are below `count`. Initial atoms have none.
pub(super) fn labels<L: Idx, Marks: IntoIterator<Item = L>>(
    graph: &Graph,
    count: usize,
    marks: impl Fn(AtomId) -> Marks,
    control: &Control,
) -> Result<BitMatrix<AtomId, L>, Stop> {
    let mut sweep = Sweep {
        marks: Lists::default(),
        labels: BitMatrix::empty(graph.task.atom_count(), count),
        labelled: graph.task.init.clone(),
        needed: Bits::empty(count),
    };
    graph.task.literals.ids().for_each(|atom| _ = sweep.marks.push(marks(atom)));
    while narrow(graph, &mut sweep) {
        control.check()?;
    }
    Ok(sweep.labels)
}

struct Sweep<L> {
    marks: Lists<AtomId, L>,
    labels: BitMatrix<AtomId, L>,
    labelled: Bits<AtomId>,
    needed: Bits<L>,
}

vectorised! {
    /// One sweep over the operators in their order of appearance. Returns whether a label changed.
    fn narrow<L: Idx>(graph: &Graph, sweep: &mut Sweep<L>) -> bool {
        let (task, mut changed) = (graph.task, false);
        let Sweep { marks, labels, labelled, needed } = sweep;
        for &op in graph.ops() {
            needed.clear();
            task.ops.needs[op].iter().for_each(|&need| needed.unite(labels.row(need)));
            for &atom in task.ops.adds[op].iter().filter(|&&atom| !task.init.contains(atom)) {
                let mut label = labels.row_mut(atom);
                let before = label.count();
                if labelled.insert(atom) {
                    label.unite(needed.row());
                } else {
                    label.intersect(needed.row());
                }
                label.insert_all(marks[atom].iter().copied());
                changed |= label.count() != before;
            }
        }
        changed
    }
}
