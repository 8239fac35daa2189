//! An [`ExtendedTask`] to a [`GroundTask`], with an atom for each value within a horizon.
//!
//! An action that would leave those values cannot run. So each plan of the encoding is a plan of
//! the task, and each plan of the task with at most so many steps is one of the encoding.
//!
//! The step rule carries over: who reads a fluent needs the atom of its value, and who changes it
//! needs and deletes that atom. Where it is cheap, an action gets a copy for each combination of
//! the values that it is sure to read, and stays plain. All else becomes disjunctions and
//! conditional effects.

use indexmap::{IndexMap, IndexSet};

use super::cases::{CaseCount, Fixed, Splitter, ValueFacts};
use super::minimal_terms::Terms;
use super::ranges::{Ranges, changes_by_target};
use super::{Action, ExtendedTask};
use crate::bits::Bits;
use crate::control::Control;
use crate::index::{IdVec, Idx, indices};
use crate::planning::ground::builder::{Builder, Switch};
use crate::planning::ground::effects::NetEffect;
use crate::planning::ground::prune::prune;
use crate::planning::ground::writes::ConditionId;
use crate::planning::ground::{CallId, Condition, FactId, FluentId, GroundTask, Literal, SymbolId};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::expression::Change;
use crate::planning::tuning::EncodingTuning;

/// An operator takes the engines far more than a case takes here, so it counts as so many.
const CASES_PER_OPERATOR: usize = 4;

pub(crate) struct Encoding {
    pub task: GroundTask,
    /// The steps up to which it has all plans. `None` if it has all of any length.
    pub horizon: Option<usize>,
    /// A measure of the work that it took.
    pub cases: usize,
}

/// For at least `horizon` steps, and for some spare ones if they cost little.
pub(crate) fn encode(
    task: &ExtendedTask,
    horizon: usize,
    tuning: EncodingTuning,
    control: &Control,
) -> Result<Encoding, Halt> {
    if task.has_fluents() && horizon < tuning.spare_horizon {
        let count = CaseCount::new(control, tuning.max_spare_cases);
        if let Ok(encoding) = encode_counted(task, horizon, tuning, count) {
            return Ok(encoding);
        }
    }
    let tuning = EncodingTuning { spare_horizon: 0, ..tuning };
    encode_counted(task, horizon, tuning, CaseCount::new(control, Limit::Cases.maximum()))
}

fn encode_counted(
    task: &ExtendedTask,
    horizon: usize,
    tuning: EncodingTuning,
    count: CaseCount,
) -> Result<Encoding, Halt> {
    let ranges = Ranges::within(task, horizon, tuning, count.clone())?;
    let (mut facts, mut predicates) = (task.reachable.facts.clone(), IndexMap::new());
    let mut value_facts = ValueFacts::filled(Vec::new(), ranges.of.len());
    // Early values get low numbers, which keeps the bit rows of early levels short.
    let mut readings = Vec::from_iter(
        ranges.of.entries().flat_map(|(it, range)| (0..range.len()).map(move |at| (at, it))),
    );
    readings.sort_unstable();
    for (position, fluent) in readings {
        let ((function, objects), _) =
            task.fluents.get_index(fluent.index()).expect("it has a range");
        let predicate = predicates.entry((*function, &ranges.of[fluent][position]));
        let predicate = *predicate.or_insert_with(|| facts.add_predicate());
        value_facts[fluent].push(facts.intern(predicate, objects));
    }
    let mut encoder = Encoder {
        task,
        tuning,
        ranges: &ranges,
        value_facts: &value_facts,
        builder: Builder::default(),
        count,
        meanings: task
            .rules
            .bodies
            .iter()
            .map(|it| it.as_ref().map(|_| Condition::constant(false)))
            .collect(),
    };
    encoder.unroll_rules()?;
    task.actions.entries().try_for_each(|(call, action)| encoder.action(call, action))?;
    let goal = encoder.condition(&task.goal, &[])?;
    let (goal, goal_fact) = (encoder.builder.gates.opened(&goal), FactId::new(facts.len()));
    let compiled = encoder.builder.finish_with_goal(&goal, goal_fact)?;

    let mut initial = Bits::of(facts.len() + 1, indices(task.reachable.initial));
    initial.insert_all(value_facts.iter().map(|facts| facts[0]));
    let mut ground = prune(compiled, facts, task.calls().clone(), |fact| initial.contains(fact));
    ground.values = predicates.keys().map(|(function, it)| (*function, it.value.clone())).collect();
    Ok(Encoding { task: ground, horizon: ranges.horizon, cases: encoder.count.count })
}

