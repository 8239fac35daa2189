//! Lazy greedy best-first search as in LAMA (Richter and Westphal 2010), with an open list for
//! novelty besides (Corrêa and Seipp 2025).
//!
//! *Lazy* means that a successor waits under its parent's estimates, and is made and evaluated only
//! when its turn comes. Open lists for the FF heuristic, the landmark count and novelty take turns.
//! The *preferred* actions of a state are those of its relaxed plan. They wait in two more lists,
//! which get extra turns after each new best estimate. Novelty is among the states of one FF
//! estimate, and orders that estimate's preferred list too.
//!
//! Invariants:
//!
//! - A state is expanded at most once, when it is first made.
//! - Each successor of an expanded state has been made or is in a list for all actions, and only
//!   states without a relaxed plan are not expanded. So if the lists run out, there is no plan.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::any_plan::{self, Advance, Search};
use super::landmark_count::LandmarkCount;
use super::lookahead::Lookahead;
use super::novelty::{Novelty, NoveltyTable};
use super::relaxed_plan::FfHeuristic;
use super::search_space::SearchSpace;
use super::state_registry::StateId;
use crate::index::Lists;
use crate::planning::engine::{Context, Exchange, Started};
use crate::planning::ground::ActionId;
use crate::planning::limits::Halt;
use crate::planning::tuning::GreedyTuning;

/// Searches that differ fail on different tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// One action at a time.
    Stepwise,
    /// From each state it also jumps to where its relaxed plan leads.
    Lookahead,
}

pub(crate) fn start<'a>(
    context: &'a Context,
    exchange: &dyn Exchange,
    strategy: Strategy,
) -> Started<'a> {
    any_plan::start(context, exchange, || Greedy::new(context, strategy))
}

/// The successors of a state that are still waiting in a list.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    novelty: Novelty,
    estimate: u32,
    parent: StateId,
    /// Positions among the parent's actions.
    next: u32,
    end: u32,
}

#[derive(Default)]
struct OpenList {
    heap: BinaryHeap<Reverse<Waiting>>,
    /// The list that has had the fewest has the next turn.
    turns: i64,
}

impl OpenList {
    fn pop(&mut self) -> Option<(StateId, usize)> {
        self.turns += 1;
        let mut best = self.heap.peek_mut()?;
        let successor = (best.0.parent, best.0.next as usize);
        best.0.next += 1;
        if best.0.next == best.0.end {
            PeekMut::pop(best);
        }
        Some(successor)
    }
}

/// A path from a state, or the empty one to the initial state.
struct Jump {
    from: Option<StateId>,
    /// That of the FF heuristic where it starts.
    estimate: u32,
    path: Vec<ActionId>,
}

/// The first so many open lists hold only preferred actions.
const PREFERRED_LISTS: usize = 2;

struct Greedy<'a> {
    tuning: GreedyTuning,
    space: SearchSpace<'a>,
    ff: FfHeuristic<'a>,
    landmarks: LandmarkCount<'a>,
    novelty: NoveltyTable<u32>,
    lookahead: Option<Lookahead<'a>>,
    /// The actions that can run in each state, the preferred ones first.
    actions: Lists<StateId, ActionId>,
    open: [OpenList; 5],
    /// Of the FF heuristic and of the landmark count.
    best_estimates: [u32; 2],
    /// It goes before all that wait.
    jump: Option<Jump>,
    applicable: Vec<ActionId>,
    random: fastrand::Rng,
}

impl<'a> Greedy<'a> {
    fn new(context: &'a Context, strategy: Strategy) -> Result<Self, Halt> {
        let analyses = &context.analyses;
        let (task, relaxed, tuning) = (analyses.task, analyses.relaxed(), &analyses.options.tuning);
        Ok(Self {
            tuning: tuning.greedy,
            space: SearchSpace::new(analyses),
            ff: FfHeuristic::new(relaxed, tuning.forward),
            landmarks: LandmarkCount::new(task, analyses.landmark_graph()?),
            novelty: NoveltyTable::new(task.atom_count(), tuning.novelty),
            lookahead: (strategy == Strategy::Lookahead).then(|| Lookahead::new(relaxed)),
            actions: Lists::default(),
            open: Default::default(),
            best_estimates: [u32::MAX; 2],
            jump: Some(Jump { from: None, estimate: u32::MAX, path: Vec::new() }),
            applicable: Vec::new(),
            random: context.random(),
        })
    }

