//! Generalisation by relative induction, as in property-directed reachability (Suda 2014): makes
//! the nogood of a failed step as small, and its level as high, as a little search can.
//!
//! A set of atoms is a nogood of level `k` if the initial state lacks one of them, and no step
//! makes them all true from a state that lacks one and that level `k - 1` allows. For take the
//! first step of a plan after which they are all true: it would be such a step. That the set may be
//! assumed false before the step is what makes the induction *relative*, and stronger than
//! regression alone.

use super::nogoods::{Nogood, NogoodId, Origin};
use super::step::{Shared, Step};
use super::symmetric_nogoods::SymmetricNogoods;
use crate::contribution::search::SearchStatus;
use crate::planning::bound::LowerBounds;
use crate::planning::engine::SharedNogood;
use crate::planning::ground::{AtomId, Level};

pub(super) struct Learner<'a> {
    pub shared: Shared<'a>,
    images: Option<SymmetricNogoods<'a>>,
    pub bounds: LowerBounds,
    generalises: bool,
    /// Whether every atom is tried in generalising, and nogoods are pushed at every horizon. That
    /// slows the refuting of horizons. But nogoods that are too specific keep coming at each new
    /// level, and so put off the proof that there is no plan.
    pub is_thorough: bool,
    /// Short nogoods that have not been posted yet.
    pub exports: Vec<SharedNogood>,
    pub learned: u64,
    pub cuts: u64,
    induction_step: Step,
    candidate: Vec<AtomId>,
    order: Vec<AtomId>,
    below: Vec<AtomId>,
}

impl<'a> Learner<'a> {
    pub fn new(shared: Shared<'a>, bounds: LowerBounds, generalises: bool) -> Self {
        Self {
            images: shared
                .symmetry
                .map(|it| SymmetricNogoods::new(it, shared.tuning.match_tries_per_atom)),
            shared,
            bounds,
            generalises,
            is_thorough: false,
            exports: Vec::new(),
            learned: 0,
            cuts: 0,
            induction_step: Step::default(),
            candidate: Vec::new(),
            order: Vec::new(),
            below: Vec::new(),
        }
    }

    /// The work done so far, in units of about ten nanoseconds.
    pub fn ticks(&self) -> u64 {
        let Shared { effort, setup_items, nogoods, tuning, .. } = &self.shared;
        let visits = nogoods.visits + self.images.as_ref().map_or(0, |images| images.visits);
        tuning.ticks_per_node * effort.nodes
            + tuning.ticks_per_setup_item * setup_items
            + self.bounds.ticks()
            + visits / tuning.visits_per_tick
    }

    /// Whether symmetry or a lower bound rules out `atoms` at `level`. If so, they become the
    /// nogood.
    pub fn rules_out(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> bool {
        let nogoods = &mut self.shared.nogoods;
        let images = self.images.as_mut();
        if let Some((image, level)) = images.and_then(|it| it.find_image(nogoods, atoms, level)) {
            image.clone_into(atoms);
            nogoods.insert(Nogood { atoms, level, origin: Origin::Image });
            return true;
        }
        if let Some(level) = self.bounds.refute(atoms, level) {
            self.cuts += 1;
            self.store(Nogood { atoms, level, origin: Origin::Bound });
            return true;
        }
        false
    }

    /// Learns that the step to `level` cannot reach `nogood`, which it generalises. It tries the
    /// levels above too, up to `top`, which the graph must have.
    pub fn learn(&mut self, nogood: &mut Vec<AtomId>, mut level: Level, top: Level) {
        if self.generalises {
            self.generalise(nogood, level);
        }
        while level < top && self.is_relatively_inductive(nogood, level + 1) {
            level += 1;
        }
        self.shared.activity.reward(nogood);
        self.store(Nogood { atoms: nogood, level, origin: Origin::Regression });
    }

    /// Tries to raise a stored nogood by one level.
    pub fn push(&mut self, nogood: NogoodId) -> bool {
        let level = self.shared.nogoods.level(nogood) + 1;
        let mut atoms = self.shared.nogoods.atoms(nogood).to_vec();
        atoms.sort_unstable();
        let holds = self.is_relatively_inductive(&mut atoms, level);
        if holds {
            self.store(Nogood { atoms: &atoms, level, origin: Origin::Regression });
        }
        holds
    }

    fn store(&mut self, nogood: Nogood) {
        let (id, is_new) = self.shared.nogoods.insert(nogood);
        self.learned += 1;
        if is_new && let Some(images) = &mut self.images {
            images.add(id, nogood.atoms);
        }
        if nogood.atoms.len() <= self.shared.tuning.max_shared_nogood_len {
            self.exports.push((nogood.atoms.to_vec(), nogood.level));
        }
    }

    /// Tries the nogood without each atom in turn, the least active first.
    fn generalise(&mut self, nogood: &mut Vec<AtomId>, level: Level) {
        let mut order = std::mem::take(&mut self.order);
        let mut candidate = std::mem::take(&mut self.candidate);
        order.clone_from(nogood);
        let activity = &self.shared.activity;
        order.sort_unstable_by(|&a, &b| activity.of(a).total_cmp(&activity.of(b)));
        let mut failed_drops = 0;
        for &dropped in &order {
            candidate.clear();
            candidate.extend(nogood.iter().filter(|&&atom| atom != dropped));
            if candidate.len() == nogood.len() {
                // An earlier success has dropped this atom too.
                continue;
            }
            if self.is_relatively_inductive(&mut candidate, level) {
                std::mem::swap(nogood, &mut candidate);
                failed_drops = 0;
            } else {
                failed_drops += 1;
                if failed_drops >= self.shared.tuning.max_failed_drops && !self.is_thorough {
                    break;
                }
            }
        }
        (self.order, self.candidate) = (order, candidate);
    }

    /// Whether a short search shows that `atoms` are a nogood of `level`, by the argument above. If
    /// so, they shrink to those that the search blames.
    ///
    /// The search is for one step. Each solution that a known argument rules out is rejected, and
    /// the first that none does ends the test: nothing is regressed further.
    fn is_relatively_inductive(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> bool {
        let init = &self.shared.graph.task.init;
        if atoms.iter().all(|&atom| init.contains(atom)) {
            return false;
        }
        self.induction_step.start(&mut self.shared, atoms, level);
        let node_limit = self.shared.effort.nodes + self.shared.tuning.max_nodes_per_induction_test;
        let mut below = std::mem::take(&mut self.below);
        let is_inductive = loop {
            match self.induction_step.run(&mut self.shared, node_limit) {
                SearchStatus::Impossible => break true,
                SearchStatus::Paused => break false,
                SearchStatus::Solved if self.induction_step.needs_whole_goal() => {
                    self.induction_step.reject(atoms)
                }
                SearchStatus::Solved => {
                    self.induction_step.sub_goal(&mut below);
                    if level == 1 || !self.rules_out(&mut below, level - 1) {
                        break false;
                    }
                    self.induction_step.reject(&below);
                }
            }
        };
        if is_inductive {
            // The cause is not initial either: persistence alone would have supported it.
            self.induction_step.nogood(&self.shared.graph, atoms);
        }
        self.below = below;
        is_inductive
    }
}
