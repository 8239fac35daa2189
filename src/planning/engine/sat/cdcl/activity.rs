//! VSIDS (Moskewicz et al. 2001) as in MiniSat: a binary heap of variables by how often, and how
//! lately, they were part of a conflict. A variable that never was is not in it.

use crate::index::IdVec;
use crate::literal::Var;

/// All scores are scaled down at this increment, well before `f64` overflows.
const RESCALE_AT: f64 = 1e100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Inactive,
    /// It has left the heap while it is assigned.
    Taken,
    Heap(u32),
}

pub(super) struct Activity {
    scores: IdVec<Var, f64>,
    places: IdVec<Var, Place>,
    heap: Vec<Var>,
    increment: f64,
    decay: f64,
}

impl Activity {
    pub fn new(decay: f64) -> Self {
        let (scores, places, heap) = Default::default();
        Self { scores, places, heap, increment: 1.0, decay }
    }

    pub fn grow(&mut self, variables: usize) {
        self.scores.grow(0.0, variables);
        self.places.grow(Place::Inactive, variables);
    }

    /// In units of the latest conflict.
    pub fn of(&self, variable: Var) -> f64 {
        self.scores[variable] / self.increment
    }

    /// Rewards the assigned `variables` of one conflict.
    pub fn bump(&mut self, variables: &[Var]) {
        for &variable in variables {
            self.scores[variable] += self.increment;
            match self.places[variable] {
                Place::Heap(position) => self.sift_up(position as usize),
                _ => self.places[variable] = Place::Taken,
            }
        }
        self.increment /= self.decay;
        if self.increment > RESCALE_AT {
            self.increment /= RESCALE_AT;
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_AT);
        }
    }

    #[inline(always)]
    pub fn note_unassigned(&mut self, variable: Var) {
        if self.places[variable] == Place::Taken {
            self.heap.push(variable);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// The most active variable that `is_open`, unless its activity is below `least`.
    pub fn best(&mut self, least: f64, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let top = self.heap.first().copied().filter(|&top| self.of(top) >= least)?;
            if is_open(top) {
                return Some(top);
            }
            self.heap.swap_remove(0);
            self.places[top] = Place::Taken;
            self.sift_down_from_top();
        }
    }

    fn put(&mut self, variable: Var, position: usize) {
        self.heap[position] = variable;
        self.places[variable] = Place::Heap(position as u32);
    }

    fn sift_up(&mut self, mut position: usize) {
        let variable = self.heap[position];
        while position > 0 && self.scores[self.heap[(position - 1) / 2]] < self.scores[variable] {
            self.put(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.put(variable, position);
    }

    fn sift_down_from_top(&mut self) {
        let Some(&variable) = self.heap.first() else { return };
        let mut position = 0;
        loop {
            let score = |at: usize| self.heap.get(at).map_or(-1.0, |&it| self.scores[it]);
            let left = 2 * position + 1;
            let child = left + usize::from(score(left + 1) > score(left));
            if score(child) <= self.scores[variable] {
                return self.put(variable, position);
            }
            self.put(self.heap[child], position);
            position = child;
        }
    }
}
