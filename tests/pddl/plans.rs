//! The formats of plans, and what the validator says of wrong ones.

use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::plan::Plan;

use crate::{DOMAIN, PLAN, PROBLEM, run, sample_folder, text, verdict};

pub const JSON: &str = r#"{"version": 1, "status": "solved", "cost": 0.6, "stats": {},
  "steps": [["(load box red depot)", "(load tube red depot)"], ["(drive red depot york)"]]}"#;

/// The sample plan as other planners write it.
pub const FOREIGN: [&str; 9] = [
    "(load box red depot)\n(load tube red depot )\n(drive red depot york)\n; cost = 3 (unit cost)",
    "[t=0.01s, 9 KB] Solution found!\n[t=0.01s, 9 KB] Actual search time: 0.00s\n\
     load box red depot (1)\nload tube red depot (1)\ndrive red depot york (4)\n\
     [t=0.01s, 9 KB] Plan length: 3 step(s).\nSolution found.\n",
    "step    0: LOAD BOX RED DEPOT\n        1: LOAD TUBE RED DEPOT\n        2: DRIVE RED DEPOT YORK",
    "ff: parsing domain file\n\nff: found legal plan as follows\n\nstep    0: LOAD BOX RED DEPOT\n\
     1: LOAD TUBE RED DEPOT\n2: DRIVE RED DEPOT YORK\n3: REACH-GOAL\n\ntime spent:    0.00 seconds\n",
    "STEP 0: load(box,red,depot) load(tube,red,depot)\nSTEP 1: drive(red,depot,york)\n",
    "Horizon 1: 9 variables\nPLAN FOUND: 1 steps\nSTEP 0.0: load(box,red,depot) load(tube,red,depot)\n\
     STEP 0.1: drive(red,depot,york)\n3 actions in the plan.\nCost of the plan is 3.\ntotal time 0.01\n",
    "0 : (load box red depot)\n1 : (load tube red depot)\n2 : (drive red depot york)\n",
    "; Version LPG-td-1.4\n; MakeSpan 2.00\n\n0:   (LOAD BOX RED DEPOT) [1]\n\
     0:   (LOAD TUBE RED DEPOT) [1])\n1:   (DRIVE RED DEPOT YORK) [1]\n",
    "Plan computed:\n   Time: (ACTION) [action Duration; action Cost]\n\
     0.0003: (LOAD BOX RED DEPOT) [D:1.00; C:1.00]\n0.0005: (LOAD TUBE RED DEPOT) [D:1.00; C:1.00]\n\
     1.0008: (DRIVE RED DEPOT YORK) [D:1.00; C:1.00]\n\nSolution number: 1\nTotal time: 0.01\n",
];

#[test]
fn our_formats_keep_their_steps() {
    let task = Task::parse(DOMAIN, PROBLEM).unwrap();
    let as_saved =
        format!("\u{feff}{}", PLAN.to_uppercase().replace('\n', "\r").replace(' ', "\u{a0}\t"));
    for plan in [PLAN, JSON, &as_saved] {
        assert_eq!(verdict(&task, plan).as_deref(), Ok(PLAN));
    }
}

#[test]
fn other_planners_plans_are_sequences() {
    let expected = ["(load box red depot)", "(load tube red depot)", "(drive red depot york)"];
    for foreign in FOREIGN {
        let plan = Plan::parse(foreign).unwrap();
        let actions: Vec<_> = plan.steps().iter().flatten().map(ToString::to_string).collect();
        assert_eq!((plan.step_count(), actions), (3, expected.map(String::from).to_vec()));
    }
}

#[test]
fn empty_plans_and_actions_without_arguments() {
    for empty in
        ["", "; steps = 0\n", "ff: goal can be simplified to TRUE. The empty plan solves it\nbye"]
    {
        assert_eq!(Plan::parse(empty).unwrap().step_count(), 0);
    }
    for bare in ["(wait)", "(wait )", "STEP 0: wait()", "step 0: WAIT", "wait  (1)"] {
        assert_eq!(Plan::parse(bare).unwrap().steps()[0][0].to_string(), "(wait)");
    }
}

#[test]
fn an_error_may_point_into_a_wide_blank() {
    let error = Plan::parse("{\"steps\": []\u{2003}").unwrap_err();
    assert_eq!(error.diagnostics()[0].column(), Some(13));
}

#[test]
fn faults() {
    let task = Task::parse(DOMAIN, PROBLEM).unwrap();
    let plans = [
        "",
        "(load box red depot) (drive red depot york)",
        "(laod box red depot)",
        "(load box red)",
        "(load box red deopt)",
        "(load red box depot)",
        "(load box red york)",
        "(load box red depot)\n(load box red depot)",
        "(drive red depot york)\n(drive red york depot)",
        "; step 1\n(load box red depot)\n(drive red depot york)",
        "; step 1\n(load box red depot)\n(load box red depot)",
        "(load box red depot\nload tube red depot",
        PROBLEM,
        r#"{"version": 2, "steps": {"new": "shape"}}"#,
        r#"{"version": 1, "status": "unsolvable", "steps": null}"#,
        r#"{"version": 1, "steps": [["load box"]]}"#,
        r#"{"version": 1, "steps": [["(load"#,
    ];
    let shown = plans.map(|plan| {
        let start = plan.lines().take(3).collect::<Vec<_>>().join(" / ");
        format!("#### {start}\n{}\n", verdict(&task, plan).unwrap_err())
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn the_command_tells_valid_invalid_and_unreadable_apart() {
    let folder = sample_folder();
    let validate = || run(folder.path(), "validate domain problem plan");
    assert_eq!(text(&validate().stdout), "valid: steps = 2, actions = 3, cost = 0.6\n");
    for (plan, status) in [(PLAN, 0), ("(load box red york)", 1), ("(load", 31)] {
        std::fs::write(folder.path().join("plan"), plan).unwrap();
        assert_eq!(validate().status.code(), Some(status));
    }
}
