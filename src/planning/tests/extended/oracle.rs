//! The step rule for numbers and rules, and the fewest steps by breadth-first search over all sets
//! of actions. It shares no code with the planner or the validator.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::random::{
    Argument, DERIVED, Expression, FUNCTIONS, Formula, GLOBAL, Named, PREDICATES, Random, Write,
};

const FALSE: u8 = 0;
const UNKNOWN: u8 = 1;
const TRUE: u8 = 2;

/// In lowest terms, with a positive denominator. `None` is undefined.
type Value = Option<(i128, i128)>;
/// A predicate or a function, and its object or else 0.
type Ground = (usize, usize);
/// A schema and its object.
pub type Call = (usize, usize);

fn fraction(numerator: i128, denominator: i128) -> Value {
    let (mut divisor, mut rest) = (denominator.abs(), numerator.abs());
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (denominator != 0)
        .then(|| (numerator / divisor * denominator.signum(), denominator.abs() / divisor))
}

fn calculate(operator: &str, left: Value, right: Value) -> Value {
    let ((a, b), (c, d)) = (left?, right?);
    match operator {
        "+" | "increase" => fraction(a * d + c * b, b * d),
        "-" | "decrease" => fraction(a * d - c * b, b * d),
        "*" | "scale-up" => fraction(a * c, b * d),
        "/" | "scale-down" => fraction(a * d, b * c),
        _ => unreachable!("{operator}"),
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    atoms: BTreeSet<Ground>,
    values: BTreeMap<Ground, Value>,
}

#[derive(Clone, Default, PartialEq)]
struct Writes {
    atoms: BTreeMap<Ground, bool>,
    changes: Vec<(&'static str, Ground, Value)>,
}

/// A state in which some atoms and fluents are unknown.
struct View<'a> {
    task: &'a Random,
    state: &'a State,
    unknown_atoms: Vec<Ground>,
    unknown_fluents: Vec<Ground>,
    derived: BTreeMap<Ground, u8>,
}

fn ground((number, argument): Named, [own, other]: [usize; 2]) -> Ground {
    match argument {
        _ if number < GLOBAL => (number, 0),
        Argument::Own => (number, own),
        Argument::Other => (number, other),
    }
}

impl<'a> View<'a> {
    fn new(
        task: &'a Random,
        state: &'a State,
        unknown_atoms: Vec<Ground>,
        unknown_fluents: Vec<Ground>,
    ) -> Self {
        let mut view =
            Self { task, state, unknown_atoms, unknown_fluents, derived: BTreeMap::new() };
        for stratum in [0..DERIVED - 1, DERIVED - 1..DERIVED] {
            loop {
                let before = view.derived.clone();
                for (head, body) in task.rules.iter().filter(|(head, _)| stratum.contains(head)) {
                    for object in 0..task.objects {
                        let truth = view.truth(body, [object, 0]);
                        let entry = view.derived.entry((*head, object)).or_default();
                        *entry = truth.max(*entry);
                    }
                }
                if view.derived == before {
                    break;
                }
            }
        }
        view
    }

    /// `None` if it is unknown.
    fn value(&self, expression: &Expression, objects: [usize; 2]) -> Option<Value> {
        match expression {
            Expression::Halves(halves) => Some(fraction(*halves, 2)),
            Expression::Fluent(fluent) => {
                let fluent = ground(*fluent, objects);
                (!self.unknown_fluents.contains(&fluent)).then(|| self.state.values[&fluent])
            }
            Expression::Applied(operator, operands) => Some(calculate(
                operator,
                self.value(&operands[0], objects)?,
                self.value(&operands[1], objects)?,
            )),
        }
    }

    fn truth(&self, formula: &Formula, objects @ [own, other]: [usize; 2]) -> u8 {
        let join = |is_all, parts: Vec<u8>| {
            if is_all {
                parts.into_iter().fold(TRUE, u8::min)
            } else {
                parts.into_iter().fold(FALSE, u8::max)
            }
        };
        match formula {
            Formula::Atom(atom) if self.unknown_atoms.contains(&ground(*atom, objects)) => UNKNOWN,
            Formula::Atom(atom) => {
                TRUE * u8::from(self.state.atoms.contains(&ground(*atom, objects)))
            }
            Formula::Derived(number, argument) => {
                let (_, object) = ground((GLOBAL, *argument), objects);
                self.derived.get(&(*number, object)).copied().unwrap_or(FALSE)
            }
            Formula::Link => TRUE * u8::from(self.task.links.contains(&(own, other))),
            Formula::Compare(relation, [left, right]) => {
                let Some((left, right)) = self.value(left, objects).zip(self.value(right, objects))
                else {
                    return UNKNOWN;
                };
                let sign = calculate("-", left, right)
                    .map(|(gap, _)| ['<', '=', '>'][(gap.signum() + 1) as usize]);
                TRUE * u8::from(sign.is_some_and(|sign| relation.contains(sign)))
            }
            Formula::Not(inner) => TRUE - self.truth(inner, objects),
            Formula::Junction(is_all, parts) => {
                join(*is_all, parts.iter().map(|it| self.truth(it, objects)).collect())
            }
            Formula::Quantified(is_all, body) => join(
                *is_all,
                (0..self.task.objects).map(|it| self.truth(body, [own, it])).collect(),
            ),
        }
    }

    /// `None` if the action cannot run, or if what it does is unknown.
    fn writes(&self, (schema, own): Call) -> Option<Writes> {
        let (precondition, effects) = &self.task.schemas[schema];
        (self.truth(precondition, [own, 0]) == TRUE).then_some(())?;
        let (mut fired, mut writes) = (BTreeMap::<Ground, [u8; 2]>::new(), Writes::default());
        for effect in effects {
            for objects in
                (0..if effect.is_quantified { self.task.objects } else { 1 }).map(|it| [own, it])
            {
                match (&effect.write, self.truth(&effect.condition, objects)) {
                    (_, FALSE) => {}
                    (Write::Literal(atom, adds), fires) => {
                        let so_far = &mut fired.entry(ground(*atom, objects)).or_default()
                            [usize::from(*adds)];
                        *so_far = fires.max(*so_far);
                    }
                    (Write::Change(..), UNKNOWN) => return None,
                    (Write::Change(kind, target, amount), _) => {
                        writes.changes.push((
                            kind,
                            ground(*target, objects),
                            self.value(amount, objects)?,
                        ));
                    }
                }
            }
        }
        for (atom, [deletes, adds]) in fired {
            (adds != UNKNOWN && deletes.min(TRUE - adds) != UNKNOWN).then_some(())?;
            writes.atoms.insert(atom, adds == TRUE);
        }
        Some(writes)
    }
}

impl Writes {
    /// `None` if a fluent would be undefined, or its changes depend on their order.
    fn apply(&self, state: &mut State) -> Option<()> {
        let family =
            |kind: &str| if kind.ends_with("crease") { 0 } else { kind.split('-').count() };
        for &(kind, target, amount) in &self.changes {
            let mut same_target = self.changes.iter().filter(|other| other.1 == target);
            same_target
                .all(|other| {
                    family(other.0) == family(kind) && (kind != "assign" || other.2 == amount)
                })
                .then_some(())?;
            let new = if kind == "assign" {
                amount
            } else {
                calculate(kind, state.values[&target], amount)
            };
            state.values.insert(target, Some(new?));
        }
        for (&atom, &is_true) in &self.atoms {
            _ = if is_true { state.atoms.insert(atom) } else { state.atoms.remove(&atom) };
        }
        Some(())
    }
}

/// What exhaustive search has found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Steps(usize),
    Unsolvable,
    /// It gave up; no plan has so many steps or fewer.
    MoreThan(usize),
}

