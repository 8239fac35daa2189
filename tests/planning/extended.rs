//! Numbers and rules where random tasks do not reach: costs, messages, and the limits of a proof.

use std::num::NonZeroUsize;

use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::plan::{Plan, validate};
use cliqueplan::planning::{
    Accept, Engine, Limit, Options, Outcome, Status, Technique, explain, solve,
};
use cliqueplan::{Control, report};

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Backward, Engine::Sat];

/// `rest` is what follows the initial state.
fn task(actions: &str, init: &str, rest: &str) -> Task {
    let domain = format!(
        "(define (domain d) (:constants a b) (:predicates (p) (q) (r) (on ?x) (wet ?x) (next ?x ?y))
           (:functions (x) (y) (spent) (count ?x)) {actions})"
    );
    Task::parse(&domain, &format!("(define (problem p) (:domain d) (:init {init}) {rest})"))
        .unwrap()
}

fn run(task: &Task, options: &Options) -> Outcome {
    solve(task, options, &Control::new()).unwrap()
}

/// The same in every engine.
fn answer(task: &Task) -> Result<usize, String> {
    let [auto, backward, sat] = ENGINES.map(|engine| {
        let outcome = run(task, &Options::new().with_engine(engine));
        match outcome.status() {
            Status::Solved => Ok(outcome.progress().lower_bound()),
            Status::Unsolvable(why) => Err(why.to_string()),
            other => panic!("{other:?}"),
        }
    });
    assert_eq!([&auto, &auto], [&backward, &sat]);
    auto
}

#[test]
fn the_bundled_numeric_task_is_solved_costed_and_drawn() {
    let barges =
        Task::read("domains/barges/domain.pddl", "domains/barges/barges-b2-c4.pddl").unwrap();
    assert_eq!((answer(&barges), barges.warnings()), (Ok(9), &[][..]));
    let explanation = explain(&barges, &Options::new(), &Control::new()).unwrap();
    assert!(explanation.outcome().progress().validation().unwrap().has_action_costs());
    assert!(report::task_dot(&explanation).contains("(= (fuel otter) 0.5)"));
}

#[test]
fn a_fluent_without_a_bound_gets_a_proof_past_the_first_horizons() {
    let actions = "(:action up :effect (increase (x) 3)) (:action down :effect (decrease (x) 2))";
    assert_eq!(answer(&task(actions, "(= (x) 0)", "(:goal (= (x) 55))")), Ok(20));
}

#[test]
fn a_tally_goes_by_its_objects_and_a_metric_is_the_cost() {
    let actions = "(:action one :effect (and (p) (increase (count a) 1) (increase (spent) 0.1)))
        (:action two :effect (and (q) (increase (count a) 1) (decrease (spent) (/ 1 -5))))";
    let init = "(= (count a) 0) (= (count b) 0) (= (spent) 1)";
    let counted =
        |object| task(actions, init, &format!("(:goal (and (p) (q) (>= (count {object}) 0)))"));
    assert_eq!([answer(&counted("a")), answer(&counted("b"))], [Ok(2), Ok(1)]);
    for (metric, cost) in
        [("(spent)", 1.3), ("(+ (total-time) (* 10 (count a)))", 21.0), ("(y)", 2.0)]
    {
        let task =
            task(actions, init, &format!("(:goal (and (p) (q))) (:metric minimize {metric})"));
        assert_eq!(run(&task, &Options::new()).progress().validation().unwrap().cost(), cost);
    }
}

#[test]
fn a_tally_without_a_value_cannot_be_changed() {
    let actions = "(:action reset :effect (assign (count a) 0))
        (:action add :effect (and (p) (increase (count b) 1)))";
    assert_eq!(answer(&task(actions, "(= (count b) 0)", "(:goal (p))")), Ok(1));
    assert!(answer(&task(actions, "", "(:goal (p))")).unwrap_err().contains("(count b)"));
}

#[test]
fn endless_values_hide_neither_a_trap_nor_a_short_proof() {
    let actions = "(:action refuel :effect (increase (x) 1))
        (:action square :effect (scale-up (y) (y)))
        (:action go :parameters (?x) :precondition (and (p) (> (x) 19)) :effect (and (on ?x) (not (p))))";
    let going =
        |goal| answer(&task(actions, "(p) (= (x) 0) (= (y) 2)", &format!("(:goal {goal})")));
    assert_eq!(going("(on a)"), Ok(21));
    assert!(going("(and (on a) (on b))").is_err());
}

#[test]
fn a_gap_that_is_too_long_to_work_out_is_no_dead_end() {
    let actions = "(:action drop :effect (decrease (y) 1e1000))";
    assert_eq!(
        answer(&task(actions, "(= (x) 1e-1000) (= (y) 1e1000)", "(:goal (> (x) (y)))")),
        Ok(1)
    );
}

#[test]
fn total_cost_is_a_fluent_like_any_other_once_it_is_read() {
    let buy = "(:action buy :parameters (?x) :effect (and (on ?x) (increase (total-cost) 2)))";
    let within = |budget| {
        let goal = format!("(:goal (and (on a) (on b) (<= (total-cost) {budget})))");
        answer(&task(buy, "(= (total-cost) 1)", &goal))
    };
    assert_eq!(within(5), Ok(2));
    assert!(within(4).is_err());
}

