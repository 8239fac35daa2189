//! Checks on the ground task that a class of objects is a symmetry of it.
//!
//! The engines rely on more than that plans map to plans: they take the planning graph to be
//! symmetric, and so the operators that it is made of. A class passes if each of its permutations
//! maps the atoms, the initial state and the goal to themselves, and each action to one with the
//! same operators. One swap and one rotation generate all permutations, so two are tried.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{ClassId, class_of_each, permute_action};
use crate::control::{Control, Stop};
use crate::index::{IdVec, Lists};
use crate::planning::ground::{ActionId, AtomId, ChoiceId, GroundTask, Literal, OpId, OpKind};
use crate::planning::pddl::model::ObjectId;
use crate::planning::tuning::SymmetryTuning;

/// Those of `classes` whose permutations map `task` to itself.
pub(super) fn symmetric_classes(
    task: &GroundTask,
    classes: &Lists<ClassId, ObjectId>,
    object_count: usize,
    tuning: SymmetryTuning,
    control: &Control,
) -> Result<Lists<ClassId, ObjectId>, Stop> {
    let mentions = Mentions::new(task, classes, object_count);
    let mut permutation = Permutation::identity(task, object_count);
    let size = |action| action_size(task, action);
    let task_size: usize = task.ops.actions.ids().map(size).sum();
    let mut effort_left = tuning.spare_verification + tuning.verification_passes * task_size;
    let mut verified = Lists::default();
    for (class, members) in classes.entries() {
        control.check()?;
        let (atoms, actions) = (&mentions.atoms[class], &mentions.actions[class]);
        let Some(left) = effort_left.checked_sub(actions.iter().copied().map(size).sum()) else {
            continue;
        };
        effort_left = left;
        let mut holds = |cycle| permutation.is_automorphism(cycle, atoms, actions);
        if holds(&members[..2]) && (members.len() == 2 || holds(members)) {
            verified.push(members.iter().copied());
        }
    }
    Ok(verified)
}

fn atoms_of(task: &GroundTask, op: OpId) -> [&[AtomId]; 3] {
    [&task.ops.needs[op], &task.ops.adds[op], &task.ops.deletes[op]]
}

fn action_size(task: &GroundTask, action: ActionId) -> usize {
    let size = |op| 1 + atoms_of(task, op).iter().map(|atoms| atoms.len()).sum::<usize>();
    task.ops.of_action(action).map(size).sum()
}

/// What mentions an object of each class. Its permutations leave all else in place.
struct Mentions {
    atoms: Lists<ClassId, AtomId>,
    actions: Lists<ClassId, ActionId>,
}

impl Mentions {
    fn new(task: &GroundTask, classes: &Lists<ClassId, ObjectId>, object_count: usize) -> Self {
        let class_of = class_of_each(classes, object_count);
        let classes_of = |objects: &'_ [ObjectId], found: &mut Vec<ClassId>| {
            found.extend(objects.iter().filter_map(|&object| class_of[object]));
        };
        let distinct = |found: &mut Vec<ClassId>| {
            found.sort_unstable();
            found.dedup();
        };
        let (mut of_atom, mut of_action) = (Lists::default(), Lists::default());
        let mut found = Vec::new();
        for literal in task.literals.iter() {
            classes_of(literal.map_or(&[], |literal| task.facts.get(literal.fact).1), &mut found);
            distinct(&mut found);
            of_atom.push(found.drain(..));
        }
        for action in task.ops.actions.ids() {
            classes_of(task.call(action).map_or(&[], |(_, objects)| objects), &mut found);
            for &atom in task.ops.of_action(action).flat_map(|op| atoms_of(task, op)).flatten() {
                found.extend_from_slice(&of_atom[atom]);
            }
            distinct(&mut found);
            of_action.push(found.drain(..));
        }
        Self {
            atoms: Lists::grouped(classes.len(), of_atom.inverse_pairs()),
            actions: Lists::grouped(classes.len(), of_action.inverse_pairs()),
        }
    }
}

/// Numbers operators by their *shape*: their atoms and the options of their choices, in any order.
struct Shapes<'a> {
    task: &'a GroundTask,
    /// The needs, adds and deletes, and the shape of each choice that is demanded.
    of_ops: IndexSet<([Vec<AtomId>; 3], Vec<usize>), FxBuildHasher>,
    /// The shape of each option; `None` for the main operator, where a conditional effect demands
    /// it.
    of_choices: IndexSet<Vec<Option<usize>>, FxBuildHasher>,
    /// The choices of the current action, which its operators may share.
    seen: FxHashMap<ChoiceId, usize>,
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}

impl<'a> Shapes<'a> {
    fn new(task: &'a GroundTask) -> Self {
        Self {
            task,
            of_ops: IndexSet::default(),
            of_choices: IndexSet::default(),
            seen: FxHashMap::default(),
        }
    }

    fn of_action(&mut self, main: OpId, rename: &impl Fn(AtomId) -> AtomId) -> usize {
        self.seen.clear();
        self.of_op(main, rename)
    }

    fn of_op(&mut self, op: OpId, rename: &impl Fn(AtomId) -> AtomId) -> usize {
        let mut choices = Vec::new();
        for &choice in &self.task.ops.demands[op] {
            choices.push(self.of_choice(choice, rename));
        }
        let atoms =
            atoms_of(self.task, op).map(|it| sorted(it.iter().copied().map(rename).collect()));
        self.of_ops.insert_full((atoms, sorted(choices))).0
    }

