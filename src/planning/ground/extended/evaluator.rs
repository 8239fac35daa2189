//! Runs an [`ExtendedTask`] on states that hold numbers, by the step rule of `docs/pddl.md`.

use super::ExtendedTask;
use super::rules::leaf_truth;
use crate::bits::Bits;
use crate::index::IdVec;
use crate::planning::ground::{CallId, Condition, FactId, FluentId, Literal, SymbolId};
use crate::planning::pddl::expression::Change;
use crate::planning::pddl::number::{Number, Overflow, Value};
use crate::planning::pddl::truth::Truth;

/// An operation on exact numbers counts as so many leaves of a condition.
const WORK_PER_ARITHMETIC: u64 = 12;

#[derive(Clone)]
pub(crate) struct State {
    pub facts: Bits<FactId>,
    pub values: IdVec<FluentId, Value>,
}

/// What an action does in one state.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub call: CallId,
    literals: Vec<Literal>,
    values: Vec<(FluentId, Number)>,
}

impl Outcome {
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty() && self.values.is_empty()
    }
}

impl State {
    fn holds(&self, literal: Literal) -> bool {
        self.facts.contains(literal.fact) == literal.positive
    }

    pub fn apply(&mut self, outcome: &Outcome) {
        outcome.literals.iter().for_each(|it| self.facts.set(it.fact, it.positive));
        outcome
            .values
            .iter()
            .for_each(|(fluent, value)| self.values[*fluent] = Some(value.clone()));
    }
}

pub(crate) struct Evaluator<'a> {
    pub task: &'a ExtendedTask<'a>,
    state: State,
    truths: IdVec<SymbolId, Truth>,
    /// How many actions of a step set each literal and each fluent. All zero between calls.
    literal_writers: IdVec<Literal, i32>,
    fluent_writers: IdVec<FluentId, i32>,
    /// The symbols as one action of a step sees them.
    uncertain: IdVec<SymbolId, Truth>,
    /// Leaves of conditions read so far.
    pub work: u64,
}

