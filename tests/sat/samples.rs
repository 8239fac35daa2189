//! Seeded formulas, and the parts to build them from.

use cliqueplan::generate::formulas::shuffled;
use cliqueplan::sat::Formula;
use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    Pairwise,
    Ladder,
    Binary,
    Commander,
}

pub const ENCODINGS: [Encoding; 4] =
    [Encoding::Pairwise, Encoding::Ladder, Encoding::Binary, Encoding::Commander];

pub struct Builder {
    pub formula: Formula,
    pub random: Rng,
    pub variables: i32,
}

impl Builder {
    pub fn new(seed: u64) -> Self {
        Self { formula: Formula::default(), random: Rng::with_seed(seed), variables: 0 }
    }

    pub fn fresh(&mut self, count: usize) -> Vec<i32> {
        let first = self.variables + 1;
        self.variables += count as i32;
        (first..=self.variables).collect()
    }

    pub fn add(&mut self, clause: &[i32]) {
        self.formula.add_clause(clause.iter().copied());
    }

    /// Literals may repeat, with either sign.
    pub fn add_random(&mut self, count: usize, length: usize, variables: &[i32]) {
        for _ in 0..count {
            let signed = |random: &mut Rng| {
                random.choice(variables).unwrap() * if random.bool() { 1 } else { -1 }
            };
            self.formula.add_clause((0..length).map(|_| signed(&mut self.random)));
        }
    }

    /// The clauses of an XOR, each left out with the chance `loss`.
    pub fn add_xor(&mut self, variables: &[i32], is_odd: bool, loss: f64) {
        for signs in 0..1u32 << variables.len() {
            if (signs.count_ones() % 2 == 1) != is_odd && self.random.f64() >= loss {
                let signed = |(i, &v): (usize, &i32)| if signs >> i & 1 == 1 { -v } else { v };
                self.formula.add_clause(variables.iter().enumerate().map(signed));
            }
        }
    }

    pub fn at_most_one(&mut self, literals: &[i32], encoding: Encoding) {
        match encoding {
            Encoding::Ladder if literals.len() > 2 => {
                let rungs = self.fresh(literals.len() - 1);
                for (i, &rung) in rungs.iter().enumerate() {
                    self.add(&[-literals[i], rung]);
                    self.add(&[-rung, -literals[i + 1]]);
                }
                rungs.windows(2).for_each(|pair| self.add(&[-pair[0], pair[1]]));
            }
            Encoding::Binary if literals.len() > 2 => {
                let bits = self.fresh(literals.len().next_power_of_two().ilog2() as usize);
                for (code, &literal) in literals.iter().enumerate() {
                    for (place, &bit) in bits.iter().enumerate() {
                        self.add(&[-literal, if code >> place & 1 == 1 { bit } else { -bit }]);
                    }
                }
            }
            Encoding::Commander if literals.len() > 3 => {
                let commanders = self.fresh(literals.len().div_ceil(3));
                for (group, &commander) in literals.chunks(3).zip(&commanders) {
                    self.at_most_one(group, Encoding::Pairwise);
                    group.iter().for_each(|&literal| self.add(&[-literal, commander]));
                    self.add(&[group, &[-commander]].concat());
                }
                self.at_most_one(&commanders, encoding);
            }
            _ => {
                for (i, &first) in literals.iter().enumerate() {
                    literals[..i].iter().for_each(|&second| self.add(&[-first, -second]));
                }
            }
        }
    }

    /// Each pigeon may use `choices` of the holes. Returns the clauses of the pigeons.
    pub fn add_pigeons(
        &mut self,
        [pigeons, holes, choices]: [usize; 3],
        encoding: Encoding,
    ) -> Vec<Vec<i32>> {
        let mut tenants = vec![Vec::new(); holes];
        let clauses: Vec<_> = (0..pigeons).map(|_| self.fresh(choices.min(holes))).collect();
        for clause in &clauses {
            self.add(clause);
            let chosen = self.random.choose_multiple(0..holes, clause.len());
            chosen.iter().zip(clause).for_each(|(&hole, &literal)| tenants[hole].push(literal));
        }
        tenants.iter().for_each(|hole| self.at_most_one(hole, encoding));
        clauses
    }

