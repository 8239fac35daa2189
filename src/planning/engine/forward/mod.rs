//! Searches from the initial state towards the goal, and the parts that they share.

mod any_plan;
pub(crate) mod best_first_width;
pub(crate) mod breadth_first;
pub(crate) mod greedy;
mod landmark_count;
mod lookahead;
mod novelty;
mod packed_states;
mod relaxed_plan;
pub(crate) mod restarts;
pub(crate) mod rollouts;
mod search_space;
mod state_registry;

pub(super) use any_plan::check_memory;
