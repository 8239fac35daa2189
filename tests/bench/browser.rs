//! Clicks through each kind of page in headless Chromium. Any console message fails the test.
//!
//! They run with `--include-ignored`. `CHROMIUM` names the browser, if `chromium` is not on `PATH`.

use std::process::Command;
use std::time::Duration;

use crate::lab::{HOSTILE, Lab, assert_holds};
use crate::pictures::{EXPLAIN, jobs, too_few_tokens};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --enable-logging=stderr --dump-dom";

/// The console's messages after `script` and a click on everything, on `page.html`.
fn console(lab: &Lab, script: &str, width: u32) -> Vec<String> {
    let clicks = include_str!("clicks.js");
    let finish = "document.body.dataset.finished = 'yes'";
    let driver = format!("<script>{{ {clicks}\n{script};\nclickThrough(); {finish} }}</script>");
    lab.write("driven.html", lab.read("page.html") + &driver);

    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(FLAGS.split(' ')).arg(format!("--window-size={width},900"));
    browser.arg(format!("--user-data-dir={}", lab.path("profile").display()));
    // Chromium refuses to start as root with its sandbox on.
    browser.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    browser.arg(lab.path("driven.html"));
    let output = assert_cmd::Command::from(browser).timeout(Duration::from_secs(120)).unwrap();

    let log = String::from_utf8_lossy(&output.stderr);
    let messages: Vec<_> = log.lines().filter(|line| line.contains(":CONSOLE")).collect();
    let finished = String::from_utf8_lossy(&output.stdout).contains(r#"data-finished="yes""#);
    assert!(finished || !messages.is_empty(), "the page did not run: {log}");
    messages.into_iter().map(str::to_owned).collect()
}

#[track_caller]
fn assert_works(lab: &Lab, script: &str) {
    for width in [500, 1300] {
        assert_eq!(console(lab, script, width), [""; 0], "at a width of {width}");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn an_error_in_a_click_is_noticed() {
    let lab = Lab::new();
    lab.write("page.html", "<main><button onclick='missing()'>press</button></main>");
    assert_holds(&console(&lab, "", 500).concat(), "missing is not defined");
}

#[test]
#[ignore = "needs Chromium"]
fn a_benchmark_page_sorts_and_filters() {
    let lab = crate::reports::lab(HOSTILE);
    lab.succeed("bench report x.jsonl --html page.html");
    assert_works(
        &lab,
        r#"expect(textOf("h1").includes("<img src=x"), "the name as text");
        click(labelled('#runs button', "wall"));
        expect(textOf('#runs tbody tr:last-child').includes("timeout"), "the slowest run last");
        click(all('[data-task="lamps/p2.pddl"]')[0]);
        expect(all('#runs tbody tr:not([hidden])').length === 2, "the runs of one task");
        click(all(".legend")[0]);
        expect(all(".marker.dimmed").length === 3, "the other solver dimmed")"#,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_formula_page_shows_conflicts_and_clauses() {
    let lab = Lab::new();
    lab.write("f.cnf", lab.succeed("generate pigeonhole --holes 4"));
    lab.succeed("sat explain f.cnf -o page.html");
    assert_works(
        &lab,
        r#"expect(/5 clauses[^]*4 cliques/.test(textOf('#count')), "the count");
        click(all(".literal")[0]);
        expect(all(".literal.rival").length === 4, "the other pigeons of the hole");
        click(all('#clauses button')[0]);
        expect(all(".literal.related").length === 4, "the holes of the pigeon")"#,
    );
    for formula in ["p cnf 0 0\n", "p cnf 4 4\n1 0\n2 3 4 0\n-2 -3 0\n-3 -4 0\n"] {
        lab.write("f.cnf", formula);
        lab.succeed("sat explain f.cnf -o page.html");
        assert_works(&lab, r#"expect(all('#count[hidden]').length === 1, "no count")"#);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_formula_page_shows_the_sum_that_refutes() {
    let lab = Lab::new();
    // At least three of five, and at most two.
    let triples = "1 2 3,1 2 4,1 2 5,1 3 4,1 3 5,1 4 5,2 3 4,2 3 5,2 4 5,3 4 5".split(',');
    let clauses = triples.map(|it| format!("{it} 0\n-{} 0\n", it.replace(' ', " -")));
    lab.write("f.cnf", format!("p cnf 5 20\n{}", String::from_iter(clauses)));
    lab.succeed("sat explain f.cnf --passes cardinality -o page.html");
    assert_works(
        &lab,
        r#"expect(/3 true literals[^]*2 at most/.test(textOf('#count')), "the totals");
        expect(/at least 3 of 5[^]*at most 2 of 5/.test(textOf('#sum')), "the constraints");
        click(all('#sum button')[0]);
        expect(all(".constraint.related").length === 2, "both have the variable")"#,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_task_page_shows_supporters_and_the_causes_of_mutexes() {
    let lab = jobs(2, 1);
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    assert_works(
        &lab,
        r#"click(labelled('#reason button', "(done j0)"));
        expect(labelled('#choice .related', "(work m0 j0)"), "its supporter");
        click(labelled('#choice summary', "(done j1)"));
        expect(/deletes.*ready m0/.test(textOf('#choice')), "the cause of the mutex");
        click(labelled('#plan button', "(work m0 j0)"));
        expect(labelled('#levels .rival', "(work m0 j1)"), "the other job marked")"#,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_task_page_works_for_every_outcome() {
    for (lab, flags, heading) in [
        (jobs(3, 2), "--max-steps 1 -o", "At least"),
        (jobs(4, 1), "-o", "in 7 steps"),
        (jobs(1, 0), "-o", "No plan exists"),
        (too_few_tokens(), "-o", "No plan exists"),
        (jobs(0, 1), "-o", "in 0 steps"),
    ] {
        lab.run(&format!("{EXPLAIN} {flags} page.html"));
        let script = format!(r#"expect(textOf("h1").includes("{heading}"), "{heading}")"#);
        assert_eq!(console(&lab, &script, 1300), [""; 0]);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_trimmed_page_counts_what_it_left_out() {
    let lab = jobs(21, 21);
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    let script = r#"expect(textOf('#levels').toLowerCase().includes("441 actions, 400 shown"), "both counts")"#;
    assert_eq!(console(&lab, script, 1300), [""; 0]);
}
