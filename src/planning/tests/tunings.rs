//! Tunings for tasks of a few atoms, which stay below all of the shipped thresholds.

use crate::contribution::CountingSchedule;
use crate::planning::tuning::Tuning;

/// Gives every engine turns, and every encoding and count work.
pub fn eager() -> Tuning {
    let mut tuning = Tuning::default();
    tuning.portfolio.ticks_per_millisecond = 10;
    tuning.backward.projection = CountingSchedule::EAGER;
    tuning.sat.min_mutex_group = 3;
    tuning.sat.max_paired_literals = 1;
    tuning.moves.min_ops = 2;
    (tuning.encoding.spare_horizon, tuning.explicit.head_start_milliseconds) = (0, 1);
    (tuning.pools.max_pools, tuning.pools.min_busy_percent) = (6, 0);
    tuning
}

/// Like [`eager`], with budgets that run out, each on some of the tasks.
pub fn starved() -> Tuning {
    let mut tuning = eager();
    let Tuning { portfolio, graph, landmarks, symmetry, backward, sat, .. } = &mut tuning;
    portfolio.max_waiting_nogoods = 2;
    (graph.words_towards_fixed_point, graph.ops_between_checks) = (0, 1);
    (landmarks.max_atoms, landmarks.max_landmarks, landmarks.max_achiever_pairs) = (16, 6, 5);
    (symmetry.spare_detection, symmetry.spare_verification) = (0, 0);
    (symmetry.detection_per_mention, symmetry.verification_passes) = (1, 1);
    backward.nodes_between_checks = 3;
    (backward.max_failed_drops, backward.match_tries_per_atom) = (1, 1);
    (backward.jump_margin, backward.activity_rescale) = (0, 1.1);
    (sat.max_mutex_covers, sat.ticks_between_checks) = (1, 10);
    (tuning.pools.max_jobs, tuning.pools.spare_work, tuning.pools.max_gap) = (5, 20, 2);
    (tuning.implied_needs.walk_length, tuning.implied_needs.max_attempts) = (6, 2);
    tuning.cadical.min_conflicts_per_call = 1;
    let cdcl = &mut tuning.cdcl;
    (cdcl.first_reduction, cdcl.reduction_interval, cdcl.reduction_growth) = (1, 1, 1);
    (cdcl.max_lasting_glue, cdcl.max_glue_with_grace, cdcl.max_minimisation_depth) = (1, 2, 2);
    (cdcl.luby_unit, cdcl.min_restart_interval, cdcl.restart_margin) = (1, 1, 0.5);
    cdcl.variables_per_growth = 1;
    (tuning.forward.bytes_without_limit, tuning.forward.max_additive_cost) = (4_000, 3);
    (tuning.landmark_graph.max_label_work, tuning.novelty.max_bytes) = (30, 100);
    (tuning.windows.first_milliseconds, tuning.sat.max_generous_size) = (1, 200);
    (tuning.encoding.max_copies_per_value, tuning.encoding.max_joint_values) = (0, 4);
    tuning.encoding.max_minimal_terms = 3;
    (tuning.explicit.max_ticks_per_state, tuning.explicit.max_tightening_ticks) = (1_000, 500);
    let breadth_first = &mut tuning.breadth_first;
    (breadth_first.max_bytes, breadth_first.max_steps_per_state) = (500, 8);
    (breadth_first.max_pairs_per_state, breadth_first.states_per_dead_end_test) = (25, 2);
    (breadth_first.min_ticks_for_forecast, breadth_first.max_ticks_per_depth) = (100.0, 1e3);
    tuning
}