impl<'a> Evaluator<'a> {
    /// It must [`load`](Self::load) a state before all else.
    pub fn new(task: &'a ExtendedTask) -> Self {
        let truths = IdVec::filled(Truth::False, task.symbols.len());
        Self {
            task,
            state: task.initial_state(),
            uncertain: truths.clone(),
            truths,
            literal_writers: IdVec::filled(0, 2 * task.fact_count()),
            fluent_writers: IdVec::filled(0, task.fluents.len()),
            work: 0,
        }
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn load(&mut self, state: State) -> Result<(), Overflow> {
        self.work +=
            WORK_PER_ARITHMETIC + (state.values.len() + self.task.fact_count() / 256) as u64;
        for symbol in self.truths.ids() {
            if let Some(comparison) = self.task.comparison(symbol) {
                self.work += WORK_PER_ARITHMETIC;
                self.truths[symbol] = comparison.holds(&mut |&it| state.values[it].clone())?.into();
            }
        }
        self.work += self.task.rules.derive(&mut self.truths, &|it| state.holds(it).into());
        self.state = state;
        Ok(())
    }

    /// Loads `state` with every comparison unknown. Only [`Self::truth`] is of use then.
    pub fn load_without_numbers(&mut self, state: State) {
        self.truths.refill(Truth::Unknown, self.truths.len());
        self.work += self.truths.len() as u64
            + self.task.rules.derive(&mut self.truths, &|it| state.holds(it).into());
        self.state = state;
    }

    /// Goes on to the state after `outcomes`.
    pub fn advance(&mut self, outcomes: &[Outcome]) -> Result<(), Overflow> {
        self.load(self.successor(outcomes))
    }

    pub fn successor(&self, outcomes: &[Outcome]) -> State {
        let mut state = self.state.clone();
        outcomes.iter().for_each(|outcome| state.apply(outcome));
        state
    }

    pub fn holds(&mut self, condition: &Condition) -> bool {
        self.truth(condition) == Truth::True
    }

    pub fn truth(&mut self, condition: &Condition) -> Truth {
        condition.truth(&mut |leaf| {
            self.work += 1;
            leaf_truth(leaf, &|it| self.state.holds(it).into(), |symbol| self.truths[symbol])
        })
    }

    pub fn is_at_goal(&mut self) -> bool {
        self.holds(&self.task.goal)
    }

    /// `None` if the action cannot run.
    pub fn outcome(&mut self, call: CallId) -> Result<Option<Outcome>, Overflow> {
        let action = &self.task.actions[call];
        if !self.holds(&action.precondition) {
            return Ok(None);
        }
        let (mut literals, mut changes) = (Vec::new(), Vec::new());
        for effect in action.effects.iter().filter(|effect| self.holds(&effect.condition)) {
            literals.extend(&effect.literals);
            changes.extend(&effect.changes);
        }
        self.work += WORK_PER_ARITHMETIC * (1 + changes.len() as u64);
        changes.sort_by_key(|change| change.target);
        let (old, mut values) = (&self.state.values, Vec::new());
        for on_target in changes.chunk_by(|one, other| one.target == other.target) {
            let target = on_target[0].target;
            let new = Change::result(on_target.iter().copied(), &target, |&it| old[it].clone())?;
            let Some(value) = new else { return Ok(None) };
            values.push((target, value));
        }
        Ok(Some(Outcome { call, literals, values }))
    }

    /// Whether actions that can each run may share a step. If so, any of them may as well.
    pub fn can_share(&mut self, step: &[Outcome]) -> bool {
        step.iter().for_each(|outcome| self.count_writes(outcome, 1));
        let is_consistent = |outcome: &Outcome| {
            outcome.literals.iter().all(|&literal| self.literal_writers[!literal] == 0)
                && outcome.values.iter().all(|&(fluent, _)| self.fluent_writers[fluent] == 1)
        };
        let can_share = step.iter().all(is_consistent)
            && step.iter().all(|outcome| {
                self.count_writes(outcome, -1);
                let is_settled = step.len() == 1 || self.is_settled(outcome.call);
                self.count_writes(outcome, 1);
                is_settled
            });
        step.iter().for_each(|outcome| self.count_writes(outcome, -1));
        can_share
    }

    fn count_writes(&mut self, outcome: &Outcome, count: i32) {
        self.work += (1 + outcome.literals.len()) as u64;
        outcome.literals.iter().for_each(|&literal| self.literal_writers[literal] += count);
        outcome.values.iter().for_each(|&(fluent, _)| self.fluent_writers[fluent] += count);
    }

    /// Whether the action can run, and does the same, whatever the counted writes change.
    fn is_settled(&mut self, call: CallId) -> bool {
        let Self { task, state, truths, literal_writers, fluent_writers, uncertain, work } = self;
        let (action, is_changed) =
            (&task.actions[call], |&fluent: &FluentId| fluent_writers[fluent] > 0);
        let of_literal = |literal: Literal| {
            let change = Literal { positive: !state.facts.contains(literal.fact), ..literal };
            if literal_writers[change] > 0 { Truth::Unknown } else { state.holds(literal).into() }
        };
        let of_comparison = |symbol| {
            let is_unknown = task.comparison(symbol)?.fluents().any(is_changed);
            Some(if is_unknown { Truth::Unknown } else { truths[symbol] })
        };
        if action.reads_rules {
            truths.ids().for_each(|it| uncertain[it] = of_comparison(it).unwrap_or_default());
            *work += truths.len() as u64 + task.rules.derive(uncertain, &of_literal);
        }
        let mut truth = |condition: &Condition| {
            condition.truth(&mut |leaf| {
                *work += 1;
                leaf_truth(leaf, &of_literal, |it| of_comparison(it).unwrap_or(uncertain[it]))
            })
        };
        truth(&action.precondition) == Truth::True
            && action.effects.iter().all(|effect| match truth(&effect.condition) {
                Truth::True => {
                    !effect.changes.iter().flat_map(|it| it.amount.fluents()).any(is_changed)
                }
                truth => truth == Truth::False,
            })
    }
}
