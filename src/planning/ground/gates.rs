//! Conditions with a number, so that others can share them: the gates of a Boolean circuit.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::condition::Condition;
use super::symbols::SymbolId;
use crate::index::IdVec;
use crate::planning::limits::{Halt, Limit};

/// A condition of so many leaves is repeated, since a gate costs a choice and hides its needs from
/// the planning graph.
const MAX_REPEATED_LEAVES: usize = 6;

struct Gate {
    /// For the values false and true.
    definitions: [Rc<Condition>; 2],
    depth: usize,
}

/// In the conditions that it takes and gives, a symbol is a gate.
#[derive(Default)]
pub(super) struct Gates {
    list: IdVec<SymbolId, Gate>,
    known: FxHashMap<[Rc<Condition>; 2], SymbolId>,
}

impl Gates {
    pub fn definition(&self, gate: SymbolId, value: bool) -> Rc<Condition> {
        Rc::clone(&self.list[gate].definitions[usize::from(value)])
    }

    /// A small condition that is equal to `condition` in Kleene's logic.
    pub fn share(&mut self, condition: Condition) -> Result<Condition, Halt> {
        let condition = condition.canonical();
        if condition.size() <= MAX_REPEATED_LEAVES {
            return Ok(condition);
        }
        self.push([Rc::new(condition.negated()), Rc::new(condition)])
    }

    /// A gate whose negation has a definition of its own. In each state just one of them holds.
    pub fn with_negation(
        &mut self,
        if_false: Condition,
        if_true: Condition,
    ) -> Result<Condition, Halt> {
        if if_false == if_true.negated() {
            return self.share(if_true);
        }
        self.push([if_false, if_true].map(Rc::new))
    }

    /// `condition` with its conjuncts defined in place, for a use that is never negated.
    pub fn opened(&self, condition: &Condition) -> Condition {
        condition.conjuncts().iter().fold(Condition::constant(true), |all, part| match *part {
            Condition::Symbol(gate, value) => {
                all.and(Condition::clone(&self.definition(gate, value)))
            }
            _ => all.and(part.clone()),
        })
    }

    fn push(&mut self, definitions: [Rc<Condition>; 2]) -> Result<Condition, Halt> {
        if let Some(&gate) = self.known.get(&definitions) {
            return Ok(Condition::Symbol(gate, true));
        }
        let depth = self.depth(&definitions[0]).max(self.depth(&definitions[1]));
        // The engines recurse through choices.
        Limit::Nesting.check(depth)?;
        let gate = self.list.push(Gate { definitions: definitions.clone(), depth });
        self.known.insert(definitions, gate);
        Ok(Condition::Symbol(gate, true))
    }

    /// The most choices that are nested in `condition`.
    fn depth(&self, condition: &Condition) -> usize {
        let deepest =
            |parts: &[Condition]| parts.iter().map(|it| self.depth(it)).max().unwrap_or(0);
        match condition {
            Condition::Literal(_) => 0,
            Condition::Symbol(gate, _) => self.list[*gate].depth + 1,
            Condition::All(parts) => deepest(parts),
            Condition::Any(parts) => deepest(parts) + 1,
        }
    }
}
