//! Ground actions to operators over literals, in size linear in their formulas.
//!
//! A disjunction becomes a choice with a helper for each disjunct. A conditional effect becomes a
//! choice between a helper that needs the condition and has the effect, and one that needs its
//! negation. So a step names the literals that each of its actions relies on, and the plain rule of
//! interference keeps the other actions off them. That is the step rule of `docs/pddl.md`.
//!
//! Effects under one condition share their helpers, and the planning graph sees that they happen
//! together. Conditions are compared in canonical form, so that interchangeable objects get the
//! same operators.
//!
//! A symbol stands for one of the [`Gates`]. All operators of an action that need it demand the
//! same choice, so a formula that is shared stays so.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::compile::{Compiled, LiteralId};
use super::condition::Condition;
use super::effects::NetEffect;
use super::gates::Gates;
use super::symbols::SymbolId;
use super::task::{Action, ChoiceId, Literal, OpId, OpKind, Operators};
use super::tuples::{CallId, FactId};
use super::writes::ConditionId;
use crate::index::{IdVec, Idx};
use crate::planning::limits::{Halt, Limit};

/// Conditional effects of which one at most fires. The action runs only if a case or `idle` holds.
pub(super) struct Switch {
    pub idle: Condition,
    pub cases: Vec<(Condition, [Literal; 2])>,
}

struct Draft {
    kind: OpKind,
    needs: Vec<LiteralId>,
    effects: Vec<LiteralId>,
    demands: Vec<ChoiceId>,
}

/// All but `ops` and `gates` is about the current action, and keeps its allocations for the next.
#[derive(Default)]
pub(super) struct Builder {
    pub ops: Operators<LiteralId>,
    pub gates: Gates,
    /// The choice for each gate and value. Those below an operator that skips an effect are apart
    /// from the others, since the relaxed task leaves them out.
    gate_choices: FxHashMap<(SymbolId, bool, bool), ChoiceId>,
    is_skipping: bool,
    /// The first `drafted` are the action's operators, the main one first. The others are empty.
    drafts: Vec<Draft>,
    drafted: usize,
    /// The different conditions of its effects, in canonical form.
    groups: IndexSet<Condition, FxBuildHasher>,
    group_of: IdVec<ConditionId, Option<usize>>,
    /// The conditional effects, each with the position of its group.
    grouped: Vec<(usize, Option<LiteralId>)>,
}

impl Builder {
    /// Uses up the `conditions` of the `effects`.
    pub fn action(
        &mut self,
        call: Option<CallId>,
        precondition: &Condition,
        effects: &[NetEffect],
        conditions: &mut IdVec<ConditionId, Condition>,
        switches: &[Switch],
    ) -> Result<(), Halt> {
        let main = self.draft(OpKind::Main, precondition);
        // Sorted now, the helpers that inherit them have little left to sort.
        self.drafts[0].needs.sort_unstable();
        self.group_of.refill(None, conditions.len());
        for &(literal, id) in effects {
            let literal = literal.map(LiteralId::from);
            if conditions[id].is_constant(true) {
                self.drafts[0].effects.extend(literal);
                continue;
            }
            let group = *self.group_of[id].get_or_insert_with(|| {
                let condition = std::mem::replace(&mut conditions[id], Condition::constant(false));
                self.groups.insert_full(condition.canonical()).0
            });
            self.grouped.push((group, literal));
        }
        if !self.grouped.is_empty() || !switches.is_empty() {
            self.conditional_effects(main, switches)?;
        }
        self.finish(call, main)
    }

    /// A goal that is no conjunction of literals gets an action, which adds `goal_fact`.
    pub fn finish_with_goal(
        mut self,
        goal: &Condition,
        goal_fact: FactId,
    ) -> Result<Compiled, Halt> {
        let literal = |part: &Condition| {
            if let Condition::Literal(l) = *part { Some(l.into()) } else { None }
        };
        let goal = match goal.conjuncts().iter().map(literal).collect() {
            Some(literals) => literals,
            None => {
                let (reached, mut conditions) =
                    (Literal { fact: goal_fact, positive: true }, IdVec::default());
                let effect = (Some(reached), conditions.push(Condition::constant(true)));
                self.action(None, goal, &[effect], &mut conditions, &[])?;
                vec![reached.into()]
            }
        };
        Ok(Compiled { ops: self.ops, goal, goal_fact })
    }

