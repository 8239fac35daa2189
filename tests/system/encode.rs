//! `cliqueplan encode`: the formula, and the way back from a model.

use crate::shell::Shell;

const ENCODE: &str = "$0 encode d.pddl p.pddl";

/// One step takes variable 1 for `(press hall)`, and variable 2 for `(lit hall)` after it.
fn with_lamp() -> Shell {
    let shell = Shell::new();
    shell.write(
        "d.pddl",
        "(define (domain lamps) (:predicates (lit ?x)) (:action press :parameters (?x) :effect (lit ?x)))",
    );
    shell.write(
        "p.pddl",
        "(define (problem dusk) (:domain lamps) (:objects hall) (:init) (:goal (lit hall)))",
    );
    shell
}

#[test]
fn comments_name_the_variables() {
    assert_eq!(
        with_lamp().expect(&format!("{ENCODE} --steps 1"), 0).stdout,
        "c cliqueplan encoding, version 1\nc domain lamps, problem dusk, steps 1\n\
         c action 1 1 (press hall)\nc atom 2 1 (lit hall)\np cnf 2 3\n-1 2 0\n-2 1 0\n2 0\n"
    );
}

#[cfg(feature = "cadical")]
#[test]
fn a_model_comes_back_as_a_valid_plan_and_one_step_fewer_has_none() {
    let shell = Shell::new();
    shell.expect(&format!("{ENCODE} --steps 13 | $0 sat solve -"), 20);
    shell.expect(&format!("{ENCODE} --steps 14 -o f.cnf.gz && $0 sat solve f.cnf.gz > model"), 10);
    shell.expect(&format!("{ENCODE} --steps 14 --decode - -o plan < model"), 0);
    assert!(shell.read("plan").starts_with("; not proven shortest: the lower bound is "));
    assert!(shell.expect("$0 validate d.pddl p.pddl plan", 0).stdout.contains("steps = 14,"));
    for other in [13, 15] {
        let ran = shell.expect(&format!("{ENCODE} --steps {other} --decode model"), 31);
        assert!(ran.stderr.contains("the same files and --steps"), "{ran:?}");
    }
}

#[test]
fn models_are_read_as_solvers_print_them() {
    let shell = with_lamp();
    for model in [
        "c log\ns SATISFIABLE\nv 1\nv 2 0\nc 0.1 seconds\n",
        "SAT\r\n1 2 0\r\n",
        "\u{feff}sat\n2 1",
        "SAT solver 1.0\nUnknown option\nSATISFIABLE\nv 1 2 0\n3 conflicts\n",
    ] {
        shell.write("model", model);
        let plan = shell.expect(&format!("{ENCODE} --steps 1 --decode model"), 0).stdout;
        assert_eq!(plan, "; step 1\n(press hall)\n; steps = 1\n; cost = 1 (unit cost)\n");
    }
}

#[test]
fn what_is_no_model_is_refused_with_its_cause() {
    let shell = with_lamp();
    for (model, cause) in [
        ("c log\ns UNSATISFIABLE\n", "model:2: the solver answered that there is no model"),
        ("INDET\n", "model:1: the solver gave up"),
        ("s SATISFIABLE\n", "model:1: there is no model here"),
        ("v 1 two 0\n", "model:1: expected a literal, found `two`"),
        ("v 1 2 0\nv 1 2 0\n", "model:2: more follows the 0"),
        ("v 1 -2 0\n", "clause 1 is not satisfied"),
        ("v 1 2 -1 0\n", "variable 1 is both true and false"),
        ("v 1 2 3 0\n", "the formula has no variable 3"),
    ] {
        shell.write("model", model);
        let ran = shell.expect(&format!("{ENCODE} --steps 1 --decode model -o plan"), 31);
        assert!(ran.stderr.contains(cause) && !shell.path("plan").exists(), "{ran:?}");
    }
}

#[test]
fn too_many_steps_or_a_bad_output_leave_no_file() {
    let shell = Shell::new();
    let ran = shell.expect(&format!("{ENCODE} --steps 99999999999 -o f.cnf"), 22);
    assert!(ran.stderr.contains("clauses") && !shell.path("f.cnf").exists(), "{ran:?}");
    shell.expect(&format!("{ENCODE} --steps 3 -o p.pddl"), 31);
    shell.expect(ENCODE, 2);
}

/// A stored certificate is checked against these bytes. If they must change, raise the version in
/// the formula's first line.
#[test]
fn the_formulas_of_version_1_stay_as_they_are() {
    let domains = concat!(env!("CARGO_MANIFEST_DIR"), "/domains");
    for (folder, problem, steps, checksum) in [
        ("hanoi", "hanoi-d3-p3-h1", 13, "3817891417 58801"),
        ("dwr", "dwr-l2-r1-k2-c4", 8, "1132685376 419618"),
        ("barges", "barges-b2-c4", 4, "4285745001 25381"),
    ] {
        let files = format!("'{domains}/{folder}/domain.pddl' '{domains}/{folder}/{problem}.pddl'");
        let ran = Shell::new().expect(&format!("$0 encode {files} --steps {steps} | cksum"), 0);
        assert_eq!(ran.stdout.trim(), checksum, "{problem}");
    }
}
