//! The contribution problem: pick vertices that do not conflict and that cover every symbol.
//!
//! At most one vertex of a clique of conflicts can be picked. So for any set of symbols, an
//! *objective*, each clique contributes at most as much as its best vertex. If the cliques together
//! fall short of the objective there is no solution, and a vertex that would make them fall short
//! is in none. This test is *projection consistency*. The planner and the CNF passes both use it
//! from here. It extends to symbols that demand several vertices, and to sets with a capacity.
//!
//! # Example
//!
//! Three talks need a slot each. A slot takes one talk, and there are two slots.
//!
//! ```
//! use cliqueplan::Control;
//! use cliqueplan::contribution::{Consistency, Outcome, Problem};
//!
//! let mut problem = Problem::new();
//! let talks = [(); 3].map(|()| problem.add_symbol());
//! for _slot in 0..2 {
//!     let bookings = talks.map(|talk| problem.add_vertex([talk]));
//!     problem.add_conflicts(&bookings);
//! }
//! let Outcome::Impossible(why) = problem.solve(Consistency::Projection, &Control::new())? else {
//!     panic!("three talks do not fit two slots");
//! };
//! assert_eq!((why.symbols().len(), why.cliques().len()), (3, 2));
//! # Ok::<(), cliqueplan::Stop>(())
//! ```

pub(crate) mod assignment;
pub(crate) mod cover;
pub(crate) mod incidence;
pub(crate) mod instance;
pub(crate) mod matching;
pub(crate) mod objectives;
mod outcome;
mod problem;
pub(crate) mod projection;
mod pruner;
mod quotas;
pub(crate) mod search;
#[cfg(test)]
mod tests;
pub(crate) mod timetable;
pub(crate) mod trail;

pub use outcome::{Capacity, Outcome, Refutation};
pub use problem::Problem;
pub(crate) use pruner::CountingSchedule;

use crate::index::{Idx, index_type};

index_type!(
    /// Something that can be picked.
    pub struct Vertex
);
index_type!(
    /// Something that must be covered.
    pub struct Symbol
);

impl Vertex {
    /// How many vertices were added to the problem before this one.
    pub fn position(self) -> usize {
        self.index()
    }
}

impl Symbol {
    /// How many symbols were added to the problem before this one.
    pub fn position(self) -> usize {
        self.index()
    }
}

/// How much counting the search does. It changes the effort, never the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consistency {
    /// No counting: a picked vertex only rules out the vertices that it conflicts with.
    None,
    /// A vertex is ruled out when the other cliques contribute less than it leaves uncovered.
    #[default]
    Projection,
    /// The same, with the other cliques counted on only those symbols that it leaves uncovered.
    /// With capacities or demands it counts as [`Self::Projection`] does.
    Strong,
}
