//! Counts routes against a bottleneck, such as agents that must all pass one door.
//!
//! A clause needs one of its literals, and a clause "x implies y1 or ... or yn" carries that need on.
//! So a model has a route of true literals from each *source* clause to a literal that needs nothing.
//! The routes share the capacities of the constraints on their way, which makes them a flow, and by
//! Menger's theorem a matching: whatever a constraint takes in, it must pass on. If the matching
//! fails, it shows a cut. Each source then implies a clause over its literals in the cut, as in
//! planning a cut gives a landmark, and those clauses are counted against the cut's constraints.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::constraints::{AtMost, ConstraintId, Constraints};
use super::sum::Sum;
use crate::bits::Bits;
use crate::contribution::assignment::{Assignment, GroupId};
use crate::index::{IdVec, Idx};
use crate::sat::Pass;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::Lit;

/// A literal on the routes of one source.
#[derive(Clone, Copy)]
struct Stop {
    source: usize,
    depth: usize,
    /// The clause that carries its need on, to literals of a greater depth.
    onward: Option<ConstraintId>,
}

struct Routes<'a> {
    constraints: &'a Constraints,
    /// The literals of the constraints that are no clauses.
    limited: Bits<Lit>,
    sources: Vec<ConstraintId>,
    stops: IdVec<Lit, Option<Stop>>,
}

pub(super) fn count(
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
) -> Flow {
    budget.spend(32 * constraints.size())?;
    let Some((landmarks, cut)) = Routes::trace(constraints).cut() else { return Ok(()) };
    let mut sum = cut;
    for landmark in landmarks {
        if database.propagator.implies(&landmark) {
            sum.push(constraints.add_clause(&landmark));
        }
        budget.spend(database.propagator.take_ticks())?;
    }
    Sum::of(sum).enforce(Pass::Cardinality, constraints, database, budget).map(drop)
}

impl<'a> Routes<'a> {
    fn trace(constraints: &'a Constraints) -> Self {
        let all = constraints.all();
        let limits = all.iter().filter(|it| !it.is_clause()).flat_map(|it| &it.literals);
        let limited = Bits::of(constraints.literal_count(), limits.copied());
        let is_source =
            |it: &AtMost| it.is_clause() && !it.literals.iter().any(|&l| limited.contains(l));
        let mut sources = Vec::from_iter(all.ids().filter(|&id| is_source(&all[id])));
        // A clause with a literal that nothing limits may well be the middle of a route.
        sources.sort_by_key(|&id| all[id].literals.iter().any(|&lit| !limited.contains(!lit)));
        let stops = IdVec::filled(None, constraints.literal_count());
        let mut routes = Self { constraints, limited, sources: Vec::new(), stops };
        sources.into_iter().for_each(|source| routes.follow(source));
        routes
    }

