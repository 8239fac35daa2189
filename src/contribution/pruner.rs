//! Keeps projection consistency up during a search, and spends its effort where it prunes.
//!
//! Most instances are settled in a few nodes, and a cover would cost more than they do. So the
//! cover is built once an instance has failed often enough. After that, each count that finds
//! nothing doubles the pause before the next, and each that prunes ends the pause.

use std::time::Instant;

use super::cover::Cover;
use super::instance::{Effort, Instance};
use super::matching::{Bottleneck, Matching};
use super::objectives::EqualSupport;
use super::projection::{Covered, Projection};
use super::trail::{Conflict, Trail};
use super::{Consistency, Symbol, Vertex};
use crate::bits::{BitMatrix, Bits};
use crate::index::indices;

/// When the search counts. It changes the effort, never the answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CountingSchedule {
    /// An instance is covered after this many failures,
    failures_before_cover: usize,
    /// and one more for so many vertices.
    vertices_per_failure: usize,
    /// The most nodes that pass without a count after that.
    max_pause: u32,
    /// Larger instances are not counted: the matrix of conflicts is quadratic, 32 MiB by default.
    max_vertices: usize,
    /// Whether it counts before forced picks too, and only over the paper's objectives.
    is_as_published: bool,
}

impl Default for CountingSchedule {
    fn default() -> Self {
        Self {
            failures_before_cover: 16,
            vertices_per_failure: 2,
            max_pause: 255,
            max_vertices: 1 << 14,
            is_as_published: false,
        }
    }
}

impl CountingSchedule {
    /// Counts at every node, as Surynek, Chrpa and Vyskočil do.
    pub fn as_published() -> Self {
        Self {
            failures_before_cover: 0,
            vertices_per_failure: usize::MAX,
            max_pause: 0,
            is_as_published: true,
            ..Self::default()
        }
    }

    /// Counts from the first node on, so that small instances are counted too.
    #[cfg(test)]
    pub const EAGER: Self = Self {
        failures_before_cover: 0,
        vertices_per_failure: usize::MAX,
        max_pause: 2,
        max_vertices: usize::MAX,
        is_as_published: false,
    };
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pruner {
    schedule: CountingSchedule,
    failures: usize,
    is_covered: bool,
    pause: u32,
    pause_left: u32,
    conflicts: BitMatrix<Vertex, Vertex>,
    open: Vec<Symbol>,
    groups: EqualSupport,
    matching: Matching,
    counter: Counter,
}

/// Counts one objective and writes the result to the trail.
#[derive(Clone, Debug, Default)]
struct Counter {
    consistency: Consistency,
    cover: Cover,
    count: Projection,
    rest: Projection,
    unsupported: Vec<Vertex>,
    vertices: Bits<Vertex>,
}

impl Pruner {
    pub fn start(&mut self, consistency: Consistency, schedule: CountingSchedule) {
        (self.counter.consistency, self.schedule) = (consistency, schedule);
        (self.failures, self.is_covered, self.pause, self.pause_left) = (0, false, 0, 0);
    }

    #[inline(always)]
    pub fn note_failure(&mut self) {
        self.failures += 1;
    }

    /// Returns whether vertices were ruled out.
    #[inline(always)]
    pub fn prune(
        &mut self,
        is_next_forced: bool,
        instance: &mut impl Instance,
        trail: &mut Trail,
        effort: &mut Effort,
    ) -> Result<bool, Conflict> {
        let vertices = instance.incidence().vertex_count();
        let CountingSchedule {
            failures_before_cover,
            vertices_per_failure,
            max_pause,
            max_vertices,
            is_as_published,
        } = self.schedule;
        if self.counter.consistency == Consistency::None
            || self.failures < failures_before_cover + vertices / vertices_per_failure
            || vertices > max_vertices
            || !is_as_published && is_next_forced
        {
            return Ok(false);
        }
        if self.pause_left > 0 {
            self.pause_left -= 1;
            return Ok(false);
        }
        if !self.is_covered {
            self.cover(instance, effort);
        }
        let result = self.count_objectives(instance, trail);
        let in_vain = matches!(result, Ok(false));
        self.pause = if in_vain { (2 * self.pause + 1).min(max_pause) } else { 0 };
        self.pause_left = self.pause;
        effort.attempts += 1;
        effort.prunings += u64::from(!in_vain);
        result
    }

    fn cover(&mut self, instance: &mut impl Instance, effort: &mut Effort) {
        let started = Instant::now();
        let vertices = instance.incidence().vertex_count();
        self.conflicts.reset(0, vertices);
        for vertex in indices(vertices) {
            self.conflicts.push_copy(instance.conflicts(vertex));
        }
        let Counter { cover, vertices: all, .. } = &mut self.counter;
        all.fill(vertices);
        cover.rebuild(&self.conflicts, all.row());
        self.is_covered = true;
        effort.cover_time += started.elapsed();
    }

    fn count_objectives(
        &mut self,
        instance: &impl Instance,
        trail: &mut Trail,
    ) -> Result<bool, Conflict> {
        let (incidence, counter) = (instance.incidence(), &mut self.counter);
        self.open.clear();
        self.open.extend(trail.open().members());
        let mut pruned = false;
        if !self.schedule.is_as_published {
            let problem = Covered { incidence, cover: &counter.cover, alive: trail.alive() };
            counter.count.count(problem, &self.open);
            let (Bottleneck::Short(objective) | Bottleneck::Tight(objective)) =
                self.matching.bottleneck(problem, &counter.count);
            pruned = counter.enforce(instance, objective, trail)?;
        }
        self.groups.regroup(incidence, trail.alive(), &self.open);
        for group in self.groups.groups() {
            pruned |= counter.enforce(instance, group, trail)?;
        }
        Ok(pruned)
    }
}

impl Counter {
    fn enforce(
        &mut self,
        instance: &impl Instance,
        objective: &[Symbol],
        trail: &mut Trail,
    ) -> Result<bool, Conflict> {
        let incidence = instance.incidence();
        let problem = Covered { incidence, cover: &self.cover, alive: trail.alive() };
        self.count.count(problem, objective);
        let falls_short = self.count.slack().is_none();
        self.unsupported.clear();
        let mut rests_on_all_dead = false;
        if !falls_short {
            self.unsupported.extend(self.count.unsupported(problem));
            if self.unsupported.is_empty() && self.consistency == Consistency::Strong {
                self.count.strongly_unsupported(problem, &mut self.rest, &mut self.unsupported);
                rests_on_all_dead = true;
            }
            if self.unsupported.is_empty() {
                return Ok(false);
            }
        }
        self.vertices.clear();
        if rests_on_all_dead {
            self.vertices.insert_all(self.count.dead(problem));
        } else {
            self.vertices.insert_all(self.count.missed(problem));
        }
        trail.reason.clear();
        trail.blame_removal_of(self.vertices.row());
        objective.iter().for_each(|&symbol| trail.blame_need(symbol));
        if falls_short {
            return Err(Conflict);
        }
        self.vertices.clear();
        self.vertices.insert_all(self.unsupported.iter().copied());
        trail.remove_all(self.vertices.row());
        Ok(true)
    }
}
