//! A correct model to warnings about its dead parts: actions, effects and goals whose conditions
//! never hold, and predicates that nothing makes true.
//!
//! The analysis ignores arguments and deletes, so it errs only by calling a dead part alive.

use rustc_hash::FxHashMap;

use super::model::{Atom, Effect, Formula, Model, PredicateId, Schema, SchemaId};
use super::read::HAS_VALUE;
use super::source::Source;
use super::syntax::words;
use crate::index::IdVec;

/// Whether some atom of each predicate may ever be true.
type Possible = IdVec<PredicateId, bool>;

pub(super) fn warn_of_dead_parts(model: &Model, domain: &Source, problem: &Source) {
    let mut initial: Possible = model.predicates.ids().map(|it| model.is_derived(it)).collect();
    model.init.iter().for_each(|fact| initial[fact.predicate] = true);
    warn_of_unmade_predicates(model, initial.clone(), domain);
    warn_of_undefined_functions(model, domain);
    let possible = reachable(model, initial);
    let warn_if_false = |source: &Source, noun: &str, formula: &Formula| {
        if let Some(cause) = why_false(model, formula, &possible) {
            source.warning(source.slice(formula.span()), format!("{noun} can never hold: {cause}"));
        }
    };
    for schema in model.schemas.iter() {
        let cause =
            empty_type(model, schema).map(|name| format!("there is no object of type `{name}`"));
        if let Some(cause) = cause.or_else(|| why_false(model, &schema.precondition, &possible)) {
            let name = words(domain.slice(schema.span)).nth(1).expect("an action has a name");
            domain.warning(name, format!("action `{name}` can never apply: {cause}"));
        } else {
            schema.effect.visit_conditions(&mut |condition| {
                warn_if_false(domain, "this effect's condition", condition);
            });
        }
    }
    warn_if_false(problem, "the goal", &model.goal);
}

fn warn_of_unmade_predicates(model: &Model, mut made_true: Possible, domain: &Source) {
    let mut needed = Possible::filled(false, made_true.len());
    for schema in model.schemas.iter() {
        visit_adds(&schema.effect, &mut |predicate| made_true[predicate] = true);
        visit_needs(&schema.precondition, &mut |predicate| needed[predicate] = true);
    }
    for formula in model.rules.iter().map(|rule| &rule.body).chain([&model.goal]) {
        visit_needs(formula, &mut |predicate| needed[predicate] = true);
    }
    let unmade = model.predicates.entries().filter(|&(id, _)| needed[id] && !made_true[id]);
    for (_, predicate) in unmade.filter(|(_, it)| !it.name.starts_with(HAS_VALUE)) {
        let name = &predicate.name;
        let message = format!("nothing makes `{name}` true: no action adds it, nor does `:init`");
        domain.warning(domain.slice(predicate.span), message);
    }
}

fn warn_of_undefined_functions(model: &Model, domain: &Source) {
    let mut is_defined: IdVec<_, _> = model.usage.iter().map(|it| it.is_assigned).collect();
    model.values.iter().for_each(|entry| is_defined[entry.function] = true);
    for (id, function) in model.functions.entries() {
        if model.usage[id].is_used() && !is_defined[id] {
            let name = &function.name;
            let message = format!("`{name}` never has a value: it is undefined, and not 0");
            let help = || Some(format!("give it one in `:init`: `(= ({name} …) 0)`"));
            domain.report(None, Some(domain.slice(function.span)), message, help);
        }
    }
}

/// The least set of predicates that holds `possible` and the adds of every action that it allows.
fn reachable(model: &Model, mut possible: Possible) -> Possible {
    let mut waiting = IdVec::<PredicateId, Vec<SchemaId>>::filled(Vec::new(), possible.len());
    let mut is_live = IdVec::<SchemaId, bool>::filled(false, model.schemas.len());
    for (id, schema) in model.schemas.entries() {
        visit_needs(&schema.precondition, &mut |predicate| waiting[predicate].push(id));
    }
    let mut queue: Vec<_> = model.schemas.ids().collect();
    let mut is_queued = IdVec::<SchemaId, bool>::filled(true, queue.len());
    while let Some(id) = queue.pop() {
        is_queued[id] = false;
        let schema = &model.schemas[id];
        if empty_type(model, schema).is_some()
            || obstacle(&schema.precondition, &possible).is_some()
        {
            continue;
        }
        is_live[id] = true;
        visit_adds(&schema.effect, &mut |predicate| {
            possible[predicate] = true;
            for waiter in std::mem::take(&mut waiting[predicate]) {
                if !is_live[waiter] && !std::mem::replace(&mut is_queued[waiter], true) {
                    queue.push(waiter);
                }
            }
        });
    }
    possible
}

fn why_false(model: &Model, formula: &Formula, possible: &Possible) -> Option<String> {
    if let Some(atom) = obstacle(formula, possible) {
        let name = &model.predicates[atom.predicate].name;
        return Some(match name.strip_prefix(HAS_VALUE) {
            Some(function) => format!("`{function}` never has a value"),
            None => format!("no `{name}` atom is ever true"),
        });
    }
    let name = &model.predicates[contradiction(formula)?].name;
    Some(format!("it needs the same `{name}` atom to be both true and false"))
}

/// The name of a parameter's type that has no object.
fn empty_type<'a>(model: &'a Model, schema: &Schema) -> Option<&'a str> {
    let mut types = schema.parameters().iter().map(|variable| &model.types[variable.type_id]);
    Some(&types.find(|declared| declared.members.is_empty())?.name)
}

/// An impossible atom that keeps `formula` false.
fn obstacle<'a>(formula: &'a Formula, possible: &Possible) -> Option<&'a Atom> {
    match formula {
        Formula::Atom(atom) => (!possible[atom.predicate]).then_some(atom),
        Formula::And(parts, _) => parts.iter().find_map(|part| obstacle(part, possible)),
        Formula::Or(parts, _) => {
            let mut obstacles = parts.iter().map(|part| obstacle(part, possible));
            obstacles.try_fold(None, |first, atom| Some(first.or(Some(atom?))))?
        }
        Formula::Exists(_, body, _) => obstacle(body, possible),
        Formula::Equal(..) | Formula::Compare(..) | Formula::Not(..) | Formula::Forall(..) => None,
    }
}

/// The predicate of an atom that a conjunction holds both plain and negated.
fn contradiction(formula: &Formula) -> Option<PredicateId> {
    let mut signs = FxHashMap::default();
    let mut conjuncts = vec![formula];
    while let Some(conjunct) = conjuncts.pop() {
        let (literal, sign) = match conjunct {
            Formula::Not(inner, _) => (&**inner, false),
            _ => (conjunct, true),
        };
        match literal {
            Formula::And(parts, _) if sign => conjuncts.extend(parts),
            Formula::Atom(atom)
                if signs.insert((atom.predicate, &atom.terms), sign) == Some(!sign) =>
            {
                return Some(atom.predicate);
            }
            _ => {}
        }
    }
    None
}

/// Visits the predicates whose truth helps `formula` to hold.
fn visit_needs(formula: &Formula, visit: &mut impl FnMut(PredicateId)) {
    formula.visit_leaves(true, &mut |leaf, wanted| {
        if let (Formula::Atom(atom), true) = (leaf, wanted) {
            visit(atom.predicate);
        }
    });
}

fn visit_adds(effect: &Effect, visit: &mut impl FnMut(PredicateId)) {
    effect.visit_leaves(&mut |leaf| {
        if let Effect::Add(atom) = leaf {
            visit(atom.predicate);
        }
    });
}
