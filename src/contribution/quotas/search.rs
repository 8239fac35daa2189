//! Backtracking search for a solution with capacities and demands.
//!
//! It picks a supporter of the symbol with the fewest to spare, and on a failure leaves the last
//! pick out. Under counting, the matching prunes every node and proposes the supporter.

use super::{Quotas, Relaxation};
use crate::contribution::{Consistency, Outcome, Refutation, Symbol, Vertex};
use crate::control::{Control, Stop};
use crate::index::{IdVec, Lists};

struct Search<'a> {
    quotas: &'a Quotas<'a>,
    relaxation: Option<Relaxation>,
    /// For each vertex, its positions among the capacities.
    capacities_of: Lists<Vertex, usize>,
    is_picked: IdVec<Vertex, Option<bool>>,
    trail: Vec<Vertex>,
    /// For each capacity, its picked vertices.
    loads: Vec<usize>,
    picked_supporters: IdVec<Symbol, usize>,
    lost_supporters: IdVec<Symbol, usize>,
}

impl Quotas<'_> {
    pub fn solve(&self, consistency: Consistency, control: &Control) -> Result<Outcome, Stop> {
        match (consistency != Consistency::None).then(|| self.relaxation()).transpose() {
            Ok(relaxation) => Search::new(self, relaxation).run(control),
            Err(refutation) => Ok(Outcome::Impossible(refutation)),
        }
    }
}

impl<'a> Search<'a> {
    fn new(quotas: &'a Quotas, relaxation: Option<Relaxation>) -> Self {
        let (vertices, symbols) = (quotas.incidence.vertex_count(), quotas.demands.len());
        let capacities = quotas.capacities.iter().enumerate();
        let members = capacities.flat_map(|(at, it)| it.vertices.iter().map(move |&v| (v, at)));
        Self {
            quotas,
            relaxation,
            capacities_of: Lists::grouped(vertices, members),
            is_picked: IdVec::filled(None, vertices),
            trail: Vec::new(),
            loads: vec![0; quotas.capacities.len()],
            picked_supporters: IdVec::filled(0, symbols),
            lost_supporters: IdVec::filled(0, symbols),
        }
    }

    fn run(mut self, control: &Control) -> Result<Outcome, Stop> {
        (0..self.loads.len()).for_each(|capacity| self.close_if_full(capacity));
        loop {
            control.check()?;
            let Some((spare, symbol)) = self.scarcest() else {
                self.trail.retain(|&vertex| self.is_picked[vertex] == Some(true));
                return Ok(Outcome::Solved(self.trail));
            };
            let is_dead_end = spare.is_none()
                || self.relaxation.as_mut().is_some_and(|it| it.assignment.overload().is_some());
            if !is_dead_end {
                self.pick(self.supporter(symbol));
            } else if !self.backtrack() {
                let symbols = self.quotas.demands.ids().collect();
                return Ok(Outcome::Impossible(Refutation::by_search(symbols)));
            }
        }
    }

    /// The unmet symbol with the fewest supporters to spare: `None` if it has too few.
    fn scarcest(&self) -> Option<(Option<usize>, Symbol)> {
        let demands = self.quotas.demands.entries();
        let unmet = demands.filter(|&(symbol, &demand)| self.picked_supporters[symbol] < demand);
        let left = |it| self.quotas.incidence.supporters[it].len() - self.lost_supporters[it];
        unmet.map(|(symbol, &demand)| (left(symbol).checked_sub(demand), symbol)).min()
    }

    fn supporter(&self, symbol: Symbol) -> Vertex {
        let supporters = self.quotas.incidence.supporters[symbol].iter().copied();
        let open = supporters.filter(|&vertex| self.is_picked[vertex].is_none());
        let is_proposed = |vertex: Vertex| {
            self.relaxation.as_ref().is_some_and(|Relaxation { assignment, pairs }| {
                pairs[vertex]
                    .iter()
                    .all(|&p| assignment.group_of(p) == Some(assignment.options(p)[0]))
            })
        };
        open.min_by_key(|&vertex| !is_proposed(vertex))
            .expect("an unmet symbol has supporters left")
    }

    fn pick(&mut self, vertex: Vertex) {
        self.assign(vertex, true);
        self.quotas.conflicts[vertex].iter().for_each(|&rival| self.assign(rival, false));
        for position in 0..self.capacities_of[vertex].len() {
            self.close_if_full(self.capacities_of[vertex][position]);
        }
    }

    fn close_if_full(&mut self, position: usize) {
        let capacity = &self.quotas.capacities[position];
        if self.loads[position] == capacity.most {
            capacity.vertices.iter().for_each(|&vertex| self.assign(vertex, false));
        }
    }

    /// Returns false if no pick is left to undo.
    fn backtrack(&mut self) -> bool {
        while let Some(vertex) = self.trail.pop() {
            let was_picked = self.is_picked[vertex] == Some(true);
            self.set(vertex, None);
            if was_picked {
                self.assign(vertex, false);
                return true;
            }
        }
        false
    }

    fn assign(&mut self, vertex: Vertex, is_picked: bool) {
        if self.is_picked[vertex].is_none() {
            self.trail.push(vertex);
            self.set(vertex, Some(is_picked));
        }
    }

    /// Gives an open vertex a value, or takes it back.
    fn set(&mut self, vertex: Vertex, value: Option<bool>) {
        let before = std::mem::replace(&mut self.is_picked[vertex], value);
        let step = |count: &mut usize| if value.is_some() { *count += 1 } else { *count -= 1 };
        let counts = if value.or(before) == Some(true) {
            self.capacities_of[vertex].iter().for_each(|&it| step(&mut self.loads[it]));
            &mut self.picked_supporters
        } else {
            &mut self.lost_supporters
        };
        self.quotas.incidence.contributions[vertex].iter().for_each(|&it| step(&mut counts[it]));
        if let Some(Relaxation { assignment, pairs }) = &mut self.relaxation {
            for &pair in &pairs[vertex] {
                let option = |is_picked: bool| assignment.options(pair)[usize::from(!is_picked)];
                assignment.restrict(pair, value.map(option));
            }
        }
    }
}
