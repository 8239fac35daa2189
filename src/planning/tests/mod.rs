//! On random tasks, every engine gives the verdict and the step count of an exhaustive search.
//!
//! Each runs with the shipped tuning, and with the [`tunings`] without which a small task would not
//! reach every engine, every count and the end of every budget.

mod any_bound;
mod any_plan;
mod cases;
#[cfg(feature = "cadical")]
mod certificates;
mod counting;
mod extended;
mod implied_needs;
mod interference;
mod oracle;
mod order;
mod overtaken;
mod plain;
mod random;
mod recorder;
mod shortening;
pub(super) mod tunings;

use std::num::NonZeroUsize;
use std::ops::Range;

use super::analysis::graph::Graph;
use super::engine::backward::Backward;
use super::engine::{Context, SearchEngine, SharedNogood};
use super::ground::{GroundTask, Grounding, Level, NEVER, Steps, ground};
use super::pddl::Task;
use super::plan::{Invalid, Plan, Valid, validate};
use super::portfolio::SharedBounds;
use super::solve::{lifted_plan, solve_and_inspect};
use super::tuning::Tuning;
use super::{Engine, Options, Status, Technique, solve};
use crate::Control;
use crate::contribution::Consistency;

use oracle::{Ground, State};
use random::{Family, Random};

const FAMILIES: [Family; 4] = [Family::Strips, Family::Tokens, Family::Adl, Family::Coinciding];
/// These take the oracle longer.
const WITH_MACHINES: [Family; 2] = [Family::Workshop, Family::Travel];

/// One half of `seeds` with debug assertions, and the other half without. That keeps each run of
/// the tests quick, and `.ci/run` makes both.
fn half_of(seeds: Range<u64>) -> Range<u64> {
    let middle = seeds.start.midpoint(seeds.end);
    if cfg!(debug_assertions) { seeds.start..middle } else { middle..seeds.end }
}

/// A random task in all its forms.
struct Sample<'a> {
    random: &'a Random,
    oracle: Ground,
    layers: Vec<Vec<State>>,
    lifted: &'a Task,
    task: &'a GroundTask,
    /// The fewest steps, if there is a plan.
    optimum: Option<usize>,
    name: String,
}

impl Sample<'_> {
    /// The lifted plan for `steps`, if it is valid.
    fn checked(&self, steps: &Steps) -> Result<(Plan, Valid), Invalid> {
        let plan = lifted_plan(self.lifted.model(), &self.task.calls, &self.task.calls_of(steps));
        validate(self.lifted, &plan).map(|valid| (plan, valid))
    }
}

/// Visits half of so many random tasks of each family, but for those that grounding settles or
/// whose goal holds at the start.
fn for_each_sample(count: u64, visit: impl FnMut(&Sample)) {
    for_each_sample_of(&FAMILIES, count, visit);
}

fn for_each_sample_of(families: &[Family], count: u64, mut visit: impl FnMut(&Sample)) {
    for &family in families {
        for seed in half_of(0..count) {
            let random = Random::new(family, seed);
            let lifted = &Task::parse(&random.domain(), &random.problem()).unwrap();
            let Ok(Grounding::Task(task)) = &ground(lifted.model(), &Control::new()) else {
                continue;
            };
            let (oracle, name) = (random.ground(), format!("{family:?} {seed}"));
            let layers = oracle.layers();
            let optimum = layers.iter().position(|states| oracle.has_goal(states));
            if optimum != Some(0) {
                visit(&Sample { random: &random, oracle, layers, lifted, task, optimum, name });
            }
        }
    }
}

/// Visits a few hundred random tasks of each family, as graphs at their fixed points.
pub(super) fn for_each_graph(visit: impl FnMut(&Graph, &str)) {
    for_each_graph_of(&[&FAMILIES[..], &WITH_MACHINES].concat(), 300, visit);
}

fn for_each_graph_of(families: &[Family], count: u64, mut visit: impl FnMut(&Graph, &str)) {
    for &family in families {
        for seed in 0..count {
            let (random, control) = (Random::new(family, seed), Control::new());
            let lifted = Task::parse(&random.domain(), &random.problem()).unwrap();
            let Ok(Grounding::Task(task)) = ground(lifted.model(), &control) else { continue };
            let mut graph = Graph::new(&task, Default::default());
            graph.expand_to(NEVER, &control).unwrap();
            visit(&graph, &format!("{family:?} {seed}"));
        }
    }
}