    pub fn finish(mut self) -> Formula {
        shuffled(&self.formula, self.random.u64(..))
    }
}

/// A formula of at most 24 variables: random, or a perturbed count, or a perturbed linear system.
pub fn small(seed: u64) -> Formula {
    let mut builder = Builder::new(seed);
    match seed % 5 {
        0 => random_clauses(&mut builder),
        1 => linear_system(&mut builder),
        2 => shared_literals(&mut builder),
        _ => return perturbed_count(builder),
    }
    builder.finish()
}

fn random_clauses(builder: &mut Builder) {
    let count = builder.random.usize(3..=12);
    let variables = builder.fresh(count);
    for (length, most) in [(1, 1), (2, count), (3, 3 * count), (4, 2 * count)] {
        let clauses = builder.random.usize(..=most);
        builder.add_random(clauses, length, &variables);
    }
}

fn linear_system(builder: &mut Builder) {
    let variables = builder.fresh(10);
    for _ in 0..builder.random.usize(3..=11) {
        let length = builder.random.usize(2..=4);
        let chosen = builder.random.choose_multiple(variables.iter().copied(), length);
        let is_odd = builder.random.bool();
        builder.add_xor(&chosen, is_odd, 0.03);
    }
    let extra = builder.random.usize(..4);
    builder.add_random(extra, 3, &variables);
}

/// Cliques, and clauses across them in which a literal may serve several times.
fn shared_literals(builder: &mut Builder) {
    let cliques: Vec<_> = (0..builder.random.usize(2..=4)).map(|_| builder.fresh(4)).collect();
    cliques.iter().for_each(|clique| builder.at_most_one(clique, Encoding::Pairwise));
    for _ in 0..builder.random.usize(cliques.len()..=3 * cliques.len()) {
        let pick = |clique: &Vec<i32>| *builder.random.choice(clique).unwrap();
        let clause: Vec<i32> = cliques.iter().map(pick).collect();
        builder.add(&clause);
    }
}

fn perturbed_count(mut builder: Builder) -> Formula {
    let holes = builder.random.usize(2..=4);
    let pigeons = builder.random.usize(holes..=holes + 1);
    let choices = builder.random.usize(2..=holes);
    let encoding = ENCODINGS[if pigeons * choices <= 12 { builder.random.usize(..3) } else { 0 }];
    builder.add_pigeons([pigeons, holes, choices], encoding);
    builder.fresh(2);
    let variables: Vec<i32> = (1..=builder.variables).collect();
    for length in [2, 3] {
        let extra = builder.random.usize(..3);
        builder.add_random(extra, length, &variables);
    }
    let loss = if builder.random.bool() { 0.0 } else { 0.05 };
    let kept = builder.formula.clauses().filter(|_| builder.random.f64() >= loss);
    shuffled(&crate::formula_of(kept), builder.random.u64(..))
}

/// A clause for each person, to be satisfied by at most one pair from each of three cliques.
/// Variable 1 is in the first clique too, and serves one person only.
pub fn pairings(people: usize) -> Formula {
    let mut builder = Builder::new(0);
    let mut clauses = vec![Vec::new(); people];
    clauses[0] = builder.fresh(1);
    let mut cliques = [clauses[0].clone(), Vec::new(), Vec::new()];
    for (first, second) in (0..people).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let pair = builder.fresh(1)[0];
        clauses[first].push(pair);
        clauses[second].push(pair);
        cliques[pair as usize % 3].push(pair);
    }
    clauses.iter().for_each(|clause| builder.add(clause));
    cliques.iter().for_each(|clique| builder.at_most_one(clique, Encoding::Pairwise));
    builder.formula
}