    fn of_choice(&mut self, choice: ChoiceId, rename: &impl Fn(AtomId) -> AtomId) -> usize {
        if let Some(&shape) = self.seen.get(&choice) {
            return shape;
        }
        let (ops, mut options) = (&self.task.ops, Vec::new());
        for &option in &ops.options[choice] {
            options.push((ops.kind[option] != OpKind::Main).then(|| self.of_op(option, rename)));
        }
        let shape = self.of_choices.insert_full(sorted(options)).0;
        self.seen.insert(choice, shape);
        shape
    }
}

/// The images of objects and atoms. Between two checks it is the identity.
struct Permutation<'a> {
    task: &'a GroundTask,
    atom_of: FxHashMap<Literal, AtomId>,
    objects: IdVec<ObjectId, ObjectId>,
    atoms: IdVec<AtomId, AtomId>,
    buffer: Vec<ObjectId>,
}

impl<'a> Permutation<'a> {
    fn identity(task: &'a GroundTask, object_count: usize) -> Self {
        let literals = task.literals.entries();
        Self {
            task,
            atom_of: literals.filter_map(|(atom, &literal)| Some((literal?, atom))).collect(),
            objects: crate::index::indices(object_count).collect(),
            atoms: task.literals.ids().collect(),
            buffer: Vec::new(),
        }
    }

    /// Whether moving each object of `cycle` to the next maps the task to itself. Only `atoms` and
    /// `actions` mention these objects.
    fn is_automorphism(
        &mut self,
        cycle: &[ObjectId],
        atoms: &[AtomId],
        actions: &[ActionId],
    ) -> bool {
        for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            self.objects[from] = to;
        }
        let holds = atoms.iter().all(|&atom| self.map_atom(atom).is_some())
            && actions.iter().all(|&action| self.keeps_operators(action));
        cycle.iter().for_each(|&object| self.objects[object] = object);
        atoms.iter().for_each(|&atom| self.atoms[atom] = atom);
        holds
    }

    /// Notes the image of `atom`, if there is one with the same part in the start and the goal.
    fn map_atom(&mut self, atom: AtomId) -> Option<()> {
        let task = self.task;
        let literal = task.literals[atom]?;
        let (predicate, objects) = task.facts.get(literal.fact);
        self.buffer.clear();
        self.buffer.extend(objects.iter().map(|&object| self.objects[object]));
        let fact = task.facts.find(predicate, &self.buffer)?;
        let image = *self.atom_of.get(&Literal { fact, ..literal })?;
        let part = |atom| (task.init.contains(atom), task.goal.binary_search(&atom).is_ok());
        (part(atom) == part(image)).then(|| self.atoms[atom] = image)
    }

    fn keeps_operators(&mut self, action: ActionId) -> bool {
        let task = self.task;
        let image = permute_action(task, |object| self.objects[object], action, &mut self.buffer);
        let Some(image) = image else { return false };
        let [own, theirs] = [action, image].map(|action| task.ops.main_of(action));
        if !task.ops.is_plain(own) || !task.ops.is_plain(theirs) {
            let mut shapes = Shapes::new(task);
            return shapes.of_action(own, &|atom| self.atoms[atom])
                == shapes.of_action(theirs, &|atom| atom);
        }
        // The same comparison without allocating: the lists are sorted and free of repeats.
        atoms_of(task, own).into_iter().zip(atoms_of(task, theirs)).all(|(own, theirs)| {
            own.len() == theirs.len()
                && own.iter().all(|&atom| theirs.binary_search(&self.atoms[atom]).is_ok())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::{Idx, indices};
    use crate::planning::ground::{Grounding, ground};
    use crate::planning::pddl::Task;

    /// Whether `a`, `b` and `c` pass as one class, whatever the lifted task says of them.
    fn passes(effect: &str, init: &str, goal: &str) -> bool {
        let domain = format!(
            "(define (domain d) (:constants a b c) (:predicates (p ?x) (q ?x) (r ?x) (next ?x ?y))
               (:action flip :parameters (?x) :effect (and (not (p ?x)) (q ?x)))
               (:action go :parameters (?x ?y) :precondition (next ?x ?y) :effect {effect}))"
        );
        let problem = format!("(define (problem p) (:domain d) (:init {init}) (:goal {goal}))");
        let (lifted, control) = (Task::parse(&domain, &problem).unwrap(), Control::new());
        let Ok(Grounding::Task(task)) = ground(lifted.model(), &control) else { panic!() };
        let mut classes = Lists::default();
        assert_eq!(classes.push(indices(3)), ClassId::new(0));
        symmetric_classes(&task, &classes, 3, Default::default(), &control).unwrap().len() == 1
    }

    #[test]
    fn a_class_passes_only_if_no_part_of_the_task_tells_its_objects_apart() {
        let (effect, goal) = ("(when (or (p ?x) (q ?y)) (r ?x))", "(forall (?x) (r ?x))");
        let ring = "(p a) (p b) (p c) (next a b) (next b c) (next c a)";
        let init = &format!("{ring} (next b a) (next c b) (next a c)");
        assert!(passes(effect, init, goal));
        assert!(passes("(r ?x)", init, "(exists (?x) (r ?x))"));

        assert!(!passes(effect, ring, goal), "only the rotation holds");
        assert!(!passes(effect, init, "(and (r a) (r b))"), "only the swap holds");
        assert!(!passes(effect, init, "(or (r a) (r b) (and (r c) (q c)))"));
        assert!(!passes(effect, &format!("{init} (q c)"), goal));
        assert!(!passes("(and (r ?x) (not (r c)))", init, goal));
        assert!(!passes("(when (or (p ?x) (q c)) (r ?x))", init, goal));
    }
}