pub struct Oracle<'a> {
    task: &'a Random,
    is_tally: [bool; FUNCTIONS],
}

impl<'a> Oracle<'a> {
    pub fn new(task: &'a Random) -> Self {
        // Each mention of a tally is the target of a sum, but for its declaration.
        let text = format!("{}{}", task.domain(), task.goal);
        let count = |before, number| text.matches(&format!("{before}(f{number}")).count();
        let is_tally = std::array::from_fn(|it| count("", it) == 1 + count("crease ", it));
        Self { task, is_tally }
    }

    pub fn initial_state(&self) -> State {
        let all = |count| {
            (0..count).flat_map(|it| {
                (0..if it < GLOBAL { 1 } else { self.task.objects }).map(move |object| (it, object))
            })
        };
        let value = |(it, object): Ground| {
            self.task.halves[object][it].and_then(|halves| fraction(halves, 2))
        };
        State {
            atoms: all(PREDICATES).filter(|&(it, object)| self.task.atoms[object][it]).collect(),
            values: all(FUNCTIONS).map(|fluent| (fluent, value(fluent))).collect(),
        }
    }

    fn view<'s>(&'s self, state: &'s State) -> View<'s> {
        View::new(self.task, state, Vec::new(), Vec::new())
    }

    pub fn calls(&self) -> impl Iterator<Item = Call> {
        (0..self.task.schemas.len())
            .flat_map(|it| (0..self.task.objects).map(move |object| (it, object)))
    }

