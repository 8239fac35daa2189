//! A ground task that still has its numbers and rules.
//!
//! [`Evaluator`] runs it as it is, for the searches that hold numbers in their states. [`encode`]
//! writes it as a [`GroundTask`](super::GroundTask) for all other engines: a fluent becomes an atom
//! for each of its values, and a derived atom the formula behind it.

mod action;
mod cases;
mod encode;
mod evaluator;
mod minimal_terms;
mod ranges;
mod relevance;
mod rules;

use std::convert::Infallible;

pub(crate) use action::{Action, Effect};
pub(crate) use encode::{Encoding, encode};
pub(crate) use evaluator::{Evaluator, Outcome, State};
pub(crate) use rules::Rules;

use super::condition::{Condition, Junction};
use super::effects::NetEffects;
use super::explore::Reachable;
use super::instantiate::{Instantiator, Known};
use super::symbols::{FluentId, Fluents, Symbol, SymbolId};
use super::task::Literal;
use super::tuples::{CallId, Calls, FactId, Facts};
use super::unreachable_goal::{Unreached, unreached_goal};
use super::writes::Writes;
use crate::bits::Bits;
use crate::control::Control;
use crate::index::{IdVec, indices};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::expression::Comparison;
use crate::planning::pddl::model::Model;
use crate::planning::pddl::truth::Truth;
use crate::planning::pddl::wording::fluent_text;

/// A plan of an [`ExtendedTask`].
pub(crate) type CallSteps = Vec<Vec<CallId>>;

pub(crate) struct ExtendedTask<'a> {
    pub model: &'a Model,
    reachable: Reachable,
    fluents: Fluents,
    symbols: IdVec<SymbolId, Symbol>,
    /// Known for the derived atoms that are the same in all states. No condition reads those.
    constants: IdVec<SymbolId, Truth>,
    pub rules: Rules,
    pub actions: IdVec<CallId, Action>,
    pub goal: Condition,
}

impl<'a> ExtendedTask<'a> {
    pub(super) fn new(
        model: &'a Model,
        mut reachable: Reachable,
        control: &Control,
    ) -> Result<Self, Halt> {
        let (mut instantiator, known) = (Instantiator::new(model, control), reachable.known());
        let (mut writes, mut net_effects) = (Writes::default(), NetEffects::default());
        let (mut actions, mut size) = (IdVec::default(), 0);
        for (id, arguments) in reachable.calls.ids().map(|call| reachable.calls.get(call)) {
            let schema = &model.schemas[id];
            instantiator.bind(&schema.variables, arguments);
            let mut ground = || {
                let precondition = instantiator.condition(&schema.precondition, true, known)?;
                instantiator.writes(&schema.effect, known, &mut writes)?;
                size += instantiator.size;
                Limit::TaskSize.check(size).map(|()| precondition)
            };
            let precondition = ground().map_err(|halt: Halt| halt.in_action(id))?;
            let net = net_effects.of(&mut writes, known.facts);
            actions.push(Action::new(precondition, net, &mut writes, &mut instantiator.symbols));
        }
        instantiator.bind(&model.goal_variables, &[]);
        let goal = instantiator.condition(&model.goal, true, known)?;
        let rules = Rules::new(rule_bodies(&mut instantiator, known)?);
        let mut constants = IdVec::filled(Truth::Unknown, rules.bodies.len());
        rules.derive(&mut constants, &|_| Truth::Unknown);
        reachable.undefined.extend(instantiator.symbols.undefined);
        let (fluents, symbols) =
            (instantiator.symbols.fluents, instantiator.symbols.list.into_iter().collect());
        let mut task = Self { model, reachable, fluents, symbols, constants, rules, actions, goal };
        task.fold_constant_symbols();
        relevance::drop_irrelevant_actions(&mut task);
        Ok(task)
    }

