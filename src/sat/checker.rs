//! VeriPB, for the unit tests.
//!
//! Its dependencies implement more operators, so in these builds `string + &string` needs `as_str`.

use std::fs;
use std::path::Path;

use super::Formula;

pub(crate) fn check(formula: &Formula, proof: &[u8]) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    formula.write(fs::File::create(folder.path().join("fewer.cnf")).unwrap()).unwrap();
    fs::write(folder.path().join("fewer.pbp"), proof).unwrap();
    check_folder(folder.path())
}

pub(crate) fn check_folder(folder: &Path) -> Result<(), String> {
    let arguments = veripb::args::Args {
        formula: folder.join("fewer.cnf"),
        derivation: folder.join("fewer.pbp"),
        print_verification_result: false,
        ..Default::default()
    };
    veripb::run_checker(arguments).map_err(|error| format!("{error:#}"))
}
