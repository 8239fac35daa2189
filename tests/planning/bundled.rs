//! Tasks whose answers are known from the paper or by reasoning.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex};

use cliqueplan::planning::pddl::Task;
use cliqueplan::planning::{Engine, Limit, Options, Outcome, Status, solve};
use cliqueplan::{Control, Stop};

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Backward, Engine::Sat];

fn hanoi(name: &str) -> Task {
    Task::read("domains/hanoi/domain.pddl", format!("domains/hanoi/hanoi-{name}.pddl")).unwrap()
}

fn task(actions: &str, predicates: &str, objects: usize, init: &str, goal: &str) -> Task {
    let objects: String = (0..objects).map(|number| format!(" o{number}")).collect();
    let domain = format!("(define (domain d) (:predicates {predicates}) {actions})");
    let problem = format!(
        "(define (problem p) (:domain d) (:objects{objects}) (:init {init}) (:goal {goal}))"
    );
    Task::parse(&domain, &problem).unwrap()
}

fn run(task: &Task, engine: Engine) -> Outcome {
    solve(task, &Options::new().with_engine(engine), &Control::new()).unwrap()
}

fn assert_takes(task: &Task, steps: usize, actions: usize) {
    for engine in ENGINES {
        let outcome = run(task, engine);
        let size = outcome.plan().map(|plan| (plan.step_count(), plan.action_count()));
        assert_eq!(size, Some((steps, actions)), "{engine:?}");
    }
}

fn obstacle(task: &Task) -> String {
    match run(task, Engine::Auto).status() {
        Status::Unsolvable(why) => why.to_string(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn hanoi_takes_the_steps_of_table_1() {
    for (name, steps) in [("d3-p3-h1", 14), ("d4-p3-h1", 30), ("d4-p3-h2", 10), ("d5-p3-h2", 14)] {
        for engine in ENGINES {
            assert_eq!(run(&hanoi(name), engine).plan().unwrap().step_count(), steps);
        }
    }
}

#[test]
fn fifty_conditional_effects_take_one_action() {
    let actions = "(:action arm :parameters (?x) :effect (armed ?x))
        (:action fire :effect (forall (?x) (when (armed ?x) (hit ?x))))";
    assert_takes(&task(actions, "(armed ?x) (hit ?x)", 50, "", "(forall (?x) (hit ?x))"), 2, 51);
}

#[test]
fn a_goal_of_fifty_disjunctions_adds_no_step() {
    let actions = "(:action left :parameters (?x) :effect (a ?x))
        (:action right :parameters (?x) :effect (b ?x))";
    assert_takes(
        &task(actions, "(a ?x) (b ?x)", 50, "", "(forall (?x) (or (a ?x) (b ?x)))"),
        1,
        50,
    );
}

#[test]
fn an_atom_that_nothing_needs_still_keeps_actions_apart() {
    let actions =
        "(:action on :effect (and (a) (noise))) (:action off :effect (and (b) (not (noise))))";
    assert_takes(&task(actions, "(a) (b) (noise)", 0, "", "(and (a) (b))"), 2, 2);
}

#[test]
fn one_object_may_fill_two_parameters() {
    let actions = "(:action tie :parameters (?x ?y) :effect (tied ?x ?y))";
    assert_takes(&task(actions, "(tied ?x ?y)", 2, "", "(tied o1 o1)"), 1, 1);
}

#[test]
fn counting_proves_a_tour_shortest_without_refuting_a_horizon() {
    let actions =
        "(:action go :parameters (?x ?y) :precondition (at ?x) :effect (and (not (at ?x)) (at ?y)))
        (:action look :parameters (?x) :precondition (at ?x) :effect (seen ?x))";
    let tour =
        task(actions, "(at ?x) (seen ?x)", 12, "(at o0)", "(and (at o0) (forall (?x) (seen ?x)))");
    let outcome = run(&tour, Engine::Backward);
    assert_eq!(
        (outcome.stats().initial_lower_bound, outcome.plan().unwrap().step_count()),
        (24, 24)
    );
}

#[test]
fn a_reason_follows_open_parameters_conditions_and_circles() {
    let lacks = |actions, init| {
        let sentence =
            obstacle(&task(actions, "(in ?x) (key ?x) (fits ?k ?x)", 3, init, "(in o0)"));
        sentence.split_once("one lacks ").unwrap().1.to_owned()
    };
    let enter = "(:action enter :parameters (?x ?k) :precondition (and (key ?k) (fits ?k ?x))
        :effect (in ?x))";
    let init = "(fits o1 o0) (fits o2 o2) (key o2)";
    assert_eq!(lacks(enter, init), "(key o1)");
    let fetch = format!("{enter} (:action fetch :effect (when (in o0) (key o1)))");
    assert_eq!(lacks(&fetch, init), "(key o1), for want of (in o0): these needs form a circle");
    let sneak = "(:action sneak :parameters (?x ?k) :precondition (and (fits ?k ?x) (not (key ?k)))
        :effect (in ?x))";
    assert_eq!(lacks(sneak, "(fits o1 o0) (key o1)"), "(not (key o1))");
}

#[test]
fn a_reason_keeps_the_type_of_an_open_parameter() {
    let domain = "(define (domain d) (:types car truck boat) (:predicates (ok ?x) (g) (h) (k) (z))
        (:action wash :parameters (?x - car) :precondition (k) :effect (ok ?x))
        (:action fix :parameters (?x - truck) :precondition (z) :effect (ok ?x))
        (:action haul :parameters (?x - truck) :precondition (ok ?x) :effect (g))
        (:action sail :parameters (?x - boat) :effect (h)))";
    for (goal, end) in
        [("(g)", "(ok ?truck), for want of (z)"), ("(h)", "an object of type `boat`")]
    {
        let problem = format!(
            "(define (problem p) (:domain d) (:objects c - car t - truck) (:init (ok c)) (:goal {goal}))"
        );
        assert!(obstacle(&Task::parse(domain, &problem).unwrap()).ends_with(end), "{goal}");
    }
}