    /// Replaces the derived atoms that are the same in all states, and empties what cannot happen.
    fn fold_constant_symbols(&mut self) {
        let truths = &self.constants;
        let fold = |condition: &Condition| {
            let Ok(folded) = condition.substitute::<Infallible>(&mut |leaf| match *leaf {
                Condition::Symbol(symbol, value) if truths[symbol] != Truth::Unknown => {
                    Ok(Condition::constant(truths[symbol] == value.into()))
                }
                _ => Ok(leaf.clone()),
            });
            folded
        };
        self.rules = Rules::new(self.rules.bodies.iter().map(|it| it.as_ref().map(fold)).collect());
        self.goal = fold(&self.goal);
        for Action { precondition, effects, reads_rules } in self.actions.iter_mut() {
            *precondition = fold(precondition);
            effects.iter_mut().for_each(|effect| effect.condition = fold(&effect.condition));
            effects
                .retain(|it| !it.condition.is_constant(false) && !precondition.is_constant(false));
            let conditions = effects.iter().map(|effect| &effect.condition).chain([&*precondition]);
            *reads_rules =
                conditions.flat_map(Condition::symbols).any(|it| self.rules.bodies[it].is_some());
        }
    }

    pub fn calls(&self) -> &Calls {
        &self.reachable.calls
    }

    pub fn initial_state(&self) -> State {
        State {
            facts: Bits::of(self.reachable.facts.len(), indices(self.reachable.initial)),
            values: self.fluents.values().cloned().collect(),
        }
    }

    pub fn has_fluents(&self) -> bool {
        !self.fluents.is_empty()
    }

    pub fn fact_count(&self) -> usize {
        self.reachable.facts.len()
    }

    /// `None` for a derived atom.
    pub fn comparison(&self, symbol: SymbolId) -> Option<&Comparison<FluentId>> {
        match &self.symbols[symbol] {
            Symbol::Comparison(comparison) => Some(comparison),
            Symbol::Derived(..) => None,
        }
    }

    /// Why the goal is out of reach, given the literals and symbols that are `never` true.
    pub fn unreached_goal(
        &self,
        never: impl Iterator<Item = Condition>,
        control: &Control,
    ) -> Option<Unreached> {
        let mut instantiator = Instantiator::new(self.model, control);
        instantiator.symbols.fluents.clone_from(&self.fluents);
        let mut is_reached = IdVec::<FactId, _>::filled(true, self.fact_count());
        let constants = self.constants.entries().filter(|&(_, &truth)| truth != Truth::Unknown);
        for leaf in
            never.chain(constants.map(|(it, &truth)| Condition::Symbol(it, truth == Truth::False)))
        {
            match leaf {
                Condition::Literal(Literal { fact, positive: true }) => is_reached[fact] = false,
                Condition::Symbol(symbol, value) => {
                    instantiator.impossible.insert((self.symbols[symbol].clone(), value));
                }
                _ => {}
            }
        }
        let (all, mut facts) = (&self.reachable.facts, Facts::new(self.model));
        for (predicate, objects) in all.ids().filter(|&it| is_reached[it]).map(|it| all.get(it)) {
            facts.intern(predicate, objects);
        }
        unreached_goal(self.model, Known { facts: &facts, ..self.reachable.known() }, instantiator)
    }

    /// Some fluents that are read or changed, and have no value at the start.
    pub fn undefined_fluents(&self) -> Vec<String> {
        let undefined = self.reachable.undefined.iter();
        undefined.map(|(function, objects)| fluent_text(self.model, *function, objects)).collect()
    }
}

/// For each derived atom that has been met, the disjunction of its rules. These meet more.
fn rule_bodies<'a>(
    instantiator: &mut Instantiator<'a>,
    known: Known,
) -> Result<IdVec<SymbolId, Option<Condition>>, Halt> {
    let (model, mut bodies, mut size) = (instantiator.model, IdVec::default(), 0);
    while let Some(symbol) = instantiator.symbols.list.get_index(bodies.len()) {
        let Symbol::Derived(predicate, objects) = symbol.clone() else {
            bodies.push(None);
            continue;
        };
        let mut any = Junction::new(false);
        for rule in model
            .rules
            .iter()
            .filter(|it| it.head.predicate == predicate && it.takes(model, &objects))
        {
            instantiator.bind(&rule.variables, &objects);
            instantiator.push_condition(&rule.body, true, known, &mut any)?;
            size += instantiator.size;
            Limit::TaskSize.check(size)?;
        }
        bodies.push(Some(any.finish()));
    }
    Ok(bodies)
}
