//! Projection consistency across steps.
//!
//! A symbol is a job, and a vertex is a job that one machine does in one step. A job has a window
//! of steps on each machine that can do it. Two jobs on one machine are at least `gap` steps apart,
//! so the vertices of a machine in any `gap` consecutive steps are a clique. The steps of each
//! machine are cut into such cliques, and each contributes one job. Jobs that outnumber the cliques
//! within their windows cannot all be done, and the [matching](super::matching) finds such jobs.
//!
//! The vertices are never listed, since a window says which cliques it meets.

use std::ops::RangeInclusive;

use super::Symbol;
use super::cover::CliqueId;
use super::matching::{Bipartite, Matching};
use crate::index::{IdVec, Idx, Lists, index_type, indices};

index_type!(pub(crate) struct Machine);

/// The steps in which a machine can do a job. Never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub machine: Machine,
    pub first: u32,
    pub last: u32,
}

/// Jobs with their windows. It keeps its memory from one use to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timetable {
    cliques: Cliques,
    matching: Matching,
}

#[derive(Clone, Debug, Default)]
struct Cliques {
    gap: u32,
    windows: Lists<Symbol, Window>,
    spans: IdVec<Machine, Span>,
    count: usize,
}

/// The steps of one machine that any window has, and the clique that they start with.
#[derive(Clone, Copy, Debug)]
struct Span {
    first: u32,
    clique_count: usize,
    first_clique: usize,
}

impl Timetable {
    /// Starts without jobs. With a `gap` of `u32::MAX`, a machine does one job at most.
    pub fn reset(&mut self, machines: usize, gap: u32) {
        let unused = Span { first: u32::MAX, clique_count: 0, first_clique: 0 };
        self.cliques.gap = gap;
        self.cliques.windows.clear();
        self.cliques.spans.refill(unused, machines);
    }

    /// `windows` must end before step `u32::MAX`.
    pub fn add_job(&mut self, windows: impl IntoIterator<Item = Window>) -> Symbol {
        self.cliques.windows.push(windows)
    }

    pub fn windows(&self, job: Symbol) -> &[Window] {
        &self.cliques.windows[job]
    }

    /// Jobs that cannot all be done, since the cliques in their windows are one fewer than they.
    pub fn overload(&mut self) -> Option<&[Symbol]> {
        self.cliques.lay_out();
        self.matching.forget();
        self.matching.hall_violator(&self.cliques)
    }

    /// After an [`Self::overload`], the cliques that `jobs` can use on each machine.
    pub fn capacities(&self, jobs: &[Symbol]) -> IdVec<Machine, usize> {
        let mut usable = IdVec::filled(Vec::new(), self.cliques.spans.len());
        for &window in jobs.iter().flat_map(|&job| self.windows(job)) {
            usable[window.machine].extend(self.cliques.met_by(window));
        }
        let distinct = |cliques: &mut Vec<usize>| {
            cliques.sort_unstable();
            cliques.dedup();
            cliques.len()
        };
        usable.iter_mut().map(distinct).collect()
    }

    /// If there was no [`Self::overload`], the machine that `job` was matched to, and the first
    /// step that it has there. Jobs take the earliest clique that is free.
    pub fn place(&self, job: Symbol) -> Option<(Machine, u32)> {
        let clique = self.matching.clique_of(job)?.index();
        self.windows(job).iter().find_map(|&window| {
            let span = self.cliques.spans[window.machine];
            let position = clique.checked_sub(span.first_clique)?;
            let step = || window.first.max(span.first + position as u32 * self.cliques.gap);
            self.cliques.met_by(window).contains(&position).then(|| (window.machine, step()))
        })
    }
}

impl Cliques {
    /// The cliques of a machine start at its first step, which makes them as few as can be.
    fn lay_out(&mut self) {
        for (window, _) in self.windows.inverse_pairs() {
            let span = &mut self.spans[window.machine];
            span.first = span.first.min(window.first);
        }
        for (window, _) in self.windows.inverse_pairs() {
            let needed = self.met_by(window).end() + 1;
            let span = &mut self.spans[window.machine];
            span.clique_count = span.clique_count.max(needed);
        }
        self.count = 0;
        for span in self.spans.iter_mut() {
            span.first_clique = self.count;
            self.count += span.clique_count;
        }
    }

    /// Positions among the cliques of the window's machine. A job with as many cliques as there are
    /// jobs is in no overload, so the rest of a long window is left out.
    fn met_by(&self, window: Window) -> RangeInclusive<usize> {
        let position = |step| ((step - self.spans[window.machine].first) / self.gap) as usize;
        let first = position(window.first);
        first..=position(window.last).min(first + self.windows.len())
    }
}

impl Bipartite for Cliques {
    fn sizes(&self) -> (usize, usize) {
        (self.windows.len(), self.count)
    }

    fn objective(&self) -> impl Iterator<Item = Symbol> {
        self.windows.ids()
    }

    fn cliques(&self) -> impl Iterator<Item = CliqueId> {
        indices(self.count)
    }

    fn cliques_of(&self, job: Symbol) -> impl Iterator<Item = CliqueId> {
        self.windows[job].iter().flat_map(|&window| {
            let first_clique = self.spans[window.machine].first_clique;
            self.met_by(window).map(move |position| CliqueId::new(first_clique + position))
        })
    }

    fn capacity(&self, _: CliqueId) -> usize {
        1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `jobs` can join those that have `taken` a machine and a step.
    fn can_be_done(jobs: &[Vec<Window>], gap: u32, taken: &mut Vec<(Machine, u32)>) -> bool {
        let Some((windows, rest)) = jobs.split_first() else { return true };
        let mut places =
            windows.iter().flat_map(|it| (it.first..=it.last).map(|step| (it.machine, step)));
        places.any(|(machine, step)| {
            let is_free = taken.iter().all(|it| it.0 != machine || it.1.abs_diff(step) >= gap);
            taken.push((machine, step));
            let fits = is_free && can_be_done(rest, gap, taken);
            taken.pop();
            fits
        })
    }

    #[test]
    fn an_overload_cannot_be_done_and_with_a_gap_of_one_none_is_missed() {
        let (mut timetable, mut overloads) = (Timetable::default(), 0);
        for seed in 0..5_000 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let (machines, gap) = (random.usize(1..=3), [1, 1, 2, 3, u32::MAX][random.usize(..5)]);
            let mut jobs = vec![Vec::new(); random.usize(2..=6)];
            timetable.reset(machines, gap);
            for windows in &mut jobs {
                for machine in indices(machines) {
                    let first = random.u32(1..=3);
                    let window = Window { machine, first, last: first + random.u32(..4) };
                    windows.extend((random.u8(..4) > 0).then_some(window));
                }
                timetable.add_job(windows.iter().copied());
            }
            let Some(overload) = timetable.overload().map(<[_]>::to_vec) else {
                assert!(gap > 1 || can_be_done(&jobs, gap, &mut Vec::new()), "seed {seed}");
                continue;
            };
            let named = Vec::from_iter(overload.iter().map(|job| jobs[job.index()].clone()));
            assert!(!can_be_done(&named, gap, &mut Vec::new()), "seed {seed}");
            assert_eq!(timetable.capacities(&overload).iter().sum::<usize>() + 1, named.len());
            overloads += u32::from(named.len() > 2);
        }
        assert!(overloads > 500, "{overloads}");
    }
}
