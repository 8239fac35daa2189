//! What `explain` finds and writes, read back from the page's data and from the DOT.

use serde_json::{Value, json};

use crate::lab::{HOSTILE, Lab, assert_holds};

/// A machine does one job in a step.
const JOBS: &str = "(define (domain jobs) (:predicates (ready ?m) (done ?j) (machine ?m) (job ?j))
  (:action work :parameters (?m ?j) :precondition (and (machine ?m) (job ?j) (ready ?m))
    :effect (and (done ?j) (not (ready ?m))))
  (:action rest :parameters (?m) :precondition (machine ?m) :effect (ready ?m)))";

/// `domain.pddl` and `problem.pddl` for so many jobs and machines.
pub fn jobs(jobs: usize, machines: usize) -> Lab {
    let each = |count, form: &str| {
        (0..count).map(|n| form.replace('#', &n.to_string())).collect::<String>()
    };
    let objects = each(jobs, "j# ") + &each(machines, "m# ");
    let init = each(jobs, "(job j#)") + &each(machines, "(machine m#) (ready m#)");
    let goal = each(jobs, "(done j#)");
    let lab = Lab::new();
    lab.write("domain.pddl", JOBS);
    lab.write(
        "problem.pddl",
        format!("(define (problem shop) (:domain jobs) (:objects {objects}) (:init {init}) (:goal (and {goal})))"),
    );
    lab
}

pub const EXPLAIN: &str = "explain domain.pddl problem.pddl";

fn data(lab: &Lab) -> Value {
    let page = lab.read("page.html");
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn explained(lab: &Lab) -> Value {
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    data(lab)
}

#[test]
fn the_reason_is_the_simplest_that_holds() {
    let reason =
        |jobs_count, machines| explained(&jobs(jobs_count, machines))["reasons"][0].clone();
    assert_eq!(
        reason(1, 1),
        json!({"kind": "absent", "level": 0, "goals": ["(done j0)"], "goalCount": 1})
    );
    assert_eq!(reason(2, 1)["kind"], "mutex");

    let lab = jobs(4, 1);
    lab.succeed(&format!("{EXPLAIN} --without counting -o page.html"));
    let reasons = &data(&lab)["reasons"];
    assert_eq!(json!([reasons[0]["kind"], reasons[0]["level"]]), json!(["search", 6]));
    assert_eq!(json!([reasons[1]["kind"], reasons[1]["level"]]), json!(["count", 3]));
}

#[test]
fn too_few_machines_are_shown_by_a_count() {
    let lab = jobs(3, 2);
    assert_eq!(
        lab.run(&format!("{EXPLAIN} --max-steps 1 --without counting -o page.html")).status,
        12
    );
    let reason = &data(&lab)["reasons"][0];
    assert_eq!(reason["kind"], "count");
    assert_eq!(reason["goals"].as_array().unwrap().len(), 3);
    let cliques = reason["cliques"].as_array().unwrap();
    assert_eq!(Vec::from_iter(cliques.iter().map(|clique| &clique["contribution"])), [1, 1]);
}

#[test]
fn jobs_that_do_not_fit_their_machines_are_counted() {
    let reason = &explained(&jobs(7, 2))["reasons"][0];
    assert_eq!(json!([reason["kind"], reason["level"], reason["gap"]]), json!(["jobs", 6, 2]));
    assert_eq!(reason["jobs"].as_array().unwrap().len(), 7);
    let room = |it: &Value| json!([it["name"], it["steps"], it["capacity"]]);
    let rooms = Value::from_iter(reason["machines"].as_array().unwrap().iter().map(room));
    assert_eq!(rooms, json!([["m0", [1, 6], 3], ["m1", [1, 6], 3]]));
}

/// Three jobs, and two machines that do one each.
pub fn too_few_tokens() -> Lab {
    let lab = jobs(3, 2);
    lab.write("domain.pddl", JOBS.split("(:action rest").next().unwrap().to_owned() + ")");
    lab
}

#[test]
fn a_task_without_a_plan_shows_its_count() {
    let lab = too_few_tokens();
    assert_eq!(lab.run(&format!("{EXPLAIN} -o page.html")).status, 11);
    let reason = &data(&lab)["reasons"][0];
    assert_eq!(
        json!([reason["kind"], reason["level"], reason["gap"]]),
        json!(["jobs", null, null])
    );
    assert_eq!(["jobs", "machines"].map(|key| reason[key].as_array().unwrap().len()), [3, 2]);
}

#[test]
fn goals_that_each_take_a_step_are_shown_as_events() {
    let lab = jobs(4, 1);
    // The machine needs no rest, so four jobs take exactly four steps.
    lab.write(
        "domain.pddl",
        "(define (domain jobs) (:predicates (ready ?m) (busy ?m) (done ?j) (machine ?m) (job ?j))
          (:action work :parameters (?m ?j) :precondition (and (job ?j) (ready ?m))
            :effect (and (done ?j) (busy ?m) (not (ready ?m))))
          (:action rework :parameters (?m ?j) :precondition (and (job ?j) (busy ?m))
            :effect (and (done ?j) (ready ?m) (not (busy ?m)))))",
    );
    let reason = &explained(&lab)["reasons"][0];
    assert_eq!((&reason["kind"], &reason["earliest"]), (&json!("events"), &json!(1)));
    assert_eq!(reason["events"].as_array().unwrap().len(), 4);
}

