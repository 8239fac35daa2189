//! Seeded random tasks, as PDDL and as the oracle's ground task.
//!
//! Predicates have one argument or none, and actions one or two. Objects often start alike and
//! have like goals, which makes them interchangeable.

mod coinciding;
mod machines;
mod text;

use fastrand::Rng;

use super::oracle::{Action, Effect, Formula, Ground};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Arbitrary needs and effects, with negation.
    Strips,
    /// Tokens that move between the values of variables: long plans, mutexes and landmarks.
    Tokens,
    /// Tokens, with disjunctions and conditional effects on top.
    Adl,
    /// Effect conditions that are the same under some bindings, and three steps or more.
    Coinciding,
    /// Machines that share jobs.
    Workshop,
    /// Vehicles that go from any place to any other.
    Travel,
}

/// A schema over predicates: the first `flags` take no argument, the rest take its parameter.
struct Schema {
    /// Whether it has a second parameter, for another object. A predicate takes that one under its
    /// number plus `predicates`.
    is_binary: bool,
    precondition: Formula,
    effects: Vec<Effect>,
}

pub struct Random {
    objects: usize,
    flags: usize,
    predicates: usize,
    schemas: Vec<Schema>,
    /// For each object, the predicates that hold. Flags are read from the first.
    init: Vec<Vec<usize>>,
    goals: Vec<Formula>,
}

const ALWAYS: Formula = Formula::All(Vec::new());

fn plain(atom: usize, adds: bool) -> Effect {
    Effect { condition: ALWAYS, atom, adds }
}

fn formula(rng: &mut Rng, predicates: usize, depth: u32) -> Formula {
    if depth == 0 || rng.u8(..3) == 0 {
        return Formula::Literal(rng.usize(..predicates), rng.u8(..3) > 0);
    }
    let parts = (0..2).map(|_| formula(rng, predicates, depth - 1)).collect();
    if rng.u8(..3) == 0 { Formula::All(parts) } else { Formula::Any(parts) }
}

impl Random {
    pub fn new(family: Family, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        match family {
            Family::Coinciding => return coinciding::task(rng),
            Family::Workshop => return machines::workshop(rng),
            Family::Travel => return machines::travel(rng),
            Family::Strips | Family::Tokens | Family::Adl => {}
        }
        let objects = rng.usize(1..=3);
        let (flags, own) =
            (rng.usize(3..=6), if objects == 1 { rng.usize(4..=7) } else { rng.usize(3..=4) });
        let predicates = flags + own;
        let mut task =
            Self { objects, flags, predicates, schemas: vec![], init: vec![], goals: vec![] };
        let split = rng.usize(2..=flags);
        let variables = [0..split, split..flags, flags..predicates];
        let variables: Vec<_> = variables.into_iter().filter(|values| values.len() > 1).collect();
        for _ in 0..rng.usize(5..=if family == Family::Strips { 8 - objects } else { 16 }) {
            let mut schema = match family {
                Family::Strips => task.arbitrary_schema(rng),
                _ => token_schema(rng, &variables),
            };
            if family == Family::Adl {
                task.complicate(rng, &mut schema);
            }
            task.schemas.push(schema);
        }
        for object in 0..objects {
            let is_alike = object > 0 && rng.u8(..5) > 0;
            let (init, goal) = match is_alike {
                true => (task.init[object - 1].clone(), task.goals[object - 1].clone()),
                false => task.start_and_goal(rng, family, &variables),
            };
            task.init.push(init);
            task.goals.push(goal);
        }
        task
    }

    /// Keeps the task, and has its initial atoms and its effects written in another order.
    pub fn reorder(&mut self, rng: &mut Rng) {
        self.init.iter_mut().for_each(|atoms| rng.shuffle(atoms));
        self.schemas.iter_mut().for_each(|schema| rng.shuffle(&mut schema.effects));
    }

    fn arbitrary_schema(&self, rng: &mut Rng) -> Schema {
        let needs = (0..rng.usize(..3)).map(|_| formula(rng, self.predicates, 0)).collect();
        let effects = (0..rng.usize(2..5)).map(|_| plain(rng.usize(..self.predicates), rng.bool()));
        Schema { is_binary: false, effects: effects.collect(), precondition: Formula::All(needs) }
    }

    fn complicate(&self, rng: &mut Rng, schema: &mut Schema) {
        if rng.u8(..4) == 0 {
            let extra = match rng.u8(..4) {
                0 | 1 => formula(rng, self.predicates, 2),
                kind => Formula::Quantified(kind == 2, Box::new(formula(rng, self.predicates, 0))),
            };
            schema.precondition = Formula::All(vec![schema.precondition.clone(), extra]);
        }
        for _ in 0..rng.usize(..5).saturating_sub(2) {
            let condition = formula(rng, self.predicates, 1);
            schema
                .effects
                .push(Effect { condition, ..plain(rng.usize(..self.predicates), rng.bool()) });
        }
    }