struct Encoder<'a> {
    task: &'a ExtendedTask<'a>,
    tuning: EncodingTuning,
    ranges: &'a Ranges,
    value_facts: &'a ValueFacts,
    builder: Builder,
    count: CaseCount<'a>,
    /// Of each symbol, over facts and gates. A comparison gets its own on first use.
    meanings: IdVec<SymbolId, Option<Condition>>,
}

/// One copy of an action, under construction.
struct Variant {
    precondition: Condition,
    effects: Vec<NetEffect>,
    conditions: IdVec<ConditionId, Condition>,
    switches: Vec<Switch>,
}

impl Variant {
    fn add_effect(&mut self, condition: Condition, literals: &[Literal]) {
        if !condition.is_constant(false) {
            let id = self.conditions.push(condition);
            let literals = literals.iter().copied().map(Some);
            self.effects.extend(literals.chain([None]).map(|literal| (literal, id)));
        }
    }
}

impl<'a> Encoder<'a> {
    fn splitter<'s>(&'s mut self, fixed: &'s [(FluentId, usize)]) -> Splitter<'s, 'a> {
        let (ranges, facts) = (self.ranges, Some(self.value_facts));
        Splitter { ranges, fixed, facts, gates: &mut self.builder.gates, count: &mut self.count }
    }

    fn has(&self, fluent: FluentId, position: usize) -> Literal {
        Literal { fact: self.value_facts[fluent][position], positive: true }
    }

    /// A circuit has no cycle, so atoms that only support each other stay false.
    fn unroll_rules(&mut self) -> Result<(), Halt> {
        let (task, max) = (self.task, self.tuning.max_minimal_terms);
        // For the values false and true. `None` once they are too many.
        let start = |value: bool| Some(Terms::constant(!value));
        let mut terms = IdVec::filled([false, true].map(start), self.meanings.len());
        for (derived, body) in task.rules.unrolled() {
            let circuit = self.condition(body, &[])?;
            let of_leaf = &mut |leaf: &Condition| match *leaf {
                Condition::Symbol(symbol, value) if task.comparison(symbol).is_none() => {
                    terms[symbol][usize::from(value)].clone()
                }
                _ => Some(Terms::leaf(leaf.clone())),
            };
            terms[derived] = [&body.negated(), body].map(|it| Terms::of(it, max, of_leaf));
            self.count.add(terms[derived].iter().flatten().map(Terms::size).sum())?;
            self.meanings[derived] = Some(match &terms[derived] {
                [None, None] => self.builder.gates.share(circuit)?,
                [if_false, if_true] => {
                    let [if_false, if_true] = [(if_false, circuit.negated()), (if_true, circuit)]
                        .map(|(terms, circuit)| {
                            terms
                                .as_ref()
                                .map_or(Ok(circuit), |it| self.condition(&it.condition(), &[]))
                        });
                    self.builder.gates.with_negation(if_false?, if_true?)?
                }
            });
        }
        Ok(())
    }

    fn condition(
        &mut self,
        condition: &Condition,
        fixed: &[(FluentId, usize)],
    ) -> Result<Condition, Halt> {
        condition.substitute(&mut |leaf| {
            self.count.add(1)?;
            let Condition::Symbol(symbol, value) = *leaf else { return Ok(leaf.clone()) };
            if let Some(holds) = self.ranges.decide(self.task, leaf, fixed) {
                return Ok(Condition::constant(holds));
            }
            let meaning = self.meaning(symbol)?;
            Ok(if value { meaning } else { meaning.negated() })
        })
    }

    fn meaning(&mut self, symbol: SymbolId) -> Result<Condition, Halt> {
        if let Some(known) = &self.meanings[symbol] {
            return Ok(known.clone());
        }
        let comparison = self.task.comparison(symbol).expect("a derived atom starts false");
        let [if_false, if_true] = self.splitter(&[]).comparison(comparison)?;
        let gate = self.builder.gates.with_negation(if_false, if_true)?;
        Ok(self.meanings[symbol].insert(gate).clone())
    }

    /// The fluents by whose values to copy `action`: all that it is sure to read or change, or else
    /// those of its changes, or else none.
    fn fluents_to_fix(&self, action: &Action) -> Vec<FluentId> {
        let unconditional =
            action.effects.iter().filter(|effect| effect.condition.is_constant(true));
        let changes = unconditional.flat_map(|effect| &effect.changes);
        let mut fluents = IndexSet::<FluentId>::from_iter(
            changes.flat_map(|it| it.amount.fluents().chain([&it.target])).copied(),
        );
        let of_changes = fluents.len();
        for conjunct in action.precondition.conjuncts() {
            if let Condition::Symbol(symbol, _) = *conjunct {
                fluents
                    .extend(self.task.comparison(symbol).into_iter().flat_map(|it| it.fluents()));
            }
        }
        let fluents = Vec::from_iter(fluents);
        let is_cheap = |fluents: &&[FluentId]| {
            let values: usize = fluents.iter().map(|&it| self.ranges.of[it].len()).sum();
            self.ranges.combinations(fluents) <= self.tuning.max_copies_per_value * values
        };
        [&fluents, &fluents[..of_changes]].into_iter().find(is_cheap).unwrap_or_default().to_vec()
    }

    fn action(&mut self, call: CallId, action: &Action) -> Result<(), Halt> {
        if action.effects.is_empty() {
            return Ok(());
        }
        self.ranges.for_each_combination(&self.fluents_to_fix(action), |fixed| {
            let Some(Variant { precondition, effects, mut conditions, switches }) =
                self.variant(action, fixed)?
            else {
                return Ok(());
            };
            let (before, builder) = (self.builder.ops.len(), &mut self.builder);
            builder.action(Some(call), &precondition, &effects, &mut conditions, &switches)?;
            self.count.add(CASES_PER_OPERATOR * (builder.ops.len() - before))
        })
    }

    /// `None` if the action cannot run with the `fixed` values.
    fn variant(&mut self, action: &Action, fixed: &Fixed) -> Result<Option<Variant>, Halt> {
        let precondition = self.condition(&action.precondition, fixed)?;
        let values = fixed.iter().map(|&(fluent, at)| Condition::Literal(self.has(fluent, at)));
        let precondition = self.builder.gates.opened(&values.fold(precondition, Condition::and));
        if precondition.is_constant(false) {
            return Ok(None);
        }
        let mut variant = Variant {
            precondition,
            effects: Vec::new(),
            conditions: IdVec::default(),
            switches: Vec::new(),
        };
        // A switch settles the conditions of its changes.
        for effect in
            action.effects.iter().filter(|it| !it.literals.is_empty() || it.changes.is_empty())
        {
            variant.add_effect(self.condition(&effect.condition, fixed)?, &effect.literals);
        }
        for (target, changes) in changes_by_target(action) {
            let switch = self.switch(action, target, &changes, fixed)?;
            match &switch.cases[..] {
                [] if switch.idle.is_constant(false) => return Ok(None),
                [] if switch.idle.is_constant(true) => {}
                [(case, literals)] if case.is_constant(true) => {
                    variant.add_effect(case.clone(), literals)
                }
                _ => variant.switches.push(switch),
            }
        }
        Ok(Some(variant))
    }

    /// A case for each old value of `target`, and each new one within its range.
    fn switch(
        &mut self,
        action: &Action,
        target: FluentId,
        changes: &[(&Condition, &Change<FluentId>)],
        fixed: &Fixed,
    ) -> Result<Switch, Halt> {
        let mut switch = Switch { idle: Condition::constant(true), cases: Vec::new() };
        for (condition, _) in changes {
            switch.idle = switch.idle.and(self.condition(condition, fixed)?.negated());
        }
        let range = &self.ranges.of[target];
        for (old, has_old) in self.splitter(fixed).positions(target) {
            let fixed = &[&fixed[..], &[(target, old)]].concat();
            if !self.ranges.allow(self.task, &action.precondition, fixed) {
                continue;
            }
            let mut encoded = Vec::new();
            for &(condition, change) in changes {
                let fires = self.condition(condition, fixed)?;
                encoded.push(([fires.negated(), fires], change));
            }
            for (update, case) in self.splitter(fixed).updates(&encoded)? {
                let new = update.apply(&range[old].value)?.map(|value| range[old].after(value));
                if let Some(new) = new.and_then(|new| range.get_index_of(&new)) {
                    let literals = [!self.has(target, old), self.has(target, new)];
                    switch.cases.push((has_old.clone().and(case), literals));
                }
            }
        }
        Ok(switch)
    }
}
