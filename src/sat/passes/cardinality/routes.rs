//! Counts routes against a bottleneck, such as agents that must all pass one door.
//!
//! A clause needs one of its literals, and a clause "x implies y1 or ... or yn" carries that need on.
//! So a model has a route of true literals from each *source* clause to a literal that needs nothing.
//! The routes share the capacities of the constraints on their way, which makes them a flow, and by
//! Menger's theorem a matching: whatever a constraint takes in, it must pass on. If the matching
//! fails, it shows a cut. Each source then implies a clause over its literals in the cut, as in
//! planning a cut gives a landmark, and those clauses are counted against the cut's constraints.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::constraints::{AtMost, ConstraintId, Constraints};
use super::sum::Sum;
use crate::bits::Bits;
use crate::contribution::assignment::{Assignment, GroupId};
use crate::index::{IdVec, Idx, indices};
use crate::sat::Pass;
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::Database;
use crate::sat::literal::Lit;
use crate::sat::propagation::Propagator;

/// Each literal of a clause may read all the others, so longer clauses are only sources.
const MAX_SUCCESSORS: usize = 64;

/// A literal on the routes of one source.
#[derive(Clone)]
struct Stop {
    source: usize,
    depth: usize,
    /// It implies one of these, which have the next depth. None at the end of a route.
    successors: Vec<Lit>,
}

struct Routes<'a> {
    constraints: &'a Constraints,
    propagator: &'a Propagator,
    places: Bits<Lit>,
    /// The literals of each source clause.
    sources: Vec<Vec<Lit>>,
    stops: IdVec<Lit, Option<Stop>>,
}

pub(super) fn count(
    constraints: &mut Constraints,
    database: &mut Database,
    budget: &mut Budget,
) -> Flow {
    budget.spend(64 * constraints.size())?;
    let Some((landmarks, cut)) = Routes::trace(constraints, &database.propagator).cut() else {
        return Ok(());
    };
    let mut sum = cut;
    for landmark in landmarks {
        if database.propagator.implies(&landmark) {
            sum.push(constraints.add_clause(&landmark));
        }
        budget.spend(database.propagator.take_ticks())?;
    }
    Sum::of(sum).enforce(Pass::Cardinality, constraints, database, budget).map(drop)
}

/// The literals that stand for being in a place: those under a tighter limit than their negations,
/// and those that a longer clause offers in return for one. A place that only one agent can reach
/// has no limit.
fn places(constraints: &Constraints) -> Bits<Lit> {
    let all = constraints.all();
    let tightness =
        |lit| constraints.with(lit).iter().map(|&id| all[id].demand()).fold(1, usize::max);
    let literals = indices(constraints.literal_count());
    let mut pending = Vec::from_iter(literals.filter(|&lit| tightness(lit) > tightness(!lit)));
    let mut places = Bits::of(constraints.literal_count(), pending.iter().copied());
    while let Some(lit) = pending.pop() {
        for offered in offers(lit, constraints) {
            if offered.len() > 1 && !offered.iter().any(|&it| places.contains(!it)) {
                pending.extend(offered.into_iter().filter(|&it| places.insert(it)));
            }
        }
    }
    places
}

/// For each clause with the negation of `lit`, its other literals.
fn offers(lit: Lit, constraints: &Constraints) -> impl Iterator<Item = Vec<Lit>> {
    let clauses = constraints.with(lit).iter().map(|&id| &constraints.all()[id]);
    let others =
        move |it: &AtMost| it.literals.iter().filter(|&&l| l != lit).map(|&l| !l).collect();
    clauses.filter(|it| it.is_clause() && it.bound <= MAX_SUCCESSORS).map(others)
}

impl<'a> Routes<'a> {
    fn trace(constraints: &'a Constraints, propagator: &'a Propagator) -> Self {
        let places = places(constraints);
        let clauses = constraints.all().iter().filter(|it| it.is_clause());
        let mut sources = Vec::from_iter(clauses.map(|it| it.converse().literals));
        sources.retain(|clause| !clause.iter().any(|&lit| places.contains(!lit)));
        // A clause with other literals than places may well be the middle of a route.
        sources.sort_by_key(|clause| clause.iter().any(|&lit| !places.contains(lit)));
        let stops = IdVec::filled(None, constraints.literal_count());
        let mut routes = Self { constraints, propagator, places, sources: Vec::new(), stops };
        sources.into_iter().for_each(|source| routes.follow(source));
        routes
    }

    /// Routes of different sources share no variable, so that no literal counts for two.
    fn is_new(&self, lit: Lit) -> bool {
        self.stops[lit].is_none() && self.stops[!lit].is_none()
    }

    /// Adds a source, and its stops breadth first.
    fn follow(&mut self, clause: Vec<Lit>) {
        if !clause.iter().all(|&lit| self.is_new(lit)) {
            return;
        }
        let source = self.sources.len();
        let stop = |depth| Stop { source, depth, successors: Vec::new() };
        clause.iter().for_each(|&lit| self.stops[lit] = Some(stop(0)));
        let mut queue = VecDeque::from_iter(clause.iter().map(|&lit| (lit, 0)));
        self.sources.push(clause);
        while let Some((lit, depth)) = queue.pop_front() {
            let lies_ahead = |&target: &Lit| match &self.stops[target] {
                Some(stop) => (stop.source, stop.depth) == (source, depth + 1),
                None => self.is_new(target) && !self.places.contains(!target),
            };
            // A binary clause may be hidden in a larger clique.
            let implied =
                self.propagator.implications(lit).iter().filter(|&&it| self.places.contains(it));
            let successors = offers(lit, self.constraints)
                .chain(implied.map(|&it| vec![it]))
                .find(|offered| offered.iter().all(lies_ahead))
                .unwrap_or_default();
            for &target in &successors {
                if self.stops[target].is_none() {
                    self.stops[target] = Some(stop(depth + 1));
                    queue.push_back((target, depth + 1));
                }
            }
            self.stops[lit] = Some(Stop { successors, ..stop(depth) });
        }
    }

    fn successors(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.stops[lit].iter().flat_map(|stop| &stop.successors).copied()
    }

    /// Puts each stop in one group, preferring the constraints that most sources compete for.
    /// A stop that none of them has is a group by itself.
    fn groups(&self) -> IdVec<GroupId, (Option<ConstraintId>, Vec<Lit>)> {
        let all = self.constraints.all();
        let rivalry = |id: ConstraintId| {
            let sources =
                all[id].literals.iter().filter_map(|&lit| Some(self.stops[lit].as_ref()?.source));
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
        for source in &self.sources {
            assignment.add_symbol(source.iter().map(|&lit| group_of[lit]));
        }
        let overload = assignment.overload()?;
        let mut cut = Bits::of(groups.len(), overload.groups);
        let mut sources = Vec::new();
        for symbol in overload.symbols {
            match symbol.index().checked_sub(kept_by.len()) {
                Some(source) => sources.push(&self.sources[source]),
                None => cut.remove(kept_by[symbol.index()]),
            }
        }
        let landmarks =
            sources.iter().map(|&it| self.first_reached(it, |lit| cut.contains(group_of[lit])));
        Some((landmarks.collect(), cut.iter().filter_map(|group| groups[group].0).collect()))
    }

    /// The literals at which the routes of `source` first reach the cut.
    fn first_reached(&self, source: &[Lit], is_in_cut: impl Fn(Lit) -> bool) -> Vec<Lit> {
        let mut pending = source.to_vec();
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
