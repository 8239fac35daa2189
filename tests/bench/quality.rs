//! The quality of plans and their gap to the lower bound, from runs with known sizes.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::lab::{Lab, SOLVES, assert_holds, planner};

/// `x.jsonl` has `a` and `b` on a task for each pair, with those keys changed. Null is no run.
fn lab(tasks: &[[Value; 2]]) -> Lab {
    let lab = Lab::with_tasks(tasks.len());
    lab.experiment(&[planner("a", SOLVES), planner("b", SOLVES)]);
    lab.succeed("bench x.toml");
    let changed = lab.records("x.jsonl").into_iter().zip(tasks.iter().flatten());
    let lines = changed.filter_map(|(mut record, changes)| {
        record.as_object_mut()?.extend(changes.as_object()?.clone());
        Some(format!("{record}\n"))
    });
    lab.write("x.jsonl", lines.collect::<String>());
    lab
}

fn plan(steps: u64, actions: u64, cost: f64) -> Value {
    json!({ "steps": steps, "actions": actions, "cost": cost })
}

fn with(mut run: Value, key: &str, value: impl Into<Value>) -> Value {
    run[key] = value.into();
    run
}

fn timeout() -> Value {
    json!({ "outcome": "timeout", "steps": null, "actions": null, "cost": null })
}

/// These `columns` of each row of a CSV report.
pub fn cells(csv: &str, columns: &str) -> Vec<String> {
    let rows = csv::Reader::from_reader(csv.as_bytes()).into_deserialize();
    let pick = |row: HashMap<String, String>| {
        Vec::from_iter(columns.split(',').map(|column| row[column].clone())).join(",")
    };
    rows.map(|row| pick(row.unwrap())).collect()
}

/// These `columns` of the totals of `a` and of `b`.
fn totals(lab: &Lab, columns: &str) -> Vec<String> {
    let mut rows = cells(&lab.run("bench report x.jsonl --format csv").stdout, columns);
    rows.split_off(rows.len() - 2)
}

const SIZES: &str = "plans,common,steps,actions,cost,step score,action score,cost score";
const GAPS: &str = "with bound,shortest,own proof,mean gap,largest gap,steps/bound";

#[test]
fn sums_are_over_common_tasks_and_scores_over_all() {
    let lab = lab(&[
        [with(plan(4, 10, 0.1), "lower_bound", 4), plan(8, 8, 0.4)],
        [with(plan(6, 6, 0.2), "lower_bound", 2), with(plan(3, 12, 0.2), "lower_bound", 1)],
        [with(timeout(), "lower_bound", 5), plan(5, 7, 7.0)],
    ]);
    assert_eq!(
        totals(&lab, SIZES),
        ["2,2,10,16,0.3,1.50,1.80,2.00", "3,2,11,20,0.6,2.50,2.50,2.25"]
    );
    assert_eq!(totals(&lab, GAPS), ["2,1,1,2.00,4,1.73", "3,1,0,1.67,4,1.44"]);
    let runs = lab.succeed("bench report x.jsonl --runs --format csv");
    assert_eq!(cells(&runs, "bound,gap"), ["4,0", "4,4", "2,4", "2,1", "5,", "5,0"]);
    let markdown = lab.succeed("bench report x.jsonl --format markdown");
    assert_holds(&markdown, "| a | 2 | 2 | **10** | **16** | **0.3** | 1.50 | 1.80 | 2.00 |");
    assert!(!markdown.contains("by domain"));
}

#[test]
fn each_domain_has_its_own_rows() {
    let early = |run| with(run, "domain", "early");
    let lab =
        lab(&[[early(plan(1, 2, 3.0)), early(timeout())], [plan(2, 2, 2.0), plan(4, 2, 2.0)]]);
    assert_holds(
        &lab.succeed("bench report x.jsonl --format markdown"),
        "| early | b | 0 | 0 |  |  |  | 0.00 | 0.00 | 0.00 | 0 |  |\n\
         | lamps | a | 1 | 1 | **2** | 2 | 2 | **1.00** | 1.00 | 1.00 | 0 |  |\n",
    );
}

#[test]
fn zero_and_negative_sizes_score_between_0_and_1() {
    for (costs, scores) in [
        ([0.0, 0.0], ["0,1.00", "0,1.00"]),
        ([0.0, 3.0], ["0,1.00", "3,0.00"]),
        ([-8.0, -2.0], ["-8,1.00", "-2,0.25"]),
        ([5.0, -1.5], ["5,0.00", "-1.5,1.00"]),
    ] {
        assert_eq!(totals(&lab(&[costs.map(|cost| plan(1, 1, cost))]), "cost,cost score"), scores);
    }
    let empty = lab(&[[plan(0, 0, 0.0), plan(2, 2, 2.0)]]);
    assert_eq!(totals(&empty, "step score,shortest,mean gap"), ["1.00,1,0.00", "0.00,0,2.00"]);
}

