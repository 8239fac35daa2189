//! Finds the classes of interchangeable objects in a lifted model.
//!
//! Two objects are interchangeable if they have the same types, no action or rule names either, and
//! swapping them maps the initial state and the goal to themselves. Hashes only propose pairs; each
//! swap is then tested. Swaps that connect a class generate all of its permutations.

use std::hash::{Hash, Hasher};

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashSet, FxHasher};

use super::ClassId;
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists};
use crate::planning::pddl::model::{
    Effect, Formula, FunctionId, Model, ObjectId, PredicateId, Term,
};
use crate::planning::pddl::number::Number;
use crate::planning::tuning::SymmetryTuning;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim<'a> {
    Initial(PredicateId),
    Value(FunctionId, &'a Number),
    Goal(PredicateId, bool),
}

/// Something that the problem says about objects.
type Statement<'a> = (Claim<'a>, &'a [ObjectId]);

/// The classes with two objects or more, each in rising order.
pub(super) fn interchangeable(model: &Model, tuning: SymmetryTuning) -> Lists<ClassId, ObjectId> {
    let mut pinned = Bits::empty(model.objects.len());
    for schema in model.schemas.iter() {
        pin_formula(&schema.precondition, &mut pinned);
        pin_effect(model, &schema.effect, &mut pinned);
    }
    model.rules.iter().for_each(|rule| pin_formula(&rule.body, &mut pinned));
    let goals = goal_literals(model, &mut pinned);
    let initial = model.init.iter().map(|fact| (Claim::Initial(fact.predicate), &*fact.objects));
    // Values that only go into tallies tell no objects apart.
    let values = model.values.iter().filter(|it| model.usage[it.function].steers);
    let values = values.map(|it| (Claim::Value(it.function, &it.value), &*it.objects));
    let goals = goals.iter().map(|(claim, objects)| (*claim, &objects[..]));
    let mut tester =
        SwapTester::new(model, initial.chain(values).chain(goals).collect(), pinned, tuning);

    let mut ranked: Vec<(u64, ObjectId)> =
        model.objects.ids().map(|object| (tester.fingerprint(object), object)).collect();
    ranked.sort_unstable();
    for pair in ranked.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        tester.try_pair(pair[0].1, pair[1].1);
    }
    // Objects that stand in one statement, as on a two-way road, have different fingerprints.
    for position in 0..tester.statements.len() {
        for pair in tester.statements[position].1.windows(2) {
            tester.try_pair(pair[0], pair[1]);
        }
    }
    let class_of = |object: ObjectId| (ObjectId::new(tester.classes.find(object.index())), object);
    let classes = Lists::grouped(model.objects.len(), model.objects.ids().map(class_of));
    let mut large = Lists::default();
    for (_, class) in classes.entries().filter(|(_, class)| class.len() > 1) {
        large.push(class.iter().copied());
    }
    large
}

struct SwapTester<'a> {
    statements: Vec<Statement<'a>>,
    known: FxHashSet<Statement<'a>>,
    mentions: Lists<ObjectId, usize>,
    /// Equal for objects of exactly the same types.
    kind: IdVec<ObjectId, usize>,
    pinned: Bits<ObjectId>,
    classes: UnionFind<usize>,
    effort_left: usize,
}

impl<'a> SwapTester<'a> {
    fn new(
        model: &Model,
        mut statements: Vec<Statement<'a>>,
        pinned: Bits<ObjectId>,
        tuning: SymmetryTuning,
    ) -> Self {
        let mut known = FxHashSet::with_capacity_and_hasher(statements.len(), FxBuildHasher);
        statements.retain(|&statement| known.insert(statement));
        let pairs = statements.iter().enumerate();
        let pairs = pairs.flat_map(|(position, said)| said.1.iter().map(move |&o| (o, position)));
        let mentions = Lists::grouped(model.objects.len(), pairs);
        let mut kind = IdVec::filled(0, model.objects.len());
        let mut kinds = indexmap::IndexSet::new();
        for (id, of_type) in model.types.entries() {
            for &member in &of_type.members {
                kind[member] = 1 + kinds.insert_full((kind[member], id)).0;
            }
        }
        let classes = UnionFind::new(model.objects.len());
        let effort_left =
            tuning.spare_detection + tuning.detection_per_mention * mentions.total_len();
        Self { statements, known, mentions, kind, pinned, classes, effort_left }
    }