#[test]
fn a_mutex_has_its_last_level_and_its_cause() {
    let data = explained(&jobs(2, 1));
    let nodes = data["nodes"].as_array().unwrap();
    let id = |name: &str| nodes.iter().position(|node| node["name"] == name).unwrap();
    let mutex = |a, b| {
        let is_pair =
            |m: &&Value| (m[0] == id(a) && m[1] == id(b)) || (m[0] == id(b) && m[1] == id(a));
        data["mutexes"].as_array().unwrap().iter().find(is_pair).map(|m| json!([m[2], m[3]]))
    };
    assert_eq!(mutex("(done j0)", "(done j1)"), Some(json!([2, null])));
    assert_eq!(mutex("(work m0 j0)", "(work m0 j1)"), Some(json!([3, [id("(ready m0)")]])));
    assert_eq!(data["plan"].as_array().unwrap().len(), 3);
}

#[test]
fn a_large_task_is_cut_to_size_and_says_so() {
    let lab = jobs(60, 60);
    let data = explained(&lab);
    assert_holds(&data["leftOut"].to_string(), "3200 of 3600 actions");
    assert_eq!(data["hidden"][1], json!([0, 3200]));
    assert!(lab.read("page.html").len() < 5_000_000);
}

#[test]
fn a_case_is_listed_only_where_its_action_can_run_with_it() {
    let lab = Lab::new();
    lab.write(
        "domain.pddl",
        "(define (domain d) (:predicates (near) (there) (key) (card) (in))
          (:action walk :effect (near)) (:action arrive :precondition (near) :effect (there))
          (:action swap :precondition (key) :effect (and (card) (not (key))))
          (:action enter :precondition (and (there) (key) (or (near) (card))) :effect (in)))",
    );
    lab.write("problem.pddl", "(define (problem p) (:domain d) (:init (key)) (:goal (in)))");
    let data = explained(&lab);
    let nodes = data["nodes"].as_array().unwrap().iter();
    let parts = nodes.filter(|node| node["name"].as_str().unwrap().starts_with("(enter)"));
    // The card comes only in exchange for the key, so the second case never runs.
    assert_eq!(
        Value::from_iter(parts.map(|node| json!([node["name"], node["first"]]))),
        json!([["(enter)", 3], ["(enter) case 1", 3]])
    );
}

