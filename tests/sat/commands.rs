//! The commands, as a script sees them.

use std::fs;
use std::path::Path;

use cliqueplan::generate::formulas::pigeonhole;
use cliqueplan::sat::{Formula, Solver, Verdict};
use cliqueplan::{Control, Stop};

use crate::{dimacs, models, only, proofs};

/// The exit status, standard output and standard error. `arguments` are parted by spaces.
fn run(folder: &Path, arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("cliqueplan");
    command.timeout(std::time::Duration::from_secs(60)).current_dir(folder);
    let output = command.args(arguments.split(' ')).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn holes(count: u32) -> String {
    dimacs(&pigeonhole(count).unwrap())
}

#[test]
fn the_sample_files_have_their_outcomes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/cnf");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [case, expected, mention, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let (status, _, errors) = run(&folder, &format!("sat solve {case}.cnf"), "");
        let right = match expected {
            "sat" => 10,
            "unsat" => 20,
            _ => 1,
        };
        assert_eq!(status, right, "{case}");
        assert!(mention == "-" || errors.contains(mention), "{case}: {errors}");
    }
}

#[test]
fn solve_prints_as_the_competition_asks() {
    let solve =
        |flags: &str, input: &str| run(Path::new("."), &format!("sat solve -{flags}"), input);
    let (status, out, _) = solve("", "p cnf 3 2\n-1 0\n1 2 0\n");
    assert!(status == 10 && out.starts_with("s SATISFIABLE\nv -1 2 ") && out.ends_with("3\nv 0\n"));
    assert_eq!(solve(" --no-model", "p cnf 1 1\n1 0\n"), (10, "s SATISFIABLE\n".into(), "".into()));
    let (status, out, errors) = solve(" --stats", &holes(9));
    let reason = "c 10 clauses need 10 true literals from 9 cliques\ns UNSATISFIABLE\n";
    assert_eq!((status, out.as_str()), (20, reason));
    assert!(errors.contains("405 conflicts, 1 objectives"), "{errors}");
    let unknown = (0, "s UNKNOWN\n".into(), String::new());
    assert_eq!(solve(" --no-search --passes probe,parity", &holes(9)), unknown);
    assert_eq!(solve(" --passes pigeon", "").0, 2);
}

#[test]
fn a_proof_appears_whole_or_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (status, _, errors) = run(folder.path(), "sat solve - --proof p", &holes(7));
    assert_eq!((status, errors.as_str()), (20, ""));
    let (_, _, errors) = run(folder.path(), "sat solve - --proof p --passes all", &holes(7));
    assert_eq!(errors, "note: `modified-path` cannot log its steps, so --proof skips it\n");
    let proof = fs::read(folder.path().join("p")).unwrap();
    assert_eq!(proofs::check(&pigeonhole(7).unwrap(), &proof), Ok(()));

    let endless = "sat solve - --proof p --passes islands --effort 1e6 --time-limit 0.1";
    let (status, out, _) = run(folder.path(), endless, &holes(20));
    assert_eq!((status, out.as_str()), (0, "c out of time\ns UNKNOWN\n"));
    assert_eq!(run(folder.path(), "sat solve - --proof p", "nonsense").0, 1);
    assert_eq!(fs::read(folder.path().join("p")).unwrap(), proof);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_bad_path_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for command in
        ["solve no/x", "solve - --proof no/x", "preprocess - -o no/x", "islands - -o no/x"]
    {
        let (status, out, errors) = run(folder.path(), &format!("sat {command}"), "");
        assert!(status == 1 && out.is_empty() && errors.contains("no/x"), "{command}: {errors}");
    }
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let mut full_disk = &mut [0; 100][..];
    let formula = pigeonhole(6).unwrap();
    let error = Solver::new(&formula).proof(&mut full_disk).solve().unwrap_err();
    assert!(error.to_string().starts_with("cannot write the proof"));
}

#[test]
fn a_run_reports_progress_and_can_be_cancelled() {
    let (formula, control) = (pigeonhole(12).unwrap(), Control::new());
    let mut options = only(&[cliqueplan::sat::Pass::Probe]);
    options.search = cfg!(feature = "cadical");
    let solver = Solver::new(&formula).options(options).control(&control);
    let solution = solver.progress(|_| control.cancel()).solve().unwrap();
    assert_eq!(solution.verdict, Verdict::Unknown(Some(Stop::Cancelled)));
}

#[test]
fn preprocess_writes_a_formula_with_the_same_models() {
    let folder = tempfile::tempdir().unwrap();
    let (status, out, _) = run(folder.path(), "sat preprocess -", &holes(4));
    assert!(status == 20 && out.ends_with("\np cnf 20 1\n0\n"));
    let input = "p cnf 5 3\n1 2 0\n1 -2 0\n-1 3 4 0\n";
    let (status, _, errors) = run(folder.path(), "sat preprocess - -o out", input);
    assert_eq!((status, errors.as_str()), (0, "c derived 1 unit\n"));
    let written = fs::read_to_string(folder.path().join("out")).unwrap();
    assert_eq!(written, "p cnf 5 2\n1 0\n3 4 0\n");
}

#[test]
fn islands_prints_json_and_writes_the_island() {
    let folder = tempfile::tempdir().unwrap();
    let input = "p cnf 2 3\n1 2 0\n1 -2 0\n-1 -2 0\n";
    let (_, out, _) = run(folder.path(), "sat islands - --json -o out", input);
    let object: serde_json::Value = serde_json::from_str(&out).unwrap();
    let fields =
        ["clauses", "island_clauses", "primal_literals"].map(|key| object[key].to_string());
    assert_eq!(fields, ["3", "2", "[1]"]);
    assert_eq!(
        fs::read_to_string(folder.path().join("out")).unwrap(),
        "p cnf 2 2\n1 2 0\n1 -2 0\n"
    );
}

#[test]
fn generators_have_the_known_sizes_and_answers() {
    let generate = |what: &str| run(Path::new("."), &format!("generate {what}"), "");
    let formula = |what| generate(what).1.parse::<Formula>().unwrap();
    assert!(generate("pigeonhole --holes 10").1.starts_with("p cnf 110 561\n"));
    assert!(generate("channel --tracks 10 --nets 11 --seed 4").1.starts_with("p cnf 220 1122\n"));
    assert_eq!(models(&formula("channel --tracks 3 --nets 3 --seed 1")).len(), 36);
    assert!(models(&formula("chain --w 2 --d 2")).is_empty());
    assert!(models(&formula("chain --w 1 --d 1")).is_empty());
    for refused in ["pigeonhole --holes 0", "pigeonhole --holes 4294967295", "chain --w 99 --d 9"] {
        assert_eq!(generate(refused).0, 2);
    }
}
