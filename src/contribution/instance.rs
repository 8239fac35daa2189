//! What the search asks of a problem, and what it counts on the way.

use super::incidence::Incidence;
use super::trail::{Conflict, Depth, Trail};
use super::{Symbol, Vertex};
use crate::bits::Row;

/// A contribution problem, with any constraints of its own on top.
pub(crate) trait Instance {
    fn incidence(&self) -> &Incidence;

    /// The vertices that conflict with `vertex`, with room for all vertices.
    fn conflicts(&mut self, vertex: Vertex) -> Row<'_, Vertex>;

    /// The symbols that must be covered too once `vertex` is picked.
    fn demands(&self, _vertex: Vertex) -> &[Symbol] {
        &[]
    }

    /// How much sooner than others `symbol` should be covered.
    fn weight(&self, _symbol: Symbol) -> f32 {
        1.0
    }

    /// Whether `vertex` should be tried before the other supporters of a symbol.
    fn prefers(&self, _vertex: Vertex) -> bool {
        true
    }

    /// Whether to backtrack plainly: symbols are covered in their order, without a look at the
    /// later ones, and a failure undoes the last decision whatever its reason.
    fn is_plain(&self) -> bool {
        false
    }

    /// Applies the instance's own constraints to the decisions that it has not seen yet.
    fn propagate(&mut self, _trail: &mut Trail) -> Result<(), Conflict> {
        Ok(())
    }

    /// The decision at `depth` and all later ones were undone.
    fn undone(&mut self, _depth: Depth) {}

    /// `symbol` has lost all its supporters.
    fn wiped_out(&mut self, _symbol: Symbol) {}

    /// `vertex` was just ruled out for [`Trail::reason`]. Its like may be ruled out too.
    fn refuted(&mut self, _vertex: Vertex, _trail: &mut Trail) {}
}

/// What a search has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub nodes: u64,
    pub failures: u64,
    /// Times that it counted, whether or not that pruned.
    pub attempts: u64,
    /// Conflicts found, and vertices ruled out, by counting.
    pub prunings: u64,
    pub cover_time: std::time::Duration,
}
