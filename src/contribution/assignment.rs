//! Symbols that each take one place in a group with a capacity, listed outright.
//!
//! A clique is a group of capacity 1, and "at most k of these" one of capacity k. "At least d of
//! these n" is a group too: at most n - d of them are left out. So a vertex under one capacity and
//! one demand takes a place in either group, picked or not, and the [matching](super::matching)
//! decides whether all find one. This is the flow of Régin's global cardinality constraint (1996).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::Symbol;
use super::cover::CliqueId;
use super::matching::{Bipartite, Matching};
use crate::index::{IdVec, Idx, Lists};

/// The matching treats a group as a clique that contributes its capacity.
pub(crate) type GroupId = CliqueId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Assignment {
    places: Places,
    matching: Matching,
    /// Whether the matching has a place for every symbol, within its restriction.
    is_complete: bool,
}

#[derive(Clone, Debug, Default)]
struct Places {
    capacities: IdVec<GroupId, usize>,
    options: Lists<Symbol, GroupId>,
    restrictions: IdVec<Symbol, Option<GroupId>>,
}

/// Symbols that have no option outside some groups, and outnumber their capacity.
pub(crate) struct Overload {
    pub symbols: Vec<Symbol>,
    /// In rising order.
    pub groups: Vec<GroupId>,
}

impl Assignment {
    pub fn add_group(&mut self, capacity: usize) -> GroupId {
        self.places.capacities.push(capacity)
    }

    pub fn add_symbol(&mut self, options: impl IntoIterator<Item = GroupId>) -> Symbol {
        self.is_complete = false;
        self.places.restrictions.push(None);
        self.places.options.push(options)
    }

    pub fn options(&self, symbol: Symbol) -> &[GroupId] {
        &self.places.options[symbol]
    }

    /// Leaves `symbol` only one of its options, or all of them again.
    pub fn restrict(&mut self, symbol: Symbol, only: Option<GroupId>) {
        self.places.restrictions[symbol] = only;
        self.is_complete = self.is_complete && (only.is_none() || only == self.group_of(symbol));
    }

    /// Takes constant time if the last matching still holds.
    pub fn overload(&mut self) -> Option<Overload> {
        if self.is_complete {
            return None;
        }
        let violator = self.matching.hall_violator(&self.places);
        self.is_complete = violator.is_none();
        let symbols = violator?.to_vec();
        let mut groups = Vec::from_iter(symbols.iter().flat_map(|&it| self.places.cliques_of(it)));
        groups.sort_unstable();
        groups.dedup();
        Some(Overload { symbols, groups })
    }

    /// Whether [`Self::overload`] has nothing to repair.
    #[cfg(feature = "cadical")]
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The place of `symbol`, after [`Self::overload`] has found none.
    pub fn group_of(&self, symbol: Symbol) -> Option<GroupId> {
        self.matching.clique_of(symbol)
    }

    /// If there is no overload, the sets of groups that are full in every assignment, and always
    /// of the same symbols. Those symbols have no option but in their own set and earlier ones.
    pub fn full_sets(&self) -> Vec<Vec<GroupId>> {
        let node = |group: GroupId| NodeIndex::new(group.index());
        let mut moves = DiGraph::<(), ()>::new();
        let mut room = self.places.capacities.clone();
        room.iter().for_each(|_| _ = moves.add_node(()));
        for symbol in self.places.objective() {
            let Some(from) = self.group_of(symbol) else { continue };
            room[from] -= 1;
            moves
                .extend_with_edges(self.places.cliques_of(symbol).map(|to| (node(from), node(to))));
        }
        let mut reaches_room = Vec::from_iter(room.iter().map(|&room| room > 0));
        let mut sets = Vec::new();
        // A component comes after all that it can move a symbol to.
        for component in kosaraju_scc(&moves) {
            let targets = component.iter().flat_map(|&from| moves.neighbors(from).chain([from]));
            if targets.into_iter().any(|target| reaches_room[target.index()]) {
                component.iter().for_each(|group| reaches_room[group.index()] = true);
            } else {
                sets.push(component.iter().map(|group| GroupId::new(group.index())).collect());
            }
        }
        sets
    }
}

impl Bipartite for Places {
    fn sizes(&self) -> (usize, usize) {
        (self.options.len(), self.capacities.len())
    }

    fn objective(&self) -> impl Iterator<Item = Symbol> {
        self.options.ids()
    }

    fn cliques(&self) -> impl Iterator<Item = GroupId> {
        self.capacities.ids()
    }

    fn cliques_of(&self, symbol: Symbol) -> impl Iterator<Item = GroupId> {
        let only = self.restrictions[symbol];
        self.options[symbol].iter().copied().filter(move |&it| only.is_none_or(|only| only == it))
    }

    fn capacity(&self, group: GroupId) -> usize {
        self.capacities[group]
    }
}
