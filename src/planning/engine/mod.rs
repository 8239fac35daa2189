//! The searches that find plans and prove bounds.
//!
//! An engine starts from a [`Context`], works a turn at a time, and reads and posts what is known
//! through an [`Exchange`]. It knows no other engine, and nothing of threads. Its module has a
//! function of type [`Start`], which a line in `portfolio/lineup.rs` registers.
//!
//! Every engine may assume that the goal does not hold at the start. Levels count the step of the
//! goal test, if the task has one.

pub(super) mod backward;
pub(super) mod explicit;
pub(super) mod forward;
pub(super) mod improve;
pub(super) mod initial_bounds;
pub(super) mod relaxed_bound;
pub(super) mod sat;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::analysis::{Analyses, Lazy};
use super::bound::LowerBounds;
use super::ground::{AtomId, Level, Steps};
use super::limits::Halt;
use super::stats::Stats;

/// The task with its analyses, and the lower bounds that are built from them.
pub(super) struct Context<'a> {
    pub analyses: Analyses<'a>,
    /// For a task that encodes numbers or rules, the searches on the task itself.
    pub companion: Option<&'a dyn explicit::Companion>,
    lower_bounds: Lazy<LowerBounds>,
    seeds: AtomicU64,
}

impl<'a> Context<'a> {
    pub fn new(analyses: Analyses<'a>) -> Self {
        Self { analyses, companion: None, lower_bounds: Lazy::new(), seeds: AtomicU64::new(0) }
    }

    /// With `bounds` in place of the registered ones.
    #[cfg(test)]
    pub fn with_lower_bounds(analyses: Analyses<'a>, bounds: LowerBounds) -> Self {
        Self { lower_bounds: Ok(bounds).into(), ..Self::new(analyses) }
    }

    /// Each call gives another generator, and a run on one thread always gets the same ones.
    pub fn random(&self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seeds.fetch_add(1, Relaxed))
    }

    pub fn lower_bounds(&self) -> Result<LowerBounds, Halt> {
        self.analyses.get(&self.lower_bounds, || LowerBounds::build(&self.analyses)).cloned()
    }
}

/// Sets up an engine.
pub(super) type Start = dyn for<'a> Fn(&'a Context<'_>, &dyn Exchange) -> Started<'a> + Send + Sync;

/// `None` if the engine is switched off, or does not suit the task.
pub(super) type Started<'a> = Result<Option<Box<dyn SearchEngine + 'a>>, Halt>;

/// A search that can be run a little at a time.
pub(super) trait SearchEngine {
    /// The same for all instances of one algorithm.
    fn name(&self) -> &'static str;

    /// Works for about `ticks`, and posts what it finds.
    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt>;

    /// The effort so far. The tuning table says what a tick is.
    fn ticks(&self) -> u64;

    /// Whether its recent work has not paid, so that it should have less time. `leader` is the
    /// engine whose search proved the lower bound.
    fn is_trailing(&self, leader: Option<&str>) -> bool {
        leader.is_some_and(|leader| leader != self.name())
    }

    /// After a turn, whether it has nothing more to offer.
    fn is_finished(&self) -> bool;

    /// Adds its counters to `stats`.
    fn record(&self, stats: &mut Stats);

    /// The evidence that this engine's search found no way to make `goals` true together.
    fn exhausted(&self, goals: &[AtomId]) -> Evidence {
        Evidence::Search { engine: self.name(), goals: goals.to_vec() }
    }
}

/// Why the goal is out of reach, within some number of steps or at all.
#[derive(Clone, Debug)]
pub(super) enum Evidence {
    /// The planning graph does not admit it.
    Graph,
    /// One of the [`LowerBounds`] says so.
    Bound,
    /// A search of `engine` showed it, for these atoms of the goal together.
    Search { engine: &'static str, goals: Vec<AtomId> },
}

/// Atoms that so many steps cannot make true together.
pub(super) type SharedNogood = (Vec<AtomId>, Level);

/// All that an engine sees of the rest of the run.
pub(super) trait Exchange {
    /// No plan has fewer steps.
    fn lower_bound(&self) -> Level;

    /// The steps of the best plan, if there is one.
    fn upper_bound(&self) -> Option<Level>;

    fn best_plan(&self) -> Option<Steps>;

    /// Whether there is still something to find out. It reads the clock.
    fn is_open(&self) -> Result<bool, Halt>;

    /// A test, which a solver can own, of whether to stop: the search is over, or the given
    /// horizon is below the lower bound.
    #[cfg(feature = "cadical")]
    fn stop_test(&self) -> Box<dyn Fn(Level) -> bool>;

    /// `plan` must be valid. It may have needless actions and empty steps.
    fn post_plan(&self, plan: Steps);

    /// No plan has fewer steps than `level`.
    fn post_lower_bound(&self, level: Level, evidence: Evidence);

    fn post_unsolvable(&self, evidence: Evidence);

    /// Empties `nogoods`, for whichever engine takes them. Some may be dropped.
    fn post_nogoods(&self, nogoods: &mut Vec<SharedNogood>);

    fn take_nogoods(&self) -> Vec<SharedNogood>;
}
