//! Ground conditions in negation normal form.
//!
//! Only constants and repeats are folded. Deeper simplification, such as of `p or not p`, would
//! change which atoms an action needs, and with that the actions that it may share a step with.

use super::symbols::SymbolId;
use super::task::Literal;
use crate::planning::pddl::truth::Truth;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Condition {
    Literal(Literal),
    /// That a condition which is defined elsewhere has this value.
    Symbol(SymbolId, bool),
    /// No part is an `All` or a constant.
    All(Vec<Condition>),
    /// No part is an `Any` or a constant.
    Any(Vec<Condition>),
}

impl Condition {
    pub fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    pub fn is_constant(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!*literal),
            Self::Symbol(symbol, value) => Self::Symbol(*symbol, !value),
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }

    /// The same condition with its parts sorted and each there once. Two conditions are then equal
    /// or not whatever the order in which they were written, or in which objects were filled in.
    pub fn canonical(self) -> Self {
        let (is_all, parts) = match self {
            Self::Literal(_) | Self::Symbol(..) => return self,
            Self::All(parts) => (true, parts),
            Self::Any(parts) => (false, parts),
        };
        // A part that shrinks to a junction of this kind dissolves in it.
        let mut junction = Junction::new(is_all);
        parts.into_iter().for_each(|part| junction.push(part.canonical()));
        if let Some(parts) = &mut junction.parts {
            parts.sort_unstable();
            parts.dedup();
        }
        junction.finish()
    }

    pub fn and(self, other: Self) -> Self {
        let mut junction = Junction::new(true);
        junction.push(self);
        junction.push(other);
        junction.finish()
    }

    /// The number of literals and symbols.
    pub fn size(&self) -> usize {
        match self {
            Self::Literal(_) | Self::Symbol(..) => 1,
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    /// Its value in Kleene's logic, given that of each literal and symbol.
    pub fn truth(&self, of_leaf: &mut impl FnMut(&Self) -> Truth) -> Truth {
        let (parts, decisive) = match self {
            Self::Literal(_) | Self::Symbol(..) => return of_leaf(self),
            Self::All(parts) => (parts, Truth::False),
            Self::Any(parts) => (parts, Truth::True),
        };
        let mut undecided = !decisive;
        for part in parts {
            match part.truth(of_leaf) {
                Truth::Unknown => undecided = Truth::Unknown,
                truth if truth == decisive => return decisive,
                _ => {}
            }
        }
        undecided
    }

    /// With what `replace` gives for each literal and symbol.
    pub fn substitute<E>(
        &self,
        replace: &mut impl FnMut(&Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let (Self::All(parts) | Self::Any(parts)) = self else { return replace(self) };
        let mut junction = Junction::new(matches!(self, Self::All(_)));
        for part in parts {
            junction.push(part.substitute(replace)?);
            if junction.is_decided() {
                break;
            }
        }
        Ok(junction.finish())
    }

    pub fn visit_leaves(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Literal(_) | Self::Symbol(..) => visit(self),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|it| it.visit_leaves(visit))
            }
        }
    }

    /// The symbol, if it is one.
    pub fn symbol(&self) -> Option<SymbolId> {
        if let Self::Symbol(symbol, _) = *self { Some(symbol) } else { None }
    }

    pub fn symbols(&self) -> Vec<SymbolId> {
        let mut found = Vec::new();
        self.visit_leaves(&mut |leaf| found.extend(leaf.symbol()));
        found
    }

    /// The parts of which one must hold.
    pub fn disjuncts(&self) -> &[Self] {
        match self {
            Self::Any(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The parts that must all hold.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

/// A conjunction or a disjunction under construction.
pub(super) struct Junction {
    is_all: bool,
    /// `None` once a part has decided the whole.
    parts: Option<Vec<Condition>>,
}

impl Junction {
    pub fn new(is_all: bool) -> Self {
        Self { is_all, parts: Some(Vec::new()) }
    }

    /// An empty conjunction in the allocation of `spent`.
    pub fn all_reusing(spent: Condition) -> Self {
        let mut parts = if let Condition::All(parts) = spent { parts } else { Vec::new() };
        parts.clear();
        Self { is_all: true, parts: Some(parts) }
    }

    pub fn is_all(&self) -> bool {
        self.is_all
    }

    pub fn is_decided(&self) -> bool {
        self.parts.is_none()
    }

    #[inline]
    pub fn push_constant(&mut self, value: bool) {
        if value != self.is_all {
            self.parts = None;
        }
    }

    #[inline]
    pub fn push_literal(&mut self, literal: Literal) {
        if let Some(parts) = &mut self.parts {
            parts.push(Condition::Literal(literal));
        }
    }

    pub fn push(&mut self, part: Condition) {
        let Some(parts) = &mut self.parts else { return };
        match (part, self.is_all) {
            (Condition::All(more), true) | (Condition::Any(more), false) => {
                if parts.is_empty() {
                    *parts = more;
                } else {
                    parts.extend(more);
                }
            }
            (part, _) if part.is_constant(!self.is_all) => self.parts = None,
            (part, _) => parts.push(part),
        }
    }

    pub fn finish(self) -> Condition {
        match self.parts {
            None => Condition::constant(!self.is_all),
            Some(mut parts) if parts.len() == 1 => parts.remove(0),
            Some(parts) if self.is_all => Condition::All(parts),
            Some(parts) => Condition::Any(parts),
        }
    }
}
