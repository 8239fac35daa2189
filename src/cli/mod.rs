//! Arguments, printing and exit statuses. Nothing outside this folder prints.

mod allocator;
mod bench;
mod check;
mod check_json;
mod console;
mod destination;
mod encode;
mod explain;
mod generate_formula;
mod generate_task;
mod manual;
mod plan;
mod progress;
mod sat;
mod signals;
mod supervise;
mod task_files;
mod units;
mod validate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A step-optimal PDDL planner and CNF preprocessor that counts with cliques
#[derive(Parser)]
#[command(version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  cliqueplan generate hanoi --discs 4 -o hanoi\n  cliqueplan plan hanoi/domain.pddl hanoi/problem.pddl"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Plan(plan::Args),
    Validate(validate::Args),
    Check(check::Args),
    Explain(explain::Args),
    Encode(encode::Args),
    Sat(sat::Args),
    /// Write a planning task or a CNF formula of any size
    #[command(subcommand)]
    #[command(
        after_help = "Example:\n  cliqueplan generate hanoi --discs 4 --pegs 3 --hands 2 -o hanoi"
    )]
    Generate(Generate),
    Bench(bench::Args),
    #[command(flatten)]
    Manual(manual::Kind),
}

#[derive(Subcommand)]
enum Generate {
    #[command(flatten)]
    Task(generate_task::Kind),
    #[command(flatten)]
    Formula(generate_formula::Kind),
}

pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    allocator::set_up(match command {
        Command::Plan(_)
        | Command::Validate(_)
        | Command::Check(_)
        | Command::Explain(_)
        | Command::Encode(_) => check::OVER_LIMIT,
        _ => 1,
    });
    signals::survive_file_size_limit();
    ExitCode::from(match command {
        Command::Plan(args) => plan::run(args),
        Command::Validate(args) => validate::run(args),
        Command::Check(args) => check::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Encode(args) => encode::run(args),
        Command::Sat(args) => sat::run(args),
        Command::Generate(Generate::Task(kind)) => generate_task::run(kind),
        Command::Generate(Generate::Formula(kind)) => generate_formula::run(kind),
        Command::Bench(args) => bench::run(args),
        Command::Manual(kind) => manual::run(kind, Cli::command()),
    })
}
