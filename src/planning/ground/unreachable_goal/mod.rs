//! Explains a goal that is not reached even if nothing is deleted.
//!
//! An atom is never reached because each action that adds it, and each rule for it, lacks
//! something. To name that, the needs are joined with the reached facts one after the other, from
//! the objects of the atom outwards. The need at which the longest such join ends is the lack.

mod lack;
mod producers;

use std::cell::OnceCell;

use lack::{Argument, Lack, blame};
use producers::{Producer, producers};

use super::instantiate::{Changes, Instantiator, Known};
use super::tuples::FactId;
use crate::index::{IdVec, Idx, Lists};
use crate::planning::limits::Halt;
use crate::planning::pddl::model::{
    Atom, Formula, Model, ObjectId, PredicateId, Term, TypeId, Variable, VariableId,
};

const LONGEST_CHAIN: usize = 6;
/// Quantifiers and joins can be huge. Past this the chain ends, or a search gives the answer.
const MAX_STEPS: u64 = 1 << 21;
/// The join recurses through its needs and variables, so only so many needs are tried.
const MAX_NEEDS: usize = 64;

/// What a goal is, and so what could have made it true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GoalKind {
    Atom,
    /// An atom that some effect adds under a condition.
    ConditionalAtom,
    DerivedAtom,
    Formula,
}

#[derive(Clone, Debug)]
pub(crate) struct Unreached {
    pub kind: GoalKind,
    /// A part of the goal, then a need that it lacks, then one that this lacks, and so on.
    pub chain: Vec<String>,
    /// For each of the chain but the last, an action that adds it and lacks the next, or `None`
    /// for a rule.
    pub actions: Vec<Option<String>>,
    /// Whether the last of the chain is in it twice.
    pub is_circle: bool,
    /// Whether the last of the chain is an atom that no effect adds and no rule derives.
    pub is_dead_end: bool,
}

type Variables = IdVec<VariableId, Variable>;
type PartialBinding = IdVec<VariableId, Option<ObjectId>>;
/// A lack, and the action that has it unless a rule does.
type Link = (Lack, Option<String>);

struct Explainer<'a, 'b> {
    model: &'a Model,
    known: Known<'b>,
    instantiator: Instantiator<'a>,
    facts_of: &'b OnceCell<Lists<PredicateId, FactId>>,
    chain: Vec<Lack>,
    /// The best lack of the current join, after the needs that were met and whether it is new.
    best: Option<((usize, bool), Link)>,
}

/// `None` if the reached facts, and what `instantiator` knows of symbols, leave the goal possible.
pub(super) fn unreached_goal<'a>(
    model: &'a Model,
    known: Known,
    mut instantiator: Instantiator<'a>,
) -> Option<Unreached> {
    instantiator.meter = instantiator.meter.with_budget(MAX_STEPS);
    instantiator.bind(&model.goal_variables, &[]);
    let facts_of = &OnceCell::new();
    let mut explainer =
        Explainer { model, known, instantiator, facts_of, chain: Vec::new(), best: None };
    let mut next =
        blame(&mut explainer.instantiator, known, &model.goal, true, &model.goal_variables).ok()?;
    let kind = match *next.as_ref()? {
        Lack::Atom(predicate, _) if model.is_derived(predicate) => GoalKind::DerivedAtom,
        Lack::Atom(predicate, _)
            if producers(model, predicate).iter().any(|it| it.is_conditional) =>
        {
            GoalKind::ConditionalAtom
        }
        Lack::Atom(..) => GoalKind::Atom,
        Lack::Formula(_) => GoalKind::Formula,
    };
    let (mut actions, mut is_circle) = (Vec::new(), false);
    while let Some(lack) = next.take() {
        is_circle = explainer.chain.contains(&lack);
        explainer.chain.push(lack.clone());
        if let Lack::Atom(predicate, objects) = lack
            && !is_circle
            && explainer.chain.len() < LONGEST_CHAIN
            && let Some((lack, action)) = explainer.lack_behind(predicate, &objects)
        {
            next = Some(lack);
            actions.push(action);
        }
    }
    let is_dead_end = matches!(explainer.chain.last()?, Lack::Atom(predicate, objects)
        if explainer.producers_of(*predicate, objects).is_empty());
    Some(Unreached {
        kind,
        chain: explainer.chain.iter().map(|it| it.name(model)).collect(),
        actions,
        is_circle,
        is_dead_end,
    })
}

