//! The backward engine: Graphplan's plan extraction (Blum and Furst 1997) with explanation-based
//! learning and backjumping (Kambhampati 2000), whose nogoods are generalised and pushed as in
//! property-directed reachability (PDR: Bradley 2011, and Suda 2014 for planning).
//!
//! It regresses the goal from the horizon, one step at a time. A step picks supporters for its
//! sub-goal, and their needs are the sub-goal a level lower. Picking them is a contribution
//! problem, pruned by projection consistency (Surynek, Chrpa and Vyskočil 2007). When a step fails,
//! the atoms that caused it become a nogood, and the step above jumps back to the last decision
//! that needs one of them. When the step into the horizon fails, the lower bound rises.
//!
//! | module | job |
//! |---|---|
//! | [`supports`], [`conflicts`] | the contribution problem of one step |
//! | [`step`], [`activity`] | its search, and the order in which that supports atoms |
//! | [`nogoods`] | the store, its propagation, and the proof that there is no plan |
//! | [`learner`] | generalising and pushing a nogood |
//! | [`symmetric_supporters`], [`symmetric_nogoods`] | one failure stands for all its images |
//! | [`plain`] | Graphplan without any of that, to compare with |
//!
//! Invariants:
//!
//! - No state that `k` steps reach holds a nogood of level `k` or more.
//! - The graph admits the sub-goal of each step on the stack, at that step's level.
//! - Each step on the stack but the last is solved, and its needs are the sub-goal of the next.

mod activity;
mod conflicts;
mod learner;
mod nogoods;
pub(crate) mod plain;
mod step;
mod supports;
mod symmetric_nogoods;
mod symmetric_supporters;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use activity::Activity;
use learner::Learner;
use nogoods::Nogoods;
use step::{Shared, Step};
use supports::Workspace;

use super::{Context, Exchange, SearchEngine, Started};
use crate::contribution::instance::Effort;
use crate::contribution::search::SearchStatus;
use crate::control::Control;
use crate::planning::Technique;
use crate::planning::ground::{AtomId, Level};
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;

pub(crate) struct Backward<'a> {
    control: &'a Control,
    learner: Learner<'a>,
    /// The step into the horizon, then those below it. Only the first `depth` are in use.
    steps: Vec<Step>,
    depth: usize,
    horizon: Level,
    /// The highest horizon that another engine's bound may move this one to. On a task without a
    /// plan that bound rises for ever, and only a horizon searched to its end can show why.
    highest_jump: Level,
    /// The ticks at which the nogoods are next pushed.
    next_push: u64,
    /// The sub-goal on the way down, and the nogood on the way up.
    atoms: Vec<AtomId>,
}

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    Ok(Backward::new(context)?.map(|engine| Box::new(engine) as _))
}

impl<'a> Backward<'a> {
    /// `None` if the graph does not admit the goal.
    pub fn new(context: &'a Context) -> Result<Option<Self>, Halt> {
        let analyses = &context.analyses;
        let (task, options, graph) = (analyses.task, analyses.options, analyses.graph()?);
        let Some(horizon) = graph.goal_level() else { return Ok(None) };
        let shared = Shared {
            graph: graph.clone(),
            symmetry: analyses.symmetry()?,
            consistency: options.consistency,
            tuning: options.tuning.backward,
            nogoods: Nogoods::new(task.atom_count()),
            activity: Activity::new(graph, &options.tuning.backward),
            effort: Effort::default(),
            setup_items: 0,
            workspace: Workspace::new(task),
        };
        let generalises = options.uses(Technique::Shrinking);
        Ok(Some(Self {
            control: analyses.control,
            learner: Learner::new(shared, context.lower_bounds()?, generalises),
            steps: Vec::new(),
            depth: 0,
            horizon,
            highest_jump: Level::MAX,
            next_push: 0,
            atoms: Vec::new(),
        }))
    }

    #[cfg(test)]
    pub fn nogoods(&self) -> Vec<super::SharedNogood> {
        let nogoods = &self.learner.shared.nogoods;
        nogoods.ids().map(|id| (nogoods.atoms(id).to_vec(), nogoods.level(id))).collect()
    }

    /// Drops a horizon that another engine has refuted, up to the highest jump, and starts on the
    /// next if the stack is empty.
    fn choose_horizon(&mut self, exchange: &dyn Exchange) -> Result<(), Halt> {
        let lower_bound = exchange.lower_bound();
        let jump = lower_bound.min(self.highest_jump);
        if jump > self.horizon {
            (self.horizon, self.depth) = (jump, 0);
        }
        // A horizon below the bound is searched only for the proof that there is no plan.
        self.learner.is_thorough = self.horizon < lower_bound;
        if self.depth == 0 {
            let Shared { graph, tuning, .. } = &mut self.learner.shared;
            graph.expand_to(self.horizon, self.control)?;
            if graph.fixed_point().is_some() {
                let far = tuning.jump_factor * self.horizon.max(graph.top()) + tuning.jump_margin;
                self.highest_jump = self.highest_jump.min(far);
            }
            self.atoms.clone_from(&graph.task.goal);
            self.descend(self.horizon);
        }
        Ok(())
    }

