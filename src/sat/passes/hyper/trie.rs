//! An index of sorted clauses that answers questions about subsets without scanning them all.

use std::cell::Cell;

use crate::index::{IdVec, Idx, index_type};
use crate::sat::literal::Lit;

index_type! {
    /// A node, and the root of a set of clauses.
    pub(super) struct NodeId
}

#[derive(Clone, Default)]
struct Node {
    /// By rising literal.
    children: Vec<(Lit, NodeId)>,
    ends_clause: bool,
}

/// Several tries in one arena.
#[derive(Default)]
pub(super) struct Tries {
    nodes: IdVec<NodeId, Node>,
    ticks: Cell<usize>,
}

impl Tries {
    pub fn add_root(&mut self) -> NodeId {
        self.nodes.push(Node::default())
    }

    /// The work done since the last call.
    pub fn take_ticks(&self) -> usize {
        self.ticks.take()
    }

    pub fn insert(&mut self, root: NodeId, clause: impl IntoIterator<Item = Lit>) {
        let mut node = root;
        for lit in clause {
            let fresh = NodeId::new(self.nodes.len());
            let children = &mut self.nodes[node].children;
            node = match children.binary_search_by_key(&lit, |child| child.0) {
                Ok(position) => children[position].1,
                Err(position) => {
                    children.insert(position, (lit, fresh));
                    self.nodes.push(Node::default())
                }
            };
        }
        self.nodes[node].ends_clause = true;
    }

    /// Whether a clause of at most `length` literals is a subset of `set`.
    pub fn has_subset(&self, node: NodeId, set: &[Lit], length: usize) -> bool {
        let through = |(position, &lit): (usize, &Lit)| {
            let child = self.child(node, lit);
            child.is_some_and(|child| self.has_subset(child, &set[position + 1..], length - 1))
        };
        self.nodes[node].ends_clause || (length > 0 && set.iter().enumerate().any(through))
    }

    /// For each clause with at most `room` literals outside `set`, reports those literals.
    /// `outside` holds the ones on the way to `node`.
    pub fn extensions(
        &self,
        node: NodeId,
        set: &[Lit],
        room: usize,
        outside: &mut Vec<Lit>,
        report: &mut impl FnMut(&[Lit]),
    ) {
        let Node { children, ends_clause } = &self.nodes[node];
        if *ends_clause {
            return report(outside);
        }
        if outside.len() == room {
            for child in set.iter().filter_map(|&lit| self.child(node, lit)) {
                self.extensions(child, set, room, outside, report);
            }
            return;
        }
        self.ticks.set(self.ticks.get() + 2 * children.len());
        for &(lit, child) in children {
            let before = outside.len();
            outside.extend((!set.contains(&lit)).then_some(lit));
            self.extensions(child, set, room, outside, report);
            outside.truncate(before);
        }
    }

    fn child(&self, node: NodeId, lit: Lit) -> Option<NodeId> {
        self.ticks.set(self.ticks.get() + 2);
        let children = &self.nodes[node].children;
        children.binary_search_by_key(&lit, |child| child.0).ok().map(|found| children[found].1)
    }
}
