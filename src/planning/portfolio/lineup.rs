//! Which engines run, and on which thread. This is the only file that names them all.
//!
//! Engines come in groups, which are dealt out to the threads in turn. Of engines whose clocks are
//! level, the first has the turn.

use super::subtask;
use super::worker::{Awaits, Need, Slot};
use crate::planning::analysis::Analyses;
use crate::planning::engine::forward::best_first_width::{self, TieBreak};
use crate::planning::engine::forward::greedy::{self, Strategy::Lookahead, Strategy::Stepwise};
use crate::planning::engine::forward::{breadth_first, restarts, rollouts};
use crate::planning::engine::improve::windows;
use crate::planning::engine::sat::{self, Strategy};
use crate::planning::engine::{Context, backward, explicit, initial_bounds, relaxed_bound};
use crate::planning::tuning::{Share, ShortestPlanShares};
use crate::planning::{Accept, Engine, Options, Technique};

type Group = Vec<Slot>;

/// The engines of each thread. Those of the first can answer alone.
pub(super) fn lineup(context: &Context) -> Vec<Group> {
    let analyses = &context.analyses;
    let (options, shares) = (analyses.options, &analyses.options.tuning.shares);
    let threads = options.thread_count();
    let groups = match options.engine {
        _ if options.is_plain_graphplan() => {
            let plain = Slot::new(backward::plain::start, shares.backward).after(Awaits::Graph);
            vec![vec![Slot::new(initial_bounds::start, shares.initial_bounds), plain]]
        }
        Engine::Auto if wants_any_plan(options) => for_any_plan(analyses, threads),
        Engine::Auto => for_shortest_plan(analyses, threads),
        Engine::Sat => {
            let [initial_bounds, backward] = graphplan(shares.initial_bounds, shares.backward);
            let fallbacks = [backward, greedy(Stepwise, shares.stepwise)];
            let [backward, greedy] = fallbacks.map(|it| it.undelayed().after(Awaits::Fallback));
            let sat = sat(Strategy::Balanced, shares.balanced_sat).undelayed();
            vec![vec![initial_bounds, backward, greedy, sat]]
        }
        _ => vec![graphplan(shares.initial_bounds, shares.backward).into()],
    };
    let mut dealt = vec![Group::new(); threads.min(groups.len())];
    for (position, group) in groups.into_iter().enumerate() {
        dealt[position % threads].extend(group);
    }
    if options.engine == Engine::Auto && context.companion.is_some() {
        // Not beside the planning graph, whose levels cannot be paused.
        let thread = usize::from(dealt.len() > 1);
        dealt[thread].push(Slot::new(explicit::start, shares.explicit));
    }
    dealt
}

pub(super) fn for_subtask(engine: Engine, shares: &ShortestPlanShares) -> Group {
    let [initial_bounds, backward] = graphplan(shares.initial_bounds, shares.backward);
    match engine {
        Engine::Sat => vec![initial_bounds, sat(Strategy::Balanced, shares.backward)],
        _ => vec![initial_bounds, backward],
    }
}

/// A first plan may be over a step limit, so one within it takes all the engines.
fn wants_any_plan(options: &Options) -> bool {
    options.accept == Accept::First
        && options.max_steps.is_none()
        && options.uses(Technique::Greedy)
}

fn for_shortest_plan(analyses: &Analyses, threads: usize) -> Vec<Group> {
    let shares = &analyses.options.tuning.shares;
    let [mut initial_bounds, backward] = graphplan(shares.initial_bounds, shares.backward);
    let mut need = Need::Essential;
    if analyses.options.accept != Accept::Shortest {
        // A level cannot be paused, and must not keep a plan waiting.
        initial_bounds = initial_bounds.delayed_by(analyses.milliseconds_per_level());
        need = Need::ForProof;
    }
    let breadth_first = Slot::new(breadth_first::start, shares.breadth_first).after(Awaits::Graph);
    let provers = [initial_bounds, backward, breadth_first].map(|slot| slot.needed(need));
    let for_large_tasks = vec![
        Slot::new(relaxed_bound::start, shares.lookahead),
        greedy(Lookahead, shares.lookahead),
        width(TieBreak::Subgoals, shares.deep_width),
        Slot::new(rollouts::start, shares.rollouts).after(Awaits::Plan),
    ];
    let for_puzzles = vec![
        width(TieBreak::Depth, shares.shallow_width),
        greedy(Stepwise, shares.stepwise),
        windows(Engine::Backward, shares.windows),
        Slot::new(restarts::start, shares.restarts).optional().after(Awaits::Plan),
        windows(Engine::Sat, shares.windows),
    ];
    let [balanced, satisfiable, look_ahead, generous] = sat_engines(shares, shares.generous_sat);
    let satisfiable = if threads > 1 { satisfiable } else { Group::new() };
    let mut groups =
        vec![provers.into(), balanced, satisfiable, for_large_tasks, for_puzzles, generous];
    groups.extend((threads > groups.len()).then_some(look_ahead));
    groups
}

fn for_any_plan(analyses: &Analyses, threads: usize) -> Vec<Group> {
    let shares = &analyses.options.tuning.first_plan;
    let relaxed_bound = Slot::new(relaxed_bound::start, shares.shallow_width);
    let shallow = width(TieBreak::Depth, shares.shallow_width);
    let deep = vec![width(TieBreak::Subgoals, shares.deep_width)];
    let random = vec![width(TieBreak::Random, shares.random_width)];
    let [lookahead, stepwise] = [Lookahead, Stepwise].map(|it| vec![greedy(it, shares.greedy)]);
    // Each search draws its own random order, and so a copy goes its own way.
    let copies = [&random, &lookahead, &deep, &stepwise].map(Group::clone).into_iter().cycle();
    let mut exact = Group::new();
    if analyses.milliseconds_per_level() <= shares.max_level_milliseconds {
        let [.., generous] = sat_engines(&analyses.options.tuning.shares, shares.generous_sat);
        exact.extend(graphplan(shares.graph, shares.backward).map(Slot::optional));
        exact.extend(generous);
    }
    let mut groups = vec![vec![relaxed_bound, shallow], lookahead, deep, stepwise, exact, random];
    groups.extend(copies.take(threads.min(shares.max_threads).saturating_sub(groups.len())));
    groups
}

fn graphplan(graph: Share, backward: Share) -> [Slot; 2] {
    [
        Slot::new(initial_bounds::start, graph),
        Slot::new(backward::start, backward).after(Awaits::Graph),
    ]
}

fn greedy(strategy: greedy::Strategy, share: Share) -> Slot {
    Slot::new(move |c, e| greedy::start(c, e, strategy), share).optional()
}

fn width(tie_break: TieBreak, share: Share) -> Slot {
    Slot::new(move |c, e| best_first_width::start(c, e, tie_break), share).optional()
}

fn windows(engine: Engine, share: Share) -> Slot {
    Slot::new(move |c, _| windows::start(c, subtask::solve, engine), share).after(Awaits::Plan)
}

fn sat(strategy: Strategy, share: Share) -> Slot {
    Slot::new(move |c, e| sat::start(c, e, strategy), share).after(Awaits::Graph)
}

fn sat_engines(shares: &ShortestPlanShares, generous: Share) -> [Group; 4] {
    [
        (Strategy::Balanced, shares.balanced_sat),
        (Strategy::Satisfiable, shares.satisfiable_sat),
        (Strategy::LookAhead, shares.satisfiable_sat),
        (Strategy::Generous, generous),
    ]
    .map(|(strategy, share)| vec![sat(strategy, share).optional()])
}
