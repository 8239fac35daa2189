//! Backtracking search for a solution, with conflict-directed backjumping.
//!
//! The search covers the open symbol with the fewest live supporters first. A failure yields a
//! reason; the search jumps to the latest decision in it, and rules that vertex out for the rest of
//! the reason. A reason without decisions ends the search: its symbols cannot be covered together.

use super::incidence::Incidence;
use super::instance::{Effort, Instance};
use super::pruner::Pruner;
use super::trail::{Conflict, Trail};
use super::{Consistency, CountingSchedule, Symbol};
use crate::bits::vectorised;
use crate::index::indices;

/// Where [`Search::run`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchStatus {
    /// The picked vertices are a solution.
    Solved,
    /// The symbols in the trail's reason cannot be covered together.
    Impossible,
    /// The nodes allowed are spent. Running again goes on from here.
    Paused,
}

/// The search over one instance at a time. It allocates only while its buffers grow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Search {
    pub trail: Trail,
    pruner: Pruner,
    /// A conflict is waiting in the trail's reason.
    failed: bool,
}

impl Search {
    /// Starts on an instance, of which the first `required` symbols must be covered.
    pub fn start(
        &mut self,
        incidence: &Incidence,
        required: usize,
        consistency: Consistency,
        schedule: CountingSchedule,
    ) {
        self.trail.reset(incidence, required);
        self.pruner.start(consistency, schedule);
        self.failed = false;
    }

    /// Refuses the last solution, for the reason that the caller has put in the trail.
    pub fn reject(&mut self) {
        self.failed = true;
    }

    /// Searches until `effort.nodes` reaches `node_limit`.
    pub fn run(
        &mut self,
        instance: &mut impl Instance,
        effort: &mut Effort,
        node_limit: u64,
    ) -> SearchStatus {
        run(self, instance, effort, node_limit)
    }

    #[inline(always)]
    fn pick(&mut self, instance: &mut impl Instance, symbol: Symbol) {
        let trail = &mut self.trail;
        let incidence = instance.incidence();
        let mut live =
            incidence.supporters[symbol].iter().copied().filter(|&it| trail.alive().contains(it));
        let vertex = live.clone().find(|&vertex| instance.prefers(vertex)).or_else(|| live.next());
        let vertex = vertex.expect("the symbol was chosen for having a live supporter");
        let depth =
            trail.decide(vertex, &incidence.contributions[vertex], instance.demands(vertex));
        trail.reason.clear();
        trail.blame_decision(depth);
        trail.remove_all(instance.conflicts(vertex));
    }

    /// Returns false if the reason names no decision.
    #[inline(always)]
    fn backjump(&mut self, instance: &mut impl Instance) -> bool {
        let trail = &mut self.trail;
        if instance.is_plain() {
            indices(trail.decision_count()).for_each(|depth| trail.blame_decision(depth));
        }
        let Some(depth) = trail.reason.last().and_then(|cause| trail.depth_of(cause)) else {
            return false;
        };
        let vertex = trail.decision(depth);
        trail.undo(depth);
        instance.undone(depth);
        trail.reason.remove(trail.cause_of(depth));
        trail.remove(vertex);
        instance.refuted(vertex, trail);
        true
    }

    /// Draws the consequences of the last change, and returns the symbol to cover next.
    #[inline(always)]
    fn settle(
        &mut self,
        instance: &mut impl Instance,
        effort: &mut Effort,
    ) -> Result<Option<Symbol>, Conflict> {
        instance.propagate(&mut self.trail)?;
        let Some(next) = self.scarcest(instance)? else { return Ok(None) };
        let is_forced = self.trail.live_supporters(next) == 1;
        if self.pruner.prune(is_forced, instance, &mut self.trail, effort)? {
            return self.scarcest(instance);
        }
        Ok(Some(next))
    }

    #[inline(always)]
    fn scarcest(&mut self, instance: &mut impl Instance) -> Result<Option<Symbol>, Conflict> {
        let (mut best, mut lowest, mut wiped_out) = (None, f32::INFINITY, None);
        for symbol in self.trail.open().members() {
            let alternatives = match self.trail.live_supporters(symbol).checked_sub(1) {
                Some(alternatives) => alternatives as f32,
                None => {
                    wiped_out = Some(symbol);
                    break;
                }
            };
            let score = alternatives / instance.weight(symbol);
            if score < lowest || best.is_none() {
                (best, lowest) = (Some(symbol), score);
            }
            if instance.is_plain() {
                break;
            }
        }
        let Some(symbol) = wiped_out else { return Ok(best) };
        instance.wiped_out(symbol);
        self.trail.reason.clear();
        self.trail.blame_need(symbol);
        self.trail.blame_lost_supporters(symbol);
        Err(Conflict)
    }
}

vectorised! {
    fn run<I: Instance>(
        search: &mut Search,
        instance: &mut I,
        effort: &mut Effort,
        node_limit: u64,
    ) -> SearchStatus {
        loop {
            if search.failed {
                effort.failures += 1;
                search.pruner.note_failure();
                if !search.backjump(instance) {
                    return SearchStatus::Impossible;
                }
                search.failed = false;
            }
            if effort.nodes >= node_limit {
                return SearchStatus::Paused;
            }
            match search.settle(instance, effort) {
                Err(Conflict) => search.failed = true,
                Ok(None) => return SearchStatus::Solved,
                Ok(Some(symbol)) => {
                    effort.nodes += 1;
                    search.pick(instance, symbol);
                }
            }
        }
    }
}
