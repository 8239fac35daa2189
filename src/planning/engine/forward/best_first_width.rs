//! Best-first width search, BFWS(f5) (Lipovetzky and Geffner 2017): the most novel state first, and
//! of those the one with the fewest open goals.
//!
//! States compete for novelty only if they have as many open goals, and have reached as many
//! subgoals of the last relaxed plan on their path. That plan is renewed only when a goal is
//! reached, so a state costs far less than in the greedy search, and plateaus are crossed sooner.
//!
//! Invariant: each successor of an expanded state has been made or is in the open list, and only
//! states without a relaxed plan are not expanded. So if the list runs out, there is no plan.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use super::any_plan::{self, Advance, Search};
use super::novelty::{Novelty, NoveltyTable};
use super::relaxed_plan::FfHeuristic;
use super::search_space::SearchSpace;
use super::state_registry::StateId;
use crate::bits::Bits;
use crate::index::IdVec;
use crate::planning::engine::{Context, Exchange, Started};
use crate::planning::ground::{ActionId, AtomId};
use crate::planning::tuning::WidthTuning;

/// Which of the equally novel states with as many open goals goes first. Searches that differ in
/// this fail on different tasks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TieBreak {
    /// The one nearest to the initial state, which gives the shortest plans.
    Depth,
    /// The one that has reached the most subgoals.
    Subgoals,
    Random,
}

pub(crate) fn start<'a>(
    context: &'a Context,
    exchange: &dyn Exchange,
    tie_break: TieBreak,
) -> Started<'a> {
    any_plan::start(context, exchange, || Ok(BestFirstWidth::new(context, tie_break)))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Partition {
    open_goals: u32,
    reached_subgoals: u32,
}

#[derive(Clone)]
struct Progress {
    partition: Partition,
    /// The subgoals that the path has not reached.
    subgoals: Rc<[AtomId]>,
    depth: u32,
}

pub(super) struct BestFirstWidth<'a> {
    tuning: WidthTuning,
    tie_break: TieBreak,
    space: SearchSpace<'a>,
    ff: FfHeuristic<'a>,
    novelty: NoveltyTable<Partition>,
    progress: IdVec<StateId, Progress>,
    /// By novelty, open goals and tie-break. A successor is stored as a state only when its turn
    /// comes.
    open: BTreeMap<(Novelty, u32, u32), VecDeque<(StateId, ActionId)>>,
    goal: Bits<AtomId>,
    is_subgoal: Bits<AtomId>,
    successor: Bits<AtomId>,
    applicable: Vec<ActionId>,
    added: Vec<AtomId>,
    random: fastrand::Rng,
    generated: usize,
    stored_subgoals: usize,
}

impl<'a> BestFirstWidth<'a> {
    pub fn new(context: &'a Context, tie_break: TieBreak) -> Self {
        let analyses = &context.analyses;
        let (task, tuning) = (analyses.task, &analyses.options.tuning);
        Self {
            tuning: tuning.width,
            tie_break,
            space: SearchSpace::new(analyses),
            ff: FfHeuristic::new(analyses.relaxed(), tuning.forward),
            novelty: NoveltyTable::new(task.atom_count(), tuning.novelty),
            progress: IdVec::default(),
            open: BTreeMap::new(),
            goal: Bits::of(task.atom_count(), task.goal.iter().copied()),
            is_subgoal: Bits::empty(task.atom_count()),
            successor: Bits::default(),
            applicable: Vec::new(),
            added: Vec::new(),
            random: context.random(),
            generated: 0,
            stored_subgoals: 0,
        }
    }

    fn visit(&mut self, parent: Option<StateId>, path: &[ActionId]) -> Advance {
        let Some(id) = self.space.visit(parent, path) else { return Advance::Searching };
        if self.space.is_at_goal() {
            return Advance::Plan(self.space.actions_to(id));
        }
        if self.note_progress(parent) {
            self.expand(id);
        }
        Advance::Searching
    }

    fn open_goals(&self, state: &Bits<AtomId>) -> u32 {
        (self.space.task.goal.len() - state.count_common(self.goal.row())) as u32
    }

