//! One module for each pass. A pass reads the database, spends a budget and derives what follows.

pub(super) mod cardinality;
pub(super) mod clique;
pub(super) mod hyper;
pub(super) mod parity;
pub(super) mod path;
pub(super) mod probe;
pub(super) mod walk;
