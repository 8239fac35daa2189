//! Where outputs go, and which files they never replace.

use std::io::Read;

use cliqueplan::files::{Input, Output};

use crate::shell::{DOMAIN, FORMULA, PROBLEM, Shell};

#[test]
fn no_output_replaces_an_input() {
    let shell = Shell::new();
    let links =
        "mkdir sub; ln -s .. sub/up; ln -s in.cnf soft.html; ln in.cnf hard; ln -s p.pddl p.dot";
    shell.expect(links, 0);
    for (words, status) in [
        ("sat solve in.cnf --proof in.cnf", 1),
        ("sat solve in.cnf --proof \"$PWD/sub/../in.cnf\"", 1),
        ("sat solve soft.html --proof sub/up/in.cnf", 1),
        ("sat preprocess in.cnf -o hard", 1),
        ("sat preprocess - -o in.cnf < in.cnf", 1),
        ("sat preprocess in.cnf -o /dev/stdout >> in.cnf", 1),
        ("sat islands in.cnf -o ./in.cnf", 1),
        ("sat explain in.cnf -o soft.html", 1),
        ("bench in.cnf -o hard", 1),
        ("plan d.pddl p.pddl --plan-file p.pddl", 31),
        ("plan d.pddl p.pddl --plan-file sub/up/d.pddl", 31),
        ("explain d.pddl p.pddl -o p.dot", 31),
    ] {
        let ran = shell.expect(&format!("$0 {words}"), status);
        assert!(ran.stderr.contains("is the same file as"), "{words}: {ran:?}");
        assert_eq!(
            ["d.pddl", "p.pddl", "in.cnf"].map(|it| shell.read(it)),
            [DOMAIN, PROBLEM, FORMULA]
        );
    }
    shell.expect("$0 bench in.cnf -o runs", 0);
    let runs = shell.read("runs");
    shell.expect("$0 bench report runs --html ./runs", 1);
    shell.expect("ln -s ../runs sub/cactus.svg; $0 bench report runs --plots sub", 1);
    assert_eq!(shell.read("runs"), runs);
}

#[test]
fn no_output_replaces_another() {
    let shell = Shell::new();
    shell.expect("ln -s new dangling; ln -s . here", 0);
    for words in [
        "preprocess in.cnf -o new --proof new",
        "preprocess in.cnf -o here/new --proof dangling",
        "preprocess in.cnf --proof -",
        "explain in.cnf -o new.dot --proof ./new.dot",
        "solve in.cnf --proof log > log",
    ] {
        let ran = shell.expect(&format!("$0 sat {words}"), 1);
        assert!(ran.stderr.contains("is the same file as"), "{words}: {ran:?}");
        assert!(!shell.path("new").exists());
    }
    shell.expect("$0 plan d.pddl p.pddl --plan-file log 2> log", 31);
    shell.expect("$0 sat preprocess in.cnf -o /dev/null --proof /dev/null", 0);
}

#[test]
fn generate_replaces_only_what_it_wrote() {
    let shell = Shell::new();
    for kind in ["dwr", "hanoi", "hanoi --seed 4", "planes", "planes --seed 9", "dwr --seed 2"] {
        shell.expect(&format!("$0 generate {kind} -o task"), 0);
    }
    let names = ["task/domain.pddl", "task/problem.pddl"];
    for name in names {
        let generated = shell.read(name);
        shell.write(name, &format!("{generated}; mine\n"));
        let before = names.map(|name| shell.read(name));
        assert!(shell.expect("$0 generate hanoi -o task", 1).stderr.contains(name));
        assert_eq!(names.map(|name| shell.read(name)), before);
        shell.write(name, &generated);
    }
}

#[test]
fn a_named_pipe_is_opened_once() {
    let shell = Shell::new();
    shell.expect("mkfifo pipe pipe.dot", 0);
    let plan = shell.expect("$0 plan d.pddl p.pddl --plan-file pipe & cat pipe > got; wait $!", 0);
    assert_eq!(shell.read("got"), plan.stdout);
    shell.expect("$0 explain d.pddl p.pddl -o pipe.dot & cat pipe.dot > got; wait $!", 0);
    assert!(shell.read("got").starts_with("digraph"));
    shell.expect("$0 plan d.pddl p.pddl --max-steps 2 --plan-file pipe & cat pipe; wait $!", 12);
    let unread = shell.expect("$0 plan d.pddl p.pddl --plan-file pipe --time-limit 0.1", 31);
    assert!(unread.stderr.contains("the pipe has no reader"));
}

