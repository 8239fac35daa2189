//! Encodings of "at most k" as libraries write them, seeded models that use them, and brute force.
//!
//! The unit tests of the cardinality passes include this file too, so it does not name the crate.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    Direct,
    Sequential,
    Totalizer,
    /// With the clauses in both directions.
    FullTotalizer,
    ModuloTotalizer,
    SortingNetwork,
}

pub const COUNTERS: [Counter; 6] = [
    Counter::Direct,
    Counter::Sequential,
    Counter::Totalizer,
    Counter::FullTotalizer,
    Counter::ModuloTotalizer,
    Counter::SortingNetwork,
];

pub struct Model {
    pub clauses: Vec<Vec<i32>>,
    /// In the order in which they were made, whatever their numbers are now.
    pub variables: Vec<i32>,
    pub random: Rng,
}

/// The digit for `count` of a unary number, where that for 0 is true.
fn digit(digits: &[i32], count: usize) -> Option<i32> {
    count.checked_sub(1).map(|position| digits[position])
}

fn splits(left: &[i32], right: &[i32]) -> Vec<(usize, Vec<i32>)> {
    let pairs = (0..=left.len()).flat_map(|i| (0..=right.len()).map(move |j| (i, j)));
    let denial =
        |i, j| [digit(left, i), digit(right, j)].into_iter().flatten().map(|d| -d).collect();
    pairs.map(|(i, j)| (i + j, denial(i, j))).collect()
}

impl Model {
    pub fn new(seed: u64) -> Self {
        Self { clauses: Vec::new(), variables: Vec::new(), random: Rng::with_seed(seed) }
    }

    pub fn fresh(&mut self, count: usize) -> Vec<i32> {
        let first = self.variables.len();
        self.variables.extend((first + 1..=first + count).map(|number| number as i32));
        self.variables[first..].to_vec()
    }

    pub fn add(&mut self, parts: &[&[i32]]) {
        self.clauses.push(parts.concat());
    }

    pub fn at_least(&mut self, inputs: &[i32], least: usize, counter: Counter) {
        self.at_most(&Vec::from_iter(inputs.iter().map(|x| -x)), inputs.len() - least, counter);
    }

    pub fn at_most(&mut self, inputs: &[i32], most: usize, counter: Counter) {
        let outputs = match counter {
            _ if most >= inputs.len() => return,
            _ if most == 0 => return self.direct(inputs, &[], 1),
            Counter::Direct => return self.direct(inputs, &[], most + 1),
            Counter::Sequential => return self.sequential(inputs, most),
            Counter::ModuloTotalizer => return self.modulo(inputs, most),
            Counter::Totalizer => self.totalizer(inputs, false),
            Counter::FullTotalizer => self.totalizer(inputs, true),
            Counter::SortingNetwork => self.sort(inputs),
        };
        self.add(&[&[-outputs[most]]]);
    }

    fn direct(&mut self, inputs: &[i32], chosen: &[i32], length: usize) {
        if chosen.len() == length {
            return self.add(&[chosen]);
        }
        for (position, input) in inputs.iter().enumerate() {
            self.direct(&inputs[position + 1..], &[chosen, &[-input]].concat(), length);
        }
    }

    fn sequential(&mut self, inputs: &[i32], most: usize) {
        let mut count = Vec::new();
        for &input in inputs {
            let next = self.fresh((count.len() + 1).min(most));
            for (sum, denial) in splits(&count, &[input]).into_iter().skip(1) {
                self.add(&[&denial, next.get(sum - 1..sum).unwrap_or_default()]);
            }
            count = next;
        }
    }

    fn totalizer(&mut self, inputs: &[i32], is_full: bool) -> Vec<i32> {
        if inputs.len() == 1 {
            return inputs.to_vec();
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.totalizer(left, is_full), self.totalizer(right, is_full));
        let outputs = self.fresh(inputs.len());
        let negated = |digits: &[i32]| Vec::from_iter(digits.iter().rev().map(|d| -d));
        let mirrored = is_full.then(|| [&left, &right, &outputs].map(|digits| negated(digits)));
        for [left, right, outputs] in [[left, right, outputs.clone()]].into_iter().chain(mirrored) {
            for (sum, denial) in splits(&left, &right).into_iter().skip(1) {
                self.add(&[&denial, &[outputs[sum - 1]]]);
            }
        }
        outputs
    }