    /// Stores the progress of the current state. Returns false if it shows to be a dead end.
    fn note_progress(&mut self, parent: Option<StateId>) -> bool {
        let state = &self.space.current;
        let (open_goals, parent) = (self.open_goals(state), parent.map(|it| &self.progress[it]));
        let depth = parent.map_or(0, |parent| parent.depth + 1);
        let (mut is_alive, mut reached_subgoals) = (true, 0);
        let subgoals = match parent.filter(|parent| parent.partition.open_goals <= open_goals) {
            Some(Progress { partition, subgoals, .. }) => {
                let left = subgoals.iter().copied().filter(|&atom| !state.contains(atom));
                let reached = subgoals.len() - left.clone().count();
                reached_subgoals = partition.reached_subgoals + reached as u32;
                if reached == 0 { Rc::clone(subgoals) } else { left.collect() }
            }
            None => {
                is_alive = self.ff.estimate(state.row()).is_some();
                self.ff.subgoals.iter().map(|&(atom, _)| atom).collect()
            }
        };
        if Rc::strong_count(&subgoals) == 1 {
            self.stored_subgoals += subgoals.len();
        }
        let partition = Partition { open_goals, reached_subgoals };
        self.progress.push(Progress { partition, subgoals, depth });
        is_alive
    }

    fn expand(&mut self, id: StateId) {
        let Progress { partition: own, subgoals, depth } = self.progress[id].clone();
        if depth == 0 {
            self.novelty.note(own, self.space.current.row(), None);
        }
        self.is_subgoal.clear();
        self.is_subgoal.insert_all(subgoals.iter().copied());
        let mut applicable = std::mem::take(&mut self.applicable);
        self.space.applicable(&mut applicable);
        self.random.shuffle(&mut applicable);
        for &action in &applicable {
            let partition = self.make_successor(action, own);
            let added = (partition == own).then_some(&self.added[..]);
            let novelty = self.novelty.note(partition, self.successor.row(), added);
            let rank = match self.tie_break {
                TieBreak::Depth => depth,
                TieBreak::Subgoals => u32::MAX - partition.reached_subgoals,
                TieBreak::Random => self.random.u32(..self.tuning.random_ranks),
            };
            let key = (novelty, partition.open_goals, rank);
            self.open.entry(key).or_default().push_back((id, action));
        }
        self.generated += applicable.len();
        self.applicable = applicable;
    }

    /// Fills `successor` and `added`, and returns the partition, given that of the current state.
    fn make_successor(&mut self, action: ActionId, from: Partition) -> Partition {
        let SearchSpace { current, stepper, .. } = &mut self.space;
        self.successor.assign(current.row());
        stepper.run(action, &mut self.successor);
        self.added.clear();
        self.added.extend(stepper.added().filter(|&atom| !current.contains(atom)));
        let open_goals = self.open_goals(&self.successor);
        let reached = self.successor.count_common(self.is_subgoal.row()) as u32;
        let reached_subgoals =
            if open_goals < from.open_goals { 0 } else { from.reached_subgoals + reached };
        Partition { open_goals, reached_subgoals }
    }
}

impl Search for BestFirstWidth<'_> {
    const NAME: &'static str = "best-first width";

    fn advance(&mut self) -> Advance {
        if self.progress.len() == 0 {
            return self.visit(None, &[]);
        }
        let Some(mut best) = self.open.first_entry() else { return Advance::Exhausted };
        let (parent, action) = best.get_mut().pop_front().expect("no bucket is empty");
        if best.get().is_empty() {
            best.remove();
        }
        self.visit(Some(parent), &[action])
    }

    fn ticks(&self) -> u64 {
        let atoms = self.space.task.atom_count() as u64;
        let per_successor = self.tuning.ticks_per_successor + atoms / self.tuning.atoms_per_tick;
        self.space.ticks()
            + self.ff.ticks()
            + self.novelty.ticks()
            + self.generated as u64 * per_successor
    }

    fn bytes(&self) -> usize {
        self.space.bytes()
            + self.novelty.bytes()
            + size_of_val(self.progress.as_slice())
            + self.stored_subgoals * size_of::<AtomId>()
            + self.generated * size_of::<(StateId, ActionId)>()
    }
}
