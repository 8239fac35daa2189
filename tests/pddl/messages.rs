//! The wording and the place of each message, for one edit to a correct task at a time.

use cliqueplan::generate::tasks::bundled;
use cliqueplan::planning::pddl::{ErrorKind, Task};

use crate::{DOMAIN, PROBLEM, run, sample_folder, text};

/// All messages after each edit, which must lead to `expected`.
fn messages(expected: Option<ErrorKind>, edits: &[(&str, &str)]) -> String {
    let mut shown = String::new();
    for (old, new) in edits {
        let (domain, problem) = match DOMAIN.contains(old) {
            true => (DOMAIN.replacen(old, new, 1), PROBLEM.to_owned()),
            false => (DOMAIN.to_owned(), PROBLEM.replacen(old, new, 1)),
        };
        let (kind, diagnostics) = match Task::parse(&domain, &problem) {
            Ok(task) => (None, task.warnings().to_vec()),
            Err(error) => (Some(error.kind()), error.diagnostics().to_vec()),
        };
        assert_eq!(kind, expected, "{old} => {new}: {diagnostics:#?}");
        if !diagnostics.is_empty() {
            shown += &format!("\n#### {old:?} => {new:?}\n");
            shown.extend(diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")));
        }
    }
    shown
}

#[test]
fn names() {
    let edits = [
        ("(road ?from ?to)", "(raod ?from ?to)"),
        ("(road ?from ?to)", "(road ?form ?to)"),
        ("(road ?from ?to)", "(road from ?to)"),
        ("(road ?from ?to)", "(road ?from)"),
        ("(road ?from ?to)", "(town ?from)"),
        ("(at ?v ?from)", "(at ?from ?v)"),
        ("?v - van ?from", "?v - vna ?from"),
        ("?v - van ?from ?to", "?v - van ?from ?to ?from"),
        ("(toll ?from ?to)", "(tol ?from ?to)"),
        ("(:action drive", "(:action load"),
        ("(road ?a ?b - town))", "(road ?a ?b - town) (road ?a))"),
        ("parcel - thing", "parcel - thing thing - van"),
        ("york - town", "york - town Depot - van"),
        ("(at box depot)", "(at bxo depot) (at ?p depot) (in red box)"),
        ("(at box depot)", "(at box depot) (not (at box depot))"),
        ("0.4)", "0.4) (= (toll depot york) 2)"),
    ];
    insta::assert_snapshot!(messages(Some(ErrorKind::Input), &edits));
}

#[test]
fn shapes() {
    let edits = [
        ("(define (domain post)", "# my domain\n(define (domain post)"),
        ("(domain post)", "(domain)"),
        ("(:action drive", "(:actoin drive"),
        ("(:constants", "(:objects"),
        (":precondition", ":preconditions"),
        ("(?v - van ?from", "(v - van ?from"),
        ("(?v - van ?from", "(?v van ?from"),
        ("(and (at ?v ?from)", "((at ?v ?from)"),
        ("(and (at ?v ?from)", "(adn (at ?v ?from)"),
        ("(not (in ?p ?v))", "(not in ?p ?v)"),
        ("(not (in ?p ?v))", "(when (in ?p ?v) (at ?p ?t))"),
        ("(and (in ?p ?v)", "(or (in ?p ?v)"),
        ("(not (at ?v ?from))", "(not (and (at ?v ?from)))"),
        ("(forall (?p - parcel)", "(forall ?p - parcel"),
        ("0.1", "cheap"),
        ("(at box depot) (at tube depot)", "(at box depot (at tube depot))"),
        ("(:goal", "(:goal (at red york)"),
        ("(:goal (forall (?p - parcel) (at ?p york)))", ""),
        ("monday", "mon\u{1b}[31mday"),
        (PROBLEM, "; nothing yet"),
        (PROBLEM, DOMAIN),
    ];
    insta::assert_snapshot!(messages(Some(ErrorKind::Input), &edits));
}

#[test]
fn numbers_and_rules() {
    let rules =
        |rules| format!("(:requirements :derived-predicates) (:predicates (wet) (dry)) {rules}");
    let rules = [
        "(:derived (wet) (not (dry))) (:derived (dry) (and (wet)))",
        "(:derived (wet) (imply (wet) (road depot depot)))",
        "(:derived (in ?p - parcel ?v - van) (wet))",
        "(:derived (road ?a ?b - town) (wet))",
        "(:derived (wet ?t) (dry))",
        "(:derived (wte) (dry))",
        "(:derived wet (dry))",
        "(:derived (wet))",
    ]
    .map(|it| rules(it) + " (:action load");
    let mut edits = vec![
        ("(road ?from ?to)", "(< (toll ?from ?to))"),
        ("(road ?from ?to)", "(< (road ?from ?to) 3)"),
        ("(road ?from ?to)", "(= (toll ?from ?to) ?to)"),
        ("(road ?from ?to)", "(> (/ 1 2 3) (toll ?from (toll ?to ?to)))"),
        ("(road ?from ?to)", "(increase (toll ?from ?to) 1)"),
        ("(at ?v ?to)", "(>= (toll ?from ?to) 1)"),
        ("(at ?v ?to)", "(decraese (toll ?from ?to) 1)"),
    ];
    edits.extend(rules.iter().map(|it| ("(:action load", it.as_str())));
    insta::assert_snapshot!(messages(Some(ErrorKind::Input), &edits));
}

#[test]
fn parentheses() {
    let edits = [
        ("(at ?p ?t)", "(at ?p ?t"),
        ("(not (in ?p ?v))", "(not (in ?p ?v)"),
        ("(not (at ?v ?from))", "(not (at ?v ?from)"),
        ("0.1)))", "0.1))"),
        ("(at ?p ?t)", "(at ?p ?t))"),
        ("0.1)))", "0.1))))"),
        ("(:action drive", ":action drive"),
        ("(at box depot)", "(at box depot"),
        ("(at box depot)", "(at box depot))"),
        ("(at box depot)", "at box depot)"),
        ("minimize (total-cost)))", "minimize (total-cost))"),
        ("minimize (total-cost)))", "minimize (total-cost))))"),
    ];
    insta::assert_snapshot!(messages(Some(ErrorKind::Input), &edits));
}

#[test]
fn missing_features() {
    let edits = [
        ("(:action drive", "(:axiom :vars (?a ?b) :context (road ?a ?b)) (:action drive"),
        ("(:action drive", "(:durative-action drive"),
        ("(:action drive", "(:event drive"),
        ("(:action drive", "(:method drive"),
        (":precondition", ":vars (?x) :precondition"),
        ("(road ?from ?to)", "(preference short (road ?from ?to))"),
        ("(at ?v ?to)", "(oneof (at ?v ?to) (at ?v depot))"),
        ("- number", "- town"),
        ("(at box depot)", "(at 10 (at box depot))"),
        ("(:metric", "(:constraints (always (at red depot))) (:metric"),
    ];
    insta::assert_snapshot!(messages(Some(ErrorKind::Unsupported), &edits));
}

#[test]
fn warnings() {
    let edits = [
        (":adl :action-costs", ":strips :typing :conditional-efects"),
        ("(:domain post)", "(:domain mail)"),
        ("(road depot york) (road york depot)", ""),
        ("(not (in ?p ?v))", "(not (at ?p ?t))"),
        ("(not (in ?p ?v))", "(in ?p ?v)"),
        ("box tube - parcel", "box tube - thing"),
        ("box tube", "box tube box"),
        ("(road ?from ?to)", "(road ?from york)"),
        ("minimize", "maximize"),
        ("minimize (total-cost)", "minimize (+ (total-cost) (is-violated short))"),
        ("0.4)", "0.4) (= (total-cost) 7)"),
        ("(= (toll depot york) 0.4)", ""),
        (":adl", ":adl :open-world"),
        ("(forall (?p - parcel) (at ?p york))", "(and (in box red) (not (in box red)))"),
    ];
    insta::assert_snapshot!(messages(None, &edits));
}

#[test]
fn harmless_spellings_cause_no_message() {
    let edits = [
        ("post", "POST"),
        ("(define", "(in-package \"PDDL\") (define"),
        ("?v - van ?from", "?v -van ?from"),
        ("?v - van ?from", "?v- van ?from"),
        ("?v - van ?from", "?v - (either van van) ?from"),
        ("(at ?p ?t)", "( at?p ; (\n?t )"),
        ("(at ?p ?t)", "(and () (at\u{2003}?p\u{200b} ?t))"),
        ("(increase (total-cost) 0.1)", "(increase total-cost 1)"),
        ("thing town)", "thing) (:types town object)"),
        ("york - town", "york depot - town"),
        ("(at box depot)", "(and (at box depot) (at box depot) (not (in box red)) (= box box))"),
        ("(:metric", "(:length (:serial 3)) (:constraints (and)) (:metric"),
    ];
    assert_eq!(messages(None, &edits), "");
    let both = format!("{DOMAIN}{PROBLEM}\u{1a}");
    assert!(Task::parse(&both, &both).unwrap().warnings().is_empty());
    let accented = PROBLEM.replacen("york", "ÉVORA", 1).replace("york", "évora");
    assert!(Task::parse(DOMAIN, &accented).is_ok());
}

#[test]
fn one_run_shows_the_errors_of_both_files() {
    let folder = sample_folder();
    let domain = DOMAIN.replace("(in ?p ?v)", "(inn ?p ?v)").replace('\n', "\r");
    std::fs::write(folder.path().join("domain"), domain).unwrap();
    std::fs::write(folder.path().join("problem"), PROBLEM.replace("- van", "- vans")).unwrap();
    let output = run(folder.path(), "check domain problem");
    assert_eq!(output.status.code(), Some(31));
    insta::assert_snapshot!(text(&output.stderr));
}

#[test]
fn a_repeated_error_does_not_bury_the_next() {
    let facts = format!("{} (at bxo depot)", "(raod york york) ".repeat(1000));
    let error = Task::parse(DOMAIN, &PROBLEM.replace("(at box depot)", &facts)).unwrap_err();
    assert!(error.diagnostics().len() < 10);
    assert!(error.to_string().contains("undeclared object `bxo`"));
}

#[test]
fn any_lost_or_doubled_parenthesis_is_found_near_its_line() {
    let tasks = bundled();
    let domains: std::collections::BTreeSet<_> = tasks.iter().map(|task| task.domain()).collect();
    for domain in domains {
        for (offset, _) in domain.match_indices(')') {
            let line = 1 + domain[..offset].matches('\n').count();
            for replacement in ["", "))"] {
                let broken = format!("{}{replacement}{}", &domain[..offset], &domain[offset + 1..]);
                let error = Task::parse(&broken, PROBLEM).unwrap_err();
                let [only] = error.diagnostics() else { panic!("{error}") };
                // A list that lacks its end is shown where it opens, and the help names the end.
                let end = only.help().and_then(|help| help.rsplit(' ').next()?.parse().ok());
                let (first, last) = (only.line().unwrap(), end.unwrap_or(domain.lines().count()));
                let is_near = match replacement {
                    "" => (first..=last).contains(&line) && last - line <= 2,
                    _ => first == line,
                };
                assert!(is_near, "the fault is on line {line}:\n{error}");
            }
        }
    }
}
