//! VeriPB, for the unit tests.

#[path = "../../tests/sat/checker.rs"]
mod texts;

use std::fs;
use std::path::Path;

use super::Formula;

pub(crate) fn check(formula: &Formula, proof: &[u8]) -> Result<(), String> {
    let mut dimacs = Vec::new();
    formula.write(&mut dimacs).unwrap();
    texts::check(dimacs, proof)
}

pub(crate) fn check_folder(folder: &Path) -> Result<(), String> {
    let read = |name| fs::read(folder.join(name)).unwrap();
    texts::check(read("fewer.cnf"), read("fewer.pbp"))
}
