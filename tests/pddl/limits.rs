//! Input just within each limit works on a small stack, and input past it is refused by name.

use cliqueplan::Control;
use cliqueplan::planning::pddl::{ErrorKind, Task};
use cliqueplan::planning::plan::{Plan, validate};
use cliqueplan::planning::{Options, solve};

use crate::{DOMAIN, PLAN, PROBLEM, verdict};

fn nested(opening: &str, depth: usize, core: &str) -> String {
    format!("{}{core}{}", opening.repeat(depth), ")".repeat(depth))
}

fn numbered(prefix: &str, count: usize) -> String {
    (0..count).map(|number| format!("{prefix}{number} ")).collect()
}

fn assert_over_limit(domain: &str, mention: &str) {
    let error = Task::parse(domain, PROBLEM).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OverLimit);
    assert!(error.to_string().contains(mention), "{error}");
}

#[test]
fn the_deepest_formulas_fit_a_stack_of_2_mib() {
    let work = || {
        for opening in
            ["(and ", "(not ", "(imply (at ?p ?t) ", "(forall (?x - van) ", "(exists () "]
        {
            let deep = DOMAIN.replacen("(at ?v ?t)", &nested(opening, 252, "(at ?v ?t)"), 1);
            let task = Task::parse(&deep, PROBLEM).unwrap();
            assert!(verdict(&task, PLAN).is_ok());
            let outcome = solve(&task, &Options::new(), &Control::new()).unwrap();
            assert_eq!(outcome.plan().map(Plan::step_count), Some(2), "{opening}");
            assert!(verdict(&task, "(drive red depot york) (load box red depot)").is_err());
        }
        let cost = "(increase (total-cost) (toll ?from ?to))";
        let deep = DOMAIN.replace(cost, &nested("(when (road ?from ?to) ", 251, cost));
        assert_eq!(verdict(&Task::parse(&deep, PROBLEM).unwrap(), PLAN).as_deref(), Ok(PLAN));
        let junk = DOMAIN.replacen("(at ?v ?t)", &nested("(forall ", 252, "(x)"), 1);
        assert_eq!(Task::parse(&junk, PROBLEM).unwrap_err().kind(), ErrorKind::Input);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn deeper_nesting_is_refused() {
    for depth in [253, 100_000] {
        let deep = DOMAIN.replacen("(at ?v ?t)", &nested("(and ", depth, "(at ?v ?t)"), 1);
        assert_over_limit(&deep, "256 levels of nesting");
    }
    assert_over_limit(&"(".repeat(100_000), "256 levels of nesting");
}

#[test]
fn too_many_types_or_variables_are_refused() {
    let types = format!("(:types {}", numbered("t", 10_001));
    assert_over_limit(&DOMAIN.replace("(:types", &types), "10000 types");
    let variables = format!("(forall ({}", numbered("?x", 1_000));
    assert_over_limit(&DOMAIN.replace("(forall (", &variables), "1000 variables");
}

#[test]
fn the_validator_gives_up_on_a_huge_quantifier() {
    let huge = format!("(and (forall ({}) (in ?p ?v))", numbered("?x", 40));
    let task = Task::parse(&DOMAIN.replace("(and (in ?p ?v)", &huge), PROBLEM).unwrap();
    let fault = validate(&task, &Plan::parse(PLAN).unwrap()).unwrap_err();
    assert!(fault.is_over_limit());
    assert_eq!(fault.step(), Some(1));
}

#[test]
fn an_archive_that_unpacks_past_the_size_limit_is_refused() {
    let folder = crate::sample_folder();
    let archive = crate::files::gzipped(&vec![b' '; 1 << 20]).repeat(257);
    std::fs::write(folder.path().join("problem"), archive).unwrap();
    let output = crate::run(folder.path(), "check domain problem");
    assert_eq!(output.status.code(), Some(22));
    assert!(crate::text(&output.stderr).contains("size limit of 256 MiB"));
}
