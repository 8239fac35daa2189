//! What can be known of a ground task without a search. Each analysis is built when it is first
//! asked for, once for all threads, so a run pays only for those that its engines use.

pub(super) mod graph;
pub(super) mod landmarks;
#[cfg(feature = "cadical")]
pub(super) mod mutex_groups;
pub(super) mod relaxed_task;
pub(super) mod symmetry;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use graph::Graph;
use landmarks::Landmarks;
use relaxed_task::RelaxedTask;
use symmetry::Symmetry;

use super::ground::{GroundTask, Level};
use super::limits::Halt;
use super::options::{Options, Technique};
use super::pddl::model::Model;
use super::stats::Stats;
use crate::control::Control;

/// Something that is built on first use. If that fails, it is not tried again.
pub(super) type Lazy<T> = OnceLock<Result<T, Halt>>;

pub(super) struct Analyses<'a> {
    pub model: &'a Model,
    pub task: &'a GroundTask,
    pub options: &'a Options,
    pub control: &'a Control,
    graph: Lazy<Graph<'a>>,
    landmarks: Lazy<Option<Landmarks>>,
    symmetry: Lazy<Option<Symmetry>>,
    relaxed: OnceLock<RelaxedTask<'a>>,
    nanoseconds: AtomicU64,
}

impl<'a> Analyses<'a> {
    pub fn new(
        model: &'a Model,
        task: &'a GroundTask,
        options: &'a Options,
        control: &'a Control,
    ) -> Self {
        let (graph, landmarks, symmetry, relaxed, nanoseconds) = Default::default();
        Self { model, task, options, control, graph, landmarks, symmetry, relaxed, nanoseconds }
    }

    /// The graph up to the goal's level, and on to its fixed point if that is cheap. It lacks the
    /// goal if the fixed point or the caller's step limit comes first. For more levels, clone it.
    pub fn graph(&self) -> Result<&Graph<'a>, Halt> {
        self.graph_with_progress(|_| ())
    }

    /// Like [`Self::graph`]. If this call builds it, it tells of each lower bound on the way.
    pub fn graph_with_progress(&self, on_bound: impl Fn(Level)) -> Result<&Graph<'a>, Halt> {
        self.get(&self.graph, || {
            let mut graph = Graph::new(self.task, self.options.tuning.graph);
            while graph.goal_level().is_none() && graph.fixed_point().is_none() {
                let next = graph.top() + 1;
                on_bound(next);
                if next > self.options.last_level(self.task) {
                    break;
                }
                graph.expand_to(next, self.control)?;
            }
            if graph.goal_level().is_some_and(|level| level > 0) {
                graph.expand_towards_fixed_point(self.control)?;
            }
            Ok(graph)
        })
    }

    /// The graph, if it has been built.
    pub fn built_graph(&self) -> Option<&Graph<'a>> {
        self.graph.get()?.as_ref().ok()
    }

    /// `None` if the task is too large, or the graph's fixed point too far off.
    pub fn landmarks(&self) -> Result<Option<&Landmarks>, Halt> {
        let find = || {
            if self.task.atom_count() > self.options.tuning.landmarks.max_atoms {
                return Ok(None);
            }
            let graph = self.graph()?;
            Ok(graph.fixed_point().map(|_| Landmarks::find(graph, self.control)).transpose()?)
        };
        self.get(&self.landmarks, find).map(Option::as_ref)
    }

    /// `None` if there is none, or if it is switched off.
    pub fn symmetry(&self) -> Result<Option<&Symmetry>, Halt> {
        if !self.options.uses(Technique::Symmetry) {
            return Ok(None);
        }
        let tuning = self.options.tuning.symmetry;
        let find = || Ok(Symmetry::find(self.model, self.task, tuning, self.control)?);
        self.get(&self.symmetry, find).map(Option::as_ref)
    }

    pub fn relaxed(&self) -> &RelaxedTask<'a> {
        self.relaxed.get_or_init(|| RelaxedTask::new(self.task))
    }

    /// The value of `lazy`, for which the time to `build` it counts as analysis.
    pub fn get<'l, T>(
        &self,
        lazy: &'l Lazy<T>,
        build: impl FnOnce() -> Result<T, Halt>,
    ) -> Result<&'l T, Halt> {
        let timed = || {
            let (before, started) = (self.nanoseconds.load(Relaxed), Instant::now());
            let built = build();
            // Not a sum: an analysis that was built meanwhile is part of this time already.
            self.nanoseconds.fetch_max(before + started.elapsed().as_nanos() as u64, Relaxed);
            built
        };
        lazy.get_or_init(timed).as_ref().map_err(|&halt| halt)
    }

    /// Notes the sizes of what has been built, and the time that it took.
    pub fn record(&self, stats: &mut Stats) {
        stats.graph_levels = self.built_graph().map_or(0, |graph| graph.top().into());
        if let Some(Ok(Some(symmetry))) = self.symmetry.get() {
            stats.interchangeable_objects = symmetry.classes.total_len() as u64;
        }
        stats.graph_seconds = Duration::from_nanos(self.nanoseconds.load(Relaxed)).as_secs_f64();
    }
}
