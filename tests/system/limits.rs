//! The limits and signals of clusters and of Downward Lab.

#![cfg(target_os = "linux")]

use std::io::Read;
use std::process::Stdio;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::shell::Shell;

/// The planner with its JSON on a task that keeps it busy for hours, in ever more memory.
const ENDLESS_PLAN: &str = "plan big/domain.pddl big/problem.pddl --json";

fn with_hard_inputs() -> Shell {
    let shell = Shell::new();
    shell.expect("$0 generate dwr --locations 8 --robots 4 --containers 30 -o big", 0);
    shell.expect("$0 generate pigeonhole --holes 120 > big.cnf", 0);
    shell
}

#[test]
fn the_planner_reports_its_bound_when_the_address_space_runs_out() {
    let (shell, mut highest_bound) = (with_hard_inputs(), 0);
    let engines = ["auto", "sat"];
    for (limit, engine) in ["-d 12000", "-d 30000", "-v 60000", "-v 90000"]
        .map(|it| engines.map(|engine| (it, engine)))
        .concat()
    {
        let script =
            format!("ulimit {limit}; exec $0 {ENDLESS_PLAN} --engine {engine} --time-limit 20");
        let ran = shell.run(&script);
        let object: Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
        let is_out_of_memory = ran.status == Some(22) && object["status"] == "out_of_memory";
        assert!(is_out_of_memory || ran.status == Some(23), "{script}: {ran:?}");
        if is_out_of_memory {
            highest_bound = highest_bound.max(object["lower_bound"].as_u64().unwrap());
        }
    }
    assert!(highest_bound > 5, "{highest_bound}");
}

#[test]
fn every_command_ends_in_order_when_memory_runs_out() {
    let shell = with_hard_inputs();
    shell.expect("$0 generate hanoi --discs 700 -o wide; gzip big.cnf; : > plan", 0);
    let within =
        |words: &str, status| shell.expect(&format!("ulimit -d 20000; exec $0 {words}"), status);
    assert_eq!(
        within("sat solve big.cnf.gz --passes none", 0).stdout,
        "c out of memory\ns UNKNOWN\n"
    );
    for (words, status) in [
        ("check wide/domain.pddl wide/problem.pddl", 22),
        ("validate wide/domain.pddl wide/problem.pddl plan", 22),
        ("explain wide/domain.pddl wide/problem.pddl -o x.html", 22),
        ("sat islands big.cnf.gz", 1),
        ("generate pigeonhole --holes 300", 1),
    ] {
        assert!(within(words, status).stderr.contains("out of memory"), "{words}");
    }
}

#[test]
fn a_limit_on_processor_time_is_a_time_limit() {
    let shell = with_hard_inputs();
    // A soft limit sends SIGXCPU, and a hard one would kill.
    for limit in ["ulimit -S -t 1", "ulimit -t 2"] {
        let ran = shell.expect(&format!("{limit}; exec $0 {ENDLESS_PLAN}"), 23);
        assert!(ran.stdout.contains(r#""status":"out_of_time""#), "{ran:?}");
        let solver = "sat solve big.cnf --passes islands --effort 1e6";
        let ran = shell.expect(&format!("{limit}; exec $0 {solver}"), 0);
        assert_eq!(ran.stdout, "c out of time\ns UNKNOWN\n");
    }
}

#[test]
fn a_signal_ends_a_run_that_is_blocked_on_a_full_pipe() {
    let shell = Shell::new();
    shell.write("wide.cnf", "p cnf 300000 1\n1 0\n");
    for (words, signal) in [
        ("sat solve wide.cnf", Signal::INT),
        ("sat solve wide.cnf", Signal::TERM),
        ("sat solve wide.cnf --proof /dev/stdout", Signal::TERM),
    ] {
        let mut command = shell.command(&format!("exec $0 {words}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        let deadline = Instant::now() + Duration::from_secs(30);
        while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(20));
        }
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130), "{words}");
    }
}

/// The limit on memory shows that the refusal comes before the actions are stored.
#[test]
fn an_action_that_is_too_large_is_refused_beforehand_and_named() {
    let shell = Shell::new();
    let each = |count, pattern: &str| {
        String::from_iter((0..count).map(|n| pattern.replace('#', &n.to_string())))
    };
    let (many, few) = (each(900, " ?x#"), each(8, " ?x#"));
    let init = each(10, "(thing o#)");
    shell.write(
        "p.pddl",
        &format!(
            "(define (problem p) (:domain d) (:objects {}) (:init {init}) (:goal (done)))",
            each(10, " o#")
        ),
    );
    for (body, limit) in [
        (format!(":parameters ({many}) :effect (done)"), "5000000 ground actions"),
        (
            format!(
                ":parameters ({few}) :precondition (and {}) :effect (done)",
                each(8, "(thing ?x#)")
            ),
            "5000000 ground actions",
        ),
        (
            format!(":parameters ({few}) :precondition (not (= ?x6 ?x7)) :effect (done)"),
            "5000000 ground actions",
        ),
        (
            format!(
                ":parameters ({many}) :precondition (and {}) :effect (done)",
                each(900, "(thing ?x#)")
            ),
            "arguments",
        ),
        (
            format!(":parameters ({many}) :precondition (not (= ?x0 ?x1)) :effect (done)"),
            "grounding steps",
        ),
        (
            format!(":effect (and (done) (forall ({many}) (wide {many})))"),
            "atoms in one ground action",
        ),
        (
            format!(
                ":parameters ({few}) :precondition (and {}) :effect (done)",
                each(8, "(made ?x#)")
            ),
            "5000000 ground actions",
        ),
    ] {
        shell.write(
            "d.pddl",
            &format!(
                "(define (domain d) (:predicates (done) (thing ?x) (made ?x) (wide {many}))
               (:action small :parameters (?x) :effect (made ?x)) (:action huge {body}))"
            ),
        );
        let ran = shell.expect("$0 plan d.pddl p.pddl --quiet --memory-limit 100", 22);
        assert!(ran.stderr.contains(limit) && ran.stderr.contains("the action `huge`"), "{ran:?}");
    }
}
