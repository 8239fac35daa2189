//! The files in `experiments/`, with stand-ins for the collections and the peers, and what is said
//! when either is missing.

use std::collections::BTreeSet;
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Output;

use crate::lab::{DOMAIN, Lab, PROBLEM, assert_holds};

/// A row of the table of experiments in `experiments/README.md`.
struct Row {
    file: String,
    tasks: u64,
    time_limit: f64,
    solvers: Vec<String>,
}

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(name: &str) -> String {
    fs::read_to_string(repository("experiments").join(name)).unwrap()
}

fn files_ending(extension: &str) -> BTreeSet<String> {
    let entries = fs::read_dir(repository("experiments")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(extension)).collect()
}

fn rows() -> Vec<Row> {
    let row = |line: &str| {
        let line = line.replace('`', "");
        let cells = Vec::from_iter(line.split('|').skip(1).map(str::trim));
        cells.first()?.ends_with(".toml").then(|| Row {
            file: cells[0].to_owned(),
            tasks: cells[1].parse().unwrap(),
            time_limit: cells[2].parse().unwrap(),
            solvers: cells[3].split(", ").map(str::to_owned).collect(),
        })
    };
    read("README.md").lines().filter_map(row).collect()
}

/// The paths of a list that lead into a collection.
fn public_files(list: &str) -> Vec<String> {
    let text = read(list);
    let paths = text.split_whitespace().filter(|cell| cell.starts_with("collections/"));
    paths.map(str::to_owned).collect()
}

/// A fresh clone, with stand-ins for no more than `experiment` says that it needs.
fn lab_for(experiment: &str) -> Lab {
    let lab = Lab::new();
    symlink(repository("domains"), lab.path("domains")).unwrap();
    lab.write(&format!("experiments/{experiment}"), read(experiment));
    let table: toml::Table = read(experiment).parse().unwrap();
    let needs = table.get("needs").and_then(toml::Value::as_table).cloned().unwrap_or_default();
    for need in needs.keys() {
        if need.contains('/') {
            fs::create_dir_all(lab.path(&format!("experiments/{need}"))).unwrap();
        } else {
            stand_in_program(&lab, need);
        }
    }
    stand_in_program(&lab, "sh");
    for list in table["suites"].as_array().unwrap().iter().map(|list| list.as_str().unwrap()) {
        lab.write(&format!("experiments/{list}"), read(list));
        for file in public_files(list) {
            assert!(needs.keys().any(|need| Path::new(&file).starts_with(need)), "{file}");
            let text = match file.rsplit('/').next().unwrap() {
                name if name.contains(".cnf") => "p cnf 1 1\n1 0\n",
                name if name.contains("domain") => DOMAIN,
                _ => PROBLEM,
            };
            lab.write(&format!("experiments/{file}"), text);
        }
    }
    lab
}

/// A program in `bin` that does nothing.
fn stand_in_program(lab: &Lab, name: &str) {
    lab.write(&format!("bin/{name}"), "#!/bin/sh\n");
    fs::set_permissions(lab.path(&format!("bin/{name}")), Permissions::from_mode(0o755)).unwrap();
}

/// Runs the command with only the lab's `bin` on `PATH`.
fn run(lab: &Lab, words: &str) -> (Option<i32>, String) {
    let Output { status, stderr, .. } =
        lab.command(words).env("PATH", lab.path("bin")).output().unwrap();
    (status.code(), String::from_utf8(stderr).unwrap())
}

#[test]
fn each_experiment_has_the_tasks_limit_and_solvers_that_the_readme_states() {
    let rows = rows();
    assert_eq!(BTreeSet::from_iter(rows.iter().map(|row| row.file.clone())), files_ending(".toml"));
    for Row { file, tasks, time_limit, solvers } in rows {
        let lab = lab_for(&file);
        // One task is run, and its records tell how many there are.
        let (status, said) =
            run(&lab, &format!("bench experiments/{file} --shard 1/{tasks} -o x.jsonl"));
        // A stand-in's answer may contradict the reference.
        assert!(matches!(status, Some(0 | 3)), "{file}: {said}");
        let records = lab.records("x.jsonl");
        let names = Vec::from_iter(records.iter().map(|run| run["solver"].as_str().unwrap()));
        assert_eq!(names, solvers, "{file}");
        assert_eq!(records[0]["outcome"], "solved", "{file}");
        assert_eq!(records[0]["part"]["tasks"], tasks, "{file}");
        assert_eq!(records[0]["setup"]["time_limit_seconds"], time_limit, "{file}");
    }
}

#[test]
fn each_list_has_an_experiment_and_its_collections_are_in_the_readme() {
    let readme = read("README.md");
    for list in files_ending(".tsv") {
        assert_holds(&read(&list.replace(".tsv", ".toml")), &format!("[\"{list}\"]"));
        for file in public_files(&list) {
            assert_holds(&readme, &format!("/{}` | `", file.split('/').nth(1).unwrap()));
        }
    }
}

#[test]
fn all_that_is_missing_is_named_with_its_remedy_before_any_run() {
    let lab = Lab::with_tasks(1);
    let needs = "[needs]\n'tasks/more' = 'clone them'\npeer = 'install it'\n'lamps/' = 'unseen'";
    lab.write("x.toml", format!("suites = ['lamps']\n{needs}"));
    let peer = "x.toml:4: `peer` is not on PATH: install it\n";
    let both = format!("error: x.toml:3: ./tasks/more is missing: clone them\n{peer}");
    assert_eq!(run(&lab, "bench x.toml"), (Some(1), both));
    assert!(!lab.path("x.jsonl").exists());

    lab.write("tasks/more", "");
    assert_eq!(run(&lab, "bench x.toml"), (Some(1), format!("error: {peer}")));
    stand_in_program(&lab, "peer");
    assert_eq!(run(&lab, "bench x.toml").0, Some(0));
}

#[test]
fn a_list_names_the_folder_that_is_missing() {
    let lab = Lab::with_tasks(1);
    lab.write("list.txt", "lamps/more/hard/p1.pddl");
    lab.refuse("bench list.txt", "there is no folder lamps/more, so put the tasks there");
    lab.write("list.txt", "lamps/p2.pddl");
    assert!(!lab.run("bench list.txt").stderr.contains("no folder"));
}

#[test]
fn a_limit_with_a_unit_is_told_what_the_file_takes() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("x.toml");
    for (line, unit) in [("memory_limit = '2G'", "of MiB"), ("time_limit = '5m'", "of seconds")] {
        std::fs::write(&file, line).unwrap();
        let message = cliqueplan::bench::Experiment::read(&file).unwrap_err().to_string();
        assert!(message.contains("x.toml:1: ") && message.contains(unit), "{message}");
    }
}
