//! `plan --accept`: which plan is printed, and how the run ends.

use rustix::process::Signal;
use serde_json::Value;

use crate::colouring::{
    PLAN, UNDECIDED_STEPS, UNPROVEN, assert_valid, out_of_time_with_plan, signalled_with_plan,
    with_colouring_task,
};
use crate::shell::{PROBLEM, Shell};

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn the_first_plan_is_printed_as_unproven() {
    let shell = with_colouring_task();
    let ran = shell.expect(&format!("{PLAN} --accept first --plan-file plan"), 0);
    assert!(ran.stdout.starts_with(UNPROVEN) && ran.stderr.is_empty(), "{ran:?}");
    assert_eq!(shell.read("plan"), ran.stdout);
    assert_valid(&shell, &ran.stdout);

    let ran = shell.expect(&format!("{PLAN} --accept first --json --without shortening"), 0);
    let object = json(&ran.stdout);
    assert_eq!((&object["status"], &object["proven_shortest"]), (&"found".into(), &false.into()));
    let steps = object["steps"].as_array().unwrap().len() as u64;
    assert!(steps > object["lower_bound"].as_u64().unwrap());
    assert_valid(&shell, &ran.stdout);
}

#[test]
fn a_proven_plan_is_the_same_under_best() {
    let shell = Shell::new();
    let ran = shell.expect("$0 plan d.pddl p.pddl --accept best", 0);
    assert!(ran.stdout.starts_with("; step 1\n") && ran.stderr.is_empty(), "{ran:?}");
    let object = json(&shell.expect("$0 plan d.pddl p.pddl --accept best --json", 0).stdout);
    assert_eq!((&object["status"], &object["lower_bound"]), (&"solved".into(), &14.into()));
}

#[test]
fn the_best_plan_is_printed_at_the_time_limit() {
    let shell = with_colouring_task();
    let ran = out_of_time_with_plan(&shell, "--accept best");
    assert!(ran.status == Some(0) && ran.stdout.starts_with(UNPROVEN), "{ran:?}");
    assert!(ran.stderr.starts_with("out of time; a plan needs at least"), "{ran:?}");
    assert_eq!(ran.stderr.lines().count(), 1);
    assert_valid(&shell, &ran.stdout);
}

#[test]
fn the_best_plan_is_printed_after_a_signal() {
    let shell = with_colouring_task();
    let ran = signalled_with_plan(&shell, "--accept best", Signal::INT);
    assert!(ran.status == Some(0) && ran.stderr.starts_with("interrupted; "), "{ran:?}");
    assert_eq!(shell.read("plan"), ran.stdout);
    assert_valid(&shell, &ran.stdout);

    let shell = with_colouring_task();
    let ran = signalled_with_plan(&shell, "--accept best --json --quiet", Signal::TERM);
    assert_eq!((ran.status, &*ran.stderr), (Some(0), ""));
    let object = json(&ran.stdout);
    assert_eq!((&object["status"], &object["message"]), (&"found".into(), &"interrupted".into()));
}

#[test]
fn a_stopped_default_run_says_how_to_get_its_plan() {
    let shell = with_colouring_task();
    let ran = out_of_time_with_plan(&shell, "");
    assert_eq!((ran.status, &*ran.stdout), (Some(23), ""));
    assert!(ran.stderr.contains("`--accept best`"), "{ran:?}");

    let ran = signalled_with_plan(&shell, "--json", Signal::INT);
    assert!(ran.status == Some(130) && ran.stderr.ends_with("that plan is in plan\n"), "{ran:?}");
    let object = json(&ran.stdout);
    assert_eq!([&object["status"], &object["message"]], ["interrupted"; 2]);
}

#[test]
fn without_a_plan_the_statuses_are_those_of_the_default() {
    let shell = Shell::new();
    shell.write("never.pddl", &PROBLEM.replace("(:goal (and", "(:goal (and (on disc3 disc1)"));
    shell.expect("mkfifo unwritten", 0);
    for accept in ["shortest", "best", "first"] {
        for (words, status) in
            [("never.pddl", 11), ("p.pddl --max-steps 13", 12), ("unwritten --time-limit 0.1", 23)]
        {
            let ran = shell.expect(&format!("$0 plan d.pddl {words} --accept {accept}"), status);
            assert!(ran.stdout.is_empty() && !ran.stderr.contains("note:"), "{ran:?}");
        }
    }
}

#[test]
fn a_plan_over_the_step_limit_is_neither_accepted_nor_advertised() {
    let shell = with_colouring_task();
    for accept in ["shortest", "best", "first"] {
        let flags = format!("--accept {accept} --max-steps {UNDECIDED_STEPS} --time-limit 1");
        let ran = shell.expect(&format!("{PLAN} {flags}"), 23);
        assert!(ran.stdout.is_empty() && !ran.stderr.contains("--accept"), "{ran:?}");
    }
}

#[test]
fn explain_has_no_choice_of_plan() {
    Shell::new().expect("$0 explain d.pddl p.pddl -o x.html --accept first", 2);
}

#[test]
fn bench_takes_an_unproven_plan_without_a_claim_of_optimality() {
    let shell = with_colouring_task();
    shell.expect("mkdir suite; mv jobs.pddl suite/domain.pddl; mv day.pddl suite", 0);
    let configs = "--config 'a=--accept first' --config 'b=--accept=first'";
    shell.expect(&format!("$0 bench suite {configs} -o runs.jsonl"), 0);
    let runs = Vec::from_iter(shell.read("runs.jsonl").lines().map(json));
    assert_eq!(runs.len(), 2);
    for run in runs {
        assert_eq!((&run["outcome"], &run["setup"]["optimal"]), (&"solved".into(), &Value::Null));
    }
}
