//! Runs the search and the unfinished passes: in turns on one thread, or side by side on two.
//!
//! On two, the passes have a database of their own and write their proof to a temporary file. They
//! tell the search nothing, so it runs just as it would alone. If they refute the formula first,
//! their steps are appended to the proof.

use std::fs::File;
use std::io::Seek;
use std::time::Instant;

use super::aim::Aim;
use super::budget::{Flow, Halt};
use super::database::Database;
use super::literal::{Lit, Numbering};
use super::proof::Proof;
use super::schedule::Schedule;
use super::search::Search;
use super::{Error, Formula, Options, Pass, Progress, Refutation, Stats};
use crate::Control;

/// The conflicts of the first stretch of search. Each is half as long again as the last.
const FIRST_STRETCH: u64 = 10_000;
/// A tick of the search takes several times as long as one of ours, so this is about 7% of its
/// time.
const SEARCH_TICKS_PER_TICK: u64 = 3;
/// The ticks of the first round on the second thread. Each has twice those of the last.
const FIRST_ROUND: u64 = 8_000_000;
const FIRST_ROUND_PER_LITERAL: u64 = 20;

pub(super) fn run(schedule: &mut Schedule) -> Result<Halt, Error> {
    if schedule.options.thread_count() > 1
        && !schedule.pending().is_empty()
        && let Some(ending) = side_by_side(schedule)
    {
        return ending;
    }
    let control = schedule.control;
    search(schedule, control, |schedule, ticks| {
        schedule.round(Aim::Resume(ticks / SEARCH_TICKS_PER_TICK))
    })
}

/// Calls `between` after each stretch, with its ticks.
fn search(
    schedule: &mut Schedule,
    control: &Control,
    between: impl Fn(&mut Schedule, u64) -> Flow,
) -> Result<Halt, Error> {
    let mut search = Search::new(&mut schedule.database, control);
    let mut stretch = FIRST_STRETCH;
    loop {
        search.catch_up(&mut schedule.database);
        let ticks_before = search.solver.counter("ticks");
        let ending = search_for(stretch, &mut search, schedule, control)?
            .and_then(|()| between(schedule, search.solver.counter("ticks") - ticks_before));
        if let Err(halt) = ending {
            return Ok(halt);
        }
        stretch += stretch / 2;
    }
}

fn search_for(
    conflicts: u64,
    search: &mut Search,
    Schedule { database, stats, progress, .. }: &mut Schedule,
    control: &Control,
) -> Result<Flow, Error> {
    let end = stats.search_conflicts + conflicts;
    // CaDiCaL also returns whenever its trace has grown long.
    while stats.search_conflicts < end {
        progress(Progress::Search { conflicts: stats.search_conflicts });
        let started = Instant::now();
        let left = u32::try_from(end - stats.search_conflicts).unwrap_or(u32::MAX);
        let answer = search.solver.solve(&[], Some(left));
        stats.search_conflicts = search.solver.counter("conflicts");
        stats.search_decisions = search.solver.counter("decisions");
        let refutation = Refutation::Search { conflicts: stats.search_conflicts };
        let ending = search.conclude(answer, database, refutation);
        database.proof.iter_mut().try_for_each(Proof::flush)?;
        stats.search_time += started.elapsed();
        let ending = ending.and_then(|()| control.check().map_err(Halt::Stopped));
        if ending.is_err() {
            return Ok(ending);
        }
    }
    Ok(Ok(()))
}

/// `None` if there is no thread or no temporary file to be had.
fn side_by_side(schedule: &mut Schedule) -> Option<Result<Halt, Error>> {
    let mut steps =
        schedule.database.proof.as_ref().map(|_| tempfile::tempfile()).transpose().ok()?;
    let control = schedule.control.for_part();
    let passes = Passes {
        input: schedule.database.input(),
        derived: schedule.database.derived().iter().map(|(clause, _)| clause.clone()).collect(),
        pending: schedule.pending().to_vec(),
        options: schedule.options,
        control: &control,
    };
    let (searched, passed) = std::thread::scope(|scope| {
        let second =
            std::thread::Builder::new().spawn_scoped(scope, || passes.run(steps.as_mut())).ok()?;
        let searched = control.run_part(|control| search(schedule, control, |_, _| Ok(())));
        Some((searched, second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })?;
    let (ending, stats) = passed;
    schedule.stats.add_passes(stats);
    Some(searched.and_then(|searched| match (searched, ending?) {
        (Halt::Stopped(_), Err(halt)) => {
            if let (Halt::Refuted(_), Some(proof), Some(steps)) =
                (&halt, &mut schedule.database.proof, &mut steps)
            {
                steps.rewind()?;
                proof.append(steps)?;
            }
            Ok(halt)
        }
        (searched, _) => Ok(searched),
    }))
}

/// The work of the second thread.
struct Passes<'a> {
    input: (&'a Formula, &'a Numbering),
    derived: Vec<Vec<Lit>>,
    pending: Vec<Pass>,
    options: &'a Options,
    control: &'a Control,
}

impl Passes<'_> {
    /// A halt or an error ends the search too.
    fn run(self, steps: Option<&mut File>) -> (Result<Flow, Error>, Stats) {
        let (formula, numbering) = self.input;
        let proof = steps.map(|out| Proof::fragment(out, numbering, formula));
        let mut database = Database::new(formula, numbering, proof);
        // The first thread has loaded and derived all this without a conflict.
        let mut ending = database.load().and_then(|()| {
            self.derived.iter().try_for_each(|clause| database.derive(clause, Pass::Probe))
        });
        let options = Options { passes: self.pending, ..self.options.clone() };
        let unreported = &mut |_| ();
        let mut schedule = Schedule::new(database, &options, self.control, unreported);
        let mut ticks = FIRST_ROUND + FIRST_ROUND_PER_LITERAL * formula.clauses.total_len() as u64;
        while ending.is_ok() && !schedule.pending().is_empty() {
            ending = schedule.round(Aim::Resume(ticks));
            ticks = ticks.saturating_mul(2);
        }
        let flushed = schedule.database.proof.iter_mut().try_for_each(Proof::flush);
        if ending.is_err() || flushed.is_err() {
            self.control.end_part();
        }
        (flushed.map(|()| ending).map_err(Error::from), schedule.stats)
    }
}
