//! Counts with "at most k" and "at least k": the passes `cardinality`, `weights` and `propagator`.
//!
//! The constraints are [recovered](recovery) from their encodings, and joined by the other clauses
//! and by cliques. Each method then proposes a [sum] of them, which is checked exactly.

mod cliques;
mod constraints;
mod flow;
mod network;
#[cfg(feature = "cadical")]
mod propagator;
mod recovery;
mod rounding;
mod routes;
mod sum;
#[cfg(test)]
mod tests;
mod weights;

use crate::sat::Stats;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use constraints::{AtMost, Constraints};
use recovery::Recovery;

/// What the three passes share, and keep between their turns.
#[derive(Default)]
pub(in crate::sat) struct Counts {
    recovery: Recovery,
    /// With the number of clauses that had been derived when they were collected.
    constraints: Option<(Constraints, usize)>,
    #[cfg(feature = "cadical")]
    search: Option<propagator::CountingSearch>,
}

impl Counts {
    /// The pass `cardinality`.
    pub fn count(
        &mut self,
        database: &mut Database,
        budget: &mut Budget,
        stats: &mut Stats,
    ) -> Flow {
        let recovered = self.recovery.run(database, budget);
        stats.cardinality_constraints = self.recovery.constraints().count();
        recovered?;
        let constraints = self.constraints(database, budget)?;
        if constraints.are_all_clauses() {
            return Ok(());
        }
        flow::count(constraints, database, budget, stats)?;
        rounding::count(constraints, database, budget)?;
        routes::count(constraints, database, budget)
    }

    /// The pass `weights`.
    pub fn weigh(
        &mut self,
        database: &mut Database,
        budget: &mut Budget,
        stats: &mut Stats,
    ) -> Flow {
        weights::run(self.constraints(database, budget)?, database, budget, stats)
    }

    /// The pass `propagator`.
    #[cfg(feature = "cadical")]
    pub fn search(
        &mut self,
        database: &mut Database,
        budget: &mut Budget,
        stats: &mut Stats,
    ) -> Flow {
        if self.search.is_none() {
            let constraints = Constraints::collect(&self.recovery, database, budget)?;
            self.search = propagator::CountingSearch::new(constraints, database, budget)?;
        }
        self.search.iter_mut().try_for_each(|search| search.run(database, budget, stats))?;
        self.search = None;
        Ok(())
    }

    fn constraints(
        &mut self,
        database: &mut Database,
        budget: &mut Budget,
    ) -> Flow<&mut Constraints> {
        let current = self.constraints.take().filter(|it| it.1 == database.derived().len());
        let current = match current {
            Some(current) => current,
            None => {
                (Constraints::collect(&self.recovery, database, budget)?, database.derived().len())
            }
        };
        Ok(&mut self.constraints.insert(current).0)
    }
}
