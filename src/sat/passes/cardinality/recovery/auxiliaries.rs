//! Guesses which variables are the digits of a counter. A wrong guess costs only the constraint.
//!
//! Counters of every kind add two numbers at a time, by clauses "a and b imply d". The digits of one
//! sum share no clause, and yet follow from the same literals. So a literal is a digit if, for each
//! of its longer clauses, another literal meets two literals of that clause elsewhere. A digit may
//! also have only binary clauses, as "a or b" has, with literals that all meet one other digit.
//! And a literal is a carry if it is in every clause of some other literal, and in more. What a
//! carry is added to are digits.

use crate::bits::Bits;
use crate::index::{IdVec, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Clauses;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};

/// Two digits, a carry in and a carry out, and the digit of the sum.
const MAX_CLAUSE_LENGTH: usize = 5;

pub(super) fn guess(
    clauses: &Clauses,
    with: &Lists<Lit, ClauseId>,
    budget: &mut Budget,
) -> Flow<Bits<Var>> {
    budget.spend(4 * clauses.total_len())?;
    let is_short = |lit: Lit| with[lit].iter().all(|&id| clauses[id].len() <= MAX_CLAUSE_LENGTH);
    let fits = |lit: Lit| is_short(lit) && is_short(!lit);
    let is_binary = |lit: Lit| with[lit].iter().all(|&id| clauses[id].len() <= 2);
    let mut graph = Neighbours::new(clauses, with);
    let mut digits = Bits::empty(with.len());
    for lit in with.ids().filter(|&lit| fits(lit) && !is_binary(lit)) {
        digits.set(lit, graph.has_siblings(lit));
        budget.spend(std::mem::take(&mut graph.ticks))?;
    }
    let mut auxiliaries = Bits::of(with.len() / 2, digits.iter().map(Lit::var));
    for lit in with.ids().filter(|&lit| with[lit].len() >= 2 && is_binary(lit) && fits(lit)) {
        if graph.lies_beside(lit, &digits) {
            auxiliaries.insert(lit.var());
        }
        budget.spend(std::mem::take(&mut graph.ticks))?;
    }
    let mut carries = Bits::empty(with.len());
    for lit in with.ids().filter(|&lit| with[lit].len() >= 2 && fits(lit)) {
        carries.insert_all(graph.carry_beside(lit).filter(|&carry| fits(carry)));
        budget.spend(std::mem::take(&mut graph.ticks))?;
    }
    let carried_into = carries.iter().flat_map(|carry| graph.clauses_of(!carry)).flatten();
    auxiliaries.insert_all(carried_into.copied().filter(|&lit| fits(lit)).map(Lit::var));
    Ok(auxiliaries)
}

/// Two literals meet if a clause has both.
struct Neighbours<'a> {
    clauses: &'a Clauses,
    with: &'a Lists<Lit, ClauseId>,
    /// For each variable, the last literal in hand whose variable it shares a clause with.
    adjacent_to: IdVec<Var, Option<Lit>>,
    ticks: usize,
}

impl<'a> Neighbours<'a> {
    fn new(clauses: &'a Clauses, with: &'a Lists<Lit, ClauseId>) -> Self {
        Self { clauses, with, adjacent_to: IdVec::filled(None, with.len() / 2), ticks: 0 }
    }

    fn clauses_of(&self, lit: Lit) -> impl Iterator<Item = &'a [Lit]> + use<'a> {
        let clauses = self.clauses;
        let all = self.with[lit].iter().map(move |&id| &clauses[id]);
        all.filter(|clause| clause.len() <= MAX_CLAUSE_LENGTH)
    }

    fn take_in_hand(&mut self, lit: Lit) {
        for other in self.clauses_of(lit).chain(self.clauses_of(!lit)).flatten() {
            self.adjacent_to[other.var()] = Some(lit);
            self.ticks += 1;
        }
    }

    /// The literals that meet `through`, and whose variables share no clause with `in_hand`.
    fn strangers(&mut self, in_hand: Lit, through: Lit) -> Vec<Lit> {
        self.ticks += 8 + 3 * self.with[through].len();
        let met = self.clauses_of(through).flatten().copied();
        met.filter(|it| self.adjacent_to[it.var()] != Some(in_hand)).collect()
    }

    fn meet(&mut self, literals: &[Lit]) -> bool {
        let rarest = literals.iter().copied().min_by_key(|&lit| self.with[lit].len());
        let mut clauses = rarest.map(|lit| self.clauses_of(lit)).into_iter().flatten();
        let mut ticks = 0;
        let found = clauses.any(|clause| {
            ticks += 2;
            literals.iter().all(|lit| clause.contains(lit))
        });
        self.ticks += ticks;
        found
    }

    fn has_siblings(&mut self, lit: Lit) -> bool {
        self.take_in_hand(lit);
        self.clauses_of(lit).filter(|clause| clause.len() > 2).all(|clause| {
            let others = || clause.iter().copied().filter(|&other| other != lit);
            others().enumerate().any(|(position, a)| {
                self.strangers(lit, a).into_iter().any(|sibling| {
                    let mut later = others().skip(position + 1);
                    later.any(|b| self.meet(&[sibling, b]) && !self.meet(&[sibling, a, b]))
                })
            })
        })
    }

    /// The summands of two clauses of a digit also meet each other. Sliding windows do not.
    fn carry_beside(&mut self, digit: Lit) -> Option<Lit> {
        let (first, second) = (self.clauses_of(digit).next()?, self.clauses_of(digit).nth(1)?);
        let carry = first.iter().copied().find(|&carry| {
            self.with[carry].len() > self.with[digit].len()
                && self.clauses_of(digit).all(|clause| clause.contains(&carry))
                && self.clauses_of(carry).all(|clause| clause.len() > 2)
        })?;
        let summands =
            |clause: &'a [Lit]| clause.iter().filter(move |&&it| it != digit && it != carry);
        summands(first)
            .any(|&a| summands(second).any(|&b| a != b && self.meet(&[a, b])))
            .then_some(carry)
    }

    fn lies_beside(&mut self, lit: Lit, digits: &Bits<Lit>) -> bool {
        let mut met = self.clauses_of(lit).flatten().copied().filter(|&other| other != lit);
        let Some(first) = met.next().filter(|_| self.with[lit].len() == 2) else { return false };
        let Some(second) = met.next().filter(|&second| second != first) else { return false };
        self.take_in_hand(lit);
        let strangers = self.strangers(lit, first).into_iter();
        strangers.filter(|&it| digits.contains(it)).any(|digit| self.meet(&[digit, first, second]))
    }
}
