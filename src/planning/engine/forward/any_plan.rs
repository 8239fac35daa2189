//! Makes an engine of a search for any plan, which goes one action at a time.

use crate::control::{Control, Stop};
use crate::planning::analysis::Analyses;
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::{ActionId, deorder};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::{Accept, Options, Technique};

pub(super) enum Advance {
    Searching,
    Plan(Vec<ActionId>),
    /// Every reachable state has been expanded or is a dead end.
    Exhausted,
}

pub(super) trait Search {
    const NAME: &str;

    /// Visits one state.
    fn advance(&mut self) -> Advance;

    fn ticks(&self) -> u64;

    fn bytes(&self) -> usize;
}

pub(super) fn start<'a, S: Search + 'a>(
    context: &'a Context,
    exchange: &dyn Exchange,
    search: impl FnOnce() -> Result<S, Halt>,
) -> Started<'a> {
    let analyses = &context.analyses;
    if !analyses.options.uses(Technique::Greedy) || exchange.upper_bound().is_some() {
        return Ok(None);
    }
    Ok(Some(Box::new(AnyPlan { analyses, search: search()?, is_finished: false })))
}

/// Whether a search that holds `bytes` may grow. It must not be what takes the run past its limit,
/// and it leaves most of the memory to a proof, if one is wanted.
pub(crate) fn check_memory(options: &Options, control: &Control, bytes: usize) -> Result<(), Stop> {
    let (tuning, bytes) = (options.tuning.forward, bytes as u64);
    let limit = control.memory_limit().unwrap_or(tuning.bytes_without_limit);
    if options.accept != Accept::First && bytes > limit / tuning.memory_parts_beside_proof {
        return Err(Stop::OutOfMemory);
    }
    control.check_room_for(bytes / tuning.bytes_per_spare_byte)
}

struct AnyPlan<'a, 'task, S> {
    analyses: &'a Analyses<'task>,
    search: S,
    is_finished: bool,
}

impl<S: Search> SearchEngine for AnyPlan<'_, '_, S> {
    fn name(&self) -> &'static str {
        S::NAME
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let (task, end) = (self.analyses.task, self.ticks() + ticks);
        while !self.is_finished && self.ticks() < end && exchange.is_open()? {
            match self.search.advance() {
                Advance::Searching => {}
                Advance::Plan(actions) => exchange.post_plan(deorder(task, actions)),
                Advance::Exhausted => exchange.post_unsolvable(self.exhausted(&task.goal)),
            }
            self.is_finished = exchange.upper_bound().is_some();
        }
        Ok(check_memory(self.analyses.options, self.analyses.control, self.search.bytes())?)
    }

    fn ticks(&self) -> u64 {
        self.search.ticks()
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn record(&self, _: &mut Stats) {}
}
