//! Finds the XOR constraints that are written out as clauses.
//!
//! A clause forbids one assignment of its variables. When the clauses over the same n variables
//! forbid all 2^(n-1) assignments of one parity, the variables sum to the other.

use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use rustc_hash::FxHasher;

use super::Xor;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Clauses;
use crate::sat::literal::{Lit, Var};

/// Half a million clauses encode an XOR of this length.
const MAX_LENGTH: usize = 20;

/// Equivalences alone are left to probing, so they are sought only beside a longer constraint.
pub(super) fn recover(clauses: &Clauses, budget: &mut Budget) -> Flow<Vec<Xor>> {
    let mut xors = of_length(3..=MAX_LENGTH, clauses, budget)?;
    if !xors.is_empty() {
        xors.extend(of_length(2..=2, clauses, budget)?);
    }
    Ok(xors)
}

fn of_length(
    lengths: RangeInclusive<usize>,
    clauses: &Clauses,
    budget: &mut Budget,
) -> Flow<Vec<Xor>> {
    let fitting = clauses.entries().filter(|(_, clause)| lengths.contains(&clause.len()));
    let mut keyed: Vec<_> = fitting.map(|(id, clause)| (key(clause), id)).collect();
    budget.spend(4 * keyed.len())?;
    keyed.sort_unstable();
    let mut xors = Vec::new();
    for group in keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() >= 2) {
        let first = &clauses[group[0].1];
        let needed = 1 << (first.len() - 1);
        if group.len() < needed {
            continue;
        }
        // Equal keys do not prove equal variables and parity.
        let members = group.iter().map(|&(_, id)| &clauses[id]).filter(|&clause| {
            variables(clause).eq(variables(first)) && forbids_odd(clause) == forbids_odd(first)
        });
        let mut forbidden: Vec<u32> = members.map(forbidden_assignment).collect();
        forbidden.sort_unstable();
        forbidden.dedup();
        if forbidden.len() == needed {
            xors.push(Xor { variables: variables(first).collect(), is_odd: !forbids_odd(first) });
        }
    }
    Ok(xors)
}

fn variables(clause: &[Lit]) -> impl Iterator<Item = Var> {
    clause.iter().map(|lit| lit.var())
}

fn forbidden_assignment(clause: &[Lit]) -> u32 {
    clause.iter().fold(0, |bits, lit| 2 * bits + u32::from(!lit.is_positive()))
}

fn forbids_odd(clause: &[Lit]) -> bool {
    forbidden_assignment(clause).count_ones() % 2 == 1
}

fn key(clause: &[Lit]) -> u64 {
    let mut hasher = FxHasher::with_seed(clause.len());
    variables(clause).for_each(|var| var.hash(&mut hasher));
    forbids_odd(clause).hash(&mut hasher);
    hasher.finish()
}
