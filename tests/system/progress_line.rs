//! The progress line of `plan` and `explain`, on a terminal.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::Stdio;
use std::ptr::{null, null_mut};

use crate::colouring::{PLAN, Running, with_colouring_task};
use crate::shell::{PROBLEM, Shell};

const ERASE_LINE: &str = "\r\x1b[K";
const COMMANDS: [&str; 2] = ["plan", "explain -o x.html"];

/// A command whose standard error is a terminal.
struct Terminal {
    screen: File,
    shown: String,
    _command: Running,
}

impl Terminal {
    fn run(shell: &Shell, script: &str) -> Self {
        let (mut screen, mut device) = (0, 0);
        // SAFETY: the name and the settings may be null, and nothing else owns the new descriptors.
        let [screen, device] = unsafe {
            assert_eq!(libc::openpty(&mut screen, &mut device, null_mut(), null(), null()), 0);
            [screen, device].map(|descriptor| File::from_raw_fd(descriptor))
        };
        // Clones close on `exec`, so the commands of other tests do not keep the terminal open.
        let [screen, device] = [screen, device].map(|file| file.try_clone().unwrap());
        let mut command = shell.command(script);
        command.env("TERM", "xterm").stdout(Stdio::null()).stderr(device);
        Self { screen, shown: String::new(), _command: Running(command.spawn().unwrap()) }
    }

    /// Returns whether the command still has the terminal open.
    fn read_more(&mut self) -> bool {
        let mut bytes = [0; 4096];
        let count = self.screen.read(&mut bytes).unwrap_or(0);
        self.shown += &String::from_utf8_lossy(&bytes[..count]);
        count > 0
    }

    fn wait_for(&mut self, text: &str, times: usize) {
        while self.shown.matches(text).count() < times {
            assert!(self.read_more(), "no `{text}` in {:?}", self.shown);
        }
    }

    fn all_shown(mut self) -> String {
        while self.read_more() {}
        self.shown
    }
}

/// The problem `slow` is a pipe, so reading it lasts until the test fills it.
fn with_slow_problem() -> Shell {
    let shell = Shell::new();
    shell.expect("mkfifo slow", 0);
    shell
}

#[test]
fn the_line_ticks_during_reading_and_makes_way_for_warnings() {
    let shell = with_slow_problem();
    let with_warning = PROBLEM.replace("(:domain ", "(:domain other-");
    for command in COMMANDS {
        let script = format!("exec timeout --foreground 120 $0 {command} d.pddl slow");
        let mut terminal = Terminal::run(&shell, &script);
        terminal.wait_for("lower bound 0, no plan yet, ", 3);
        terminal.wait_for(" MiB", 3);
        shell.write("slow", &with_warning);
        let shown = terminal.all_shown();
        let left_on_row = |row| str::rsplit(row, ERASE_LINE).next().unwrap();
        let left = Vec::from_iter(shown.split('\n').map(left_on_row)).join("\n");
        assert!(left.contains("warning") && !left.contains("lower bound"), "{shown:?}");
    }
}

#[test]
fn the_line_shows_the_best_plan() {
    let shell = with_colouring_task();
    Terminal::run(&shell, &format!("{PLAN} --time-limit 120")).wait_for(", best plan ", 1);
}

#[test]
fn there_is_no_line_under_quiet_or_in_a_pipe() {
    let shell = with_slow_problem();
    for command in COMMANDS {
        let script = format!("(sleep 1; cat p.pddl > slow) & exec $0 {command} d.pddl slow");
        assert_eq!(Terminal::run(&shell, &format!("{script} --quiet")).all_shown(), "");
        assert_eq!(shell.expect(&format!("export TERM=xterm; {script}"), 0).stderr, "");
    }
}
