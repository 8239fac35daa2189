//! A task whose plans are easy and whose proof is far out of reach, and runs on it.
//!
//! Each vertex of a random graph is a job, and neighbours cannot share a step. Any order of the jobs
//! is a plan, but the fewest steps are the chromatic number. For 200 vertices and half of all edges
//! that is about 24, twice the largest clique, and no known method proves it.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::shell::{Ran, Shell};

const JOBS: usize = 200;

pub const PLAN: &str = "exec $0 plan jobs.pddl day.pddl --threads 1";
pub const UNPROVEN: &str = "; not proven shortest: the lower bound is ";
/// Too few for a plan, and too many to be refuted.
pub const UNDECIDED_STEPS: usize = 18;

/// With the task in `jobs.pddl` and `day.pddl`.
pub fn with_colouring_task() -> Shell {
    let mut random = fastrand::Rng::with_seed(1);
    let each =
        |describe: &mut dyn FnMut(usize) -> String| String::from_iter((0..JOBS).map(describe));
    let actions = each(&mut |job| {
        let neighbours = (0..job).filter(|_| random.bool());
        let conflicts = String::from_iter(neighbours.map(|other| format!("(not (mark{other}))")));
        format!("(:action run{job} :effect (and (done{job}) (mark{job}) {conflicts}))\n")
    });
    let goals = each(&mut |job| format!("(done{job})"));
    let marks = each(&mut |job| format!("(mark{job})"));
    let shell = Shell::new();
    shell.write(
        "jobs.pddl",
        &format!("(define (domain jobs) (:predicates {goals} {marks})\n{actions})"),
    );
    shell.write(
        "day.pddl",
        &format!("(define (problem day) (:domain jobs) (:init) (:goal (and {goals})))"),
    );
    shell
}

#[track_caller]
pub fn assert_valid(shell: &Shell, plan: &str) {
    shell.write("checked", plan);
    shell.expect("$0 validate jobs.pddl day.pddl checked", 0);
}

/// A run that its time limit stops with a plan at hand. A slow machine gets more time.
pub fn out_of_time_with_plan(shell: &Shell, flags: &str) -> Ran {
    let run = |seconds| shell.run(&format!("{PLAN} {flags} --time-limit {seconds}"));
    let mut runs = [1, 4, 16, 50].into_iter().map(run);
    runs.find(|ran| ran.stderr.contains("the best found has")).expect("no plan was found")
}

/// A run that gets `signal` once it has an unproven plan in the file `plan`.
pub fn signalled_with_plan(shell: &Shell, flags: &str, signal: Signal) -> Ran {
    let script = format!("{PLAN} {flags} --plan-file plan > stdout 2> stderr");
    let mut planner = Running(shell.command(&script).stdin(Stdio::null()).spawn().unwrap());
    let deadline = Instant::now() + Duration::from_secs(120);
    while !std::fs::read_to_string(shell.path("plan")).is_ok_and(|it| it.starts_with(UNPROVEN)) {
        let is_running = planner.0.try_wait().unwrap().is_none();
        assert!(is_running && Instant::now() < deadline, "no plan: {}", shell.read("stderr"));
        std::thread::sleep(Duration::from_millis(10));
    }
    kill_process(Pid::from_child(&planner.0), signal).unwrap();
    let status = planner.0.wait().unwrap().code();
    Ran { status, stdout: shell.read("stdout"), stderr: shell.read("stderr") }
}

/// A process that a failed test does not leave behind.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
