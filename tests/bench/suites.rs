//! Suites in the layouts that people have, and what is said about a faulty experiment.

use crate::lab::{DOMAIN, Lab, PROBLEM, SOLVES, assert_holds, planner, solver};

/// The names of the tasks of `suite`, each with the name of its domain file.
fn pairs(lab: &Lab, suite: &str) -> Vec<String> {
    let script = r#"basename "$0" >> "$2/domains""#;
    lab.write(
        "x.toml",
        solver("a", &["sh", "-c", script, "{domain}", "{problem}", "{here}", "{plan}"]),
    );
    lab.succeed(&format!("bench x.toml {suite}"));
    let (runs, domains) = (lab.runs("x.jsonl"), lab.read("domains"));
    runs.iter().zip(domains.lines()).map(|(run, domain)| run.replace("a gave_up", domain)).collect()
}

#[test]
fn each_problem_finds_its_domain() {
    let lab = Lab::new();
    let layouts = [
        ("a/p2.pddl", "a/domain.pddl"),
        ("a/p10.pddl", "a/domain.pddl"),
        ("b/p01-airport1.pddl", "b/p01-domain.pddl"),
        ("b/p02-airport1.pddl", "b/p02-domain.pddl"),
        ("c/p1.pddl", "c/domain_p1.pddl"),
        ("c/p10.pddl", "c/domain_p10.pddl"),
        ("c/p11.pddl", "c/domain.pddl"),
        ("d/TASK.PDDL", "d/strips.pddl"),
        ("e/instances/instance-1.pddl", "e/domain.pddl"),
        ("f/instances/instance-1.pddl", "f/domains/domain-1.pddl"),
        ("f/instances/instance-2.pddl", "f/domains/domain-2.pddl"),
    ];
    for (problem, domain) in layouts {
        lab.write(&format!("suite/{problem}"), format!("; (define (domain no))\n{PROBLEM}"));
        lab.write(&format!("suite/{domain}"), DOMAIN);
    }
    let expected =
        layouts.map(|(task, file)| format!("{task} {}", file.rsplit('/').next().unwrap()));
    assert_eq!(pairs(&lab, "suite"), expected);
}

#[test]
fn lists_are_read_however_they_are_written() {
    for list in [
        "# two tasks\nlamps/p1.pddl\n\nlamps/domain.pddl   lamps/p3.pddl\nlamps/p1.pddl",
        "domain\tproblem\tsteps\nlamps/domain.pddl\tlamps/p3.pddl\t?\n\tlamps/p1.pddl\t1\n",
        "\u{feff}Problem;Note\r\n\"lamps/p1.pddl\";x\r\n;\r\nlamps/p3.pddl;\"a, b\"\r\n",
    ] {
        let lab = Lab::with_tasks(3);
        lab.write("list.txt", list);
        assert_eq!(
            pairs(&lab, "list.txt"),
            ["lamps/p1.pddl domain.pddl", "lamps/p3.pddl domain.pddl"]
        );
    }
}

#[test]
fn the_answers_of_a_list_are_compared() {
    let lab = Lab::with_tasks(3);
    lab.write("l.csv", "problem,steps\nlamps/p1.pddl,unsolvable\nlamps/p2.pddl,1\nlamps/p3.pddl,2");
    lab.write("x.toml", planner("a", SOLVES) + "optimal = 'steps'");
    let finished = lab.run("bench x.toml l.csv");
    assert_holds(&finished.stdout, "p1.pddl: a solved it, but the list calls it unsolvable");
    assert_holds(&finished.stdout, "p2.pddl: a takes 2 steps, but the list gives 1");
    assert_eq!((finished.status, finished.stdout.matches("disagreement").count()), (3, 2));
}

#[test]
fn a_faulty_suite_is_refused_with_its_cause() {
    let lab = Lab::with_tasks(1);
    lab.write("deep/lonely/p1.pddl", PROBLEM);
    lab.write("empty/README", "");
    lab.write("f.cnf", "p cnf 0 0\n");
    lab.write("list", "lamps/p1.pddl\nlamps/p9.pddl\n");
    lab.refuse("bench deep", "p1.pddl: there is no domain file beside it");
    lab.refuse("bench empty", "empty holds no PDDL problems");
    lab.refuse("bench lamps f.cnf", "planning tasks or formulas");
    lab.refuse("bench lamps/domain.pddl", "is a domain");
    lab.refuse("bench lamps --only zebra", "no task's name holds `zebra`");
    lab.refuse("bench list", "list:2: lamps/p9.pddl: No such file");
}

#[test]
fn a_faulty_experiment_is_refused_with_its_line() {
    let lab = Lab::with_tasks(1);
    for (text, message) in [
        ("time_limt = 3", "x.toml:2: unknown field `time_limt`"),
        ("time_limit = -1", "x.toml:2: `time_limit` is a positive"),
        ("version = 2", "x.toml:2: this cliqueplan reads experiments of version 1"),
        ("[[solver]]\nname = 'a'\ncommand = 'ff {problem}'", "write a list"),
        ("[[solver]]\nname = 'a'\n[[solver]]\nname = 'a'", "x.toml:4: two solvers are named `a`"),
        (&solver("a", &["ff", "{problm}"]), "x.toml:2: there is no placeholder {problm}"),
        (&solver("a", &[]), "at least the name of a program"),
        (&solver("a", &["true", "{formula}"]), "`a` is not given the task"),
        (&solver("a", &["./absent", "{problem}"]), "absent: No such file"),
        ("[[solver]]\nname = 'a'\nargs = ['--enigne']", "the flags of `a`"),
    ] {
        lab.experiment(&[text.to_owned()]);
        lab.refuse("bench x.toml", message);
        assert_eq!(lab.read("x.jsonl"), "");
    }
}

#[test]
fn a_bare_name_means_its_flags_or_says_that_it_has_none() {
    let lab = Lab::with_tasks(1);
    let finished =
        lab.run("bench lamps --config backward --config strong --config auto --config quick");
    assert_eq!(finished.stderr.matches("runs the defaults").count(), 1);
    assert!(finished.stderr.contains("`quick` has no flags"));
    let flags = |record: &serde_json::Value| {
        let words = record["setup"]["commands"][0].as_array().unwrap().iter().skip(5);
        Vec::from_iter(words.map(|word| word.as_str().unwrap())).join(" ")
    };
    let expected = ["--engine backward", "--engine backward --consistency strong", "", ""];
    assert_eq!(Vec::from_iter(lab.records("bench.jsonl").iter().map(flags)), expected);
    lab.succeed("bench lamps --config sat -o sat.jsonl");
    assert_eq!(flags(&lab.records("sat.jsonl")[0]), "--engine sat");
}
