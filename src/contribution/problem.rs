//! The public face of the core: build a problem, then cover, prune or solve it.

use std::fmt::Debug;

use super::cover::Cover;
use super::incidence::Incidence;
use super::instance::{Effort, Instance};
use super::matching::{Bottleneck, Matching};
use super::projection::{Covered, Projection};
use super::quotas::Quotas;
use super::search::{Search, SearchStatus};
use super::{Capacity, Consistency, CountingSchedule, Outcome, Refutation, Symbol, Vertex};
use crate::bits::{Bits, Row};
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx, Lists, indices};

const NODES_BETWEEN_CHECKS: u64 = 1024;

/// Symbols to cover, vertices that contribute them, and conflicts between vertices.
///
/// A symbol may demand several vertices, and a capacity may allow several of a set.
///
/// ```
/// use cliqueplan::Control;
/// use cliqueplan::contribution::{Consistency, Outcome, Problem};
///
/// // Three shifts need three people each, and four people work at most two shifts each.
/// let mut problem = Problem::new();
/// let shifts = [(); 3].map(|()| problem.add_symbol_with_demand(3));
/// for _person in 0..4 {
///     let offers = shifts.map(|shift| problem.add_vertex([shift]));
///     problem.add_capacity(&offers, 2);
/// }
/// let Outcome::Impossible(why) = problem.solve(Consistency::Projection, &Control::new())? else {
///     panic!("nine places are more than eight");
/// };
/// assert_eq!((why.symbols().len(), why.capacities().len()), (3, 4));
/// # Ok::<(), cliqueplan::Stop>(())
/// ```
///
/// Methods panic when given a vertex or a symbol that this problem does not have.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    demands: IdVec<Symbol, usize>,
    contributions: Lists<Vertex, Symbol>,
    conflicts: Vec<(Vertex, Vertex)>,
    capacities: Vec<Capacity>,
}

impl Problem {
    /// A problem with nothing to cover.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a symbol that every solution must cover.
    pub fn add_symbol(&mut self) -> Symbol {
        self.add_symbol_with_demand(1)
    }

    /// Adds a symbol that at least `demand` vertices of every solution must cover.
    pub fn add_symbol_with_demand(&mut self, demand: usize) -> Symbol {
        self.demands.push(demand)
    }