    /// Starts a step for `atoms`.
    fn descend(&mut self, level: Level) {
        if self.depth == self.steps.len() {
            self.steps.push(Step::default());
        }
        self.steps[self.depth].start(&mut self.learner.shared, &self.atoms, level);
        self.depth += 1;
    }

    /// Runs the last step on the stack for a while, and then goes down or up a level.
    fn advance(&mut self, exchange: &dyn Exchange) -> Result<(), Halt> {
        let (step, learner) = (&mut self.steps[self.depth - 1], &mut self.learner);
        let level = step.level();
        let node_limit = learner.shared.effort.nodes + learner.shared.tuning.nodes_between_checks;
        match step.run(&mut learner.shared, node_limit) {
            SearchStatus::Paused => {}
            SearchStatus::Solved if level == 1 => {
                let steps = self.steps[..self.depth].iter().rev();
                exchange.post_plan(steps.map(|step| step.actions(&learner.shared.graph)).collect());
                self.depth = 0;
            }
            SearchStatus::Solved => {
                step.sub_goal(&mut self.atoms);
                let cuts = learner.cuts;
                if !learner.rules_out(&mut self.atoms, level - 1) {
                    self.descend(level - 1);
                } else if learner.cuts == cuts
                    || !step.take_advice(&mut learner.shared, &mut learner.bounds)
                {
                    // Advice pays only in a step where a count binds.
                    step.reject(&self.atoms);
                }
            }
            SearchStatus::Impossible => {
                step.nogood(&learner.shared.graph, &mut self.atoms);
                learner.learn(&mut self.atoms, level, self.horizon);
                self.depth -= 1;
                match self.depth.checked_sub(1) {
                    Some(above) => self.steps[above].reject(&self.atoms),
                    None => self.refute_horizon(exchange)?,
                }
            }
        }
        Ok(())
    }

    /// `atoms`, a part of the goal, cannot be reached within the horizon.
    ///
    /// It cannot be reached at all if the nogoods above some lower level hold for ever, since it is
    /// one of them. [`Nogoods::has_inductive_level`] has the argument for when they do.
    fn refute_horizon(&mut self, exchange: &dyn Exchange) -> Result<(), Halt> {
        exchange.post_lower_bound(self.horizon + 1, self.exhausted(&self.atoms));
        if let Some(fixed_point) = self.learner.shared.graph.fixed_point() {
            self.push_nogoods(fixed_point, exchange)?;
            if self.learner.shared.nogoods.has_inductive_level(fixed_point..self.horizon) {
                exchange.post_unsolvable(self.exhausted(&self.atoms));
            }
        }
        self.horizon += 1;
        Ok(())
    }

    /// PDR's clause propagation: raises each nogood from `lowest` up as far as it goes.
    ///
    /// The proof that there is no plan needs a level that no nogood has. The search alone seldom
    /// leaves one, since it raises only the nogoods that it meets again. Lower levels go first, as
    /// a nogood that has risen can help those of its new level to rise.
    fn push_nogoods(&mut self, lowest: Level, exchange: &dyn Exchange) -> Result<(), Halt> {
        let (started, learner) = (self.learner.ticks(), &mut self.learner);
        if started < self.next_push && !learner.is_thorough {
            return Ok(());
        }
        let entry = |learner: &Learner, id| Reverse((learner.shared.nogoods.level(id), id));
        let mut queue =
            BinaryHeap::from_iter(learner.shared.nogoods.ids().map(|id| entry(learner, id)));
        while let Some(next @ Reverse((level, nogood))) = queue.pop() {
            // The entry is stale if another nogood has dropped or raised this one meanwhile.
            let is_due =
                next == entry(learner, nogood) && (lowest.max(1)..self.horizon).contains(&level);
            if is_due && exchange.is_open()? && learner.push(nogood) {
                queue.push(entry(learner, nogood));
            }
        }
        self.next_push = learner.ticks()
            + learner.shared.tuning.search_ticks_per_push_tick * (learner.ticks() - started);
        Ok(())
    }
}

impl SearchEngine for Backward<'_> {
    fn name(&self) -> &'static str {
        "backward"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let end = self.learner.ticks() + ticks;
        while self.learner.ticks() < end && exchange.is_open()? {
            self.choose_horizon(exchange)?;
            self.advance(exchange)?;
        }
        exchange.post_nogoods(&mut self.learner.exports);
        Ok(())
    }

    fn ticks(&self) -> u64 {
        self.learner.ticks()
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn record(&self, stats: &mut Stats) {
        stats.add_effort(&self.learner.shared.effort);
        stats.nogoods += self.learner.learned;
        stats.counting_cuts += self.learner.cuts;
    }
}
