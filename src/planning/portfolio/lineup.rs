//! Which engines run, and on which thread. This is the only file that names them all.
//!
//! Engines come in groups, which are dealt out to the threads in turn. Of engines whose clocks are
//! level, the first has the turn.

use super::subtask;
use super::worker::{Awaits, Need, Slot};
use crate::planning::analysis::Analyses;
use crate::planning::engine::forward::best_first_width::TieBreak;
use crate::planning::engine::forward::greedy::Strategy::{Lookahead, Stepwise};
use crate::planning::engine::forward::{best_first_width, breadth_first, greedy, rollouts};
use crate::planning::engine::improve::windows;
#[cfg(feature = "cadical")]
use crate::planning::engine::sat::{self, Strategy};
use crate::planning::engine::{Start, backward, initial_bounds, relaxed_bound};
use crate::planning::tuning::{Share, ShortestPlanShares};
use crate::planning::{Accept, Engine, Options, Technique};

type Group = Vec<Slot>;

/// The engines of each thread. Those of the first can answer alone.
pub(super) fn lineup(analyses: &Analyses) -> Vec<Group> {
    let (options, shares) = (analyses.options, &analyses.options.tuning.shares);
    let threads = options.thread_count();
    let groups = match options.engine {
        Engine::Auto if wants_any_plan(options) => for_any_plan(analyses, threads),
        Engine::Auto => for_shortest_plan(analyses, threads),
        #[cfg(feature = "cadical")]
        Engine::Sat => {
            let [initial_bounds, backward] = graphplan(shares.initial_bounds, shares.backward);
            let stepwise = greedy(Stepwise, shares.stepwise);
            let [backward, stepwise] =
                [backward, stepwise].map(|it| it.undelayed().after(Awaits::Fallback));
            let balanced =
                Slot::new(|c, e| sat::start(c, e, Strategy::Balanced), shares.balanced_sat);
            vec![vec![
                initial_bounds,
                backward,
                stepwise,
                balanced.undelayed().after(Awaits::Graph),
            ]]
        }
        _ => vec![graphplan(shares.initial_bounds, shares.backward).into()],
    };
    let mut dealt = vec![Group::new(); threads.min(groups.len())];
    for (position, group) in groups.into_iter().enumerate() {
        dealt[position % threads].extend(group);
    }
    dealt
}

pub(super) fn for_subtask(shares: &ShortestPlanShares) -> Group {
    graphplan(shares.initial_bounds, shares.backward).into()
}

/// A first plan may be over a step limit, so one within it takes all the engines.
fn wants_any_plan(options: &Options) -> bool {
    options.accept == Accept::First
        && options.max_steps.is_none()
        && options.uses(Technique::Greedy)
}

fn for_shortest_plan(analyses: &Analyses, threads: usize) -> Vec<Group> {
    let shares = &analyses.options.tuning.shares;
    let breadth_first = Slot::new(breadth_first::start, shares.breadth_first).after(Awaits::Graph);
    let [initial_bounds, backward] = graphplan(shares.initial_bounds, shares.backward);
    let provers = match analyses.options.accept {
        Accept::Shortest => [initial_bounds, backward, breadth_first],
        // A level cannot be paused, and must not keep a plan waiting.
        _ => {
            [initial_bounds.delayed_by(analyses.milliseconds_per_level()), backward, breadth_first]
                .map(|slot| slot.needed(Need::ForProof))
        }
    };
    let (lookahead, stepwise) =
        (greedy(Lookahead, shares.lookahead), greedy(Stepwise, shares.stepwise));
    let deep = width(TieBreak::Subgoals, shares.deep_width);
    let shallow = width(TieBreak::Depth, shares.shallow_width);
    let relaxed_bound = Slot::new(relaxed_bound::start, shares.lookahead);
    let rollouts = Slot::new(rollouts::start, shares.rollouts).after(Awaits::Plan);
    let windows = Slot::new(|c, e| windows::start(c, e, subtask::solve), shares.windows);
    let [balanced, satisfiable, look_ahead, generous] = sat_engines(shares, shares.generous_sat);
    let mut groups = vec![
        provers.into(),
        balanced,
        if threads > 1 { satisfiable } else { Group::new() },
        vec![relaxed_bound, lookahead, deep, rollouts],
        vec![shallow, stepwise, windows.after(Awaits::Plan)],
        generous,
    ];
    groups.extend((threads > groups.len()).then_some(look_ahead));
    groups
}

fn for_any_plan(analyses: &Analyses, threads: usize) -> Vec<Group> {
    let shares = &analyses.options.tuning.first_plan;
    let [shallow, deep, random] = [
        width(TieBreak::Depth, shares.shallow_width),
        width(TieBreak::Subgoals, shares.deep_width),
        width(TieBreak::Random, shares.random_width),
    ];
    let [lookahead, stepwise] = [Lookahead, Stepwise].map(|it| greedy(it, shares.greedy));
    let mut exact = Group::new();
    if analyses.milliseconds_per_level() <= shares.max_level_milliseconds {
        let [.., generous] = sat_engines(&analyses.options.tuning.shares, shares.generous_sat);
        exact.extend(graphplan(shares.graph, shares.backward).map(Slot::optional));
        exact.extend(generous);
    }
    let relaxed_bound = Slot::new(relaxed_bound::start, shares.shallow_width);
    let mut groups = vec![
        vec![relaxed_bound, shallow],
        vec![lookahead],
        vec![deep],
        vec![stepwise],
        exact,
        vec![random],
    ];
    // Each search draws its own random order, and so goes its own way.
    let more = [random, lookahead, deep, stepwise].into_iter().cycle().map(|search| vec![search]);
    groups.extend(more.take(threads.min(shares.max_threads).saturating_sub(groups.len())));
    groups
}

fn graphplan(graph: Share, backward: Share) -> [Slot; 2] {
    [
        Slot::new(initial_bounds::start, graph),
        Slot::new(backward::start, backward).after(Awaits::Graph),
    ]
}

fn greedy(strategy: greedy::Strategy, share: Share) -> Slot {
    let start: Start = match strategy {
        Lookahead => |c, e| greedy::start(c, e, Lookahead),
        Stepwise => |c, e| greedy::start(c, e, Stepwise),
    };
    Slot::new(start, share).optional()
}

fn width(tie_break: TieBreak, share: Share) -> Slot {
    let start: Start = match tie_break {
        TieBreak::Depth => |c, e| best_first_width::start(c, e, TieBreak::Depth),
        TieBreak::Subgoals => |c, e| best_first_width::start(c, e, TieBreak::Subgoals),
        TieBreak::Random => |c, e| best_first_width::start(c, e, TieBreak::Random),
    };
    Slot::new(start, share).optional()
}

#[cfg(feature = "cadical")]
fn sat_engines(shares: &ShortestPlanShares, generous: Share) -> [Group; 4] {
    [
        Slot::new(|c, e| sat::start(c, e, Strategy::Balanced), shares.balanced_sat),
        Slot::new(|c, e| sat::start(c, e, Strategy::Satisfiable), shares.satisfiable_sat),
        Slot::new(|c, e| sat::start(c, e, Strategy::LookAhead), shares.satisfiable_sat),
        Slot::new(|c, e| sat::start(c, e, Strategy::Generous), generous),
    ]
    .map(|slot| vec![slot.optional().after(Awaits::Graph)])
}

#[cfg(not(feature = "cadical"))]
fn sat_engines(_: &ShortestPlanShares, _: Share) -> [Group; 4] {
    Default::default()
}
