//! A total assignment, with what each flip would break.
//!
//! A clause with exactly one true literal is *held* by it. Each flip restores the counts of true
//! literals, of held clauses and the list of falsified clauses.

use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists};
use crate::sat::database::Clauses;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};

#[derive(Clone, Copy, Default)]
struct Tally {
    true_literals: u32,
    /// The XOR of the true literals' variables, which names the holder of a held clause.
    holder: u32,
    /// The place in the list of falsified clauses.
    slot: u32,
    on_island: bool,
}

/// The clauses that a variable's true literal holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Held {
    pub all: u32,
    pub on_island: u32,
}

pub(super) struct State {
    with_literal: Lists<Lit, ClauseId>,
    values: IdVec<Var, bool>,
    tallies: IdVec<ClauseId, Tally>,
    held: IdVec<Var, Held>,
    falsified: Vec<ClauseId>,
}

impl State {
    pub fn new(clauses: &Clauses, island: &Bits<ClauseId>, values: IdVec<Var, bool>) -> Self {
        let mut state = Self {
            with_literal: Lists::grouped(2 * values.len(), clauses.inverse_pairs()),
            tallies: IdVec::default(),
            held: IdVec::filled(Held::default(), values.len()),
            falsified: clauses.ids().collect(),
            values,
        };
        for id in clauses.ids() {
            let (slot, on_island) = (id.index() as u32, island.contains(id));
            state.tallies.push(Tally { slot, on_island, ..Tally::default() });
        }
        state.values.ids().for_each(|var| state.gain(var.is(state.values[var])));
        state
    }

    pub fn value(&self, var: Var) -> bool {
        self.values[var]
    }

    pub fn held(&self, var: Var) -> Held {
        self.held[var]
    }

    pub fn falsified(&self) -> &[ClauseId] {
        &self.falsified
    }

    /// The clauses of the island that flipping `var` would falsify.
    pub fn blockers(&self, var: Var) -> impl Iterator<Item = ClauseId> {
        let is_held = |tally: Tally| tally.on_island && tally.true_literals == 1;
        let clauses = self.with_literal[var.is(self.values[var])].iter().copied();
        clauses.filter(move |&id| is_held(self.tallies[id]))
    }

    /// The number of clauses with `var`.
    pub fn degree(&self, var: Var) -> usize {
        self.with_literal[var.is(true)].len() + self.with_literal[var.is(false)].len()
    }

    pub fn flip(&mut self, var: Var) {
        self.values[var] ^= true;
        let lit = var.is(self.values[var]);
        self.gain(lit);
        self.lose(!lit);
    }

    fn gain(&mut self, lit: Lit) {
        for &id in &self.with_literal[lit] {
            let before = self.tallies[id];
            self.tallies[id].true_literals += 1;
            self.tallies[id].holder ^= lit.var().index() as u32;
            if before.true_literals == 1 {
                self.held[Var::new(before.holder as usize)].change(before, -1);
            } else if before.true_literals == 0 {
                self.held[lit.var()].change(before, 1);
                self.falsified.swap_remove(before.slot as usize);
                if let Some(&moved) = self.falsified.get(before.slot as usize) {
                    self.tallies[moved].slot = before.slot;
                }
            }
        }
    }

    fn lose(&mut self, lit: Lit) {
        for &id in &self.with_literal[lit] {
            let tally = &mut self.tallies[id];
            tally.true_literals -= 1;
            tally.holder ^= lit.var().index() as u32;
            if tally.true_literals == 1 {
                self.held[Var::new(tally.holder as usize)].change(*tally, 1);
            } else if tally.true_literals == 0 {
                self.held[lit.var()].change(*tally, -1);
                tally.slot = self.falsified.len() as u32;
                self.falsified.push(id);
            }
        }
    }
}

impl Held {
    fn change(&mut self, clause: Tally, by: i32) {
        self.all = self.all.wrapping_add_signed(by);
        self.on_island = self.on_island.wrapping_add_signed(by * i32::from(clause.on_island));
    }
}
