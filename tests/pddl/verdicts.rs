//! What a verdict holds besides its sentence: the line, the unmet goals and the trace.

use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::plan::{Invalid, Plan, trace, validate};

use crate::{DOMAIN, PLAN, PROBLEM, run, sample_folder, text};

fn fault(problem: &str, plan: &str) -> Invalid {
    validate(&Task::parse(DOMAIN, problem).unwrap(), &Plan::parse(plan).unwrap()).unwrap_err()
}

fn with_goal(goal: &str) -> String {
    PROBLEM.replace("(forall (?p - parcel) (at ?p york))", goal)
}

#[test]
fn the_line_is_that_of_the_action_at_fault() {
    for (plan, line) in [
        ("; a comment\r\n\r\n(load box red depot)\r(load box red york)", Some(4)),
        ("; step 1\n(load box red depot)\n(laod tube red depot)\n(load tube red depot)", Some(3)),
        ("; step 1\n(load tube red depot)\n(load box red depot)\n(drive red depot york)", Some(2)),
        ("1: (load box red depot)\n0: (drive red depot york)", Some(1)),
        ("noise\nff: found legal plan as follows\n\nstep 0: LOAD BOX RED YORK", Some(4)),
        ("(load box red depot)\n; cost = 1 (unit cost)\n(load box red york)", Some(3)),
        (r#"{"result": {"output": {"plan": "\n(load box red york)"}}}"#, None),
        ("(load box red depot)", None),
    ] {
        assert_eq!(fault(PROBLEM, plan).line(), line, "{plan}");
    }
}

#[test]
fn plans_are_equal_wherever_their_actions_stand() {
    let [one, other] = ["(a b)", "\n\n(a b)"].map(|text| Plan::parse(text).unwrap());
    assert_eq!(one, other);
    let actions = one.steps().iter().chain(other.steps()).flatten();
    assert_eq!(std::collections::HashSet::<_>::from_iter(actions).len(), 1);
}

#[test]
fn every_unmet_goal_is_named_once() {
    let goal = "(and (at box depot) (at box york) (forall (?p - parcel) (at ?p york))
                     (not (or (in box red) (at red depot))) (or (in tube red) (at red york)))";
    assert_eq!(
        fault(&with_goal(goal), "").unmet_goals(),
        [
            "(at box york)",
            "(at tube york)",
            "(not (at red depot))",
            "(or (in tube red) (at red york))"
        ]
    );
    assert!(fault(PROBLEM, "(load box red york)").unmet_goals().is_empty());
}

#[test]
fn a_huge_list_of_unmet_goals_says_that_it_is_cut() {
    let towns = String::from_iter((0..400).map(|number| format!("t{number} ")));
    let problem = with_goal("(forall (?a ?b - town) (road ?a ?b))");
    let fault = fault(&problem.replace("york - town", &format!("york {towns} - town")), "");
    assert!(!fault.is_over_limit());
    assert_eq!((fault.unmet_goals().len(), &*fault.unmet_goals()[100_000]), (100_001, "…"));
}

#[test]
fn a_trace_ends_before_the_step_that_fails() {
    let task = Task::parse(DOMAIN, PROBLEM).unwrap();
    let plan = Plan::parse("(load box red depot)\n(load box red york)").unwrap();
    let trace = trace(&task, &plan);
    assert_eq!((trace.steps().len(), trace.verdict()), (1, validate(&task, &plan)));
}

#[test]
fn the_command_prints_the_trace_the_line_and_the_goals() {
    let folder = sample_folder();
    let stdout = |plan: &str, flags: &str| {
        std::fs::write(folder.path().join("plan"), plan).unwrap();
        let output = run(folder.path(), &format!("validate domain problem plan{flags}"));
        text(&output.stdout).to_owned()
    };
    assert_eq!(
        stdout(PLAN, " --trace"),
        "\
step 1
  (load box red depot)
  (load tube red depot)
    + (in box red)
    + (in tube red)
    = (total-cost) 0.2, was 0
step 2
  (drive red depot york)
    - (at box depot)
    - (at red depot)
    - (at tube depot)
    + (at box york)
    + (at red york)
    + (at tube york)
    = (total-cost) 0.6, was 0.2
valid: steps = 2, actions = 3, cost = 0.6
"
    );
    assert!(stdout("\n(load box red york)", "").ends_with("which is false\n --> plan:2\n"));
    assert!(stdout("", "").ends_with("after the last step\nalso unmet: (at tube york)\n"));
}
