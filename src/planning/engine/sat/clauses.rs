//! A solver that hands out its own variables.

pub(super) use super::solver::Lit;
use super::solver::Solver;
use crate::planning::tuning::SatTuning;

pub(super) const TRUE: Lit = 1;
pub(super) const FALSE: Lit = -TRUE;

pub(super) struct Clauses {
    pub solver: Box<dyn Solver>,
    variables: Lit,
    buffer: Vec<Lit>,
    pub count: u64,
    pub tuning: SatTuning,
}

impl Clauses {
    pub fn new(mut solver: Box<dyn Solver>, tuning: SatTuning) -> Self {
        solver.add_clause(&[TRUE]);
        Self { solver, variables: TRUE, buffer: Vec::new(), count: 0, tuning }
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.variables
    }

    /// See [`Solver::add_clause`] for what it may be.
    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) {
        if self.fill_buffer(literals) {
            self.solver.add_clause(&self.buffer);
        }
    }

    /// A plan in which the variable `literal` is true must have one of `options` true.
    pub fn require(&mut self, literal: Lit, options: impl IntoIterator<Item = Lit>) {
        debug_assert_ne!(literal, TRUE);
        if self.fill_buffer([-literal].into_iter().chain(options)) {
            self.solver.add_requirement(&self.buffer);
        }
    }

    /// Returns whether the clause says anything.
    fn fill_buffer(&mut self, literals: impl IntoIterator<Item = Lit>) -> bool {
        self.buffer.clear();
        self.buffer.extend(literals.into_iter().filter(|&literal| literal != FALSE));
        let is_needed = !self.buffer.contains(&TRUE);
        self.count += u64::from(is_needed);
        is_needed
    }

    /// A literal that is true exactly if one of `literals` is. No plan may depend on that.
    pub fn any_of(&mut self, literals: impl Iterator<Item = Lit> + Clone) -> Lit {
        let possible = literals.filter(|&literal| literal != FALSE);
        if possible.clone().nth(1).is_none() {
            return possible.last().unwrap_or(FALSE);
        }
        let any = self.fresh();
        possible.clone().for_each(|literal| self.add([-literal, any]));
        self.add(possible.chain([-any]));
        any
    }

    /// Makes `literal` exclude each of `others`, which may be replaced by a literal that they
    /// imply. A list that keeps growing thus costs a constant number of clauses for each member.
    pub fn exclude(&mut self, literal: Lit, others: &mut Vec<Lit>) {
        if others.len() > self.tuning.max_paired_literals {
            let any = self.fresh();
            others.drain(..).for_each(|other| self.add([-other, any]));
            others.push(any);
        }
        others.iter().for_each(|&other| self.add([-literal, -other]));
    }

    pub fn at_most_one(&mut self, literals: impl Iterator<Item = Lit>) {
        let mut earlier = Vec::new();
        for literal in literals {
            self.exclude(literal, &mut earlier);
            earlier.push(literal);
        }
    }
}
