//! Every value that steers the planner's effort, with its unit and its reason.
//!
//! None of them changes a verdict or a number of steps. The sizes at which a task is refused are in
//! [`Limit`](super::Limit).
//!
//! Effort is counted, not timed, so that a run on one thread repeats. Engines count *ticks*, which
//! the weights below make about ten nanoseconds. Building an analysis, the bound from landmarks and
//! projection within a step are not counted. The planning graph counts *words*: operations on one
//! word of a bit row.

use super::ground::Level;
use crate::contribution::CountingSchedule;

/// Declares a struct for each section and one for the whole, with the given values as defaults.
macro_rules! table {
    ($(
        $(#[$section_doc:meta])*
        $section:ident: $Section:ident {$(
            $(#[$doc:meta])*
            $name:ident: $type:ty = $value:expr,
        )*}
    )*) => {
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct Tuning {
            $($(#[$section_doc])* pub $section: $Section,)*
        }
        $(
            $(#[$section_doc])*
            #[derive(Clone, Copy, Debug)]
            pub(crate) struct $Section {
                $($(#[$doc])* pub $name: $type,)*
            }

            impl Default for $Section {
                fn default() -> Self {
                    Self { $($name: $value,)* }
                }
            }
        )*
    };
}

/// An engine's share of its thread. The engine whose clock is furthest behind has the next turn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    /// Where its clock starts. An engine is not even set up before its first turn.
    pub delay_milliseconds: u64,
    /// How far a tick moves its clock, unless
    pub time_weight: u64,
    /// a different engine proved the lower bound, and so is the more likely to prove the next.
    pub trailing_time_weight: u64,
}

const fn share(delay_milliseconds: u64, time_weight: u64, trailing_time_weight: u64) -> Share {
    Share { delay_milliseconds, time_weight, trailing_time_weight }
}

/// How the SAT engine's own solver searches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SearchStyle {
    /// Whether it seldom restarts, and steers towards its longest trail.
    pub is_stable: bool,
    /// What is left of a variable's activity after a conflict.
    pub decay: f64,
    /// The activity, in conflicts, below which open goals are decided first.
    pub min_activity: f64,
}

table! {
    /// How the engines share the threads.
    portfolio: PortfolioTuning {
        /// Ticks. Converts the milliseconds below, so that a test can shorten them all.
        ticks_per_millisecond: u64 = 100_000,
        /// Milliseconds of a turn at least.
        min_turn_milliseconds: u64 = 1,
        /// Turns in which an engine's effort about doubles. They grow, since each switch costs the
        /// engine its caches.
        turns_to_double: u64 = 6,
        /// Milliseconds before further threads start, so that a small task does not pay for them.
        head_start_milliseconds: u64 = 1,
        /// Microseconds for which a thread sleeps while all its engines wait for the graph.
        idle_microseconds: u64 = 200,
        /// Milliseconds for which an engine may fail to shorten the plan before it counts as
        /// trailing.
        patience_milliseconds: u64 = 100,
        /// Ratio. Refuting horizons never shows that there is no plan. So engines that can show it
        /// join a lone SAT engine once the bound is this multiple of the graph's height,
        fallback_factor: Level = 2,
        /// and so many steps more.
        fallback_margin: Level = 8,
        /// Nogoods that wait for an engine to take them. There may be no such engine.
        max_waiting_nogoods: usize = 20_000,
    }

    /// Each engine's share of its thread, when a shortest plan is wanted.
    shares: ShortestPlanShares {
        /// The bounds before any search come first.
        initial_bounds: Share = share(0, 1, 1),
        /// It needs next to no setting up, and settles small tasks alone.
        backward: Share = share(0, 1, 16),
        /// Its bound lags until it ends the search outright, and it gives up where it is hopeless.
        breadth_first: Share = share(4, 1, 2),
        /// It tends to overtake as the horizons get hard, so it must keep in touch.
        balanced_sat: Share = share(3, 1, 2),
        /// It pays mostly at the last horizon, as does the one that looks ahead.
        satisfiable_sat: Share = share(10, 1, 6),
        /// It finds what windows miss, but is dear to set up.
        generous_sat: Share = share(1_000, 12, 64),
        /// The searches that hold numbers in their states, where the task has any, or rules.
        explicit: Share = share(0, 1, 3),
        /// The searches for any plan retire once there is one, which is mostly soon.
        lookahead: Share = share(20, 3, 3),
        /// Width search by subgoals finds plans where estimates mislead.
        deep_width: Share = share(20, 3, 3),
        /// By depth it takes longer, and finds shorter ones.
        shallow_width: Share = share(50, 6, 6),
        /// It is seldom the only one to find a plan.
        stepwise: Share = share(100, 6, 6),
        /// The engines that shorten a plan trail once they have failed for a while.
        rollouts: Share = share(50, 4, 40),
        /// For each of the two engines that plan windows.
        windows: Share = share(100, 6, 40),
        /// A new plan is seldom shorter than one that has been worked on for long.
        restarts: Share = share(100, 8, 60),
    }

    /// The same when any plan will do.
    first_plan: FirstPlanTuning {
        /// Width search by depth finds the shortest plans, so it has the first chance.
        shallow_width: Share = share(0, 1, 1),
        /// By subgoals, it finds the most plans.
        deep_width: Share = share(20, 1, 1),
        /// At random, it gets out of where the other two are stuck.
        random_width: Share = share(60, 2, 2),
        /// Each of the greedy searches. The one with lookahead alone gets through the largest
        /// tasks.
        greedy: Share = share(0, 1, 1),
        /// The graph, which the next two need.
        graph: Share = share(100, 2, 2),
        /// For wide plans of few steps, for symmetric tasks, and for those without a plan.
        backward: Share = share(100, 8, 8),
        /// For tasks that are full of dead ends. Until it has a plan it counts as trailing.
        generous_sat: Share = share(300, 2, 2),
        /// Milliseconds for a level of the graph. A larger one would hold up the search for too
        /// long, and take too much memory.
        max_level_milliseconds: u64 = 50,
        /// Threads. More copies of a search would gain little for their memory.
        max_threads: usize = 16,
    }

    /// The planning graph.
    graph: GraphTuning {
        /// Words. Landmarks need the graph at its fixed point, and the engines do not. So past the
        /// goal's level, expansion may take this much on any task,
        words_towards_fixed_point: u64 = 20_000_000,
        /// and beyond that stops at this multiple of its work up to the goal's level.
        max_work_ratio: u64 = 2,
        /// Words in one tick.
        words_per_tick: u64 = 4,
        /// Rows of atoms. About so many are read or written for each operator at each level.
        rows_per_op: usize = 8,
        /// Words for testing two operators of different actions.
        words_per_pair: u64 = 4,
        /// Words for testing two operators of one action, which uses no prepared row.
        words_per_sibling_pair: u64 = 8,
        /// Operators between two readings of the clock, which would otherwise dominate.
        ops_between_checks: usize = 256,
    }

    /// Needs that follow from the written ones. The search waits for them.
    implied_needs: ImpliedNeedsTuning {
        /// Ticks for the graph of one attempt, up to its fixed point.
        max_graph_ticks: u64 = 10_000_000,
        /// Levels. A task is left alone if a graph of so many would be over that limit.
        expected_levels: u64 = 50,
        /// Attempts at a proof, each without the guesses that the last could not prove.
        max_attempts: usize = 3,
        /// Candidate rules, with repeats. They grow with the cube of an action's needs.
        max_rules: usize = 500_000,
        /// Tests of whether an operator keeps a rule, in one attempt.
        max_tests: u64 = 3_000_000,
        /// Actions of the random walk for each action of the task,
        walk_per_action: usize = 4,
        /// and at most.
        walk_length: usize = 1_024,
        /// Actions of each schema whose states suggest guesses. One may lack an atom for a guess.
        early_actions: usize = 8,
    }

    /// Landmarks, and the bound from their cliques.
    landmarks: LandmarkTuning {
        /// Atoms. The labels are a square matrix, which takes 32 MB at this size.
        max_atoms: usize = 16_000,
        /// Landmarks of the goal. Each pair of them is tested for whether it can share a step.
        max_landmarks: usize = 1_500,
        /// Pairs of achievers tested in all. The landmarks that are left count as able to share
        /// one.
        max_achiever_pairs: usize = 4_000_000,
        /// Cliques of the goal's cover that are tried on a sub-goal. Each costs a pass over the
        /// events.
        cliques_per_sub_goal: usize = 3,
    }

    /// Machines that share jobs.
    pools: PoolTuning {
        /// Jobs. Each atom has a bit for each, and the pairs of a pool are all tested.
        max_jobs: usize = 512,
        /// Rounds of back-chaining. A load that changes hands three times takes as many, and
        /// farther ones are mostly the places along a route.
        chaining_rounds: usize = 3,
        /// Operators of all jobs, up to which the cliques of their mutexes are tried as machines.
        max_covered_ops: usize = 128,
        /// Action schemas that start a pool, for each proposal of machines.
        max_schemas: usize = 4,
        /// Steps. The test for a gap is exponential in it.
        max_gap: Level = 8,
        /// Operators looked at for the gaps of one schema, and for the delays of one pool, on any
        /// task,
        spare_work: u64 = 20_000,
        /// and one more for so many ticks that the graph took.
        graph_ticks_per_work: u64 = 100,
        /// Pools that are counted. Each costs a matching for each sub-goal, and clauses.
        max_pools: usize = 2,
        /// Percent of the steps of the busiest pool, or of the graph's bound, that a pool must
        /// take.
        min_busy_percent: u64 = 60,
        /// Delays of a sub-goal's atoms that are read in one tick.
        delays_per_tick: u64 = 4,
        /// Ticks for laying out and matching one window of a job.
        ticks_per_window: u64 = 6,
    }

    /// Moves that can start anywhere.
    moves: MoveTuning {
        /// Actions that become one move. Fewer save no clauses.
        min_ops: usize = 3,
        /// Atoms of one of them. Finding the moves takes their square.
        max_atoms: usize = 32,
    }

    /// Finding and verifying interchangeable objects. A class that is out of budget is not used.
    symmetry: SymmetryTuning {
        /// Atoms of the problem looked at for each time that it names an object. Chaining the
        /// objects of a class by swaps looks at each twice.
        detection_per_mention: usize = 2,
        /// Atoms looked at besides, for the swaps that fail.
        spare_detection: usize = 1 << 20,
        /// Passes over the ground task. An action with quantifiers can mention every class, and is
        /// then verified once for each.
        verification_passes: usize = 16,
        /// Atoms looked at besides, so that a small task never loses a class.
        spare_verification: usize = 1 << 22,
    }

    /// The backward engine.
    backward: BackwardTuning {
        /// When projection consistency counts within a step. The core sets these for all its users.
        projection: CountingSchedule = CountingSchedule::default(),
        /// Nodes between two looks at the clock and the shared bounds.
        nodes_between_checks: u64 = 2_000,
        /// Nodes of one test for relative induction. It is optional, so a hard one counts as
        /// failed.
        max_nodes_per_induction_test: u64 = 1_000,
        /// Atoms in a row that had to stay before generalisation stops. The least active are tried
        /// first, so the rest would most likely stay too. Not applied below the lower bound.
        max_failed_drops: u32 = 2,
        /// Atoms in a nogood that is offered to other engines. Long clauses seldom propagate.
        max_shared_nogood_len: usize = 6,
        /// Ticks of search for each tick of pushing nogoods, which serves only unsolvable tasks.
        /// Not applied below the lower bound, where the search serves only those too.
        search_ticks_per_push_tick: u64 = 30,
        /// Ratio. On an unsolvable task the bounds of other engines would move the horizon for
        /// ever. So they move it to at most this multiple of the fixed point or of the horizon at
        /// which that was found, whichever is higher,
        jump_factor: Level = 2,
        /// and so many steps more.
        jump_margin: Level = 16,
        /// Pairs of atoms tried, for each atom of a sub-goal, in matching the image of a nogood.
        /// Matching is NP-hard, and a miss costs only the search that a match would have saved.
        match_tries_per_atom: usize = 40,
        /// Ratio. Each nogood counts so much more than the one before, so that old ones fade.
        activity_growth: f32 = 1.01,
        /// The increment at which all activities are scaled down, well before `f32` overflows.
        activity_rescale: f32 = 1e12,
        /// Ticks for picking a supporter and propagating it.
        ticks_per_node: u64 = 15,
        /// Ticks for each operator and goal atom in setting up a step.
        ticks_per_setup_item: u64 = 8,
        /// Watches, occurrences and patterns looked at in one tick.
        visits_per_tick: u64 = 2,
        /// Ticks, or about two seconds, for naming the goals to blame in an explanation.
        ticks_per_explanation: u64 = 200_000_000,
    }

    /// The SAT engine.
    sat: SatTuning {
        /// For refuting a horizon: eager restarts, and a short memory for activity.
        for_proofs: SearchStyle = SearchStyle { is_stable: false, decay: 0.9, min_activity: 0.0 },
        /// For finding a plan at a tight horizon.
        for_plans: SearchStyle = SearchStyle { is_stable: true, decay: 0.95, min_activity: 0.0 },
        /// For a generous horizon, where following the goals mostly works.
        for_long_plans: SearchStyle =
            SearchStyle { is_stable: true, decay: 0.95, min_activity: 0.1 },
        /// Percent of the lower bound by which a generous horizon is above it.
        generous_percent: Level = 50,
        /// Atoms of all operators, times the horizon. A generous formula that is larger takes too
        /// much time and memory for what it may find.
        max_generous_size: usize = 3_000_000,
        /// Steps above the lower bound for the solver that looks ahead, where a plan is easier.
        steps_ahead: Level = 1,
        /// Atoms. A smaller mutex group saves no clauses over its pairs.
        min_mutex_group: usize = 8,
        /// Clique covers of a level's mutexes. An atom can be in several groups, such as a row and
        /// a column, and each cover finds one.
        max_mutex_covers: usize = 4,
        /// Literals that are kept apart by pairs. More are first summed up in one.
        max_paired_literals: usize = 5,
        /// Ticks between two looks at the clock and the shared bounds.
        ticks_between_checks: u64 = 100_000,
        /// Ticks for a turn, so that an idle one counts too,
        ticks_per_turn: u64 = 1_000,
        /// and more for each step of its horizon.
        ticks_per_turn_and_step: u64 = 100,
    }

    /// The SAT engine's own solver.
    cdcl: CdclTuning {
        /// Conflicts between two restarts at least, when they follow the glue. Each restart
        /// has thousands of literals propagated again.
        min_restart_interval: u64 = 50,
        /// Ratio. A restart is due once the recent glue is this multiple of the usual one.
        restart_margin: f64 = 1.1,
        /// Conflicts that the recent glue is the average of,
        recent_conflicts: f64 = 33.0,
        /// and the usual one.
        usual_conflicts: f64 = 1e4,
        /// Conflicts for each unit of the Luby sequence.
        luby_unit: u64 = 512,
        /// Conflicts before the first reduction, which mainly packs the binary clauses.
        first_reduction: u64 = 300,
        /// Conflicts between two reductions, which each pass over the whole formula,
        reduction_interval: u64 = 2_000,
        /// and more for each reduction so far.
        reduction_growth: u64 = 300,
        /// Glue up to which a learned clause is kept for good,
        max_lasting_glue: u16 = 3,
        /// and up to which it may be idle for one more reduction.
        max_glue_with_grace: u16 = 7,
        /// Idle clauses for each that a reduction spares.
        idle_clauses_per_spared: usize = 4,
        /// Reasons that are followed to show a literal redundant. It bounds the stack.
        max_minimisation_depth: u32 = 200,
        /// Variables for which the tables grow at a time.
        variables_per_growth: usize = 256,
        /// Ticks for encoding and storing a clause.
        ticks_per_clause: u64 = 12,
        /// Ticks for propagating a literal, or looking at a long clause.
        ticks_per_visit: u64 = 6,
        /// Ticks for analysing a conflict.
        ticks_per_conflict: u64 = 2_000,
    }

    /// CaDiCaL in place of that solver.
    #[cfg_attr(not(feature = "cadical"), allow(dead_code))]
    cadical: CadicalTuning {
        /// Its options. The clauses are mostly binary and one decision implies thousands of
        /// literals, so its passes over the whole formula or trail cost more than they gain.
        options: &'static [(&'static str, i32)] =
            &[("inprocessing", 0), ("lucky", 0), ("walk", 0), ("shrink", 0), ("chrono", 0)],
        /// Further options for plans and proofs alike: actions are off until something needs them.
        balanced_options: &'static [(&'static str, i32)] = &[("phase", 0)],
        /// Further options for finding plans: few restarts, which suits satisfiable formulas.
        satisfiable_options: &'static [(&'static str, i32)] = &[("phase", 1), ("stabilizeonly", 1)],
        /// Further options at a generous horizon, where few actions are needed.
        generous_options: &'static [(&'static str, i32)] = &[("phase", 0), ("stabilizeonly", 1)],
        /// Conflicts in one call at least, since each call propagates the goal anew.
        min_conflicts_per_call: u64 = 200,
        /// Ticks for encoding and storing a clause.
        ticks_per_clause: u64 = 40,
        /// Ticks for one of its own, which count the cache lines that it reads.
        ticks_per_own_tick: u64 = 5,
    }

    /// What the forward searches share.
    forward: ForwardTuning {
        /// Bytes of a state besides its row: its place in the hash table and the link to its
        /// parent.
        state_overhead_bytes: usize = 16,
        /// While a proof is wanted, a search for any plan takes one of so many parts of the memory
        /// limit,
        memory_parts_beside_proof: u64 = 8,
        /// or of so many bytes if there is no limit.
        bytes_without_limit: u64 = 4 << 30,
        /// It gives up unless a byte is free for so many that it holds, since its tables double.
        bytes_per_spare_byte: u64 = 4,
        /// Additive costs stop at this, since they can grow exponentially and each has a bucket.
        max_additive_cost: u32 = 1 << 14,
        /// Inputs of relaxed operators that are counted down in one tick.
        inputs_per_tick: u64 = 2,
        /// Inputs that take as long as queueing and visiting a node.
        inputs_per_node: u64 = 4,
        /// Operators and nodes that are reset in the time of one input.
        resets_per_input: u64 = 8,
        /// Entries of the successor index that are looked at in one tick.
        index_entries_per_tick: u64 = 3,
        /// Ticks for unpacking a state, packing its successor and looking that up,
        ticks_per_visit: u64 = 30,
        /// and one more for so many atoms.
        atoms_per_tick: u64 = 100,
    }

    /// The landmarks that guide the greedy search.
    landmark_graph: LandmarkGraphTuning {
        /// Atoms merged into labels, or about half a second. Past that, back-chaining does without.
        max_label_work: usize = 50_000_000,
        /// Atoms in a disjunctive landmark, as in LAMA. Larger ones say little.
        max_disjuncts: usize = 4,
    }

    /// Novelty. Past these sizes only single atoms count, and not pairs.
    novelty: NoveltyTuning {
        /// Atoms. Each atom of a state is compared with a row of this many bits.
        max_atoms: usize = 20_000,
        /// Bytes of the rows of one search.
        max_bytes: usize = 256 << 20,
        /// Atoms of a row that are compared in one tick.
        atoms_per_tick: u64 = 2_000,
    }

    /// The greedy search.
    greedy: GreedyTuning {
        /// Turns that go to preferred actions after each new best estimate. LAMA's 1,000 leave the
        /// other lists next to none in a short run.
        boost: i64 = 30,
        /// Landmarks looked at in one tick.
        landmarks_per_tick: u64 = 2,
    }

    /// Best-first width search.
    width: WidthTuning {
        /// Ranks from which a random tie-break draws. Within a rank the oldest state goes first.
        random_ranks: u32 = 16,
        /// Ticks for making a successor and queueing it,
        ticks_per_successor: u64 = 8,
        /// and one more for so many atoms.
        atoms_per_tick: u64 = 500,
    }

    /// The breadth-first search. It pays only where states are few, so it gives up early.
    breadth_first: BreadthFirstTuning {
        /// Bytes at which it gives up.
        max_bytes: usize = 250 << 20,
        /// Steps from one state. More show that the task is too parallel for listing them.
        max_steps_per_state: u64 = 20_000,
        /// Pairs of operators that can run in one state, which take a square matrix.
        max_pairs_per_state: usize = 1_280_000,
        /// Ticks, or about 20 s. It gives up if it expects a depth up to the lower bound to take
        /// more,
        max_ticks_per_depth: f64 = 2e9,
        /// but only once a depth has taken so many ticks, since the first ones grow erratically.
        min_ticks_for_forecast: f64 = 1e6,
        /// The power of the present growth that it expects, since growth slows as states run out.
        growth_exponent: f64 = 0.5,
        /// States for each that is tested for a dead end. The test costs as much as an expansion.
        states_per_dead_end_test: usize = 64,
        /// Further tests that each dead end pays for, since they come in runs.
        tests_per_dead_end: u32 = 16,
        /// States between two looks at the clock and the shared bounds.
        states_between_checks: usize = 16,
        /// Ticks for making a successor and looking it up.
        ticks_per_step: u64 = 12,
        /// Pairs of operators tested for interference in one tick.
        pairs_per_tick: u64 = 3,
    }

    /// Writing numbers and rules as atoms.
    encoding: EncodingTuning {
        /// Steps that an encoding covers even if fewer are asked for, since that saves rounds,
        spare_horizon: usize = 8,
        /// but only up to so many values for each fluent,
        spare_values_per_fluent: usize = 24,
        /// and so many cases.
        max_spare_cases: usize = 200_000,
        /// Ticks for a case, of the encoding that the explicit searches then catch up with.
        ticks_per_case: u64 = 40,
        /// Minimal sets of literals up to which a derived atom is written as those.
        max_minimal_terms: usize = 32,
        /// Copies of an action for each value of the fluents that it reads. Past this, conditional
        /// effects are smaller by more than plain actions are faster.
        max_copies_per_value: usize = 8,
        /// Combinations of values that are tried one by one, for what an effect can lead to.
        max_joint_values: usize = 10_000,
        /// The lower bound from which a lone engine is joined by searches that can show that there
        /// is no plan.
        fallback_horizon: usize = 32,
    }

    /// The searches that hold numbers in their states.
    explicit: ExplicitTuning {
        /// Milliseconds for a first plan, before each encoding.
        head_start_milliseconds: u64 = 200,
        /// How far a tick moves the clock of the search without numbers, and that of the
        /// breadth-first search if any plan will do.
        side_weight: u64 = 8,
        /// Ticks between two looks at the clock.
        ticks_between_checks: u64 = 50_000,
        /// Ticks for making a successor and looking it up.
        ticks_per_step: u64 = 30,
        /// Ticks for a node of the relaxed task.
        ticks_per_node: u64 = 3,
        /// Ticks for working out how far a comparison is from true.
        ticks_per_gap: u64 = 20,
        /// Ticks for listing the steps of one state, past which breadth-first search is hopeless.
        max_ticks_per_state: u64 = 10_000_000,
        /// Effects of one action whose conditions depend on numbers. The search without numbers
        /// tries all their subsets.
        max_uncertain_effects: usize = 8,
        /// Bytes for the states of a breadth-first search.
        max_breadth_first_bytes: usize = 512 << 20,
        /// Extra turns for preferred actions after each new best estimate.
        boost: i64 = 100,
        /// Steps of depth that one unit of the estimate is worth, in the list that counts both.
        estimate_weight: u32 = 2,
        /// Repetitions that are guessed for an effect which does not help in the current state.
        unknown_repetitions: u32 = 4,
        /// Ticks for each part of shortening a plan. At worst that is cubic.
        max_tightening_ticks: u64 = 20_000_000,
    }

    /// Leaving needless actions out of a plan. Past these budgets some may stay.
    elimination: EliminationTuning {
        /// Operators replayed, or some seconds. At worst that is quadratic, and covers 30,000
        /// actions.
        max_replayed_ops: u64 = 500_000_000,
        /// Ticks for replaying an operator.
        ticks_per_op: u64 = 2,
    }

    /// Planning windows of the best plan anew.
    windows: WindowTuning {
        /// Steps of the first window.
        min_width: Level = 2,
        /// Milliseconds for the first window.
        first_milliseconds: u64 = 10,
        /// After a window that was too hard, the next lacks one of so many steps,
        narrowing: Level = 4,
        /// and has one more for so many ticks.
        budget_growth: u64 = 8,
        /// Ticks for each operator and atom of the task in cutting out a window.
        ticks_per_op: u64 = 4,
    }

    /// Ruining the best plan and finishing it again. Each rollout draws from these.
    rollouts: RolloutTuning {
        /// Actions that are dropped, on average, unless whole steps are.
        max_drops: usize = 4,
        /// The least cost of an action,
        min_action_cost: u32 = 4,
        /// and the greatest. Noise must not make one action dearer than two.
        max_action_cost: u32 = 6,
        /// The cost of a step's wait for an atom. More spreads the work wider, and adds to it.
        costs_per_step: &'static [u32] = &[1, 2, 4, 8],
        /// Harmful actions taken from each relaxed plan. More is faster, and less careful.
        strides: &'static [usize] = &[1, 2, 4, 8],
        /// A rollout may be longer than the best plan by one of so many steps, since it may shrink.
        steps_per_spare_step: usize = 4,
    }
}
