//! Ground task to planning graph (Blum and Furst 1997): which atoms, and which pairs, may hold
//! after so many steps.
//!
//! Atoms and operators only appear, and mutexes only disappear. So each atom and operator stores
//! its first level, and a level shares every mutex row that has not changed with the level before.
//! Levels past the fixed point cost nothing. Mutexes between operators are never stored: they
//! follow from the atoms.
//!
//! Invariants:
//!
//! - No state that `k` steps reach holds an atom that is missing from level `k`, or a pair that is
//!   mutex there.
//! - The graph does not depend on the order of atoms and operators, so a symmetry of the ground
//!   task is one of the graph.

mod expand;
mod supporter;

use std::sync::Arc;

pub(crate) use supporter::Supporter;

use crate::bits::{Bits, Row};
use crate::control::Control;
use crate::index::IdVec;
use crate::planning::ground::{
    Access, AtomId, GroundTask, Level, NEVER, OpId, StepMember, interference,
};
use crate::planning::limits::Halt;
use crate::planning::tuning::GraphTuning;

/// The atoms of one level.
#[derive(Debug)]
pub(crate) struct Layer {
    present: Bits<AtomId>,
    /// A row for each atom up to the last present one, without its trailing empty words.
    mutexes: IdVec<AtomId, Arc<[u64]>>,
}

impl Layer {
    pub fn present(&self) -> Row<'_, AtomId> {
        self.present.row()
    }

    /// The present atoms that are mutex with the present `atom`.
    #[inline(always)]
    pub fn mutexes(&self, atom: AtomId) -> Row<'_, AtomId> {
        Bits::from_words(&self.mutexes[atom])
    }

    /// The first two of the present `atoms` that are mutex.
    pub fn mutex_pair(&self, atoms: &[AtomId]) -> Option<[AtomId; 2]> {
        atoms.iter().enumerate().find_map(|(position, &one)| {
            let row = self.mutexes(one);
            atoms[..position].iter().find(|&&other| row.contains(other)).map(|&other| [other, one])
        })
    }

    /// Whether `atoms` are all present and free of mutexes.
    pub fn admits(&self, atoms: &[AtomId]) -> bool {
        atoms.iter().all(|&atom| self.present.contains(atom)) && self.mutex_pair(atoms).is_none()
    }
}

/// Why two operators cannot share a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpMutex {
    /// One deletes this atom, and the other needs or adds it.
    Interference(AtomId),
    /// They need these two atoms, which are mutex.
    CompetingNeeds(AtomId, AtomId),
}

#[derive(Clone, Debug)]
pub(crate) struct Graph<'a> {
    pub task: &'a GroundTask,
    tuning: GraphTuning,
    layers: Vec<Arc<Layer>>,
    is_fixed: bool,
    goal_level: Option<Level>,
    atom_level: IdVec<AtomId, Level>,
    /// The first step that an operator can be in.
    op_level: IdVec<OpId, Level>,
    /// The operators that have appeared, in that order.
    ops: Vec<OpId>,
    waiting: Vec<OpId>,
    /// For each atom the operators that add it without needing it, in the order of appearance.
    achievers: IdVec<AtomId, Vec<OpId>>,
    /// The effort so far, in words.
    work: u64,
    work_to_goal: u64,
}

impl<'a> Graph<'a> {
    pub fn new(task: &'a GroundTask, tuning: GraphTuning) -> Self {
        let nothing: Arc<[u64]> = Arc::new([]);
        let mutexes = IdVec::filled(nothing, task.init.count());
        let level = |atom| if task.init.contains(atom) { 0 } else { NEVER };
        Self {
            task,
            tuning,
            layers: vec![Arc::new(Layer { present: task.init.clone(), mutexes })],
            is_fixed: false,
            goal_level: task.is_goal_state(task.init.row()).then_some(0),
            atom_level: task.literals.ids().map(level).collect(),
            op_level: IdVec::filled(NEVER, task.ops.len()),
            ops: Vec::new(),
            waiting: task.ops.ids().collect(),
            achievers: IdVec::filled(Vec::new(), task.atom_count()),
            work: 0,
            work_to_goal: 0,
        }
    }

