//! `cliqueplan validate`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cliqueplan::planning::plan::{Invalid, Plan, Trace, trace, validate};

use super::{check, console};

const INVALID: u8 = 1;

/// Replay a plan, and name the first step that fails, or every goal that is unmet
///
/// Reads the plans and logs of cliqueplan, Fast Downward, FF, Madagascar, LPG, POPF, OPTIC, ENHSP,
/// pddl4j, unified-planning and planning.domains. Actions under one `; step N` line must be able to
/// run in any order.
#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 valid, 1 invalid, 22 over a limit, 31 input error, 34 unsupported PDDL feature

Example:
  cliqueplan validate hanoi/domain.pddl hanoi/problem.pddl sas_plan")]
pub struct Args {
    /// The PDDL domain
    domain: PathBuf,
    /// The PDDL problem
    problem: PathBuf,
    /// The plan, or `-` for standard input
    plan: PathBuf,
    /// Print each step with the atoms and fluents that it changes
    #[arg(long)]
    trace: bool,
    /// Leave out the warnings about the PDDL files
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> u8 {
    check::within_system_limits(move || judge(&args).unwrap_or_else(|status| status))
}

fn judge(args: &Args) -> Result<u8, u8> {
    let task = check::read_task(&args.domain, &args.problem, args.quiet)?;
    let plan = Plan::read(&args.plan).map_err(|error| check::refuse(&error, args.quiet))?;
    let verdict = if args.trace {
        let trace = trace(&task, &plan);
        print(|out| write_trace(out, &plan, &trace))?;
        trace.verdict()
    } else {
        validate(&task, &plan)
    };
    match verdict {
        Ok(valid) => {
            let (steps, actions, cost) = (valid.step_count(), valid.action_count(), valid.cost());
            print(|out| writeln!(out, "valid: steps = {steps}, actions = {actions}, cost = {cost}"))
                .map(|()| 0)
        }
        Err(fault) if fault.is_over_limit() => Err(console::fail(fault, check::OVER_LIMIT)),
        Err(fault) => print(|out| write_fault(out, &fault, &args.plan)).map(|()| INVALID),
    }
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), u8> {
    console::print_with(write).map_err(|error| console::fail(error, check::INPUT_ERROR))
}

fn write_trace(out: &mut dyn Write, plan: &Plan, trace: &Trace) -> io::Result<()> {
    for ((actions, change), number) in plan.steps().iter().zip(trace.steps()).zip(1..) {
        writeln!(out, "step {number}")?;
        actions.iter().try_for_each(|action| writeln!(out, "  {action}"))?;
        change.deleted().iter().try_for_each(|atom| writeln!(out, "    - {atom}"))?;
        change.added().iter().try_for_each(|atom| writeln!(out, "    + {atom}"))?;
        for update in change.updated() {
            let before = update.before().unwrap_or("undefined");
            writeln!(out, "    = {} {}, was {before}", update.fluent(), update.after())?;
        }
    }
    Ok(())
}

fn write_fault(out: &mut dyn Write, fault: &Invalid, plan: &Path) -> io::Result<()> {
    writeln!(out, "invalid: {fault}")?;
    if let Some(line) = fault.line() {
        let name = if plan == "-" { Path::new("standard input") } else { plan };
        writeln!(out, " --> {}:{line}", name.display())?;
    }
    // The verdict has named the first.
    fault.unmet_goals().iter().skip(1).try_for_each(|goal| writeln!(out, "also unmet: {goal}"))
}
