//! Some reachable states, from a random walk.

use rustc_hash::FxHashMap;

use crate::bits::{BitMatrix, Bits};
use crate::index::{index_type, indices};
use crate::planning::analysis::successors::SuccessorIndex;
use crate::planning::ground::{ActionId, AtomId, GroundTask};
use crate::planning::tuning::ImpliedNeedsTuning;

index_type!(pub(super) struct Moment);

pub(super) struct Sample {
    length: usize,
    true_at: BitMatrix<AtomId, Moment>,
    /// The first few actions of each schema, with the moments before them.
    pub early_actions: Vec<(ActionId, Moment)>,
}

impl Sample {
    /// Each schema that can run is as likely as any other, however many actions it has. From a dead
    /// end, the walk starts over.
    pub fn walk(task: &GroundTask, tuning: ImpliedNeedsTuning) -> Self {
        let (index, mut random) = (SuccessorIndex::new(task), fastrand::Rng::with_seed(0));
        let length = tuning.walk_length.min(tuning.walk_per_action * task.ops.len());
        let mut sample = Self {
            length,
            true_at: BitMatrix::empty(task.atom_count(), length),
            early_actions: Vec::new(),
        };
        let (mut state, mut actions, mut uses) =
            (task.init.clone(), Vec::new(), FxHashMap::default());
        let schema_of = |action: &ActionId| task.call(*action).map(|(schema, _)| schema);
        for moment in indices(length) {
            state.iter().for_each(|atom| _ = sample.true_at.row_mut(atom).insert(moment));
            index.applicable(state.row(), &mut actions);
            actions.sort_unstable_by_key(schema_of);
            let by_schema =
                Vec::from_iter(actions.chunk_by(|one, other| schema_of(one) == schema_of(other)));
            let Some(&action) = random.choice(by_schema).and_then(|it| random.choice(it)) else {
                state.assign(task.init.row());
                continue;
            };
            let uses = uses.entry(schema_of(&action)).and_modify(|it| *it += 1).or_insert(1);
            sample
                .early_actions
                .extend((*uses <= tuning.early_actions).then_some((action, moment)));
            let op = task.ops.main_of(action);
            task.ops.deletes[op].iter().for_each(|&atom| state.remove(atom));
            state.insert_all(task.ops.adds[op].iter().copied());
        }
        sample
    }

    pub fn holds(&self, atom: AtomId, moment: Moment) -> bool {
        self.true_at.row(atom).contains(moment)
    }

    /// Whether `conclusion` was true whenever all of `premises` were.
    pub fn implies(&self, premises: &[AtomId], conclusion: AtomId) -> bool {
        let mut moments = Bits::default();
        moments.fill(self.length);
        premises.iter().for_each(|&atom| moments.intersect(self.true_at.row(atom)));
        moments.row().is_subset(self.true_at.row(conclusion))
    }
}
