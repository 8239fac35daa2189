//! The order of the passes: a loaded database in, a stronger one or a halt out.

use std::time::Instant;

use super::aim::{Aim, runs_once};
use super::budget::{Budget, Flow, Halt};
use super::conflicts::{Conflicts, Probed, literals_of_clauses};
use super::database::Database;
use super::passes::cardinality::Counts;
use super::passes::clique::{Count, Counter};
use super::passes::probe::Recorder;
use super::passes::walk::Walker;
use super::passes::{hyper, parity, path, probe};
use super::{Options, Pass, Progress, Stats};
use crate::Control;
use crate::bits::Bits;

/// Probing and counting feed each other, for at most this many turns in a round.
const TURNS: usize = 4;

/// Probing misses the cache in larger formulas, so it should not hold up a second thread for longer
/// than it takes on this many literals.
const MAX_SIZE_PROBED_FIRST: u64 = 200_000;

/// Which conflicts a graph has; each kind includes those before it. Conflicts that a count does
/// not need can mislead the cover, so the sparser graphs are counted on first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Stated,
    Chained,
    Deep,
}

pub(super) struct Schedule<'a> {
    pub database: Database<'a>,
    pub stats: Stats,
    pub probed: Probed,
    /// The count that refuted the formula, with the graph that it was made on.
    pub refuting: Option<(Count, Conflicts)>,
    pub control: &'a Control,
    pub progress: &'a mut dyn FnMut(Progress),
    pub options: &'a Options,
    /// The passes that may still find something.
    pending: Vec<Pass>,
    aim: Aim,
    walker: Option<Walker>,
    counts: Counts,
}

impl<'a> Schedule<'a> {
    pub fn new(
        database: Database<'a>,
        options: &'a Options,
        control: &'a Control,
        progress: &'a mut dyn FnMut(Progress),
    ) -> Self {
        let mut pending = Pass::ALL.to_vec();
        pending.retain(|pass| options.passes.contains(pass));
        pending.retain(|pass| pass.supports_proofs() || database.proof.is_none());
        Self {
            database,
            stats: Stats::default(),
            probed: Probed::default(),
            refuting: None,
            control,
            progress,
            options,
            pending,
            aim: Aim::Glance,
            walker: None,
            counts: Counts::default(),
        }
    }

    #[cfg(feature = "cadical")]
    pub fn pending(&self) -> &[Pass] {
        &self.pending
    }

    /// Gives a turn to each pass that has not had one, or that ran out of budget in its last.
    /// Never halts with [`Halt::Spent`].
    pub fn round(&mut self, aim: Aim) -> Flow {
        self.aim = aim;
        let resumed =
            self.stats.passes.iter_mut().filter(|stats| self.pending.contains(&stats.pass));
        resumed.for_each(|stats| stats.out_of_budget = false);
        // The other passes have had their glance by then.
        if let Aim::Resume(_) = aim {
            self.count_cardinalities()?;
        }
        self.count(Depth::Stated)?;
        self.turn(Pass::Parity, |this, budget| {
            parity::run(&mut this.database, this.aim != Aim::Strengthen, budget, &mut this.stats)
        })?;
        self.turn(Pass::Probe, Self::probe)?;
        self.turn(Pass::Path, |this, budget| this.filter_paths(Pass::Path, budget))?;
        self.turn(Pass::ModifiedPath, |this, budget| {
            this.filter_paths(Pass::ModifiedPath, budget)
        })?;
        self.turn(Pass::Hyper, |this, budget| {
            hyper::run(&mut this.database, this.options.width, budget, &mut this.stats)
        })?;
        self.pending.retain(|&pass| !runs_once(pass));
        self.count_and_probe()?;
        self.count_with(Depth::Chained, 3, |it, length, budget| it.all_different(length, budget))?;
        if matches!(aim, Aim::Decide | Aim::Strengthen) {
            self.count_cardinalities()?;
        }
        // CaDiCaL finds easy models sooner than a walk, and a walk strengthens nothing.
        if !matches!(aim, Aim::Glance | Aim::Strengthen) {
            self.turn(Pass::Islands, Self::walk)?;
        }
        let unfinished =
            |pass| !self.stats.passes.iter().any(|s| s.pass == pass && !s.out_of_budget);
        let mut graph_passes =
            self.pending.iter().filter(|it| matches!(it, Pass::Probe | Pass::Clique));
        let graph_unfinished = graph_passes.any(|&pass| unfinished(pass));
        self.pending.retain(|&pass| match pass {
            Pass::Probe | Pass::Clique => graph_unfinished,
            Pass::Islands => true,
            _ => unfinished(pass),
        });
        Ok(())
    }

    /// The later passes wait for the constraints that the first recovers.
    fn count_cardinalities(&mut self) -> Flow {
        self.turn(Pass::Cardinality, |this, budget| {
            this.counts.count(&mut this.database, budget, &mut this.stats)
        })?;
        if self.stats.passes.iter().any(|it| it.pass == Pass::Cardinality && it.out_of_budget) {
            return Ok(());
        }
        self.turn(Pass::Weights, |this, budget| {
            this.counts.weigh(&mut this.database, budget, &mut this.stats)
        })?;
        #[cfg(feature = "cadical")]
        if let Aim::Resume(_) = self.aim {
            self.turn(Pass::Propagator, |this, budget| {
                this.counts.search(&mut this.database, budget, &mut this.stats)
            })?;
        }
        Ok(())
    }