fn configurations() -> Vec<Options> {
    let backward = || Options::new().with_engine(Engine::Backward);
    let sat = || Options::new().with_engine(Engine::Sat);
    let threads = |count| Options::new().with_threads(NonZeroUsize::new(count).unwrap());
    let shipped = [
        backward(),
        backward().with_consistency(Consistency::None),
        backward().with_consistency(Consistency::Strong).without(Technique::Counting),
        backward().without(Technique::Symmetry),
        sat(),
        sat().without(Technique::Branching),
        threads(1),
        threads(1).without(Technique::BreadthFirst),
        threads(4),
    ];
    let eager = shipped.iter().cloned().map(|options| tuned(options, tunings::eager()));
    let starved = [backward(), threads(1), threads(2)];
    let starved = starved.map(|options| tuned(options, tunings::starved()));
    eager.chain(shipped.clone()).chain(starved).collect()
}

fn tuned(mut options: Options, tuning: Tuning) -> Options {
    options.tuning = tuning;
    options
}

/// How often the cases reached what they are meant to test.
#[derive(Debug, Default)]
struct Reached {
    long_plans: u32,
    refuted_by_search: u32,
    searched_tasks: u32,
    symmetric_tasks: u32,
    symmetric_searches: u32,
    counting_cuts: u32,
    projection_prunings: u32,
    forward_searches: u32,
}

fn assert_clean(ground: &Ground, plan: &Plan, case: &str) {
    let number =
        |action: &_| ground.actions.iter().position(|a| a.name == ToString::to_string(action));
    let steps = plan.steps().iter().map(|step| step.iter().filter_map(number).collect());
    let steps: Vec<Vec<usize>> = steps.collect();
    assert!(ground.is_plan(&steps), "{case}");
    let places = steps.iter().enumerate().flat_map(|(at, step)| step.iter().map(move |&a| (at, a)));
    for left_out in places.clone().flat_map(|one| places.clone().map(move |other| [one, other])) {
        let mut fewer = steps.clone();
        left_out.iter().for_each(|&(at, action)| fewer[at].retain(|&other| other != action));
        assert!(!ground.is_plan(&fewer), "{left_out:?} can be left out in {case}");
    }
}

/// All that the backward engine learns on its way to `level`.
fn nogoods_up_to(context: &Context, level: Level) -> Vec<SharedNogood> {
    let goal_level = context.analyses.graph().unwrap().goal_level();
    let Some(first @ 1..) = goal_level else { return Vec::new() };
    let mut backward = Backward::new(context).unwrap().unwrap();
    let bounds = SharedBounds::new(&context.analyses, first..=level, &|_, _| ());
    backward.run(&bounds, context.analyses.options.tuning.backward.ticks_per_explanation).unwrap();
    backward.nogoods()
}

/// No state has all atoms of a nogood within its level, whether or not nogoods are shrunk.
fn assert_nogoods_hold(random: &Random, task: &Task, layers: &[Vec<State>], seed: u64) {
    let backward = Options::new().with_engine(Engine::Backward);
    let [eager, mut starved] =
        [tunings::eager(), tunings::starved()].map(|it| tuned(backward.clone(), it));
    // Only here, where the steps are limited: it makes a proof that there is no plan too slow.
    starved.tuning.backward.max_nodes_per_induction_test = 2;
    for options in [backward, eager.clone(), eager.without(Technique::Shrinking), starved] {
        let options = options.with_max_steps(layers.len().min(12));
        let mut audit = |context: &Context, _: &_| {
            for (atoms, level) in nogoods_up_to(context, layers.len().min(12) as Level) {
                let name = |&atom| context.analyses.task.atom_name(task.model(), atom);
                let literals = atoms.iter().map(|atom| random.literal_named(&name(atom)));
                let Some(literals) = literals.collect::<Option<Vec<_>>>() else { continue };
                for state in layers.iter().take(level as usize + 1).flatten() {
                    let is_true =
                        |&(atom, positive): &(usize, bool)| (state >> atom & 1 == 1) == positive;
                    assert!(!literals.iter().all(is_true), "seed {seed}: {literals:?} at {level}");
                }
            }
        };
        solve_and_inspect(task, &options, &Control::new(), Some(&mut audit)).unwrap();
    }
}