#[test]
fn a_task_without_a_plan_gets_a_page_and_the_status_of_plan() {
    let lab = jobs(1, 0);
    assert_eq!(lab.run(&format!("{EXPLAIN} -o page.html")).status, 11);
    assert_holds(data(&lab)["why"].as_str().unwrap(), "(done j0) is never reached");
    assert_eq!(lab.run(&format!("{EXPLAIN} -o page.png")).status, 2);
    assert_eq!(lab.run(&format!("{EXPLAIN} -o absent/page.html")).status, 31);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_both_graphs() {
    let lab = jobs(3, 2);
    lab.succeed(&format!("{EXPLAIN} -o task.dot"));
    lab.write("f.cnf", lab.succeed("generate pigeonhole --holes 3"));
    lab.succeed("sat explain f.cnf -o formula.dot");
    for (file, label) in
        [("task.dot", ">(work m0 j1)<"), ("formula.dot", "clique 3: 4 literals, gives 1")]
    {
        let drawn = assert_cmd::Command::new("dot").arg("-Tsvg").arg(lab.path(file)).unwrap();
        assert_eq!(String::from_utf8_lossy(&drawn.stderr), "");
        assert_holds(&String::from_utf8_lossy(&drawn.stdout), label);
    }
}

fn task(domain: &str, problem: &str) -> Lab {
    let lab = Lab::new();
    lab.write("domain.pddl", format!("(define (domain d) {domain})"));
    lab.write("problem.pddl", format!("(define (problem p) (:domain d) {problem})"));
    lab
}

/// The hall takes a key, which lies where `init` says.
pub fn doors(init: &str) -> Lab {
    task(
        "(:constants key hall) (:predicates (in ?r) (has ?k) (lies ?k ?r))
        (:action enter :parameters (?r) :precondition (has key) :effect (in ?r))
        (:action take :parameters (?k ?r) :precondition (and (lies ?k ?r) (in ?r))
          :effect (has ?k))",
        &format!("(:init {init}) (:goal (in hall))"),
    )
}

/// A coin buys one thing.
pub fn shop(init: &str, goal: &str) -> Lab {
    task(
        "(:constants a b c) (:predicates (coin ?c) (has ?x) (rich))
        (:action buy :parameters (?x ?c) :precondition (coin ?c)
          :effect (and (has ?x) (not (coin ?c))))
        (:action swap :parameters (?x ?c) :precondition (and (has ?x) (coin ?c)) :effect (rich))",
        &format!("(:init {init}) (:goal {goal})"),
    )
}

/// The goal is three moves away, and each takes 3 of the `charge`.
pub fn mower(charge: u32) -> Lab {
    task(
        "(:predicates (on ?l) (path ?a ?b)) (:functions (charge))
        (:action roll :parameters (?a ?b) :precondition (and (on ?a) (path ?a ?b) (>= (charge) 3))
          :effect (and (not (on ?a)) (on ?b) (decrease (charge) 3)))",
        &format!(
            "(:objects a b c d) (:init (on a) (path a b) (path b a) (path b c) (path c d)
              (= (charge) {charge})) (:goal (on d))"
        ),
    )
}

/// The reason of this kind, for a task without a plan.
#[track_caller]
fn obstacle(lab: &Lab, kind: &str) -> Value {
    assert_eq!(lab.run(&format!("{EXPLAIN} -o page.html")).status, 11);
    let reasons = data(lab)["reasons"].take();
    let found = reasons.as_array().unwrap().iter().find(|reason| reason["kind"] == kind);
    found.unwrap_or_else(|| panic!("no {kind} in {reasons}")).clone()
}

#[test]
fn a_page_has_the_initial_state_and_the_changes_of_each_step() {
    let history = &explained(&mower(9))["history"];
    assert_eq!(history["start"], json!([["(charge)", "9"], ["(on a)", null]]));
    assert_eq!(history["statics"].as_array().unwrap().len(), 4);
    assert_eq!(
        history["steps"][2],
        json!({"added": ["(on d)"], "deleted": ["(on c)"], "updated": [["(charge)", "3", "0"]]})
    );
    assert_eq!(history["goals"], json!(["(on d)"]));
}