    fn count_and_probe(&mut self) -> Flow {
        for turns_left in (0..TURNS).rev() {
            let facts = self.database.fact_count();
            self.count(Depth::Chained)?;
            if !self.probed.deep.is_empty() {
                self.count(Depth::Deep)?;
            }
            if self.database.fact_count() == facts || turns_left == 0 {
                break;
            }
            self.turn(Pass::Probe, Self::probe)?;
        }
        Ok(())
    }

    fn probe(&mut self, budget: &mut Budget) -> Flow {
        let runs = |pass| self.pending.contains(&pass);
        let wanted = if runs(Pass::Path) || runs(Pass::ModifiedPath) {
            literals_of_clauses(&self.database, 2)
        } else if runs(Pass::Clique) {
            literals_of_clauses(&self.database, 3)
        } else {
            Bits::default()
        };
        self.probed = Probed::default();
        let recorder = Recorder { probed: &mut self.probed, wanted };
        probe::run(&mut self.database, recorder, budget, &mut self.stats)
    }

    fn count(&mut self, depth: Depth) -> Flow {
        // Chains hold all that binary clauses say, so those then need no counting.
        let has_chains = depth != Depth::Stated && !self.probed.chained.is_empty();
        let min_length = if has_chains { 3 } else { 2 };
        self.count_with(depth, min_length, |counter, length, budget| counter.run(length, budget))
    }

    fn count_with(
        &mut self,
        depth: Depth,
        min_length: usize,
        count: fn(&mut Counter, usize, &mut Budget) -> Flow,
    ) -> Flow {
        self.turn(Pass::Clique, |this, budget| {
            let conflicts = this.conflicts(depth, min_length);
            let mut refuting = None;
            let (database, stats) = (&mut this.database, &mut this.stats);
            let mut counter =
                Counter { database, conflicts: &conflicts, stats, refuting: &mut refuting };
            let ending = count(&mut counter, min_length, budget);
            this.refuting = refuting.map(|count| (count, conflicts));
            ending
        })
    }

    fn filter_paths(&mut self, pass: Pass, budget: &mut Budget) -> Flow {
        let conflicts = self.conflicts(Depth::Deep, 2);
        let mut pairs = path::Pairs::default();
        let ending =
            path::run(pass, &mut self.database, &conflicts, self.options, &mut pairs, budget);
        let count = pairs.iter().filter(|(a, b)| a != b).count();
        match pass {
            Pass::Path => self.stats.path_pairs += count,
            _ => self.stats.modified_path_pairs += count,
        }
        ending
    }

    fn walk(&mut self, budget: &mut Budget) -> Flow {
        let walker = self.walker.get_or_insert_with(|| Walker::new(&self.database, self.options));
        walker.run(&self.database, budget, &mut self.stats)
    }

    /// The graph on the literals of the clauses with at least `min_length` literals.
    fn conflicts(&mut self, depth: Depth, min_length: usize) -> Conflicts {
        let wanted = literals_of_clauses(&self.database, min_length);
        let conflicts =
            Conflicts::new(&self.database, &self.probed.all()[..depth as usize], &wanted);
        self.stats.conflict_pairs = self.stats.conflict_pairs.max(conflicts.size() / 2);
        conflicts
    }

    /// Runs `work` if `pass` is pending, and books its cost and yield.
    fn turn(&mut self, pass: Pass, work: impl FnOnce(&mut Self, &mut Budget) -> Flow) -> Flow {
        if !self.pending.contains(&pass) {
            return Ok(());
        }
        (self.progress)(Progress::Pass(pass));
        let started = Instant::now();
        self.database.simplify();
        let (facts, clauses) = (self.database.fact_count(), self.database.clauses().len());
        let mut budget = Budget::new(self.ticks_for(pass), self.control);
        let ending = work(self, &mut budget);
        let stats = self.stats.of(pass);
        stats.time += started.elapsed();
        stats.ticks += budget.spent();
        stats.fixed += self.database.fact_count() - facts;
        stats.clauses += self.database.clauses().len() - clauses;
        let is_spent = matches!(ending, Err(Halt::Spent));
        stats.out_of_budget |= is_spent;
        if is_spent { Ok(()) } else { ending }
    }

    fn ticks_for(&self, pass: Pass) -> u64 {
        let mut size = self.database.clauses().total_len() as u64;
        let is_first_probe = (self.aim, pass) == (Aim::Glance, Pass::Probe);
        if is_first_probe && size > MAX_SIZE_PROBED_FIRST && self.options.thread_count() > 1 {
            size = MAX_SIZE_PROBED_FIRST;
        }
        let ticks = self.aim.ticks(pass, size, &self.pending, self.stats.ticks_of(pass));
        (ticks as f64 * self.options.effort) as u64
    }
}
