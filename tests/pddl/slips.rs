//! Slips with one clear meaning: errors for `check`, and warnings for a run that finds a plan.

use cliqueplan::planning::pddl::Task;

use crate::{DOMAIN, PROBLEM, run, sample_folder, text, verdict};

const SLIPS: [(&str, &str); 9] = [
    ("(in ?p ?v) (increase", "(in ?p ?v) (road ?p ?t) (increase"),
    ("(road ?a ?b - town)", "(road ?a ?b - city)"),
    ("(toll ?a ?b - town)", "(toll ?a ?b - city)"),
    ("(in ?p - parcel ?v", "(in ?p - parcel, ?v"),
    ("(?v - van ?from ?to", "(?v - van , ?from,?to"),
    ("(at ?x - thing ?t - town)", "(at ?x - van ?t - town) (at ?x - parcel ?t - town)"),
    ("(road ?a ?b - town)", "(road ?a - town) (road ?a ?b - town)"),
    ("(:action load", "(:action drive :parameters (?v - van) :effect (and)) (:action load"),
    ("(:action load", "(:action load :parameters (?a ?b ?c - town) :effect (and)) (:action load"),
];

#[test]
fn a_slip_is_a_warning_until_the_task_has_no_plan() {
    let folder = sample_folder();
    let no_road = PROBLEM.replace("(road depot york)", "");
    std::fs::write(folder.path().join("no-road"), no_road).unwrap();
    for (old, new) in SLIPS {
        std::fs::write(folder.path().join("domain"), DOMAIN.replacen(old, new, 1)).unwrap();
        for (command, status, says) in [
            ("check domain problem", 31, "error: "),
            ("plan domain problem", 0, "warning: "),
            ("validate domain problem plan", 0, "warning: "),
            ("plan domain no-road --quiet", 31, "--> domain:"),
            ("explain domain no-road -o page.html", 31, "errors above"),
        ] {
            let output = run(folder.path(), command);
            assert_eq!(output.status.code(), Some(status), "{new}: {command}");
            assert!(text(&output.stderr).contains(says), "{new}: {command}");
        }
    }
}

#[test]
fn a_fault_with_two_meanings_stays_an_error() {
    let load = "(:action load :parameters (?p ?v - thing ?t) :effect (and)) (:action load";
    for (old, new) in [("(:action load", load), ("(?v - van", "(?v - vna"), ("?from ?to)", "?to,)")]
    {
        assert!(Task::parse_leniently(&DOMAIN.replacen(old, new, 1), PROBLEM).is_err(), "{new}");
    }
    assert!(Task::parse_leniently(DOMAIN, PROBLEM).unwrap().slips().is_none());
}

#[test]
fn a_line_of_a_plan_means_the_action_that_its_arguments_fit() {
    let domain = "(define (domain d) (:types a b) (:predicates (p ?x - a) (q ?x - b))
        (:action mark :parameters (?x - a) :effect (p ?x))
        (:action mark :parameters (?x - b) :effect (q ?x)))";
    let problem = "(define (problem p) (:domain d) (:objects x - a y - b z)
        (:init) (:goal (and (p x) (q y))))";
    let task = Task::parse_leniently(domain, problem).unwrap();
    assert!(verdict(&task, "(mark y) (mark x)").is_ok());
    assert!(verdict(&task, "(mark z)").unwrap_err().contains("is not of type `a`"));
    assert!(verdict(&task, "(mark)").unwrap_err().contains("takes 1 argument"));
}
