//! Cliques that together hold every conflict between the literals of some variables.
//!
//! Unlike a [cover](crate::contribution::cover) of the vertices, they overlap, so that a count can
//! choose among them. Each grows greedily around a conflict that none before it holds.

use super::constraints::AtMost;
use crate::bits::Bits;
use crate::contribution::Vertex;
use crate::contribution::cover::Growth;
use crate::index::{IdVec, Idx, Lists, indices};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};

/// With more conflicts than this, which take about 400 MiB, there are no cliques.
const MAX_CONFLICTS: usize = 50_000_000;

/// The clauses among `known` that are cliques come first, as they make equations.
pub(super) fn cover_conflicts<'a>(
    variables: &Bits<Var>,
    known: impl Iterator<Item = &'a AtMost>,
    database: &Database,
    budget: &mut Budget,
) -> Flow<Vec<AtMost>> {
    let Some(graph) = conflicts(variables, database, budget)? else { return Ok(Vec::new()) };
    let mut cliques = Cliques { found: Vec::new(), of: IdVec::filled(Vec::new(), graph.len()) };
    let mut near = Bits::empty(graph.len());
    for clause in known.filter(|it| it.is_clause() && it.literals.len() > 2) {
        let members =
            Vec::from_iter(clause.literals.iter().map(|&lit| Vertex::new((!lit).index())));
        if is_clique(&members, &graph, &mut near, budget)? {
            cliques.add(&members);
        }
    }
    let (mut growth, mut held) = (Growth::new(graph.len()), Bits::empty(graph.len()));
    for (vertex, rivals) in graph.entries() {
        let fellows = cliques.of[vertex].iter().flat_map(|&position| &cliques.found[position]);
        budget.spend(2 * fellows.clone().count())?;
        held.insert_all(fellows.copied());
        for &rival in rivals {
            if held.contains(rival) {
                continue;
            }
            near.insert_all(graph[rival].iter().copied().chain([rival]));
            let shared = rivals.iter().filter(|&&other| near.contains(other));
            budget.spend(rivals.len() + 3 * shared.map(|&it| graph[it].len()).sum::<usize>())?;
            let members = growth.clique_around(&graph, vertex, near.row());
            held.insert_all(members.iter().copied());
            cliques.add(members);
            graph[rival].iter().chain([&rival]).for_each(|&other| near.remove(other));
        }
        rivals.iter().chain([&vertex]).for_each(|&other| held.remove(other));
    }
    let literal = |vertex: &Vertex| Lit::new(vertex.index());
    Ok(cliques.found.iter().map(|clique| AtMost::new(clique.iter().map(literal), 1)).collect())
}

/// With a vertex at the index of each literal. Chains of binary clauses show the conflicts in the
/// usual encodings of "at most one". They end at `variables`: a conflict through one
/// of those is only the sum of two others.
fn conflicts(
    variables: &Bits<Var>,
    database: &Database,
    budget: &mut Budget,
) -> Flow<Option<Lists<Vertex, Vertex>>> {
    let (mut graph, mut met) = (Lists::default(), Bits::empty(database.literal_count()));
    let is_end = |lit: Lit| variables.contains(lit.var());
    let (mut reached, mut pending) = (Vec::new(), Vec::new());
    for start in indices::<Lit>(database.literal_count()) {
        pending.extend(is_end(start).then_some(start));
        while let Some(lit) = pending.pop() {
            let implications = database.propagator.implications(lit);
            budget.spend(4 + 2 * implications.len())?;
            for &implied in implications.iter().filter(|&&implied| met.insert(implied)) {
                reached.push(implied);
                pending.extend((!is_end(implied)).then_some(implied));
            }
        }
        let rivals = reached.iter().filter(|&&it| is_end(it) && it.var() != start.var());
        graph.push(rivals.map(|&implied| Vertex::new((!implied).index())));
        reached.drain(..).for_each(|lit| met.remove(lit));
        if graph.total_len() > 2 * MAX_CONFLICTS {
            return Ok(None);
        }
    }
    Ok(Some(graph))
}

struct Cliques {
    found: Vec<Vec<Vertex>>,
    of: IdVec<Vertex, Vec<usize>>,
}

impl Cliques {
    fn add(&mut self, members: &[Vertex]) {
        members.iter().for_each(|&member| self.of[member].push(self.found.len()));
        self.found.push(members.to_vec());
    }
}

/// `scratch` is empty before and after.
fn is_clique(
    members: &[Vertex],
    graph: &Lists<Vertex, Vertex>,
    scratch: &mut Bits<Vertex>,
    budget: &mut Budget,
) -> Flow<bool> {
    scratch.insert_all(members.iter().copied());
    let mut ticks = members.len();
    let is_clique = members.iter().all(|&member| {
        ticks += graph[member].len();
        graph[member].iter().filter(|&&it| scratch.contains(it)).count() + 1 == members.len()
    });
    members.iter().for_each(|&member| scratch.remove(member));
    budget.spend(ticks).map(|()| is_clique)
}
