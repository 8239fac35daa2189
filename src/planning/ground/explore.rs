//! Finds the facts and action calls that are reachable if nothing is ever deleted.
//!
//! Each new fact is joined with the facts before it, for every precondition atom that it matches,
//! so tuples of objects are never enumerated for a parameter that an atom binds. Only the positive
//! basic atoms of a precondition's conjunction must be reached; the rest must just not be constant
//! false.
//!
//! Storing a call and following its effects costs far more than finding it. So whenever the calls
//! have grown large, a forecast only counts those that are sure to come, and a task that would pass
//! a limit is refused before it takes the time and the memory.

use rustc_hash::FxHashMap;

use super::bindings::{Break, Join};
use super::indexes::Indexes;
use super::instantiate::{Instantiator, Known};
use super::join::{JoinPlan, Tests};
use super::symbols::Undefined;
use super::tuples::{CallId, Calls, FactId, Facts};
use super::writes::Writes;
use crate::control::Control;
use crate::index::{IdVec, Idx, indices};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::model::{Formula, Model, ObjectId, PredicateId, Schema, SchemaId};

/// The first forecast comes when the calls have this many arguments.
const ARGUMENTS_BEFORE_FORECAST: usize = 1 << 20;
const GROWTH_BETWEEN_FORECASTS: usize = 4;
/// About a second.
const STEPS_PER_FORECAST: u64 = 100_000_000;

pub(super) struct Reachable {
    /// The initial facts, then the others in the order in which they were reached.
    pub facts: Facts,
    pub initial: usize,
    pub calls: Calls,
    /// Some fluents without a value that conditions have read.
    pub undefined: Undefined,
}

impl Reachable {
    pub fn known(&self) -> Known<'_> {
        Known { facts: &self.facts, initial: self.initial, is_complete: true }
    }
}

/// A schema, prepared for joining.
struct Rule<'a> {
    tests: Tests<'a>,
    /// The plan for all facts at once, run when the last atom without variables is reached.
    whole: JoinPlan<'a>,
    ground_atoms_missing: usize,
}

struct Explorer<'a> {
    model: &'a Model,
    rules: IdVec<SchemaId, Rule<'a>>,
    triggers: IdVec<PredicateId, Vec<(SchemaId, JoinPlan<'a>)>>,
    waiting: FxHashMap<(PredicateId, Vec<ObjectId>), Vec<SchemaId>>,
    indexes: Indexes,
    instantiator: Instantiator<'a>,
    found: Reachable,
    /// The facts that are in `indexes`.
    admitted: usize,
    /// The arguments of all calls at which the next forecast is due.
    next_forecast: usize,
    /// The calls whose effects have been followed.
    followed: usize,
    adds: Writes,
}

pub(super) fn explore(model: &Model, control: &Control) -> Result<Reachable, Halt> {
    let mut facts = Facts::new(model);
    for fact in &model.init {
        facts.intern(fact.predicate, &fact.objects);
    }
    let mut explorer = Explorer {
        model,
        rules: IdVec::default(),
        triggers: model.predicates.iter().map(|_| Vec::new()).collect(),
        waiting: FxHashMap::default(),
        indexes: Indexes::new(model),
        instantiator: Instantiator::new(model, control),
        found: Reachable {
            initial: facts.len(),
            facts,
            calls: Calls::default(),
            undefined: Undefined::default(),
        },
        admitted: 0,
        next_forecast: ARGUMENTS_BEFORE_FORECAST,
        followed: 0,
        adds: Writes::default(),
    };
    for (id, schema) in model.schemas.entries() {
        control.check()?;
        explorer.prepare(id, schema).map_err(|halt| halt.in_action(id))?;
    }
    explorer.run()?;
    Ok(Reachable { undefined: explorer.instantiator.symbols.undefined, ..explorer.found })
}

