//! Lex-leader symmetry breaking (Crawford, Ginsberg, Luks and Roy 1996): rules out most images of a
//! plan, and never the lexicographically first.
//!
//! Actions are ordered as they are encoded, which is one order for all swaps. For each swap of two
//! neighbours in a class, the plan must not come after its image. The first plan of each orbit
//! meets all these constraints, and any prefix of them.

use rustc_hash::FxHashSet;

use super::clauses::{Clauses, Lit, TRUE};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::analysis::symmetry::{Swap, Symmetry, permute_action};
use crate::planning::ground::{ActionId, GroundTask};

index_type!(struct SwapId);

pub(super) struct LexLeader {
    /// For each action, the swaps that move it to a later action, and that action.
    images: Lists<ActionId, (SwapId, ActionId)>,
    /// For each swap, a literal that is true if the plan equals its image so far.
    equal_so_far: IdVec<SwapId, Lit>,
}

impl LexLeader {
    pub fn new(task: &GroundTask, symmetry: &Symmetry) -> Self {
        let mut swaps: IdVec<SwapId, Swap> = IdVec::default();
        let mut swaps_of = IdVec::filled(Vec::new(), symmetry.class_of.len());
        for pair in symmetry.classes.entries().flat_map(|(_, class)| class.windows(2)) {
            let id = swaps.push(Swap { one: pair[0], other: pair[1] });
            pair.iter().for_each(|&object| swaps_of[object].push(id));
        }
        let (mut images, mut buffer) = (Lists::default(), Vec::new());
        for action in task.ops.actions.ids() {
            let objects = task.call(action).map_or(&[][..], |(_, objects)| objects);
            images.push(objects.iter().flat_map(|&object| &swaps_of[object]).filter_map(|&id| {
                let image = permute_action(task, |it| swaps[id].apply(it), action, &mut buffer)?;
                (image.index() > action.index()).then_some((id, image))
            }));
        }
        Self { images, equal_so_far: IdVec::filled(TRUE, swaps.len()) }
    }

    /// Extends the order by `actions` of one step, in rising order. Their images must be among
    /// them.
    pub fn extend(
        &mut self,
        clauses: &mut Clauses,
        actions: &[ActionId],
        runs: impl Fn(ActionId) -> Lit,
    ) {
        // The actions of one move have one literal.
        let mut compared = FxHashSet::default();
        for &action in actions {
            for &(swap, image) in &self.images[action] {
                let (before, own, theirs) = (self.equal_so_far[swap], runs(action), runs(image));
                if own == theirs || !compared.insert((swap, own.min(theirs), own.max(theirs))) {
                    continue;
                }
                let after = clauses.fresh();
                clauses.add([-before, own, -theirs]);
                clauses.add([-before, own, after]);
                clauses.add([-before, -theirs, after]);
                self.equal_so_far[swap] = after;
            }
        }
    }
}
