//! A conflict-driven clause-learning solver (Marques-Silva and Sakallah 1999) made for planning.
//!
//! A planning formula is large, nearly all binary, and settled in some thousand conflicts that each
//! follow thousands of implications. A general solver spends its time there on bookkeeping for
//! each clause, and on giving a value to variables that no goal needs. This one keeps binary
//! clauses as bare lists, decides only what conflicts or open goals call for, and never simplifies.
//!
//! | module | job |
//! |---|---|
//! | [`trail`] | the assignment |
//! | [`database`], [`implications`] | clauses, propagation and forgetting |
//! | [`learning`] | conflict analysis |
//! | [`branching`], [`activity`] | the next decision |
//! | [`restarts`] | when to start over |
//!
//! Assumption `k` is the decision of level `k + 1`, so learned clauses never depend on it silently
//! (Eén and Sörensson 2003).

mod activity;
mod branching;
mod database;
mod implications;
mod learning;
mod restarts;
#[cfg(test)]
mod tests;
mod trail;

use branching::Branching;
use database::{Conflict, Database};
use learning::Learner;
use restarts::Restarts;
use trail::{Reason, Trail, Value};

use super::solver::{self, Answer, Solver};
use crate::literal::{Lit, normalise};
use crate::planning::tuning::{CdclTuning, SearchStyle};

pub(super) struct Cdcl {
    tuning: CdclTuning,
    style: SearchStyle,
    trail: Trail,
    database: Database,
    learner: Learner,
    branching: Branching,
    restarts: Restarts,
    /// Those of the last call. With the same ones, the next call goes on where that stopped.
    assumptions: Vec<solver::Lit>,
    /// The clauses contradict each other without any assumption.
    is_refuted: bool,
    clause: Vec<Lit>,
    added_clauses: u64,
    conflicts: u64,
    reductions: u64,
    next_reduction: u64,
}

impl Cdcl {
    pub fn new(tuning: CdclTuning, style: SearchStyle) -> Self {
        Self {
            tuning,
            style,
            trail: Trail::default(),
            database: Database::default(),
            learner: Learner::default(),
            branching: Branching::new(style),
            restarts: Restarts::new(tuning, style),
            assumptions: Vec::new(),
            is_refuted: false,
            clause: Vec::new(),
            added_clauses: 0,
            conflicts: 0,
            reductions: 0,
            next_reduction: tuning.first_reduction,
        }
    }

    fn make_room_for(&mut self, literals: &[solver::Lit]) {
        let needed = literals.iter().map(|it| it.unsigned_abs() as usize).max().unwrap_or(0);
        if needed > self.trail.variable_count() {
            let variables = needed.next_multiple_of(self.tuning.variables_per_growth);
            self.trail.grow(variables);
            self.database.grow(variables);
            self.learner.grow(variables);
            self.branching.grow(variables);
        }
    }

    fn backtrack(&mut self, level: usize) {
        if level < self.trail.level() {
            self.branching.backtrack(&mut self.trail, level);
            self.database.rewind(self.trail.literals.len());
        }
    }

    fn learn_from(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        let Some(&last_level_start) = self.trail.level_starts.last() else {
            self.is_refuted = true;
            return;
        };
        let max_depth = self.tuning.max_minimisation_depth;
        let level = self.learner.analyse(conflict, &self.trail, &mut self.database, max_depth);
        self.branching.activity.bump(&self.learner.involved);
        self.branching.note_progress(&self.trail.literals[..last_level_start]);
        self.restarts.note_conflict(self.learner.glue);
        self.backtrack(level);
        let glue = u16::try_from(self.learner.glue).unwrap_or(u16::MAX);
        let reason = self.database.add(&self.learner.clause, glue);
        self.trail.assign(self.learner.clause[0], reason);
    }

    /// Keeps the assumptions, and the decisions that would be made again at once (van der Tak,
    /// Ramos and Heule 2011).
    fn restart(&mut self) {
        self.branching.note_restart();
        let mut kept = self.assumptions.len();
        if !self.style.is_stable
            && let Some(next) = self.branching.most_active(&self.trail)
        {
            let (activity, trail) = (&self.branching.activity, &self.trail);
            let decisions =
                trail.level_starts.iter().skip(kept).map(|&at| trail.literals[at].var());
            kept += decisions.take_while(|&it| activity.of(it) > activity.of(next)).count();
        }
        self.backtrack(kept);
    }

    fn reduce(&mut self) {
        self.backtrack(0);
        self.database.reduce(&self.trail, &self.tuning);
        self.reductions += 1;
        let CdclTuning { reduction_interval, reduction_growth, .. } = self.tuning;
        self.next_reduction =
            self.conflicts + reduction_interval + reduction_growth * self.reductions;
    }

    /// Opens a level with the next assumption or decision, or else has the answer.
    fn descend(&mut self) -> Option<Answer> {
        let assumption = self.assumptions.get(self.trail.level()).map(|&it| Lit::from_signed(it));
        let Some(literal) = assumption.or_else(|| self.branching.decide(&self.trail)) else {
            return Some(Answer::Satisfiable);
        };
        if self.trail.value(literal) == Value::False {
            return Some(Answer::Unsatisfiable);
        }
        self.branching.open_level(&mut self.trail);
        if self.trail.value(literal) == Value::Open {
            self.trail.assign(literal, Reason::None);
        }
        None
    }
}

impl Solver for Cdcl {
    fn add_clause(&mut self, clause: &[solver::Lit]) {
        self.added_clauses += 1;
        self.backtrack(0);
        self.make_room_for(clause);
        let (open, trail) = (&mut self.clause, &mut self.trail);
        open.clear();
        open.extend(
            clause
                .iter()
                .map(|&it| Lit::from_signed(it))
                .filter(|&it| trail.value(it) != Value::False),
        );
        if open.iter().all(|&it| trail.value(it) == Value::Open) && normalise(open) {
            match open[..] {
                [] => self.is_refuted = true,
                [unit] => trail.assign(unit, Reason::None),
                _ => _ = self.database.add(open, 0),
            }
        }
    }

    fn add_requirement(&mut self, clause: &[solver::Lit]) {
        self.add_clause(clause);
        let options = clause[1..].iter().map(|&it| Lit::from_signed(it));
        self.branching.require(Lit::from_signed(clause[0]).var(), options);
    }

    fn solve(&mut self, assumptions: &[solver::Lit], ticks: u64) -> Answer {
        if assumptions != self.assumptions {
            self.backtrack(0);
            self.make_room_for(assumptions);
            assumptions.clone_into(&mut self.assumptions);
        }
        let end = self.ticks().saturating_add(ticks);
        while !self.is_refuted {
            if let Err(conflict) = self.database.propagate(&mut self.trail) {
                self.learn_from(conflict);
            } else if self.ticks() > end {
                return Answer::Unknown;
            } else if self.conflicts >= self.next_reduction {
                self.reduce();
            } else if self.restarts.take_due() {
                self.restart();
            } else if let Some(answer) = self.descend() {
                return answer;
            }
        }
        Answer::Unsatisfiable
    }

    fn is_true(&mut self, literal: solver::Lit) -> bool {
        self.make_room_for(&[literal]);
        self.trail.value(Lit::from_signed(literal)) == Value::True
    }

    fn ticks(&self) -> u64 {
        self.tuning.ticks_per_clause * self.added_clauses
            + self.tuning.ticks_per_visit * self.database.visits
            + self.tuning.ticks_per_conflict * self.conflicts
    }

    fn conflicts(&self) -> u64 {
        self.conflicts
    }
}
