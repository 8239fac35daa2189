//! Searches the facts alone, taking each comparison to be true or false as suits it.
//!
//! The facts of each reachable state are reached here too. So if the goal is not, there is no plan,
//! however many values the fluents have. If it is, that shows nothing, and the search gives up.

use super::state_table::{StateId, StateTable};
use super::{Finding, GaveUp, Search};
use crate::index::{IdVec, Idx};
use crate::planning::ground::extended::{Action, Evaluator, ExtendedTask, State};
use crate::planning::pddl::truth::Truth;
use crate::planning::tuning::ExplicitTuning;

pub(super) struct WithoutNumbers<'a> {
    tuning: ExplicitTuning,
    evaluator: Evaluator<'a>,
    states: StateTable,
    expanded: usize,
}

impl<'a> WithoutNumbers<'a> {
    pub fn new(task: &'a ExtendedTask, tuning: ExplicitTuning) -> Self {
        let mut states = StateTable::new(task);
        states.insert(&State { values: IdVec::default(), ..task.initial_state() }, None, []);
        Self { tuning, evaluator: Evaluator::new(task), states, expanded: 0 }
    }

    /// Stores a successor for each subset of the effects that may or may not fire.
    fn follow(&mut self, action: &Action) -> Result<(), GaveUp> {
        let effects = action.effects.iter().filter(|effect| !effect.literals.is_empty());
        let effects = Vec::from_iter(effects.map(|it| (self.evaluator.truth(&it.condition), it)));
        let uncertain = effects.iter().filter(|(fires, _)| *fires == Truth::Unknown).count();
        if uncertain > self.tuning.max_uncertain_effects {
            return Err(GaveUp);
        }
        for subset in 0..1_usize << uncertain {
            let (mut state, mut bits) =
                (self.evaluator.state().clone(), (0..).map(|it| subset >> it & 1 == 1));
            for &(fires, effect) in &effects {
                if fires == Truth::True || fires == Truth::Unknown && bits.next() == Some(true) {
                    effect.literals.iter().for_each(|it| state.facts.set(it.fact, it.positive));
                }
            }
            self.states.insert(&state, None, []);
            self.evaluator.work += self.tuning.ticks_per_step;
        }
        Ok(())
    }
}

impl Search for WithoutNumbers<'_> {
    fn advance(&mut self) -> Result<Option<Finding>, GaveUp> {
        if self.expanded == self.states.len() {
            return Ok(Some(Finding::Unsolvable));
        }
        let task = self.evaluator.task;
        self.evaluator.load_without_numbers(self.states.get(StateId::new(self.expanded)));
        self.expanded += 1;
        if self.evaluator.truth(&task.goal) != Truth::False
            || self.bytes() > self.tuning.max_breadth_first_bytes
        {
            return Err(GaveUp);
        }
        for action in task.actions.iter() {
            if self.evaluator.truth(&action.precondition) != Truth::False {
                self.follow(action)?;
            }
        }
        Ok(None)
    }

    fn ticks(&self) -> u64 {
        self.evaluator.work
    }

    fn bytes(&self) -> usize {
        self.states.bytes()
    }
}
