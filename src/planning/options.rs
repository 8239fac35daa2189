//! The settings of the planner.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::ground::{GroundTask, Level};
use super::outcome::Progress;
use super::tuning::Tuning;
use crate::contribution::Consistency;

/// Which search extracts the plan. All give plans of the same number of steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Both engines and a breadth-first search share what they learn, while other searches look for
    /// any plan and shorten it.
    #[default]
    Auto,
    /// Regression through the planning graph, with learned nogoods.
    Backward,
    /// The planning graph as clauses in an incremental SAT solver.
    Sat,
}

/// Which plan answers the caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Accept {
    /// Only one that is proven to have the fewest steps.
    #[default]
    Shortest,
    /// The same, or else the shortest that was found when a limit or a cancellation ends the run.
    Best,
    /// The first that is found.
    First,
}

/// A technique that can be switched off, to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Counting across steps: landmarks that cannot share one, and jobs that machines share.
    Counting,
    /// Treating interchangeable objects as one.
    Symmetry,
    /// Making nogoods smaller by trying them without each atom.
    Shrinking,
    /// Passing short nogoods from the backward engine to the SAT engine.
    Sharing,
    /// The breadth-first search for tasks with few states.
    BreadthFirst,
    /// The forward searches for a plan that need not be shortest.
    Greedy,
    /// Shortening a plan that is not proven shortest.
    Shortening,
    /// The SAT engine's own solver, which branches on open goals. CaDiCaL stands in for it, if the
    /// crate has the `cadical` feature.
    Branching,
    /// Preconditions that follow from the written ones, and give the graph more mutexes.
    Invariants,
    /// All that was added to Graphplan, the other techniques too. What is left backtracks
    /// chronologically, remembers whole sub-goals, and applies its [`Consistency`] at every node.
    /// [`Engine::Sat`] is not affected.
    Learning,
}

type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The settings of [`solve`](super::solve). Time and memory limits are in
/// [`Control`](crate::Control).
#[derive(Clone, Default)]
pub struct Options {
    pub(super) accept: Accept,
    pub(super) engine: Engine,
    pub(super) consistency: Consistency,
    threads: Option<NonZeroUsize>,
    pub(super) max_steps: Option<usize>,
    disabled: Vec<Technique>,
    pub(super) tuning: Tuning,
    pub(super) listener: Option<Listener>,
}

impl Options {
    /// Every engine and technique, on the cores that there are.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses which plan is good enough. One that is not proven shortest comes with
    /// [`Status::Found`](super::Status::Found).
    #[must_use]
    pub fn with_accept(self, accept: Accept) -> Self {
        Self { accept, ..self }
    }

    /// Chooses the engine.
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses how much the backward engine counts within a step.
    #[must_use]
    pub fn with_consistency(self, consistency: Consistency) -> Self {
        Self { consistency, ..self }
    }

    /// Uses at most `threads` threads. With one, a run repeats exactly.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Gives up once it is proven that a plan needs more than `steps` steps.
    #[must_use]
    pub fn with_max_steps(self, steps: usize) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// Switches `technique` off.
    #[must_use]
    pub fn without(mut self, technique: Technique) -> Self {
        self.disabled.push(technique);
        self
    }

    /// Calls `listener`, on any of the planner's threads, whenever a bound improves. Calls do not
    /// overlap, and the other threads search on during one.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        !self.disabled.contains(&technique) && !self.is_plain_graphplan()
    }

    pub(super) fn is_plain_graphplan(&self) -> bool {
        self.disabled.contains(&Technique::Learning) && self.engine != Engine::Sat
    }

    /// The highest level at which a plan for `task` may end.
    pub(super) fn last_level(&self, task: &GroundTask) -> Level {
        let steps = self.max_steps.and_then(|steps| Level::try_from(steps).ok());
        steps.unwrap_or(Level::MAX).saturating_add(task.has_goal_test.into())
    }

    pub(super) fn thread_count(&self) -> usize {
        crate::system::threads_or_cores(self.threads)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Options")
            .field("accept", &self.accept)
            .field("engine", &self.engine)
            .field("consistency", &self.consistency)
            .field("threads", &self.threads)
            .field("max_steps", &self.max_steps)
            .field("disabled", &self.disabled)
            .finish_non_exhaustive()
    }
}
