//! Counts during a search: the matching of a [network](super::network) as a CaDiCaL propagator
//! (Fazekas et al. 2023), for counts that hold only after some decisions.
//!
//! An assigned variable has only the group of its true literal left. If the matching then fails, the
//! groups of the overload are a sum that those assignments break, and CaDiCaL learns their negation.
//!
//! The propagator keeps CaDiCaL from eliminating its variables, which costs on most formulas. So it
//! has a solver of its own, which ends once the counts cause few of its conflicts.

use std::cell::RefCell;
use std::rc::Rc;

use super::constraints::Constraints;
use super::network::{Network, Overlap};
use super::sum::Sum;
use crate::bits::Bits;
use crate::cdcl::Theory;
use crate::contribution::Symbol;
use crate::index::Lists;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::proof::Proof;
use crate::sat::search::Search;
use crate::sat::{Refutation, Stats};

/// The budget is looked at after this many conflicts.
const CONFLICTS_PER_CALL: u32 = 100;
/// The search ends after so many conflicts in which the counts caused fewer than the least.
const TRIAL_CONFLICTS: u64 = 5_000;
const MIN_COUNTED_CONFLICTS: u64 = 50;
/// The most matchings that are skipped after those that found nothing.
const MAX_PAUSE: u32 = 63;
/// A tick of the search takes several times as long as one of ours.
const TICKS_PER_SEARCH_TICK: u64 = 3;

pub(super) struct CountingSearch {
    constraints: Constraints,
    search: Search,
    counter: Rc<RefCell<Counter>>,
    /// All conflicts and the counted ones, when the present trial began.
    trial_start: (u64, u64),
}

impl CountingSearch {
    /// `None` if there is nothing to count.
    pub fn new(
        constraints: Constraints,
        database: &mut Database,
        budget: &mut Budget,
    ) -> Flow<Option<Self>> {
        if constraints.are_all_clauses() {
            return Ok(None);
        }
        let used = &mut Bits::empty(constraints.all().len());
        let network = Network::grow(&constraints, Overlap::UpToHalf, used, budget)?;
        let counter = Counter::new(network, database.variable_count(), database.proof.is_some());
        let observed = counter.symbols.entries().filter(|(_, symbols)| !symbols.is_empty());
        let observed = Vec::from_iter(observed.map(|(var, _)| var.is(true).signed()));
        let counter = Rc::new(RefCell::new(counter));
        let mut search = Search::new(database, budget.control());
        search.solver.connect(counter.clone(), &observed);
        Ok(Some(Self { constraints, search, counter, trial_start: (0, 0) }))
    }

    /// Returns without a halt once the counts do not pay.
    pub fn run(&mut self, database: &mut Database, budget: &mut Budget, stats: &mut Stats) -> Flow {
        self.search.catch_up(database);
        loop {
            let ticks_before = self.search.solver.counter("ticks");
            let answer = self.search.solver.solve(&[], Some(CONFLICTS_PER_CALL));
            if let Some(proof) = &mut database.proof {
                self.log_conflicts(proof, budget)?;
            }
            let (conflicts, counted) =
                (self.search.solver.counter("conflicts"), self.counter.borrow().conflicts);
            stats.counted_conflicts = counted;
            self.search.conclude(answer, database, Refutation::CountingSearch { counted })?;
            if conflicts >= self.trial_start.0 + TRIAL_CONFLICTS {
                if counted < self.trial_start.1 + MIN_COUNTED_CONFLICTS {
                    return Ok(());
                }
                self.trial_start = (conflicts, counted);
            }
            let searched =
                TICKS_PER_SEARCH_TICK * (self.search.solver.counter("ticks") - ticks_before);
            budget.check_control()?;
            budget.spend(
                1 + searched as usize + std::mem::take(&mut self.counter.borrow_mut().ticks),
            )?;
        }
    }

    fn log_conflicts(&mut self, proof: &mut Proof, budget: &Budget) -> Flow {
        for (clause, sum) in self.counter.borrow_mut().unlogged.iter_mut().flat_map(std::mem::take)
        {
            sum.log(&mut self.constraints, proof, budget)?;
            self.search.expect_clause(proof.clause(&clause));
        }
        Ok(())
    }
}

