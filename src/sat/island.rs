//! Extracts an island: clauses in, a large subset out whose models are connected by single flips.
//!
//! The greedy algorithm of the islands paper. It picks a literal, takes the clauses that hold it and
//! gives up those that hold its negation. From any model of the island, making the picked literals
//! true in their order breaks no clause of it: a clause with the negation of one holds an earlier
//! one. So all its models are connected.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::Formula;
use super::database::Clauses;
use super::formula::ClauseId;
use super::literal::{Lit, Numbering};
use crate::bits::Bits;
use crate::index::{IdVec, Lists, indices};

/// How the next literal l is picked, where #l counts the remaining clauses that hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// The least #¬l.
    FewestLost,
    /// The greatest #l − #¬l.
    Difference,
    /// The greatest #l / #¬l.
    #[default]
    Ratio,
    /// The greatest #l / (#l + #¬l). It ranks literals exactly as [`Self::Ratio`] does.
    Share,
}

/// A subset of a formula's clauses whose models are connected by single flips.
///
/// ```
/// use cliqueplan::sat::{Formula, Heuristic, Island};
///
/// let formula: Formula = "p cnf 2 3\n1 2 0\n1 -2 0\n-1 -2 0\n".parse()?;
/// let island = Island::extract(&formula, Heuristic::Ratio);
/// assert_eq!(island.formula().clause_count(), 2);
/// assert!(island.formula().check_model(island.primal_literals()).is_ok());
/// # Ok::<(), cliqueplan::sat::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Island {
    formula: Formula,
    primal_literals: Vec<i32>,
}

impl Island {
    /// Extracts greedily, in time near-linear in the size of `formula`.
    pub fn extract(formula: &Formula, heuristic: Heuristic) -> Self {
        let numbering = Numbering::of(formula);
        let mut clauses = Clauses::default();
        let mut tautologies = Bits::empty(formula.clause_count());
        let mut clause = Vec::new();
        for (id, numbers) in formula.clauses.entries() {
            if !numbering.import_clause(numbers, &mut clause) {
                tautologies.insert(id);
                clause.clear();
            }
            clauses.push(clause.iter().copied());
        }
        let (mut members, primal) = extract(&clauses, 2 * numbering.variable_count(), heuristic);
        members.unite(tautologies.row());
        let mut island = Formula::new(formula.variable_count());
        members.iter().for_each(|id| island.add_clause(formula.clauses[id].iter().copied()));
        Self { formula: island, primal_literals: numbering.export_all(&primal) }
    }

    /// The clauses of the island, in the order and with the variables of the whole formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The literals in the order picked. Every assignment that holds them is on the island.
    pub fn primal_literals(&self) -> &[i32] {
        &self.primal_literals
    }
}

/// The clauses of the island and its primal literals.
pub(super) fn extract(
    clauses: &Clauses,
    literal_count: usize,
    heuristic: Heuristic,
) -> (Bits<ClauseId>, Vec<Lit>) {
    let with_literal = Lists::grouped(literal_count, clauses.inverse_pairs());
    let mut counts: IdVec<Lit, usize> = with_literal.entries().map(|(_, ids)| ids.len()).collect();
    let rank = |lit: Lit, counts: &IdVec<Lit, usize>| {
        (counts[lit] > 0).then(|| Rank::new(heuristic, lit, counts[lit], counts[!lit]))
    };
    let mut queue: BinaryHeap<_> =
        indices(literal_count).filter_map(|l| rank(l, &counts)).collect();
    let (mut members, mut gone) = (Bits::empty(clauses.len()), Bits::empty(clauses.len()));
    let (mut primal, mut changed) = (Vec::new(), Vec::new());
    while let Some(best) = queue.pop() {
        let Reverse(lit) = best.lit;
        if rank(lit, &counts) != Some(best) {
            continue;
        }
        primal.push(lit);
        members.insert_all(with_literal[lit].iter().copied().filter(|&id| !gone.contains(id)));
        for &id in
            with_literal[lit].iter().chain(&with_literal[!lit]).filter(|&&id| gone.insert(id))
        {
            clauses[id].iter().for_each(|&member| counts[member] -= 1);
            changed.extend(clauses[id].iter().map(|member| member.var()));
        }
        changed.sort_unstable();
        changed.dedup();
        let literals = changed.drain(..).flat_map(|var| [var.is(true), var.is(false)]);
        queue.extend(literals.filter_map(|lit| rank(lit, &counts)));
    }
    (members, primal)
}

/// A literal's place in the queue. Ties go to the one that gains more clauses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    score: Fraction,
    gained: usize,
    lit: Reverse<Lit>,
}

impl Rank {
    fn new(heuristic: Heuristic, lit: Lit, gained: usize, lost: usize) -> Self {
        let (plus, minus) = (gained as i64, lost as i64);
        let score = match heuristic {
            Heuristic::FewestLost => Fraction(-minus, 1),
            Heuristic::Difference => Fraction(plus - minus, 1),
            Heuristic::Ratio => Fraction(plus, minus),
            Heuristic::Share => Fraction(plus, plus + minus),
        };
        Self { score, gained, lit: Reverse(lit) }
    }
}

/// A numerator and a denominator. With a denominator of 0 it is above all others.
#[derive(Clone, Copy, Eq)]
struct Fraction(i64, i64);

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0 * other.1).cmp(&(other.0 * self.1))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}
