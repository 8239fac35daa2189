//! The README's examples print what it says they print.

use std::process::Command;

/// Each `$ ` line of a `console` block, with the lines that follow it.
fn examples() -> Vec<(&'static str, String)> {
    let mut examples = Vec::new();
    for block in include_str!("../../README.md").split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, String::new())),
                None => examples.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
    }
    examples
}

#[test]
fn the_console_examples_run() {
    let binary = format!("'{}' ", env!("CARGO_BIN_EXE_cliqueplan"));
    let examples = examples();
    assert!(examples.len() >= 2);
    for (command, shown) in examples {
        let line = command.replace("cargo run --release -q -- ", "cliqueplan ");
        let output =
            Command::new("sh").arg("-c").arg(line.replace("cliqueplan ", &binary)).output();
        let printed = String::from_utf8(output.unwrap().stdout).unwrap();
        let (start, end) = shown.split_once("…\n").unwrap_or((&shown, &shown));
        assert!(printed.starts_with(start) && printed.ends_with(end), "{command}:\n{printed}");
    }
}
