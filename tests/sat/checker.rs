//! VeriPB, for the tests of this folder, of the command and of the library.
//!
//! Its dependencies implement more operators, so in these builds `string + &string` needs `as_str`.

/// `formula` is DIMACS text.
pub fn check(formula: impl AsRef<[u8]>, proof: impl AsRef<[u8]>) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let (formula_path, derivation) = (folder.path().join("f.cnf"), folder.path().join("f.pbp"));
    std::fs::write(&formula_path, formula).unwrap();
    std::fs::write(&derivation, proof).unwrap();
    let arguments = veripb::args::Args {
        formula: formula_path,
        derivation,
        print_verification_result: false,
        ..Default::default()
    };
    veripb::run_checker(arguments).map_err(|error| format!("{error:#}"))
}
