//! Unit propagation: clauses in, the literals that follow from a fact or from one assumption out.
//!
//! A longer clause watches its first two literals. Between calls, a watched literal is false only
//! if the clause holds a true one. Assigning breaks that and `propagate` restores it; taking back
//! an assumption cannot break it.

use super::formula::ClauseId;
use super::literal::Lit;
use crate::index::{IdVec, Lists};

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub clause: ClauseId,
    /// Another literal of the clause. If it is true, the clause need not be read.
    pub blocker: Lit,
}

impl Watch {
    /// Makes the other watched literal the blocker, and puts it first. Unless it is true, tries to
    /// put a literal that is not false in the place of `falsified`, and returns where that was.
    #[inline]
    pub fn replace(
        &mut self,
        falsified: Lit,
        clause: &mut [Lit],
        is_true: &IdVec<Lit, bool>,
    ) -> Option<usize> {
        if clause[0] == falsified {
            clause.swap(0, 1);
        }
        self.blocker = clause[0];
        if is_true[clause[0]] {
            return None;
        }
        let position = (2..clause.len()).find(|&position| !is_true[!clause[position]])?;
        clause.swap(1, position);
        Some(position)
    }
}

/// A literal that propagation made true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Implied {
    pub lit: Lit,
    pub by_long_clause: bool,
}

pub(super) struct Propagator {
    is_true: IdVec<Lit, bool>,
    trail: Vec<Implied>,
    /// What each literal implies through one binary clause.
    implications: IdVec<Lit, Vec<Lit>>,
    /// The long clauses to visit when a literal becomes false.
    watches: IdVec<Lit, Vec<Watch>>,
    long_clauses: Lists<ClauseId, Lit>,
    ticks: usize,
}

impl Propagator {
    pub fn new(variable_count: usize) -> Self {
        Self {
            is_true: IdVec::filled(false, 2 * variable_count),
            trail: Vec::new(),
            implications: IdVec::filled(Vec::new(), 2 * variable_count),
            watches: IdVec::filled(Vec::new(), 2 * variable_count),
            long_clauses: Lists::default(),
            ticks: 0,
        }
    }

    /// Adds a clause of two or more different variables, none of them assigned.
    pub fn watch(&mut self, clause: &[Lit]) {
        let (first, second) = (clause[0], clause[1]);
        if clause.len() == 2 {
            self.implications[!first].push(second);
            self.implications[!second].push(first);
        } else {
            let clause = self.long_clauses.push(clause.iter().copied());
            self.watches[first].push(Watch { clause, blocker: second });
            self.watches[second].push(Watch { clause, blocker: first });
        }
    }

    /// Like [`Self::watch`], in the place of all clauses so far. The facts stay.
    pub fn watch_only(&mut self, clauses: &Lists<ClauseId, Lit>) {
        self.implications.iter_mut().for_each(Vec::clear);
        self.watches.iter_mut().for_each(Vec::clear);
        self.long_clauses.clear();
        let binaries = clauses.entries().map(|(_, clause)| clause).filter(|c| c.len() == 2);
        let both_ways =
            binaries.flat_map(|clause| [(!clause[0], clause[1]), (!clause[1], clause[0])]);
        // Sorting first fills each list in one go, which is far kinder to the cache.
        for (lit, implied) in Lists::grouped(self.is_true.len(), both_ways).entries() {
            self.implications[lit].extend_from_slice(implied);
        }
        clauses
            .entries()
            .filter(|(_, clause)| clause.len() > 2)
            .for_each(|(_, long)| self.watch(long));
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit]
    }

    pub fn is_open(&self, lit: Lit) -> bool {
        !self.is_true[lit] && !self.is_true[!lit]
    }

    /// The literals that hold without any assumption.
    pub fn facts(&self) -> impl ExactSizeIterator<Item = Lit> {
        self.trail.iter().map(|implied| implied.lit)
    }

    /// The literals that follow from `lit` through one binary clause.
    pub fn implications(&self, lit: Lit) -> &[Lit] {
        &self.implications[lit]
    }

    /// The work done since the last call.
    pub fn take_ticks(&mut self) -> usize {
        std::mem::take(&mut self.ticks)
    }

    /// Makes `lit` a fact, with all that follows. Returns false on a conflict.
    #[must_use]
    pub fn assert(&mut self, lit: Lit) -> bool {
        let start = self.trail.len();
        self.imply(lit, false) && self.propagate(start)
    }

    /// Puts into `implied` what follows from the open literal `lit`, nearest first, and takes it
    /// all back. Returns false on a conflict.
    #[must_use]
    pub fn probe(&mut self, lit: Lit, implied: &mut Vec<Implied>) -> bool {
        let start = self.trail.len();
        let consistent = self.assert(lit);
        implied.clear();
        implied.extend(&self.trail[start + 1..]);
        self.undo(start);
        consistent
    }

    /// Whether the negation of `clause` propagates to a conflict.
    pub fn implies(&mut self, clause: &[Lit]) -> bool {
        let start = self.trail.len();
        let consistent = clause.iter().all(|&lit| self.imply(!lit, false)) && self.propagate(start);
        self.undo(start);
        !consistent
    }

    fn undo(&mut self, start: usize) {
        for undone in self.trail.drain(start..) {
            self.is_true[undone.lit] = false;
        }
    }

    #[inline]
    fn imply(&mut self, lit: Lit, by_long_clause: bool) -> bool {
        if self.is_open(lit) {
            self.is_true[lit] = true;
            self.trail.push(Implied { lit, by_long_clause });
        }
        self.is_true[lit]
    }

    /// Binary clauses go first, so a long clause is a reason only where no binary one would do.
    fn propagate(&mut self, start: usize) -> bool {
        let (mut next_binary, mut next_long) = (start, start);
        while next_long < self.trail.len() {
            let consistent = if next_binary < self.trail.len() {
                next_binary += 1;
                self.follow_binaries(self.trail[next_binary - 1].lit)
            } else {
                next_long += 1;
                self.visit_watches(!self.trail[next_long - 1].lit)
            };
            if !consistent {
                return false;
            }
        }
        true
    }

    fn follow_binaries(&mut self, lit: Lit) -> bool {
        let count = self.implications[lit].len();
        self.ticks += 1 + count;
        (0..count).all(|position| self.imply(self.implications[lit][position], false))
    }

    fn visit_watches(&mut self, falsified: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        self.ticks += watches.len();
        let mut consistent = true;
        watches.retain_mut(|watch| {
            if !consistent || self.is_true[watch.blocker] {
                return true;
            }
            let moved = self.move_watch(watch, falsified);
            consistent = moved || self.imply(watch.blocker, true);
            !moved
        });
        self.watches[falsified] = watches;
        consistent
    }

    fn move_watch(&mut self, watch: &mut Watch, falsified: Lit) -> bool {
        let clause = &mut self.long_clauses[watch.clause];
        let replacement = watch.replace(falsified, clause, &self.is_true);
        if !self.is_true[watch.blocker] {
            self.ticks += replacement.unwrap_or(clause.len());
        }
        if replacement.is_some() {
            self.watches[clause[1]].push(*watch);
        }
        replacement.is_some()
    }
}