#[test]
fn a_large_state_keeps_what_the_plan_changes_and_counts_the_rest() {
    let each = |form: &str| String::from_iter((0..1200).map(|n| form.replace('#', &n.to_string())));
    let lab = task(
        "(:predicates (off ?l) (lamp ?l) (lit ?l))
        (:action light :parameters (?l) :precondition (and (lamp ?l) (off ?l))
          :effect (and (lit ?l) (not (off ?l))))",
        &format!(
            "(:objects {}) (:init {}) (:goal (lit l999))",
            each("l# "),
            each("(lamp l#) (off l#)")
        ),
    );
    let history = &explained(&lab)["history"];
    assert_eq!(
        (&history["start"][0][0], &history["hidden"]),
        (&json!("(off l999)"), &json!([199, 200]))
    );
}

#[test]
fn a_goal_that_is_never_reached_gets_its_chain_with_the_actions() {
    let chain = |lab| {
        let chain = obstacle(&lab, "chain");
        json!([chain["lacks"], chain["actions"], chain["end"]])
    };
    assert_eq!(
        chain(doors("")),
        json!([
            ["(in hall)", "(has key)", "(lies key ?)"],
            ["(enter hall)", "(take key ?r)"],
            {"kind": "unmade"}
        ])
    );
    assert_eq!(
        chain(doors("(lies key hall)")),
        json!([
            ["(in hall)", "(has key)"],
            ["(enter hall)", "(take key hall)"],
            {"kind": "circle", "place": 0}
        ])
    );
    assert_eq!(
        chain(shop("(coin a)", "(rich)")),
        json!([["(rich)"], ["(swap a a)"], {"kind": "rivals", "atoms": ["(coin a)", "(has a)"]}])
    );
    let rule = task(
        "(:predicates (wet)) (:functions (x)) (:derived (wet) (> (x) 5))
        (:action drain :effect (decrease (x) 1))",
        "(:init (= (x) 0)) (:goal (wet))",
    );
    assert_eq!(chain(rule), json!([["(wet)", "(> (x) 5)"], [null], {"kind": "unmet"}]));
}

#[test]
fn goals_that_stay_mutex_get_a_cause_for_each_pair_of_ways() {
    let clash = obstacle(&shop("(coin a)", "(and (has b) (has c))"), "clash");
    assert_eq!(clash["ways"][0][1], json!({"name": "(buy b a)", "is_action": true}));
    assert_eq!(clash["pairs"].as_array().unwrap().len(), 4);
    assert_eq!(
        clash["pairs"][3],
        json!({"places": [1, 1], "cause": ["(coin a)"], "deletes": [true, true]})
    );
}

#[test]
fn goals_that_no_state_has_together_get_the_nearest_states() {
    let nearest = obstacle(&too_few_tokens(), "nearest");
    // No job, or one by either machine, or any two: one of them twice, or two of them.
    assert_eq!(json!([nearest["compared"], nearest["is_whole"]]), json!([1 + 6 + 3 + 3, true]));
    for goal in nearest["goals"].as_array().unwrap() {
        let row = goal[1].as_array().unwrap();
        assert_eq!((row.len(), row.iter().filter(|has| **has == false).count()), (3, 1));
    }
}

