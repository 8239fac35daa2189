//! Remembers for which bindings a quantified effect can fire.
//!
//! In `(forall (?y) (when (and (next ?x ?y) …) …))`, where no action changes `next`, that conjunct
//! is the effect's *guard*. It lets few `?y` pass, and the same ones in every action with the same
//! `?x`. So they are found once for each `?x`, in the order in which the quantifier takes them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instantiate::{Binding, Changes};
use crate::index::IdVec;
use crate::planning::pddl::model::{
    Effect, Formula, Model, ObjectId, PredicateId, Term, VariableId,
};

/// The most objects that are remembered at a time.
pub(super) const MAX_REMEMBERED: usize = 1 << 22;
/// What an entry takes besides its objects, counted in objects.
const ENTRY_OVERHEAD: usize = 32;

pub(super) struct Guard<'a> {
    pub conjuncts: Vec<&'a Formula>,
    /// The variables that it reads and that the quantifier does not bind.
    outer: Vec<VariableId>,
}

/// A quantifier's body, by its place in the model.
type Address = *const Effect;

/// A guarded effect, with the objects of its guard's outer variables.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Situation(Address, Vec<ObjectId>);

/// The objects of the quantified variables, one binding after another.
pub(super) type Passing = Rc<[ObjectId]>;

#[derive(Default)]
pub(super) struct Guards<'a> {
    of_body: FxHashMap<Address, Rc<Guard<'a>>>,
    passing: FxHashMap<Situation, Passing>,
    remembered: usize,
}

impl<'a> Guards<'a> {
    pub fn new(model: &'a Model, changes: &IdVec<PredicateId, Changes>) -> Self {
        let mut guards = Self::default();
        model.schemas.iter().for_each(|schema| guards.find_in(&schema.effect, changes));
        guards
    }

    fn find_in(&mut self, effect: &'a Effect, changes: &IdVec<PredicateId, Changes>) {
        match effect {
            Effect::And(parts, _) => parts.iter().for_each(|part| self.find_in(part, changes)),
            Effect::When(_, body, _) => self.find_in(body, changes),
            Effect::Forall(variables, body, _) => {
                if let Some(guard) = Guard::of(variables, body, changes) {
                    self.of_body.insert(&raw const **body, Rc::new(guard));
                }
                self.find_in(body, changes);
            }
            Effect::Add(_) | Effect::Delete(_) | Effect::Change(..) => {}
        }
    }

    /// The guard of a quantifier's `body`, if it has one, and the situation under `binding`.
    pub fn of(&self, body: &Effect, binding: &Binding) -> Option<(Rc<Guard<'a>>, Situation)> {
        let address: Address = body;
        let guard = self.of_body.get(&address)?;
        let objects = guard.outer.iter().map(|&variable| binding[variable]).collect();
        Some((Rc::clone(guard), Situation(address, objects)))
    }

    pub fn recall(&self, situation: &Situation) -> Option<Passing> {
        self.passing.get(situation).cloned()
    }

    pub fn remember(&mut self, situation: Situation, passing: Passing) {
        if self.remembered > MAX_REMEMBERED {
            self.passing.clear();
            self.remembered = 0;
        }
        self.remembered += ENTRY_OVERHEAD + situation.1.len() + passing.len();
        self.passing.insert(situation, passing);
    }
}

impl<'a> Guard<'a> {
    fn of(
        variables: &[VariableId],
        body: &'a Effect,
        changes: &IdVec<PredicateId, Changes>,
    ) -> Option<Self> {
        let Effect::When(test, ..) = body else { return None };
        let is_static = |predicate| matches!(changes[predicate], Changes::NONE);
        let (mut conjuncts, mut outer) = (Vec::new(), Vec::new());
        for conjunct in test.conjuncts() {
            if let Some(read) = variables_read(conjunct, &is_static) {
                conjuncts.push(conjunct);
                outer.extend(read.into_iter().filter(|variable| !variables.contains(variable)));
            }
        }
        outer.sort_unstable();
        outer.dedup();
        (!conjuncts.is_empty() && !variables.is_empty()).then_some(Self { conjuncts, outer })
    }
}

/// The variables of `formula`, unless it has a quantifier, a comparison, or a predicate that is not
/// `allowed`.
pub(super) fn variables_read(
    formula: &Formula,
    allowed: &impl Fn(PredicateId) -> bool,
) -> Option<Vec<VariableId>> {
    let among = |terms: &[Term]| {
        let variable = |term: &Term| if let Term::Variable(id) = *term { Some(id) } else { None };
        terms.iter().filter_map(variable).collect()
    };
    match formula {
        Formula::Atom(atom) => allowed(atom.predicate).then(|| among(&atom.terms)),
        Formula::Equal(left, right, _) => Some(among(&[*left, *right])),
        Formula::Not(inner, _) => variables_read(inner, allowed),
        Formula::And(parts, _) | Formula::Or(parts, _) => {
            let each = parts.iter().map(|part| variables_read(part, allowed));
            Some(each.collect::<Option<Vec<_>>>()?.concat())
        }
        Formula::Compare(..) | Formula::Forall(..) | Formula::Exists(..) => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::control::Control;
    use crate::planning::ground::{Grounding, ground};
    use crate::planning::pddl::Task;

    fn operators(effect: &str) -> String {
        let domain = format!(
            "(define (domain d) (:predicates (next ?x ?y) (lit ?x) (seen ?x ?y))
               (:action spread :parameters (?x ?w) :precondition (lit ?x)
                 :effect (forall (?y ?z) {effect})))"
        );
        let problem = "(define (problem p) (:domain d) (:objects a b c d)
            (:init (lit a) (next a c) (next b a) (next c d)) (:goal (and (lit d) (seen b a))))";
        let task = Task::parse(&domain, problem).unwrap();
        let Ok(Grounding::Task(task)) = ground(task.model(), &Control::new()) else {
            panic!("the goal is reachable")
        };
        format!("{:?} {:?}", task.ops, task.literals)
    }

    #[test]
    fn a_guard_leaves_the_task_as_it_is() {
        let when = "(when (and (or (next ?x ?y) (next ?y ?x)) (lit ?z) (not (= ?y ?z)))
            (and (lit ?y) (seen ?y ?w)))";
        // Only a `when` right under the quantifier has a guard.
        assert_eq!(operators(when), operators(&format!("(and {when} (and))")));
    }
}
