//! Interchangeable objects, and how permuting them moves atoms and actions.
//!
//! Any permutation within the classes maps the initial state, the goal and the actions to
//! themselves. So it maps plans to plans of the same length, and a set of atoms that `k` steps
//! cannot reach to another such set. [`detect`] proposes classes from the lifted task, and only
//! those that [`verify`] confirms on the ground task are used.
//!
//! Costs play no part, so an image may cost more than its plan. A search for the least cost would
//! have to verify them too.

mod detect;
mod verify;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, Lists, index_type};
use crate::planning::ground::{ActionId, AtomId, GroundTask};
use crate::planning::pddl::model::{Model, ObjectId};
use crate::planning::tuning::SymmetryTuning;

index_type!(pub(crate) struct ClassId);
index_type!(
    /// A set of atoms that permutations turn into each other.
    pub(crate) struct Orbit
);
index_type!(
    /// An atom with one of its objects blanked out.
    pub(crate) struct Template
);

/// The permutation that exchanges two objects.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Swap {
    pub one: ObjectId,
    pub other: ObjectId,
}

impl Swap {
    pub fn apply(self, object: ObjectId) -> ObjectId {
        match object {
            _ if object == self.one => self.other,
            _ if object == self.other => self.one,
            _ => object,
        }
    }
}

/// An argument of an [`Orbit`] or a [`Template`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Object(ObjectId),
    /// The atom's so-manyth movable object.
    Movable(ClassId, usize),
    Blank,
}

#[derive(Debug, Default)]
pub(crate) struct Symmetry {
    pub classes: Lists<ClassId, ObjectId>,
    pub class_of: IdVec<ObjectId, Option<ClassId>>,
    /// An atom's objects that belong to a class, each once, with the template that blanks it out.
    pub movable: Lists<AtomId, (ObjectId, Template)>,
    pub orbit: IdVec<AtomId, Orbit>,
}

impl Symmetry {
    /// `None` if no atom mentions an interchangeable object.
    pub fn find(
        model: &Model,
        task: &GroundTask,
        tuning: SymmetryTuning,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let candidates = detect::interchangeable(model, tuning);
        if candidates.len() == 0 {
            return Ok(None);
        }
        let classes =
            verify::symmetric_classes(task, &candidates, model.objects.len(), tuning, control)?;
        let class_of = class_of_each(&classes, model.objects.len());
        let mut symmetry = Self { classes, class_of, ..Self::default() };
        symmetry.classify_atoms(task);
        Ok((symmetry.movable.total_len() > 0).then_some(symmetry))
    }

    fn classify_atoms(&mut self, task: &GroundTask) {
        let mut orbits = IndexSet::with_hasher(FxBuildHasher);
        let mut templates = IndexSet::with_hasher(FxBuildHasher);
        for literal in task.literals.iter() {
            let fact = literal.map(|literal| task.facts.get(literal.fact));
            let head = literal.zip(fact).map(|(literal, fact)| (literal.positive, fact.0));
            let objects = fact.map_or(&[][..], |fact| fact.1);
            let mut movable = IndexSet::with_hasher(FxBuildHasher);
            let slot = |&object: &ObjectId| match self.class_of[object] {
                Some(class) => Slot::Movable(class, movable.insert_full(object).0),
                None => Slot::Object(object),
            };
            let slots: Vec<Slot> = objects.iter().map(slot).collect();
            self.orbit.push(Orbit::new(orbits.insert_full((head, slots)).0));
            self.movable.push(movable.into_iter().map(|blanked| {
                let slot =
                    |&object| if object == blanked { Slot::Blank } else { Slot::Object(object) };
                let slots: Vec<Slot> = objects.iter().map(slot).collect();
                (blanked, Template::new(templates.insert_full((head, slots)).0))
            }));
        }
    }
}

fn class_of_each(
    classes: &Lists<ClassId, ObjectId>,
    object_count: usize,
) -> IdVec<ObjectId, Option<ClassId>> {
    let mut class_of = IdVec::filled(None, object_count);
    classes.inverse_pairs().for_each(|(object, class)| class_of[object] = Some(class));
    class_of
}

/// The image of `action` under a permutation of the objects. `buffer` is scratch space.
pub(crate) fn permute_action(
    task: &GroundTask,
    permute: impl Fn(ObjectId) -> ObjectId,
    action: ActionId,
    buffer: &mut Vec<ObjectId>,
) -> Option<ActionId> {
    let Some((schema, objects)) = task.call(action) else { return Some(action) };
    buffer.clear();
    buffer.extend(objects.iter().copied().map(permute));
    // The actions of one call differ in their values, and map to those of its image in order.
    let first = task.action_of_call[task.ops.actions[action].call?]?;
    let call = task.calls.find(schema, buffer)?;
    let image = task.action_of_call[call]?.index() + action.index() - first.index();
    (task.ops.actions.as_slice().get(image)?.call == Some(call)).then(|| ActionId::new(image))
}