#[test]
fn a_wrong_or_disputed_run_sets_no_best_and_no_bound() {
    let claims = || with(plan(2, 2, 2.0), "lower_bound", 2);
    for doubt in [("outcome", json!("wrong")), ("expected", json!({ "steps": 3 }))] {
        let lab = lab(&[[with(claims(), doubt.0, doubt.1), plan(4, 4, 4.0)]]);
        assert_eq!(totals(&lab, SIZES), ["0,1,,,,0.00,0.00,0.00", "1,1,4,4,4,1.00,1.00,1.00"]);
        assert_eq!(totals(&lab, "with bound"), ["0", "0"]);
    }
}

#[test]
fn a_lower_bound_is_held_against_plans_and_the_list() {
    let high = || with(timeout(), "lower_bound", 5);
    for (run, other, cause) in [
        (high(), plan(4, 4, 4.0), "b has 4"),
        (with(high(), "expected", json!({ "steps": 4 })), plan(6, 6, 6.0), "the list gives 4"),
    ] {
        let lab = lab(&[[run, other]]);
        let report = lab.run("bench report x.jsonl");
        assert_eq!(report.status, 3);
        assert_holds(&report.stdout, &format!("a gives a lower bound of 5 steps, but {cause}"));
        assert_eq!(totals(&lab, "with bound"), ["0", "0"]);
    }
}

#[test]
fn a_claim_of_fewest_steps_is_a_bound_only_under_our_step_rule() {
    let lab = Lab::with_tasks(1);
    lab.experiment(&[planner("a", SOLVES) + "optimal = 'steps'\n", planner("b", SOLVES)]);
    lab.succeed("bench x.toml");
    assert_eq!(totals(&lab, "shortest,own proof"), ["1,1", "1,0"]);
    lab.write(
        "x.jsonl",
        lab.read("x.jsonl").replacen(r#""part""#, r#""caveat":"own_step_rule","part""#, 1),
    );
    assert_eq!(totals(&lab, "with bound,own proof"), ["0,0", "0,0"]);
}

#[test]
fn a_plan_without_a_step_count_counts_for_actions_and_cost() {
    let stepless = || with(plan(0, 4, 4.0), "steps", Value::Null);
    let columns = "common,common with steps,steps,actions,step score";
    let never = lab(&[[plan(2, 2, 2.0), stepless()]]);
    assert_eq!(totals(&never, columns), ["1,1,2,2,1.00", "1,1,,4,"]);
    let once = lab(&[[plan(2, 2, 2.0), stepless()], [plan(3, 3, 3.0), plan(6, 6, 6.0)]]);
    assert_eq!(totals(&once, columns), ["2,1,3,5,2.00", "2,1,6,10,0.50"]);
    assert_holds(&once.succeed("bench report x.jsonl"), "the steps are over 1 task.");
}

#[test]
fn a_missing_run_costs_no_score() {
    let lab = lab(&[[plan(2, 2, 2.0), plan(2, 2, 2.0)], [plan(3, 3, 3.0), Value::Null]]);
    assert_eq!(totals(&lab, "plans,steps,step score"), ["2,2,1.00", "1,2,1.00"]);
    assert_holds(&lab.succeed("bench report x.jsonl"), "over the 1 task that all solvers ran");
}

#[test]
fn our_planner_stores_its_bound_with_a_plan_and_without() {
    let lab = Lab::new();
    let task = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released/af2356a/task");
    let own = |name, args| format!("[[solver]]\nname = '{name}'\nargs = [{args}]\n");
    let solvers = [own("cut", "'--max-steps', '5'"), own("a", "'--accept=first'"), own("b", "")];
    lab.write("x.toml", format!("suites = [{}]\n{}", Value::from(task), solvers.concat()));
    lab.succeed("bench x.toml");
    let [cut, first, shortest] = &lab.records("x.jsonl")[..] else { panic!("three runs") };
    assert_eq!((&cut["steps"], &cut["lower_bound"]), (&Value::Null, &json!(6)));
    assert!(first["lower_bound"].as_u64().unwrap() <= 6);
    assert_eq!(shortest["lower_bound"], 6);
    let gap = first["steps"].as_u64().unwrap() - 6;
    assert_eq!(totals(&lab, "largest gap"), [gap.to_string(), "0".into()]);
    let plan = lab.read("x.jsonl.runs/b/task/problem.pddl/plan");
    assert_holds(&plan, "; steps = 6");
}

#[test]
fn released_results_have_the_bound_of_their_claims() {
    let lab = Lab::new();
    lab.write("x.jsonl", include_str!("../data/released/af2356a/experiment.jsonl"));
    assert_eq!(totals(&lab, "steps,actions,shortest,own proof"), ["6,8,1,1", "6,8,1,1"]);
}

#[test]
fn formulas_have_no_plan_quality() {
    let lab = Lab::new();
    lab.write("f.cnf", "p cnf 1 1\n1 0\n");
    let solver =
        crate::lab::solver("a", &["sh", "-c", "echo s SATISFIABLE; echo v 1 0", "{formula}"]);
    lab.write("x.toml", solver);
    let report = lab.succeed("bench x.toml f.cnf");
    assert!(!report.contains("quality") && !report.contains("bound"), "{report}");
    let csv = lab.succeed("bench report x.jsonl --format csv");
    assert_eq!(cells(&csv, "solved,plans,step score,shortest"), ["1,,,", "1,,,"]);
}
