//! Some clauses as a formula of their own, and the bounds that they put on their inputs.

use std::collections::VecDeque;

use super::cdcl::Cdcl;
use super::counter::Counter;
use super::signs::likely_signs;
use crate::bits::Bits;
use crate::index::{IdVec, Idx, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Clauses;
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};
use crate::sat::passes::cardinality::AtMost;

pub(super) struct Encoding {
    /// Ours are numbered from 0. These are the formula's for them, in rising order.
    pub variables: IdVec<Var, Var>,
    pub clauses: Clauses,
}

impl Encoding {
    pub fn new<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> Self {
        let mut variables = Vec::from_iter(clauses.clone().flatten().map(|lit| lit.var()));
        variables.sort_unstable();
        variables.dedup();
        let mut encoding = Self { variables: variables.into(), clauses: Clauses::default() };
        for clause in clauses {
            let own = Vec::from_iter(clause.iter().map(|&lit| encoding.own(lit)));
            encoding.clauses.push(own);
        }
        encoding
    }

    /// Ours for a literal of the formula that is in the clauses.
    fn own(&self, lit: Lit) -> Lit {
        let position = self.variables.as_slice().partition_point(|&var| var < lit.var());
        Var::new(position).is(lit.is_positive())
    }

    pub fn in_formula(&self, lit: Lit) -> Lit {
        self.variables[lit.var()].is(lit.is_positive())
    }

    /// Drops the clauses that a pure literal satisfies, unless it is an input's.
    pub fn drop_pure(&mut self, is_input: impl Fn(Var) -> bool) {
        let with = self.occurrences();
        let mut uses: IdVec<Lit, usize> = with.entries().map(|(_, ids)| ids.len()).collect();
        let mut unused = Vec::from_iter(with.ids().filter(|&lit| uses[lit] == 0));
        let mut dropped = Bits::empty(self.clauses.len());
        while let Some(lit) = unused.pop() {
            if is_input(self.variables[lit.var()]) {
                continue;
            }
            for &id in with[!lit].iter().filter(|&&id| dropped.insert(id)) {
                for &member in &self.clauses[id] {
                    uses[member] -= 1;
                    unused.extend((uses[member] == 0).then_some(member));
                }
            }
        }
        let mut kept = Clauses::default();
        for (_, clause) in self.clauses.entries().filter(|&(id, _)| !dropped.contains(id)) {
            kept.push(clause.iter().map(|&lit| self.in_formula(lit)));
        }
        *self = Self::new(kept.entries().map(|(_, clause)| clause));
    }

    /// The proven bounds on the true inputs: one, or two if the clauses count in
    /// both directions. There are none unless the clauses say just that, as far as two samples show.
    pub fn bounds(
        &self,
        is_input: impl Fn(Var) -> bool,
        budget: &mut Budget,
    ) -> Flow<Vec<(AtMost, Counter)>> {
        let inputs = self.variables.entries().filter(|&(_, &var)| is_input(var));
        let inputs = Vec::from_iter(inputs.map(|(own, _)| own));
        let mut solver = Cdcl::new(self.variables.len(), self.clauses.clone());
        if inputs.len() < 3 || !solver.solve(&[], budget)? {
            return Ok(Vec::new());
        }
        let with = self.occurrences();
        let (inputs, gaps) = self.neighbours_together(&inputs, &with, budget)?;
        let mut bounds = Vec::new();
        for literals in likely_signs(&inputs, &with, &mut solver, budget)? {
            let mut shuffled = literals.clone();
            fastrand::Rng::with_seed(0).shuffle(&mut shuffled);
            let Some(bound) = true_prefix(&literals, &mut solver, budget)? else { continue };
            if bound == literals.len()
                || true_prefix(&shuffled, &mut solver, budget)? != Some(bound)
            {
                continue;
            }
            let named = AtMost::new(literals.iter().map(|&lit| self.in_formula(lit)), bound);
            let counter = Counter::new(literals, &gaps, bound);
            if counter.holds(self, budget)? {
                bounds.push((named, counter));
            }
        }
        Ok(bounds)
    }

    fn occurrences(&self) -> Lists<Lit, ClauseId> {
        Lists::grouped(2 * self.variables.len(), self.clauses.inverse_pairs())
    }

    /// Orders the inputs as the encoding adds them up, since a counter in another order makes the
    /// comparison a pigeonhole problem. From one end, each is followed by the nearest of the rest.
    /// Also returns those distances.
    fn neighbours_together(
        &self,
        inputs: &[Var],
        with: &Lists<Lit, ClauseId>,
        budget: &mut Budget,
    ) -> Flow<(Vec<Var>, Vec<usize>)> {
        let mut left = Bits::of(self.variables.len(), inputs.iter().copied());
        let by_distance = |start: Var| {
            let (mut queue, mut met) =
                (VecDeque::from([(start, 0)]), Bits::of(with.len(), [start]));
            std::iter::from_fn(move || {
                let (var, distance) = queue.pop_front()?;
                let clauses = with[var.is(true)].iter().chain(&with[var.is(false)]);
                let neighbours = clauses.flat_map(|&id| &self.clauses[id]).map(|lit| lit.var());
                queue.extend(neighbours.filter(|&it| met.insert(it)).map(|it| (it, distance + 1)));
                Some((var, distance))
            })
        };
        let mut next = by_distance(inputs[0]).filter(|&(var, _)| left.contains(var)).last();
        let (mut order, mut gaps) = (Vec::new(), Vec::new());
        while let Some((input, _)) = next {
            order.push(input);
            left.remove(input);
            let mut ticks = inputs.len() + with.len() / 64;
            let uses = |var: Var| with[var.is(true)].len() + with[var.is(false)].len();
            let mut nearest = by_distance(input).inspect(|&(var, _)| ticks += 4 * uses(var));
            next = nearest.find(|&(var, _)| left.contains(var));
            next = next.or_else(|| Some((left.iter().next()?, usize::MAX)));
            gaps.extend(next.map(|(_, distance)| distance));
            drop(nearest);
            budget.spend(ticks)?;
        }
        Ok((order, gaps))
    }
}

/// Under a bound and nothing else, making each literal true in turn works for the first so many.
fn true_prefix(literals: &[Lit], solver: &mut Cdcl, budget: &mut Budget) -> Flow<Option<usize>> {
    solver.solve(literals, budget)?;
    let prefix = literals.iter().take_while(|&&lit| solver.is_true(lit)).count();
    Ok(literals[prefix..].iter().all(|&lit| !solver.is_true(lit)).then_some(prefix))
}
