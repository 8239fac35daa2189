//! Classes a finished run, from how its process ended and what it left in its folder.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::check;
use super::error::read_text;
use super::logs::{PREPARE_PREFIX, STDERR_FILE, STDOUT_FILE};
use super::plans::Plans;
use super::process::{End, OUTPUT_LIMIT_BYTES};
use super::solver::Solver;
use super::suite::Task;
use super::verdict::Verdict;
use super::{Kind, Outcome};

/// What C++, Python, Java, Rust and the C library say when an allocation fails.
const OUT_OF_MEMORY_MESSAGES: [&str; 6] = [
    "bad_alloc",
    "memoryerror",
    "out of memory",
    "memory allocation of",
    "cannot allocate memory",
    "memory exhausted",
];
/// How much of the end of standard error is searched for a cause.
const TAIL_BYTES: u64 = 2000;

/// The failure of a `prepare` command, if it failed.
pub(super) fn of_preparation(
    solver: &Solver,
    kind: Kind,
    end: End,
    folder: &Path,
) -> Option<Verdict> {
    let claim = claim(solver, kind, end, &folder.join(format!("{PREPARE_PREFIX}{STDERR_FILE}")));
    (!claim.outcome.is_answer()).then_some(claim)
}

pub(super) fn of_run(solver: &Solver, task: &Task, end: End, folder: &Path) -> Verdict {
    let claim = claim(solver, task.kind(), end, &folder.join(STDERR_FILE));
    let plans = task.domain_file.as_deref().map(|domain| Plans {
        solver,
        domain,
        problem: &task.file,
        folder,
    });
    if let Some((plans, limit)) = plans.as_ref().zip(limit_reached(solver, end, &claim))
        && let Some(verdict) = plans.after_stop(limit)
    {
        return verdict;
    }
    if !matches!(end, End::Exited(_)) {
        return claim;
    }
    let printed = match read_text(&folder.join(STDOUT_FILE)) {
        Ok(printed) => printed,
        Err(error) => return Verdict::because(Outcome::Unchecked, error),
    };
    if solver.unsolvable_says.as_ref().is_some_and(|phrase| printed.contains(phrase)) {
        return Verdict::plain(Outcome::Unsolvable);
    }
    let verdict = match plans {
        None => return of_sat_solver(claim, &task.file, &printed),
        Some(plans) if claim.outcome == Outcome::Solved => plans.last(&printed),
        Some(_) => claim,
    };
    with_figures(verdict, &printed)
}

/// The limit that stopped an outside planner, which may have written plans before.
fn limit_reached(solver: &Solver, end: End, claim: &Verdict) -> Option<Outcome> {
    let stated = if let End::Exited(status) = end { solver.limit_after_plan(status) } else { None };
    let is_limit = matches!(claim.outcome, Outcome::Timeout | Outcome::MemoryOut);
    stated.or(is_limit.then_some(claim.outcome)).filter(|_| !solver.is_own())
}

/// What the end of the process says, before any answer is read.
fn claim(solver: &Solver, kind: Kind, end: End, stderr: &Path) -> Verdict {
    let (outcome, how) = match end {
        End::OutOfTime | End::Abandoned(_) | End::Suspended => {
            return Verdict::plain(Outcome::Timeout);
        }
        End::OutOfMemory => return Verdict::plain(Outcome::MemoryOut),
        End::TooMuchOutput => {
            let cause = format!("it printed more than {} MiB", OUTPUT_LIMIT_BYTES >> 20);
            return Verdict::because(Outcome::Crash, cause);
        }
        End::Exited(status) => (solver.claim(kind, status), format!("exit status {status}")),
        End::Signalled(libc::SIGXCPU) => (Outcome::Timeout, "its limit on processor time".into()),
        End::Signalled(signal) => (Outcome::Crash, format!("signal {signal}")),
    };
    if outcome.is_answer() {
        return Verdict::plain(outcome);
    }
    let tail = tail(stderr).unwrap_or_default();
    let lower_case = tail.to_lowercase();
    let starved = OUT_OF_MEMORY_MESSAGES.iter().any(|message| lower_case.contains(message));
    let outcome = if outcome == Outcome::Crash && starved { Outcome::MemoryOut } else { outcome };
    // Our planner follows the cause of a stop with advice.
    let is_advice = |line: &str| solver.is_own() && line.starts_with("note:");
    let lines = || tail.lines().map(str::trim).filter(|line| !line.is_empty() && !is_advice(line));
    let error = lines().find(|line| line.to_lowercase().starts_with("error"));
    match error.or_else(|| lines().next_back()) {
        Some(line) => Verdict::because(outcome, format!("{how}: {line}")),
        None => Verdict::because(outcome, how),
    }
}

fn tail(log: &Path) -> std::io::Result<String> {
    let mut file = File::open(log)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Adds the counters and the lower bound, if `cliqueplan plan --json` is what `printed` this.
fn with_figures(verdict: Verdict, printed: &str) -> Verdict {
    use Outcome::{GaveUp, MemoryOut, Solved, Timeout};
    let answer: serde_json::Value = serde_json::from_str(printed).unwrap_or_default();
    let Some(stats) = answer["stats"].as_object() else { return verdict };
    let stats = stats.iter().filter_map(|(name, value)| Some((name.clone(), value.as_f64()?)));
    let is_sound = matches!(verdict.outcome, Solved | Timeout | MemoryOut | GaveUp);
    let lower_bound = answer["lower_bound"].as_u64().filter(|_| is_sound);
    Verdict { stats: stats.collect(), lower_bound, ..verdict }
}

fn of_sat_solver(claim: Verdict, formula: &Path, printed: &str) -> Verdict {
    let says = |answer| printed.lines().any(|line| line.split_whitespace().eq(["s", answer]));
    match (claim.outcome, says("SATISFIABLE"), says("UNSATISFIABLE")) {
        (outcome, ..) if !outcome.is_answer() => claim,
        (_, true, true) | (Outcome::Unsolvable, true, _) => {
            Verdict::because(Outcome::Wrong, "it gave both answers")
        }
        (Outcome::Unsolvable, ..) | (_, _, true) => Verdict::plain(Outcome::Unsolvable),
        (_, true, _) => check::model(formula, printed),
        _ => Verdict::plain(Outcome::GaveUp),
    }
}
