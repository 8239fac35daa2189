//! A scratch folder with tasks and mock solvers, and the command run inside it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

pub const DOMAIN: &str = "(define (domain lamps) (:predicates (on ?lamp))
  (:action light :parameters (?lamp) :effect (on ?lamp)))";
pub const PROBLEM: &str = "(define (problem two) (:domain lamps) (:objects a b) (:init)
  (:goal (and (on a) (on b))))";
/// A script that writes a valid plan for [`PROBLEM`], of two steps.
pub const SOLVES: &str = r"printf '(light a)\n(light b)\n' > plan";
/// A name that is markup in every output format.
pub const HOSTILE: &str = r#"=1+1 <img src=x onerror="alert('x')"> | *a*, \N &amp;"#;

pub struct Lab(tempfile::TempDir);

pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a folder `lamps` that holds this many tasks.
    pub fn with_tasks(count: usize) -> Self {
        let lab = Self::new();
        lab.write("lamps/domain.pddl", DOMAIN);
        (1..=count).for_each(|number| lab.write(&format!("lamps/p{number}.pddl"), PROBLEM));
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// The file's text, which is empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Writes `x.toml`, an experiment on `lamps`.
    pub fn experiment(&self, solvers: &[String]) {
        self.write("x.toml", format!("suites = ['lamps']\n{}", solvers.concat()));
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cliqueplan"));
        command.args(words.split(' ')).current_dir(self.0.path());
        command
    }

    pub fn run(&self, words: &str) -> Finished {
        let output = self.command(words).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Finished { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// The standard output of a command that has to succeed.
    #[track_caller]
    pub fn succeed(&self, words: &str) -> String {
        let finished = self.run(words);
        assert_eq!(finished.status, 0, "{}{}", finished.stdout, finished.stderr);
        finished.stdout
    }

    #[track_caller]
    pub fn refuse(&self, words: &str, message: &str) {
        let finished = self.run(words);
        assert_eq!(finished.status, 1, "{}{}", finished.stdout, finished.stderr);
        assert_holds(&finished.stderr, message);
    }

    pub fn records(&self, name: &str) -> Vec<Value> {
        self.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Each stored run as `domain/task solver outcome`.
    pub fn runs(&self, name: &str) -> Vec<String> {
        let describe = |record: &Value| {
            let [domain, task, solver, outcome] =
                ["domain", "task", "solver", "outcome"].map(|key| record[key].as_str().unwrap());
            format!("{domain}/{task} {solver} {outcome}")
        };
        self.records(name).iter().map(describe).collect()
    }
}

/// A `[[solver]]` that is a shell script. `$1` is the problem, and `$2` the lab's folder.
pub fn planner(name: &str, script: &str) -> String {
    solver(name, &["sh", "-c", script, "{plan}", "{problem}", "{here}"])
}

pub fn solver(name: &str, command: &[&str]) -> String {
    format!("[[solver]]\nname = {}\ncommand = {}\n", Value::from(name), Value::from(command))
}

#[track_caller]
pub fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}

#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(20);
    while !condition() {
        assert!(Instant::now() < deadline, "the condition never came true");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Whether the process has ended. One that nobody has reaped yet counts as ended.
pub fn is_gone(pid: &str) -> bool {
    let stat = fs::read_to_string(format!("/proc/{}/stat", pid.trim().parse::<u32>().unwrap()));
    stat.map_or(true, |stat| stat.contains(") Z "))
}
