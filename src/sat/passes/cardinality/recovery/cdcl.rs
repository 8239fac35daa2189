//! A small CDCL solver for the clauses of one encoding: first unique implication points (Moskewicz
//! et al. 2001), exponential activities (Eén and Sörensson 2003), no restarts and no deletion.
//!
//! It is not CaDiCaL because it starts thousands of times, counts its ticks, and must exist in
//! builds without the search. Each learned clause follows by unit propagation from those before.

use std::collections::BinaryHeap;

use crate::index::{IdVec, Idx, indices};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Clauses;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};
use crate::sat::propagation::Watch;

const ACTIVITY_GROWTH: f64 = 1.05;
const MAX_ACTIVITY: f64 = 1e100;

#[derive(Clone, Copy, Default)]
struct Variable {
    level: usize,
    reason: Option<ClauseId>,
    activity: f64,
    was_true: bool,
    is_seen: bool,
    /// Whether the queue has it under its present activity.
    is_queued: bool,
}

pub(super) struct Cdcl {
    /// Each watches its first two literals, and has first the one that it implied.
    clauses: Clauses,
    given: usize,
    watches: IdVec<Lit, Vec<Watch>>,
    is_true: IdVec<Lit, bool>,
    variables: IdVec<Var, Variable>,
    trail: Vec<Lit>,
    propagated: usize,
    /// Where each level begins on the trail.
    levels: Vec<usize>,
    /// By the bits of the activity, which order as it does. Old entries stay until they come up.
    queue: BinaryHeap<(u64, Var)>,
    bump: f64,
    is_refuted: bool,
    ticks: usize,
}

impl Cdcl {
    /// No clause may be empty, or have a variable twice.
    pub fn new(variable_count: usize, clauses: Clauses) -> Self {
        let mut solver = Self {
            given: clauses.len(),
            ticks: 2 * clauses.total_len() + 8 * variable_count,
            clauses,
            watches: IdVec::filled(Vec::new(), 2 * variable_count),
            is_true: IdVec::filled(false, 2 * variable_count),
            variables: IdVec::filled(Variable::default(), variable_count),
            trail: Vec::new(),
            propagated: 0,
            levels: Vec::new(),
            queue: BinaryHeap::new(),
            bump: 1.0,
            is_refuted: false,
        };
        indices(variable_count).for_each(|var| solver.enqueue(var));
        solver.clauses.ids().for_each(|id| solver.attach(id));
        solver
    }

