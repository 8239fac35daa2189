//! Clicks through each kind of page in headless Chromium. Any console message fails the test.
//!
//! They run with `--include-ignored`. `CHROMIUM` names the browser, if `chromium` is not on `PATH`.

use std::process::{Command, Output};
use std::time::Duration;

use crate::lab::{HOSTILE, Lab, assert_holds};
use crate::pictures::{EXPLAIN, OPEN_FORMULA, doors, jobs, mower, shop, too_few_tokens};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --enable-logging=stderr --dump-dom";
const FINISHED: &str = "finished at";

/// Loads `page`. Standard output is its document, and standard error has its console.
pub fn open(lab: &Lab, page: &str, flags: &[&str]) -> Output {
    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(FLAGS.split(' ')).args(flags);
    browser.arg(format!("--user-data-dir={}", lab.path("profile").display()));
    // Chromium refuses to start as root with its sandbox on.
    browser.args(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
    browser.arg(lab.path(page));
    assert_cmd::Command::from(browser).timeout(Duration::from_secs(120)).unwrap()
}

/// The console's messages after `script` and a click on everything, on `page.html`.
fn console(lab: &Lab, script: &str, width: u32) -> Vec<String> {
    let clicks = include_str!("clicks.js");
    let finish = format!("console.log('{FINISHED} ' + innerWidth)");
    let driver = format!("<script>{{ {clicks}\n{script};\nclickThrough(); {finish} }}</script>");
    lab.write("driven.html", lab.read("page.html") + &driver);
    // No window is narrower than 500 pixels, but a frame can be.
    lab.write("frame.html", format!("<iframe src=driven.html width={width} height=800></iframe>"));

    let output = open(lab, "frame.html", &["--window-size=1400,900"]);
    let log = String::from_utf8_lossy(&output.stderr);
    let (finished, messages): (Vec<_>, Vec<_>) = log
        .lines()
        .filter(|line| line.contains(":CONSOLE"))
        .partition(|line| line.contains(&format!("{FINISHED} {width}")));
    assert!(finished.len() + messages.len() > 0, "the page did not run: {log}");
    messages.into_iter().map(str::to_owned).collect()
}

#[track_caller]
fn assert_works(lab: &Lab, script: &str) {
    for width in [400, 1300] {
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

#[test]
#[ignore = "needs Chromium"]
fn choosing_a_goal_opens_its_mutex_with_the_other_and_folds_the_rest() {
    let lab = Lab::new();
    lab.succeed("generate hanoi --discs 3 --pegs 3 --hands 1 -o .");
    lab.run(&format!("{EXPLAIN} --max-steps 7 --without counting -o page.html"));
    assert_works(
        &lab,
        r##"const [one, other] = all('#reason button');
        click(one);
        const shown = all('#choice > * > summary, #choice > * > * > summary')
          .filter((it) => it.checkVisibility());
        expect(shown[0].textContent.includes(other.textContent), "the other goal first");
        expect(shown.length <= 3 && /\d+ more/.test(shown.at(-1).textContent), "the rest folded");
        expect(/Every way to one clashes/.test(textOf('#key-mutexes')), "why, without a click");
        expect(/supporter of an atom is/.test(textOf('#choice')), "the term")"##,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_task_page_shows_the_state_after_each_step() {
    let lab = mower(9);
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    assert_works(
        &lab,
        r##"const state = () => all('#entries .chip').map((it) => it.textContent).join();
        click(labelled('#plan button', "Start"));
        expect(state() === "(charge) = 9,(on a)", "the initial state");
        click(labelled('#plan button', "Step 2"));
        expect(state() === "(on c),(on b),(charge) 6\u00a0→\u00a03", "the changes");
        expect(textOf('.added') + textOf('.deleted') === "(on c)(on b)", "their signs");
        click(byId("state-later"));
        expect(textOf('#entries .goal') === "(on d)" && byId("state-later").disabled, "the end");
        expect(/same in every state: 4/.test(textOf('#statics')), "the paths folded")"##,
    );
    let lab = jobs(3, 1);
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    assert_works(
        &lab,
        r##"click(labelled('#plan button', "Step 4"));
        expect(all('#entries .goal:not(.added)').length === 2, "what earlier steps did")"##,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_plan_with_long_names_needs_no_sideways_scrolling() {
    let lab = jobs(8, 1);
    let long = "a_machine_whose_name_is_far_wider_than_the_screen_of_any_phone";
    lab.write("problem.pddl", lab.read("problem.pddl").replace("m0", long));
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    assert_works(&lab, r#"expect(all(".step").length === 16, "every step")"#);
}

#[test]
#[ignore = "needs Chromium"]
fn a_count_says_what_its_terms_mean() {
    let lab = jobs(3, 2);
    lab.run(&format!("{EXPLAIN} --max-steps 1 --without counting -o page.html"));
    let terms = r#"all("dfn").map((it) => it.textContent).join()"#;
    assert_works(&lab, &format!(r#"expect({terms} === "supporter,clique", "both terms")"#));
    lab.write("f.cnf", lab.succeed("generate pigeonhole --holes 3"));
    lab.succeed("sat explain f.cnf -o page.html");
    assert_works(&lab, r#"expect(textOf("header dfn") === "clique", "the term by the reason")"#);
}

#[test]
#[ignore = "needs Chromium"]
fn each_reason_for_no_plan_is_drawn() {
    for (lab, picture, text) in [
        (doors(""), ".chain", r"in hall[^]*enter hall[^]*has key[^]*nothing makes it true"),
        (doors("(lies key hall)"), ".loop", r"in hall[^]*take key hall[^]*form a circle"),
        (shop("(coin a)", "(rich)"), ".chain", r"swap[^]*needs both"),
        (shop("(coin a)", "(and (has b) (has c))"), ".figure", r"buy b a[^]*each deletes"),
        (too_few_tokens(), ".nearest", r"done j0[^]*✗"),
        (mower(8), ".tree", r"5\s→\s2[^]*rule out\s.roll c d[^]*dead end"),
    ] {
        assert_eq!(lab.run(&format!("{EXPLAIN} -o page.html")).status, 11);
        assert_works(&lab, &format!(r#"expect(/{text}/.test(textOf("{picture}")), "{picture}")"#));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn an_undecided_formula_names_its_file_as_text_and_the_command() {
    let lab = Lab::new();
    lab.write(HOSTILE, OPEN_FORMULA);
    let status = lab.command("sat explain --passes none -o page.html").arg(HOSTILE).status();
    assert!(status.unwrap().success());
    let name = serde_json::Value::from(HOSTILE);
    assert_works(
        &lab,
        &format!(
            r##"expect(textOf("#file") === {name} && document.title.startsWith({name}), "the name");
            expect(textOf("#command code").startsWith("cliqueplan sat solve '=1+1"), "a command")"##
        ),
    );
}

#[test]
#[ignore = "needs Chromium"]
fn of_the_copies_of_a_numeric_action_the_plan_has_the_one_that_runs() {
    let lab = mower(9);
    // With a way to gain charge, each move has a copy for each of several values.
    let plug = "(:action plug :precondition (< (charge) 9) :effect (increase (charge) 3))";
    lab.write(
        "domain.pddl",
        lab.read("domain.pddl").replace("(:action", &format!("{plug} (:action")),
    );
    lab.succeed(&format!("{EXPLAIN} -o page.html"));
    assert_works(
        &lab,
        r##"["9", "6", "3"].forEach((charge, step) => {
          click(all('#plan button.chip')[step]);
          expect(labelled('#choice .related', `(= (charge) ${charge})`), "the charge it needs");
        })"##,
    );
}

#[test]
#[ignore = "needs Chromium"]
fn names_stay_text_in_states_and_in_the_pictures_of_no_plan() {
    let name = "</script><img/src=x>&amp\"";
    for (lab, word, part) in [
        (mower(9), "charge", "#entries"),
        (mower(8), "charge", ".tree"),
        (doors(""), "hall", ".chain"),
        (shop("(coin a)", "(rich)"), "coin", ".clash"),
        (too_few_tokens(), "done", ".nearest"),
    ] {
        for file in ["domain.pddl", "problem.pddl"] {
            lab.write(file, lab.read(file).replace(word, name));
        }
        lab.run(&format!("{EXPLAIN} -o page.html"));
        // The test's own script must not end at the name.
        let name = serde_json::Value::from(name).to_string().replace('<', r"\u003c");
        let script = format!(r#"expect(textOf("{part}").includes({name}), "the name in {part}")"#);
        assert_eq!(console(&lab, &script, 400), [""; 0]);
    }
}
