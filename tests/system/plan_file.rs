//! `--plan-file` while the search goes on.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::colouring::{
    PLAN, UNPROVEN, assert_valid, out_of_time_with_plan, signalled_with_plan, with_colouring_task,
};

#[test]
fn a_killed_run_leaves_its_best_plan() {
    let shell = with_colouring_task();
    assert_eq!(signalled_with_plan(&shell, "", Signal::KILL).status, None);
    let plan = shell.read("plan");
    assert!(plan.starts_with(UNPROVEN) && plan.ends_with("(unit cost)\n"), "{plan}");
    assert_valid(&shell, &plan);
}

#[test]
fn rewriting_keeps_the_link_and_the_permissions_and_leaves_nothing_else() {
    let shell = with_colouring_task();
    shell.expect("mkdir out; echo older > out/kept; chmod 640 out/kept; ln -s out/kept plan", 0);
    let ran = signalled_with_plan(&shell, "--accept best --quiet", Signal::TERM);
    assert_eq!((ran.status, &*ran.stderr), (Some(0), ""));
    assert_eq!(shell.read("out/kept"), ran.stdout);
    assert!(shell.path("plan").is_symlink());
    assert_eq!(fs::metadata(shell.path("plan")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(shell.expect("ls -A out", 0).stdout, "kept\n");
}

#[test]
fn a_stream_gets_one_plan() {
    let shell = with_colouring_task();
    for flags in ["--plan-file - --accept best", "--plan-file /dev/stdout"] {
        let ran = out_of_time_with_plan(&shell, flags);
        assert_eq!(ran.stdout.matches(UNPROVEN).count(), 1, "{ran:?}");
    }
}

#[test]
fn a_file_that_cannot_be_written_stays_as_it_was_and_the_plan_is_printed() {
    let shell = with_colouring_task();
    shell.write("plan", "older");
    let ran = shell.expect(&format!("ulimit -f 1; {PLAN} --accept first --plan-file plan"), 31);
    assert!(ran.stderr.contains("error: cannot write plan"), "{ran:?}");
    assert!(ran.stderr.contains("plan was not replaced"), "{ran:?}");
    assert_eq!(shell.read("plan"), "older");
    assert_valid(&shell, &ran.stdout);
}
