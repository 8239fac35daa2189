//! Small tasks for the rules that random ones hardly ever put to the test.

use crate::Control;
use crate::planning::engine::improve::tighten;
use crate::planning::ground::{Grounding, ground};
use crate::planning::pddl::Task;
use crate::planning::{Engine, Options, Outcome, solve};

fn task(domain: &str, problem: &str) -> Task {
    let domain = format!("(define (domain d) {domain})");
    Task::parse(&domain, &format!("(define (problem p) (:domain d) {problem})")).unwrap()
}

fn backward(task: &Task) -> Outcome {
    solve(task, &Options::new().with_engine(Engine::Backward), &Control::new()).unwrap()
}

#[test]
fn objects_are_interchangeable_only_if_nothing_tells_them_apart() {
    let count = |constants: &str, test: &str, objects: &str, roads: &str| {
        let domain = format!(
            "(:types town port - place) (:constants {constants})
             (:predicates (road ?a ?b - place) (seen ?a - place))
             (:action see :parameters (?a - place) :precondition (and {test}) :effect (seen ?a))"
        );
        let problem =
            format!("(:objects {objects}) (:init {roads}) (:goal (and (seen a) (seen b)))");
        backward(&task(&domain, &problem)).stats().interchangeable_objects
    };
    assert_eq!(count("", "", "a b - town", "(road a b) (road b a)"), 2);
    assert_eq!(count("", "", "a b - town", "(road a b)"), 0);
    assert_eq!(count("", "", "a - town b - port", ""), 0);
    assert_eq!(count("a - town", "", "b - town", ""), 2);
    assert_eq!(count("a - town", "(not (seen a))", "b - town", ""), 0);
}

/// Counting leaves levels without a nogood, which must not pass for a proof that there is no plan.
#[test]
fn a_counting_bound_below_the_optimum_does_not_end_the_search() {
    // After the tour, any two of three tasks fit one step, which no bound sees.
    let domain = "(:constants x y z) (:predicates (at ?f) (seen ?f) (done ?f))
        (:action go :parameters (?f ?g) :precondition (at ?f) :effect (and (not (at ?f)) (at ?g)))
        (:action look :parameters (?f) :precondition (at ?f) :effect (seen ?f))
        (:action work :parameters (?a ?b) :precondition (and (at x) (forall (?f) (seen ?f)))
            :effect (and (done ?a) (done ?b) (not (at x)) (at y)))";
    let problem = "(:objects a b c d e) (:init (at x)) (:goal (and (done x) (done y) (done z)))";
    let outcome = backward(&task(domain, problem));
    assert!(outcome.stats().initial_lower_bound < 19);
    assert_eq!(outcome.plan().map(|plan| plan.step_count()), Some(19));
}

#[test]
fn two_actions_that_cancel_out_are_left_out_together() {
    let domain = "(:predicates (on) (done))
        (:action flip :effect (and (when (on) (not (on))) (when (not (on)) (on))))
        (:action finish :precondition (on) :effect (done))";
    let task = task(domain, "(:init (on)) (:goal (done))");
    let Ok(Grounding::Task(ground)) = ground(task.model(), &Control::new()) else { panic!() };
    let named =
        |name| ground.ops.actions.ids().find(|&a| ground.action_name(task.model(), a) == name);
    let [flip, finish] = ["(flip)", "(finish)"].map(|name| named(name).unwrap());
    let mut plan = vec![vec![flip], vec![flip], vec![finish]];
    tighten(&ground, &mut plan, Default::default(), &Control::new()).unwrap();
    assert_eq!(plan, [[finish]]);
}
