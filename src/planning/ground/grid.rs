//! The facts of one predicate as an array, with a cell for each tuple that its types allow.
//!
//! Grounding looks up every atom of every action. A cell is found by arithmetic alone, where a hash
//! table follows several pointers.

use super::tuples::FactId;
use crate::index::{IdVec, Idx};
use crate::planning::pddl::model::{Model, ObjectId, PredicateId, Signature};

/// All grids together have at most so many cells, and some more for each initial atom.
const SPARE_CELLS: usize = 1 << 21;
const CELLS_PER_INITIAL_ATOM: usize = 4;

/// The objects from the first to the last member of a parameter's type.
#[derive(Clone, Copy, Debug)]
struct Axis {
    first: usize,
    length: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Grid {
    axes: Vec<Axis>,
    /// One more than the fact's number, or zero, so that untouched pages take no memory.
    cells: Vec<u32>,
}

/// Empty grids for as many predicates as there is room for, the smallest first.
pub(super) fn grids(model: &Model) -> IdVec<PredicateId, Option<Grid>> {
    let mut shapes: Vec<_> =
        model.predicates.entries().map(|(id, predicate)| (id, axes(model, predicate))).collect();
    shapes.sort_by_key(|(_, axes)| cell_count(axes));
    let mut room = SPARE_CELLS + CELLS_PER_INITIAL_ATOM * model.init.len();
    let mut grids = IdVec::filled(None, shapes.len());
    for (id, axes) in shapes {
        let count = cell_count(&axes);
        let Some(left) = room.checked_sub(count) else { break };
        room = left;
        grids[id] = Some(Grid { axes, cells: vec![0; count] });
    }
    grids
}

fn axes(model: &Model, predicate: &Signature) -> Vec<Axis> {
    let axis = |members: &[ObjectId]| {
        let first = members.first().map_or(0, |first| first.index());
        Axis { first, length: members.last().map_or(0, |last| last.index() + 1 - first) }
    };
    predicate.parameters.iter().map(|&id| axis(&model.types[id].members)).collect()
}

fn cell_count(axes: &[Axis]) -> usize {
    axes.iter().map(|axis| axis.length).fold(1, usize::saturating_mul)
}

impl Grid {
    /// `None` for a tuple off the grid: a variable may have a wider type than its place asks for.
    #[inline]
    pub fn cell(&self, objects: &[ObjectId]) -> Option<usize> {
        debug_assert_eq!(objects.len(), self.axes.len());
        self.axes.iter().zip(objects).try_fold(0, |cell: usize, (axis, object)| {
            let offset = object.index().wrapping_sub(axis.first);
            (offset < axis.length).then(|| cell.wrapping_mul(axis.length).wrapping_add(offset))
        })
    }

    #[inline]
    pub fn get(&self, cell: usize) -> Option<FactId> {
        (self.cells[cell] as usize).checked_sub(1).map(FactId::new)
    }

    pub fn set(&mut self, cell: usize, fact: FactId) {
        self.cells[cell] = fact.index() as u32 + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::super::tuples::Facts;
    use crate::index::Idx;
    use crate::planning::pddl::Task;
    use crate::planning::pddl::model::{ObjectId, PredicateId};

    #[test]
    fn facts_on_and_off_the_grid_are_numbered_by_arrival() {
        let domain = "(define (domain d) (:types a b) (:predicates (p ?x - a ?y - b)))";
        let problem = "(define (problem p) (:domain d) (:objects u - b v - a w - b x - a y)
            (:init) (:goal (and)))";
        let task = Task::parse(domain, problem).unwrap();
        let (mut facts, predicate) = (Facts::new(task.model()), PredicateId::new(0));
        for number in 0..25 {
            let objects = [number % 5, number / 5].map(ObjectId::new);
            assert_eq!(facts.find(predicate, &objects), None);
            let fact = facts.intern(predicate, &objects);
            assert_eq!(fact.index(), number);
            assert_eq!(facts.intern(predicate, &objects), fact);
            assert_eq!(facts.find(predicate, &objects), Some(fact));
            assert_eq!(facts.get(fact), (predicate, &objects[..]));
        }
    }
}