    fn start_and_goal(
        &self,
        rng: &mut Rng,
        family: Family,
        variables: &[std::ops::Range<usize>],
    ) -> (Vec<usize>, Formula) {
        if family == Family::Strips {
            let goal = (0..rng.usize(2..5)).map(|_| formula(rng, self.predicates, 0)).collect();
            return (
                (0..self.predicates).filter(|_| rng.u8(..3) == 0).collect(),
                Formula::All(goal),
            );
        }
        let mut goal = vec![Formula::Literal(rng.usize(self.flags + 1..self.predicates), true)];
        if rng.bool() {
            goal.push(formula(rng, self.flags, if family == Family::Adl { 2 } else { 0 }));
        }
        (variables.iter().map(|values| values.start).collect(), Formula::All(goal))
    }

    fn atom(&self, predicate: usize, object: usize) -> usize {
        let own = self.predicates - self.flags;
        predicate + if predicate < self.flags { 0 } else { object * own }
    }

    /// The oracle's atom for a name such as `(not (p4 o1))`, and whether the name is positive.
    pub fn literal_named(&self, name: &str) -> Option<(usize, bool)> {
        let mut numbers = name.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse);
        Some((self.atom(numbers.next()?, numbers.next().unwrap_or(0)), !name.starts_with("(not")))
    }

    /// The oracle's atom for one of a schema, under `arguments`.
    fn ground_atom(&self, atom: usize, arguments: [usize; 2]) -> usize {
        self.atom(atom % self.predicates, arguments[atom / self.predicates])
    }

    fn ground_formula(&self, formula: &Formula, arguments: [usize; 2]) -> Formula {
        let all =
            |parts: &[Formula]| parts.iter().map(|p| self.ground_formula(p, arguments)).collect();
        match formula {
            Formula::Literal(atom, wanted) => {
                Formula::Literal(self.ground_atom(*atom, arguments), *wanted)
            }
            Formula::All(parts) => Formula::All(all(parts)),
            Formula::Any(parts) => Formula::Any(all(parts)),
            Formula::Quantified(is_all, body) => {
                let case = |other| self.ground_formula(body, [other, arguments[1]]);
                let cases = (0..self.objects).map(case).collect();
                if *is_all { Formula::All(cases) } else { Formula::Any(cases) }
            }
        }
    }

    fn initial_facts(&self) -> impl Iterator<Item = (usize, usize)> {
        let facts =
            self.init.iter().enumerate().flat_map(|(o, list)| list.iter().map(move |&p| (p, o)));
        facts.filter(|&(predicate, object)| predicate >= self.flags || object == 0)
    }

    pub fn ground(&self) -> Ground {
        let mut actions = Vec::new();
        for (number, schema) in self.schemas.iter().enumerate() {
            let pairs = (0..self.objects).flat_map(|x| (0..self.objects).map(move |z| [x, z]));
            actions.extend(pairs.filter(|[x, z]| schema.is_binary == (x != z)).map(|[x, z]| {
                let effect = |effect: &Effect| Effect {
                    condition: self.ground_formula(&effect.condition, [x, z]),
                    ..plain(self.ground_atom(effect.atom, [x, z]), effect.adds)
                };
                let second = if schema.is_binary { format!(" o{z}") } else { String::new() };
                Action {
                    name: format!("(a{number} o{x}{second})"),
                    precondition: self.ground_formula(&schema.precondition, [x, z]),
                    effects: schema.effects.iter().map(effect).collect(),
                }
            }));
        }
        let goals =
            self.goals.iter().enumerate().map(|(o, goal)| self.ground_formula(goal, [o, o]));
        let init = self.initial_facts().fold(0, |state, (p, o)| state | 1 << self.atom(p, o));
        Ground { init, goal: Formula::All(goals.collect()), actions }
    }
}

/// Moves the token of one variable, mostly to its next value, and reads or moves the others.
fn token_schema(rng: &mut Rng, variables: &[std::ops::Range<usize>]) -> Schema {
    let (mut needs, mut effects) = (Vec::new(), Vec::new());
    let moved = rng.usize(..variables.len());
    for (variable, values) in variables.iter().enumerate() {
        let from = rng.usize(values.clone());
        let is_moved = variable == moved || rng.u8(..4) == 0;
        if is_moved || rng.bool() {
            needs.push(Formula::Literal(from, true));
        }
        if is_moved {
            let is_next = from + 1 < values.end && rng.u8(..4) > 0;
            let to = if is_next { from + 1 } else { rng.usize(values.clone()) };
            effects.extend([plain(from, false), plain(to, true)]);
        }
    }
    Schema { is_binary: false, precondition: Formula::All(needs), effects }
}
