//! Fills objects into an effect: what one action writes, each with its condition.

use super::condition::{Condition, Junction};
use super::guards::{Guard, MAX_REMEMBERED, Passing};
use super::instantiate::{CONTINUE, Instantiator, Known, object_of};
use super::symbols::{FluentId, fluent_of};
use crate::index::{IdVec, Idx, index_type};
use crate::planning::limits::{Halt, Limit};
use crate::planning::pddl::expression::{Change, Expression};
use crate::planning::pddl::model::{Atom, Effect, FunctionTerm, ObjectId, PredicateId, VariableId};
use crate::planning::pddl::number::ChangeKind;

index_type!(pub(super) struct ConditionId);

/// An effect that fires under a condition.
pub(super) struct Write {
    pub predicate: PredicateId,
    /// A range of [`Writes::objects`].
    objects: std::ops::Range<usize>,
    pub adds: bool,
    pub condition: ConditionId,
}

/// A numeric effect that fires under a condition.
pub(super) struct NumericWrite {
    pub condition: ConditionId,
    pub kind: ChangeKind,
    /// `None` for a tally.
    pub target: Option<FluentId>,
    pub amount: Expression<FluentId>,
    /// Whether the step rule wants the condition known.
    pub must_settle: bool,
}

#[derive(Default)]
pub(super) struct Writes {
    pub numeric: Vec<NumericWrite>,
    list: Vec<Write>,
    objects: Vec<ObjectId>,
    /// The writes under one `when` share a condition. None is constant false.
    pub conditions: IdVec<ConditionId, Condition>,
}

impl Writes {
    /// The condition of a write outside any `when`.
    pub fn always() -> ConditionId {
        ConditionId::new(0)
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.numeric.clear();
        self.objects.clear();
        self.conditions.clear();
        self.conditions.push(Condition::constant(true));
    }

    fn len(&self) -> usize {
        self.list.len() + self.numeric.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Write, &[ObjectId])> {
        self.list.iter().map(|write| (write, &self.objects[write.objects.clone()]))
    }
}