    fn modulo(&mut self, inputs: &[i32], most: usize) {
        let base = inputs.len().isqrt().max(2);
        let [upper, lower] = self.modulo_sum(inputs, base);
        upper.iter().skip(most / base).for_each(|&digit| self.add(&[&[-digit]]));
        for &too_high in lower.iter().skip(most % base) {
            self.clauses.push(
                digit(&upper, most / base).into_iter().chain([too_high]).map(|d| -d).collect(),
            );
        }
    }

    fn modulo_sum(&mut self, inputs: &[i32], base: usize) -> [Vec<i32>; 2] {
        if inputs.len() < base {
            return [Vec::new(), self.totalizer(inputs, false)];
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.modulo_sum(left, base), self.modulo_sum(right, base));
        let (upper, lower, carry) =
            (self.fresh(inputs.len() / base), self.fresh(base - 1), self.fresh(1));
        for (sum, denial) in splits(&left[1], &right[1]).into_iter().skip(1) {
            match sum.checked_sub(base) {
                None => self.add(&[&denial, &[lower[sum - 1]], &carry]),
                Some(0) => self.add(&[&denial, &carry]),
                Some(rest) => self.add(&[&denial, &[lower[rest - 1]]]),
            }
        }
        for (sum, denial) in splits(&left[0], &right[0]) {
            self.add(&[&denial, &[-carry[0]], upper.get(sum..=sum).unwrap_or_default()]);
            digit(&upper, sum).into_iter().for_each(|digit| self.add(&[&denial, &[digit]]));
        }
        [upper, lower]
    }

    /// Batcher's merge exchange, with the larger value first.
    fn sort(&mut self, inputs: &[i32]) -> Vec<i32> {
        let mut wires = inputs.to_vec();
        let sizes = (0..).map(|power| 1 << power).take_while(|&size| size < inputs.len());
        for (size, gap) in
            sizes.flat_map(|size: usize| (0..=size.ilog2()).map(move |n| (size, size >> n)))
        {
            let starts = (gap % size..inputs.len()).step_by(2 * gap).flat_map(|at| at..at + gap);
            for a in starts
                .filter(|a| a + gap < inputs.len() && a / (2 * size) == (a + gap) / (2 * size))
            {
                let (x, y, sorted) = (wires[a], wires[a + gap], self.fresh(2));
                self.clauses.extend([
                    vec![-x, sorted[0]],
                    vec![-y, sorted[0]],
                    vec![-x, -y, sorted[1]],
                ]);
                (wires[a], wires[a + gap]) = (sorted[0], sorted[1]);
            }
        }
        wires
    }

    /// As many people as shifts. Each shift is offered to `offers` of them, and the needs can just
    /// be met, but for `extra` more on the first.
    pub fn roster(seed: u64, [shifts, offers, extra]: [usize; 3], counter: Counter) -> Self {
        let mut model = Self::new(seed);
        let rows = Vec::from_iter((0..shifts).map(|_| model.fresh(offers)));
        let mut people = vec![(Vec::new(), 0); shifts];
        for (shift, row) in rows.iter().enumerate() {
            let need = model.random.usize(offers.div_ceil(4)..=offers / 2);
            let mut offered = model.random.choose_multiple(0..shifts, offers);
            model.random.shuffle(&mut offered);
            for (position, (&person, &offer)) in offered.iter().zip(row).enumerate() {
                people[person].0.push(offer);
                people[person].1 += usize::from(position < need);
            }
            model.at_least(row, need + if shift == 0 { extra } else { 0 }, counter);
        }
        people.iter().for_each(|(offers, most)| model.at_most(offers, *most, counter));
        model
    }

