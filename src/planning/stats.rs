//! The planner's counters.

use crate::contribution::instance::Effort;

/// Sizes, effort and wall-clock times of one run. Serialised, it is the `stats` of `plan --json`.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Ground atoms that can change and that matter to the goal.
    pub atoms: u64,
    /// Ground actions that matter to the goal.
    pub actions: u64,
    /// Levels of the planning graph that were built before the search.
    pub graph_levels: u64,
    /// Objects that are interchangeable with another, if the run came to a search.
    pub interchangeable_objects: u64,
    /// Steps that the graph and counting show to be necessary before any search.
    pub initial_lower_bound: u64,
    /// Supporters that the backward engine picked.
    pub search_nodes: u64,
    /// Times that projection consistency was tried within a step.
    pub projection_attempts: u64,
    /// Times that projection consistency ruled something out.
    pub projection_prunings: u64,
    /// Sub-goals that counting across levels ruled out.
    pub counting_cuts: u64,
    /// Nogoods learned or raised, or without learning the sub-goals remembered.
    pub nogoods: u64,
    /// States that the breadth-first search visited.
    pub forward_states: u64,
    /// Clauses given to the SAT solver.
    pub sat_clauses: u64,
    /// Conflicts of the SAT solver.
    pub sat_conflicts: u64,
    /// Time for grounding.
    pub ground_seconds: f64,
    /// Time for the planning graph, the landmarks and the symmetries.
    pub graph_seconds: f64,
    /// Time for the clique covers of the backward engine.
    pub clique_seconds: f64,
    /// Time for the search, without the clique covers.
    pub extraction_seconds: f64,
    /// Time for the whole run.
    pub total_seconds: f64,
}

impl Stats {
    pub(super) fn add_effort(&mut self, effort: &Effort) {
        self.search_nodes += effort.nodes;
        self.projection_attempts += effort.attempts;
        self.projection_prunings += effort.prunings;
        self.clique_seconds += effort.cover_time.as_secs_f64();
    }

    pub(super) fn add_search(&mut self, other: &Self) {
        self.initial_lower_bound = self.initial_lower_bound.max(other.initial_lower_bound);
        self.search_nodes += other.search_nodes;
        self.projection_attempts += other.projection_attempts;
        self.projection_prunings += other.projection_prunings;
        self.counting_cuts += other.counting_cuts;
        self.nogoods += other.nogoods;
        self.forward_states += other.forward_states;
        self.sat_clauses += other.sat_clauses;
        self.sat_conflicts += other.sat_conflicts;
        self.clique_seconds += other.clique_seconds;
    }
}
