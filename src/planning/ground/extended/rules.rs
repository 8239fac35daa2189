//! Ground rules and their least fixed point, as values in a state and as a circuit.
//!
//! Derived atoms that depend on each other form a *component*. Stratification leaves no negation
//! within one, so from false its atoms can only rise, in Kleene's logic as well.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

use crate::index::{IdVec, Idx, Lists};
use crate::planning::ground::{Condition, Literal, SymbolId};
use crate::planning::pddl::truth::Truth;

pub(crate) struct Rules {
    /// `None` for a comparison.
    pub bodies: IdVec<SymbolId, Option<Condition>>,
    /// Each after those that it reads. Its members come after what they read as far as they can.
    components: Vec<Vec<SymbolId>>,
    /// The position of each derived atom, counted through all components.
    rank: IdVec<SymbolId, usize>,
    /// The atoms of its component that read it.
    readers: Lists<SymbolId, SymbolId>,
}

impl Rules {
    pub(super) fn new(bodies: IdVec<SymbolId, Option<Condition>>) -> Self {
        let (node, symbol) =
            (|it: SymbolId| NodeIndex::new(it.index()), |it: NodeIndex| SymbolId::new(it.index()));
        let reads_of = |(reader, body): (SymbolId, &Option<Condition>)| {
            body.as_ref()
                .map_or(Vec::new(), Condition::symbols)
                .into_iter()
                .map(move |read| (read, reader))
        };
        let mut reads = Vec::from_iter(bodies.entries().flat_map(reads_of));
        let mut graph = DiGraph::<(), ()>::new();
        bodies.ids().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(reads.iter().map(|&(read, reader)| (node(reader), node(read))));

        let (mut rank, mut finished) = (IdVec::filled(0, bodies.len()), 0..);
        let mut search = DfsPostOrder::empty(&graph);
        for start in graph.node_indices() {
            search.move_to(start);
            while let Some((next, time)) = search.next(&graph).zip(finished.next()) {
                rank[symbol(next)] = time;
            }
        }
        let sccs =
            kosaraju_scc(&graph).into_iter().map(|it| Vec::from_iter(it.into_iter().map(symbol)));
        let mut components = Vec::from_iter(sccs.filter(|members| bodies[members[0]].is_some()));
        let (mut component_of, mut next_rank) = (IdVec::filled(None, bodies.len()), 0..);
        for (number, members) in components.iter_mut().enumerate() {
            members.sort_unstable_by_key(|&member| rank[member]);
            for (&member, position) in members.iter().zip(&mut next_rank) {
                (component_of[member], rank[member]) = (Some(number), position);
            }
        }
        reads.retain(|&(read, reader)| component_of[read] == component_of[reader]);
        let readers = Lists::grouped(bodies.len(), reads.into_iter());
        Self { bodies, components, rank, readers }
    }

    /// Whether the rule of `reader` reads `read` before that has had its turn, and so closes a
    /// cycle. Without such reads the rules are acyclic.
    pub fn is_feedback(&self, reader: SymbolId, read: SymbolId) -> bool {
        self.bodies[read].is_some() && self.rank[read] >= self.rank[reader]
    }

    fn body(&self, derived: SymbolId) -> &Condition {
        self.bodies[derived].as_ref().expect("a component has only derived atoms")
    }

    /// Fills in the derived atoms of `truths`, which has the comparisons. Returns the leaves read.
    pub(super) fn derive(
        &self,
        truths: &mut IdVec<SymbolId, Truth>,
        of_literal: &impl Fn(Literal) -> Truth,
    ) -> u64 {
        let (mut work, mut again) = (0, Vec::new());
        for members in &self.components {
            members.iter().for_each(|&member| truths[member] = Truth::False);
            for &newest in members {
                again.push(newest);
                while let Some(member) = again.pop() {
                    if truths[member] == Truth::True {
                        continue;
                    }
                    let truth = self.body(member).truth(&mut |leaf| {
                        work += 1;
                        leaf_truth(leaf, of_literal, |symbol| truths[symbol])
                    });
                    if std::mem::replace(&mut truths[member], truth) != truth {
                        let readers = self.readers[member].iter();
                        again.extend(readers.filter(|&&it| self.rank[it] <= self.rank[newest]));
                    }
                }
            }
        }
        work
    }

    /// The derived atoms in an order in which to define each by its rule, starting from false and
    /// using the latest definitions, so that the last ones are the least fixed point.
    ///
    /// A pass through a component makes all of it final if the atoms that are read as feedback
    /// were. Until then each pass raises one of those. So one pass more than there are of them will
    /// do.
    pub(super) fn unrolled(&self) -> impl Iterator<Item = (SymbolId, &Condition)> {
        self.components.iter().flat_map(|members| {
            let is_feedback = |&&read: &&SymbolId| {
                self.readers[read].iter().any(|&it| self.is_feedback(it, read))
            };
            let passes = members.iter().filter(is_feedback).count() + 1;
            members.iter().cycle().take(passes * members.len()).map(|&it| (it, self.body(it)))
        })
    }
}

#[inline]
pub(super) fn leaf_truth(
    leaf: &Condition,
    of_literal: &impl Fn(Literal) -> Truth,
    of_symbol: impl Fn(SymbolId) -> Truth,
) -> Truth {
    match *leaf {
        Condition::Literal(literal) => of_literal(literal),
        Condition::Symbol(symbol, value) => of_symbol(symbol).is(value),
        Condition::All(_) | Condition::Any(_) => unreachable!("not a leaf"),
    }
}
