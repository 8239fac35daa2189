//! Join plans: in which order to match the atoms of a precondition against indexed facts.

use super::guards::variables_read;
use super::indexes::{IndexId, Indexes};
use super::match_order::Order;
use crate::bits::Bits;
use crate::index::{IdVec, indices};
use crate::planning::limits::Limit;
use crate::planning::pddl::model::{Atom, Formula, Model, PredicateId, Schema, Term, VariableId};

/// Every plan of a schema lists its early tests, so their number must be bounded.
const MAX_EARLY_TESTS: usize = 64;

/// An atom to match, and which of its terms get their object from the fact.
pub(super) struct Pattern<'a> {
    pub atom: &'a Atom,
    pub binds: Vec<bool>,
}

/// The conjuncts of a precondition that are not atoms. None may be constant false.
#[derive(Default)]
pub(super) struct Tests<'a> {
    /// The cheap ones, with their variables. They run as soon as those are bound.
    early: Vec<(&'a Formula, Vec<VariableId>)>,
    /// These run once all parameters are bound.
    pub late: Vec<&'a Formula>,
}

impl<'a> Tests<'a> {
    pub fn push(&mut self, test: &'a Formula) {
        match variables_read(test, &|_| true) {
            Some(read) if self.early.len() < MAX_EARLY_TESTS => self.early.push((test, read)),
            _ => self.late.push(test),
        }
    }
}

pub(super) enum Step<'a> {
    Match(Pattern<'a>, IndexId),
    /// Matches an atom whose terms are all bound, for which no index is needed.
    LookUp(&'a Atom),
    Test(&'a Formula),
    /// Tries every object for a parameter that no atom binds.
    Enumerate {
        variable: VariableId,
        /// Of objects for it and for the parameters that are enumerated right after it.
        combinations: usize,
        /// Each combination is tried, and unless something can reject it, it is a call.
        limit: Limit,
    },
    /// Gives such a parameter the object of a term that it must equal.
    Copy(VariableId, Term),
}

pub(super) struct JoinPlan<'a> {
    /// The atom that a new fact is matched against first.
    pub trigger: Option<Pattern<'a>>,
    pub steps: Vec<Step<'a>>,
}

impl<'a> JoinPlan<'a> {
    /// Matches `body` in a greedy [`Order`], and then enumerates the parameters that are left.
    pub fn new(
        model: &Model,
        schema: &Schema,
        body: &[&'a Atom],
        tests: &Tests<'a>,
        trigger: Option<usize>,
        is_static: impl Fn(PredicateId) -> bool,
        indexes: &mut Indexes,
    ) -> Self {
        let mut bound = Bits::empty(schema.variables.len());
        let mut order = Order::new(schema, body, is_static);
        let trigger = trigger.map(|position| pattern(order.take(position), &mut bound));
        let mut steps = Vec::new();
        while let Some(atom) = order.next() {
            steps.push(matching(atom, &mut bound, indexes));
        }
        let equalities = equalities(schema);
        for variable in indices(schema.parameter_count) {
            if !bound.contains(variable) {
                let is_known = |pair: &&[Term; 2]| {
                    pair[0] == Term::Variable(variable) && is_bound(pair[1], &bound)
                };
                let source = equalities.iter().find(is_known);
                let enumerate =
                    Step::Enumerate { variable, combinations: 0, limit: Limit::Actions };
                steps.push(source.map_or(enumerate, |pair| Step::Copy(variable, pair[1])));
                bound.insert(variable);
            }
        }
        count_combinations(model, schema, tests, &mut steps);
        Self { trigger, steps: with_early_tests(schema, steps, tests) }
    }
}

fn count_combinations(model: &Model, schema: &Schema, tests: &Tests, steps: &mut [Step]) {
    let mut later: usize = 1;
    let mut are_calls = tests.early.is_empty() && tests.late.is_empty();
    for step in steps.iter_mut().rev() {
        if let Step::Enumerate { variable, combinations, limit } = step {
            let objects = &model.types[schema.variables[*variable].type_id].members;
            later = later.saturating_mul(objects.len());
            *combinations = later;
            *limit = if are_calls { Limit::Actions } else { Limit::GroundingSteps };
        } else {
            (later, are_calls) = (1, false);
        }
    }
}

/// Puts each early test right after the step that binds the last of its variables.
fn with_early_tests<'a>(
    schema: &Schema,
    mut steps: Vec<Step<'a>>,
    tests: &Tests<'a>,
) -> Vec<Step<'a>> {
    // The trigger's variables are bound after no step.
    let mut bound_after = IdVec::filled(0, schema.variables.len());
    for (step, count) in steps.iter().zip(1..) {
        match step {
            Step::Match(Pattern { atom, binds }, _) => {
                for (&term, &binds) in atom.terms.iter().zip(binds) {
                    if let (Term::Variable(variable), true) = (term, binds) {
                        bound_after[variable] = count;
                    }
                }
            }
            Step::Enumerate { variable, .. } | Step::Copy(variable, _) => {
                bound_after[*variable] = count;
            }
            Step::LookUp(_) | Step::Test(_) => {}
        }
    }
    let place = |read: &[VariableId]| read.iter().map(|&it| bound_after[it]).max().unwrap_or(0);
    let mut placed: Vec<_> = tests.early.iter().map(|(test, read)| (place(read), *test)).collect();
    placed.sort_by_key(|&(place, _)| place);
    for (place, test) in placed.into_iter().rev() {
        steps.insert(place, Step::Test(test));
    }
    steps
}

/// The terms that the precondition equates, both ways round.
fn equalities(schema: &Schema) -> Vec<[Term; 2]> {
    let pairs = |part: &Formula| match *part {
        Formula::Equal(left, right, _) => Some([[left, right], [right, left]]),
        _ => None,
    };
    schema.precondition.conjuncts().into_iter().filter_map(pairs).flatten().collect()
}

fn matching<'a>(atom: &'a Atom, bound: &mut Bits<VariableId>, indexes: &mut Indexes) -> Step<'a> {
    if atom.terms.iter().all(|&term| is_bound(term, bound)) {
        return Step::LookUp(atom);
    }
    let keyed = (0..atom.terms.len()).filter(|&at| is_bound(atom.terms[at], bound));
    let index = indexes.on(atom.predicate, keyed.collect());
    Step::Match(pattern(atom, bound), index)
}

fn is_bound(term: Term, bound: &Bits<VariableId>) -> bool {
    match term {
        Term::Variable(variable) => bound.contains(variable),
        Term::Object(_) => true,
    }
}

fn pattern<'a>(atom: &'a Atom, bound: &mut Bits<VariableId>) -> Pattern<'a> {
    let binds = |term: &Term| matches!(*term, Term::Variable(variable) if bound.insert(variable));
    Pattern { atom, binds: atom.terms.iter().map(binds).collect() }
}
