//! However a batch is cut up or cut short, each run is made once.

use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::lab::{Lab, PROBLEM, SOLVES, assert_holds, eventually, is_gone, planner};

/// Four tasks and two solvers that log their starts. The second hangs on `p3` while `block` exists.
fn lab() -> Lab {
    let lab = Lab::with_tasks(4);
    let script = format!(r#"echo "$1" >> "$2/starts"; {SOLVES}"#);
    let hang = r#"case "$1" in *p3.pddl) if [ -e "$2/block" ]; then
        sleep 60 & echo $! > "$2/child"; wait; fi; esac"#;
    lab.experiment(&[planner("a", &script), planner("b", &format!("{script}; {hang}"))]);
    lab
}

fn all_runs() -> Vec<String> {
    let of_task = |task| ["a", "b"].map(|solver| format!("lamps/p{task}.pddl {solver} solved"));
    (1..=4).flat_map(of_task).collect()
}

fn start_and_reach_the_hang(lab: &Lab) -> Child {
    lab.write("block", "");
    let mut command = lab.command("bench x.toml");
    let bench = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    eventually(|| lab.read("child").ends_with('\n') && lab.read("x.jsonl").lines().count() == 5);
    std::fs::remove_file(lab.path("block")).unwrap();
    bench
}

#[test]
fn after_a_kill_nothing_runs_on_and_the_same_command_resumes() {
    let lab = lab();
    let mut bench = start_and_reach_the_hang(&lab);
    lab.refuse("bench x.toml", "x.jsonl is being written by another");
    bench.kill().unwrap();
    bench.wait().unwrap();
    eventually(|| is_gone(&lab.read("child")));

    assert_holds(&lab.run("bench x.toml").stderr, "5 of 8 runs are done");
    assert_eq!(lab.runs("x.jsonl"), all_runs());
    assert_eq!(lab.read("starts").lines().count(), 9, "only the killed run starts twice");
}

#[test]
fn an_interrupted_run_is_not_recorded() {
    let lab = lab();
    let bench = start_and_reach_the_hang(&lab);
    kill_process(Pid::from_child(&bench), Signal::INT).unwrap();
    assert_eq!(bench.wait_with_output().unwrap().status.code(), Some(130));
    eventually(|| is_gone(&lab.read("child")));
    assert_eq!(lab.runs("x.jsonl"), all_runs()[..5]);
}

/// Starts a solver that runs `prelude` and hangs, but solves the task on a later attempt.
fn start_a_solver_that_hangs_once(lab: &Lab, prelude: &str) -> (Child, Pid) {
    let hang = format!(r#"{prelude} sleep 60 & echo $$ > "$2/solver"; wait"#);
    lab.experiment(&[planner("a", &format!(r#"test -e "$2/solver" || {{ {hang}; }}; {SOLVES}"#))]);
    let mut command = lab.command("bench x.toml");
    let bench = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually(|| lab.read("solver").ends_with('\n'));
    (bench, Pid::from_raw(lab.read("solver").trim().parse().unwrap()).unwrap())
}

#[test]
fn a_solver_that_the_scheduler_signals_first_has_not_crashed() {
    for (prelude, signal) in
        [("", Signal::TERM), ("", Signal::KILL), ("trap 'exit 0' TERM;", Signal::TERM)]
    {
        let lab = Lab::with_tasks(1);
        let (mut bench, solver) = start_a_solver_that_hangs_once(&lab, prelude);
        kill_process(solver, signal).unwrap();
        eventually(|| is_gone(&lab.read("solver")));
        kill_process(Pid::from_child(&bench), signal).unwrap();
        assert!(!bench.wait().unwrap().success());
        lab.succeed("bench x.toml");
        assert_eq!(lab.runs("x.jsonl"), ["lamps/p1.pddl a solved"]);
    }
}

#[test]
fn no_solver_starts_between_the_two_signals_of_a_cancellation() {
    let lab = lab();
    let mut bench = start_and_reach_the_hang(&lab);
    kill_process(Pid::from_child(&bench), Signal::CONT).unwrap();
    eventually(|| is_gone(&lab.read("child")));
    // Time for a solver to start, if `bench` were to start one.
    std::thread::sleep(Duration::from_millis(100));
    kill_process(Pid::from_child(&bench), Signal::TERM).unwrap();
    assert_eq!(bench.wait().unwrap().code(), Some(130));
    assert_eq!(lab.read("starts").lines().count(), 6);
}

#[test]
fn a_plan_that_was_handed_in_at_the_cancellation_is_not_recorded() {
    let lab = Lab::with_tasks(1);
    lab.experiment(&[planner("a", &format!("{SOLVES}; kill -s TERM $PPID"))]);
    assert_eq!(lab.run("bench x.toml").status, 130);
    assert_eq!(lab.read("x.jsonl"), "");
}

#[test]
fn the_slurm_script_makes_its_shard_and_logs_each_run() {
    let lab = lab();
    let job = |number: Option<&str>| {
        let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/experiments/slurm.sh"));
        script.args(["3", "x.toml", "--only", "lamps"]).current_dir(lab.path(""));
        script.env("CLIQUEPLAN", env!("CARGO_BIN_EXE_cliqueplan")).env("SLURM_CPUS_ON_NODE", "0");
        script.env("SLURM_ARRAY_TASK_ID", number.unwrap_or_default());
        let output = script.output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    let (status, log) = job(Some("2"));
    assert_eq!(status, 0, "{log}");
    assert_eq!(lab.runs("x-2-of-3.jsonl"), all_runs()[2..4]);
    assert_holds(&log, "\n2/2 lamps/p2.pddl: b: solved, ");
    assert_holds(&log, "warning: the job has 0 CPUs, but is not bound to them");
    assert_eq!([job(None).0, job(Some("4")).0], [2, 2]);
}

#[test]
fn a_torn_last_line_is_made_again() {
    let lab = lab();
    lab.succeed("bench x.toml");
    let whole = lab.read("x.jsonl");
    let last_line = whole.lines().last().unwrap().len();
    for cut in [1, 2, last_line / 2, last_line - 3] {
        lab.write("x.jsonl", &whole[..whole.len() - cut]);
        assert_eq!(lab.run("bench report x.jsonl").stderr.contains("cut short"), cut > 1);
        lab.succeed("bench x.toml");
        assert_eq!(lab.runs("x.jsonl"), all_runs());
    }
}

#[test]
fn shards_and_jobs_make_the_same_runs() {
    let lab = lab();
    for shard in 1..=3 {
        lab.succeed(&format!("bench x.toml --shard {shard}/3 --jobs 2"));
    }
    let files = ["x-1-of-3.jsonl", "x-2-of-3.jsonl", "x-3-of-3.jsonl"];
    let mut runs = files.map(|file| lab.runs(file)).concat();
    runs.sort();
    assert_eq!(runs, all_runs());
    let report = lab.run(&format!("bench report {} {} --format csv", files.join(" "), files[1]));
    assert_holds(&report.stdout, "\n,b,4,4,");
    assert_holds(&report.stderr, "repeated runs skipped: 2");
    assert_eq!(lab.run("bench x.toml --shard 0/3").status, 2);
}

#[test]
fn unlike_runs_are_never_mixed() {
    let lab = lab();
    lab.succeed("bench x.toml --only p1");
    lab.refuse("bench x.toml --time-limit 5", "of `a` with another time limit");
    lab.succeed("bench x.toml --only p2 --time-limit 5 -o other.jsonl");
    lab.refuse("bench report x.jsonl other.jsonl", "differ in their time limit");
    lab.write("lamps/p1.pddl", PROBLEM.replace("two", "changed"));
    lab.refuse("bench x.toml", "lamps/p1.pddl from before its files changed");
}

#[test]
fn a_file_of_another_kind_is_left_alone() {
    let lab = lab();
    for (text, message) in [("notes", "x.jsonl:1: not a record"), ("{\"version\":7}", "version 7")]
    {
        lab.write("x.jsonl", text);
        lab.refuse("bench x.toml", message);
        assert_eq!(lab.read("x.jsonl"), text);
    }
}
