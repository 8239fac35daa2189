//! Planning as satisfiability on the planning graph, as in Blackbox (Kautz and Selman 1999), in one
//! incremental solver that has the goal as an assumption (Gocht and Balyo 2017).
//!
//! | module | job |
//! |---|---|
//! | [`encoding`] | mutexes and frame axioms, level by level |
//! | [`stage`], [`interference`] | the actions of one step, and the step rule |
//! | [`inertia`], [`counters`], [`totalizer`] | redundant clauses |
//! | [`lex_leader`] | symmetry breaking |
//! | [`clauses`] | variables, and at-most-one constraints |
//! | [`solver`], [`cdcl`], `cadical` | what a solver must do, and the two that do it |
//!
//! Invariants:
//!
//! - Clauses are only ever added, and none says where the plan ends. So what the solver has learned
//!   stays valid as the horizon grows.
//! - Under the goal's assumption, the formula is satisfiable exactly if a plan has at most as many
//!   steps as the horizon. A step may be empty. That holds for each horizon up to the encoded one.
//!
//! It refutes horizons one by one, and so never shows that a task has no plan.

#[cfg(feature = "cadical")]
mod cadical;
mod cdcl;
mod clauses;
mod counters;
mod encoding;
mod inertia;
mod interference;
mod lex_leader;
mod solver;
mod stage;
mod totalizer;

use std::cell::Cell;
use std::rc::Rc;

use cdcl::Cdcl;
use clauses::Clauses;
use counters::Counters;
use encoding::{Encoding, Extras};
use lex_leader::LexLeader;
use solver::{Answer, Solver};

use super::improve::TrackRecord;
use super::{Context, Exchange, SearchEngine, Started};
use crate::control::Control;
use crate::planning::ground::{Level, NEVER};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;
use crate::planning::{Options, Technique};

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
    let horizon = Rc::new(Cell::new(0));
    let clauses = Clauses::new(solver(analyses.options, strategy, exchange, &horizon), tuning);
    let extras = Extras {
        lex: analyses.symmetry()?.map(|symmetry| LexLeader::new(analyses.task, symmetry)),
        counters: analyses.pools()?.map(|pools| Counters::new(pools)),
    };
    let encoding = Encoding::new(analyses.graph()?.clone(), analyses.moves()?, clauses, extras);
    Ok(Some(Box::new(Sat {
        control: analyses.control,
        encoding,
        strategy,
        record: TrackRecord::new(&analyses.options.tuning),
        takes_nogoods: strategy == Strategy::Balanced && analyses.options.uses(Technique::Sharing),
        horizon,
        calls: 0,
        is_finished: false,
    })))
}

/// Its own, unless that is switched off and there is CaDiCaL.
#[cfg_attr(not(feature = "cadical"), expect(unused_variables))]
fn solver(
    options: &Options,
    strategy: Strategy,
    exchange: &dyn Exchange,
    horizon: &Rc<Cell<Level>>,
) -> Box<dyn Solver> {
    let tuning = &options.tuning;
    #[cfg(feature = "cadical")]
    if !options.uses(Technique::Branching) {
        let settings = match strategy {
            Strategy::Balanced => tuning.cadical.balanced_options,
            Strategy::Satisfiable | Strategy::LookAhead => tuning.cadical.satisfiable_options,
            Strategy::Generous => tuning.cadical.generous_options,
        };
        let (is_moot, horizon) = (exchange.stop_test(), Rc::clone(horizon));
        return Box::new(cadical::Cadical::new(settings, tuning.cadical, move || {
            is_moot(horizon.get())
        }));
    }
    let style = match strategy {
        Strategy::Balanced => tuning.sat.for_proofs,
        Strategy::Satisfiable | Strategy::LookAhead => tuning.sat.for_plans,
        Strategy::Generous => tuning.sat.for_long_plans,
    };
    Box::new(Cdcl::new(tuning.cdcl, style))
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

    /// Solves for about `ticks`, or until `horizon` is moot.
    fn solve(
        &mut self,
        horizon: Level,
        exchange: &dyn Exchange,
        ticks: u64,
    ) -> Result<Answer, Halt> {
        let (goal, clauses) = (self.encoding.goal(horizon), &mut self.encoding.clauses);
        let end = clauses.solver.ticks() + ticks;
        let is_wanted = || {
            exchange.lower_bound() <= horizon
                && exchange.upper_bound().is_none_or(|it| it > horizon)
        };
        loop {
            let answer = clauses.solver.solve(&[goal], clauses.tuning.ticks_between_checks);
            if answer != Answer::Unknown
                || clauses.solver.ticks() >= end
                || !exchange.is_open()?
                || !is_wanted()
            {
                return Ok(answer);
            }
        }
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
        self.calls += 1;
        match self.solve(horizon, exchange, ticks)? {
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
        self.encoding.clauses.solver.ticks()
            + (tuning.ticks_per_turn + tuning.ticks_per_turn_and_step * steps) * self.calls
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
        stats.sat_conflicts += self.encoding.clauses.solver.conflicts();
    }
}
