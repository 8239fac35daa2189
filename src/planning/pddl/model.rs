//! The lifted model: a domain and a problem with every name resolved and every type checked.

use rustc_hash::FxHashMap;

use super::expression::{Change, Comparison, Expression};
use super::number::Number;
use super::usage::Usage;
use crate::index::{IdVec, index_type};

index_type!(
    /// A declared type, or an `either` of several.
    pub(crate) struct TypeId
);
index_type!(pub(crate) struct ObjectId);
index_type!(pub(crate) struct PredicateId);
index_type!(pub(crate) struct FunctionId);
index_type!(pub(crate) struct SchemaId);
index_type!(
    /// A variable of one schema, one rule or the goal. Each quantifier binds its own.
    pub(crate) struct VariableId
);

/// A range of bytes in the file that a node came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// A domain with one problem. All names are in lower case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub domain_name: String,
    pub problem_name: String,
    pub types: IdVec<TypeId, Type>,
    /// The domain's constants, then the problem's objects.
    pub objects: IdVec<ObjectId, String>,
    pub predicates: IdVec<PredicateId, Signature>,
    pub functions: IdVec<FunctionId, Signature>,
    pub schemas: IdVec<SchemaId, Schema>,
    pub rules: Vec<Rule>,
    /// Of each derived predicate. A rule reads none of a higher stratum, and negates none of its
    /// own.
    pub strata: IdVec<PredicateId, Option<u32>>,
    pub usage: IdVec<FunctionId, Usage>,
    /// The atoms that are true at the start. An atom may be listed twice.
    pub init: Vec<Fact>,
    /// The fluents that have a value at the start, each once.
    pub values: Vec<FunctionValue>,
    pub goal: Formula,
    pub goal_variables: IdVec<VariableId, Variable>,
    /// What the problem wants minimised, if that has a fluent which changes.
    pub metric: Option<Expression<FunctionTerm>>,
    /// The two functions that need no declaration, if they are used.
    pub total_cost: Option<FunctionId>,
    pub total_time: Option<FunctionId>,
}

impl Model {
    pub fn initial_values(&self) -> FxHashMap<(FunctionId, &[ObjectId]), &Number> {
        self.values.iter().map(|it| ((it.function, &*it.objects), &it.value)).collect()
    }