    /// Adds a vertex that covers `symbols` when it is picked.
    pub fn add_vertex(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> Vertex {
        self.contributions.push(distinct(symbols, self.demands.len()))
    }

    /// Lets a solution hold at most one of `vertices`.
    pub fn add_conflicts(&mut self, vertices: &[Vertex]) {
        for &one in vertices {
            assert!(one.index() < self.contributions.len(), "{one:?} is of another problem");
            let others = vertices.iter().filter(|&&other| other != one);
            self.conflicts.extend(others.map(|&other| (one, other)));
        }
    }

    /// Lets a solution hold at most `most` of `vertices`.
    pub fn add_capacity(&mut self, vertices: &[Vertex], most: usize) {
        let vertices = distinct(vertices.iter().copied(), self.contributions.len());
        self.capacities.push(Capacity { vertices, most });
    }

    /// Splits the vertices into cliques of conflicts, greedily.
    pub fn clique_cover(&self) -> Vec<Vec<Vertex>> {
        let cover = self.indexed().cover();
        cover.cliques().entries().map(|(_, clique)| clique.to_vec()).collect()
    }

    /// The vertices that counting on `objective` shows to be in no solution, in rising order.
    ///
    /// # Errors
    ///
    /// The refutation, if the cliques cannot cover the objective at all.
    pub fn unsupported(
        &self,
        objective: &[Symbol],
        consistency: Consistency,
    ) -> Result<Vec<Vertex>, Refutation> {
        if consistency == Consistency::None {
            return Ok(Vec::new());
        }
        let objective = distinct(objective.iter().copied(), self.demands.len());
        if let Some(quotas) = self.quotas() {
            return quotas.unsupported(&objective);
        }
        let indexed = self.indexed();
        let cover = indexed.cover();
        let problem = indexed.covered_by(&cover);
        let count = count_or_refute(problem, &objective)?;
        let mut found: Vec<Vertex> = count.unsupported(problem).collect();
        if consistency == Consistency::Strong {
            count.strongly_unsupported(problem, &mut Projection::default(), &mut found);
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// Finds a solution, or the reason why there is none.
    ///
    /// # Errors
    ///
    /// If `control` stops the search.
    pub fn solve(&self, consistency: Consistency, control: &Control) -> Result<Outcome, Stop> {
        match self.quotas() {
            Some(quotas) => quotas.solve(consistency, control),
            None => self.solve_by(consistency, CountingSchedule::default(), control),
        }
    }

    /// The count with which [`Self::solve`] starts, if it shows that there is no solution.
    pub(crate) fn refute_by_counting(&self) -> Option<Refutation> {
        self.indexed().count_once().err()
    }

    pub(super) fn solve_by(
        &self,
        consistency: Consistency,
        schedule: CountingSchedule,
        control: &Control,
    ) -> Result<Outcome, Stop> {
        let mut instance = self.indexed();
        if consistency != Consistency::None
            && let Err(refutation) = instance.count_once()
        {
            return Ok(Outcome::Impossible(refutation));
        }
        let (mut search, mut effort) = (Search::default(), Effort::default());
        search.start(&instance.incidence, self.demands.len(), consistency, schedule);
        loop {
            control.check()?;
            let node_limit = effort.nodes + NODES_BETWEEN_CHECKS;
            match search.run(&mut instance, &mut effort, node_limit) {
                SearchStatus::Solved => {
                    return Ok(Outcome::Solved(search.trail.picked().collect()));
                }
                SearchStatus::Impossible => {
                    let symbols = search.trail.blamed_symbols().collect();
                    return Ok(Outcome::Impossible(Refutation::by_search(symbols)));
                }
                SearchStatus::Paused => {}
            }
        }
    }

    /// `None` if all demands are 1 and there are no capacities.
    fn quotas(&self) -> Option<Quotas<'_>> {
        let is_plain = self.capacities.is_empty() && self.demands.iter().all(|&it| it == 1);
        let Indexed { incidence, conflicts, .. } = (!is_plain).then(|| self.indexed())?;
        Some(Quotas::new(incidence, conflicts, &self.demands, &self.capacities))
    }

    pub(super) fn indexed(&self) -> Indexed {
        let vertices = self.contributions.len();
        let mut pairs = self.conflicts.clone();
        pairs.sort_unstable();
        pairs.dedup();
        Indexed {
            incidence: Incidence::new(self.demands.len(), self.contributions.clone()),
            conflicts: Lists::grouped(vertices, pairs.iter().copied()),
            all: Bits::of(vertices, indices(vertices)),
            row: Bits::empty(vertices),
        }
    }
}

/// A [`Problem`] with its look-up tables.
pub(super) struct Indexed {
    incidence: Incidence,
    conflicts: Lists<Vertex, Vertex>,
    all: Bits<Vertex>,
    row: Bits<Vertex>,
}

impl Indexed {
    fn cover(&self) -> Cover {
        Cover::greedy(&self.conflicts, self.all.row())
    }

    fn covered_by<'a>(&'a self, cover: &'a Cover) -> Covered<'a> {
        Covered { incidence: &self.incidence, cover, alive: self.all.row() }
    }

    /// Tries the matching bound on the whole problem.
    fn count_once(&self) -> Result<(), Refutation> {
        let cover = self.cover();
        let problem = self.covered_by(&cover);
        let mut count = Projection::default();
        count.count(problem, &Vec::from_iter(self.incidence.supporters.ids()));
        match Matching::default().bottleneck(problem, &count) {
            Bottleneck::Short(objective) => count_or_refute(problem, objective).map(drop),
            Bottleneck::Tight(_) => Ok(()),
        }
    }
}

impl Instance for Indexed {
    fn incidence(&self) -> &Incidence {
        &self.incidence
    }

    fn conflicts(&mut self, vertex: Vertex) -> Row<'_, Vertex> {
        self.row.clear();
        self.row.insert_all(self.conflicts[vertex].iter().copied());
        self.row.row()
    }
}

fn count_or_refute(problem: Covered, objective: &[Symbol]) -> Result<Projection, Refutation> {
    let mut count = Projection::default();
    count.count(problem, objective);
    if count.slack().is_some() {
        return Ok(count);
    }
    let cliques = count.contributors().iter().map(|&c| problem.cover.cliques()[c].to_vec());
    Err(Refutation::by_count(objective, cliques.map(|vertices| Capacity { vertices, most: 1 })))
}

fn distinct<I: Idx + Debug>(ids: impl IntoIterator<Item = I>, count: usize) -> Vec<I> {
    let mut ids = Vec::from_iter(ids);
    ids.sort_unstable();
    ids.dedup();
    if let Some(last) = ids.last() {
        assert!(last.index() < count, "{last:?} is of another problem");
    }
    ids
}
