//! The flags that steer the planner.

use std::num::{NonZeroU64, NonZeroUsize};
use std::time::Duration;

use clap::ValueEnum;
use cliqueplan::contribution::Consistency;
use cliqueplan::planning::{Engine, Options, Technique};
use cliqueplan::{Control, usable_memory_bytes};

use crate::cli::units::{bytes, parse_mebibytes, parse_time};

#[derive(clap::Args)]
pub struct Flags {
    /// The search that extracts the plan; the number of steps is the same for all
    #[arg(long, value_enum, default_value_t = EngineName::Auto)]
    engine: EngineName,
    /// How much the backward engine counts within a step
    #[arg(long, value_enum, default_value_t = ConsistencyName::Projection)]
    consistency: ConsistencyName,
    /// Use at most this many threads; with 1 a run repeats exactly [default: the cores]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub limits: Limits,
    /// Stop once a plan is proven to need more steps than this
    #[arg(long, value_name = "N")]
    pub(super) max_steps: Option<usize>,
    /// Switch techniques off, to measure what they add; without learning, plain Graphplan is left
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',')]
    without: Vec<TechniqueName>,
}

#[derive(clap::Args)]
pub struct Limits {
    /// Stop after this much wall-clock time: seconds, or such as `5m`
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Stop when more than this much memory is in use: MiB, or such as `2G` [default: 80% of the
    /// machine's or container's]
    #[arg(long, value_name = "SIZE", value_parser = parse_mebibytes)]
    memory_limit: Option<NonZeroU64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Backward,
    Sat,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConsistencyName {
    None,
    Projection,
    Strong,
}

#[derive(Clone, Copy, ValueEnum)]
enum TechniqueName {
    Counting,
    Symmetry,
    Shrinking,
    Sharing,
    BreadthFirst,
    Greedy,
    Shortening,
    Branching,
    Invariants,
    Learning,
}

impl Limits {
    /// The limits, counted from now.
    pub fn control(&self) -> Control {
        let control = self.time_limit.into_iter().fold(Control::new(), Control::with_time_limit);
        let memory = self.memory_limit.map(bytes).or_else(default_memory_limit);
        memory.into_iter().fold(control, Control::with_memory_limit)
    }
}

impl Flags {
    pub fn options(&self) -> Options {
        let options = Options::new()
            .with_engine(match self.engine {
                EngineName::Auto => Engine::Auto,
                EngineName::Backward => Engine::Backward,
                EngineName::Sat => Engine::Sat,
            })
            .with_consistency(match self.consistency {
                ConsistencyName::None => Consistency::None,
                ConsistencyName::Projection => Consistency::Projection,
                ConsistencyName::Strong => Consistency::Strong,
            });
        let options = self.threads.into_iter().fold(options, Options::with_threads);
        let options = self.max_steps.into_iter().fold(options, Options::with_max_steps);
        let techniques = self.without.iter().map(|name| match name {
            TechniqueName::Counting => Technique::Counting,
            TechniqueName::Symmetry => Technique::Symmetry,
            TechniqueName::Shrinking => Technique::Shrinking,
            TechniqueName::Sharing => Technique::Sharing,
            TechniqueName::BreadthFirst => Technique::BreadthFirst,
            TechniqueName::Greedy => Technique::Greedy,
            TechniqueName::Shortening => Technique::Shortening,
            TechniqueName::Branching => Technique::Branching,
            TechniqueName::Invariants => Technique::Invariants,
            TechniqueName::Learning => Technique::Learning,
        });
        techniques.fold(options, Options::without)
    }
}

/// A run that ends with its bound is of more use than one that the system kills.
fn default_memory_limit() -> Option<u64> {
    usable_memory_bytes().map(|bytes| bytes / 5 * 4)
}
