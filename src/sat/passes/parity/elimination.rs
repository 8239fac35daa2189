//! Sparse Gaussian elimination modulo 2. Every step adds one row to another, which keeps the
//! solutions. Short rows and rare variables go first, to keep the rows short.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::Xor;
use crate::bits::Bits;
use crate::index::{IdVec, index_type};
use crate::sat::budget::{Budget, Flow};
use crate::sat::literal::Var;

index_type! {
    /// A row has the position of the XOR that it started as.
    pub(in crate::sat) struct RowId
}

pub(in crate::sat) struct System {
    rows: IdVec<RowId, Xor>,
    /// For each variable, a superset of the unsolved rows that hold it.
    rows_with: IdVec<Var, Vec<RowId>>,
    /// Each row with the variable that it was solved for, which no later row holds.
    pivots: Vec<(Var, RowId)>,
    /// Each row that changed, with the row that was added to it.
    additions: Vec<(RowId, RowId)>,
}

impl System {
    pub fn new(xors: Vec<Xor>, variable_count: usize) -> Self {
        let rows = IdVec::from(xors);
        let mut rows_with = IdVec::filled(Vec::new(), variable_count);
        for (id, xor) in rows.entries() {
            xor.variables.iter().for_each(|&var| rows_with[var].push(id));
        }
        Self { rows, rows_with, pivots: Vec::new(), additions: Vec::new() }
    }

    /// Solves every row for one variable. Returns the row that becomes 0 = 1, if one does.
    pub fn triangulate(&mut self, budget: &mut Budget) -> Flow<Option<RowId>> {
        let by_length = |(id, xor): (RowId, &Xor)| Reverse((xor.variables.len(), id));
        let mut queue: BinaryHeap<_> = self.rows.entries().map(by_length).collect();
        let mut done = Bits::empty(self.rows.len());
        while let Some(Reverse((length, id))) = queue.pop() {
            if length != self.rows[id].variables.len() || !done.insert(id) {
                continue;
            }
            let variables = self.rows[id].variables.iter().copied();
            let Some(pivot) = variables.min_by_key(|&var| self.rows_with[var].len()) else {
                if self.rows[id].is_odd {
                    return Ok(Some(id));
                }
                continue;
            };
            self.pivots.push((pivot, id));
            for other in std::mem::take(&mut self.rows_with[pivot]) {
                if !done.contains(other) && self.rows[other].variables.binary_search(&pivot).is_ok()
                {
                    let gained = |var| self.rows_with[var].push(other);
                    self.rows[other] = sum(&self.rows[other], &self.rows[id], gained, budget)?;
                    self.additions.push((other, id));
                    queue.push(by_length((other, &self.rows[other])));
                }
            }
        }
        Ok(None)
    }

    /// The true variables in the solution of a triangular system whose free variables are false.
    pub fn solution(&self) -> Bits<Var> {
        let mut true_variables = Bits::empty(self.rows_with.len());
        for (pivot, _, xor) in self.solved().rev() {
            let ones = xor.variables.iter().filter(|&&var| true_variables.contains(var)).count();
            if (ones % 2 == 1) != xor.is_odd {
                true_variables.insert(pivot);
            }
        }
        true_variables
    }

    /// Takes each pivot of a triangular system out of the earlier rows too.
    pub fn reduce(&mut self, budget: &mut Budget) -> Flow {
        let mut reduced_row: IdVec<Var, Option<RowId>> = IdVec::filled(None, self.rows_with.len());
        for &(pivot, id) in self.pivots.iter().rev() {
            for var in self.rows[id].variables.clone() {
                if let Some(later) = reduced_row[var] {
                    self.rows[id] = sum(&self.rows[id], &self.rows[later], |_| (), budget)?;
                    self.additions.push((id, later));
                }
            }
            reduced_row[pivot] = Some(id);
        }
        Ok(())
    }

    pub fn solved(&self) -> impl DoubleEndedIterator<Item = (Var, RowId, &Xor)> {
        self.pivots.iter().map(|&(pivot, id)| (pivot, id, &self.rows[id]))
    }

    /// The first XORs that have the same sum as `rows` have now.
    pub fn origins(&self, rows: &[RowId]) -> Vec<RowId> {
        let mut origins = Bits::of(self.rows.len(), rows.iter().copied());
        for &(changed, added) in self.additions.iter().rev() {
            if origins.contains(changed) {
                origins.flip(added);
            }
        }
        origins.iter().collect()
    }

    /// The ticks that [`Self::origins`] takes.
    pub fn history_len(&self) -> usize {
        self.additions.len()
    }
}

/// Calls `gained` with each variable of the sum that `row` lacks.
fn sum(row: &Xor, added: &Xor, mut gained: impl FnMut(Var), budget: &mut Budget) -> Flow<Xor> {
    let (mut own, mut other) = (&row.variables[..], &added.variables[..]);
    budget.spend(8 + own.len() + other.len())?;
    let mut variables = Vec::with_capacity(own.len() + other.len());
    while let [next, rest @ ..] = other {
        match own.first().map_or(Ordering::Greater, |first| first.cmp(next)) {
            Ordering::Less => {
                variables.push(own[0]);
                own = &own[1..];
            }
            Ordering::Equal => (own, other) = (&own[1..], rest),
            Ordering::Greater => {
                variables.push(*next);
                gained(*next);
                other = rest;
            }
        }
    }
    variables.extend_from_slice(own);
    Ok(Xor { variables, is_odd: row.is_odd != added.is_odd })
}
