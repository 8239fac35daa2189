//! Finds the facts and action calls that are reachable if nothing is ever deleted.
//!
//! Each new fact is joined with the facts before it, for every precondition atom that it matches,
//! so tuples of objects are never enumerated for a parameter that an atom binds. Only the positive
//! atoms of a precondition's conjunction must be reached; the rest must just not be constant false.

use rustc_hash::FxHashMap;

use super::instantiate::{Instantiator, Known, Writes, conjuncts, object_of};
use super::join::{Indexes, JoinPlan, Pattern, Step};
use super::tuples::{Calls, FactId, Facts};
use crate::control::Control;
use crate::index::{IdVec, Idx, indices};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::model::{
    Atom, Formula, Model, ObjectId, PredicateId, Schema, SchemaId, Term, VariableId,
};

pub(super) struct Reachable {
    /// The initial facts, then the others in the order in which they were reached.
    pub facts: Facts,
    pub initial: usize,
    pub calls: Calls,
}

/// A schema, prepared for joining.
struct Rule<'a> {
    /// The conjuncts of the precondition that the join does not test.
    tests: Vec<&'a Formula>,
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
    /// The calls whose effects have been followed.
    followed: usize,
    writes: Writes,
}

pub(super) fn explore(model: &Model, control: &Control) -> Result<Reachable, Halt> {
    let mut facts = Facts::default();
    for fact in &model.init {
        facts.intern(fact.predicate, &fact.objects);
    }
    let mut explorer = Explorer {
        model,
        rules: IdVec::default(),
        triggers: model.predicates.iter().map(|_| Vec::new()).collect(),
        waiting: FxHashMap::default(),
        indexes: Indexes::default(),
        instantiator: Instantiator::new(model, control),
        found: Reachable { initial: facts.len(), facts, calls: Calls::default() },
        followed: 0,
        writes: Writes::default(),
    };
    for (id, schema) in model.schemas.entries() {
        control.check()?;
        explorer.prepare(id, schema)?;
    }
    explorer.run()?;
    Ok(explorer.found)
}

impl<'a> Explorer<'a> {
    fn prepare(&mut self, id: SchemaId, schema: &'a Schema) -> Result<(), Halt> {
        let (mut body, mut tests, mut ground_atoms_missing) = (Vec::new(), Vec::new(), 0);
        for conjunct in conjuncts(&schema.precondition) {
            let Formula::Atom(atom) = conjunct else {
                tests.push(conjunct);
                continue;
            };
            match ground_objects(atom) {
                None => body.push(atom),
                Some(objects) if self.found.facts.find(atom.predicate, &objects).is_some() => {}
                Some(objects) => {
                    self.waiting.entry((atom.predicate, objects)).or_default().push(id);
                    ground_atoms_missing += 1;
                }
            }
        }
        let is_static = |predicate| !self.instantiator.changes[predicate].added;
        let mut plan =
            |trigger| JoinPlan::new(schema, &body, trigger, is_static, &mut self.indexes);
        for (position, atom) in body.iter().enumerate() {
            // Each fluent atom gets a plan over all the others.
            Limit::FormulaSize.check(position * body.len())?;
            if !is_static(atom.predicate) {
                self.triggers[atom.predicate].push((id, plan(Some(position))));
            }
        }
        self.rules.push(Rule { tests, whole: plan(None), ground_atoms_missing });
        Ok(())
    }

    fn run(&mut self) -> Result<(), Halt> {
        for fact in indices(self.found.initial) {
            let (predicate, objects) = self.found.facts.get(fact);
            self.indexes.insert(fact, predicate, objects);
        }
        for schema in self.model.schemas.ids() {
            self.start_if_ready(schema)?;
        }
        let mut next = self.found.initial;
        loop {
            self.follow_effects()?;
            if next == self.found.facts.len() {
                return Ok(());
            }
            self.admit(FactId::new(next))?;
            next += 1;
        }
    }