    /// The state after `step`, if its actions may share a step.
    pub fn apply(&self, state: &State, step: &[Call]) -> Option<State> {
        let (view, mut after) = (self.view(state), state.clone());
        let all: Vec<Writes> = step.iter().map(|&call| view.writes(call)).collect::<Option<_>>()?;
        for (position, own) in all.iter().enumerate() {
            let others = all.iter().enumerate().filter(|it| it.0 != position).map(|it| it.1);
            let atoms = others.clone().flat_map(|it| &it.atoms);
            let fluents =
                others.flat_map(|it| &it.changes).map(|it| it.1).filter(|it| !self.is_tally[it.0]);
            let fluents = Vec::from_iter(fluents);
            let clashes = atoms.clone().any(|(atom, value)| own.atoms.get(atom) == Some(&!value))
                || own.changes.iter().any(|change| fluents.contains(&change.1));
            let changed =
                atoms.filter(|&(atom, &value)| state.atoms.contains(atom) != value).map(|it| *it.0);
            if clashes
                || step.len() > 1
                    && View::new(self.task, state, changed.collect(), fluents)
                        .writes(step[position])
                        .is_none()
            {
                return None;
            }
            own.apply(&mut after)?;
        }
        Some(after)
    }

    pub fn is_goal(&self, state: &State) -> bool {
        let view = self.view(state);
        (0..self.task.objects).all(|object| view.truth(&self.task.goal, [object, 0]) == TRUE)
    }

    /// Gives up past `max_steps`, or once a layer has `max_successors`.
    pub fn search(&self, max_steps: usize, max_successors: usize) -> Answer {
        let (mut layer, mut seen) = (vec![self.initial_state()], HashSet::new());
        for steps in 0.. {
            for state in &mut layer {
                let tallies = state.values.iter_mut().filter(|(fluent, _)| self.is_tally[fluent.0]);
                tallies.for_each(|(_, value)| *value = value.and(Some((0, 1))));
            }
            layer.retain(|state| seen.insert(state.clone()));
            let mut values = layer.iter().flat_map(|state| state.values.values().flatten());
            if layer.iter().any(|state| self.is_goal(state)) {
                return Answer::Steps(steps);
            } else if layer.is_empty() {
                return Answer::Unsolvable;
            } else if steps == max_steps || values.any(|&(a, b)| a.abs().max(b) > 64) {
                return Answer::MoreThan(steps);
            }
            for state in std::mem::take(&mut layer) {
                let calls =
                    Vec::from_iter(self.calls().filter(|&it| self.apply(&state, &[it]).is_some()));
                self.successors(&state, &calls, &mut Vec::new(), &state, &mut layer);
                if layer.len() > max_successors {
                    return Answer::MoreThan(steps);
                }
            }
        }
        unreachable!("the steps are limited")
    }

    /// Every part of a step is a step, and an action that changes nothing more can be left out.
    fn successors(
        &self,
        state: &State,
        calls: &[Call],
        step: &mut Vec<Call>,
        so_far: &State,
        found: &mut Vec<State>,
    ) {
        for (position, &call) in calls.iter().enumerate() {
            step.push(call);
            if let Some(next) = self.apply(state, step).filter(|next| next != so_far) {
                self.successors(state, &calls[position + 1..], step, &next, found);
                found.push(next);
            }
            step.pop();
        }
    }
}
