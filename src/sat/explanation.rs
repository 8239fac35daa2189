//! What a picture of a formula needs: a finished run in, cliques and conflicts in DIMACS numbers out.

use std::cmp::Reverse;

use super::conflicts::{Conflicts, Pair, literals_of_clauses};
use super::database::Database;
use super::literal::{Lit, Numbering};
use super::passes::clique::Count;
use super::schedule::Schedule;
use super::{Constraint, Formula, Stats, Verdict};
use crate::bits::Bits;
use crate::contribution::Vertex;
use crate::contribution::cover::Cover;
use crate::index::{IdVec, Idx, Lists};

/// The conflict graph of a formula by clique, and what the passes made of it.
///
/// If a count with cliques refutes the formula, these are its clauses and cliques. Otherwise there
/// are no clauses, and the cliques cover all conflicts' literals. Nothing is cut to size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The variables of the input.
    pub variable_count: u32,
    /// The clauses of the input.
    pub clause_count: usize,
    /// What the passes decided, without search.
    pub verdict: Verdict,
    /// The clauses of the count that refutes, less the literals that were known to be false.
    pub objective: Vec<Vec<i32>>,
    /// Disjoint cliques, the largest first.
    pub cliques: Vec<Clique>,
    /// The conflicts between literals of different cliques, each once.
    pub other_conflicts: Vec<(i32, i32)>,
    /// The literals that are true in every model, as far as the passes found. Empty if the
    /// formula was refuted by other means than a count with cliques.
    pub forced: Vec<i32>,
    /// The constraints whose sum refutes the formula, if cardinalities or XORs do. Those that
    /// demand come before those that limit.
    pub sum: Vec<Constraint>,
    /// The work of the passes.
    pub stats: Stats,
}

/// Literals of which at most one is true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clique {
    /// By rising variable.
    pub literals: Vec<i32>,
    /// The most clauses of the objective that one of them satisfies; 0 without an objective.
    pub contribution: usize,
}

impl Explanation {
    pub(super) fn new(
        formula: &Formula,
        numbering: &Numbering,
        schedule: &mut Schedule,
        verdict: Verdict,
    ) -> Self {
        let is_refuted = matches!(verdict, Verdict::Unsatisfiable(_));
        let mut explanation = Self {
            variable_count: formula.variable_count(),
            clause_count: formula.clause_count(),
            verdict,
            objective: Vec::new(),
            cliques: Vec::new(),
            other_conflicts: Vec::new(),
            sum: schedule.database.refuting_sum.iter().map(|it| it.export(numbering)).collect(),
            stats: std::mem::take(&mut schedule.stats),
            forced: schedule.database.propagator.facts().map(|l| numbering.export(l)).collect(),
        };
        if let Some((count, conflicts)) = &schedule.refuting {
            explanation.show_count(count, conflicts, numbering);
        } else if is_refuted {
            // The refuted database holds a contradiction, so the picture is of the input.
            explanation.forced.clear();
            let mut database = Database::new(formula, numbering, None);
            if database.load().is_ok() {
                explanation.show_cover(&mut database, &[], numbering);
            }
        } else {
            explanation.show_cover(&mut schedule.database, &schedule.probed.all(), numbering);
        }
        explanation
    }

    fn show_count(&mut self, count: &Count, conflicts: &Conflicts, numbering: &Numbering) {
        self.objective = count.clauses.iter().map(|clause| numbering.export_all(clause)).collect();
        let cliques = count.cliques.iter().map(|c| (c.literals.clone(), c.contribution));
        self.show(cliques.collect(), conflicts, numbering);
    }

    fn show_cover(&mut self, database: &mut Database, probed: &[&[Pair]], numbering: &Numbering) {
        database.simplify();
        let literals = literals_of_clauses(database, 2);
        let conflicts = Conflicts::new(database, probed, &literals);
        let mut graph = Lists::<Vertex, Vertex>::default();
        for lit in (0..database.literal_count()).map(Lit::new) {
            graph.push(conflicts.rivals(lit).iter().map(|rival| Vertex::new(rival.index())));
        }
        let in_conflict = Bits::of(graph.len(), graph.ids().filter(|&id| !graph[id].is_empty()));
        let cover = Cover::greedy(&graph, in_conflict.row());
        let literals = |clique: &[Vertex]| clique.iter().map(|v| Lit::new(v.index())).collect();
        let cliques = cover.cliques().entries().map(|(_, clique)| (literals(clique), 0));
        self.show(cliques.collect(), &conflicts, numbering);
    }

    fn show(
        &mut self,
        mut cliques: Vec<(Vec<Lit>, usize)>,
        conflicts: &Conflicts,
        numbering: &Numbering,
    ) {
        cliques.iter_mut().for_each(|(literals, _)| literals.sort_unstable());
        cliques.sort_by_key(|(literals, _)| (Reverse(literals.len()), literals[0]));
        let mut is_earlier = IdVec::filled(false, 2 * numbering.variable_count());
        for (literals, contribution) in cliques {
            for &lit in &literals {
                let rivals = conflicts.rivals(lit).iter().filter(|&&rival| is_earlier[rival]);
                let pair = |&rival| (numbering.export(rival), numbering.export(lit));
                self.other_conflicts.extend(rivals.map(pair));
            }
            literals.iter().for_each(|&lit| is_earlier[lit] = true);
            self.cliques.push(Clique { literals: numbering.export_all(&literals), contribution });
        }
    }
}
