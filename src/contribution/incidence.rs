//! Which vertex contributes which symbol, looked up from either side.

use super::{Symbol, Vertex};
use crate::index::Lists;

/// Change `contributions`, then call [`Incidence::index_supporters`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Incidence {
    /// No list may hold a symbol twice.
    pub contributions: Lists<Vertex, Symbol>,
    /// The inverse of `contributions`. The search tries supporters in this order.
    pub supporters: Lists<Symbol, Vertex>,
}

impl Incidence {
    pub fn new(symbols: usize, contributions: Lists<Vertex, Symbol>) -> Self {
        let mut incidence = Self { contributions, supporters: Lists::default() };
        incidence.index_supporters(symbols);
        incidence
    }

    pub fn index_supporters(&mut self, symbols: usize) {
        self.supporters.regroup(symbols, self.contributions.inverse_pairs());
    }

    pub fn vertex_count(&self) -> usize {
        self.contributions.len()
    }

    pub fn symbol_count(&self) -> usize {
        self.supporters.len()
    }
}