impl<'a> Explainer<'a, '_> {
    /// The producers that fit an atom, each with the objects that this gives to its variables.
    fn producers_of(
        &self,
        predicate: PredicateId,
        objects: &[Argument],
    ) -> Vec<(Producer<'a>, PartialBinding)> {
        let bound = |producer: Producer<'a>| {
            let unbound = PartialBinding::filled(None, producer.variables.len());
            let binding =
                self.unify(&producer, producer.atom, objects.iter().copied(), &unbound)?;
            Some((producer, binding))
        };
        producers(self.model, predicate).into_iter().filter_map(bound).collect()
    }

    /// A lack of the first producer that has a new one, or else a circle or an empty type.
    fn lack_behind(&mut self, predicate: PredicateId, objects: &[Argument]) -> Option<Link> {
        let mut last_resort = None;
        for (mut producer, binding) in self.producers_of(predicate, objects) {
            let mut types =
                producer.free.iter().map(|&it| &self.model.types[producer.variables[it].type_id]);
            if let Some(empty) = types.find(|it| it.members.is_empty()) {
                let lack = Lack::Formula(format!("an object of type `{}`", empty.name));
                last_resort.get_or_insert((lack, producer.action_name(self.model, &binding)));
                continue;
            }
            self.order_needs(&mut producer, &binding);
            let is_met = self.join(&producer, 0, &binding) == Ok(true);
            match self.best.take().filter(|_| !is_met) {
                Some(((_, true), link)) => return Some(link),
                old => last_resort = last_resort.or(old.map(|(_, link)| link)),
            }
        }
        last_resort
    }

    fn basic_atom<'f>(&self, need: &'f Formula) -> Option<&'f Atom> {
        if let Formula::Atom(atom) = need
            && !self.model.is_derived(atom.predicate)
        {
            Some(atom)
        } else {
            None
        }
    }

    /// Basic atoms come first: those that share a variable with what is before them, and of these
    /// the static ones.
    fn order_needs(&self, producer: &mut Producer, binding: &PartialBinding) {
        let mut is_bound: IdVec<VariableId, bool> = binding.iter().map(Option::is_some).collect();
        for position in 0..producer.needs.len().min(MAX_NEEDS) {
            let rest = &mut producer.needs[position..];
            let rank = |at: &usize| {
                self.basic_atom(rest[*at]).map_or((true, true, true), |atom| {
                    let is_apart = !variables_of(&atom.terms).any(|it| is_bound[it]);
                    (false, is_apart, self.instantiator.changes[atom.predicate] != Changes::NONE)
                })
            };
            let first = (0..rest.len()).min_by_key(rank).unwrap_or(0);
            rest[..=first].rotate_right(1);
            mentioned_variables(rest[0]).into_iter().for_each(|it| is_bound[it] = true);
        }
        producer.needs.truncate(MAX_NEEDS);
    }

    /// Whether the needs from `position` on can be met. Notes where they cannot.
    fn join(
        &mut self,
        producer: &Producer<'a>,
        position: usize,
        binding: &PartialBinding,
    ) -> Result<bool, Halt> {
        let Some(&need) = producer.needs.get(position) else { return Ok(true) };
        let Some(atom) = self.basic_atom(need) else {
            return self.test(producer, position, binding);
        };
        let facts = self.known.facts;
        let by_predicate = || {
            Lists::grouped(self.model.predicates.len(), facts.ids().map(|it| (facts.get(it).0, it)))
        };
        let mut has_match = false;
        for &fact in &self.facts_of.get_or_init(by_predicate)[atom.predicate] {
            self.instantiator.meter.tick()?;
            let objects = facts.get(fact).1.iter().copied().map(Argument::Object);
            let Some(binding) = self.unify(producer, atom, objects, binding) else { continue };
            has_match = true;
            if self.join(producer, position + 1, &binding)? {
                return Ok(true);
            }
        }
        if !has_match {
            let lack = Lack::of(self.model, atom, producer.variables, binding.clone());
            self.note(producer, position, binding, lack);
        }
        Ok(false)
    }

    /// Like [`Self::join`], at a need that is no basic atom.
    fn test(
        &mut self,
        producer: &Producer<'a>,
        position: usize,
        binding: &PartialBinding,
    ) -> Result<bool, Halt> {
        let need = producer.needs[position];
        let is_open = |it: &VariableId| binding[*it].is_none() && producer.free.contains(it);
        if let Some(variable) = mentioned_variables(need).into_iter().find(is_open) {
            let mut binding = binding.clone();
            for &object in &self.model.types[producer.variables[variable].type_id].members {
                self.instantiator.meter.tick()?;
                binding[variable] = Some(object);
                if self.test(producer, position, &binding)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let objects = Vec::from_iter(binding.iter().map(|it| it.unwrap_or(ObjectId::new(0))));
        self.instantiator.bind(producer.variables, &objects);
        let Some(lack) = blame(&mut self.instantiator, self.known, need, true, producer.variables)?
        else {
            return self.join(producer, position + 1, binding);
        };
        self.note(producer, position, binding, lack);
        Ok(false)
    }

    fn note(&mut self, producer: &Producer, position: usize, binding: &PartialBinding, lack: Lack) {
        let rank = (position, !self.chain.contains(&lack));
        if self.best.as_ref().is_none_or(|(best, _)| rank > *best) {
            self.best = Some((rank, (lack, producer.action_name(self.model, binding))));
        }
    }

    /// `binding`, extended so that `atom` has such `objects`.
    fn unify(
        &self,
        producer: &Producer,
        atom: &Atom,
        objects: impl Iterator<Item = Argument>,
        binding: &PartialBinding,
    ) -> Option<PartialBinding> {
        let mut binding = binding.clone();
        let members = |id: TypeId| &self.model.types[id].members;
        let is_of = |id: TypeId, &object: &ObjectId| self.model.types[id].contains(object);
        let type_of = |variable| producer.variables[variable].type_id;
        let fits = atom.terms.iter().zip(objects).all(|(&term, object)| match (term, object) {
            (Term::Object(own), Argument::Object(object)) => own == object,
            (Term::Object(own), Argument::AnyOf(id)) => is_of(id, &own),
            (Term::Variable(it), Argument::AnyOf(id)) => {
                id == type_of(it) || members(id).iter().any(|object| is_of(type_of(it), object))
            }
            (Term::Variable(it), Argument::Object(object)) => {
                is_of(type_of(it), &object) && *binding[it].get_or_insert(object) == object
            }
        });
        fits.then_some(binding)
    }
}

fn variables_of(terms: &[Term]) -> impl Iterator<Item = VariableId> {
    terms.iter().filter_map(|term| if let Term::Variable(it) = *term { Some(it) } else { None })
}

fn mentioned_variables(formula: &Formula) -> Vec<VariableId> {
    let mut found = Vec::new();
    formula.visit_terms(&mut |terms| found.extend(variables_of(terms)));
    found
}
