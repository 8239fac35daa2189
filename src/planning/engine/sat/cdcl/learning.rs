//! Conflict analysis: the clause of the first unique implication point (Marques-Silva and Sakallah
//! 1999), without the literals that its others imply (Sörensson and Biere 2009).

use super::database::{Conflict, Database};
use super::trail::{Origin, Reason, Trail};
use crate::bits::Bits;
use crate::index::{IdVec, Idx, index_type};
use crate::literal::{Lit, Var};

index_type!(struct DecisionLevel);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// It is in the clause, or follows from literals that are.
    Implied,
    NotImplied,
}

#[derive(Default)]
pub(super) struct Learner {
    /// The asserted literal, then the youngest of the others, then the rest.
    pub clause: Vec<Lit>,
    /// The decision levels of the clause.
    pub glue: usize,
    /// The variables that the conflict was resolved over, or that came into the clause.
    pub involved: Vec<Var>,
    marks: IdVec<Var, Mark>,
    minimised: Vec<Var>,
    levels: Bits<DecisionLevel>,
}

impl Learner {
    pub fn grow(&mut self, variables: usize) {
        self.marks.grow(Mark::Unseen, variables);
    }

    /// Fills [`Self::clause`], and returns the level at which it asserts its first literal.
    pub fn analyse(
        &mut self,
        conflict: Conflict,
        trail: &Trail,
        database: &mut Database,
        max_depth: u32,
    ) -> usize {
        self.levels.reset(trail.level() + 1);
        self.involved.clear();
        self.clause.clear();
        self.resolve(conflict, trail, database);
        self.glue = self.levels.count() + 1;

        let mut clause = std::mem::take(&mut self.clause);
        let asserted = clause[0];
        clause.retain(|&it| {
            it == asserted || !self.has_implied_reason(it.var(), trail, database, max_depth)
        });
        for variable in self.involved.iter().copied().chain(self.minimised.drain(..)) {
            self.marks[variable] = Mark::Unseen;
        }
        let level = |at: &usize| trail.origin(clause[*at].var()).level as usize;
        let youngest = (1..clause.len()).max_by_key(level).map(|at| (at, level(&at)));
        youngest.into_iter().for_each(|(at, _)| clause.swap(1, at));
        self.clause = clause;
        youngest.map_or(0, |(_, level)| level)
    }

    /// Replaces the literals of the last level by their reasons, youngest first, until one is left.
    fn resolve(&mut self, conflict: Conflict, trail: &Trail, database: &mut Database) {
        self.clause.push(conflict.literal);
        let (mut reason, mut open) = (conflict.reason, self.take_in(conflict.literal, trail));
        for &literal in trail.literals.iter().rev() {
            database.note_use(reason);
            open +=
                database.literals(&reason).iter().map(|&it| self.take_in(it, trail)).sum::<usize>();
            reason = Reason::None;
            if self.marks[literal.var()] != Mark::Unseen {
                open -= 1;
                if open == 0 {
                    self.clause[0] = !literal;
                    return;
                }
                reason = trail.origin(literal.var()).reason;
            }
        }
    }

    /// Returns 1 for a new literal of the last level, which is still to be resolved.
    #[inline(always)]
    fn take_in(&mut self, literal: Lit, trail: &Trail) -> usize {
        let (variable, level) = (literal.var(), trail.origin(literal.var()).level as usize);
        if self.marks[variable] != Mark::Unseen || level == 0 {
            return 0;
        }
        self.marks[variable] = Mark::Implied;
        self.involved.push(variable);
        if level < trail.level() {
            self.clause.push(literal);
            self.levels.insert(DecisionLevel::new(level));
        }
        usize::from(level == trail.level())
    }

    fn has_implied_reason(
        &mut self,
        variable: Var,
        trail: &Trail,
        database: &Database,
        depth: u32,
    ) -> bool {
        let Origin { level, reason } = trail.origin(variable);
        // Without a literal of its level in the clause, the reasons would lead to the decision.
        if matches!(reason, Reason::None)
            || depth == 0
            || !self.levels.contains(DecisionLevel::new(level as usize))
        {
            return false;
        }
        let others = database.literals(&reason).iter().map(|it| it.var());
        others.filter(|&it| it != variable && trail.origin(it).level > 0).all(|other| {
            if self.marks[other] == Mark::Unseen {
                let is_implied = self.has_implied_reason(other, trail, database, depth - 1);
                self.marks[other] = if is_implied { Mark::Implied } else { Mark::NotImplied };
                self.minimised.push(other);
            }
            self.marks[other] == Mark::Implied
        })
    }
}
