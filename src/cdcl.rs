//! The one door to CaDiCaL. Literals are DIMACS numbers.

mod theory;
mod trace;

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};

use theory::Adapter;
pub(crate) use theory::Theory;
use trace::Trace;
pub(crate) use trace::{Event, TracedClause};

/// How a call to [`CdclSolver::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Satisfiable,
    Unsatisfiable,
    /// The conflict limit was reached, or the stop test fired.
    Unknown,
}

/// An incremental CDCL solver.
pub(crate) struct CdclSolver {
    inner: CaDiCal,
    trace: Option<Rc<RefCell<Trace>>>,
}

struct StopTest<F>(F);

impl<F: FnMut() -> bool> Terminator for StopTest<F> {
    fn terminated(&mut self) -> bool {
        (self.0)()
    }
}

impl CdclSolver {
    /// A solver with CaDiCaL's `options` that gives up whenever `should_stop` returns true.
    /// CaDiCaL is built without its messages, and so without the options that steer them.
    pub fn new(options: &[(&str, i32)], should_stop: impl FnMut() -> bool + 'static) -> Self {
        let mut inner = CaDiCal::new();
        // Factoring invents variables, whose numbers would collide with ours.
        for &(name, value) in [("factor", 0)].iter().chain(options) {
            let known = inner.set(name, value);
            debug_assert!(known, "CaDiCaL has no option {name}");
        }
        inner.connect_terminator(StopTest(should_stop));
        Self { inner, trace: None }
    }

    /// Like [`Self::new`], recording every step for [`Self::take_trace`]. To bound the memory,
    /// [`Self::solve`] also gives up when many steps wait to be taken.
    pub fn traced(
        options: &[(&str, i32)],
        mut should_stop: impl FnMut() -> bool + 'static,
    ) -> Self {
        let trace = Rc::new(RefCell::new(Trace::default()));
        let watched = Rc::clone(&trace);
        let mut solver = Self::new(options, move || watched.borrow().is_long() || should_stop());
        solver.inner.connect_proof_tracer1(Rc::clone(&trace), true, false);
        solver.trace = Some(trace);
        solver
    }

    /// Tells `theory` of the `observed` variables, before any search. A trace has each of its
    /// clauses as [`Event::Added`].
    pub fn connect(&mut self, theory: Rc<RefCell<impl Theory + 'static>>, observed: &[i32]) {
        self.inner.connect_external_propagator(Adapter { theory, clause: Vec::new() });
        observed.iter().for_each(|&variable| self.inner.add_observed_var(variable));
    }

    /// The steps since the last call.
    pub fn take_trace(&mut self) -> Vec<Event> {
        self.trace.as_ref().map(|trace| trace.take().into_events()).unwrap_or_default()
    }

    pub fn add_clause(&mut self, literals: &[i32]) {
        self.inner.clause6(literals);
    }

    /// Solves under `assumptions`, for at most `conflicts` conflicts if that is given.
    pub fn solve(&mut self, assumptions: &[i32], conflicts: Option<u32>) -> Answer {
        for &literal in assumptions {
            self.inner.assume(literal);
        }
        if let Some(conflicts) = conflicts {
            let limit = i32::try_from(conflicts).unwrap_or(i32::MAX);
            self.inner.limit("conflicts", limit);
        }
        match self.inner.solve() {
            Status::SATISFIABLE => Answer::Satisfiable,
            Status::UNSATISFIABLE => Answer::Unsatisfiable,
            Status::UNKNOWN => Answer::Unknown,
        }
    }

    /// Whether `literal` is true in the model. Only valid right after [`Answer::Satisfiable`].
    pub fn is_true(&mut self, literal: i32) -> bool {
        self.inner.val(literal) == literal
    }

    /// One of CaDiCaL's counters, such as `conflicts`, `decisions` or `ticks`.
    pub fn counter(&self, name: &str) -> u64 {
        u64::try_from(self.inner.get_statistic_value(name)).unwrap_or(0)
    }
}
