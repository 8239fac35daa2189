//! The clauses, unit propagation, and forgetting learned clauses.
//!
//! A clause of three literals or more is watched by its first two (Moskewicz et al. 2001).
//! Invariant: once all literals of the trail are propagated, a clause with a false watch has a true
//! literal that is no younger. Backtracking keeps that, and a new literal breaks it until it is
//! propagated. Binary clauses go first, since they are cheap and give short reasons.

use super::implications::Implications;
use super::trail::{Reason, Trail, Value};
use crate::index::{IdVec, Idx, index_type};
use crate::literal::Lit;
use crate::planning::tuning::CdclTuning;

index_type!(pub(super) struct ClauseId);

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    len: u32,
    /// Where the last search for a new watch ended, and the next starts (Gent 2013).
    search_from: u32,
    /// The decision levels in it when it was learned (Audemard and Simon 2009). Zero for a clause
    /// of the formula.
    glue: u16,
    /// Reductions since it was last part of a conflict.
    idle_rounds: u16,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseId,
    /// Another literal of the clause. If it is true, the clause is not even looked at.
    blocker: Lit,
}

/// A clause whose literals are all false: `literal`, and those that would be its reason.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub literal: Lit,
    pub reason: Reason,
}

#[derive(Default)]
pub(super) struct Database {
    implications: Implications,
    headers: IdVec<ClauseId, Header>,
    literals: Vec<Lit>,
    watches: IdVec<Lit, Vec<Watch>>,
    /// How much of the trail has been propagated through the binary clauses, and the longer ones.
    binary_head: usize,
    long_head: usize,
    /// The root's literals when the binary clauses were last compacted.
    compacted_at: Option<usize>,
    /// Literals propagated, and clauses looked at.
    pub visits: u64,
}

impl Database {
    pub fn grow(&mut self, variables: usize) {
        self.implications.grow(variables);
        self.watches.grow(Vec::new(), 2 * variables);
    }

    /// Stores `clause`, and returns it as the reason for its first literal. If any literals are
    /// false, the second must be the youngest of those.
    pub fn add(&mut self, clause: &[Lit], glue: u16) -> Reason {
        match *clause {
            [] | [_] => Reason::None,
            [one, other] => {
                self.implications.add_clause(one, other);
                Reason::Binary(other)
            }
            [first, second, ..] => {
                let (start, len) = (self.literals.len() as u32, clause.len() as u32);
                self.literals.extend_from_slice(clause);
                let id =
                    self.headers.push(Header { start, len, search_from: 2, glue, idle_rounds: 0 });
                self.watches[first].push(Watch { clause: id, blocker: second });
                self.watches[second].push(Watch { clause: id, blocker: first });
                Reason::Long(id)
            }
        }
    }

    /// The literals of a reason. Those of a long clause include the one that it implies.
    #[inline(always)]
    pub fn literals<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason {
            Reason::None => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Long(id) => {
                let Header { start, len, .. } = self.headers[*id];
                &self.literals[start as usize..][..len as usize]
            }
        }
    }

    pub fn note_use(&mut self, reason: Reason) {
        if let Reason::Long(id) = reason {
            self.headers[id].idle_rounds = 0;
        }
    }

    /// The trail has shrunk to `len` literals, which had all been propagated.
    pub fn rewind(&mut self, len: usize) {
        (self.binary_head, self.long_head) = (len, len);
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        loop {
            while let Some(&literal) = trail.literals.get(self.binary_head) {
                self.binary_head += 1;
                self.visits += 1;
                let reason = Reason::Binary(!literal);
                for &implied in self.implications.of(literal) {
                    match trail.value(implied) {
                        Value::True => {}
                        Value::Open => trail.assign(implied, reason),
                        Value::False => return Err(Conflict { literal: implied, reason }),
                    }
                }
            }
            let Some(&literal) = trail.literals.get(self.long_head) else { return Ok(()) };
            self.long_head += 1;
            if !self.watches[!literal].is_empty() {
                self.visit_watches(!literal, trail)?;
            }
        }
    }

    /// A watch stays if its clause is true or has no other literal that is not false, and otherwise
    /// moves to such a literal.
    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        let mut watches = std::mem::take(&mut self.watches[falsified]);
        let (mut next, mut result) = (0, Ok(()));
        while let Some(watch) = watches.get_mut(next) {
            next += 1;
            if trail.value(watch.blocker) == Value::True {
                continue;
            }
            self.visits += 1;
            let header = &mut self.headers[watch.clause];
            let clause = &mut self.literals[header.start as usize..][..header.len as usize];
            let other = Lit::new(clause[0].index() ^ clause[1].index() ^ falsified.index());
            watch.blocker = other;
            if trail.value(other) == Value::True {
                continue;
            }
            let from = header.search_from as usize;
            let can_watch = |&at: &usize| trail.value(clause[at]) != Value::False;
            match (from..clause.len()).find(can_watch).or_else(|| (2..from).find(can_watch)) {
                Some(at) => {
                    header.search_from = at as u32;
                    if trail.value(clause[at]) == Value::True {
                        watch.blocker = clause[at];
                        continue;
                    }
                    (clause[0], clause[1], clause[at]) = (other, clause[at], falsified);
                    next -= 1;
                    self.watches[clause[1]].push(watches.swap_remove(next));
                }
                None if trail.value(other) == Value::Open => {
                    trail.assign(other, Reason::Long(watch.clause))
                }
                None => {
                    result = Err(Conflict { literal: other, reason: Reason::Long(watch.clause) });
                    break;
                }
            }
        }
        self.watches[falsified] = watches;
        result
    }

    /// Forgets most of the learned clauses that have been idle, and all that the root has settled.
    /// `trail` must be at the root, and propagated. The root's reasons are never read again.
    pub fn reduce(&mut self, trail: &Trail, tuning: &CdclTuning) {
        let is_idle = |header: &Header| {
            let grace = u16::from(header.glue <= tuning.max_glue_with_grace);
            header.glue > tuning.max_lasting_glue && header.idle_rounds > grace
        };
        let mut idle = Vec::from_iter(self.headers.iter_mut().filter(|header| is_idle(header)));
        idle.sort_by_key(|header| (header.glue, header.len));
        let spared = idle.len() / tuning.idle_clauses_per_spared;
        idle[spared..].iter_mut().for_each(|header| header.len = 0);

        let (headers, literals) =
            (std::mem::take(&mut self.headers), std::mem::take(&mut self.literals));
        self.watches.iter_mut().for_each(Vec::clear);
        let (is_open, mut open) = (|literal| trail.value(literal) == Value::Open, Vec::new());
        for header in headers.iter().filter(|header| header.len > 0) {
            let clause = &literals[header.start as usize..][..header.len as usize];
            if clause.iter().all(|&literal| trail.value(literal) != Value::True) {
                open.clear();
                open.extend(clause.iter().filter(|&&literal| is_open(literal)));
                if let Reason::Long(id) = self.add(&open, header.glue) {
                    self.headers[id].idle_rounds = header.idle_rounds.saturating_add(1);
                }
            }
        }
        if self.compacted_at.replace(trail.literals.len()) != self.compacted_at {
            self.implications.compact(is_open);
        }
    }
}
