//! Small tasks for the rules that random ones hardly ever put to the test.

use crate::Control;
use crate::planning::engine::improve::tighten;
use crate::planning::ground::{Grounding, ground};
use crate::planning::pddl::Task;
use crate::planning::{Accept, Engine, Limit, Options, Outcome, Status, Technique, solve};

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

#[test]
fn a_graph_over_the_limit_ends_only_a_run_that_needs_a_proof() {
    let domain = "(:predicates (marked ?x ?y) (free) (left) (right))
        (:action mark :effect (forall (?x ?y) (marked ?x ?y)))
        (:action take-left :precondition (free) :effect (and (left) (not (free))))
        (:action take-right :precondition (free) :effect (and (right) (not (free))))
        (:action release :effect (free))";
    let side = Limit::GraphAtoms.maximum().isqrt() + 1;
    let objects = String::from_iter((0..side).map(|number| format!(" o{number}")));
    let goal = "(and (left) (right) (forall (?x ?y) (marked ?x ?y)))";
    let task = task(domain, &format!("(:objects{objects}) (:init (free)) (:goal {goal})"));
    let run = |accept| solve(&task, &Options::new().with_accept(accept), &Control::new()).unwrap();
    let too_large = Status::TooLarge(Limit::GraphAtoms);
    assert_eq!(*run(Accept::Shortest).status(), too_large);
    let (first, best) = (run(Accept::First), run(Accept::Best));
    assert_eq!((first.status(), first.cut_short_by()), (&Status::Found, None));
    assert_eq!((best.status(), best.cut_short_by()), (&Status::Found, Some(&too_large)));
    assert_eq!(best.plan().map(|plan| plan.step_count()), Some(3));
}

#[test]
fn a_first_plan_comes_from_the_exact_engines_if_the_forward_searches_are_off() {
    let task = task("(:predicates (p)) (:action a :effect (p))", "(:init) (:goal (p))");
    let mut options = Options::new().with_accept(Accept::First).without(Technique::Greedy);
    // As if the task were too large for the graph to be tried beside the forward searches.
    options.tuning.portfolio.ticks_per_millisecond = 1;
    options.tuning.first_plan.max_level_milliseconds = 0;
    assert_eq!(*solve(&task, &options, &Control::new()).unwrap().status(), Status::Solved);
}

#[test]
fn a_plan_of_thousands_of_actions_with_conditional_effects_is_cleaned_of_pairs() {
    let domain = "(:predicates (on) (at ?x) (next ?x ?y))
        (:action flip :effect (and (when (on) (not (on))) (when (not (on)) (on))))
        (:action go :parameters (?x ?y) :precondition (and (on) (at ?x) (next ?x ?y))
            :effect (and (at ?y) (not (at ?x))))";
    let moves = 2_000;
    let objects = String::from_iter((0..=moves).map(|at| format!(" o{at}")));
    let roads = String::from_iter((0..moves).map(|at| format!("(next o{at} o{})", at + 1)));
    let problem = format!("(:objects{objects}) (:init (on) (at o0) {roads}) (:goal (at o{moves}))");
    let task = task(domain, &problem);
    let Ok(Grounding::Task(ground)) = ground(task.model(), &Control::new()) else { panic!() };
    let is_flip = |&action: &_| ground.action_name(task.model(), action) == "(flip)";
    let (flip, walk): (Vec<_>, Vec<_>) = ground.ops.actions.ids().partition(is_flip);
    let walk = Vec::from_iter(walk.into_iter().map(|action| vec![action]));
    let mut plan = [&walk[..moves - 1], &[flip.clone(), flip], &walk[moves - 1..]].concat();
    tighten(&ground, &mut plan, Default::default(), &Control::new()).unwrap();
    assert_eq!(plan, walk);
}

/// Without the matching's advice, the search tries the subsets of the machines at every step.
#[test]
fn a_full_timetable_is_planned_without_a_failed_step() {
    let domain = "(:predicates (can ?m ?j) (ready ?m) (used ?m) (done ?j))
        (:action work :parameters (?m ?j) :precondition (and (can ?m ?j) (ready ?m))
            :effect (and (done ?j) (used ?m) (not (ready ?m))))
        (:action clean :parameters (?m) :precondition (used ?m)
            :effect (and (ready ?m) (not (used ?m))))";
    let each = |count, text: fn(usize) -> String| String::from_iter((0..count).map(text));
    let problem = format!(
        "(:objects {} {}) (:init {} {}) (:goal (and {}))",
        each(8, |machine| format!("m{machine} ")),
        each(40, |job| format!("j{job} ")),
        each(8, |machine| format!("(ready m{machine})")),
        each(40, |job| format!(
            "(can m{} j{job}) (can m{} j{job})",
            job % 8,
            (job + 1 + job / 8) % 8
        )),
        each(40, |job| format!("(done j{job})")),
    );
    let outcome = backward(&task(domain, &problem));
    assert_eq!(outcome.plan().map(|plan| plan.step_count()), Some(9));
    assert_eq!(outcome.stats().initial_lower_bound, 9);
    assert!((1..40).contains(&outcome.stats().nogoods), "{:?}", outcome.stats());
}

/// Job `x` makes the machine's cliques start a step earlier than `y` does. Only then do the three
/// late jobs meet too few of them, so the nogood without `x` must keep its own level.
#[test]
fn a_shrunk_nogood_does_not_inherit_the_bound_of_its_sub_goal() {
    let domain = "(:constants x y j1 j2 j3 m1 m2)
        (:predicates (machine ?m) (ready ?m) (fresh ?m) (open ?j) (done ?j) (z) (c) (g))
        (:action do :parameters (?j) :precondition (and (ready m1) (open ?j))
            :effect (and (done ?j) (not (ready m1))))
        (:action spoil :parameters (?m) :precondition (ready ?m)
            :effect (and (z) (not (ready ?m)) (not (fresh ?m))))
        (:action reset :parameters (?m) :precondition (machine ?m) :effect (ready ?m))
        (:action open-y :effect (open y))
        (:action wait :precondition (done y) :effect (c))
        (:action open-j :precondition (c) :effect (and (open j1) (open j2) (open j3)))
        (:action hard :precondition (and (done j1) (done j2) (done j3) (done x) (z)
            (fresh m1) (fresh m2)) :effect (g))
        (:action easy :precondition (and (done j1) (done j2) (done j3)) :effect (g))";
    let problem = "(:init (machine m1) (machine m2) (ready m1) (ready m2)
        (fresh m1) (fresh m2) (open x)) (:goal (g))";
    assert_eq!(backward(&task(domain, problem)).plan().map(|plan| plan.step_count()), Some(10));
}
