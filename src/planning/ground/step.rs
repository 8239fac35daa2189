//! Runs the actions of one step forwards on a ground state, by the rule of `interference.rs`.

use rustc_hash::FxHashMap;

use super::interference::{Access, StepMember};
use super::task::{ActionId, AtomId, GroundTask, OpId, OpKind};
use crate::bits::{Bits, Row};

pub(crate) struct Stepper<'a> {
    task: &'a GroundTask,
    /// The operators that take effect in the current step.
    firing: Vec<OpId>,
    /// The action that has a harmful effect on an atom in the current step; `None` if several do.
    writer: FxHashMap<(Access, AtomId), Option<ActionId>>,
    /// Operators looked at so far.
    pub work: u64,
}

impl<'a> Stepper<'a> {
    pub fn new(task: &'a GroundTask) -> Self {
        Self { task, firing: Vec::new(), writer: FxHashMap::default(), work: 0 }
    }

    /// Applies `action`, which must be able to run.
    #[inline]
    pub fn run(&mut self, action: ActionId, state: &mut Bits<AtomId>) {
        self.firing.clear();
        self.note_firing(action, state.row());
        self.write(state);
    }

    /// What the last step has added, whether or not it was true before.
    pub fn added(&self) -> impl Iterator<Item = AtomId> {
        self.firing.iter().flat_map(|&op| &self.task.ops.adds[op]).copied()
    }

    /// Applies `step`, or leaves `state` as it is and names an action that cannot run. Plain
    /// actions must be known not to interfere; that does not depend on the state.
    pub fn apply(&mut self, step: &[ActionId], state: &mut Bits<AtomId>) -> Result<(), ActionId> {
        let ops = &self.task.ops;
        let may_interfere = || step.iter().any(|&action| !ops.is_plain(ops.main_of(action)));
        self.apply_checking(step, state, may_interfere)
    }

    /// Like [`Self::apply`], where plain actions may interfere too.
    pub fn apply_any(
        &mut self,
        step: &[ActionId],
        state: &mut Bits<AtomId>,
    ) -> Result<(), ActionId> {
        self.apply_checking(step, state, || true)
    }

    fn apply_checking(
        &mut self,
        step: &[ActionId],
        state: &mut Bits<AtomId>,
        may_interfere: impl Fn() -> bool,
    ) -> Result<(), ActionId> {
        self.firing.clear();
        for &action in step {
            if !self.task.can_run(action, state.row()) {
                self.work += 1;
                return Err(action);
            }
            self.note_firing(action, state.row());
        }
        if step.len() > 1 && may_interfere() {
            self.check_independence(step, state.row())?;
        }
        self.write(state);
        Ok(())
    }

    #[inline]
    fn note_firing(&mut self, action: ActionId, state: Row<AtomId>) {
        let task = self.task;
        for op in task.ops.of_action(action) {
            self.work += 1;
            let fires = match task.ops.kind[op] {
                OpKind::Main => true,
                OpKind::EffectFires => task.ops.holds(op, &|atom| state.contains(atom)),
                OpKind::Disjunct | OpKind::EffectSkipped => false,
            };
            if fires {
                self.firing.push(op);
            }
        }
    }

    #[inline]
    fn write(&self, state: &mut Bits<AtomId>) {
        let ops = &self.task.ops;
        for &op in &self.firing {
            ops.deletes[op].iter().for_each(|&atom| state.remove(atom));
            state.insert_all(ops.adds[op].iter().copied());
        }
    }

    /// Which helpers run depends on the state, so their interference does too. An action passes if
    /// some choice of its options needs nothing that the others' effects conflict with.
    fn check_independence(
        &mut self,
        step: &[ActionId],
        state: Row<AtomId>,
    ) -> Result<(), ActionId> {
        let (task, ops) = (self.task, &self.task.ops);
        self.writer.clear();
        // Only needs and adds are tested below, so only what conflicts with those is noted.
        let can_harm =
            |it: &Access| it.conflicts_with(Access::Need) || it.conflicts_with(Access::Add);
        for effect in Access::ALL.into_iter().filter(can_harm) {
            for &op in &self.firing {
                for &atom in op.atoms(task, effect) {
                    let entry = self.writer.entry((effect, atom));
                    entry.and_modify(|sole| *sole = None).or_insert(Some(ops.action_of[op]));
                }
            }
        }
        let may = |action, access: Access, atom| {
            let mut writers = access.conflicting().filter_map(|it| self.writer.get(&(it, atom)));
            writers.all(|&writer| writer == Some(action))
        };
        let is_undone =
            |&op: &OpId| ops.adds[op].iter().any(|&a| !may(ops.action_of[op], Access::Add, a));
        let is_threatened = |&action: &ActionId| {
            let is_usable = |atom| state.contains(atom) && may(action, Access::Need, atom);
            !ops.holds(ops.main_of(action), &is_usable)
        };
        let undone = self.firing.iter().copied().find(is_undone).map(|op| ops.action_of[op]);
        undone.or_else(|| step.iter().copied().find(is_threatened)).map_or(Ok(()), Err)
    }
}
