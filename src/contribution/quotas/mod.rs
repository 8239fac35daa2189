//! Projection consistency with capacities and demands: a problem in, its counts out.
//!
//! The vertices are split into groups, each a capacity or a clique. A solution holds at most k
//! vertices of a group of capacity k, so the group contributes at most the gains of its best k.
//! Together the groups must contribute the demands of the objective.

mod search;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use super::assignment::{Assignment, GroupId};
use super::cover::Cover;
use super::incidence::Incidence;
use super::{Capacity, Refutation, Symbol, Vertex};
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists, indices};

pub(super) struct Quotas<'a> {
    incidence: Incidence,
    conflicts: Lists<Vertex, Vertex>,
    demands: &'a IdVec<Symbol, usize>,
    capacities: &'a [Capacity],
    /// Every vertex is in one.
    groups: Vec<Capacity>,
}

/// The [`Assignment`] of a problem. Its symbols are the pairs of a vertex and a symbol of that.
struct Relaxation {
    assignment: Assignment,
    /// The options of a pair are the group of its vertex, and then the group of the supporters
    /// that its symbol can do without.
    pairs: Lists<Vertex, Symbol>,
}

impl<'a> Quotas<'a> {
    pub fn new(
        incidence: Incidence,
        conflicts: Lists<Vertex, Vertex>,
        demands: &'a IdVec<Symbol, usize>,
        capacities: &'a [Capacity],
    ) -> Self {
        let groups = cover(&conflicts, capacities);
        Self { incidence, conflicts, demands, capacities, groups }
    }

    /// The vertices that give up more of their group's contribution than the slack allows.
    pub fn unsupported(&self, objective: &[Symbol]) -> Result<Vec<Vertex>, Refutation> {
        let gains = self.gains(objective);
        let best = Vec::from_iter(self.groups.iter().map(|group| best_gains(group, &gains)));
        let demand = objective.iter().fold(0, |sum, &it| self.demands[it].saturating_add(sum));
        let Some(slack) = best.iter().flatten().sum::<usize>().checked_sub(demand) else {
            let supports = |group: &&Capacity| group.vertices.iter().any(|&it| gains[it] > 0);
            return Err(Refutation::by_count(
                objective,
                self.groups.iter().filter(supports).cloned(),
            ));
        };
        let mut found = Vec::new();
        for (group, best) in self.groups.iter().zip(best) {
            // A vertex outside the best takes the place of the last of them.
            let is_unsupported =
                |&&it: &&Vertex| best.last().is_none_or(|&b| gains[it] + slack < b);
            found.extend(group.vertices.iter().filter(is_unsupported));
        }
        found.sort_unstable();
        Ok(found)
    }

    fn gains(&self, objective: &[Symbol]) -> IdVec<Vertex, usize> {
        let mut gains = IdVec::filled(0, self.incidence.vertex_count());
        objective
            .iter()
            .flat_map(|&it| &self.incidence.supporters[it])
            .for_each(|&v| gains[v] += 1);
        gains
    }

    /// The relaxation, unless it fails as it is.
    fn relaxation(&self) -> Result<Relaxation, Refutation> {
        let wanted = Vec::from_iter(self.demands.ids().filter(|&it| self.demands[it] > 0));
        let gains = self.gains(&wanted);
        let mut assignment = Assignment::default();
        for (symbol, &demand) in self.demands.entries() {
            let spare = self.incidence.supporters[symbol].len().checked_sub(demand);
            if spare.is_none() {
                self.unsupported(&[symbol])?;
            }
            assignment.add_group(spare.unwrap_or(0));
        }
        let mut group_of = IdVec::filled(GroupId::new(0), gains.len());
        for group in &self.groups {
            let id = assignment.add_group(best_gains(group, &gains).iter().sum());
            group.vertices.iter().for_each(|&vertex| group_of[vertex] = id);
        }
        let mut pairs = Lists::default();
        for (vertex, symbols) in self.incidence.contributions.entries() {
            let wanted = symbols.iter().filter(|&&symbol| self.demands[symbol] > 0);
            let options = wanted.map(|symbol| [group_of[vertex], GroupId::new(symbol.index())]);
            pairs.push(options.map(|options| assignment.add_symbol(options)));
        }
        if let Some(overload) = assignment.overload() {
            let symbols = overload.groups.iter().map(|group| group.index());
            let symbols = symbols.filter(|&index| index < self.demands.len()).map(Symbol::new);
            self.unsupported(&Vec::from_iter(symbols))?;
        }
        Ok(Relaxation { assignment, pairs })
    }
}

/// In falling order.
fn best_gains(group: &Capacity, gains: &IdVec<Vertex, usize>) -> Vec<usize> {
    let mut best = Vec::from_iter(group.vertices.iter().map(|&vertex| gains[vertex]));
    best.sort_unstable_by_key(|&gain| Reverse(gain));
    best.truncate(group.most);
    best
}

/// Takes first the capacities and cliques that rule out the most vertices.
fn cover(conflicts: &Lists<Vertex, Vertex>, capacities: &[Capacity]) -> Vec<Capacity> {
    let mut left = Bits::of(conflicts.len(), indices(conflicts.len()));
    let cliques_of = |vertices: &Bits<Vertex>| -> Vec<Capacity> {
        let cover = Cover::greedy(conflicts, vertices.row());
        let cliques = cover.cliques().entries();
        cliques.map(|(_, clique)| Capacity { vertices: clique.to_vec(), most: 1 }).collect()
    };
    let mut groups = [capacities, &cliques_of(&left)].concat();
    groups.sort_by_key(|group| Reverse(group.vertices.len().saturating_sub(group.most)));
    groups.retain_mut(|group| {
        group.vertices.retain(|&vertex| left.contains(vertex));
        let binds = group.vertices.len() > group.most;
        group.vertices.iter().filter(|_| binds).for_each(|&vertex| left.remove(vertex));
        binds
    });
    groups.extend(cliques_of(&left));
    groups
}
