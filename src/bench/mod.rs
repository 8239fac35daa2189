//! Runs planners or SAT solvers side by side on a suite, and checks every answer.
//!
//! An [`Experiment`] names the suites, the solvers and the limits. A [`Batch`] makes the runs that
//! a results file still lacks, each as a process of its own, and appends a [`Record`] for each.
//! [`Results`] reads such files back for [`crate::report`].
//!
//! ```no_run
//! use cliqueplan::Control;
//! use cliqueplan::bench::{Batch, Experiment, Shard};
//!
//! let experiment = Experiment::read("ipc.toml")?;
//! let batch = Batch::open(&experiment, "/usr/local/bin/cliqueplan", "ipc.jsonl", Shard::WHOLE)?;
//! let results = batch.run(1, &Control::new(), |record| println!("{}", record.outcome))?;
//! println!("{} runs", results.records().len());
//! # Ok::<(), cliqueplan::bench::Error>(())
//! ```

mod audit;
mod batch;
mod check;
mod claim;
mod doubt;
mod error;
mod experiment;
mod gaps;
mod journal;
mod judge;
mod logs;
mod machine;
mod plans;
mod process;
mod record;
mod results;
mod run;
mod shard;
mod solver;
mod suite;
mod template;
mod verdict;

pub use audit::Disagreement;
pub use batch::Batch;
pub use error::Error;
pub use experiment::Experiment;
pub use machine::Machine;
pub use record::{Expected, Kind, Measure, Outcome, Record, Setup};
pub use results::Results;
pub use shard::Shard;