struct Counter {
    network: Network,
    symbols: Lists<Var, Symbol>,
    trail: Vec<Lit>,
    /// Where each level begins on the trail.
    levels: Vec<usize>,
    pause: u32,
    pause_left: u32,
    conflicts: u64,
    ticks: usize,
    /// Under a proof, the clauses that CaDiCaL has been given, with their sums.
    unlogged: Option<Vec<(Vec<Lit>, Sum)>>,
}

impl Counter {
    fn new(network: Network, variable_count: usize, has_proof: bool) -> Self {
        let by_variable = network.literals.entries().map(|(symbol, lit)| (lit.var(), symbol));
        let symbols = Lists::grouped(variable_count, by_variable);
        Self {
            network,
            symbols,
            trail: Vec::new(),
            levels: Vec::new(),
            pause: 0,
            pause_left: 0,
            conflicts: 0,
            ticks: 0,
            unlogged: has_proof.then(Vec::new),
        }
    }
}

impl Theory for Counter {
    fn assign(&mut self, literal: i32) {
        let lit = Lit::from_signed(literal);
        let Network { assignment, literals, .. } = &mut self.network;
        for &symbol in &self.symbols[lit.var()] {
            let group = assignment.options(symbol)[usize::from(literals[symbol] == lit)];
            assignment.restrict(symbol, Some(group));
        }
        self.trail.push(lit);
    }

    fn open_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for lit in self.trail.drain(start..) {
            self.symbols[lit.var()]
                .iter()
                .for_each(|&it| self.network.assignment.restrict(it, None));
        }
    }

    fn conflict(&mut self) -> Option<Vec<i32>> {
        let Network { assignment, literals, .. } = &mut self.network;
        if assignment.is_complete() || self.pause_left > 0 {
            self.pause_left = self.pause_left.saturating_sub(1);
            return None;
        }
        self.ticks += 4 * literals.len();
        let overload = assignment.overload();
        self.pause = if overload.is_some() { 0 } else { (2 * self.pause + 1).min(MAX_PAUSE) };
        self.pause_left = self.pause;
        let overload = overload?;
        // Only an assignment that took away an option outside the overload is to blame.
        let blamed = overload.symbols.iter().filter_map(|&symbol| {
            let is_outside = |group| overload.groups.binary_search(group).is_err();
            let lost = assignment.options(symbol).iter().position(is_outside)?;
            Some(literals[symbol].is_if(lost == 1))
        });
        let mut clause = Vec::from_iter(blamed);
        clause.sort_unstable();
        clause.dedup();
        self.conflicts += 1;
        let numbers = clause.iter().map(|lit| lit.signed()).collect();
        if let Some(unlogged) = &mut self.unlogged {
            unlogged.push((clause, self.network.sum(&overload.groups)));
        }
        Some(numbers)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::constraints_of;
    use super::super::tests::encodings::{COUNTERS, Model};
    use super::*;
    use crate::Control;

    #[test]
    fn every_conflict_is_a_false_clause_that_holds_in_all_models() {
        let mut conflicts = 0;
        for seed in 0..300 {
            let mut model = Model::roster(seed, [4, 4, 0], COUNTERS[seed as usize % 6]);
            (0..seed % 3).for_each(|_| model.damage());
            let mut model = model.shuffled();
            let Some(constraints) = constraints_of(&model) else { continue };
            let (used, control) = (&mut Bits::empty(constraints.all().len()), Control::new());
            let budget = &mut Budget::new(u64::MAX, &control);
            let network = Network::grow(&constraints, Overlap::UpToHalf, used, budget).unwrap();
            let mut counter = Counter::new(network, model.variables.len(), false);
            for _ in 0..100 {
                let next =
                    model.variables[model.random.usize(..16)] * [1, -1][model.random.usize(..2)];
                if counter.trail.iter().all(|lit| lit.signed().abs() != next.abs()) {
                    counter.open_level();
                    counter.assign(next);
                }
                if let Some(clause) = counter.conflict() {
                    assert!(
                        clause.iter().all(|&it| counter.trail.contains(&Lit::from_signed(-it)))
                    );
                    assert!(model.implies(&clause), "seed {seed}");
                    counter.backtrack(model.random.usize(..=counter.levels.len() / 2));
                    conflicts += 1;
                }
            }
        }
        assert!(conflicts > 1000, "{conflicts}");
    }
}