fn check(family: Family, seeds: Range<u64>) -> Reached {
    let mut reached = Reached::default();
    for seed in seeds {
        let random = Random::new(family, seed);
        let (ground, domain, problem) = (random.ground(), random.domain(), random.problem());
        let (layers, task) = (ground.layers(), Task::parse(&domain, &problem).unwrap());
        let expected = layers.iter().position(|states| ground.has_goal(states));
        assert_nogoods_hold(&random, &task, &layers, seed);
        for (position, options) in configurations().iter().enumerate() {
            let case =
                format!("seed {seed}, configuration {position}, {options:?}\n{domain}\n{problem}");
            // Far more than it takes: a fault should fail the test, not hang it.
            let control = Control::new().with_time_limit(std::time::Duration::from_secs(30));
            let outcome = solve(&task, options, &control).expect(&case);
            assert_eq!(outcome.plan().map(Plan::step_count), expected, "{case}");
            match outcome.plan() {
                Some(plan) => {
                    assert_eq!(outcome.progress().lower_bound(), plan.step_count(), "{case}");
                    assert_clean(&ground, plan, &case);
                }
                None => assert!(matches!(outcome.status(), Status::Unsolvable(_)), "{case}"),
            }
            let stats = outcome.stats();
            reached.projection_prunings += u32::from(stats.projection_prunings > 0);
            reached.forward_searches += u32::from(stats.forward_states > 1);
            if position == 0 {
                reached.long_plans += u32::from(expected.is_some_and(|steps| steps >= 5));
                reached.refuted_by_search += u32::from(expected.is_none() && stats.nogoods > 0);
                reached.searched_tasks += u32::from(stats.initial_lower_bound > 0);
                reached.symmetric_tasks += u32::from(stats.interchangeable_objects > 0);
                reached.symmetric_searches +=
                    u32::from(stats.interchangeable_objects * stats.nogoods > 0);
                reached.counting_cuts += u32::from(stats.counting_cuts > 0);
            }
        }
    }
    reached
}

#[test]
fn strips_tasks() {
    let reached = check(Family::Strips, half_of(0..3000));
    assert!(reached.refuted_by_search > 0 && reached.symmetric_searches > 10, "{reached:?}");
}

#[test]
fn token_tasks() {
    let reached = check(Family::Tokens, half_of(0..6000));
    assert!(reached.long_plans > 50 && reached.refuted_by_search > 15, "{reached:?}");
    assert!(reached.symmetric_searches > 50 && reached.counting_cuts > 5, "{reached:?}");
    assert!(reached.projection_prunings > 50 && reached.forward_searches > 50, "{reached:?}");
}

#[test]
fn adl_tasks() {
    let reached = check(Family::Adl, half_of(0..1500));
    assert!(reached.long_plans > 20 && reached.refuted_by_search > 15, "{reached:?}");
}

#[test]
fn tasks_with_coinciding_conditions() {
    let reached = check(Family::Coinciding, half_of(0..500));
    // A task that was compiled unevenly would lose its symmetry to the check on the ground task.
    assert_eq!(reached.symmetric_tasks, reached.searched_tasks);
    assert!(reached.searched_tasks > 100, "{reached:?}");
    assert!(reached.symmetric_searches > 10, "{reached:?}");
}

#[test]
fn workshop_tasks() {
    let reached = check(Family::Workshop, half_of(0..300));
    assert!(reached.long_plans > 25 && reached.counting_cuts > 25, "{reached:?}");
    assert!(reached.symmetric_searches > 25, "{reached:?}");
}

#[test]
fn travel_tasks() {
    let reached = check(Family::Travel, half_of(0..300));
    assert!(reached.long_plans > 25 && reached.symmetric_searches > 25, "{reached:?}");
}

fn check_many(families: [Family; 2]) {
    for family in families {
        let reached = check(family, 10_000..50_000);
        assert!(reached.symmetric_searches > 0, "{reached:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn many_more_strips_tasks() {
    check_many([Family::Strips, Family::Tokens]);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_adl_tasks() {
    check_many([Family::Adl, Family::Coinciding]);
}

#[test]
#[ignore = "takes minutes"]
fn many_more_tasks_with_machines() {
    for family in WITH_MACHINES {
        let reached = check(family, 1_000..6_000);
        assert!(reached.counting_cuts > 0, "{reached:?}");
    }
}
