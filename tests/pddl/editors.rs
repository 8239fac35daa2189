//! `check --json`, as an editor reads it.

use serde_json::{Value, json};

use crate::{DOMAIN, PROBLEM, run, sample_folder};

/// The exit status and the object.
fn check(domain: &str, problem: &str, files: &str) -> (i32, Value) {
    let folder = sample_folder();
    std::fs::write(folder.path().join("domain"), domain).unwrap();
    std::fs::write(folder.path().join("problem"), problem).unwrap();
    let output = run(folder.path(), &format!("check --json {files}"));
    assert_eq!(output.stderr, b"");
    (output.status.code().unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn sound_files_have_no_diagnostics() {
    let expected = json!({"version": 1, "status": "ok", "diagnostics": []});
    assert_eq!(check(DOMAIN, PROBLEM, "domain problem"), (0, expected));
}

#[test]
fn the_columns_enclose_the_fault_however_the_file_was_saved() {
    let long = "é".repeat(200);
    for name in ["Deopt", &long] {
        let wrong = PROBLEM.replace("(at box depot)", &format!("\t\u{a0}\u{3000}(at box {name})"));
        let saved = format!("\u{feff}{}", wrong.replace('\n', "\r\n"));
        let (status, report) = check(DOMAIN, &saved, "domain problem");
        assert_eq!((status, &report["status"]), (31, &json!("input_error")));
        let found = &report["diagnostics"][0];
        assert_eq!([&found["severity"], &found["file"]], ["error", "problem"]);
        let [line, start, end] =
            ["line", "column", "end_column"].map(|key| found[key].as_u64().unwrap() as usize - 1);
        let marked = wrong.lines().nth(line).unwrap().chars().take(end).skip(start);
        assert_eq!(String::from_iter(marked), name);
    }
}

#[test]
fn warnings_missing_features_and_missing_files() {
    let (status, report) = check(&DOMAIN.replace(":adl", ""), "", "domain");
    assert_eq!((status, &report["diagnostics"][0]["severity"]), (0, &json!("warning")));
    let (status, report) = check(&DOMAIN.replace(":action load", ":event load"), "", "domain");
    assert_eq!((status, &report["status"]), (34, &json!("unsupported")));
    let (status, report) = check("", "", "absent");
    assert_eq!((status, &report["diagnostics"][0]["line"]), (31, &Value::Null));
}
