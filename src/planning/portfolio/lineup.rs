//! Which engines run, and on which thread. This is the only file that names them all.

use super::worker::{Awaits, Slot};
use crate::planning::engine::forward::{best_first_width, breadth_first, greedy};
#[cfg(feature = "cadical")]
use crate::planning::engine::sat::{self, Strategy};
use crate::planning::engine::{backward, initial_bounds};
use crate::planning::{Engine, Options};

/// The engines of the calling thread, and those of each further one.
type Lineup = (Vec<Slot>, Vec<Vec<Slot>>);

/// Of engines whose clocks are level, the first has the turn.
pub(super) fn lineup(options: &Options) -> Lineup {
    let shares = &options.tuning.shares;
    let initial_bounds = Slot::new(initial_bounds::start, shares.initial_bounds);
    let backward = Slot::new(backward::start, shares.backward).after(Awaits::Graph);
    let greedy =
        Slot::new(|c, e| greedy::start(c, e, greedy::Strategy::Lookahead), shares.stepwise)
            .optional();
    match options.engine {
        Engine::Auto => {
            let own = vec![
                initial_bounds,
                backward,
                Slot::new(breadth_first::start, shares.breadth_first).after(Awaits::Graph),
                greedy,
                Slot::new(best_first_width::start, shares.width).optional(),
            ];
            with_sat_engines(own, options)
        }
        #[cfg(feature = "cadical")]
        Engine::Sat => {
            let [balanced, ..] = sat_engines(options).map(Slot::undelayed);
            let [backward, greedy] =
                [backward, greedy].map(|it| it.undelayed().after(Awaits::Fallback));
            (vec![initial_bounds, backward, greedy, balanced], Vec::new())
        }
        #[cfg(not(feature = "cadical"))]
        Engine::Sat => (vec![initial_bounds, backward], Vec::new()),
        Engine::Backward => (vec![initial_bounds, backward], Vec::new()),
    }
}

/// The most useful first.
#[cfg(feature = "cadical")]
fn sat_engines(options: &Options) -> [Slot; 3] {
    let shares = &options.tuning.shares;
    [
        Slot::new(|c, e| sat::start(c, e, Strategy::Balanced), shares.balanced_sat),
        Slot::new(|c, e| sat::start(c, e, Strategy::Satisfiable), shares.satisfiable_sat),
        Slot::new(|c, e| sat::start(c, e, Strategy::LookAhead), shares.satisfiable_sat),
    ]
}

/// Gives each further thread a SAT engine. While that makes fewer than two, the next joins `own`.
#[cfg(feature = "cadical")]
fn with_sat_engines(mut own: Vec<Slot>, options: &Options) -> Lineup {
    let mut engines = sat_engines(options).map(Slot::optional).into_iter();
    let others = engines.by_ref().take(options.thread_count() - 1).map(|slot| vec![slot]);
    let others = Vec::from_iter(others);
    if others.len() < 2 {
        own.extend(engines.next());
    }
    (own, others)
}

#[cfg(not(feature = "cadical"))]
fn with_sat_engines(own: Vec<Slot>, _: &Options) -> Lineup {
    (own, Vec::new())
}