    /// The highest level that is stored.
    pub fn top(&self) -> Level {
        self.layers.len() as Level - 1
    }

    /// The first level that equals all above it, once that is known.
    pub fn fixed_point(&self) -> Option<Level> {
        self.is_fixed.then(|| self.top())
    }

    /// The first level that admits the goal, once that is known.
    pub fn goal_level(&self) -> Option<Level> {
        self.goal_level
    }

    /// Makes `level` and the steps up to it available.
    pub fn expand_to(&mut self, level: Level, control: &Control) -> Result<(), Halt> {
        while !self.is_fixed && self.top() < level {
            expand::add_level(self, control)?;
        }
        Ok(())
    }

    /// Whether it has the levels that a search starts with: up to the goal's, and on to the fixed
    /// point if that is cheap beside those. The fixed point or `last_level` may come before the
    /// goal.
    pub fn is_ready(&self, last_level: Level) -> bool {
        let GraphTuning { max_work_ratio, words_towards_fixed_point, .. } = self.tuning;
        self.is_fixed
            || match self.goal_level {
                None => self.top() >= last_level,
                Some(0) => true,
                Some(_) => {
                    self.work >= max_work_ratio * self.work_to_goal + words_towards_fixed_point
                }
            }
    }

    /// No plan has fewer steps.
    pub fn lower_bound(&self) -> Level {
        self.goal_level.unwrap_or(self.top() + 1)
    }

    /// What a level with all of `task` takes at least.
    pub fn ticks_per_level(task: &GroundTask, tuning: GraphTuning) -> u64 {
        expand::words_per_level(task.atom_count(), task.ops.len(), tuning) / tuning.words_per_tick
    }

    pub fn ticks(&self) -> u64 {
        self.work / self.tuning.words_per_tick
    }

    #[inline(always)]
    pub fn layer(&self, level: Level) -> &Layer {
        debug_assert!(self.is_fixed || level <= self.top());
        &self.layers[level.min(self.top()) as usize]
    }

    pub fn atom_level(&self, atom: AtomId) -> Level {
        self.atom_level[atom]
    }

    #[inline(always)]
    pub fn op_level(&self, op: OpId) -> Level {
        self.op_level[op]
    }

    /// The operators that have appeared, in that order.
    pub fn ops(&self) -> &[OpId] {
        &self.ops
    }

    /// The operators of `step` that make `atom` true, the earliest first.
    #[inline(always)]
    pub fn achievers(&self, atom: AtomId, step: Level) -> &[OpId] {
        let all = &self.achievers[atom];
        &all[..all.partition_point(|&op| self.op_level[op] <= step)]
    }

    /// Why `one` and `other` cannot both be in `step`, if that is so.
    pub fn op_mutex<M: StepMember>(&self, one: M, other: M, step: Level) -> Option<OpMutex> {
        interference(self.task, one, other).map(OpMutex::Interference).or_else(|| {
            let theirs = other.atoms(self.task, Access::Need);
            one.atoms(self.task, Access::Need).iter().find_map(|&need| {
                let row = self.layer(step - 1).mutexes(need);
                let rival = theirs.iter().find(|&&rival| row.contains(rival));
                rival.map(|&rival| OpMutex::CompetingNeeds(need, rival))
            })
        })
    }

    /// Whether `atom` is false at `level` after any step into it that holds `op`.
    pub fn falsifies(&self, op: OpId, atom: AtomId, level: Level) -> bool {
        let rivals = self.layer(level).mutexes(atom);
        self.task.ops.deletes[op].contains(&atom)
            || self.task.true_after[op].iter().any(|&other| rivals.contains(other))
    }
}
