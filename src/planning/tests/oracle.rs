//! A ground task in bit masks, and its fewest steps by breadth-first search over all states and
//! all sets of actions. It shares no code with the planner.

use std::collections::HashSet;

pub type State = u32;

#[derive(Clone, Debug)]
pub enum Formula {
    Literal(usize, bool),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// For all objects (true) or for some. Only in a schema: grounding expands it.
    Quantified(bool, Box<Formula>),
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub condition: Formula,
    pub atom: usize,
    pub adds: bool,
}

#[derive(Clone, Debug)]
pub struct Action {
    pub name: String,
    pub precondition: Formula,
    pub effects: Vec<Effect>,
}

pub struct Ground {
    pub init: State,
    pub goal: Formula,
    pub actions: Vec<Action>,
}

/// Kleene's three truth values, ordered so that `and` is the minimum and `or` the maximum.
const FALSE: u8 = 0;
const UNKNOWN: u8 = 1;
const TRUE: u8 = 2;

impl Formula {
    fn value(&self, state: State, unknown: State) -> u8 {
        let value = |part: &Self| part.value(state, unknown);
        match self {
            Self::Literal(atom, _) if unknown >> atom & 1 == 1 => UNKNOWN,
            Self::Literal(atom, wanted) => TRUE * u8::from((state >> atom & 1 == 1) == *wanted),
            Self::All(parts) => parts.iter().map(value).min().unwrap_or(TRUE),
            Self::Any(parts) => parts.iter().map(value).max().unwrap_or(FALSE),
            Self::Quantified(..) => unreachable!("not ground"),
        }
    }
}

impl Action {
    /// What it adds and deletes; `None` if it cannot run, or if that depends on `unknown` atoms.
    fn run(&self, state: State, unknown: State) -> Option<(State, State)> {
        if self.precondition.value(state, unknown) != TRUE {
            return None;
        }
        // The atoms that are surely, and perhaps, deleted and added.
        let (mut surely, mut perhaps) = ([0; 2], [0; 2]);
        for effect in &self.effects {
            let value = effect.condition.value(state, unknown);
            surely[usize::from(effect.adds)] |= State::from(value == TRUE) << effect.atom;
            perhaps[usize::from(effect.adds)] |= State::from(value != FALSE) << effect.atom;
        }
        // An add wins over a delete.
        let (adds, deletes) = (surely[1], surely[0] & !surely[1]);
        (perhaps[1] == adds && perhaps[0] & !adds == deletes).then_some((adds, deletes))
    }
}

impl Ground {
    /// The state after `step`, if its actions may share a step.
    pub fn apply(&self, state: State, step: &[usize]) -> Option<State> {
        let runs = step.iter().map(|&action| self.actions[action].run(state, 0));
        let runs: Vec<(State, State)> = runs.collect::<Option<_>>()?;
        let after = |skipped: usize| {
            let others = runs.iter().enumerate().filter(|&(position, _)| position != skipped);
            let (adds, deletes) =
                others.fold((0, 0), |all, (_, run)| (all.0 | run.0, all.1 | run.1));
            (adds & deletes == 0).then_some(state & !deletes | adds)
        };
        for (position, &action) in step.iter().enumerate() {
            self.actions[action].run(state, state ^ after(position)?)?;
        }
        after(usize::MAX)
    }

    pub fn is_plan(&self, steps: &[Vec<usize>]) -> bool {
        let end = steps.iter().try_fold(self.init, |state, step| self.apply(state, step));
        end.is_some_and(|state| self.goal.value(state, 0) == TRUE)
    }

    /// The reachable states by their fewest steps, up to the first goal state.
    pub fn layers(&self) -> Vec<Vec<State>> {
        let (mut seen, mut layers) = (HashSet::from([self.init]), vec![vec![self.init]]);
        while let Some(last) = layers.last().filter(|last| !last.is_empty() && !self.has_goal(last))
        {
            let mut next = Vec::new();
            for &state in last {
                let can_run = |&action: &usize| self.actions[action].run(state, 0).is_some();
                let actions = Vec::from_iter((0..self.actions.len()).filter(can_run));
                self.successors(state, &actions, &mut Vec::new(), &mut next);
            }
            next.retain(|&state| seen.insert(state));
            layers.push(next);
        }
        layers
    }

    pub fn has_goal(&self, states: &[State]) -> bool {
        states.iter().any(|&state| self.goal.value(state, 0) == TRUE)
    }

    /// Every part of a valid step is valid, so steps can be grown one action at a time. An action
    /// that changes nothing more can be left out of every larger step too.
    fn successors(
        &self,
        state: State,
        actions: &[usize],
        step: &mut Vec<usize>,
        found: &mut Vec<State>,
    ) {
        let so_far = self.apply(state, step);
        let mut joining = Vec::new();
        for &action in actions {
            step.push(action);
            if let Some(next) = self.apply(state, step).filter(|&next| Some(next) != so_far) {
                found.push(next);
                joining.push(action);
            }
            step.pop();
        }
        for (position, &action) in joining.iter().enumerate() {
            step.push(action);
            self.successors(state, &joining[position + 1..], step, found);
            step.pop();
        }
    }
}
