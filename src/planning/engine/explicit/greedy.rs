//! Lazy greedy best-first search with preferred actions (Richter and Westphal 2010), on states with
//! numbers.
//!
//! Four open lists take turns: for preferred actions, for all actions, for the successors of novel
//! states (Chen and Thiébaux 2024), and one that counts the depth too. There may be no end of
//! states with one estimate, and the last list sees to it that each state has its turn.
//!
//! Only states without a relaxed plan are not expanded. So if the lists run out, there is no plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::heuristic::Heuristic;
use super::state_table::{Feature, StateId, StateTable};
use super::{Finding, GaveUp, Search};
use crate::index::IdVec;
use crate::planning::ground::CallId;
use crate::planning::ground::extended::{Evaluator, ExtendedTask, State};
use crate::planning::pddl::number::Overflow;
use crate::planning::tuning::ExplicitTuning;

#[derive(Default)]
struct OpenList {
    /// A successor waits under a key of its parent.
    heap: BinaryHeap<Reverse<(u32, StateId, CallId)>>,
    /// The list that has had the fewest has the next turn.
    turns: i64,
}

pub(super) struct Greedy<'a> {
    tuning: ExplicitTuning,
    evaluator: Evaluator<'a>,
    heuristic: Heuristic<'a>,
    states: StateTable,
    depth: IdVec<StateId, u32>,
    open: [OpenList; 4],
    best_estimate: u32,
    /// The features that states of each estimate have had.
    seen: FxHashSet<(u32, Feature)>,
    /// Whether a state was left out because one of its numbers is too long.
    has_overflowed: bool,
}

impl<'a> Greedy<'a> {
    pub fn new(task: &'a ExtendedTask, tuning: ExplicitTuning) -> Self {
        Self {
            tuning,
            evaluator: Evaluator::new(task),
            heuristic: Heuristic::new(task, tuning),
            states: StateTable::new(task),
            depth: IdVec::default(),
            open: Default::default(),
            best_estimate: u32::MAX,
            seen: FxHashSet::default(),
            has_overflowed: false,
        }
    }

    fn follow(&mut self, parent: StateId, call: CallId) -> Result<Option<Finding>, Overflow> {
        self.evaluator.load(self.states.get(parent))?;
        let Some(outcome) = self.evaluator.outcome(call)? else { return Ok(None) };
        self.visit(self.evaluator.successor(&[outcome]), Some((parent, call)))
    }

    fn visit(
        &mut self,
        state: State,
        origin: Option<(StateId, CallId)>,
    ) -> Result<Option<Finding>, Overflow> {
        let (parent, call) = origin.unzip();
        let Some(id) = self.states.insert(&state, parent, call) else { return Ok(None) };
        self.depth.push(parent.map_or(0, |parent| self.depth[parent] + 1));
        self.evaluator.load(state)?;
        if self.evaluator.is_at_goal() {
            return Ok(Some(Finding::Plan(self.states.plan_to(id))));
        }
        if let Some(estimate) = self.heuristic.estimate(&mut self.evaluator) {
            self.expand(id, estimate);
        }
        Ok(None)
    }

    fn expand(&mut self, id: StateId, estimate: u32) {
        if estimate < self.best_estimate {
            self.best_estimate = estimate;
            self.open[0].turns -= self.tuning.boost;
        }
        let features = self.states.features(id).iter();
        let is_novel = features.filter(|&&it| self.seen.insert((estimate, it))).count() > 0;
        let with_depth =
            estimate.saturating_mul(self.tuning.estimate_weight).saturating_add(self.depth[id]);
        for (call, action) in self.evaluator.task.actions.entries() {
            if self.evaluator.holds(&action.precondition) {
                let is_preferred = self.heuristic.is_planned(call);
                let keys = [
                    is_preferred.then_some(estimate),
                    Some(estimate),
                    is_novel.then_some(estimate),
                    Some(with_depth),
                ];
                for (list, key) in self.open.iter_mut().zip(keys) {
                    list.heap.extend(key.map(|key| Reverse((key, id, call))));
                }
            }
        }
    }
}

impl Search for Greedy<'_> {
    fn advance(&mut self) -> Result<Option<Finding>, GaveUp> {
        self.evaluator.work += self.tuning.ticks_per_step;
        let lists = self.open.iter_mut().filter(|list| !list.heap.is_empty());
        let next = lists.min_by_key(|list| list.turns).and_then(|list| {
            list.turns += 1;
            list.heap.pop()
        });
        let result = match next {
            Some(Reverse((_, parent, call))) => self.follow(parent, call),
            None if self.states.len() == 0 => self.visit(self.evaluator.task.initial_state(), None),
            None if self.has_overflowed => return Err(GaveUp),
            None => Ok(Some(Finding::Unsolvable)),
        };
        self.has_overflowed |= result.is_err();
        Ok(result.unwrap_or(None))
    }

    fn ticks(&self) -> u64 {
        self.evaluator.work
    }

    fn bytes(&self) -> usize {
        let waiting: usize = self.open.iter().map(|list| size_of_val(list.heap.as_slice())).sum();
        self.states.bytes() + waiting + self.seen.capacity() * size_of::<(u32, Feature)>()
    }
}
