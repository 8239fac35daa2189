//! Searches of an [`ExtendedTask`] itself, whose states hold the numbers and whose rules are
//! evaluated in each state.
//!
//! They need no range of values, and so go on where an encoding would be too large. They outlive
//! each encoding, and take their turns beside its engines as a [`Companion`].

mod breadth_first;
mod greedy;
mod heuristic;
mod influence;
mod relaxed_graph;
mod schedule;
mod state_table;
mod without_numbers;

use breadth_first::BreadthFirst;
use greedy::Greedy;
pub(crate) use heuristic::Heuristic;
use without_numbers::WithoutNumbers;

use super::forward::check_memory;
use super::{Context, Exchange, SearchEngine, Started};
use crate::control::{Control, Stop};
use crate::planning::ground::extended::{CallSteps, ExtendedTask};
use crate::planning::limits::Halt;
use crate::planning::pddl::number::Overflow;
use crate::planning::stats::Stats;
use crate::planning::{Accept, Options, Technique};

pub(crate) enum Finding {
    Plan(CallSteps),
    /// A plan with the fewest steps.
    Shortest(CallSteps),
    /// No plan has fewer steps.
    LowerBound(usize),
    Unsolvable,
}

/// A search has met a limit, and ends without a result.
struct GaveUp;

impl From<Overflow> for GaveUp {
    fn from(_: Overflow) -> Self {
        Self
    }
}

trait Search: Send {
    /// Does a little work. It is over after any finding but a lower bound.
    fn advance(&mut self) -> Result<Option<Finding>, GaveUp>;

    fn ticks(&self) -> u64;

    fn bytes(&self) -> usize;
}

struct Running<'a> {
    search: Box<dyn Search + 'a>,
    time_weight: u64,
    /// Whether it is still of use once there is a plan.
    proves_shortest: bool,
}

/// The searches, in turns.
pub(crate) struct ExplicitSearch<'a> {
    task: &'a ExtendedTask<'a>,
    options: &'a Options,
    running: Vec<Running<'a>>,
}

impl<'a> ExplicitSearch<'a> {
    pub fn new(task: &'a ExtendedTask, options: &'a Options) -> Self {
        let (tuning, mut running) = (options.tuning.explicit, Vec::new());
        let mut add = |search, time_weight, proves_shortest| {
            running.push(Running { search, time_weight, proves_shortest })
        };
        if options.uses(Technique::Greedy) {
            add(Box::new(Greedy::new(task, tuning)), 1, false);
        }
        if options.uses(Technique::BreadthFirst) {
            let weight = if options.accept == Accept::First { tuning.side_weight } else { 1 };
            add(Box::new(BreadthFirst::new(task, tuning)), weight, true);
            if task.has_fluents() {
                add(Box::new(WithoutNumbers::new(task, tuning)), tuning.side_weight, false);
            }
        }
        Self { task, options, running }
    }

    pub fn is_finished(&self) -> bool {
        self.running.is_empty()
    }

    /// Ends the searches that only find out whether there is a plan.
    pub fn stop_looking_for_any_plan(&mut self) {
        self.running.retain(|it| it.proves_shortest);
    }

    /// Gives one search about `ticks`, or until its first finding. Returns that, and the ticks
    /// spent.
    pub fn run(&mut self, ticks: u64, control: &Control) -> Result<(Option<Finding>, u64), Halt> {
        let clock = |at: &usize| self.running[*at].search.ticks() * self.running[*at].time_weight;
        let Some(next) = (0..self.running.len()).min_by_key(clock) else { return Ok((None, 0)) };
        let search = &mut self.running[next].search;
        let (before, tuning) = (search.ticks(), self.options.tuning.explicit);
        let (mut result, mut next_check) = (Ok(None), before);
        while matches!(result, Ok(None)) && search.ticks() < before + ticks {
            if search.ticks() >= next_check {
                control.check()?;
                next_check = search.ticks() + tuning.ticks_between_checks;
            }
            result = search.advance();
        }
        let spent = search.ticks() - before;
        if matches!(result, Ok(None))
            && check_memory(self.options, control, search.bytes()) == Err(Stop::OutOfMemory)
        {
            result = Err(GaveUp);
        }
        if !matches!(result, Ok(None | Some(Finding::LowerBound(_)))) {
            self.running.remove(next);
        }
        let mut finding = result.unwrap_or(None);
        if let Some(Finding::Plan(plan) | Finding::Shortest(plan)) = &mut finding {
            schedule::tighten(self.task, plan, tuning);
        }
        Ok((finding, spent))
    }
}

/// A search outside the ground task that shares its threads.
pub(crate) trait Companion: Sync {
    /// Works for about `ticks`, and returns those spent; `None` if it has nothing more to offer.
    fn take_turn(&self, exchange: &dyn Exchange, ticks: u64) -> Result<Option<u64>, Halt>;
}

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let turns = |companion| Turns { companion, ticks: 0, has_plan: false, is_finished: false };
    Ok(context.companion.map(|companion| Box::new(turns(companion)) as _))
}

struct Turns<'a> {
    companion: &'a dyn Companion,
    ticks: u64,
    has_plan: bool,
    is_finished: bool,
}

impl SearchEngine for Turns<'_> {
    fn name(&self) -> &'static str {
        "explicit"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let spent = self.companion.take_turn(exchange, ticks)?;
        self.ticks += spent.unwrap_or(0);
        (self.has_plan, self.is_finished) = (exchange.upper_bound().is_some(), spent.is_none());
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.ticks
    }

    fn is_trailing(&self, leader: Option<&str>) -> bool {
        self.has_plan && leader.is_some()
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn record(&self, _: &mut Stats) {}
}
