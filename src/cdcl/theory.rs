//! Lets other reasoning follow CaDiCaL's assignments, and refute them with clauses.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::ExternalPropagator;

/// It may only give clauses that follow from the solver's own, so it is never asked about a model.
pub(crate) trait Theory {
    fn assign(&mut self, literal: i32);

    fn open_level(&mut self);

    /// Undoes the levels above `level`.
    fn backtrack(&mut self, level: usize);

    /// A clause on observed variables that the assignments falsify, if it knows one.
    fn conflict(&mut self) -> Option<Vec<i32>>;
}

pub(super) struct Adapter<T> {
    pub theory: Rc<RefCell<T>>,
    /// What CaDiCaL has not yet read of the last clause.
    pub clause: Vec<i32>,
}

impl<T: Theory> ExternalPropagator for Adapter<T> {
    fn notify_assignment(&mut self, literals: &[i32]) {
        let mut theory = self.theory.borrow_mut();
        literals.iter().for_each(|&literal| theory.assign(literal));
    }

    fn notify_new_decision_level(&mut self) {
        self.theory.borrow_mut().open_level();
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.theory.borrow_mut().backtrack(level);
    }

    fn cb_check_found_model(&mut self, _: &[i32]) -> bool {
        true
    }

    fn cb_has_external_clause(&mut self, is_forgettable: &mut bool) -> bool {
        *is_forgettable = true;
        self.theory.borrow_mut().conflict().map(|clause| self.clause = clause).is_some()
    }

    fn cb_add_external_clause_lit(&mut self) -> i32 {
        self.clause.pop().unwrap_or(0)
    }
}