#[test]
fn an_unsolvable_task_says_why() {
    let actions = "(:action open :parameters (?x) :precondition (key ?x) :effect (open ?x))
        (:action enter :parameters (?x) :precondition (open ?x) :effect (in ?x))";
    assert_eq!(
        obstacle(&task(
            actions,
            "(key ?x) (open ?x) (in ?x)",
            2,
            "(key o0)",
            "(forall (?x) (in ?x))"
        )),
        "the goal (in o1) is never reached: no action that adds it can ever run; \
         one lacks (open o1), for want of (key o1)"
    );
    let actions = "(:action buy :parameters (?x ?c) :precondition (coin ?c) :effect (and (has ?x) (not (coin ?c))))
        (:action swap :parameters (?x ?c) :precondition (and (has ?x) (coin ?c)) :effect (rich))";
    let shop = |coins, goal| obstacle(&task(actions, "(coin ?c) (has ?x) (rich)", 4, coins, goal));
    assert_eq!(
        shop("(coin o0)", "(and (has o1) (has o2))"),
        "the goals (has o1) and (has o2) stay mutex: no reachable state has both"
    );
    assert_eq!(
        shop("(coin o0)", "(rich)"),
        "the goal (rich) is never reached: no action that adds it can ever run; \
         one lacks (coin o0) together with (has o0)"
    );
    assert_eq!(
        shop("(coin o0) (coin o1)", "(and (rich) (has o1) (has o2) (has o3))"),
        "no reachable state has these goals together: (has o1) (has o2) (has o3)"
    );
}

#[test]
fn one_thread_repeats_exactly() {
    let options = Options::new().with_threads(NonZeroUsize::MIN);
    let [first, second] = [(); 2].map(|()| {
        let outcome = solve(&hanoi("d5-p3-h2"), &options, &Control::new()).unwrap();
        (outcome.plan().cloned(), outcome.stats().search_nodes, outcome.stats().sat_conflicts)
    });
    assert_eq!(first, second);
}

#[test]
fn the_step_limit_is_exact() {
    for (limit, status) in [(0, Status::StepLimit), (13, Status::StepLimit), (14, Status::Solved)] {
        let options = Options::new().with_max_steps(limit);
        let outcome = solve(&hanoi("d3-p3-h1"), &options, &Control::new()).unwrap();
        assert_eq!(*outcome.status(), status);
        assert_eq!(outcome.progress().lower_bound(), (limit + 1).min(14));
    }
}

#[test]
fn a_cancelled_run_keeps_the_bound_that_it_reported() {
    let (control, bounds) = (Control::new(), Arc::new(Mutex::new(Vec::new())));
    let options = Options::new().with_threads(NonZeroUsize::MIN).on_progress({
        let (control, bounds) = (control.clone(), Arc::clone(&bounds));
        move |progress| {
            bounds.lock().unwrap().push(progress.lower_bound());
            if progress.lower_bound() >= 20 {
                control.cancel();
            }
        }
    });
    let outcome = solve(&hanoi("d4-p3-h1"), &options, &control).unwrap();
    let bounds = bounds.lock().unwrap();
    assert_eq!(*outcome.status(), Status::Stopped(Stop::Cancelled));
    assert!(bounds.is_sorted() && bounds.last() == Some(&outcome.progress().lower_bound()));
}

#[test]
fn too_many_atoms_for_the_graph_are_refused() {
    let actions = "(:action mark :parameters (?x ?y) :effect (marked ?x ?y))";
    let wide = task(actions, "(marked ?x ?y)", 400, "", "(forall (?x ?y) (marked ?x ?y))");
    assert_eq!(*run(&wide, Engine::Auto).status(), Status::TooLarge(Limit::GraphAtoms));
}

#[test]
fn an_equality_binds_a_parameter() {
    let actions =
        "(:action copy :parameters (?x ?y) :precondition (and (p ?x) (= ?y ?x)) :effect (q ?y))";
    let init: String = (0..40_000).map(|number| format!("(p o{number})")).collect();
    assert_takes(&task(actions, "(p ?x) (q ?x)", 40_000, &init, "(q o7)"), 1, 1);
}

#[test]
fn a_conditional_cost_is_that_of_the_order_printed() {
    let actions = "(:functions (total-cost)) (:action first :effect (p))
        (:action second :effect (and (q) (when (p) (increase (total-cost) 3))))";
    let outcome = run(&task(actions, "(p) (q)", 0, "", "(and (p) (q))"), Engine::Auto);
    assert_eq!(outcome.plan().unwrap().steps()[0][0].name(), "first");
    assert_eq!(outcome.progress().validation().unwrap().cost(), 3.0);
}
