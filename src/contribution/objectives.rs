//! The paper's objectives (section 3.6): symbols grouped by their number of supporters.
//!
//! The matching in [`super::matching`] finds another, often better, objective.

use super::incidence::Incidence;
use super::{Symbol, Vertex};
use crate::bits::Row;

/// Groups of symbols with equally many live supporters, the scarcest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct EqualSupport {
    ranked: Vec<(usize, Symbol)>,
    symbols: Vec<Symbol>,
}

impl EqualSupport {
    pub fn regroup(&mut self, incidence: &Incidence, alive: Row<Vertex>, symbols: &[Symbol]) {
        let support = |symbol: Symbol| {
            incidence.supporters[symbol].iter().filter(|&&vertex| alive.contains(vertex)).count()
        };
        self.ranked.clear();
        self.ranked.extend(symbols.iter().map(|&symbol| (support(symbol), symbol)));
        self.ranked.sort_unstable();
        self.symbols.clear();
        self.symbols.extend(self.ranked.iter().map(|&(_, symbol)| symbol));
    }

    pub fn groups(&self) -> impl Iterator<Item = &[Symbol]> {
        let mut rest = &self.symbols[..];
        let runs = self.ranked.chunk_by(|a, b| a.0 == b.0);
        runs.filter_map(move |run| rest.split_off(..run.len()))
    }
}