    fn conditional_effects(&mut self, main: OpId, switches: &[Switch]) -> Result<(), Halt> {
        let main_runs = self.ops.options.push([main]);
        let mut groups = std::mem::take(&mut self.groups);
        let mut positions = Vec::with_capacity(groups.len());
        for condition in groups.drain(..) {
            let options = [self.skip(&condition.negated()), self.fire(&condition, main_runs)?];
            positions.push(options[1].index() - self.ops.len());
            self.drafts[0].demands.push(self.ops.options.push(options));
        }
        self.groups = groups;
        for (group, literal) in self.grouped.drain(..) {
            self.drafts[positions[group]].effects.extend(literal);
        }
        for Switch { idle, cases } in switches {
            let mut options = vec![self.skip(idle)];
            for (condition, effects) in cases {
                let op = self.fire(condition, main_runs)?;
                self.drafts[op.index() - self.ops.len()]
                    .effects
                    .extend(effects.map(LiteralId::from));
                options.push(op);
            }
            self.drafts[0].demands.push(self.ops.options.push(options));
        }
        Ok(())
    }

    fn skip(&mut self, condition: &Condition) -> OpId {
        self.is_skipping = true;
        let op = self.draft(OpKind::EffectSkipped, condition);
        self.is_skipping = false;
        op
    }

    /// The operator is yet to get its effects.
    fn fire(&mut self, condition: &Condition, main_runs: ChoiceId) -> Result<OpId, Halt> {
        let op = self.draft(OpKind::EffectFires, condition);
        let position = op.index() - self.ops.len();
        let [main, fires] = self.drafts.get_disjoint_mut([0, position]).expect("both are drafted");
        Limit::TaskSize.check(self.ops.needs.total_len() + main.needs.len() * self.drafted)?;
        // Implied by the demand, but the planning graph only sees an operator's own needs.
        fires.needs.splice(..0, main.needs.iter().copied());
        fires.demands.push(main_runs);
        Ok(op)
    }

    /// A new operator that can run exactly when `condition` holds.
    fn draft(&mut self, kind: OpKind, condition: &Condition) -> OpId {
        let position = self.drafted;
        self.drafted += 1;
        match self.drafts.get_mut(position) {
            Some(spare) => spare.kind = kind,
            None => self.drafts.push(Draft {
                kind,
                needs: Vec::new(),
                effects: Vec::new(),
                demands: Vec::new(),
            }),
        }
        for conjunct in condition.conjuncts() {
            match conjunct {
                Condition::Literal(literal) => self.drafts[position].needs.push((*literal).into()),
                Condition::Any(parts) => {
                    let choice = self.choice(parts);
                    self.drafts[position].demands.push(choice);
                }
                Condition::Symbol(gate, value) => self.demand_gate(position, *gate, *value),
                Condition::All(_) => unreachable!("conjunctions are flat"),
            }
        }
        OpId::new(self.ops.len() + position)
    }

    fn choice(&mut self, disjuncts: &[Condition]) -> ChoiceId {
        let mut options = Vec::with_capacity(disjuncts.len());
        for disjunct in disjuncts {
            options.push(self.draft(OpKind::Disjunct, disjunct));
        }
        self.ops.options.push(options)
    }

    fn demand_gate(&mut self, position: usize, gate: SymbolId, value: bool) {
        let (definition, key) =
            (self.gates.definition(gate, value), (gate, value, self.is_skipping));
        if let Condition::Literal(literal) = *definition {
            self.drafts[position].needs.push(literal.into());
        } else if let Some(choice) = self.gate_choices.get(&key) {
            let demands = &mut self.drafts[position].demands;
            demands.extend(Some(choice).filter(|choice| !demands.contains(choice)));
            self.ops.shares_choices = true;
        } else {
            let choice = self.choice(definition.disjuncts());
            self.gate_choices.insert(key, choice);
            self.drafts[position].demands.push(choice);
        }
    }

    fn finish(&mut self, call: Option<CallId>, main: OpId) -> Result<(), Halt> {
        self.gate_choices.clear();
        let drafted = std::mem::take(&mut self.drafted);
        let ops = main..OpId::new(main.index() + drafted);
        let action = self.ops.actions.push(Action { call, ops });
        for draft in &mut self.drafts[..drafted] {
            draft.needs.sort_unstable();
            draft.needs.dedup();
            self.ops.needs.push(draft.needs.drain(..));
            self.ops.adds.push(draft.effects.drain(..));
            self.ops.demands.push(draft.demands.drain(..));
            self.ops.kind.push(draft.kind);
            self.ops.action_of.push(action);
        }
        Limit::TaskSize
            .check(self.ops.len() + self.ops.needs.total_len() + self.ops.adds.total_len())
    }
}
