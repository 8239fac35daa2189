//! Weighted counts: constraints in, and a refutation out if no fractional assignment meets them.
//!
//! By Farkas' lemma some [sum](super::sum) then has a negative slack. A linear program finds its
//! weights, in floating point. They are scaled to whole numbers, and only the exact check counts.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::constraints::{ConstraintId, Constraints};
use super::sum::Sum;
use crate::bits::Bits;
use crate::index::{IdVec, indices};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::{Lit, Var};
use crate::sat::{Pass, Stats};

/// The solver looks at the clock once in this many pivots, and pauses if a slice has passed.
const PIVOTS_PER_PAUSE: u64 = 1000;
const SLICE: Duration = Duration::from_millis(5);
const WAIT_BETWEEN_CHECKS: Duration = Duration::from_millis(1);
/// A smaller shortfall is taken for a rounding error.
const TOLERANCE: f64 = 1e-6;
/// Every scale up to this is tried, for small weights. After that, scales double.
const MAX_SMALL_SCALE: u32 = 32;

pub(super) fn run(
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
    stats: &mut Stats,
) -> Flow {
    budget.spend(8 * constraints.size())?;
    let binding = binding(constraints);
    let is_met_by_halves = |id| constraints.all()[id].demand() <= constraints.all()[id].bound;
    if binding.iter().all(is_met_by_halves) {
        return Ok(());
    }
    let weights = best_weights(constraints, &binding, budget)?;
    stats.linear_programs += 1;
    let largest = weights.iter().map(|&(weight, _)| weight).fold(0.0, f64::max);
    let doubled = (1..20).map(|doublings| MAX_SMALL_SCALE << doublings);
    for scale in (1..=MAX_SMALL_SCALE).chain(doubled).filter(|_| largest > 0.0) {
        let whole =
            |&(weight, id): &(f64, _)| ((weight / largest * f64::from(scale)).round() as u32, id);
        let sum = Sum(weights.iter().map(whole).filter(|&(weight, _)| weight > 0).collect());
        budget.spend(24 * sum.size(constraints))?;
        if sum.balance(constraints, database).slack < 0 {
            sum.enforce(Pass::Weights, constraints, database, budget)?;
        }
    }
    Ok(())
}

/// A literal whose negation nothing limits may as well be false. These are the constraints that
/// still limit something after that.
fn binding(constraints: &Constraints) -> Bits<ConstraintId> {
    let all = constraints.all();
    let mut demands: IdVec<ConstraintId, usize> = all.iter().map(|it| it.demand()).collect();
    let literals = indices::<Lit>(constraints.literal_count());
    let mut limits: IdVec<Lit, usize> =
        literals.clone().map(|lit| constraints.with(lit).len()).collect();
    let mut unlimited = Vec::from_iter(literals.filter(|&lit| limits[lit] == 0));
    while let Some(lit) = unlimited.pop() {
        for &id in constraints.with(!lit) {
            if demands[id] == 1 {
                for &member in &all[id].literals {
                    limits[member] -= 1;
                    unlimited.extend((limits[member] == 0).then_some(member));
                }
            }
            demands[id] = demands[id].saturating_sub(1);
        }
    }
    Bits::of(all.len(), all.ids().filter(|&id| demands[id] > 0))
}

/// The weights from 0 to 1 with the greatest shortfall. There are none if it is not positive.
///
/// The lesser load of a variable is the load of its negative literal, less the excess of that over
/// the other. So the program needs one row for each variable.
fn best_weights(
    constraints: &Constraints,
    binding: &Bits<ConstraintId>,
    budget: &mut Budget,
) -> Flow<Vec<(f64, ConstraintId)>> {
    let mut program = Problem::new(OptimizationDirection::Maximize);
    let mut rows: IdVec<Var, Vec<(Variable, f64)>> =
        IdVec::filled(Vec::new(), constraints.literal_count() / 2);
    let mut weights = Vec::new();
    for id in binding.iter() {
        let constraint = &constraints.all()[id];
        let negative = constraint.literals.iter().filter(|lit| !lit.is_positive()).count();
        let weight = program.add_var(negative as f64 - constraint.bound as f64, (0.0, 1.0));
        for lit in &constraint.literals {
            rows[lit.var()].push((weight, if lit.is_positive() { 1.0 } else { -1.0 }));
        }
        weights.push((weight, id));
    }
    let entries: usize = rows.iter().map(Vec::len).sum();
    budget.spend_what_is_left_of(PIVOTS_PER_PAUSE * entries as u64)?;
    for row in rows.iter_mut().filter(|row| !row.is_empty()) {
        row.push((program.add_var(-1.0, (0.0, f64::INFINITY)), 1.0));
        program.add_constraint(row.as_slice(), ComparisonOp::Ge, 0.0);
    }
    program.set_time_limit(SLICE);
    let (mut progress, mut paid) = (abandonable(move || program.solve(), budget)?, 0);
    // A numerical failure only loses the count.
    while let Some(Ok(outcome)) = progress {
        let pivots = outcome.stats().lp_iterations / PIVOTS_PER_PAUSE * PIVOTS_PER_PAUSE;
        budget.spend_what_is_left_of((pivots - paid) * entries as u64)?;
        paid = pivots;
        if let Some(solution) = outcome.solution().filter(|_| outcome.is_optimal()) {
            weights.retain(|_| solution.objective() > TOLERANCE);
            return Ok(weights.iter().map(|&(it, id)| (solution.var_value(it), id)).collect());
        }
        progress = abandonable(move || outcome.resume(), budget)?;
    }
    Ok(Vec::new())
}

/// The next pause may be a second away, which is too long for a run that has its answer. So `work`
/// gets a thread that a stop does not wait for. `None` if there is no thread to be had.
fn abandonable<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
    budget: &Budget,
) -> Flow<Option<T>> {
    let (sender, receiver) = mpsc::channel();
    _ = std::thread::Builder::new().spawn(move || sender.send(work()));
    loop {
        match receiver.recv_timeout(WAIT_BETWEEN_CHECKS) {
            Err(RecvTimeoutError::Timeout) => budget.check_control()?,
            result => return Ok(result.ok()),
        }
    }
}