#[test]
fn a_redirected_stream_keeps_all_that_goes_to_it() {
    let shell = Shell::new();
    let plan = shell.expect("ln -s /dev/stdout link; $0 plan d.pddl p.pddl", 0).stdout;
    for name in ["/dev/stdout", "/dev/fd/1", "/dev/../dev/stdout", "link", "/dev/fd/3", "-"] {
        let planner = format!("$0 plan d.pddl p.pddl --json --plan-file {name} 3>&1");
        shell.expect(&format!("(echo before; {planner}; echo after) > log"), 0);
        let log = shell.read("log");
        assert!(log.starts_with(&format!("before\n{plan}{{\"cost\":14")), "{name}: {log}");
        assert!(log.ends_with("}\nafter\n"), "{name}: {log}");
    }
    shell.expect("$0 sat solve in.cnf --proof /dev/stdout > log", 10);
    assert!(shell.read("log").contains("end pseudo-Boolean proof;\ns SATISFIABLE\n"));
    shell.expect("$0 plan d.pddl p.pddl --stats --plan-file /dev/stderr 2> log", 0);
    assert!(shell.read("log").starts_with(&format!("{plan}Atoms: ")));
}

#[test]
fn a_dash_is_standard_output() {
    let shell = Shell::new();
    let printed = |words: &str| shell.expect(&format!("$0 {words}"), 0).stdout;
    assert_eq!(printed("sat preprocess in.cnf -o -"), FORMULA);
    assert_eq!(printed("sat islands in.cnf -o -"), FORMULA);
    assert_eq!(printed("plan d.pddl p.pddl --plan-file -"), printed("plan d.pddl p.pddl"));
    assert!(printed("explain d.pddl p.pddl -o -").ends_with("</html>\n"));
    assert!(printed("generate hanoi -o - > both && $0 plan both both").contains("; steps = 14"));
    assert!(printed("man -o -").contains(".TH"));
    shell.expect("$0 bench in.cnf -o -", 1);
    assert!(!shell.path("-").exists());
}

#[test]
fn the_name_of_an_output_chooses_its_compression() {
    let shell = Shell::new();
    let signatures: [(_, &[u8]); 5] = [
        ("gz", b"\x1f\x8b"),
        ("bz2", b"BZh"),
        ("xz", b"\xfd7zXZ"),
        ("lzma", b"]\0"),
        ("zst", b"(\xb5/\xfd"),
    ];
    for (extension, signature) in signatures {
        let name = format!("out.cnf.{extension}");
        shell.expect(&format!("$0 sat preprocess in.cnf -o {name}"), 0);
        assert!(std::fs::read(shell.path(&name)).unwrap().starts_with(signature), "{name}");
        let mut text = String::new();
        Input::open(shell.path(&name)).unwrap().read_to_string(&mut text).unwrap();
        assert_eq!(text, FORMULA);
    }
    shell.expect("$0 plan d.pddl p.pddl --plan-file plan.gz && gzip -t plan.gz", 0);
    // A program that compresses by itself must not get a second layer.
    Output::write_whole(shell.path("own.gz"), "as written").unwrap();
    assert_eq!(shell.read("own.gz"), "as written");
}

#[test]
fn an_older_file_that_stays_is_named() {
    let shell = Shell::new();
    shell.write("never.pddl", &PROBLEM.replace("(:goal (and", "(:goal (and (on disc3 disc1)"));
    for (words, status) in [
        ("plan d.pddl never.pddl --quiet --plan-file", 11),
        ("plan d.pddl p.pddl --max-steps 3 --plan-file", 12),
        ("explain d.pddl absent -o", 31),
        ("sat solve d.pddl --proof", 1),
        ("sat preprocess d.pddl -o", 1),
    ] {
        shell.write("old.dot", "older");
        let ran = shell.expect(&format!("$0 {words} old.dot"), status);
        assert!(
            ran.stderr.contains("old.dot was not replaced: it is older than this run\n"),
            "{ran:?}"
        );
        assert_eq!(shell.read("old.dot"), "older");
    }
    assert_eq!(shell.expect("$0 plan d.pddl p.pddl --plan-file old.dot", 0).stderr, "");
}

#[test]
fn a_generated_formula_goes_to_a_file_as_to_standard_output() {
    let shell = Shell::new();
    for kind in ["pigeonhole --holes 4", "channel --tracks 3 --seed 1", "chain --w 2 --d 3"] {
        let printed = shell.expect(&format!("$0 generate {kind}"), 0).stdout;
        assert_eq!(shell.expect(&format!("$0 generate {kind} -o f.cnf"), 0).stdout, "");
        assert_eq!(shell.read("f.cnf"), printed);
        let packed = shell.expect(&format!("$0 generate {kind} -o f.gz && gzip -dc f.gz"), 0);
        assert_eq!(packed.stdout, printed);
    }
    let before = shell.read("f.cnf");
    shell.expect("ulimit -f 1; $0 generate pigeonhole --holes 30 -o f.cnf", 1);
    assert_eq!(shell.read("f.cnf"), before);
}
