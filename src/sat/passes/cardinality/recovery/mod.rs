//! Recovers "at most k" from its encodings: a formula in, proven constraints out.
//!
//! "At least k of n" is "at most n - k" of the negations. Clauses are split into clusters by their
//! auxiliary variables, and what a cluster implies of its inputs is then found and proven by search,
//! much as Reeves, Heule and Bryant (2024) do for "at most one". So the shape of the clauses only
//! proposes where to look.

mod auxiliaries;
mod cdcl;
mod clusters;
mod counter;
mod direct;
mod encoding;
mod signs;

use std::cell::Cell;
use std::rc::Rc;

use super::AtMost;
use crate::bits::Bits;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};
use crate::sat::proof::{Proof, Step};
use clusters::Clusters;
use counter::Counter;
use direct::Found;
pub(super) use direct::clauses_of;
use encoding::Encoding;

/// The search on a cluster may take this many ticks for each of its literals.
const TICKS_PER_LITERAL: u64 = 20_000;
/// And this many at most, which bounds the memory of its learned clauses.
const MAX_TICKS_PER_CLUSTER: u64 = 1_000_000_000;
/// How often clusters that bound nothing are joined further.
const MAX_GROWTHS: usize = 8;

/// A constraint that the formula implies.
pub(super) struct Recovered {
    pub constraint: AtMost,
    /// Kept only under a proof. A direct encoding needs none.
    evidence: Option<(Rc<Encoding>, Counter)>,
    step: Cell<Option<Step>>,
}

/// It keeps its place, so that a later turn goes on from there.
#[derive(Default)]
pub(super) struct Recovery {
    found: Vec<Rc<Recovered>>,
    /// The auxiliary variables of the encodings that were found.
    explained: Bits<Var>,
    direct: Option<Found>,
    clusters: Option<Clusters>,
    pending: Vec<ClauseId>,
    failed: Vec<ClauseId>,
    growths: usize,
}

impl Recovery {
    pub fn run(&mut self, database: &mut Database, budget: &mut Budget) -> Flow {
        if self.direct.is_none() {
            let direct = direct::recover(database, budget)?;
            self.found.extend(direct.constraints.iter().map(|it| Recovered::new(it.clone(), None)));
            self.direct = Some(direct);
            self.explained.reset(database.variable_count());
        }
        if self.clusters.is_none() && self.growths < MAX_GROWTHS {
            self.pending = self.clusters.insert(Clusters::new(database, budget)?).all();
        }
        while let Some(clusters) = &mut self.clusters {
            if let Some(&cluster) = self.pending.last() {
                let found = bounds_of(cluster, clusters, database, budget)?;
                self.pending.pop();
                // A single adder may bound its inputs and outputs as one clause does.
                if found.iter().all(|it| it.constraint.is_clause()) {
                    self.failed.push(cluster);
                } else {
                    self.explained.insert_all(clusters.own_variables(cluster));
                }
                self.found.extend(found);
            } else if self.growths < MAX_GROWTHS && !self.failed.is_empty() {
                self.pending = clusters.grow(&self.failed, budget)?;
                let unchanged = Bits::of(database.input().0.clause_count(), clusters.all());
                let grown =
                    Bits::of(database.input().0.clause_count(), self.pending.iter().copied());
                self.failed.retain(|&id| unchanged.contains(id) && !grown.contains(id));
                self.growths = if self.pending.is_empty() { MAX_GROWTHS } else { self.growths + 1 };
            } else {
                (self.clusters, self.growths) = (None, MAX_GROWTHS);
            }
        }
        Ok(())
    }

    /// Without those that turned out to be parts of an encoding.
    pub fn constraints(&self) -> impl Iterator<Item = &Rc<Recovered>> {
        self.found.iter().filter(|it| !self.has_auxiliary(&it.constraint.literals))
    }

    fn has_auxiliary(&self, literals: &[Lit]) -> bool {
        literals.iter().any(|lit| self.explained.contains(lit.var()))
    }

    /// Whether `clause` is a part of an encoding that was found.
    pub fn explains(&self, clause: &[Lit]) -> bool {
        self.direct
            .as_ref()
            .is_some_and(|direct| self.has_auxiliary(clause) || direct.subsume(clause))
    }
}

fn bounds_of(
    cluster: ClauseId,
    clusters: &Clusters,
    database: &Database,
    budget: &mut Budget,
) -> Flow<Vec<Rc<Recovered>>> {
    let encoding = Rc::new(clusters.encoding(cluster));
    let size = encoding.clauses.total_len();
    budget.spend(64 + 32 * size)?;
    let is_input = |var| clusters.is_input(var);
    let allowed = MAX_TICKS_PER_CLUSTER.min(TICKS_PER_LITERAL * size as u64);
    let bounds = budget.within(allowed, |budget| encoding.bounds(is_input, budget))?;
    let recovered = |(constraint, counter)| {
        Recovered::new(constraint, database.proof.is_some().then(|| (encoding.clone(), counter)))
    };
    Ok(bounds.into_iter().flatten().map(recovered).collect())
}

impl Recovered {
    fn new(constraint: AtMost, evidence: Option<(Rc<Encoding>, Counter)>) -> Rc<Self> {
        Rc::new(Self { constraint, evidence, step: Cell::new(None) })
    }

    /// The search is run again, as most constraints never need a proof.
    pub fn log(&self, proof: &mut Proof, budget: &Budget) -> Flow<Step> {
        if let Some(step) = self.step.get() {
            return Ok(step);
        }
        let step = match &self.evidence {
            Some((encoding, counter)) => counter.log(encoding, proof, &mut budget.unlimited())?,
            None => direct::log(&self.constraint, proof, budget)?,
        };
        self.step.set(Some(step));
        Ok(step)
    }
}