#[test]
fn a_number_that_runs_out_gets_the_tree_of_states() {
    let tree = obstacle(&mower(8), "states");
    let states = tree["states"].as_array().unwrap();
    assert_eq!((states.len(), &tree["is_whole"]), (4, &json!(true)));
    let last = states.iter().find(|it| it["origin"] == json!([1, "(roll b c)"])).unwrap();
    assert_eq!(last["difference"]["updated"], json!([["(charge)", "5", "2"]]));
    assert_eq!(json!([last["successors"], last["barred"]]), json!([[], ["(roll c d)"]]));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_why_there_is_no_plan() {
    for (lab, label) in [
        (doors("(lies key hall)"), ">(take key hall)<"),
        (shop("(coin a)", "(rich)"), ">keeping (coin a)<"),
        (too_few_tokens(), ">state C<"),
        (mower(8), ">(charge) = 2<"),
    ] {
        assert_eq!(lab.run(&format!("{EXPLAIN} -o task.dot")).status, 11);
        let drawn = assert_cmd::Command::new("dot").arg("-Tsvg").arg(lab.path("task.dot")).unwrap();
        assert_eq!(String::from_utf8_lossy(&drawn.stderr), "");
        assert_holds(&String::from_utf8_lossy(&drawn.stdout), label);
    }
}

/// Without the passes, it stays undecided.
pub const OPEN_FORMULA: &str = "p cnf 3 2\n1 2 3 0\n-1 -2 0\n";

#[test]
fn a_formula_is_named_and_an_undecided_one_gets_a_command_that_solves_it() {
    let lab = Lab::new();
    for name in ["f.cnf", "-f.cnf", HOSTILE] {
        lab.write(name, OPEN_FORMULA);
        let status = lab.command("sat explain --passes none -o page.html --").arg(name).status();
        assert!(status.unwrap().success());
        let data = data(&lab);
        assert_eq!(data["file"], name);
        let arguments = data["command"].as_str().unwrap().strip_prefix("cliqueplan").unwrap();
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!(r#""$0"{arguments}"#), env!("CARGO_BIN_EXE_cliqueplan")]);
        assert_eq!(shell.current_dir(lab.path(".")).output().unwrap().status.code(), Some(10));
    }
    lab.succeed("sat explain f.cnf --passes none -o f.dot");
    assert_holds(&lab.read("f.dot"), "f.cnf: Undecided");
    assert_holds(&lab.read("f.dot"), "cliqueplan sat solve f.cnf");

    lab.write("f.cnf", lab.succeed("generate pigeonhole --holes 3"));
    lab.succeed("sat explain f.cnf -o page.html");
    assert_eq!(data(&lab)["command"], Value::Null);
}

#[test]
fn dot_colours_one_copy_of_each_numeric_action_of_the_plan() {
    let lab = mower(9);
    let plug = "(:action plug :precondition (< (charge) 9) :effect (increase (charge) 3))";
    let domain = lab.read("domain.pddl").replace("(:action", &format!("{plug} (:action"));
    lab.write("domain.pddl", domain);
    lab.succeed(&format!("{EXPLAIN} -o graph.dot"));
    assert_eq!(lab.read("graph.dot").matches("#cfe2fb").count(), 3);
}

#[test]
fn goals_that_hold_together_far_away_are_not_said_to_clash() {
    let each = |form: &str| String::from_iter((0..16).map(|n| form.replace('#', &n.to_string())));
    let (atoms, setters) = (each("(g#)"), each("(:action set# :effect (g#))"));
    let picks = ["a", "b", "c"]
        .map(|it| format!("(:action {it} :precondition (s) :effect (and ({it}) (not (s))))"));
    let lab = Lab::new();
    let predicates = format!("(:predicates (s) (a) (b) (c) {atoms})");
    lab.write(
        "domain.pddl",
        format!("(define (domain d) {predicates} {setters} {})", picks.concat()),
    );
    let goal = format!("(and {atoms} (or (and (a) (b)) (and (b) (c))))");
    lab.write(
        "problem.pddl",
        format!("(define (problem p) (:domain d) (:init (s)) (:goal {goal}))"),
    );
    assert_eq!(lab.run(&format!("{EXPLAIN} -o page.html")).status, 11);
    let reasons = data(&lab)["reasons"].as_array().unwrap().clone();
    assert!(!reasons.is_empty() && reasons.iter().all(|it| it["kind"] != "nearest"), "{reasons:?}");
}
