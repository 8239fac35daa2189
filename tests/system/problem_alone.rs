//! A problem that is given without its domain.

use crate::shell::{DOMAIN, PROBLEM, Shell};

#[test]
fn each_command_finds_the_domain_and_names_it() {
    let shell = Shell::new();
    for command in ["plan --threads 1", "encode --steps 3", "explain --threads 1 -o page.dot"] {
        let alone = shell.expect(&format!("$0 {command} p.pddl"), 0);
        assert_eq!(alone.stderr, "note: the domain is ./d.pddl\n");
        assert_eq!(alone.stdout, shell.expect(&format!("$0 {command} d.pddl p.pddl"), 0).stdout);
    }
    assert_eq!(shell.expect("$0 plan p.pddl --quiet", 0).stderr, "");
    shell.expect("$0 plan d.pddl --json p.pddl", 0);
}

#[test]
fn the_layouts_of_the_competitions() {
    for (files, problem, domain) in [
        ("a/domain.pddl a/p1-domain.pddl a/p10-domain.pddl", "a/p1-x.pddl", "a/p1-domain.pddl"),
        ("a/domain.pddl a/domain_p2.pddl", "a/p1.pddl", "a/domain.pddl"),
        ("a/domain.pddl", "a/instances/pfile1", "a/instances/../domain.pddl"),
        ("a/domains/domain-1.pddl", "a/i/instance-1.pddl", "a/i/../domains/domain-1.pddl"),
    ] {
        let copy = format!("for f in {files}; do install -D d.pddl $f; done");
        let script = format!("{copy}; install -D p.pddl {problem}; $0 plan {problem}");
        let ran = Shell::new().expect(&script, 0);
        assert_eq!(ran.stderr, format!("note: the domain is {domain}\n"));
    }
}

#[test]
fn a_file_may_hold_both() {
    let shell = Shell::new();
    shell.write("both.pddl", &format!("{DOMAIN}{PROBLEM}"));
    assert!(shell.expect("$0 plan both.pddl", 0).stdout.contains("; steps = 14"));
}

#[test]
fn what_leaves_the_domain_open_is_an_input_error() {
    for (script, cause) in [
        ("mkdir -p a/b; cp p.pddl a/b; $0 plan a/b/p.pddl", "there is no domain file beside it"),
        (
            "cp d.pddl e.pddl; $0 plan p.pddl",
            "none of the domain files beside it is named after it",
        ),
        ("mkdir a; cd a; mv ../p.pddl .; : > domain.pddl; $0 plan p.pddl", "empty"),
        ("cat p.pddl | $0 plan -", "a stream has no domain file"),
        ("mkfifo pipe.pddl; $0 plan pipe.pddl", "a stream has no domain file"),
        ("$0 plan absent.pddl", "absent.pddl: cannot read the file"),
        ("$0 plan .", "name a problem in that folder"),
        ("$0 plan d.pddl", "expected a problem, but this is a domain"),
    ] {
        let ran = Shell::new().expect(&format!("{script} --json"), 31);
        assert!(ran.stderr.contains(cause) && ran.stdout.contains("input_error"), "{ran:?}");
    }
}

#[test]
fn the_domain_that_was_found_is_not_overwritten() {
    let shell = Shell::new();
    shell.expect("$0 plan p.pddl --plan-file d.pddl", 31);
    assert_eq!(shell.read("d.pddl"), DOMAIN);
}
