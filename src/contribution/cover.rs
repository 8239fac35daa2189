//! The greedy clique cover (Algorithm 1 of the projection paper).
//!
//! Input: a conflict graph and some of its vertices. Output: a partition of those into cliques.

use std::cmp::Reverse;

use super::Vertex;
use crate::bits::{BitMatrix, Bits, Row, vectorised};
use crate::index::{IdVec, Lists, index_type};

index_type!(pub(crate) struct CliqueId);

/// A symmetric relation without loops.
pub(crate) trait ConflictGraph {
    fn vertex_count(&self) -> usize;

    /// How many of `vertices` conflict with `vertex`.
    fn degree_within(&self, vertex: Vertex, vertices: Row<Vertex>) -> usize;

    /// Appends those of `vertices` that conflict with `vertex`.
    fn neighbours_within(&self, vertex: Vertex, vertices: Row<Vertex>, found: &mut Vec<Vertex>);
}

/// A bit row for each vertex, for dense graphs.
impl ConflictGraph for BitMatrix<Vertex, Vertex> {
    fn vertex_count(&self) -> usize {
        self.rows()
    }

    #[inline(always)]
    fn degree_within(&self, vertex: Vertex, vertices: Row<Vertex>) -> usize {
        self.row(vertex).count_common(vertices)
    }

    #[inline(always)]
    fn neighbours_within(&self, vertex: Vertex, vertices: Row<Vertex>, found: &mut Vec<Vertex>) {
        found.extend(self.row(vertex).common(vertices));
    }
}

/// A list without repeats for each vertex, for sparse graphs.
impl ConflictGraph for Lists<Vertex, Vertex> {
    fn vertex_count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn degree_within(&self, vertex: Vertex, vertices: Row<Vertex>) -> usize {
        self[vertex].iter().filter(|&&other| vertices.contains(other)).count()
    }

    #[inline(always)]
    fn neighbours_within(&self, vertex: Vertex, vertices: Row<Vertex>, found: &mut Vec<Vertex>) {
        found.extend(self[vertex].iter().filter(|&&other| vertices.contains(other)));
    }
}

/// Disjoint cliques.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    cliques: Lists<CliqueId, Vertex>,
    clique_of: IdVec<Vertex, Option<CliqueId>>,
    uncovered: Bits<Vertex>,
    seeds: Vec<(Reverse<usize>, Vertex)>,
    growth: Growth,
}

impl Cover {
    /// Covers `vertices`.
    pub fn greedy(graph: &impl ConflictGraph, vertices: Row<Vertex>) -> Self {
        let mut cover = Self::default();
        cover.rebuild(graph, vertices);
        cover
    }

    /// Like [`Self::greedy`], keeping the allocations.
    pub fn rebuild(&mut self, graph: &impl ConflictGraph, vertices: Row<Vertex>) {
        cover_greedily(self, graph, vertices);
    }

    pub fn cliques(&self) -> &Lists<CliqueId, Vertex> {
        &self.cliques
    }

    /// `None` for a vertex that was not among those to cover.
    #[inline(always)]
    pub fn clique_of(&self, vertex: Vertex) -> Option<CliqueId> {
        self.clique_of[vertex]
    }
}

vectorised! {
    fn cover_greedily<G: ConflictGraph>(cover: &mut Cover, graph: &G, vertices: Row<Vertex>) {
        cover.cliques.clear();
        cover.clique_of.refill(None, graph.vertex_count());
        cover.uncovered.assign(vertices);
        cover.growth.allowed.reset(graph.vertex_count());
        // The paper ranks the seeds anew for each clique. Ranking them once keeps this linear.
        cover.seeds.clear();
        for vertex in vertices.members() {
            cover.seeds.push((Reverse(graph.degree_within(vertex, vertices)), vertex));
        }
        cover.seeds.sort_unstable();
        for &(_, seed) in &cover.seeds {
            if cover.uncovered.contains(seed) {
                let members = cover.growth.clique_around(graph, seed, cover.uncovered.row());
                let clique = cover.cliques.push(members.iter().copied());
                for &member in members {
                    cover.clique_of[member] = Some(clique);
                    cover.uncovered.remove(member);
                }
            }
        }
    }
}

/// Scratch space for growing one clique.
#[derive(Clone, Debug, Default)]
pub(crate) struct Growth {
    members: Vec<Vertex>,
    /// The vertices that conflict with every member.
    candidates: Vec<Vertex>,
    /// The same as a set; empty between cliques.
    allowed: Bits<Vertex>,
    survivors: Vec<Vertex>,
}

impl Growth {
    pub fn new(vertex_count: usize) -> Self {
        Self { allowed: Bits::empty(vertex_count), ..Self::default() }
    }

    /// A maximal clique of `seed` and vertices `within`.
    #[inline(always)]
    pub fn clique_around(
        &mut self,
        graph: &impl ConflictGraph,
        seed: Vertex,
        within: Row<Vertex>,
    ) -> &[Vertex] {
        self.members.clear();
        self.members.push(seed);
        graph.neighbours_within(seed, within, &mut self.candidates);
        while !self.candidates.is_empty() {
            self.allowed.insert_all(self.candidates.iter().copied());
            self.take_best(graph);
            for candidate in self.candidates.drain(..) {
                self.allowed.remove(candidate);
            }
            std::mem::swap(&mut self.candidates, &mut self.survivors);
        }
        &self.members
    }

    /// Takes every candidate that conflicts with all the others, since that costs nothing, and then
    /// the one of the highest degree. Leaves the next candidates in `survivors`.
    #[inline(always)]
    fn take_best(&mut self, graph: &impl ConflictGraph) {
        let taken_before = self.members.len();
        let mut best = None;
        for &candidate in &self.candidates {
            let degree = graph.degree_within(candidate, self.allowed.row());
            if degree + 1 == self.candidates.len() {
                self.members.push(candidate);
            } else if best.is_none_or(|(_, highest)| degree > highest) {
                best = Some((candidate, degree));
            }
        }
        for &taken in &self.members[taken_before..] {
            self.allowed.remove(taken);
        }
        if let Some((vertex, _)) = best {
            self.members.push(vertex);
            graph.neighbours_within(vertex, self.allowed.row(), &mut self.survivors);
        }
    }
}
