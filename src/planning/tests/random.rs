//! Seeded random tasks, as PDDL and as the oracle's ground task.
//!
//! Predicates have one argument or none, and so have actions. Objects often start alike and have
//! like goals, which makes them interchangeable.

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
}

/// A schema over predicates: the first `flags` take no argument, the rest take its parameter.
struct Schema {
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
                Family::Tokens | Family::Adl => token_schema(rng, &variables),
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

    fn arbitrary_schema(&self, rng: &mut Rng) -> Schema {
        let needs = (0..rng.usize(..3)).map(|_| formula(rng, self.predicates, 0)).collect();
        let effects = (0..rng.usize(2..5)).map(|_| plain(rng.usize(..self.predicates), rng.bool()));
        Schema { effects: effects.collect(), precondition: Formula::All(needs) }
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

    fn ground_formula(&self, formula: &Formula, object: usize) -> Formula {
        let all =
            |parts: &[Formula]| parts.iter().map(|p| self.ground_formula(p, object)).collect();
        match formula {
            Formula::Literal(atom, wanted) => Formula::Literal(self.atom(*atom, object), *wanted),
            Formula::All(parts) => Formula::All(all(parts)),
            Formula::Any(parts) => Formula::Any(all(parts)),
            Formula::Quantified(is_all, body) => {
                let cases =
                    (0..self.objects).map(|other| self.ground_formula(body, other)).collect();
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
            actions.extend((0..self.objects).map(|object| {
                let effect = |effect: &Effect| Effect {
                    condition: self.ground_formula(&effect.condition, object),
                    ..plain(self.atom(effect.atom, object), effect.adds)
                };
                Action {
                    name: format!("(a{number} o{object})"),
                    precondition: self.ground_formula(&schema.precondition, object),
                    effects: schema.effects.iter().map(effect).collect(),
                }
            }));
        }
        let goals = self.goals.iter().enumerate().map(|(o, goal)| self.ground_formula(goal, o));
        let init = self.initial_facts().fold(0, |state, (p, o)| state | 1 << self.atom(p, o));
        Ground { init, goal: Formula::All(goals.collect()), actions }
    }

    fn text(&self, formula: &Formula, term: &str) -> String {
        let all = |parts: &[Formula]| String::from_iter(parts.iter().map(|p| self.text(p, term)));
        match formula {
            Formula::Literal(atom, true) if *atom < self.flags => format!("(p{atom})"),
            Formula::Literal(atom, true) => format!("(p{atom} {term})"),
            Formula::Literal(atom, false) => {
                format!("(not {})", all(&[Formula::Literal(*atom, true)]))
            }
            Formula::All(parts) => format!("(and {})", all(parts)),
            Formula::Any(parts) => format!("(or {})", all(parts)),
            Formula::Quantified(true, body) => format!("(forall (?y) {})", self.text(body, "?y")),
            Formula::Quantified(false, body) => format!("(exists (?y) {})", self.text(body, "?y")),
        }
    }

    pub fn domain(&self) -> String {
        let mut text = "(define (domain random) (:requirements :adl) (:predicates ".to_owned();
        text.extend((0..self.predicates).map(|p| self.text(&Formula::Literal(p, true), "?x")));
        text += ")";
        for (number, schema) in self.schemas.iter().enumerate() {
            let effect = |effect: &Effect| {
                let literal = self.text(&Formula::Literal(effect.atom, effect.adds), "?x");
                format!("(when {} {literal})", self.text(&effect.condition, "?x"))
            };
            text += &format!(
                "\n(:action a{number} :parameters (?x) :precondition {} :effect (and {}))",
                self.text(&schema.precondition, "?x"),
                String::from_iter(schema.effects.iter().map(effect))
            );
        }
        text + ")"
    }

    pub fn problem(&self) -> String {
        let objects: String = (0..self.objects).map(|object| format!(" o{object}")).collect();
        let fact = |(p, object)| self.text(&Formula::Literal(p, true), &format!("o{object}"));
        let goal = |(object, goal)| self.text(goal, &format!("o{object}"));
        format!(
            "(define (problem random) (:domain random) (:objects{objects}) (:init {}) (:goal (and {})))",
            String::from_iter(self.initial_facts().map(fact)),
            String::from_iter(self.goals.iter().enumerate().map(goal))
        )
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
    Schema { precondition: Formula::All(needs), effects }
}
