//! Finds the supports that a path from one start can reach (Algorithm 1 of the path paper).
//!
//! For each support and layer it keeps the fewest visits of any path so far. That is the first
//! column with an entry in the slides' intersection matrix, and all that their test reads. A
//! model's path has at least these visits and keeps every bound, so it is never cut. The test on
//! lines 15 to 18 of the paper does cut such paths, and is left out.

use super::layers::Layers;
use super::sequence::Sequence;
use crate::bits::Bits;
use crate::contribution::Vertex;
use crate::index::Idx;
use crate::sat::budget::{Budget, Flow};

pub(super) fn reachable(
    sequence: &Sequence,
    layers: &Layers,
    start: Vertex,
    budget: &mut Budget,
) -> Flow<Bits<Vertex>> {
    let mut reached = Bits::of(sequence.support_count(), [start]);
    let mut frontier = vec![(start, visiting(start, vec![0; layers.count()], layers))];
    for position in 1..sequence.len() {
        let supports = sequence.supports_of(position);
        let step = |next| Some((next, fewest_visits(next, &frontier, sequence, layers)?));
        let advanced: Vec<_> = supports.filter_map(step).collect();
        budget.spend(frontier.len() * (1 + advanced.len()) * (1 + layers.count() / 16))?;
        frontier = advanced;
        reached.insert_all(frontier.iter().map(|&(support, _)| support));
    }
    Ok(reached)
}

/// `None` if no path in `frontier` can go on to `next`.
fn fewest_visits(
    next: Vertex,
    frontier: &[(Vertex, Vec<u8>)],
    sequence: &Sequence,
    layers: &Layers,
) -> Option<Vec<u8>> {
    let has_room = |visits: &[u8]| {
        layers.bounds(next).iter().all(|&(layer, bound)| visits[layer.index()] < bound)
    };
    let mut ways = frontier
        .iter()
        .filter(|(last, visits)| !sequence.conflict(*last, next) && has_room(visits));
    let mut fewest = ways.next()?.1.clone();
    for (_, visits) in ways {
        fewest.iter_mut().zip(visits).for_each(|(least, &count)| *least = count.min(*least));
    }
    Some(visiting(next, fewest, layers))
}

fn visiting(support: Vertex, mut visits: Vec<u8>, layers: &Layers) -> Vec<u8> {
    layers.bounds(support).iter().for_each(|(layer, _)| visits[layer.index()] += 1);
    visits
}
