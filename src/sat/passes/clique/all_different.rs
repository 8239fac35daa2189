//! Finds clauses that all compete for the same values and outnumber them, as the vertices of a
//! clique do for too few colours.
//!
//! Two clauses *compete* if most literals of the shorter have a rival in the other. A set that
//! competes pairwise is a clique of clauses. The search for one is exact, so that it does not depend
//! on where it starts: branch and bound, with a greedy colouring as the bound (Tomita and Seki 2003).

use std::cmp::Reverse;

use super::candidates::Candidates;
use crate::bits::{BitMatrix, Bits};
use crate::index::{IdVec, Lists, index_type, indices};
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::formula::ClauseId;

index_type!(
    /// A competitor of the clause in hand.
    struct Neighbour
);

/// Calls `count` with cliques that are larger than their clauses are long, each clause in one at most.
pub(super) fn search(
    candidates: &Candidates,
    conflicts: &Conflicts,
    budget: &mut Budget,
    mut count: impl FnMut(&[ClauseId], &mut Budget) -> Flow,
) -> Flow {
    let clauses = candidates.clauses();
    let competitors = competitors(candidates, conflicts, budget)?;
    let mut order = Vec::from_iter(clauses.ids());
    order.sort_by_key(|&id| (Reverse(clauses[id].len()), competitors[id].len()));
    let mut left = Bits::of(clauses.len(), clauses.ids());
    let mut position = IdVec::filled(None, clauses.len());
    for id in order {
        let mut neighbours = competitors[id].to_vec();
        neighbours.retain(|&other| left.contains(other));
        let is_left = left.contains(id);
        left.remove(id);
        if !is_left || neighbours.len() < clauses[id].len() {
            continue;
        }
        let degrees = neighbours.iter().map(|&other| competitors[other].len()).sum::<usize>();
        budget.spend(degrees + neighbours.len() * neighbours.len() / 64)?;
        neighbours.sort_by_key(|&other| Reverse(competitors[other].len()));
        let neighbours: IdVec<Neighbour, ClauseId> = neighbours.into();
        neighbours.entries().for_each(|(at, &other)| position[other] = Some(at));
        let mut edges = BitMatrix::empty(neighbours.len(), neighbours.len());
        for (at, &other) in neighbours.entries() {
            edges.row_mut(at).insert_all(competitors[other].iter().filter_map(|&it| position[it]));
        }
        neighbours.iter().for_each(|&other| position[other] = None);
        if let Some(clique) = clique_of_size(clauses[id].len(), &edges, budget)? {
            let set = Vec::from_iter(clique.iter().map(|&at| neighbours[at]).chain([id]));
            set.iter().for_each(|&member| left.remove(member));
            count(&set, budget)?;
        }
    }
    Ok(())
}

/// Clauses that share a literal do not compete.
fn competitors(
    candidates: &Candidates,
    conflicts: &Conflicts,
    budget: &mut Budget,
) -> Flow<Lists<ClauseId, ClauseId>> {
    let clauses = candidates.clauses();
    // For each clause: how many literals of the one in hand have a rival in it, and the last of them.
    let mut contested = IdVec::filled((0, None), clauses.len());
    let (mut pairs, mut met) = (Vec::new(), Vec::new());
    for (id, clause) in clauses.entries() {
        let mut ticks = 0;
        for &lit in clause {
            for &other in conflicts.rivals(lit).iter().flat_map(|&rival| candidates.with(rival)) {
                let (count, last) = &mut contested[other];
                met.extend(last.is_none().then_some(other));
                *count += usize::from(last.replace(lit) != Some(lit));
                ticks += 2;
            }
        }
        for &other in clause.iter().flat_map(|&lit| candidates.with(lit)) {
            contested[other].0 = 0;
            ticks += 1;
        }
        for other in met.drain(..) {
            // The longest come first, so the one in hand is the shorter.
            if 2 * std::mem::take(&mut contested[other]).0 > clause.len() && other < id {
                pairs.extend([(id, other), (other, id)]);
            }
        }
        budget.spend(ticks)?;
    }
    Ok(Lists::grouped(clauses.len(), pairs.iter().copied()))
}

/// The vertices that are adjacent to all that were chosen, and those of them still to branch on.
struct Level {
    candidates: Bits<Neighbour>,
    branches: Vec<Neighbour>,
}

/// A maximal clique of at least `size` vertices, if there is one.
fn clique_of_size(
    size: usize,
    edges: &BitMatrix<Neighbour, Neighbour>,
    budget: &mut Budget,
) -> Flow<Option<Vec<Neighbour>>> {
    let (mut clique, mut levels) = (Vec::new(), Vec::<Level>::new());
    let mut candidates = Bits::of(edges.rows(), indices(edges.rows()));
    while !candidates.is_empty() || clique.len() < size {
        budget.spend(16 + candidates.count() * (2 + edges.rows() / 64))?;
        let branches = beyond_colours(size.saturating_sub(clique.len() + 1), &candidates, edges);
        levels.push(Level { candidates, branches });
        while levels.last().is_some_and(|level| level.branches.is_empty()) {
            levels.pop();
            clique.pop();
        }
        let Some(level) = levels.last_mut() else { return Ok(None) };
        let vertex = level.branches.pop().expect("a level without branches was left");
        level.candidates.remove(vertex);
        candidates = level.candidates.clone();
        candidates.intersect(edges.row(vertex));
        clique.push(vertex);
    }
    Ok(Some(clique))
}

/// The vertices that so many colours leave uncoloured. A larger clique has one of them.
fn beyond_colours(
    colours: usize,
    vertices: &Bits<Neighbour>,
    edges: &BitMatrix<Neighbour, Neighbour>,
) -> Vec<Neighbour> {
    let (mut uncoloured, mut free) = (vertices.clone(), Bits::default());
    for _ in 0..colours.min(vertices.count()) {
        free.assign(uncoloured.row());
        loop {
            let Some(vertex) = free.iter().next() else { break };
            uncoloured.remove(vertex);
            free.remove(vertex);
            free.subtract(edges.row(vertex));
        }
    }
    uncoloured.iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Control;
    use crate::index::Idx;

    #[test]
    fn a_clique_is_found_exactly_if_there_is_one() {
        let control = Control::new();
        for seed in 0..500 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let (count, density) = (random.usize(1..=10), random.f32());
            let mut edges = BitMatrix::empty(count, count);
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let (a, b, is_edge) =
                    (Neighbour::new(a), Neighbour::new(b), random.f32() < density);
                edges.row_mut(a).set(b, is_edge);
                edges.row_mut(b).set(a, is_edge);
            }
            let is_clique = |set: &Vec<Neighbour>| {
                set.iter().all(|&a| {
                    set.iter().filter(|&&b| edges.row(a).contains(b)).count() + 1 == set.len()
                })
            };
            let subset = |bits: u32| {
                (0..count).filter(|at| bits >> at & 1 == 1).map(Neighbour::new).collect()
            };
            let largest =
                (0..1 << count).map(subset).filter(is_clique).map(|it| it.len()).max().unwrap();
            let search =
                |size| clique_of_size(size, &edges, &mut Budget::new(u64::MAX, &control)).unwrap();
            assert!(search(largest).is_some_and(|it| it.len() == largest && is_clique(&it)));
            assert_eq!(search(largest + 1), None);
        }
    }
}