    pub fn is_derived(&self, predicate: PredicateId) -> bool {
        self.strata[predicate].is_some()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub name: String,
    /// Every object of this type or of a subtype, in rising order.
    pub members: Vec<ObjectId>,
}

impl Type {
    pub fn contains(&self, object: ObjectId) -> bool {
        self.members.binary_search(&object).is_ok()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub name: String,
    pub parameters: Vec<TypeId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// The name with its question mark.
    pub name: String,
    pub type_id: TypeId,
}

/// An action as written in the domain.
#[derive(Clone, Debug)]
pub(crate) struct Schema {
    pub name: String,
    /// The parameters, then the quantified variables.
    pub variables: IdVec<VariableId, Variable>,
    pub parameter_count: usize,
    pub precondition: Formula,
    pub effect: Effect,
    pub span: Span,
}

impl Schema {
    pub fn parameters(&self) -> &[Variable] {
        &self.variables.as_slice()[..self.parameter_count]
    }
}

/// `(:derived (predicate parameters) body)`.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// Its terms are the first of `variables`, in order.
    pub head: Atom,
    pub variables: IdVec<VariableId, Variable>,
    pub body: Formula,
}

impl Rule {
    /// Whether `objects` have the types of its parameters.
    pub fn takes(&self, model: &Model, objects: &[ObjectId]) -> bool {
        let mut pairs = self.variables.iter().zip(objects);
        pairs.all(|(it, &object)| model.types[it.type_id].contains(object))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Variable(VariableId),
    Object(ObjectId),
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub predicate: PredicateId,
    pub terms: Vec<Term>,
    pub span: Span,
}

impl Atom {
    pub fn ground_objects(&self) -> Option<Vec<ObjectId>> {
        ground_objects(&self.terms)
    }
}

/// The objects of `terms`, if none is a variable.
pub(crate) fn ground_objects(terms: &[Term]) -> Option<Vec<ObjectId>> {
    let object = |term: &Term| if let Term::Object(id) = *term { Some(id) } else { None };
    terms.iter().map(object).collect()
}

#[derive(Clone, Debug)]
pub(crate) struct FunctionTerm {
    pub function: FunctionId,
    pub terms: Vec<Term>,
}

/// A function with its objects.
pub(crate) type GroundFluent = (FunctionId, Vec<ObjectId>);

/// A ground atom of the initial state.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub predicate: PredicateId,
    pub objects: Box<[ObjectId]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct FunctionValue {
    pub function: FunctionId,
    pub objects: Box<[ObjectId]>,
    pub value: Number,
    pub span: Span,
}

/// A condition. `(imply a b)` is stored as `(or (not a) b)`.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Atom(Atom),
    Equal(Term, Term, Span),
    Compare(Box<Comparison<FunctionTerm>>, Span),
    Not(Box<Formula>, Span),
    And(Vec<Formula>, Span),
    Or(Vec<Formula>, Span),
    Forall(Vec<VariableId>, Box<Formula>, Span),
    Exists(Vec<VariableId>, Box<Formula>, Span),
}

impl Formula {
    /// The parts that must all hold, through nested `and`s.
    pub fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::And(parts, _) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// Visits the atoms, equalities and comparisons, each with the value that helps the whole to be
    /// `wanted`.
    pub fn visit_leaves<'a>(&'a self, wanted: bool, visit: &mut impl FnMut(&'a Self, bool)) {
        match self {
            Self::Atom(_) | Self::Equal(..) | Self::Compare(..) => visit(self, wanted),
            Self::Not(inner, _) => inner.visit_leaves(!wanted, visit),
            Self::And(parts, _) | Self::Or(parts, _) => {
                parts.iter().for_each(|part| part.visit_leaves(wanted, visit));
            }
            Self::Forall(_, body, _) | Self::Exists(_, body, _) => body.visit_leaves(wanted, visit),
        }
    }

    /// Visits the arguments of each atom, equality and function term.
    pub fn visit_terms(&self, visit: &mut impl FnMut(&[Term])) {
        self.visit_leaves(true, &mut |leaf, _| match leaf {
            Self::Atom(atom) => visit(&atom.terms),
            Self::Equal(left, right, _) => visit(&[*left, *right]),
            Self::Compare(comparison, _) => comparison.fluents().for_each(|it| visit(&it.terms)),
            _ => unreachable!("not a leaf"),
        });
    }

    pub fn span(&self) -> Span {
        match *self {
            Self::Atom(Atom { span, .. })
            | Self::Equal(_, _, span)
            | Self::Compare(_, span)
            | Self::Not(_, span)
            | Self::And(_, span)
            | Self::Or(_, span)
            | Self::Forall(_, _, span)
            | Self::Exists(_, _, span) => span,
        }
    }
}

impl Default for Formula {
    /// The condition that always holds.
    fn default() -> Self {
        Self::And(Vec::new(), Span::default())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Effect {
    Add(Atom),
    Delete(Atom),
    And(Vec<Effect>, Span),
    Forall(Vec<VariableId>, Box<Effect>, Span),
    When(Formula, Box<Effect>, Span),
    Change(Box<Change<FunctionTerm>>, Span),
}

impl Effect {
    /// Visits every add, delete and numeric change, whatever its conditions.
    pub fn visit_leaves(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::And(parts, _) => parts.iter().for_each(|part| part.visit_leaves(visit)),
            Self::Forall(_, body, _) | Self::When(_, body, _) => body.visit_leaves(visit),
            Self::Add(_) | Self::Delete(_) | Self::Change(..) => visit(self),
        }
    }

    /// Visits the condition of each `when`.
    pub fn visit_conditions(&self, visit: &mut impl FnMut(&Formula)) {
        match self {
            Self::And(parts, _) => parts.iter().for_each(|part| part.visit_conditions(visit)),
            Self::Forall(_, body, _) => body.visit_conditions(visit),
            Self::When(condition, body, _) => {
                visit(condition);
                body.visit_conditions(visit);
            }
            Self::Add(_) | Self::Delete(_) | Self::Change(..) => {}
        }
    }
}
