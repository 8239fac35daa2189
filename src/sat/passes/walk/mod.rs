//! Local search that starts on the island and stays on it: clauses in, perhaps a model out.
//!
//! It wants to flip a variable of a falsified clause, and prefers one that breaks few clauses, as
//! probSAT does. If that flip would falsify a clause of the island, it first wants to flip another
//! variable of that clause, and so on. Only flips that falsify no clause of the island are made.

mod state;

use crate::bits::Bits;
use crate::index::IdVec;
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::database::{Clauses, Database};
use crate::sat::formula::ClauseId;
use crate::sat::literal::Var;
use crate::sat::{Heuristic, Options, Stats, island};
use state::State;

/// The weight of giving up on the wanted flips, beside 1 for a flip that breaks nothing. Without
/// it the search forces its way through the island at any price.
const GIVING_UP: f32 = 0.1;
/// Flips that break more clauses than this weigh the same.
const MAX_BREAKS: u8 = 32;

/// It keeps its own clauses and its place, so that a later turn goes on from there.
pub(in crate::sat) struct Walker {
    clauses: Clauses,
    state: State,
    /// The flips that are wanted, each for the sake of the one before.
    wanted: Vec<Var>,
    /// The weight of a flip, by the number of clauses that it breaks.
    weights: Vec<f32>,
    random: fastrand::Rng,
}

impl Walker {
    pub fn new(database: &Database, options: &Options) -> Self {
        let clauses = database.clauses().clone();
        let mut random = fastrand::Rng::with_seed(options.seed);
        let mut values: IdVec<Var, bool> = database.variables().map(|_| random.bool()).collect();
        let (members, primal) = if options.confined {
            island::extract(&clauses, database.literal_count(), Heuristic::Ratio)
        } else {
            (Bits::default(), Vec::new())
        };
        primal.iter().for_each(|lit| values[lit.var()] = lit.is_positive());
        let state = State::new(&clauses, &members, values);
        Self { weights: weights(&clauses), clauses, state, wanted: Vec::new(), random }
    }

    pub fn run(&mut self, database: &Database, budget: &mut Budget, stats: &mut Stats) -> Flow {
        while !self.state.falsified().is_empty() {
            let ticks = self.step(stats);
            budget.spend(ticks)?;
        }
        // A model of the clauses at an earlier time is one of the input, so it holds later facts.
        Err(Halt::Satisfied(database.complete(|var| self.state.value(var))))
    }

    /// Flips the last wanted variable, or wants one more, or gives up on them. Returns the ticks.
    fn step(&mut self, stats: &mut Stats) -> usize {
        let (clause, giving_up, ticks) = match self.wanted.last() {
            None => (self.random.choice(self.state.falsified()).copied(), 0.0, 0),
            Some(&var) if self.state.held(var).on_island == 0 => {
                self.state.flip(var);
                self.wanted.pop();
                stats.flips += 1;
                return self.state.degree(var);
            }
            Some(&var) => {
                let which = self.random.u32(..self.state.held(var).on_island) as usize;
                (self.state.blockers(var).nth(which), GIVING_UP, self.state.degree(var) / 4)
            }
        };
        match clause.and_then(|clause| self.choose(clause, giving_up)) {
            Some(var) => self.wanted.push(var),
            None => self.wanted.clear(),
        }
        ticks + clause.map_or(1, |clause| 2 * self.clauses[clause].len())
    }

    fn choose(&mut self, clause: ClauseId, giving_up: f32) -> Option<Var> {
        let weight = |var| self.weights[self.state.held(var).all.min(MAX_BREAKS.into()) as usize];
        let variables = self.clauses[clause].iter().map(|lit| lit.var());
        let mut choices = variables.filter(|var| !self.wanted.contains(var));
        let mut left = self.random.f32() * (giving_up + choices.clone().map(weight).sum::<f32>());
        choices.find(|&var| {
            left -= weight(var);
            left <= 0.0
        })
    }
}

/// Polynomial in the breaks for short clauses, and exponential for longer ones.
fn weights(clauses: &Clauses) -> Vec<f32> {
    let length = clauses.total_len() as f32 / clauses.len().max(1) as f32;
    let weight = |breaks: f32| {
        if length < 3.5 {
            (1.0 + breaks).powf(-2.4)
        } else {
            (0.75 * length.min(8.0)).powf(-breaks)
        }
    };
    (0..=MAX_BREAKS).map(|breaks| weight(breaks.into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::formulas::{chain, shuffled};
    use crate::sat::literal::{Lit, Numbering};

    #[test]
    fn no_step_leaves_the_island() {
        for seed in 0..20 {
            let formula = shuffled(&chain(2, 2).unwrap(), seed);
            let numbering = Numbering::of(&formula);
            let mut database = Database::new(&formula, &numbering, None);
            database.load().unwrap();
            let clauses = database.clauses();
            let (island, _) = island::extract(clauses, database.literal_count(), Heuristic::Ratio);
            let mut walker = Walker::new(&database, &Options { seed, ..Options::default() });
            let mut stats = Stats::default();
            for _ in 0..2000 {
                let is_true = |lit: &Lit| walker.state.value(lit.var()) == lit.is_positive();
                assert!(island.iter().all(|id| clauses[id].iter().any(is_true)));
                walker.step(&mut stats);
            }
            assert!(stats.flips > 50, "the walk is stuck after {} flips", stats.flips);
        }
    }
}
