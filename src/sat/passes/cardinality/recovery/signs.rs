//! Guesses which literal of each input an encoding counts.

use petgraph::unionfind::UnionFind;

use super::cdcl::Cdcl;
use crate::index::{IdVec, Idx, Lists};
use crate::sat::budget::{Budget, Flow};
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};

/// Every choice of signs is tried for this many classes of inputs, and none for more.
const MAX_SIGN_CLASSES: usize = 4;

/// How many of `literals` are true if each is made so in turn, where it can be.
fn greedy_count(literals: &[Lit], solver: &mut Cdcl, budget: &mut Budget) -> Flow<usize> {
    solver.solve(literals, budget)?;
    Ok(literals.iter().filter(|&&lit| solver.is_true(lit)).count())
}

/// The literals that the clauses may count. If each input has one sign, they count the other.
/// Otherwise inputs that imply a common literal count alike, and the rest is tried out.
pub(super) fn likely_signs(
    inputs: &[Var],
    with: &Lists<Lit, ClauseId>,
    solver: &mut Cdcl,
    budget: &mut Budget,
) -> Flow<Vec<Vec<Lit>>> {
    let absent =
        |var: &Var| [var.is(true), var.is(false)].into_iter().find(|&it| with[it].is_empty());
    if let Some(literals) = inputs.iter().map(absent).collect() {
        return Ok(vec![literals]);
    }
    let alike = alike_literals(inputs, with.len(), solver, budget)?;
    let classes_of = |var: &Var| [true, false].map(|sign| alike.find(var.is(sign).index()));
    let mut classes = Vec::from_iter(inputs.iter().map(classes_of).map(|[a, b]| a.min(b)));
    classes.sort_unstable();
    classes.dedup();
    if classes.len() > MAX_SIGN_CLASSES {
        return Ok(Vec::new());
    }
    let mut best: Option<(usize, Vec<Lit>)> = None;
    for flips in 0..1usize << classes.len() {
        let signed = |var: &Var| {
            let [positive, negative] = classes_of(var);
            let class = classes.partition_point(|&class| class < positive.min(negative));
            var.is((positive < negative) == (flips >> class & 1 == 0))
        };
        let literals = Vec::from_iter(inputs.iter().map(signed));
        let count = greedy_count(&literals, solver, budget)?;
        best = best.into_iter().chain([(count, literals)]).min();
    }
    let Some((mut least, mut literals)) = best else { return Ok(Vec::new()) };
    // An input with the wrong sign is true for free.
    for position in 0..literals.len() {
        literals[position] = !literals[position];
        match greedy_count(&literals, solver, budget)? {
            count if count < least => least = count,
            _ => literals[position] = !literals[position],
        }
    }
    Ok(vec![literals.iter().map(|&lit| !lit).collect(), literals])
}

/// The nearest consequences are believed first, until the classes are few enough to try out.
fn alike_literals(
    inputs: &[Var],
    literal_count: usize,
    solver: &mut Cdcl,
    budget: &mut Budget,
) -> Flow<UnionFind<usize>> {
    let mut consequences = Vec::new();
    for lit in inputs.iter().flat_map(|var| [var.is(true), var.is(false)]) {
        let implied = solver.implied_by(lit);
        budget.spend(16 * implied.len())?;
        consequences.extend(implied.iter().enumerate().skip(1).map(|(at, &it)| (at, lit, it)));
    }
    consequences.sort_unstable();
    let mut alike = UnionFind::new(literal_count);
    let mut classes = inputs.len();
    let mut first_to_imply = IdVec::filled(None, literal_count);
    for (_, lit, consequence) in consequences {
        let other: Lit = *first_to_imply[consequence].get_or_insert(lit);
        if classes > MAX_SIGN_CLASSES
            && !alike.equiv(lit.index(), (!other).index())
            && alike.union(lit.index(), other.index())
        {
            alike.union((!lit).index(), (!other).index());
            classes -= 1;
        }
    }
    Ok(alike)
}
