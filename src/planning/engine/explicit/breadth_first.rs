//! Breadth-first search (Moore 1959) in which an edge is a whole step, on states with numbers.
//!
//! While depth `d` is expanded, no plan has `d` steps or fewer. It gives up at once if it cannot
//! list all steps of a state, so its bounds are never from a part.

use super::state_table::{StateId, StateTable};
use super::{Finding, GaveUp, Search};
use crate::index::Idx;
use crate::planning::ground::extended::{Evaluator, ExtendedTask, Outcome};
use crate::planning::tuning::ExplicitTuning;

pub(super) struct BreadthFirst<'a> {
    tuning: ExplicitTuning,
    evaluator: Evaluator<'a>,
    /// In the order of their depth, so this is the queue.
    states: StateTable,
    /// The depth of the states from `next` up to `depth_end`.
    depth: usize,
    next: usize,
    depth_end: usize,
    /// The states before this one are no goal states.
    tested: usize,
}

impl<'a> BreadthFirst<'a> {
    pub fn new(task: &'a ExtendedTask, tuning: ExplicitTuning) -> Self {
        let mut states = StateTable::new(task);
        states.insert(&task.initial_state(), None, []);
        Self {
            tuning,
            evaluator: Evaluator::new(task),
            states,
            depth: 0,
            next: 0,
            depth_end: 1,
            tested: 0,
        }
    }

    fn expand(&mut self, parent: StateId) -> Result<(), GaveUp> {
        self.evaluator.load(self.states.get(parent))?;
        let mut outcomes = Vec::new();
        for call in self.evaluator.task.actions.ids() {
            outcomes.extend(self.evaluator.outcome(call)?.filter(|it| !it.is_empty()));
        }
        let limit = self.evaluator.work + self.tuning.max_ticks_per_state;
        self.extend_step(parent, &mut Vec::new(), &outcomes, limit)
    }

    /// Visits each step that adds some of `joinable` to `step`. All parts of a step are steps, so
    /// it can be grown one action at a time.
    fn extend_step(
        &mut self,
        parent: StateId,
        step: &mut Vec<Outcome>,
        joinable: &[Outcome],
        limit: u64,
    ) -> Result<(), GaveUp> {
        for (position, outcome) in joinable.iter().enumerate() {
            self.evaluator.work += self.tuning.ticks_per_step;
            if self.evaluator.work > limit {
                return Err(GaveUp);
            }
            step.push(outcome.clone());
            if self.evaluator.can_share(step) {
                let state = self.evaluator.successor(step);
                self.states.insert(&state, Some(parent), step.iter().map(|it| it.call));
                self.extend_step(parent, step, &joinable[..position], limit)?;
            }
            step.pop();
        }
        Ok(())
    }
}

impl Search for BreadthFirst<'_> {
    fn advance(&mut self) -> Result<Option<Finding>, GaveUp> {
        if self.tested < self.states.len() {
            let state = StateId::new(self.tested);
            self.tested += 1;
            self.evaluator.load(self.states.get(state))?;
            return Ok(self
                .evaluator
                .is_at_goal()
                .then(|| Finding::Shortest(self.states.plan_to(state))));
        }
        if self.next == self.states.len() {
            return Ok(Some(Finding::Unsolvable));
        }
        if self.next == self.depth_end {
            (self.depth, self.depth_end) = (self.depth + 1, self.states.len());
            return Ok(Some(Finding::LowerBound(self.depth + 1)));
        }
        if self.states.bytes() > self.tuning.max_breadth_first_bytes {
            return Err(GaveUp);
        }
        self.next += 1;
        self.expand(StateId::new(self.next - 1)).map(|()| None)
    }

    fn ticks(&self) -> u64 {
        self.evaluator.work
    }

    fn bytes(&self) -> usize {
        self.states.bytes()
    }
}