impl Instantiator<'_> {
    /// Replaces `writes` by the effects of `effect` that can fire.
    pub fn writes(
        &mut self,
        effect: &Effect,
        known: Known,
        writes: &mut Writes,
    ) -> Result<(), Halt> {
        writes.clear();
        self.collect_writes(effect, Writes::always(), known, writes)
    }

    fn collect_writes(
        &mut self,
        effect: &Effect,
        condition: ConditionId,
        known: Known,
        writes: &mut Writes,
    ) -> Result<(), Halt> {
        self.meter.tick()?;
        match effect {
            Effect::Add(atom) => self.write(atom, true, condition, writes),
            Effect::Delete(atom) => self.write(atom, false, condition, writes),
            Effect::And(parts, _) => parts
                .iter()
                .try_for_each(|part| self.collect_writes(part, condition, known, writes)),
            Effect::Forall(variables, body, _) => self.expand(variables, body, known, |this| {
                this.collect_writes(body, condition, known, writes)
            }),
            Effect::When(test, body, _) => {
                let mut both = Junction::new(true);
                both.push(writes.conditions[condition].clone());
                self.push_condition(test, true, known, &mut both)?;
                let condition = match both.finish() {
                    both if both.is_constant(false) => return Ok(()),
                    both if both.is_constant(true) => Writes::always(),
                    both => writes.conditions.push(both),
                };
                let written = writes.len();
                self.collect_writes(body, condition, known, writes)?;
                if writes.len() == written && condition != Writes::always() {
                    // Only writes count towards the limit on size, so nothing else may pile up.
                    writes.conditions[condition] = Condition::constant(true);
                }
                Ok(())
            }
            Effect::Change(change, _) => self.change(change, condition, writes),
        }
    }

    fn change(
        &mut self,
        change: &Change<FunctionTerm>,
        condition: ConditionId,
        writes: &mut Writes,
    ) -> Result<(), Halt> {
        let must_settle =
            condition != Writes::always() && !self.model.is_action_cost(change.target.function);
        // Without fluents in the state, the precondition has all else that matters of a tally.
        if !self.is_extended && !must_settle {
            return Ok(());
        }
        let fluent = fluent_of(&change.target, &self.binding);
        let mut amount = self.symbols.expression(&change.amount, &self.binding)?;
        let is_tally = self.model.is_tally(fluent.0, &fluent.1);
        if is_tally && self.symbols.initial_value(&fluent).is_none() {
            // It stays undefined, whatever is added to it.
            amount = Expression::Constant(None);
        }
        let target = (!is_tally).then(|| self.symbols.number(fluent));
        writes.numeric.push(NumericWrite {
            condition,
            kind: change.kind,
            target,
            amount,
            must_settle,
        });
        self.size += 1 + writes.conditions[condition].size();
        Limit::FormulaSize.check(self.size)
    }

    #[inline]
    pub fn write(
        &mut self,
        atom: &Atom,
        adds: bool,
        condition: ConditionId,
        writes: &mut Writes,
    ) -> Result<(), Halt> {
        let start = writes.objects.len();
        writes.objects.extend(atom.terms.iter().map(|&term| object_of(term, &self.binding)));
        let objects = start..writes.objects.len();
        writes.list.push(Write { predicate: atom.predicate, objects, adds, condition });
        self.size +=
            if condition == Writes::always() { 1 } else { writes.conditions[condition].size() };
        Limit::Arguments.check(writes.objects.len())?;
        Limit::FormulaSize.check(self.size)
    }

    /// Visits the bindings of a quantified effect, but for those that its guard stops.
    pub fn expand(
        &mut self,
        variables: &[VariableId],
        body: &Effect,
        known: Known,
        mut visit: impl FnMut(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        // An effect is always expanded in full, so its least size is known beforehand.
        let bindings = self.count_bindings(variables);
        let is_write = |part: &Effect| matches!(part, Effect::Add(_) | Effect::Delete(_));
        Limit::FormulaSize.check(bindings.saturating_mul(self.count_expanded(body, &is_write)))?;
        Limit::GroundingSteps
            .check(bindings.saturating_mul(self.count_expanded(body, &|_| true)))?;
        let fits = bindings.saturating_mul(variables.len()) <= MAX_REMEMBERED;
        let Some((guard, situation)) = self.guards.of(body, &self.binding).filter(|_| fits) else {
            return self.for_each_binding(variables, |this| visit(this).map(|()| CONTINUE));
        };
        let passing = match self.guards.recall(&situation) {
            Some(passing) => passing,
            None => {
                let passing = self.passing(variables, &guard, known)?;
                self.guards.remember(situation, passing.clone());
                passing
            }
        };
        for objects in passing.chunks(variables.len()) {
            variables.iter().zip(objects).for_each(|(&it, &object)| self.binding[it] = object);
            visit(self)?;
        }
        Ok(())
    }

    fn passing(
        &mut self,
        variables: &[VariableId],
        guard: &Guard,
        known: Known,
    ) -> Result<Passing, Halt> {
        let mut passing = Vec::new();
        self.for_each_binding(variables, |this| {
            for conjunct in &guard.conjuncts {
                if !this.can_be(conjunct, true, known)? {
                    return Ok(CONTINUE);
                }
            }
            passing.extend(variables.iter().map(|&variable| this.binding[variable]));
            Ok(CONTINUE)
        })?;
        Ok(passing.into())
    }

    fn count_bindings(&self, variables: &[VariableId]) -> usize {
        let objects = |&it: &VariableId| self.model.types[self.variables[it].type_id].members.len();
        variables.iter().map(objects).fold(1, usize::saturating_mul)
    }

    /// How many parts of a `kind` there are in `effect` once its quantifiers are expanded. A `when`
    /// is one part.
    fn count_expanded(&self, effect: &Effect, kind: &impl Fn(&Effect) -> bool) -> usize {
        let count = |part| self.count_expanded(part, kind);
        match effect {
            Effect::And(parts, _) => parts.iter().map(count).fold(0, usize::saturating_add),
            Effect::Forall(variables, body, _) => {
                self.count_bindings(variables).saturating_mul(count(body))
            }
            _ => kind(effect).into(),
        }
    }
}
