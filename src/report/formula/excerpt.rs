//! Cuts the explanation of a formula down to what a picture can hold, and says what is missing.

use std::collections::HashSet;

use serde::Serialize;

use crate::sat::Explanation;

/// How much a picture holds.
pub(super) struct Room {
    pub literals: usize,
    pub literals_per_clique: usize,
    pub conflicts: usize,
    /// Also how many forced literals, and how many literals of one clause.
    pub clauses: usize,
}

/// The start of a list.
#[derive(Serialize)]
pub(super) struct Start<'a> {
    pub shown: &'a [i32],
    pub size: usize,
}

#[derive(Serialize)]
pub(super) struct Clique<'a> {
    pub literals: Start<'a>,
    pub contribution: usize,
}

#[derive(Serialize)]
pub(super) struct Excerpt<'a> {
    pub cliques: Vec<Clique<'a>>,
    pub conflicts: Vec<(i32, i32)>,
    pub clauses: Vec<Start<'a>>,
    pub forced: Start<'a>,
    /// Such as `12 of 300 cliques`.
    pub left_out: Vec<String>,
}

impl<'a> Start<'a> {
    pub fn of(list: &'a [i32], most: usize) -> Self {
        Self { shown: &list[..list.len().min(most)], size: list.len() }
    }
}

impl<'a> Excerpt<'a> {
    /// Keeps the largest cliques, which carry most of a count.
    pub fn new(explanation: &'a Explanation, room: &Room) -> Self {
        let Explanation { cliques: all, other_conflicts, objective, forced, .. } = explanation;
        let mut literals = HashSet::new();
        let mut cliques = Vec::new();
        for clique in all {
            let start = Start::of(&clique.literals, room.literals_per_clique);
            if literals.len() + start.shown.len() > room.literals {
                break;
            }
            literals.extend(start.shown.iter().copied());
            cliques.push(Clique { literals: start, contribution: clique.contribution });
        }
        let is_shown = |(a, b): &&(i32, i32)| literals.contains(a) && literals.contains(b);
        let conflicts: Vec<_> =
            other_conflicts.iter().filter(is_shown).take(room.conflicts).copied().collect();
        let clauses = objective.iter().take(room.clauses);
        let clauses: Vec<_> = clauses.map(|clause| Start::of(clause, room.clauses)).collect();
        let forced = Start::of(forced, room.clauses);

        let members = all.iter().map(|clique| clique.literals.len()).sum();
        let left_out = crate::report::left_out([
            (cliques.len(), all.len(), "cliques"),
            (literals.len(), members, "literals"),
            (conflicts.len(), other_conflicts.len(), "conflicts between cliques"),
            (clauses.len(), objective.len(), "clauses of the count"),
            (forced.shown.len(), forced.size, "forced literals"),
        ]);
        Self { cliques, conflicts, clauses, forced, left_out }
    }
}
