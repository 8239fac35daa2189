//! The small tasks of `tests/data/pddl`, whose outcomes are model-labelled in `expected.tsv`.

use std::path::{Path, PathBuf};

use crate::{run, text};

#[derive(serde::Deserialize)]
struct Case {
    case: String,
    expect: String,
    steps: String,
    mention: String,
}

fn cases() -> Vec<(PathBuf, Case)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/pddl");
    let table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(root.join("expected.tsv"));
    let rows = table.unwrap().into_deserialize::<Case>().map(Result::unwrap);
    let cases: Vec<_> = rows.map(|row| (root.join(&row.case), row)).collect();
    assert!(!cases.is_empty());
    cases
}

impl Case {
    /// The exit status of `plan`.
    fn status(&self) -> i32 {
        match self.expect.as_str() {
            "plan" => 0,
            "unsolvable" => 11,
            "error" => 31,
            "unsupported" => 34,
            other => panic!("unknown outcome {other}"),
        }
    }
}

#[test]
fn check_refuses_the_faulty_cases_and_says_why() {
    let mut slips = 0;
    for (folder, row) in cases() {
        let output = run(&folder, "check domain.pddl problem.pddl");
        let is_slip = text(&output.stderr).contains("error") && row.status() == 0;
        slips += usize::from(is_slip);
        let status = if is_slip {
            31
        } else if row.status() == 11 {
            0
        } else {
            row.status()
        };
        assert_eq!(output.status.code(), Some(status), "{}", row.case);
        assert!(
            status == 0 || is_slip || text(&output.stderr).contains(&row.mention),
            "{}",
            row.case
        );
    }
    assert_eq!(slips, 5);
}

#[test]
fn plan_gives_each_case_its_outcome() {
    for (folder, row) in cases() {
        let output = run(&folder, "plan domain.pddl problem.pddl");
        assert_eq!(output.status.code(), Some(row.status()), "{}", row.case);
        let has_steps = text(&output.stdout).contains(&format!("; steps = {}\n", row.steps));
        assert_eq!(has_steps, row.status() == 0, "{}", row.case);
        assert!(row.mention == "-" || text(&output.stderr).contains(&row.mention), "{}", row.case);
    }
}

#[test]
fn a_conditional_cost_needs_a_value_only_where_it_fires() {
    let folder = crate::sample_folder();
    let toll = "(increase (total-cost) (toll ?from ?to))";
    let per_parcel = format!("(forall (?p - parcel) (when (in ?p ?v) {toll}))");
    std::fs::write(folder.path().join("domain"), crate::DOMAIN.replace(toll, &per_parcel)).unwrap();
    // The empty van may take the road without a toll, to fetch the parcels.
    let from_york = crate::PROBLEM.replace("(at red depot)", "(at red york)");
    std::fs::write(folder.path().join("problem"), from_york).unwrap();
    let output = run(folder.path(), "plan domain problem");
    assert!(text(&output.stdout).ends_with("; steps = 3\n; cost = 1 (general cost)\n"));
}

#[test]
fn an_action_whose_cost_has_no_value_is_not_planned() {
    let folder = crate::sample_folder();
    let no_toll = crate::PROBLEM.replace("(toll depot york)", "(toll york depot)");
    assert_eq!(run(folder.path(), "plan domain problem").status.code(), Some(0));
    std::fs::write(folder.path().join("problem"), no_toll).unwrap();
    assert_eq!(run(folder.path(), "plan domain problem").status.code(), Some(11));
}
