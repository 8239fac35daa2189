//! Seeded generators of planning tasks and of CNF formulas.

pub mod formulas;
pub mod tasks;