    /// It looks ahead only from an estimate below `to_beat`. Jumps that go on without progress
    /// would be a random walk, and make the plan many times as long.
    fn visit(&mut self, parent: Option<StateId>, path: &[ActionId], to_beat: u32) -> Advance {
        let Some(id) = self.space.visit(parent, path) else { return Advance::Searching };
        if self.space.is_at_goal() {
            return Advance::Plan(self.space.actions_to(id));
        }
        let state = self.space.current.row();
        let landmarks = self.landmarks.estimate(parent, path, state);
        let Some(ff) = self.ff.estimate(state) else {
            self.actions.push([]);
            return Advance::Searching;
        };
        self.expand(id, [ff, landmarks]);
        if ff < to_beat {
            self.look_ahead(id, ff);
        }
        Advance::Searching
    }

    fn expand(&mut self, parent: StateId, estimates @ [ff, landmarks]: [u32; 2]) {
        let mut is_progress = false;
        for (estimate, best) in estimates.into_iter().zip(&mut self.best_estimates) {
            is_progress |= estimate < *best;
            *best = estimate.min(*best);
        }
        if is_progress {
            self.open[..PREFERRED_LISTS].iter_mut().for_each(|it| it.turns -= self.tuning.boost);
        }
        let (preferred, all) = self.list_actions();
        let state = self.space.current.row();
        let novelty = self.novelty.note(ff, state, None);
        let keys = [
            (novelty, ff, preferred),
            (Novelty::Nothing, landmarks, preferred),
            (Novelty::Nothing, ff, all),
            (Novelty::Nothing, landmarks, all),
            (novelty, ff, all),
        ];
        for (list, (novelty, estimate, end)) in self.open.iter_mut().zip(keys) {
            if end > 0 {
                list.heap.push(Reverse(Waiting { novelty, estimate, parent, next: 0, end }));
            }
        }
    }

    fn look_ahead(&mut self, from: StateId, estimate: u32) {
        if let Some(lookahead) = &mut self.lookahead {
            let path = lookahead.path(self.space.current.row(), &self.ff, usize::MAX);
            self.jump =
                (path.len() > 1).then(|| Jump { from: Some(from), estimate, path: path.to_vec() });
        }
    }

    /// Stores the actions of the current state, and returns how many are preferred, of how many.
    fn list_actions(&mut self) -> (u32, u32) {
        let Self { applicable, ff, space, .. } = self;
        space.applicable(applicable);
        self.random.shuffle(applicable);
        applicable.sort_by_key(|&action| !ff.is_planned(action));
        let preferred = applicable.partition_point(|&action| ff.is_planned(action));
        // Fail first: a goal with few ways left to reach it should not wait.
        let (ops, goal) = (&space.task.ops, &ff.relaxed.goal);
        applicable[..preferred].sort_by_cached_key(|&action| {
            let adds = ops.adds[ops.main_of(action)].iter().copied();
            let goals = adds.filter(|&it| goal.contains(it.into()) && !space.current.contains(it));
            goals.map(|atom| ff.reached_achievers(atom)).min().unwrap_or(usize::MAX)
        });
        self.actions.push(applicable.iter().copied());
        (preferred as u32, applicable.len() as u32)
    }
}

impl Search for Greedy<'_> {
    const NAME: &'static str = "greedy";

    fn advance(&mut self) -> Advance {
        if let Some(Jump { from, estimate, path }) = self.jump.take() {
            return self.visit(from, &path, estimate);
        }
        let lists = self.open.iter_mut().filter(|list| !list.heap.is_empty());
        match lists.min_by_key(|list| list.turns).and_then(OpenList::pop) {
            Some((parent, position)) => {
                self.visit(Some(parent), &[self.actions[parent][position]], u32::MAX)
            }
            None => Advance::Exhausted,
        }
    }

    fn ticks(&self) -> u64 {
        self.space.ticks()
            + self.ff.ticks()
            + self.novelty.ticks()
            + self.landmarks.work() / self.tuning.landmarks_per_tick
            + self.lookahead.as_ref().map_or(0, |lookahead| lookahead.work)
            + self.actions.total_len() as u64
    }

    fn bytes(&self) -> usize {
        let waiting: usize = self.open.iter().map(|list| list.heap.len()).sum();
        self.space.bytes()
            + self.novelty.bytes()
            + self.landmarks.bytes()
            + self.actions.bytes()
            + waiting * size_of::<Waiting>()
    }
}
