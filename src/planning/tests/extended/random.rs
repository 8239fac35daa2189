//! Seeded random tasks with numbers and rules.

use fastrand::Rng;

/// The action's or the rule's parameter, or the variable of the enclosing quantifier.
#[derive(Clone, Copy, Debug)]
pub enum Argument {
    Own,
    Other,
}

/// A predicate or a function. Those numbered below [`GLOBAL`] take no argument.
pub type Named = (usize, Argument);

pub const GLOBAL: usize = 2;
pub const PREDICATES: usize = 4;
pub const FUNCTIONS: usize = 4;
/// The last may negate the others.
pub const DERIVED: usize = 3;

#[derive(Clone, Debug)]
pub enum Expression {
    Halves(i128),
    Fluent(Named),
    Applied(&'static str, Box<[Expression; 2]>),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Named),
    Derived(usize, Argument),
    /// The static `(link ?x ?y)`.
    Link,
    Compare(&'static str, [Expression; 2]),
    Not(Box<Formula>),
    /// All parts (true) or one.
    Junction(bool, Vec<Formula>),
    /// For all objects (true) or for one.
    Quantified(bool, Box<Formula>),
}

#[derive(Clone, Debug)]
pub enum Write {
    Literal(Named, bool),
    Change(&'static str, Named, Expression),
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub is_quantified: bool,
    pub condition: Formula,
    pub write: Write,
}

pub struct Random {
    pub objects: usize,
    pub rules: Vec<(usize, Formula)>,
    pub schemas: Vec<(Formula, Vec<Effect>)>,
    /// By object; those without an argument are read from the first.
    pub atoms: Vec<[bool; PREDICATES]>,
    pub halves: Vec<[Option<i128>; FUNCTIONS]>,
    pub links: Vec<(usize, usize)>,
    pub goal: Formula,
}

/// What a formula may be made of.
#[derive(Clone, Copy)]
struct Scope {
    has_numbers: bool,
    /// The derived predicates below these numbers may be read, and negated.
    readable: usize,
    negatable: usize,
    is_quantified: bool,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

impl Scope {
    fn named(self, rng: &mut Rng, count: usize) -> Named {
        let is_other = self.is_quantified && rng.u8(..4) > 0;
        (rng.usize(..count), if is_other { Argument::Other } else { Argument::Own })
    }

    fn expression(self, rng: &mut Rng, constants_in_ten: u8) -> Expression {
        if rng.u8(..10) < constants_in_ten {
            return Expression::Halves(pick(rng, &[0, 1, 2, 2, 2, 2, 4, 4, 6]));
        }
        if rng.u8(..5) > 0 {
            return Expression::Fluent(self.named(rng, FUNCTIONS));
        }
        let operands = Box::new([self.expression(rng, 0), self.expression(rng, 6)]);
        Expression::Applied(pick(rng, &["+", "+", "-", "*", "/"]), operands)
    }

    fn leaf(self, rng: &mut Rng) -> Formula {
        let (leaf, may_negate) = match rng.u8(..3) {
            0 | 1 if self.has_numbers && rng.bool() => {
                let sides = [self.expression(rng, 0), self.expression(rng, 8)];
                (Formula::Compare(pick(rng, &["<", "<=", "=", ">=", ">"]), sides), true)
            }
            0 if self.readable > 0 => {
                let (number, argument) = self.named(rng, self.readable);
                (Formula::Derived(number, argument), number < self.negatable)
            }
            _ => (Formula::Atom(self.named(rng, PREDICATES)), true),
        };
        if may_negate && rng.u8(..3) == 0 { Formula::Not(Box::new(leaf)) } else { leaf }
    }

    fn formula(self, rng: &mut Rng, depth: u32) -> Formula {
        match rng.u8(..6) {
            0..3 if depth > 0 => Formula::Junction(
                rng.bool(),
                vec![self.formula(rng, depth - 1), self.formula(rng, depth - 1)],
            ),
            3 if depth > 0 && !self.is_quantified => {
                let body = Self { is_quantified: true, ..self }.formula(rng, depth - 1);
                Formula::Quantified(rng.bool(), Box::new(body))
            }
            _ => self.leaf(rng),
        }
    }

    fn effect(self, rng: &mut Rng) -> Effect {
        let scope = Self { is_quantified: rng.u8(..8) == 0, ..self };
        let condition = if rng.u8(..4) == 0 { scope.formula(rng, 1) } else { ALWAYS };
        let write = if self.has_numbers && rng.bool() {
            let kinds = [
                "increase",
                "increase",
                "increase",
                "decrease",
                "decrease",
                "assign",
                "scale-up",
                "scale-down",
            ];
            Write::Change(pick(rng, &kinds), scope.named(rng, FUNCTIONS), scope.expression(rng, 8))
        } else {
            Write::Literal(scope.named(rng, PREDICATES), rng.u8(..3) > 0)
        };
        Effect { is_quantified: scope.is_quantified, condition, write }
    }

    /// Mostly it spreads along the links from where a plain formula holds.
    fn rule(self, rng: &mut Rng, number: usize) -> Formula {
        let last = DERIVED - 1;
        let (readable, negatable) = if number == last { (DERIVED, last) } else { (last, 0) };
        let scope = Self { readable, negatable, ..self };
        let neighbour = Formula::Derived(rng.usize(..readable), Argument::Other);
        let spreads =
            vec![Formula::Link, neighbour, Self { is_quantified: true, ..scope }.leaf(rng)];
        let spreads = Formula::Quantified(false, Box::new(Formula::Junction(true, spreads)));
        let own = scope.formula(rng, 2);
        if rng.u8(..4) == 0 { own } else { Formula::Junction(false, vec![own, spreads]) }
    }
}

const ALWAYS: Formula = Formula::Junction(true, Vec::new());

impl Random {
    pub fn new(has_numbers: bool, has_rules: bool, seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let derived = if has_rules { DERIVED } else { 0 };
        let scope =
            Scope { has_numbers, readable: derived, negatable: derived, is_quantified: false };
        let (objects, are_alike) = (
            rng.usize(1..=if has_numbers { 2 } else { 4 }) + usize::from(rng.u8(..6) == 0),
            rng.bool(),
        );
        let schema = |rng: &mut Rng| {
            let needs =
                (0..rng.usize(..3)).map(|position| scope.formula(rng, position as u32)).collect();
            (
                Formula::Junction(true, needs),
                (0..rng.usize(1..4)).map(|_| scope.effect(rng)).collect(),
            )
        };
        let start = |rng: &mut Rng| {
            let halves =
                [(); FUNCTIONS].map(|()| Some(2 * rng.i128(0..3)).filter(|_| rng.u8(..12) > 0));
            ([(); PREDICATES].map(|()| rng.u8(..4) == 0), halves)
        };
        let first = start(rng);
        let (atoms, halves) =
            (0..objects).map(|_| if are_alike { first } else { start(rng) }).unzip();
        let pairs = (0..objects).flat_map(|from| (0..objects).map(move |to| (from, to)));
        let goal =
            (0..rng.usize(1..4)).map(|position| scope.formula(rng, position as u32 / 2)).collect();
        Self {
            objects,
            rules: (0..derived)
                .chain(0..derived.min(1))
                .map(|it| (it, scope.rule(rng, it)))
                .collect(),
            schemas: (0..rng.usize(3..=6 - objects / 2)).map(|_| schema(rng)).collect(),
            atoms,
            halves,
            links: pairs.filter(|(from, to)| from != to && (are_alike || rng.bool())).collect(),
            goal: Formula::Junction(true, goal),
        }
    }
}
