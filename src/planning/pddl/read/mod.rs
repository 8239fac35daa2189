//! Syntax trees to the model: names resolved, types checked, every fault reported to its source.
//!
//! A faulty part is reported and left out, so that reading goes on. The model means something only
//! if no error was reported.

mod action;
mod atom;
mod declarations;
mod defined_values;
mod formula;
mod numbers;
mod object_names;
mod outline;
mod problem;
mod requirements;
mod rules;
mod signature_names;
mod typed_list;
mod types;
mod unsupported;

pub(crate) use self::defined_values::HAS_VALUE;
use self::object_names::ObjectNames;
use self::outline::Outline;
use self::requirements::Requirements;
use self::signature_names::SignatureNames;
use self::types::Types;
use super::model::{FunctionId, Model, ObjectId, PredicateId, TypeId, Variable, VariableId};
use super::source::Source;
use super::syntax::Rule;
use super::usage;
use crate::index::IdVec;

/// The model so far, and the names that lead into it.
struct Reader<'a> {
    /// The file whose section is being read.
    source: &'a Source,
    model: Model,
    requirements: Requirements,
    types: Types,
    objects: ObjectNames,
    object_types: IdVec<ObjectId, TypeId>,
    /// The objects from this index on may not be named here without a warning.
    visible_objects: usize,
    predicates: SignatureNames<'a, PredicateId>,
    functions: SignatureNames<'a, FunctionId>,
    /// The variables of the action, rule or goal being read.
    variables: IdVec<VariableId, Variable>,
    /// Those of them that are in scope, innermost last.
    scope: Vec<VariableId>,
}

pub(super) fn model(domain: &Source, problem: Option<&Source>) -> Model {
    let (domain, problem) = outline::outlines(domain, problem);
    let Some(domain) = domain else { return Model::default() };
    let mut reader = Reader::new(domain.source);
    domain.name.clone_into(&mut reader.model.domain_name);
    for outline in std::iter::once(&domain).chain(&problem) {
        outline.sections(Rule::requirements).for_each(|section| {
            reader.requirements.declare(outline.source, section);
        });
    }
    reader.read_declarations(&domain);
    let constant_count = reader.model.objects.len();
    // Objects come before actions, as many domains name objects that only their problems declare.
    if let Some(problem) = &problem {
        reader.source = problem.source;
        reader.declare_objects(problem.sections(Rule::objects));
    }
    (reader.source, reader.visible_objects) = (domain.source, constant_count);
    reader.read_rules(domain.sections(Rule::derived));
    reader.read_actions(domain.sections(Rule::action));
    if let Some(problem) = &problem {
        (reader.source, reader.visible_objects) = (problem.source, usize::MAX);
        reader.read_problem(problem);
    }
    reader.finish_numbers(problem.as_ref());
    reader.model.types = reader.types.with_members(&reader.object_types, reader.source);
    reader.model
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source) -> Self {
        Self {
            source,
            model: Model::default(),
            requirements: Requirements::default(),
            types: Types::default(),
            objects: ObjectNames::default(),
            object_types: IdVec::default(),
            visible_objects: usize::MAX,
            predicates: SignatureNames::default(),
            functions: SignatureNames::default(),
            variables: IdVec::default(),
            scope: Vec::new(),
        }
    }

    fn object(&self, name: &str) -> Option<ObjectId> {
        self.objects.find(name, &self.model.objects)
    }

    /// Reads the metric, and works out all that depends on how the functions are used.
    fn finish_numbers(&mut self, problem: Option<&Outline<'a>>) {
        let sections = problem.into_iter().flat_map(|problem| problem.sections(Rule::metric));
        let metrics = Vec::from_iter(sections.map(|it| (it.as_str(), self.metric(it.as_str()))));
        self.model.usage = usage::find(&self.model);
        metrics.into_iter().for_each(|(text, metric)| self.adopt_metric(text, metric));
        self.start_total_cost();
        defined_values::require_values(&mut self.model);
    }

    fn read_declarations(&mut self, domain: &Outline<'a>) {
        self.declare_types(domain.sections(Rule::types));
        self.declare_objects(domain.sections(Rule::constants));
        domain.sections(Rule::predicates).for_each(|section| self.declare_predicates(section));
        domain.sections(Rule::functions).for_each(|section| self.declare_functions(section));
    }
}
