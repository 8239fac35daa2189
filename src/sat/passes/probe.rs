//! Singleton propagation: assumes each literal in turn, and keeps what propagation shows.
//!
//! A literal that ends in a conflict is false. What both signs of a variable imply is true. A
//! literal that one sign implies and the other denies is equivalent to it. Whatever a literal makes
//! false is in conflict with it, which shows at-most-one constraints in any propagating encoding.

use crate::bits::Bits;
use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::{Probed, literals_of_clauses};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::propagation::Implied;
use crate::sat::{Pass, Stats};

/// Bounds the memory of the conflict graph at about 1 GiB.
const MAX_PAIRS: usize = 40_000_000;

/// Where the conflicts go, and between which literals they are wanted.
pub(in crate::sat) struct Recorder<'a> {
    pub probed: &'a mut Probed,
    pub wanted: Bits<Lit>,
}

pub(in crate::sat) fn run(
    database: &mut Database,
    mut recorder: Recorder,
    budget: &mut Budget,
    stats: &mut Stats,
) -> Flow {
    let mut implied = [Vec::new(), Vec::new()];
    let mut lifter = Lifter::new(database);
    'variables: for var in variables_of_long_clauses_first(database) {
        for (lit, implied) in [var.is(true), var.is(false)].into_iter().zip(&mut implied) {
            budget.spend(1 + database.propagator.take_ticks())?;
            if !database.propagator.is_open(lit) {
                continue 'variables;
            }
            if !database.propagator.probe(lit, implied) {
                stats.failed_literals += 1;
                database.derive(&[!lit], Pass::Probe)?;
                continue 'variables;
            }
            budget.spend(implied.len())?;
            recorder.record(database, lit, implied);
        }
        lifter.compare(database, var.is(true), &implied, stats)?;
    }
    Ok(())
}

/// A short budget should go to the literals that a count can use.
fn variables_of_long_clauses_first(database: &Database) -> Vec<Var> {
    let in_long = literals_of_clauses(database, 3);
    let mut variables: Vec<Var> = database.variables().collect();
    variables
        .sort_by_key(|var| !in_long.contains(var.is(true)) && !in_long.contains(var.is(false)));
    variables
}

impl Recorder<'_> {
    fn record(&mut self, database: &mut Database, lit: Lit, implied: &[Implied]) {
        let Probed { chained, deep } = self.probed;
        if !self.wanted.contains(lit) || chained.len() + deep.len() >= MAX_PAIRS {
            return;
        }
        let mut is_deep = false;
        for implied in implied {
            // With these lemmas every pair rests on binary clauses, which propagate both ways.
            if implied.by_long_clause {
                database.log(&[!lit, implied.lit]);
                is_deep = true;
            }
            if self.wanted.contains(!implied.lit) {
                if is_deep { &mut *deep } else { &mut *chained }.push((lit, !implied.lit));
            }
        }
    }
}

/// Compares what the two signs of a variable imply.
struct Lifter {
    follows: Bits<Lit>,
    /// Variables that are tied to an earlier one, so that a class costs only linear clauses.
    tied: Bits<Var>,
}

impl Lifter {
    fn new(database: &Database) -> Self {
        let follows = Bits::empty(database.literal_count());
        Self { follows, tied: Bits::empty(database.variable_count()) }
    }

    fn compare(
        &mut self,
        database: &mut Database,
        lit: Lit,
        [if_true, if_false]: &[Vec<Implied>; 2],
        stats: &mut Stats,
    ) -> Flow {
        self.follows.insert_all(if_true.iter().map(|implied| implied.lit));
        let leads_class = self.tied.insert(lit.var());
        for other in if_false.iter().map(|implied| implied.lit) {
            if self.follows.contains(other) {
                database.log(&[lit, other]);
                database.derive(&[other], Pass::Probe)?;
            } else if self.follows.contains(!other) && leads_class && self.tied.insert(other.var())
            {
                stats.equivalences += 1;
                database.derive_implication(lit, !other, Pass::Probe)?;
                database.derive_implication(!lit, other, Pass::Probe)?;
            }
        }
        if_true.iter().for_each(|implied| self.follows.remove(implied.lit));
        Ok(())
    }
}