    /// Agents cross a corridor of `length` cells in `steps`, at most one in a cell at a time. A
    /// `thorough` model also says where an agent came from, and that it is in one cell only.
    pub fn corridor([agents, length, steps]: [usize; 3], thorough: bool) -> Self {
        let mut model = Self::new(0);
        // Cell 0 is the room that all start in, and the last is the room to reach.
        let mut at = |_| Vec::from_iter((0..=steps).map(|_| model.fresh(length + 2)));
        let agents = Vec::from_iter((0..agents).map(&mut at));
        for at in &agents {
            model.add(&[&[at[0][0]]]);
            at[steps][..=length].iter().for_each(|cell| model.add(&[&[-cell]]));
            for (time, cell) in (0..steps).flat_map(|time| (0..=length).map(move |c| (time, c))) {
                model.add(&[&[-at[time][cell]], &at[time + 1][cell.saturating_sub(1)..=cell + 1]]);
            }
            for (time, cell) in (1..=steps)
                .flat_map(|time| (0..=length).map(move |c| (time, c)))
                .filter(|_| thorough)
            {
                model.add(&[&[-at[time][cell]], &at[time - 1][cell.saturating_sub(1)..=cell + 1]]);
            }
            at.iter()
                .filter(|_| thorough)
                .for_each(|cells| model.at_most(cells, 1, Counter::Direct));
        }
        for (time, cell) in (0..=steps).flat_map(|time| (1..=length).map(move |c| (time, c))) {
            let there = Vec::from_iter(agents.iter().map(|at| at[time][cell]));
            model.at_most(&there, 1, Counter::Sequential);
        }
        model
    }

    /// Every vertex of a complete graph is on exactly `degree` edges.
    pub fn pairing(vertices: usize, degree: usize, counter: Counter) -> Self {
        let mut model = Self::new(0);
        let mut edges_at = vec![Vec::new(); vertices];
        for (a, b) in (0..vertices).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let edge = model.fresh(1)[0];
            [a, b].into_iter().for_each(|end| edges_at[end].push(edge));
        }
        for edges in edges_at {
            model.at_most(&edges, degree, counter);
            model.at_least(&edges, degree, if degree == 1 { Counter::Direct } else { counter });
        }
        model
    }

    /// Drops a clause, or changes, adds or drops one of its literals.
    pub fn damage(&mut self) {
        let other = self.random.choice(&self.variables).unwrap() * [1, -1][self.random.usize(..2)];
        let position = self.random.usize(..self.clauses.len());
        match (self.random.u8(..5), &mut self.clauses[position]) {
            (0, clause) => clause[0] = -clause[0],
            (1, clause) => clause[0] = other,
            (2, clause) => clause.push(other),
            (3, clause) if clause.len() > 1 => _ = clause.pop(),
            _ => _ = self.clauses.swap_remove(position),
        }
    }

    /// Renames the variables, flips their signs, and reorders the clauses.
    pub fn shuffled(mut self) -> Self {
        self.random.shuffle(&mut self.variables);
        self.variables.iter_mut().for_each(|name| *name *= [1, -1][self.random.usize(..2)]);
        let literals = self.clauses.iter_mut().flatten();
        literals.for_each(|it| *it = it.signum() * self.variables[it.unsigned_abs() as usize - 1]);
        self.random.shuffle(&mut self.clauses);
        self
    }

    /// Whether some model has all of `literals`, by plain backtracking.
    pub fn allows(&self, literals: &[i32]) -> bool {
        let mut values = vec![0; self.variables.len() + 1];
        for &literal in literals {
            if std::mem::replace(&mut values[literal.unsigned_abs() as usize], literal) == -literal
            {
                return false;
            }
        }
        self.extends(values)
    }

    pub fn implies(&self, clause: &[i32]) -> bool {
        !self.allows(&Vec::from_iter(clause.iter().map(|literal| -literal)))
    }

    fn extends(&self, mut values: Vec<i32>) -> bool {
        let index = |literal: i32| literal.unsigned_abs() as usize;
        let mut is_needed = vec![false; values.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            is_needed.fill(false);
            for clause in &self.clauses {
                if clause.iter().any(|&it| values[index(it)] == it) {
                    continue;
                }
                match Vec::from_iter(clause.iter().filter(|&&it| values[index(it)] == 0))[..] {
                    [] => return false,
                    [&unit] => (values[index(unit)], has_changed) = (unit, true),
                    ref open => open.iter().for_each(|&&it| is_needed[index(it)] = true),
                }
            }
        }
        let Some(&next) = self.variables.iter().find(|&&it| is_needed[index(it)]) else {
            return true;
        };
        [-next, next].into_iter().any(|literal| {
            values[index(next)] = literal;
            self.extends(values.clone())
        })
    }
}
