//! What can be known of a ground task without a search. Each analysis is built when it is first
//! asked for, once for all threads, so a run pays only for those that its engines use.

pub(crate) mod graph;
pub(crate) mod implied_needs;
pub(super) mod landmark_graph;
pub(super) mod landmarks;
pub(super) mod moves;
pub(crate) mod mutex_groups;
pub(super) mod pools;
pub(super) mod relaxed_task;
pub(super) mod successors;
pub(super) mod symmetry;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use graph::Graph;
use landmark_graph::LandmarkGraph;
use landmarks::Landmarks;
use moves::Moves;
use pools::Pools;
use relaxed_task::RelaxedTask;
use successors::SuccessorIndex;
use symmetry::Symmetry;

use super::ground::GroundTask;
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
    pools: Lazy<Option<Arc<Pools>>>,
    moves: Lazy<Moves>,
    symmetry: Lazy<Option<Symmetry>>,
    relaxed: OnceLock<RelaxedTask<'a>>,
    successors: OnceLock<SuccessorIndex<'a>>,
    landmark_graph: Lazy<LandmarkGraph>,
    nanoseconds: AtomicU64,
}

impl<'a> Analyses<'a> {
    pub fn new(
        model: &'a Model,
        task: &'a GroundTask,
        options: &'a Options,
        control: &'a Control,
    ) -> Self {
        Self {
            model,
            task,
            options,
            control,
            graph: Lazy::new(),
            landmarks: Lazy::new(),
            pools: Lazy::new(),
            moves: Lazy::new(),
            symmetry: Lazy::new(),
            relaxed: OnceLock::new(),
            successors: OnceLock::new(),
            landmark_graph: Lazy::new(),
            nanoseconds: AtomicU64::new(0),
        }
    }

    /// The graph as far as a search starts with it: see [`Graph::is_ready`]. For more levels, clone
    /// it.
    pub fn graph(&self) -> Result<&Graph<'a>, Halt> {
        self.get(&self.graph, || {
            let mut graph = Graph::new(self.task, self.options.tuning.graph);
            while !graph.is_ready(self.options.last_level(self.task)) {
                graph.expand_to(graph.top() + 1, self.control)?;
            }
            Ok(graph)
        })
    }

    /// Takes a graph that an engine has made ready in its turns, or the reason why it could not.
    pub fn adopt_graph(&self, graph: Result<Graph<'a>, Halt>) -> Result<&Graph<'a>, Halt> {
        self.get(&self.graph, || graph)
    }

    /// A forecast for one level of the graph.
    pub fn milliseconds_per_level(&self) -> u64 {
        let tuning = &self.options.tuning;
        Graph::ticks_per_level(self.task, tuning.graph) / tuning.portfolio.ticks_per_millisecond
    }

    /// Whether [`Self::graph`] would return at once.
    pub fn is_graph_settled(&self) -> bool {
        self.graph.get().is_some()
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

    /// `None` if there are none, or if counting is switched off.
    pub fn pools(&self) -> Result<Option<&Arc<Pools>>, Halt> {
        let find = || {
            let graph = self.graph()?;
            if !self.options.uses(Technique::Counting) || graph.goal_level().is_none() {
                return Ok(None);
            }
            let Some(landmarks) = self.landmarks()? else { return Ok(None) };
            let pools = Pools::find(graph, landmarks, self.options.tuning.pools, self.control)?;
            Ok((!pools.list.is_empty()).then(|| Arc::new(pools)))
        };
        self.get(&self.pools, find).map(Option::as_ref)
    }

    pub fn moves(&self) -> Result<&Moves, Halt> {
        self.get(&self.moves, || Ok(Moves::find(self.graph()?, self.options.tuning.moves)))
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

    pub fn successors(&self) -> &SuccessorIndex<'a> {
        self.successors.get_or_init(|| SuccessorIndex::new(self.task))
    }

    /// Unlike [`Self::landmarks`], it needs no planning graph and suits a task of any size.
    pub fn landmark_graph(&self) -> Result<&LandmarkGraph, Halt> {
        let tuning = self.options.tuning.landmark_graph;
        let find = || Ok(LandmarkGraph::find(self.relaxed(), tuning, self.control)?);
        self.get(&self.landmark_graph, find)
    }

    /// The value of `lazy`, for which the time to `build` it counts as analysis.
    pub fn get<'l, T>(
        &self,
        lazy: &'l Lazy<T>,
        build: impl FnOnce() -> Result<T, Halt>,
    ) -> Result<&'l T, Halt> {
        lazy.get_or_init(|| self.timed(build)).as_ref().map_err(|&halt| halt)
    }

    /// Counts the time to `build` as analysis.
    pub fn timed<T>(&self, build: impl FnOnce() -> T) -> T {
        let (before, started) = (self.nanoseconds.load(Relaxed), Instant::now());
        let built = build();
        // Not a sum: an analysis that was built meanwhile is part of this time already.
        self.nanoseconds.fetch_max(before + started.elapsed().as_nanos() as u64, Relaxed);
        built
    }

    /// Notes the sizes of what has been built, and the time that it took.
    pub fn record(&self, stats: &mut Stats) {
        stats.graph_levels = self.built_graph().map_or(0, |graph| graph.top().into());
        if let Some(Ok(Some(symmetry))) = self.symmetry.get() {
            stats.interchangeable_objects = symmetry.classes.total_len() as u64;
        }
        stats.graph_seconds += Duration::from_nanos(self.nanoseconds.load(Relaxed)).as_secs_f64();
    }
}
