//! The lifted model: a domain and a problem with every name resolved and every type checked.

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
    /// A variable of one schema or of the goal. Each quantifier binds variables of its own.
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
    /// The atoms that are true at the start. An atom may be listed twice.
    pub init: Vec<Fact>,
    /// The values of the functions that action costs read.
    pub values: Vec<FunctionValue>,
    pub goal: Formula,
    pub goal_variables: IdVec<VariableId, Variable>,
    /// Whether the problem's metric is to minimise `total-cost`.
    pub minimises_cost: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub name: String,
    /// Every object of this type or of a subtype, in rising order.
    pub members: Vec<ObjectId>,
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
    /// The arguments, if none is a variable.
    pub fn ground_objects(&self) -> Option<Vec<ObjectId>> {
        let object = |term: &Term| if let Term::Object(id) = *term { Some(id) } else { None };
        self.terms.iter().map(object).collect()
    }
}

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
    pub value: f64,
    pub span: Span,
}

/// A condition. `(imply a b)` is stored as `(or (not a) b)`.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Atom(Atom),
    Equal(Term, Term, Span),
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

    pub fn span(&self) -> Span {
        match *self {
            Self::Atom(Atom { span, .. })
            | Self::Equal(_, _, span)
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
    /// `(increase (total-cost) …)`.
    Cost(Amount, Span),
}

#[derive(Clone, Debug)]
pub(crate) enum Amount {
    Number(f64),
    Function(FunctionId, Vec<Term>),
}

impl Effect {
    /// Visits every add, delete and cost, whatever its conditions.
    pub fn visit_leaves(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::And(parts, _) => parts.iter().for_each(|part| part.visit_leaves(visit)),
            Self::Forall(_, body, _) | Self::When(_, body, _) => body.visit_leaves(visit),
            Self::Add(_) | Self::Delete(_) | Self::Cost(..) => visit(self),
        }
    }
}
