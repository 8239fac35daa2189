//! The way from a report back to the runs: each solver's command, and each run's logs.

use std::fs;
use std::process::Command;

use crate::browser;
use crate::lab::{HOSTILE, Lab, PROBLEM, SOLVES, assert_holds, planner, solver};
use crate::quality::cells;

/// Two shards in different folders, with names that mean something in a URL. Each run prints the
/// path of its task.
fn shards() -> Lab {
    let lab = Lab::with_tasks(1);
    lab.write("lamps/p2 #?%41é.pddl", PROBLEM);
    lab.write("far/away/empty", "");
    lab.experiment(&[planner(HOSTILE, &format!(r#"echo "log of $1"; {SOLVES}"#))]);
    lab.succeed("bench x.toml --shard 1/2 -o javascript:alert(1)");
    lab.succeed("bench x.toml --shard 2/2 -o far/#2");
    lab
}

const REPORT: &str = "bench report javascript:alert(1) far/away/../#2";

fn urls(page: &str) -> Vec<&str> {
    page.split("<a href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

fn decoded(url: &str) -> String {
    let mut pieces = url.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap());
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).unwrap());
        bytes.extend(piece[2..].bytes());
    }
    String::from_utf8(bytes).unwrap()
}

#[test]
fn links_lead_to_the_files_from_wherever_the_page_is() {
    let lab = shards();
    std::os::unix::fs::symlink("far/away", lab.path("near")).unwrap();
    for (flags, folder) in [
        ("--html p.html", "."),
        ("--html far/away/p.html", "far/away"),
        ("--html near/../p.html", "far"),
        ("--html unmade/p.html --plots unmade", "unmade"),
    ] {
        lab.succeed(&format!("{REPORT} {flags}"));
        let page = lab.read(&format!("{folder}/p.html"));
        let read = |url: &str| {
            assert!(!url.starts_with('/') && !url.contains([':', '#', '?', ' ', '&']), "{url}");
            fs::read_to_string(lab.path(folder).join(decoded(url))).unwrap()
        };
        let files = Vec::from_iter(urls(&page).into_iter().map(read));
        let [first, _, plan, second, ..] = &files[..] else { panic!("{files:?}") };
        assert!(first.ends_with("p1.pddl\n") && second.ends_with("%41é.pddl\n"), "{files:?}");
        assert_eq!((files.len(), plan.as_str()), (6, "(light a)\n(light b)\n"));
    }
    assert_eq!(urls(&lab.succeed(&format!("{REPORT} --html -"))), urls(&lab.read("p.html")));
}

#[test]
fn only_what_exists_is_linked_or_named() {
    let lab = Lab::with_tasks(1);
    lab.experiment(&[
        planner("gone", SOLVES),
        planner("anytime", &format!("{SOLVES}.1; {SOLVES}.2")),
        planner("broken", SOLVES) + "prepare = ['sh', '-c', 'exit 7']\n",
    ]);
    let fault = "(exit status 7); logs in x.jsonl.runs/broken/lamps/p1.pddl\n";
    assert_holds(&lab.succeed("bench x.toml"), fault);
    assert_holds(&lab.succeed("bench report x.jsonl"), fault);
    fs::remove_dir_all(lab.path("x.jsonl.runs/gone")).unwrap();
    fs::remove_file(lab.path("x.jsonl.runs/anytime/lamps/p1.pddl/stderr")).unwrap();
    let runs = lab.succeed("bench report x.jsonl --runs --format csv --html x.html");
    assert_eq!(
        cells(&runs, "logs"),
        ["", "x.jsonl.runs/anytime/lamps/p1.pddl", "x.jsonl.runs/broken/lamps/p1.pddl"]
    );
    let page = lab.read("x.html");
    let names = Vec::from_iter(urls(&page).into_iter().map(|url| url.rsplit('/').next().unwrap()));
    let prepared = ["prepare.stdout", "prepare.stderr"];
    assert_eq!(names, [prepared, ["stdout", "plan.2"], prepared].concat());
}

#[test]
fn names_in_a_results_file_lead_to_no_other_folder() {
    let lab = Lab::with_tasks(1);
    lab.experiment(&[planner("a", SOLVES)]);
    lab.succeed("bench x.toml");
    lab.write("lamps/stdout", "");
    let mut record = lab.records("x.jsonl").remove(0);
    (record["solver"], record["task"]) = ("..".into(), ".".into());
    lab.write("x.jsonl", record.to_string());
    assert_eq!(urls(&lab.succeed("bench report x.jsonl --html -")), [""; 0]);
}

#[test]
fn a_shell_reads_the_listed_command_back() {
    let words =
        ["{problem}", "", "a b", "it's", "$HOME `x` *", "{a,b}", "~", "1\n\\n'\u{1}7", HOSTILE];
    let lab = Lab::with_tasks(1);
    let command = [&["printf", "[%s]"], &words[..], &["{time_limit}", "{{plan}}"]].concat();
    lab.experiment(&[solver("a", &command)]);
    lab.run("bench x.toml --time-limit 9 --config b=--threads=1");
    let text = lab.run("bench report x.jsonl").stdout;
    assert_holds(&text, "\n  cliqueplan plan {domain} {problem} --json --threads=1\n");
    let line = text.split_once("- a:\n  ").unwrap().1.lines().next().unwrap();
    let printed = Command::new("bash").args(["-c", line]).output().unwrap().stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), format!("[{}][9][{{plan}}]", words.join("][")));
    let report = |flags| lab.run(&format!("bench report x.jsonl {flags}")).stdout;
    assert_eq!(cells(&report("--format csv"), "command")[0], line);
    assert_holds(&report("--format markdown"), &format!("`` {line} ``"));
    assert!(!report("--html -").contains("<img"));
}

#[test]
#[ignore = "needs Chromium"]
fn a_click_on_a_link_opens_the_log() {
    let lab = shards();
    lab.succeed(&format!("{REPORT} --html far/away/p.html"));
    for (row, end) in [(1, "p1.pddl"), (2, "p2 #?%41")] {
        let click = format!("document.querySelector('#runs tbody tr:nth-child({row}) a').click()");
        let page = lab.read("far/away/p.html") + &format!("<script>{click}</script>");
        lab.write("far/away/driven.html", page);
        let output = browser::open(&lab, "far/away/driven.html", &["--virtual-time-budget=5000"]);
        let shown = String::from_utf8_lossy(&output.stdout);
        assert_holds(shown.split_once("log of /").expect("the log").1, end);
    }
}