    /// The literals of `clause`, but for the negation of `from`.
    fn targets(
        &self,
        clause: ConstraintId,
        from: Option<Lit>,
    ) -> impl Iterator<Item = Lit> + Clone + use<'a> {
        let literals = self.constraints.all()[clause].literals.iter();
        literals.filter(move |&&lit| Some(lit) != from).map(|&lit| !lit)
    }

    /// Routes of different sources share no variable, so that no literal counts for two.
    fn follow(&mut self, clause: ConstraintId) {
        let is_new = |stops: &IdVec<Lit, Option<Stop>>, lit: Lit| {
            stops[lit].is_none() && stops[!lit].is_none()
        };
        if !self.targets(clause, None).all(|lit| is_new(&self.stops, lit)) {
            return;
        }
        let source = self.sources.len();
        self.sources.push(clause);
        let mut layer = Vec::from_iter(self.targets(clause, None));
        layer
            .iter()
            .for_each(|&lit| self.stops[lit] = Some(Stop { source, depth: 0, onward: None }));
        for depth in 1.. {
            let mut next = Vec::new();
            for lit in layer {
                let lies_ahead = |target: Lit| match self.stops[target] {
                    Some(stop) => (stop.source, stop.depth) == (source, depth),
                    None => is_new(&self.stops, target) && !self.limited.contains(!target),
                };
                let clauses = self.constraints.with(lit).iter().copied();
                let mut clauses = clauses.filter(|&id| self.constraints.all()[id].is_clause());
                let onward = clauses.find(|&id| self.targets(id, Some(lit)).all(lies_ahead));
                self.stops[lit] = Some(Stop { source, depth: depth - 1, onward });
                for target in onward
                    .into_iter()
                    .flat_map(|id| self.targets(id, Some(lit)))
                    .collect::<Vec<_>>()
                {
                    let stop = Stop { source, depth, onward: None };
                    next.extend(self.stops[target].replace(stop).is_none().then_some(target));
                }
            }
            if next.is_empty() {
                return;
            }
            layer = next;
        }
    }

    fn successors(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let onward = self.stops[lit].and_then(|stop| stop.onward);
        onward.into_iter().flat_map(move |clause| self.targets(clause, Some(lit)))
    }

    /// Puts each stop in one group, preferring the constraints that most sources compete for.
    /// A stop that none of them has is a group by itself.
    fn groups(&self) -> IdVec<GroupId, (Option<ConstraintId>, Vec<Lit>)> {
        let all = self.constraints.all();
        let rivalry = |id: ConstraintId| {
            let sources = all[id].literals.iter().filter_map(|&lit| Some(self.stops[lit]?.source));
            FxHashSet::from_iter(sources).len().saturating_sub(all[id].bound)
        };
        let mut limits = Vec::from_iter(all.ids().map(|id| (Reverse(rivalry(id)), id)));
        limits.retain(|&(Reverse(rivalry), _)| rivalry > 0);
        limits.sort_unstable();
        let stops = self.stops.ids().filter(|&lit| self.stops[lit].is_some());
        let mut left = Bits::of(self.stops.len(), stops);
        let mut groups = IdVec::default();
        for (_, id) in limits {
            let members =
                Vec::from_iter(all[id].literals.iter().copied().filter(|&it| left.contains(it)));
            if members.len() > all[id].bound {
                members.iter().for_each(|&lit| left.remove(lit));
                groups.push((Some(id), members));
            }
        }
        left.iter().for_each(|lit| _ = groups.push((None, vec![lit])));
        groups
    }

    /// Clauses that the sources imply, and constraints that are too few for them.
    fn cut(&self) -> Option<(Vec<Vec<Lit>>, Vec<ConstraintId>)> {
        let groups = self.groups();
        let mut group_of = IdVec::filled(GroupId::new(0), self.stops.len());
        let capacity = |limit: Option<_>| limit.map_or(1, |id| self.constraints.all()[id].bound);
        let mut assignment = Assignment::default();
        for (limit, members) in groups.iter() {
            let group = assignment.add_group(capacity(*limit));
            members.iter().for_each(|&lit| group_of[lit] = group);
        }
        // Each place of a group is kept by a symbol, which a route pushes on to a successor.
        let mut kept_by = Vec::new();
        for (group, (limit, members)) in groups.entries() {
            if members.iter().all(|&lit| self.successors(lit).next().is_some()) {
                let mut options = Vec::from_iter(
                    members.iter().flat_map(|&lit| self.successors(lit)).map(|it| group_of[it]),
                );
                options.sort_unstable();
                options.dedup();
                for _ in 0..capacity(*limit) {
                    assignment.add_symbol([group].iter().chain(&options).copied());
                    kept_by.push(group);
                }
            }
        }
        for &source in &self.sources {
            assignment.add_symbol(self.targets(source, None).map(|lit| group_of[lit]));
        }
        let overload = assignment.overload()?;
        let mut cut = Bits::of(groups.len(), overload.groups);
        let mut sources = Vec::new();
        for symbol in overload.symbols {
            match symbol.index().checked_sub(kept_by.len()) {
                Some(source) => sources.push(self.sources[source]),
                None => cut.remove(kept_by[symbol.index()]),
            }
        }
        let landmarks =
            sources.iter().map(|&it| self.first_reached(it, |lit| cut.contains(group_of[lit])));
        Some((landmarks.collect(), cut.iter().filter_map(|group| groups[group].0).collect()))
    }

    /// The literals at which the routes of `source` first reach the cut.
    fn first_reached(&self, source: ConstraintId, is_in_cut: impl Fn(Lit) -> bool) -> Vec<Lit> {
        let mut pending = Vec::from_iter(self.targets(source, None));
        let (mut met, mut reached) = (FxHashSet::default(), Vec::new());
        while let Some(lit) = pending.pop() {
            match (met.insert(lit), is_in_cut(lit)) {
                (true, true) => reached.push(lit),
                (true, false) => pending.extend(self.successors(lit)),
                (false, _) => {}
            }
        }
        reached
    }
}