    fn admit(&mut self, fact: FactId) -> Result<(), Halt> {
        let (predicate, objects) = self.found.facts.get(fact);
        self.indexes.insert(fact, predicate, objects);
        let woken = self.waiting.remove(&(predicate, objects.to_vec()));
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

    fn join(&mut self, id: SchemaId, trigger: Option<(FactId, usize)>) -> Result<(), Halt> {
        let (schema, rule) = (&self.model.schemas[id], &self.rules[id]);
        let Reachable { facts, initial, calls } = &mut self.found;
        self.instantiator.bind(&schema.variables, &[]);
        let mut join = Join {
            model: self.model,
            id,
            schema,
            tests: &rule.tests,
            indexes: &self.indexes,
            known: Known { facts, initial: *initial, is_complete: false },
            instantiator: &mut self.instantiator,
            calls,
        };
        let Some((fact, trigger)) = trigger else { return join.extend(&rule.whole.steps) };
        let plan = &self.triggers[facts.get(fact).0][trigger].1;
        let fits = plan.trigger.as_ref().is_some_and(|pattern| join.matches(pattern, fact));
        if fits { join.extend(&plan.steps) } else { Ok(()) }
    }

    fn follow_effects(&mut self) -> Result<(), Halt> {
        let Reachable { facts, initial, calls } = &mut self.found;
        for call in (self.followed..calls.len()).map(Idx::new) {
            let (schema, arguments) = calls.get(call);
            let schema = &self.model.schemas[schema];
            self.instantiator.bind(&schema.variables, arguments);
            let known = Known { facts, initial: *initial, is_complete: false };
            self.instantiator.writes(&schema.effect, known, &mut self.writes)?;
            for (write, objects) in self.writes.iter().filter(|(write, _)| write.adds) {
                facts.intern(write.predicate, objects);
            }
            Limit::Facts.check(facts.len() - *initial)?;
        }
        self.followed = calls.len();
        Ok(())
    }
}

/// The objects of an atom that has no variable.
pub(crate) fn ground_objects(atom: &Atom) -> Option<Vec<ObjectId>> {
    let object = |term: &Term| if let Term::Object(object) = *term { Some(object) } else { None };
    atom.terms.iter().map(object).collect()
}

/// One run of a join plan.
struct Join<'a, 'b> {
    model: &'a Model,
    id: SchemaId,
    schema: &'a Schema,
    tests: &'b [&'a Formula],
    indexes: &'b Indexes,
    known: Known<'b>,
    instantiator: &'b mut Instantiator<'a>,
    calls: &'b mut Calls,
}

impl<'a> Join<'a, '_> {
    fn members(&self, variable: VariableId) -> &'a [ObjectId] {
        &self.model.types[self.schema.variables[variable].type_id].members
    }

    fn extend(&mut self, steps: &[Step]) -> Result<(), Halt> {
        let Some((step, rest)) = steps.split_first() else { return self.emit() };
        match step {
            Step::Match(pattern, index) => {
                let binding = &self.instantiator.binding;
                let object_at = |position| object_of(pattern.atom.terms[position], binding);
                for &fact in self.indexes.candidates(*index, object_at) {
                    self.instantiator.meter.tick()?;
                    if self.matches(pattern, fact) {
                        self.extend(rest)?;
                    }
                }
            }
            Step::Copy(variable, term) => {
                let object = object_of(*term, &self.instantiator.binding);
                if self.members(*variable).binary_search(&object).is_ok() {
                    self.instantiator.binding[*variable] = object;
                    self.extend(rest)?;
                }
            }
            Step::Enumerate(variable) => {
                for &object in self.members(*variable) {
                    self.instantiator.meter.tick()?;
                    self.instantiator.binding[*variable] = object;
                    self.extend(rest)?;
                }
            }
        }
        Ok(())
    }

    fn matches(&mut self, pattern: &Pattern, fact: FactId) -> bool {
        let (predicate, objects) = self.known.facts.get(fact);
        let binding = &mut self.instantiator.binding;
        let mut terms = pattern.atom.terms.iter().zip(&pattern.binds).zip(objects);
        predicate == pattern.atom.predicate
            && terms.all(|((&term, &binds), &object)| match term {
                Term::Variable(variable) if binds => {
                    binding[variable] = object;
                    let of_type = &self.model.types[self.schema.variables[variable].type_id];
                    of_type.members.binary_search(&object).is_ok()
                }
                _ => object_of(term, binding) == object,
            })
    }

    fn emit(&mut self) -> Result<(), Halt> {
        for test in self.tests {
            if self.instantiator.is_impossible(test, self.known)? {
                return Ok(());
            }
        }
        self.calls
            .intern(self.id, &self.instantiator.binding.as_slice()[..self.schema.parameter_count]);
        Limit::Actions.check(self.calls.len())
    }
}
