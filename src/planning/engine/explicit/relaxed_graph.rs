//! An [`ExtendedTask`] in which nothing is undone, as an AND/OR graph.
//!
//! A rule is an input of its atom, and the negated rule one of the negated atom. Atoms on a cycle
//! can be false for want of each other, so there the negation may also be assumed.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::index::{IdVec, index_type};
use crate::planning::ground::extended::{Effect, ExtendedTask};
use crate::planning::ground::{CallId, Condition, SymbolId};

index_type!(pub(super) struct Node);

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    /// It needs one input. A literal or a symbol needs none where it holds.
    Any,
    All,
    Action,
    Effect(CallId, &'a Effect),
    /// That an atom on a cycle is false.
    Assumption,
}

pub(super) struct Graph<'a> {
    pub task: &'a ExtendedTask<'a>,
    pub kind: IdVec<Node, Kind<'a>>,
    pub inputs: IdVec<Node, Vec<Node>>,
    /// The nodes of the literals and symbols that some condition reads.
    pub leaves: IndexMap<Condition, Node, FxBuildHasher>,
}

impl<'a> Graph<'a> {
    /// Returns the node of the goal too.
    pub fn new(task: &'a ExtendedTask) -> (Self, Node) {
        let mut graph = Self {
            task,
            kind: IdVec::default(),
            inputs: IdVec::default(),
            leaves: IndexMap::default(),
        };
        let (goal, effects) = (graph.condition(&task.goal, None), graph.add_actions());
        graph.add_rules();
        for (node, effect) in effects {
            let made =
                effect.literals.iter().filter_map(|&it| graph.leaves.get(&Condition::Literal(it)));
            made.for_each(|&leaf| graph.inputs[leaf].push(node));
        }
        (graph, goal)
    }

    fn push(&mut self, kind: Kind<'a>, inputs: Vec<Node>) -> Node {
        self.inputs.push(inputs);
        self.kind.push(kind)
    }

    /// `negated_rule` is the derived atom whose negated rule `condition` is part of.
    fn condition(&mut self, condition: &Condition, negated_rule: Option<SymbolId>) -> Node {
        let (kind, parts) = match condition {
            Condition::All(parts) => (Kind::All, parts),
            Condition::Any(parts) => (Kind::Any, parts),
            leaf => return self.leaf(leaf, negated_rule),
        };
        let inputs = parts.iter().map(|part| self.condition(part, negated_rule)).collect();
        self.push(kind, inputs)
    }

    fn leaf(&mut self, leaf: &Condition, negated_rule: Option<SymbolId>) -> Node {
        let node =
            self.leaves.get(leaf).copied().unwrap_or_else(|| self.push(Kind::Any, Vec::new()));
        self.leaves.insert(leaf.clone(), node);
        match (leaf, negated_rule) {
            (&Condition::Symbol(read, _), Some(reader))
                if self.task.rules.is_feedback(reader, read) =>
            {
                let assumption = self.push(Kind::Assumption, Vec::new());
                self.push(Kind::Any, vec![node, assumption])
            }
            _ => node,
        }
    }

    /// Returns the nodes of the effects.
    fn add_actions(&mut self) -> Vec<(Node, &'a Effect)> {
        let mut effects = Vec::new();
        for (call, action) in self.task.actions.entries().filter(|(_, it)| !it.effects.is_empty()) {
            let needs =
                action.precondition.conjuncts().iter().map(|it| self.condition(it, None)).collect();
            let runs = self.push(Kind::Action, needs);
            for effect in &action.effects {
                let needs = effect.condition.conjuncts().iter().map(|it| self.condition(it, None));
                let needs = needs.chain([runs]).collect();
                effects.push((self.push(Kind::Effect(call, effect), needs), effect));
            }
        }
        effects
    }

    /// Adds the rules of the derived atoms among the leaves, which bring more leaves.
    fn add_rules(&mut self) {
        let mut next = 0;
        while let Some((leaf, &node)) = self.leaves.get_index(next) {
            next += 1;
            if let Condition::Symbol(symbol, value) = *leaf
                && let Some(body) = &self.task.rules.bodies[symbol]
            {
                let input = if value {
                    self.condition(body, None)
                } else {
                    self.condition(&body.negated(), Some(symbol))
                };
                self.inputs[node].push(input);
            }
        }
    }
}
