//! The state of a search: the vertices picked, the vertices ruled out, and why.
//!
//! A *reason* is a set of causes, each a required symbol or a decision. Invariant: no solution that
//! covers the symbols of a removal's reason, and holds its decisions, holds a removed vertex.
//! Undoing a decision undoes every removal made since, so reasons only name standing decisions.

use super::incidence::Incidence;
use super::{Symbol, Vertex};
use crate::bits::{BitMatrix, Bits, Chunk, Row};
use crate::index::{IdVec, Idx, Lists, index_type};

index_type!(
    /// The position of a decision on the trail.
    pub(crate) struct Depth
);
index_type!(
    /// A symbol, or past the symbols a [`Depth`].
    pub(crate) struct Cause
);
index_type!(struct Removal);

/// The state has no solution; [`Trail::reason`] says why.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict;

#[derive(Clone, Copy, Debug)]
struct Decision {
    vertex: Vertex,
    removals_before: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    /// The reason that is being put together, for the next removal or conflict.
    pub reason: Bits<Cause>,
    alive: Bits<Vertex>,
    supporters: Lists<Symbol, Chunk<Vertex>>,
    /// The symbols that must be covered and are not yet.
    open: Bits<Symbol>,
    /// The symbols that are open or covered.
    seen: Bits<Symbol>,
    /// Why an open symbol must be covered.
    opened_by: IdVec<Symbol, Cause>,
    decisions: Vec<Decision>,
    open_before: BitMatrix<Depth, Symbol>,
    seen_before: BitMatrix<Depth, Symbol>,
    removed: BitMatrix<Removal, Vertex>,
    removed_because: BitMatrix<Removal, Cause>,
}

impl Trail {
    /// Starts over. The first `required` symbols are open; a vertex may demand the others.
    pub fn reset(&mut self, incidence: &Incidence, required: usize) {
        let (symbols, vertices) = (incidence.symbol_count(), incidence.vertex_count());
        // Each decision covers a symbol, so there are no more decisions than symbols.
        let causes = 2 * symbols;
        self.reason.reset(causes);
        self.alive.fill(vertices);
        self.supporters.clear();
        for (_, supporters) in incidence.supporters.entries() {
            self.supporters.push(Chunk::pack(supporters));
        }
        self.open.reset(symbols);
        self.open.insert_all((0..required).map(Symbol::new));
        self.seen.assign(self.open.row());
        self.opened_by.clear();
        for symbol in 0..symbols {
            self.opened_by.push(Cause::new(symbol));
        }
        self.decisions.clear();
        self.open_before.reset(0, symbols);
        self.seen_before.reset(0, symbols);
        self.removed.reset(0, vertices);
        self.removed_because.reset(0, causes);
    }

    #[inline(always)]
    pub fn alive(&self) -> Row<'_, Vertex> {
        self.alive.row()
    }

    #[inline(always)]
    pub fn open(&self) -> Row<'_, Symbol> {
        self.open.row()
    }

    #[inline(always)]
    pub fn live_supporters(&self, symbol: Symbol) -> u32 {
        Chunk::count_in(&self.supporters[symbol], self.alive.row())
    }

    pub fn decision_count(&self) -> usize {
        self.decisions.len()
    }

    pub fn decision(&self, depth: Depth) -> Vertex {
        self.decisions[depth.index()].vertex
    }

    /// The picked vertices, in the order of their depths.
    pub fn picked(&self) -> impl Iterator<Item = Vertex> {
        self.decisions.iter().map(|decision| decision.vertex)
    }

    /// Picks `vertex`, which covers `covers` and opens those of `demands` that are not covered.
    #[inline(always)]
    pub fn decide(&mut self, vertex: Vertex, covers: &[Symbol], demands: &[Symbol]) -> Depth {
        self.decisions.push(Decision { vertex, removals_before: self.removed.rows() });
        let depth = self.open_before.push_copy(self.open.row());
        self.seen_before.push_copy(self.seen.row());
        for &symbol in covers {
            self.open.remove(symbol);
            self.seen.insert(symbol);
        }
        for &symbol in demands {
            if self.seen.insert(symbol) {
                self.open.insert(symbol);
                self.opened_by[symbol] = self.cause_of(depth);
            }
        }
        depth
    }

    /// Undoes the decision at `depth` and all that followed it.
    #[inline(always)]
    pub fn undo(&mut self, depth: Depth) {
        let kept = self.decisions[depth.index()].removals_before;
        for removal in kept..self.removed.rows() {
            self.alive.unite(self.removed.row(Removal::new(removal)));
        }
        self.removed.truncate(kept);
        self.removed_because.truncate(kept);
        self.open.assign(self.open_before.row(depth));
        self.seen.assign(self.seen_before.row(depth));
        self.open_before.truncate(depth.index());
        self.seen_before.truncate(depth.index());
        self.decisions.truncate(depth.index());
    }

    /// Rules out `vertices` for [`Self::reason`].
    #[inline(always)]
    pub fn remove_all(&mut self, vertices: Row<Vertex>) {
        if self.alive.intersects(vertices) {
            let removal = self.removed.push_copy(vertices);
            self.removed.row_mut(removal).intersect(self.alive.row());
            self.removed_because.push_copy(self.reason.row());
            self.alive.subtract(vertices);
        }
    }

    /// Rules out one live vertex for [`Self::reason`].
    #[inline(always)]
    pub fn remove(&mut self, vertex: Vertex) {
        let removal = self.removed.push_row();
        self.removed.row_mut(removal).insert(vertex);
        self.removed_because.push_copy(self.reason.row());
        self.alive.remove(vertex);
    }

    #[inline(always)]
    pub fn cause_of(&self, depth: Depth) -> Cause {
        Cause::new(self.supporters.len() + depth.index())
    }

    /// The decision that `cause` stands for; `None` if it stands for the symbol of its own index.
    #[inline(always)]
    pub fn depth_of(&self, cause: Cause) -> Option<Depth> {
        cause.index().checked_sub(self.supporters.len()).map(Depth::new)
    }

    /// Adds a decision to the reason.
    #[inline(always)]
    pub fn blame_decision(&mut self, depth: Depth) {
        self.reason.insert(self.cause_of(depth));
    }

    /// Adds to the reason why `symbol` must be covered.
    #[inline(always)]
    pub fn blame_need(&mut self, symbol: Symbol) {
        self.reason.insert(self.opened_by[symbol]);
    }

    /// Adds to the reason why the dead supporters of `symbol` were removed.
    #[inline(always)]
    pub fn blame_lost_supporters(&mut self, symbol: Symbol) {
        for removal in (0..self.removed.rows()).map(Removal::new) {
            if Chunk::any_in(&self.supporters[symbol], self.removed.row(removal)) {
                self.reason.unite(self.removed_because.row(removal));
            }
        }
    }

    /// Adds to the reason why `vertices` were removed.
    pub fn blame_removal_of(&mut self, vertices: Row<Vertex>) {
        for removal in (0..self.removed.rows()).map(Removal::new) {
            if self.removed.row(removal).intersects(vertices) {
                self.reason.unite(self.removed_because.row(removal));
            }
        }
    }

    /// The symbols of a reason that names no decision.
    pub fn blamed_symbols(&self) -> impl Iterator<Item = Symbol> {
        self.reason.iter().map(|cause| Symbol::new(cause.index()))
    }
}
