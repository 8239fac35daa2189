//! The figures of a report, from runs with known times.

use crate::lab::{HOSTILE, Lab, SOLVES, assert_holds, planner};

/// `x.jsonl` has two solvers on three tasks, with a limit of 10 s. `base` takes 1 s, 8 s and times
/// out; the other takes 0.5 s, 1 s and 3 s.
pub fn lab(other: &str) -> Lab {
    let lab = Lab::with_tasks(3);
    lab.experiment(&[planner("base", SOLVES), planner(other, SOLVES)]);
    lab.succeed("bench x.toml --time-limit 10");
    let mut records = lab.records("x.jsonl");
    for (record, seconds) in records.iter_mut().zip([1.0, 0.5, 8.0, 1.0, 10.0, 3.0]) {
        record["wall_seconds"] = seconds.into();
    }
    records[4]["outcome"] = "timeout".into();
    lab.write("x.jsonl", records.iter().map(|record| format!("{record}\n")).collect::<String>());
    lab
}

#[test]
fn scores_follow_their_definitions() {
    let lab = lab("another");
    let csv = lab.succeed("bench report x.jsonl --format csv");
    // Scripts count on the columns of the release, in their places.
    let released = |line: &str| Vec::from_iter(line.split(',').take(14)).join(",") + "\n";
    assert_eq!(
        csv.lines().map(released).collect::<String>(),
        "domain,solver,tasks,solved,timeout,memory-out,gave up,crash,wrong,unchecked,not run,\
         PAR-2 (s),speed,on tasks\n\
         lamps,base,3,2,1,0,0,0,0,0,0,9.667,1.00,2\n\
         lamps,another,3,3,0,0,0,0,0,0,0,1.500,4.00,2\n\
         ,base,3,2,1,0,0,0,0,0,0,9.667,1.00,2\n\
         ,another,3,3,0,0,0,0,0,0,0,1.500,4.00,2\n"
    );
    let text = lab.succeed("bench report x.jsonl --baseline another");
    assert_holds(&text, "domain  tasks  base  another\nlamps       3     2        3\n");
    assert_holds(&text, "base          2        1      9.667  0.25x         2\n");
    let markdown = lab.succeed("bench report x.jsonl --format markdown");
    assert_holds(&markdown, "| --- | ---: | ---: | ---: |\n| lamps | 3 | 2 | **3** |\n");
    lab.refuse("bench report x.jsonl --baseline nobody", "only `base`, `another`");
}

#[test]
fn unfinished_work_is_scored_on_the_tasks_that_all_ran() {
    let lab = lab("another");
    lab.write("x.jsonl", lab.read("x.jsonl").split_inclusive('\n').take(5).collect::<String>());
    let csv = lab.succeed("bench report x.jsonl --format csv");
    assert_holds(&csv, "\n,base,3,2,1,0,0,0,0,0,0,4.500,");
    assert_holds(&csv, "\n,another,3,2,0,0,0,0,0,0,1,0.750,");
}

#[test]
fn the_page_holds_both_plots_with_a_mark_for_each_run() {
    let lab = lab("another");
    lab.succeed("bench report x.jsonl --html x.html --plots plots");
    let [cactus, scatter] = ["plots/cactus.svg", "plots/scatter-2.svg"].map(|file| lab.read(file));
    assert_eq!([&cactus, &scatter].map(|svg| svg.matches("data-task").count()), [5, 3]);
    assert_holds(&scatter, "lamps/p3.pddl: base timeout, another 3.000 s");
    assert!(lab.read("x.html").contains(&cactus) && lab.read("x.html").contains(&scatter));
    lab.refuse("bench report --html x.jsonl x.jsonl", "would overwrite the results");
}

#[test]
fn names_stay_text() {
    let lab = lab(HOSTILE);
    let csv = lab.succeed("bench report x.jsonl --format csv --html x.html");
    let second = csv::Reader::from_reader(csv.as_bytes()).into_records().nth(1).unwrap().unwrap();
    assert_eq!(&second[1], format!("'{HOSTILE}"));
    assert!(!lab.read("x.html").contains("<img"));
    assert_holds(&lab.read("x.html"), "&lt;img src=x onerror=&quot;");
    assert_holds(
        &lab.succeed("bench report x.jsonl --format markdown"),
        r"\> \| \*a\*, \\N \&amp;",
    );
}

#[test]
fn a_task_that_a_solver_never_ran_is_not_unsolved() {
    let lab = lab("another");
    let mut records = lab.records("x.jsonl");
    records.remove(1);
    records[0]["domain"] = "early".into();
    lab.write("x.jsonl", records.iter().map(|record| format!("{record}\n")).collect::<String>());
    let report = lab.succeed("bench report x.jsonl --format markdown");
    assert_holds(
        &report,
        "| early | 1 | 1 | not run |\n| lamps | 2 | 1 | **2** |\n| total | 3 | 2 | 2 of 2 run |",
    );
    assert_holds(&report, "was not run on 1 of the 3 tasks here");
}

#[test]
fn a_missing_shard_is_named() {
    let lab = Lab::with_tasks(4);
    lab.experiment(&[planner("base", SOLVES)]);
    for shard in 1..=5 {
        lab.succeed(&format!("bench x.toml --shard {shard}/5 -o {shard}"));
    }
    let complete = lab.run("bench report 1 2 3 4");
    assert!(complete.stderr.is_empty() && !complete.stdout.contains("Missing"));
    let partial = lab.run("bench report 1 3 --html x.html");
    for text in [partial.stderr, partial.stdout, lab.read("x.html")] {
        assert_holds(&text, "shards 2, 4 of 5 are missing");
        assert_holds(&text, "no runs on 2 of the 4 tasks");
    }
    let mut without_part = lab.records("1").remove(0);
    without_part.as_object_mut().unwrap().remove("part");
    lab.write("x-1-of-2.jsonl", without_part.to_string());
    assert_holds(&lab.run("bench report x-1-of-2.jsonl").stderr, "shard 2 of 2 is missing");
}
