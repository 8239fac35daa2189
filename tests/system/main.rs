//! The command among its surroundings: files, pipes, limits, signals, and what releases stored.

mod accept;
#[cfg(feature = "cadical")]
mod certificate;
mod colouring;
mod encode;
mod limits;
mod outputs;
mod plan_file;
mod problem_alone;
mod progress_line;
mod released;
mod shell;
