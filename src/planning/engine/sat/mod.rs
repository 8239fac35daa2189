//! Planning as satisfiability on the planning graph, as in Blackbox (Kautz and Selman 1999), in one
//! incremental CaDiCaL that has the goal as assumptions (Gocht and Balyo 2017).
//!
//! | module | job |
//! |---|---|
//! | [`encoding`] | atoms, operators, frame axioms and mutexes, step by step |
//! | [`interference`] | the step rule |
//! | [`lex_leader`] | symmetry breaking |
//! | [`clauses`] | variables, and at-most-one constraints |
//!
//! Invariants:
//!
//! - Clauses are only ever added, and none says where the plan ends. So what the solver has learned
//!   stays valid as the horizon grows.
//! - Under the goal's assumptions, the formula is satisfiable exactly if a plan has at most as many
//!   steps as the horizon. A step may be empty. That holds for each horizon up to the encoded one.
//!
//! It refutes horizons one by one, and so never shows that a task has no plan.

mod clauses;
mod encoding;
mod interference;
mod lex_leader;

use std::cell::Cell;
use std::rc::Rc;

use clauses::Clauses;
use encoding::Encoding;
use lex_leader::LexLeader;

use super::improve::TrackRecord;
use super::{Context, Exchange, SearchEngine, Started};
use crate::cdcl::{Answer, CdclSolver};
use crate::control::Control;
use crate::planning::Technique;
use crate::planning::ground::{Level, NEVER};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;

/// How a solver is set up. Solvers that differ fail on different tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// At the lower bound, for proofs and plans alike.
    Balanced,
    /// At the lower bound, tuned for a satisfiable formula.
    Satisfiable,
    /// The same, but each time that the lower bound passes its horizon, it goes beyond the bound.
    LookAhead,
    /// Well above the lower bound, where plans are easier, but below the best plan (Rintanen,
    /// Heljanko and Niemelä 2006).
    Generous,
}

pub(crate) fn start<'a>(
    context: &'a Context,
    exchange: &dyn Exchange,
    strategy: Strategy,
) -> Started<'a> {
    let (analyses, tuning) = (&context.analyses, context.analyses.options.tuning.sat);
    if strategy == Strategy::Generous && !analyses.options.uses(Technique::Shortening) {
        return Ok(None);
    }
    let options = match strategy {
        Strategy::Balanced => tuning.balanced_options,
        Strategy::Satisfiable | Strategy::LookAhead => tuning.satisfiable_options,
        Strategy::Generous => tuning.generous_options,
    };
    let horizon = Rc::new(Cell::new(0));
    let (is_moot, current) = (exchange.stop_test(), Rc::clone(&horizon));
    let solver =
        CdclSolver::new(&[tuning.options, options].concat(), move || is_moot(current.get()));
    let lex = analyses.symmetry()?.map(|symmetry| LexLeader::new(analyses.task, symmetry));
    Ok(Some(Box::new(Sat {
        control: analyses.control,
        encoding: Encoding::new(analyses.graph()?.clone(), Clauses::new(solver, tuning), lex),
        strategy,
        record: TrackRecord::new(&analyses.options.tuning),
        takes_nogoods: strategy == Strategy::Balanced && analyses.options.uses(Technique::Sharing),
        horizon,
        calls: 0,
        is_finished: false,
    })))
}

struct Sat<'a> {
    control: &'a Control,
    encoding: Encoding<'a>,
    strategy: Strategy,
    record: TrackRecord,
    takes_nogoods: bool,
    /// The horizon, for the solver's stop test.
    horizon: Rc<Cell<Level>>,
    calls: u64,
    is_finished: bool,
}

impl Sat<'_> {
    /// The last horizon, for as long as that is between the bounds.
    fn choose_horizon(&self, exchange: &dyn Exchange) -> Level {
        let (tuning, lower) = (&self.encoding.clauses.tuning, exchange.lower_bound());
        let highest =
            exchange.upper_bound().map_or(NEVER, |steps| steps.saturating_sub(1).max(lower));
        let ahead = match self.strategy {
            _ if self.horizon.get() >= lower => self.horizon.get() - lower,
            Strategy::Balanced | Strategy::Satisfiable => 0,
            Strategy::LookAhead => tuning.steps_ahead,
            Strategy::Generous => lower * tuning.generous_percent / 100,
        };
        highest.min(lower + ahead)
    }

    fn is_small_at(&self, horizon: Level) -> bool {
        let ops = &self.encoding.graph.task.ops;
        let size = ops.needs.total_len() + ops.adds.total_len() + ops.deletes.total_len();
        size.saturating_mul(horizon as usize) <= self.encoding.clauses.tuning.max_generous_size
    }

    fn counter(&self, name: &str) -> u64 {
        self.encoding.clauses.solver.counter(name)
    }
}

impl SearchEngine for Sat<'_> {
    fn name(&self) -> &'static str {
        "sat"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let horizon = self.choose_horizon(exchange);
        self.is_finished = self.strategy == Strategy::Generous && !self.is_small_at(horizon);
        if self.is_finished {
            return Ok(());
        }
        if horizon > self.encoding.horizon() {
            self.encoding.extend_to(horizon, exchange, self.control)?;
        }
        if !exchange.is_open()? {
            return Ok(());
        }
        self.horizon.set(horizon);
        if self.takes_nogoods {
            for (atoms, level) in exchange.take_nogoods() {
                self.encoding.add_nogood(&atoms, level);
            }
        }
        // CaDiCaL stops only by conflicts, so the turn is converted at the rate so far.
        let min_conflicts = self.encoding.clauses.tuning.min_conflicts_per_call;
        let ticks_per_conflict = self.ticks() / (self.counter("conflicts") + min_conflicts) + 1;
        let conflicts = (ticks / ticks_per_conflict).max(min_conflicts);
        let goal = self.encoding.goal(horizon);
        self.calls += 1;
        match self.encoding.clauses.solver.solve(&goal, u32::try_from(conflicts).ok()) {
            Answer::Satisfiable => {
                exchange.post_plan(self.encoding.plan(horizon));
                self.record.note_success(self.ticks());
            }
            Answer::Unsatisfiable => {
                let evidence = self.exhausted(&self.encoding.graph.task.goal);
                exchange.post_lower_bound(horizon + 1, evidence);
            }
            Answer::Unknown => {}
        }
        Ok(())
    }

    fn ticks(&self) -> u64 {
        let (tuning, steps) = (&self.encoding.clauses.tuning, u64::from(self.encoding.horizon()));
        tuning.ticks_per_clause * self.encoding.clauses.count
            + tuning.ticks_per_cadical_tick * self.counter("ticks")
            + (tuning.ticks_per_call + tuning.ticks_per_call_and_step * steps) * self.calls
    }

    fn is_trailing(&self, leader: Option<&str>) -> bool {
        match self.strategy {
            Strategy::Generous => self.record.is_stale(self.ticks()),
            _ => leader.is_some_and(|leader| leader != self.name()),
        }
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn record(&self, stats: &mut Stats) {
        stats.sat_clauses += self.encoding.clauses.count;
        stats.sat_conflicts += self.counter("conflicts");
    }
}
