//! Finds the proof that an encoding has no model: an encoding in, a file with the proof out.
//!
//! Proving the planner's [`Advice`] takes time even where the search needs none. So on two threads
//! a second solver works on the bare formula, with a proof of its own, and the first to finish
//! wins.

use std::fs::File;
use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::thread;

use super::advice::Advice;
use super::{Encoding, Error, Options};
use crate::planning::limits::Halt;
use crate::sat::{self, Formula, Pass, Solver, Verdict};
use crate::{Control, Stop};

pub(super) fn refute(
    encoding: &Encoding,
    options: &Options,
    control: &Control,
) -> Result<File, Error> {
    let bare = |threads, control: &_| {
        search(encoding, &encoding.formula, threads, control, tempfile::tempfile()?)
    };
    let advice = match Advice::find(encoding, control) {
        Ok(Some(advice)) => advice,
        Err(Halt::Stopped(stop)) => return Err(stop.into()),
        Ok(None) | Err(_) => return bare(options.threads, control),
    };
    let one = NonZeroUsize::new(1);
    let advised = |control: &_| {
        let mut proof = tempfile::tempfile()?;
        let formula = advice.prove(control, &mut proof)?;
        search(encoding, &formula, one, control, proof)
    };
    match crate::system::threads_or_cores(options.threads) {
        1 => advised(control),
        _ => race(control, advised, |control| bare(one, control)),
    }
}

/// The first to end stops the other. `second` is left out if there is no thread to be had.
fn race(
    control: &Control,
    first: impl FnOnce(&Control) -> Result<File, Error>,
    second: impl FnOnce(&Control) -> Result<File, Error> + Send,
) -> Result<File, Error> {
    let control = control.for_part();
    thread::scope(|scope| {
        let second = thread::Builder::new().spawn_scoped(scope, || control.run_part(second));
        let first = control.run_part(first);
        match (first, second.ok().map(|it| it.join().unwrap_or_else(|why| resume_unwind(why)))) {
            (Err(Error::Stopped(Stop::Cancelled)), Some(second)) => second,
            (Err(Error::Stopped(_)), Some(second @ Ok(_))) => second,
            (first, _) => first,
        }
    })
}

/// `formula` is that of `encoding`, or an extension of it whose steps `proof` has.
fn search(
    encoding: &Encoding,
    formula: &Formula,
    threads: Option<NonZeroUsize>,
    control: &Control,
    mut proof: File,
) -> Result<File, Error> {
    let mut options = sat::Options { threads, ..sat::Options::default() };
    // Probing gains little here, and its steps have no hints: checking would take minutes.
    options.passes.retain(|&pass| pass != Pass::Probe);
    let solver = Solver::new(formula).options(options).control(control).proof(&mut proof);
    match solver.solve().map(|solution| solution.verdict) {
        Ok(Verdict::Unsatisfiable(_)) => Ok(proof),
        Ok(Verdict::Satisfiable(mut model)) => {
            model.retain(|it| it.unsigned_abs() <= encoding.formula.variable_count());
            Err(Error::ShorterPlan(encoding.decode(&model)?))
        }
        Ok(Verdict::Unknown(Some(stop))) => Err(stop.into()),
        Ok(Verdict::Unknown(None)) => Err(Error::Internal("the search ended for no reason".into())),
        Err(sat::Error::Proof(error)) => Err(error.into()),
        Err(error) => Err(Error::Internal(error.to_string())),
    }
}