impl<'a> Explorer<'a> {
    fn prepare(&mut self, id: SchemaId, schema: &'a Schema) -> Result<(), Halt> {
        let (mut body, mut tests, mut ground_atoms_missing) = (Vec::new(), Tests::default(), 0);
        for conjunct in schema.precondition.conjuncts() {
            let atom = match conjunct {
                Formula::Atom(atom) if !self.model.is_derived(atom.predicate) => atom,
                _ => {
                    tests.push(conjunct);
                    continue;
                }
            };
            match atom.ground_objects() {
                None => body.push(atom),
                Some(objects) if self.found.facts.find(atom.predicate, &objects).is_some() => {}
                Some(objects) => {
                    self.waiting.entry((atom.predicate, objects)).or_default().push(id);
                    ground_atoms_missing += 1;
                }
            }
        }
        let is_static = |predicate| !self.instantiator.changes[predicate].added;
        let mut plan = |trigger| {
            JoinPlan::new(self.model, schema, &body, &tests, trigger, is_static, &mut self.indexes)
        };
        for (position, atom) in body.iter().enumerate() {
            // Each fluent atom gets a plan over all the others.
            Limit::FormulaSize.check(position * body.len())?;
            if !is_static(atom.predicate) {
                self.triggers[atom.predicate].push((id, plan(Some(position))));
            }
        }
        let whole = plan(None);
        self.rules.push(Rule { tests, whole, ground_atoms_missing });
        Ok(())
    }

    fn run(&mut self) -> Result<(), Halt> {
        for fact in indices(self.found.initial) {
            let (predicate, objects) = self.found.facts.get(fact);
            self.indexes.insert(fact, predicate, objects);
        }
        self.admitted = self.found.initial;
        for schema in self.model.schemas.ids() {
            self.start_if_ready(schema)?;
        }
        loop {
            self.follow_effects()?;
            if self.admitted == self.found.facts.len() {
                return Ok(());
            }
            self.admit_next()?;
        }
    }

    fn admit_next(&mut self) -> Result<(), Halt> {
        let fact = FactId::new(self.admitted);
        self.admitted += 1;
        let (predicate, objects) = self.found.facts.get(fact);
        self.indexes.insert(fact, predicate, objects);
        let woken = if self.waiting.is_empty() {
            None
        } else {
            self.waiting.remove(&(predicate, objects.to_vec()))
        };
        for trigger in 0..self.triggers[predicate].len() {
            let schema = self.triggers[predicate][trigger].0;
            if self.rules[schema].ground_atoms_missing == 0 {
                self.join(schema, Some((fact, trigger)))?;
            }
        }
        for schema in woken.into_iter().flatten() {
            self.rules[schema].ground_atoms_missing -= 1;
            self.start_if_ready(schema)?;
        }
        Ok(())
    }

    fn start_if_ready(&mut self, schema: SchemaId) -> Result<(), Halt> {
        if self.rules[schema].ground_atoms_missing == 0 { self.join(schema, None) } else { Ok(()) }
    }

    /// Stores the calls that `trigger`, a fact and the number of its plan, gives; or else all.
    fn join(&mut self, id: SchemaId, trigger: Option<(FactId, usize)>) -> Result<(), Halt> {
        loop {
            let before = self.instantiator.meter;
            match self.join_until_forecast(id, trigger) {
                Ok(()) => return Ok(()),
                Err(Break::Halt(halt)) => return Err(halt.in_action(id)),
                Err(Break::Enough) => self.forecast()?,
            }
            // The join starts again, and the limit on grounding steps counts it once.
            self.instantiator.meter = before;
        }
    }

    fn join_until_forecast(
        &mut self,
        id: SchemaId,
        trigger: Option<(FactId, usize)>,
    ) -> Result<(), Break> {
        let (model, rule, next_forecast) = (self.model, &self.rules[id], self.next_forecast);
        let Reachable { facts, initial, calls, .. } = &mut self.found;
        self.instantiator.bind(&model.schemas[id].variables, &[]);
        let mut join = Join {
            model,
            schema: &model.schemas[id],
            tests: &rule.tests.late,
            indexes: &self.indexes,
            admitted: self.admitted,
            known: Known { facts, initial: *initial, is_complete: false },
            instantiator: &mut self.instantiator,
            visit: |arguments: &[ObjectId]| {
                calls.intern(id, arguments);
                check_size(calls.len(), calls.argument_count())
                    .map_err(|halt| halt.in_action(most_called(model, calls)))?;
                if calls.argument_count() < next_forecast { Ok(()) } else { Err(Break::Enough) }
            },
        };
        let Some((fact, trigger)) = trigger else { return join.extend(&rule.whole.steps) };
        let plan = &self.triggers[facts.get(fact).0][trigger].1;
        let fits = plan.trigger.as_ref().is_some_and(|pattern| join.matches(pattern, fact));
        if fits { join.extend(&plan.steps) } else { Ok(()) }
    }