    /// Finds the model that is greatest on `preferred`, read as the digits of a binary number.
    pub fn solve(&mut self, preferred: &[Lit], budget: &mut Budget) -> Flow<bool> {
        self.backjump(0);
        let mut settled = 0;
        while !self.is_refuted {
            budget.spend(std::mem::take(&mut self.ticks))?;
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                settled = 0;
                continue;
            }
            settled += preferred[settled..].iter().take_while(|&&lit| !self.is_open(lit)).count();
            let Some(next) = preferred.get(settled).copied().or_else(|| self.most_active()) else {
                return Ok(true);
            };
            self.levels.push(self.trail.len());
            self.assign(next, None);
        }
        Ok(false)
    }

    /// In the model that was just found.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit]
    }

    /// What propagates from `lit`, after a model has been found.
    pub fn implied_by(&mut self, lit: Lit) -> &[Lit] {
        self.backjump(0);
        let start = self.trail.len();
        if self.is_open(lit) {
            self.levels.push(start);
            self.assign(lit, None);
            self.propagate();
        }
        &self.trail[start..]
    }

    pub fn learned(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.entries().skip(self.given).map(|(_, clause)| clause)
    }

    fn is_open(&self, lit: Lit) -> bool {
        !self.is_true[lit] && !self.is_true[!lit]
    }

    fn attach(&mut self, clause: ClauseId) {
        match self.clauses[clause] {
            [first, second, ..] => {
                self.watches[first].push(Watch { clause, blocker: second });
                self.watches[second].push(Watch { clause, blocker: first });
            }
            [unit] if !self.is_true[!unit] => self.assign(unit, None),
            _ => self.is_refuted = true,
        }
    }

    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        if !std::mem::replace(&mut self.is_true[lit], true) {
            let variable = &mut self.variables[lit.var()];
            (variable.level, variable.reason) = (self.levels.len(), reason);
            variable.was_true = lit.is_positive();
            self.trail.push(lit);
        }
    }

    fn propagate(&mut self) -> Option<ClauseId> {
        let mut conflict = None;
        while let Some(&lit) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[!lit]);
            self.ticks += 2 + watches.len();
            watches.retain_mut(|watch| {
                if conflict.is_some() || self.is_true[watch.blocker] {
                    return true;
                }
                let moved = self.move_watch(watch, !lit);
                if !moved && self.is_true[!watch.blocker] {
                    conflict = Some(watch.clause);
                } else if !moved {
                    self.assign(watch.blocker, Some(watch.clause));
                }
                !moved
            });
            self.watches[!lit] = watches;
        }
        conflict
    }

    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let clause = &mut self.clauses[watch.clause];
        self.ticks += 1;
        let has_moved = watch.replace(falsified, clause, &self.is_true).is_some();
        if has_moved {
            self.watches[clause[1]].push(*watch);
        }
        has_moved
    }

    fn learn(&mut self, conflict: ClauseId) {
        if self.levels.is_empty() {
            self.is_refuted = true;
            return;
        }
        let (asserted, mut rest) = self.analyse(conflict);
        let met = rest.clone();
        rest.retain(|&lit| !self.is_redundant(lit));
        met.iter().for_each(|lit| self.variables[lit.var()].is_seen = false);
        let level = |lit: &Lit| self.variables[lit.var()].level;
        rest.sort_unstable_by_key(|lit| std::cmp::Reverse(level(lit)));
        self.backjump(rest.first().map_or(0, level));
        let learned = self.clauses.push([asserted].into_iter().chain(rest));
        self.attach(learned);
        self.assign(asserted, Some(learned));
        self.bump *= ACTIVITY_GROWTH;
        if self.bump > MAX_ACTIVITY {
            self.rescale();
        }
    }

    /// Resolves until one literal of the last level is left. The others stay marked as seen.
    fn analyse(&mut self, conflict: ClauseId) -> (Lit, Vec<Lit>) {
        let (mut clause, mut skipped, mut unresolved) = (conflict, 0, 0);
        let (mut earlier, mut position) = (Vec::new(), self.trail.len());
        loop {
            self.ticks += 4 * self.clauses[clause].len();
            for &lit in &self.clauses[clause][skipped..] {
                let variable = &mut self.variables[lit.var()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    variable.activity += self.bump;
                    variable.is_queued = false;
                    if variable.level == self.levels.len() {
                        unresolved += 1;
                    } else {
                        earlier.push(lit);
                    }
                }
            }
            let is_seen = |lit: &Lit| self.variables[lit.var()].is_seen;
            position = self.trail[..position].iter().rposition(is_seen).expect("one is unresolved");
            let variable = &mut self.variables[self.trail[position].var()];
            variable.is_seen = false;
            unresolved -= 1;
            match variable.reason {
                Some(reason) if unresolved > 0 => (clause, skipped) = (reason, 1),
                _ => return (!self.trail[position], earlier),
            }
        }
    }

    fn is_redundant(&self, lit: Lit) -> bool {
        let is_met =
            |lit: &Lit| self.variables[lit.var()].is_seen || self.variables[lit.var()].level == 0;
        self.variables[lit.var()].reason.is_some_and(|it| self.clauses[it][1..].iter().all(is_met))
    }

    fn backjump(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for position in start..self.trail.len() {
            self.is_true[self.trail[position]] = false;
            self.enqueue(self.trail[position].var());
        }
        self.trail.truncate(start);
        self.levels.truncate(level);
        self.propagated = start;
    }

    fn enqueue(&mut self, var: Var) {
        if !std::mem::replace(&mut self.variables[var].is_queued, true) {
            self.ticks += 4;
            self.queue.push((self.variables[var].activity.to_bits(), var));
        }
    }

    fn most_active(&mut self) -> Option<Lit> {
        while let Some((activity, var)) = self.queue.pop() {
            let variable = &mut self.variables[var];
            if activity == variable.activity.to_bits() {
                variable.is_queued = false;
                let lit = var.is(variable.was_true);
                if self.is_open(lit) {
                    return Some(lit);
                }
            }
        }
        None
    }

    fn rescale(&mut self) {
        self.bump /= MAX_ACTIVITY;
        self.queue.clear();
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[Var::new(index)];
            (variable.activity, variable.is_queued) = (variable.activity / MAX_ACTIVITY, false);
            self.enqueue(Var::new(index));
        }
    }
}
