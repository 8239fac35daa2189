//! `cliqueplan plan` as scripts see it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const HANOI: [&str; 2] = ["domains/hanoi/domain.pddl", "domains/hanoi/hanoi-d3-p3-h1.pddl"];

fn cliqueplan() -> Command {
    Command::new(env!("CARGO_BIN_EXE_cliqueplan"))
}

fn plan(files: [impl AsRef<Path>; 2], flags: &[&str]) -> Command {
    let mut command = cliqueplan();
    command.arg("plan").args(files.iter().map(AsRef::as_ref)).args(flags);
    command
}

fn json(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap()
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

/// Any order of the jobs is a plan, but the fewest steps colour a Mycielski graph, which needs 8
/// colours and has no triangle for a count to see.
fn hard_task() -> (TempDir, [std::path::PathBuf; 2]) {
    let domain = "(define (domain shop) (:requirements :adl) (:types job)
        (:predicates (done ?j - job) (clash ?j ?k - job) (last ?j - job))
        (:action run :parameters (?j - job)
            :effect (and (done ?j) (last ?j)
                (forall (?k - job) (when (clash ?j ?k) (not (last ?k)))))))";
    let (mut count, mut edges) = (2, vec![(0, 1)]);
    for _ in 0..6 {
        let copies =
            edges.iter().flat_map(|&(one, other)| [(one + count, other), (other + count, one)]);
        edges.extend(Vec::from_iter(copies.chain((count..2 * count).map(|it| (it, 2 * count)))));
        count = 2 * count + 1;
    }
    let jobs: String = (0..count).map(|job| format!(" j{job}")).collect();
    let clashes: String =
        edges.iter().map(|(one, other)| format!("(clash j{one} j{other})")).collect();
    let problem = format!(
        "(define (problem day) (:domain shop) (:objects{jobs} - job)
         (:init {clashes}) (:goal (forall (?j - job) (done ?j))))"
    );
    let folder = TempDir::new().unwrap();
    let files = ["domain.pddl", "problem.pddl"].map(|name| folder.path().join(name));
    fs::write(&files[0], domain).unwrap();
    fs::write(&files[1], problem).unwrap();
    (folder, files)
}

#[test]
fn the_plan_goes_to_standard_output_and_to_the_file() {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join("plan");
    let output = plan(HANOI, &["--stats", "--plan-file"]).arg(&file).output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    assert!(text(&output.stdout).starts_with("; step 1\n(lift hand1 disc1 disc2)\n"));
    assert!(text(&output.stdout).ends_with("; steps = 14\n; cost = 14 (unit cost)\n"));
    assert_eq!(fs::read(&file).unwrap(), output.stdout);
    for line in ["\nPlan length: 14 step(s).\n", "\nPlan cost: 14\n", "\nTotal time: 0."] {
        assert!(text(&output.stderr).contains(line), "{line}");
    }
}

#[test]
fn json_is_printed_for_every_outcome_and_validates() {
    let folder = TempDir::new().unwrap();
    let output = plan(HANOI, &["--json"]).output().unwrap();
    let object = json(&output);
    assert_eq!((&object["version"], &object["status"]), (&1.into(), &"solved".into()));
    assert_eq!((&object["cost"], &object["lower_bound"]), (&14.into(), &14.into()));
    fs::write(folder.path().join("plan.json"), &output.stdout).unwrap();
    let validated =
        cliqueplan().arg("validate").args(HANOI).arg(folder.path().join("plan.json")).output();
    assert!(validated.unwrap().status.success());

    let output = plan(HANOI, &["--json", "--max-steps", "13"]).output().unwrap();
    assert_eq!((output.status.code(), &json(&output)["status"]), (Some(12), &"step_limit".into()));
    let output = plan([HANOI[0], "no-such-file"], &["--json"]).output().unwrap();
    assert_eq!((output.status.code(), &json(&output)["status"]), (Some(31), &"input_error".into()));
}

#[test]
fn an_unwritable_plan_file_is_an_error() {
    let output = plan(HANOI, &["--plan-file", "no/such/folder/plan"]).output().unwrap();
    assert_eq!(output.status.code(), Some(31));
    assert!(text(&output.stderr).contains("cannot write no/such/folder/plan"));
}

#[test]
fn running_out_of_time_gives_the_bound() {
    let (_folder, files) = hard_task();
    let output = plan(files, &["--time-limit", "0.2", "--engine", "backward"]).output().unwrap();
    assert_eq!((output.status.code(), text(&output.stdout)), (Some(23), ""));
    assert!(text(&output.stderr).starts_with("out of time; a plan needs at least"));
}

#[cfg(target_os = "linux")]
#[test]
fn the_memory_limit_holds() {
    let (_folder, files) = hard_task();
    let output = plan(files, &["--memory-limit", "2", "--json"]).output().unwrap();
    assert_eq!(
        (output.status.code(), &json(&output)["status"]),
        (Some(22), &"out_of_memory".into())
    );
}

#[test]
fn an_interrupted_run_hands_over_its_longer_plan() {
    let (folder, files) = hard_task();
    let file = folder.path().join("plan");
    // A slow machine may need longer to have any plan.
    for seconds in [1, 4, 16] {
        let mut command = plan(files.clone(), &["--json", "--plan-file"]);
        let child =
            command.arg(&file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_secs(seconds));
        let process = rustix::process::Pid::from_child(&child);
        rustix::process::kill_process(process, rustix::process::Signal::INT).unwrap();
        let output = child.wait_with_output().unwrap();
        let object = json(&output);
        assert_eq!((output.status.code(), &object["status"]), (Some(130), &"interrupted".into()));
        if let Some(steps) = object["steps"].as_array() {
            assert!(steps.len() as u64 > object["lower_bound"].as_u64().unwrap());
            assert_eq!(object["proven_shortest"], false);
            assert!(fs::read_to_string(&file).unwrap().starts_with("; not proven shortest"));
            assert!(
                cliqueplan()
                    .arg("validate")
                    .args(files)
                    .arg(file)
                    .output()
                    .unwrap()
                    .status
                    .success()
            );
            return;
        }
    }
    panic!("the greedy search found no plan");
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let folder = TempDir::new().unwrap();
    assert!(cliqueplan().args(["man", "-o"]).arg(folder.path()).status().unwrap().success());
    let script = cliqueplan().args(["completions", "bash"]).output().unwrap().stdout;
    let pages: Vec<_> =
        fs::read_dir(folder.path()).unwrap().map(|page| page.unwrap().path()).collect();
    assert!(pages.len() > 15 && text(&script).contains("--max-steps"));
    for page in pages {
        let words = page.file_stem().unwrap().to_str().unwrap().split('-').skip(1);
        let help = cliqueplan().args(words).arg("--help").output().unwrap();
        assert!(text(&help.stdout).contains("Example"), "{}", page.display());
    }
}
