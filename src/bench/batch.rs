//! Works out which runs a results file lacks, and makes them, several at once if asked.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Instant;

use super::gaps::Part;
use super::journal::Journal;
use super::run::{Entrant, Runner};
use super::suite::{self, Task};
use super::{Error, Experiment, Kind, Record, Results, Shard, doubt};
use crate::Control;

/// Checking a plan follows the nesting of the task's formulas.
const STACK_BYTES: usize = 64 << 20;

/// The runs of one shard of an experiment, and the results file that they go to.
#[derive(Debug)]
pub struct Batch {
    runner: Runner,
    kind: Kind,
    entrants: Vec<Entrant>,
    tasks: Vec<Task>,
    journal: Journal,
}

impl Batch {
    /// Finds the tasks, and opens or creates the file `results`. The program `cliqueplan` runs our
    /// own configurations. Each run gets a folder under the name of `results` plus `.runs`.
    ///
    /// # Errors
    ///
    /// If a suite or a solver is unusable, or if `results` is in use, or has runs under the same
    /// names that were made with other files, commands, versions or limits.
    pub fn open(
        experiment: &Experiment,
        cliqueplan: impl AsRef<Path>,
        results: impl AsRef<Path>,
        shard: Shard,
    ) -> Result<Self, Error> {
        let results = results.as_ref();
        let tasks = suite::discover(&experiment.suites, &experiment.only)?;
        let kind = tasks[0].kind();
        let runner =
            Runner::new(experiment, cliqueplan.as_ref(), results, Part::new(shard, tasks.len()))?;
        let solvers = experiment.solvers(kind);
        let entrants = (0..).zip(solvers).map(|(place, solver)| runner.enter(solver, place, kind));
        let entrants = entrants.collect::<Result<_, _>>()?;
        let batch = Self {
            runner,
            kind,
            entrants,
            tasks: shard.pick(tasks),
            journal: Journal::open(results)?,
        };
        match batch.mismatch()? {
            None => Ok(batch),
            Some(cause) => Err(Error::Unusable(format!(
                "{} has runs {cause}; remove it, or choose another results file",
                results.display()
            ))),
        }
    }

    /// What the experiment's writer may not have meant.
    pub fn warnings(&self) -> Vec<String> {
        let solvers = self.entrants.iter().map(|entrant| &entrant.solver);
        let disguised = solvers.filter(|solver| solver.is_default_in_disguise(self.kind));
        disguised
            .map(|solver| format!("`{}` has no flags, so it runs the defaults", solver.name))
            .collect()
    }

    /// How many runs the batch has in all.
    pub fn total(&self) -> usize {
        self.tasks.len() * self.entrants.len()
    }

    /// How many of them the results file lacks.
    pub fn remaining(&self) -> usize {
        pending(&self.tasks, &self.entrants, &self.journal.records).len()
    }

    /// Makes the remaining runs, `jobs` at a time, and shows each to `finished` once it is stored.
    /// Returns all that the results file then holds.
    ///
    /// # Errors
    ///
    /// If a program cannot be started, a file cannot be written, or `control` stops the batch.
    /// No further run is started then, and the finished ones stay in the file, but for a failure
    /// or an unproven plan in the last second before a stop, which may have the stop's cause.
    pub fn run(
        self,
        jobs: usize,
        control: &Control,
        mut finished: impl FnMut(&Record),
    ) -> Result<Results, Error> {
        let Self { runner, entrants, tasks, mut journal, .. } = self;
        let pending = pending(&tasks, &entrants, &journal.records);
        let next = AtomicUsize::new(0);
        let start_no_more = || next.store(pending.len(), Ordering::Relaxed);
        let work = |sender: mpsc::Sender<_>| {
            while let Some((task, entrant)) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
                let go_on = control.check().map_err(Error::from);
                let record = go_on.and_then(|()| runner.run(entrant, task, jobs.max(1), control));
                if sender.send((record.inspect_err(|_| start_no_more()), Instant::now())).is_err() {
                    break;
                }
            }
        };
        thread::scope(|scope| {
            let (sender, records) = mpsc::channel();
            for sender in std::iter::repeat_n(sender, jobs.max(1).min(pending.len())) {
                let worker = thread::Builder::new().stack_size(STACK_BYTES);
                let started = worker.spawn_scoped(scope, || work(sender));
                started.map_err(|error| Error::Unusable(format!("cannot start a job: {error}")))?;
            }
            let mut failure = None;
            for (record, ended) in records {
                let trusted = record.and_then(|record| {
                    doubt::wait_out(&record, ended, control)?;
                    Ok(record)
                });
                match trusted {
                    Ok(record) => finished(journal.append(record)?),
                    Err(error) => drop(failure.get_or_insert(error)),
                }
            }
            failure.map_or(Ok(()), Err)
        })?;
        Results::merge(journal.records, &[], Vec::new())
    }

    /// Why the stored runs cannot be continued.
    fn mismatch(&self) -> Result<Option<String>, Error> {
        let mut checksums = HashMap::new();
        for record in &self.journal.records {
            let entrant = self.entrants.iter().find(|entrant| entrant.solver.name == record.solver);
            if record.kind != self.kind {
                return Ok(Some("on another kind of task".into()));
            }
            if let Some(part) = entrant.and_then(|entrant| entrant.setup.difference(&record.setup))
            {
                return Ok(Some(format!("of `{}` with another {part}", record.solver)));
            }
            checksums.insert(record.task_name(), record.checksum);
        }
        for task in &self.tasks {
            if let Some(&stored) = checksums.get(&task.full_name())
                && stored != task.checksum()?
            {
                return Ok(Some(format!("on {} from before its files changed", task.full_name())));
            }
        }
        Ok(None)
    }
}

/// The runs that are not among `done`, task by task, so that a drift in the machine's speed meets
/// all solvers alike.
fn pending<'a>(
    tasks: &'a [Task],
    entrants: &'a [Entrant],
    done: &[Record],
) -> Vec<(&'a Task, &'a Entrant)> {
    let done: std::collections::HashSet<_> =
        done.iter().map(|record| (&record.domain, &record.task, &record.solver)).collect();
    let runs = tasks.iter().flat_map(|task| entrants.iter().map(move |entrant| (task, entrant)));
    runs.filter(|(task, entrant)| !done.contains(&(&task.domain, &task.name, &entrant.solver.name)))
        .collect()
}