    /// Counts the calls that the facts reached so far lead to, and refuses them if they are too
    /// many.
    fn forecast(&mut self) -> Result<(), Halt> {
        let Reachable { facts, initial, .. } = &self.found;
        let mut indexes = self.indexes.clone();
        for fact in facts.ids().skip(self.admitted) {
            let (predicate, objects) = facts.get(fact);
            indexes.insert(fact, predicate, objects);
        }
        self.instantiator.meter = self.instantiator.meter.with_budget(STEPS_PER_FORECAST);
        let (mut calls, mut arguments, mut largest) = (0, 0, (0, SchemaId::new(0)));
        for (id, rule) in self.rules.entries().filter(|(_, rule)| rule.ground_atoms_missing == 0) {
            let (schema, calls_before) = (&self.model.schemas[id], calls);
            self.instantiator.bind(&schema.variables, &[]);
            let mut join = Join {
                model: self.model,
                schema,
                tests: &rule.tests.late,
                indexes: &indexes,
                admitted: facts.len(),
                known: Known { facts, initial: *initial, is_complete: false },
                instantiator: &mut self.instantiator,
                visit: |objects: &[ObjectId]| {
                    (calls, arguments) = (calls + 1, arguments + objects.len());
                    largest = largest.max((calls - calls_before, id));
                    Ok(check_size(calls, arguments).map_err(|halt| halt.in_action(largest.1))?)
                },
            };
            match join.extend(&rule.whole.steps) {
                // The budget is spent, and a later forecast would only cost more.
                Err(Break::Halt(Halt::TooLarge(Limit::GroundingSteps))) => {
                    self.next_forecast = usize::MAX
                }
                Err(Break::Halt(halt)) => return Err(halt.in_action(id)),
                Ok(()) | Err(Break::Enough) => continue,
            }
            break;
        }
        self.next_forecast = self.next_forecast.saturating_mul(GROWTH_BETWEEN_FORECASTS);
        Ok(())
    }

    fn follow_effects(&mut self) -> Result<(), Halt> {
        for call in (self.followed..self.found.calls.len()).map(CallId::new) {
            self.follow(call).map_err(|halt| halt.in_action(self.found.calls.get(call).0))?;
        }
        self.followed = self.found.calls.len();
        Ok(())
    }

    fn follow(&mut self, call: CallId) -> Result<(), Halt> {
        let Reachable { facts, initial, calls, .. } = &mut self.found;
        let (schema, arguments) = calls.get(call);
        let schema = &self.model.schemas[schema];
        self.instantiator.bind(&schema.variables, arguments);
        let known = Known { facts, initial: *initial, is_complete: false };
        self.instantiator.possible_adds(&schema.effect, known, &mut self.adds)?;
        for (write, objects) in self.adds.iter() {
            facts.intern(write.predicate, objects);
        }
        Limit::Facts.check(facts.len() - *initial)?;
        Limit::Arguments.check(facts.argument_count())
    }
}

fn check_size(calls: usize, arguments: usize) -> Result<(), Halt> {
    Limit::Actions.check(calls)?;
    Limit::Arguments.check(arguments)
}

/// The call that passes a limit need not be of the action that has used it up.
fn most_called(model: &Model, calls: &Calls) -> SchemaId {
    let mut counts = IdVec::filled(0, model.schemas.len());
    calls.ids().for_each(|call| counts[calls.get(call).0] += 1);
    counts.ids().max_by_key(|&schema| counts[schema]).expect("there is a call")
}
