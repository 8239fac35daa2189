//! Counts clauses against cliques: the formula and its conflicts in, a refutation or units out.
//!
//! Clauses are the symbols of a contribution problem and literals its vertices. One cover of a
//! whole formula rarely suits the few clauses that matter, so sets of clauses are first grown
//! through the conflicts and covered one by one. The paper's own method, one cover with clauses
//! grouped by length, comes last. Growing is greedy, so an exact search follows for the sets in
//! which all clauses compete.

mod all_different;
mod candidates;
mod count;
mod growth;
mod subproblem;

use crate::bits::Bits;
use crate::contribution::Symbol;
use crate::contribution::matching::{Bottleneck, Matching};
use crate::contribution::objectives::EqualSupport;
use crate::contribution::projection::{Covered, Projection};
use crate::index::indices;
use crate::sat::Stats;
use crate::sat::budget::{Budget, Flow, Halt};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::Database;
use candidates::Candidates;
pub(in crate::sat) use count::Count;
use count::Forcer;
use growth::Grower;
use subproblem::{Builder, Subproblem};

/// How many cliques of a tight objective are tried for a smaller tight objective inside it.
const SPLITS: usize = 16;

pub(in crate::sat) struct Counter<'a, 'b> {
    pub database: &'a mut Database<'b>,
    pub conflicts: &'a Conflicts,
    pub stats: &'a mut Stats,
    /// Receives the count that refutes.
    pub refuting: &'a mut Option<Count>,
}

impl Counter<'_, '_> {
    /// Counts with the clauses that have at least `min_length` literals.
    pub fn run(&mut self, min_length: usize, budget: &mut Budget) -> Flow {
        let candidates = Candidates::find(self.database, self.conflicts, min_length, budget)?;
        let clauses = candidates.clauses();
        if clauses.len() == 0 {
            return Ok(());
        }
        let mut grower = Grower::new(&candidates, self.database.literal_count());
        let mut builder = Builder::new(self.database);
        let mut forcer = Forcer::new(self.database);
        for seed in clauses.ids() {
            let set = grower.grow(seed, &candidates, self.conflicts, budget)?;
            if set.len() > 1 {
                let problem = builder.build(&set, true, clauses, self.conflicts, budget)?;
                self.by_matching(&problem, &mut forcer, budget)?;
            }
        }
        let all: Vec<_> = clauses.ids().collect();
        let problem = builder.build(&all, false, clauses, self.conflicts, budget)?;
        self.by_matching(&problem, &mut forcer, budget)?;
        self.by_equal_support(&problem, &mut forcer, budget)
    }

    /// Counts the sets of clauses that compete pairwise. It only refutes.
    pub fn all_different(&mut self, min_length: usize, budget: &mut Budget) -> Flow {
        let conflicts = self.conflicts;
        let candidates = Candidates::find(self.database, conflicts, min_length, budget)?;
        let mut builder = Builder::new(self.database);
        all_different::search(&candidates, conflicts, budget, |set, budget| {
            let problem = builder.build(set, true, candidates.clauses(), conflicts, budget)?;
            let covered = problem.covered();
            let objective = bottleneck(covered, &all_symbols(covered), &mut Matching::default());
            self.count(&problem, &objective).map(drop)
        })
    }

    fn by_equal_support(
        &mut self,
        problem: &Subproblem,
        forcer: &mut Forcer,
        budget: &mut Budget,
    ) -> Flow {
        let mut groups = EqualSupport::default();
        let covered = problem.covered();
        groups.regroup(covered.incidence, covered.alive, &all_symbols(covered));
        groups.groups().try_for_each(|group| self.enforce(problem, group, forcer, budget).map(drop))
    }

    fn by_matching(
        &mut self,
        problem: &Subproblem,
        forcer: &mut Forcer,
        budget: &mut Budget,
    ) -> Flow {
        let covered = problem.covered();
        let mut matching = Matching::default();
        let tight = bottleneck(covered, &all_symbols(covered), &mut matching);
        let projection = self.enforce(problem, &tight, forcer, budget)?;
        // Without one of its cliques a tight objective fails, and the Hall violator is the least
        // part of it that is tight by itself. The literals outside that part lose its cliques.
        let step = projection.contributors().len().div_ceil(SPLITS).max(1);
        for &clique in projection.contributors().iter().step_by(step) {
            budget.spend(
                16 * tight.iter().map(|&s| covered.incidence.supporters[s].len()).sum::<usize>(),
            )?;
            let mut alive = Bits::default();
            alive.assign(covered.alive);
            covered.cover.cliques()[clique].iter().for_each(|&vertex| alive.remove(vertex));
            let part = bottleneck(Covered { alive: alive.row(), ..covered }, &tight, &mut matching);
            if part.len() < tight.len() {
                self.enforce(problem, &part, forcer, budget)?;
            }
        }
        Ok(())
    }

    /// Enforces projection consistency for one objective.
    fn enforce(
        &mut self,
        problem: &Subproblem,
        objective: &[Symbol],
        forcer: &mut Forcer,
        budget: &mut Budget,
    ) -> Flow<Projection> {
        if objective.is_empty() {
            return Ok(Projection::default());
        }
        let (projection, count) = self.count(problem, objective)?;
        let unsupported = problem.unsupported(&projection);
        budget.spend(16 * count.clauses.iter().map(Vec::len).sum::<usize>())?;
        forcer.force(&count, &unsupported, self.database, self.conflicts, budget)?;
        Ok(projection)
    }

    /// Halts if the cliques fall short of `objective`.
    fn count(&mut self, problem: &Subproblem, objective: &[Symbol]) -> Flow<(Projection, Count)> {
        self.stats.objectives += 1;
        let mut projection = Projection::default();
        projection.count(problem.covered(), objective);
        let count = problem.count(&projection);
        if projection.slack().is_none() {
            let refutation = count.refute(self.database);
            *self.refuting = Some(count);
            return Err(Halt::Refuted(refutation));
        }
        Ok((projection, count))
    }
}

fn all_symbols(problem: Covered) -> Vec<Symbol> {
    indices(problem.incidence.symbol_count()).collect()
}

/// The part of `objective` that fails, or else the part that has no slack.
fn bottleneck(problem: Covered, objective: &[Symbol], matching: &mut Matching) -> Vec<Symbol> {
    let mut projection = Projection::default();
    projection.count(problem, objective);
    let (Bottleneck::Short(part) | Bottleneck::Tight(part)) =
        matching.bottleneck(problem, &projection);
    part.to_vec()
}
