//! `plan --certificate`: three files that VeriPB accepts, or none.

#[path = "../sat/checker.rs"]
mod checker;

use std::fs;

use crate::shell::Shell;

const CERTIFY: &str = "$0 plan d.pddl p.pddl --certificate out";

fn check(shell: &Shell) -> Result<(), String> {
    checker::check(shell.read("out/fewer.cnf"), shell.read("out/fewer.pbp"))
}

fn files(shell: &Shell) -> Vec<String> {
    let name = |entry: fs::DirEntry| entry.file_name().into_string().unwrap();
    let mut names = Vec::from_iter(fs::read_dir(shell.path("out")).unwrap().flatten().map(name));
    names.sort();
    names
}

/// The three commands of the manual.
#[track_caller]
fn assert_certified(shell: &Shell, flags: &str, steps: usize) {
    let ran = shell.expect(&format!("{CERTIFY} {flags}"), 0);
    assert_eq!(files(shell), ["fewer.cnf", "fewer.pbp", "plan"]);
    assert_eq!(ran.stdout, shell.read("out/plan"));
    let verdict = shell.expect("$0 validate d.pddl p.pddl out/plan", 0).stdout;
    assert!(verdict.starts_with(&format!("valid: steps = {steps},")), "{verdict}");
    let formula = shell.expect(&format!("$0 encode d.pddl p.pddl --steps {}", steps - 1), 0).stdout;
    assert!(formula == shell.read("out/fewer.cnf"));
    assert_eq!(check(shell), Ok(()));
    assert!(shell.read("out/fewer.pbp").contains("\nconclusion UNSAT"));
}

#[test]
fn a_certificate_is_accepted_and_a_damaged_one_is_not() {
    let shell = Shell::new();
    assert_certified(&shell, "", 14);
    let proof = shell.read("out/fewer.pbp");
    let (header, end) = (proof.lines().next().unwrap(), proof.rfind("rup >= 1;").unwrap());
    shell.write("out/fewer.pbp", &format!("{header}\n{}", &proof[end..]));
    assert!(check(&shell).is_err());

    shell.write("out/fewer.pbp", &proof);
    shell.expect("$0 encode d.pddl p.pddl --steps 14 -o out/fewer.cnf", 0);
    assert!(check(&shell).is_err());
}

/// Without the counts, the search would outlast the minute that a script has.
#[test]
fn jobs_that_outnumber_their_steps_are_counted() {
    let shell = Shell::new();
    shell.write(
        "d.pddl",
        "(define (domain ferry) (:requirements :typing) (:types bank crate hook)
        (:predicates (moored ?b - bank) (on ?c - crate ?b - bank) (free ?h - hook) (hangs ?c - crate ?h - hook))
        (:action cross :parameters (?from ?to - bank) :precondition (moored ?from)
            :effect (and (not (moored ?from)) (moored ?to)))
        (:action lift :parameters (?c - crate ?b - bank ?h - hook)
            :precondition (and (moored ?b) (on ?c ?b) (free ?h))
            :effect (and (hangs ?c ?h) (not (on ?c ?b)) (not (free ?h))))
        (:action lower :parameters (?c - crate ?b - bank ?h - hook)
            :precondition (and (moored ?b) (hangs ?c ?h))
            :effect (and (on ?c ?b) (free ?h) (not (hangs ?c ?h)))))",
    );
    let each = |text: fn(usize) -> String| String::from_iter((0..16).map(text));
    shell.write(
        "p.pddl",
        &format!(
            "(define (problem day) (:domain ferry) (:objects east west - bank bow stern - hook {} - crate)
            (:init (moored east) (free bow) (free stern) {}) (:goal (and {})))",
            each(|it| format!("c{it} ")),
            each(|it| format!("(on c{it} east)")),
            each(|it| format!("(on c{it} west)")),
        ),
    );
    assert_certified(&shell, "--threads 2", 31);
    assert_certified(&shell, "--threads 1", 31);
    let first = shell.read("out/fewer.pbp");
    shell.expect(&format!("{CERTIFY} --threads 1"), 0);
    assert!(first == shell.read("out/fewer.pbp"));
}

#[test]
fn a_limit_leaves_the_plan_and_no_certificate() {
    let shell = Shell::new();
    shell.expect("$0 generate hanoi --discs 8 --pegs 3 --hands 1 -o big", 0);
    let script = "$0 plan big/domain.pddl big/problem.pddl --certificate out --time-limit 4";
    let ran = shell.expect(script, 23);
    assert!(ran.stdout.starts_with("; step 1\n") && ran.stdout.contains("; steps = 510\n"));
    assert!(ran.stderr.contains("no certificate") && !shell.path("out").exists(), "{ran:?}");
}

#[test]
fn status_0_promises_a_certificate_whatever_is_accepted() {
    let shell = crate::colouring::with_colouring_task();
    let script = |flags| format!("{} --certificate out {flags}", crate::colouring::PLAN);
    let ran = shell.expect(&script("--accept best --time-limit 3"), 23);
    assert!(ran.stdout.starts_with(crate::colouring::UNPROVEN), "{ran:?}");
    shell.expect(&script("--accept first"), 2);
    assert!(!shell.path("out").exists());
}

#[test]
fn an_older_certificate_stays_whole_or_goes_whole() {
    let shell = Shell::new();
    shell.expect(CERTIFY, 0);
    let ran = shell.expect(&format!("{CERTIFY} --max-steps 3"), 12);
    assert!(ran.stderr.contains("older than this run") && check(&shell).is_ok(), "{ran:?}");

    shell.write("d.pddl", "(define (domain d) (:predicates (p)) (:action a :effect (p)))");
    shell.write("p.pddl", "(define (problem p) (:domain d) (:init (p)) (:goal (p)))");
    shell.expect(CERTIFY, 0);
    assert_eq!(files(&shell), ["plan"]);
    shell.write("p.pddl", "(define (problem p) (:domain d) (:init) (:goal (p)))");
    assert_certified(&shell, "", 1);
}

#[test]
fn a_folder_that_cannot_hold_it_is_refused_before_the_search() {
    let shell = Shell::new();
    fs::create_dir_all(shell.path("taken/plan")).unwrap();
    for flags in ["in.cnf", "in.cnf/out", "taken", "new/.. --plan-file fewer.cnf"] {
        let ran = shell.expect(&format!("$0 plan d.pddl p.pddl --certificate {flags}"), 31);
        assert!(ran.stdout.is_empty() && ran.stderr.contains("cannot write"), "{ran:?}");
    }
}

#[test]
fn a_new_folder_may_hold_the_plan_file_too() {
    let shell = Shell::new();
    shell.expect("$0 plan d.pddl p.pddl --certificate new/out/. --plan-file new/out/copy", 0);
    assert_eq!(shell.read("new/out/copy"), shell.read("new/out/plan"));
}

#[test]
fn what_could_not_be_written_or_checked_is_an_error() {
    let shell = Shell::new();
    for prefix in ["TMPDIR=absent", "ulimit -f 8;"] {
        let ran = shell.expect(&format!("{prefix} {CERTIFY}"), 31);
        assert!(ran.stderr.contains("temporary folder") && !shell.path("out").exists(), "{ran:?}");
    }
    shell.write("d.pddl", "(define (domain d) (:predicates (p)) (:action a,b :effect (p)))");
    shell.write("p.pddl", "(define (problem p) (:domain d) (:init) (:goal (p)))");
    assert!(shell.expect(CERTIFY, 31).stderr.contains("comma") && !shell.path("out").exists());
}