#[test]
fn a_reason_names_the_comparison_the_rule_or_the_missing_value() {
    let actions = "(:action spend :effect (decrease (x) 1))
        (:action buy :precondition (> (x) 5) :effect (p))
        (:action sell :precondition (> (y) 0) :effect (q))
        (:action dry :effect (not (on a)))
        (:derived (wet ?x) (and (on ?x) (p)))";
    let reasons = ["(p)", "(q)", "(wet a)", "(wet b)", "(> (x) 9)"].map(|goal| {
        answer(&task(actions, "(on a) (= (x) 2)", &format!("(:goal {goal})"))).unwrap_err()
    });
    insta::assert_snapshot!(reasons.join("\n"));
}

#[test]
fn the_validator_names_the_fluent_or_the_derived_atom() {
    let actions = "(:action up :effect (increase (x) 1))
        (:action reset :effect (assign (x) 0))
        (:action read :precondition (>= (+ (x) (y)) 0.5) :effect (p))
        (:action copy :effect (assign (y) (x)))
        (:action both :effect (and (assign (x) 1) (increase (x) 1)))
        (:action stop :effect (not (on a)))
        (:action drink :precondition (wet a) :effect (q))
        (:derived (wet ?x) (on ?x))";
    let task = task(actions, "(on a) (= (x) 0)", "(:goal (= (x) 2))");
    let plans = [
        "(read)",
        "(up)",
        "(both)",
        "; step 1\n(up) (reset)",
        "; step 1\n(up) (copy)",
        "; step 1\n(up)\n; step 2\n(copy)\n; step 3\n(up) (read)",
        "; step 1\n(stop) (drink)",
    ];
    let faults =
        plans.map(|plan| validate(&task, &Plan::parse(plan).unwrap()).unwrap_err().to_string());
    insta::assert_snapshot!(faults.join("\n"));
}

#[test]
fn with_too_many_values_a_plan_is_found_and_not_called_shortest() {
    let actions = String::from_iter((1..30).map(|it| {
        format!("(:action x{it} :effect (increase (x) (/ 1 {it}))) (:action y{it} :effect (increase (y) (/ 1 {it})))")
    }));
    let wide = task(&actions, "(= (x) 0) (= (y) 0)", "(:goal (> (* (x) (y)) 400))");
    let options = Options::new().without(Technique::BreadthFirst).with_threads(NonZeroUsize::MIN);
    let (outcome, best) = (run(&wide, &options), run(&wide, &options.with_accept(Accept::Best)));
    assert!(matches!(outcome.status(), Status::TooLarge(Limit::Values | Limit::Cases)));
    assert!(outcome.progress().plan().is_some() && outcome.progress().lower_bound() <= 21);
    assert_eq!((best.status(), best.cut_short_by()), (&Status::Found, Some(outcome.status())));
}

#[test]
fn a_number_that_outgrows_its_limit_proves_nothing() {
    let squares =
        task("(:action square :effect (scale-up (x) (x)))", "(= (x) 2)", "(:goal (= (x) 3))");
    assert_eq!(run(&squares, &Options::new()).status(), &Status::TooLarge(Limit::NumberBits));
    let plan = Plan::parse(&"(square)\n".repeat(20)).unwrap();
    assert!(validate(&squares, &plan).unwrap_err().is_over_limit());
}

/// Water flows down a chain of pipes, of which only the last is shut.
#[test]
fn a_chain_of_rules_of_any_length_is_solved() {
    let domain = "(define (domain d) (:predicates (next ?x ?y) (open ?x) (wet ?x) (first ?x) (last ?x) (done))
        (:derived (wet ?x) (and (open ?x) (or (first ?x) (exists (?y) (and (next ?y ?x) (wet ?y))) (done))))
        (:action turn :parameters (?x) :effect (and (when (open ?x) (not (open ?x))) (when (last ?x) (open ?x))))
        (:action drink :precondition (exists (?x) (and (last ?x) (wet ?x))) :effect (done)))";
    for (length, engines) in [(700, &ENGINES[..]), (1500, &ENGINES[1..2])] {
        let objects = String::from_iter((0..=length).map(|it| format!(" o{it}")));
        let init = String::from_iter(
            (0..length).map(|it| format!("(open o{it}) (next o{it} o{})", it + 1)),
        );
        let problem = format!(
            "(define (problem p) (:domain d) (:objects{objects})
               (:init (first o0) (last o{length}) {init}) (:goal (done)))"
        );
        let task = Task::parse(domain, &problem).unwrap();
        for &engine in engines {
            let outcome = run(&task, &Options::new().with_engine(engine).with_accept(Accept::Best));
            assert_eq!(outcome.plan().map(Plan::step_count), Some(2), "{length} {engine:?}");
        }
    }
}

/// The first encodings lack the values that let `left` and `right` share a step.
#[test]
fn a_plan_past_the_horizon_is_not_cut_down_to_an_invalid_one() {
    let actions = "(:action up :effect (increase (x) 1))
        (:action left :precondition (and (p) (>= (x) 0))
          :effect (and (on a) (when (< (x) 100) (not (q)))))
        (:action right :precondition (and (q) (>= (x) 0))
          :effect (and (on b) (when (< (x) 100) (not (p)))))";
    let task = task(actions, "(p) (q) (= (x) 0)", "(:goal (and (on a) (on b)))");
    let outcome = run(&task, &Options::new().without(Technique::BreadthFirst));
    assert_eq!(outcome.plan().map(Plan::step_count), Some(101));
}

#[test]
fn a_limit_that_only_spare_steps_pass_does_not_end_the_proof() {
    let squares =
        task("(:action square :effect (scale-up (x) (x)))", "(= (x) 1e6)", "(:goal (>= (x) 1e48))");
    let outcome = run(&squares, &Options::new().without(Technique::BreadthFirst));
    assert_eq!((outcome.status(), outcome.progress().lower_bound()), (&Status::Solved, 3));
}