    /// A hash of what is said about `object`, with the object itself blanked out.
    fn fingerprint(&self, object: ObjectId) -> u64 {
        let hashes = self.mentions[object].iter().map(|&position| {
            let (claim, objects) = self.statements[position];
            let mut hasher = FxHasher::default();
            claim.hash(&mut hasher);
            objects.iter().for_each(|&other| (other != object).then_some(other).hash(&mut hasher));
            // The hash is nearly linear, so sums of unsquared hashes would collide.
            hasher.finish().wrapping_mul(hasher.finish() | 1)
        });
        hashes.fold(self.kind[object] as u64, u64::wrapping_add)
    }

    fn try_pair(&mut self, one: ObjectId, other: ObjectId) {
        let is_plausible = self.kind[one] == self.kind[other]
            && self.mentions[one].len() == self.mentions[other].len()
            && !self.pinned.contains(one)
            && !self.pinned.contains(other);
        if !is_plausible || self.classes.equiv(one.index(), other.index()) {
            return;
        }
        let mut image = Vec::new();
        for &position in self.mentions[one].iter().chain(&self.mentions[other]) {
            let (claim, objects) = self.statements[position];
            image.clear();
            image.extend(objects.iter().map(|&object| super::Swap { one, other }.apply(object)));
            if self.effort_left == 0 {
                return;
            }
            self.effort_left -= 1;
            let known: &FxHashSet<Statement> = &self.known;
            if !known.contains(&(claim, &image)) {
                return;
            }
        }
        self.classes.union(one.index(), other.index());
    }
}

/// The goal's plain literals. Objects in its other parts are pinned.
fn goal_literals(
    model: &Model,
    pinned: &mut Bits<ObjectId>,
) -> Vec<(Claim<'static>, Vec<ObjectId>)> {
    let mut literals = Vec::new();
    for part in model.goal.conjuncts() {
        let (inner, positive) =
            if let Formula::Not(inner, _) = part { (&**inner, false) } else { (part, true) };
        if let Formula::Atom(atom) = inner
            && let Some(objects) = atom.ground_objects()
        {
            literals.push((Claim::Goal(atom.predicate, positive), objects));
        } else {
            pin_formula(part, pinned);
        }
    }
    literals
}

fn pin_terms(terms: &[Term], pinned: &mut Bits<ObjectId>) {
    for term in terms {
        if let Term::Object(object) = *term {
            pinned.insert(object);
        }
    }
}

fn pin_formula(formula: &Formula, pinned: &mut Bits<ObjectId>) {
    formula.visit_terms(&mut |terms| pin_terms(terms, pinned));
}

fn pin_effect(model: &Model, effect: &Effect, pinned: &mut Bits<ObjectId>) {
    match effect {
        Effect::Add(atom) | Effect::Delete(atom) => pin_terms(&atom.terms, pinned),
        Effect::And(parts, _) => parts.iter().for_each(|part| pin_effect(model, part, pinned)),
        Effect::Forall(_, body, _) => pin_effect(model, body, pinned),
        Effect::When(test, body, _) => {
            pin_formula(test, pinned);
            pin_effect(model, body, pinned);
        }
        Effect::Change(change, _) => {
            let terms = change.amount.fluents().chain([&change.target]);
            terms
                .filter(|it| model.usage[it.function].steers)
                .for_each(|it| pin_terms(&it.terms, pinned));
        }
    }
}
