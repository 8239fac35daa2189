//! Chooses the next decision: an active variable, or else a supporter for an open goal.
//!
//! A true literal may *require* one of some others, as an atom requires an achiever or that it was
//! true before. Once no active variable is open, the solver supports the oldest true literal that
//! lacks it, much as Rintanen (2012) does. When none lacks it, the true actions are a plan, and the
//! variables that are still open, which are most, never get a value.

use super::activity::Activity;
use super::trail::{Trail, Value};
use crate::index::{IdVec, Lists, index_type};
use crate::literal::{Lit, Var};
use crate::planning::tuning::SearchStyle;

index_type!(struct RequirementId);

pub(super) struct Branching {
    pub activity: Activity,
    style: SearchStyle,
    /// The value that each variable had last (Pipatsrisawat and Darwiche 2007).
    saved: IdVec<Var, bool>,
    /// Its value in the longest trail without a conflict since the last restart (Biere and Fleury
    /// 2020), if the style keeps those.
    target: IdVec<Var, Option<bool>>,
    target_len: usize,
    options: Lists<RequirementId, Lit>,
    /// The requirements of one variable are a linked list.
    first_requirement: IdVec<Var, Option<RequirementId>>,
    next_requirement: IdVec<RequirementId, Option<RequirementId>>,
    /// The literals of the trail before this position lack no support.
    supported: usize,
    /// That position when each decision level was opened.
    supported_before: Vec<usize>,
}

impl Branching {
    pub fn new(style: SearchStyle) -> Self {
        let (saved, target, options, first_requirement, next_requirement) = Default::default();
        Self {
            activity: Activity::new(style.decay),
            style,
            saved,
            target,
            target_len: 0,
            options,
            first_requirement,
            next_requirement,
            supported: 0,
            supported_before: Vec::new(),
        }
    }

    pub fn grow(&mut self, variables: usize) {
        self.activity.grow(variables);
        self.saved.grow(false, variables);
        self.target.grow(None, variables);
        self.first_requirement.grow(None, variables);
    }

    /// Only at the root.
    pub fn require(&mut self, variable: Var, options: impl Iterator<Item = Lit>) {
        let id = self.options.push(options);
        self.next_requirement.push(self.first_requirement[variable].replace(id));
        self.supported = 0;
    }

    pub fn open_level(&mut self, trail: &mut Trail) {
        self.supported_before.push(self.supported);
        trail.open_level();
    }

    /// `level` must be below the trail's.
    pub fn backtrack(&mut self, trail: &mut Trail, level: usize) {
        trail.backtrack(level, |literal| {
            self.saved[literal.var()] = literal.is_positive();
            self.activity.note_unassigned(literal.var());
        });
        self.supported = self.supported_before[level];
        self.supported_before.truncate(level);
    }

    /// `literals` were true together without a conflict.
    pub fn note_progress(&mut self, literals: &[Lit]) {
        if self.style.is_stable && literals.len() > self.target_len {
            self.target_len = literals.len();
            literals.iter().for_each(|it| self.target[it.var()] = Some(it.is_positive()));
        }
    }

    pub fn note_restart(&mut self) {
        self.target_len = 0;
    }

    fn phase(&self, variable: Var) -> bool {
        self.target[variable].unwrap_or(self.saved[variable])
    }

    pub fn most_active(&mut self, trail: &Trail) -> Option<Var> {
        self.activity.best(self.style.min_activity, |it| trail.value(it.is(true)) == Value::Open)
    }

    /// `None` if every requirement of a true literal is met. `trail` must be propagated.
    pub fn decide(&mut self, trail: &Trail) -> Option<Lit> {
        if let Some(variable) = self.most_active(trail) {
            return Some(variable.is(self.phase(variable)));
        }
        while let Some(&literal) = trail.literals.get(self.supported) {
            if literal.is_positive()
                && let Some(option) = self.missing_support(literal.var(), trail)
            {
                return Some(option);
            }
            self.supported += 1;
        }
        None
    }

    /// Of the open options, one that was true last time, then the most active, then the first.
    fn missing_support(&self, variable: Var, trail: &Trail) -> Option<Lit> {
        let first = self.first_requirement[variable];
        let requirements = std::iter::successors(first, |&id| self.next_requirement[id]);
        let is_unmet = |options: &&[Lit]| options.iter().all(|&it| trail.value(it) != Value::True);
        let options = requirements.map(|id| &self.options[id]).find(is_unmet)?;
        let open = options.iter().copied().filter(|&it| trail.value(it) == Value::Open);
        // The bits of a float that is not negative are in its order.
        open.rev().max_by_key(|it| (self.phase(it.var()), self.activity.of(it.var()).to_bits()))
    }
}
