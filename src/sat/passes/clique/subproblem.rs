//! Turns some clauses into a covered contribution problem, and its counts back into literals.

use super::count::{Clique, Count};
use crate::bits::Bits;
use crate::contribution::cover::{CliqueId, Cover};
use crate::contribution::incidence::Incidence;
use crate::contribution::projection::{Covered, Projection};
use crate::contribution::{Symbol, Vertex};
use crate::index::{IdVec, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::{Clauses, Database};
use crate::sat::formula::ClauseId;
use crate::sat::literal::Lit;

type Graph = Lists<Vertex, Vertex>;

pub(super) struct Subproblem {
    literals: IdVec<Vertex, Lit>,
    incidence: Incidence,
    cover: Cover,
    alive: Bits<Vertex>,
}

impl Subproblem {
    pub fn covered(&self) -> Covered<'_> {
        Covered { incidence: &self.incidence, cover: &self.cover, alive: self.alive.row() }
    }

    /// The clauses of the objective, and the cliques cut down to their literals.
    pub fn count(&self, projection: &Projection) -> Count {
        let supporters = projection.objective().iter().map(|&s| &self.incidence.supporters[s]);
        let counted = Bits::of(self.literals.len(), supporters.clone().flatten().copied());
        let clique = |&id: &CliqueId| {
            let members = self.cover.cliques()[id].iter().filter(|&&v| counted.contains(v));
            let literals = members.map(|&vertex| self.literals[vertex]).collect();
            Clique { literals, contribution: projection.contribution(id) }
        };
        let clause = |vertices: &[Vertex]| vertices.iter().map(|&v| self.literals[v]).collect();
        Count {
            clauses: supporters.map(clause).collect(),
            cliques: projection.contributors().iter().map(clique).collect(),
        }
    }

    pub fn unsupported(&self, projection: &Projection) -> Vec<Lit> {
        projection.unsupported(self.covered()).map(|vertex| self.literals[vertex]).collect()
    }
}

/// Keeps the table from literals to vertices, so that a small problem costs little to build.
pub(super) struct Builder {
    vertex_of: IdVec<Lit, Option<Vertex>>,
}

impl Builder {
    pub fn new(database: &Database) -> Self {
        Self { vertex_of: IdVec::filled(None, database.literal_count()) }
    }

    /// With `across`, the clauses must share no literal, and the cliques run across them: a clique
    /// along a clause gives what the clause asks, and so never falls short.
    pub fn build(
        &mut self,
        set: &[ClauseId],
        across: bool,
        clauses: &Clauses,
        conflicts: &Conflicts,
        budget: &mut Budget,
    ) -> Flow<Subproblem> {
        let mut literals = IdVec::default();
        let mut supporters = Lists::<Symbol, Vertex>::default();
        for &id in set {
            let vertex =
                |&lit: &Lit| *self.vertex_of[lit].get_or_insert_with(|| literals.push(lit));
            supporters.push(clauses[id].iter().map(vertex));
        }
        let mut graph = Graph::default();
        let mut ticks = 16 * supporters.total_len() + 48 * literals.len();
        for rivals in literals.iter().map(|&lit| conflicts.rivals(lit)) {
            graph.push(rivals.iter().filter_map(|&rival| self.vertex_of[rival]));
            ticks += rivals.len();
        }
        literals.iter().for_each(|&lit| self.vertex_of[lit] = None);
        budget.spend(ticks + 3 * graph.total_len())?;
        let contributions = Lists::grouped(literals.len(), supporters.inverse_pairs());
        let mut alive = Bits::default();
        alive.fill(literals.len());
        let clause_of: IdVec<Vertex, _> = contributions.entries().map(|(_, of)| of[0]).collect();
        let is_across = |a, b| clause_of[a] != clause_of[b];
        let mut cover = if across && !graph.inverse_pairs().all(|(a, b)| is_across(a, b)) {
            Cover::greedy(&filtered(&graph, is_across), alive.row())
        } else {
            Cover::greedy(&graph, alive.row())
        };
        if let Some(choice) = better_cliques(&graph, &cover) {
            cover.rebuild(&filtered(&graph, |a, b| choice[a] == choice[b]), alive.row());
        }
        Ok(Subproblem {
            literals,
            incidence: Incidence { contributions, supporters },
            cover,
            alive,
        })
    }
}

fn filtered(graph: &Graph, keeps: impl Fn(Vertex, Vertex) -> bool) -> Graph {
    let mut sparser = Graph::default();
    for (vertex, rivals) in graph.entries() {
        sparser.push(rivals.iter().copied().filter(|&rival| keeps(vertex, rival)));
    }
    sparser
}

/// A stray conflict can draw a literal out of a large clique, and one such literal spoils a count.
/// So each literal chooses the largest clique that it could join. `None` if all are content.
fn better_cliques(graph: &Graph, cover: &Cover) -> Option<IdVec<Vertex, CliqueId>> {
    let size = |clique| cover.cliques()[clique].len();
    let mut met = IdVec::filled(0, cover.cliques().len());
    let mut choice = IdVec::default();
    let mut has_moves = false;
    for (vertex, rivals) in graph.entries() {
        let mut best = cover.clique_of(vertex)?;
        let mut best_size = size(best);
        if rivals.len() + 1 >= 2 * best_size {
            let cliques = || rivals.iter().filter_map(|&rival| cover.clique_of(rival));
            for clique in cliques() {
                met[clique] += 1;
                if met[clique] == size(clique) && size(clique) >= best_size {
                    (best, best_size, has_moves) = (clique, size(clique) + 1, true);
                }
            }
            cliques().for_each(|clique| met[clique] = 0);
        }
        choice.push(best);
    }
    has_moves.then_some(choice)
}
