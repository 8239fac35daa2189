//! With numbers and rules too, every engine gives the answer of an exhaustive search.

mod oracle;
mod random;
mod text;

use std::num::NonZeroUsize;
use std::time::Duration;

use oracle::{Answer, Call, Oracle};
use random::Random;

use super::{configurations, half_of, tuned, tunings};
use crate::Control;
use crate::planning::engine::explicit::{ExplicitSearch, Finding};
use crate::planning::ground::{Grounding, ground};
use crate::planning::pddl::Task;
use crate::planning::plan::{Plan, validate};
use crate::planning::solve::lifted_plan;
use crate::planning::{Accept, Engine, Options, Status, Technique, solve};

/// Numbers, rules, and both.
const FAMILIES: [(bool, bool); 3] = [(true, false), (false, true), (true, true)];

/// The few encodings with more atoms would take most of the time.
const MAX_ATOMS_FOR_ALL_ENGINES: u64 = 150;

struct Case<'a> {
    oracle: Oracle<'a>,
    task: Task,
    name: String,
}

fn for_each_case(
    (has_numbers, has_rules): (bool, bool),
    seeds: std::ops::Range<u64>,
    mut visit: impl FnMut(&Case),
) {
    for seed in seeds {
        let random = Random::new(has_numbers, has_rules, seed);
        let (domain, problem) = (random.domain(), random.problem());
        let name = format!("seed {seed}\n{domain}\n{problem}");
        visit(&Case {
            oracle: Oracle::new(&random),
            task: Task::parse(&domain, &problem).expect(&name),
            name,
        });
    }
}

impl Case<'_> {
    fn answer(&self) -> Answer {
        self.oracle.search(5, 500)
    }

    fn is_plan(&self, plan: &Plan) -> bool {
        let number = |word: &str| word[1..].parse().unwrap();
        let end = plan.steps().iter().try_fold(self.oracle.initial_state(), |state, step| {
            let calls = step.iter().map(|it| (number(it.name()), number(&it.arguments()[0])));
            self.oracle.apply(&state, &Vec::from_iter(calls))
        });
        end.is_some_and(|state| self.oracle.is_goal(&state))
    }
}

#[cfg(feature = "cadical")]
#[test]
fn an_encoding_has_a_model_exactly_if_there_is_a_plan() {
    let mut plans = 0;
    for family in FAMILIES {
        for_each_case(family, half_of(0..250), |case| {
            let (optimum, horizon) = match case.answer() {
                Answer::Steps(steps) => (Some(steps), steps + 1),
                Answer::MoreThan(steps) => (None, steps),
                Answer::Unsolvable => (None, 3),
            };
            for steps in 0..=horizon {
                let plan = super::certificates::plan_within(&case.task, steps);
                assert_eq!(plan.is_some(), optimum.is_some_and(|it| it <= steps), "{}", case.name);
                assert!(plan.iter().all(|plan| case.is_plan(plan)), "{}", case.name);
                plans += u32::from(plan.is_some() && steps > 1);
            }
        });
    }
    assert!(plans > 50, "{plans}");
}

/// How often the cases reached what they are meant to test.
#[derive(Debug, Default)]
struct Reached {
    long_plans: u32,
    parallel_plans: u32,
    refuted_by_search: u32,
    symmetric_searches: u32,
    runs: u32,
    over_limit: u32,
}

fn check(family: (bool, bool), seeds: std::ops::Range<u64>) {
    let mut all = configurations();
    all.push(tuned(Options::new().with_engine(Engine::Sat), tunings::starved()));
    all.push(Options::new().without(Technique::Learning));
    for Options { tuning, .. } in &mut all {
        // Else the encodings would seldom have a turn, and an endless search would take minutes.
        tuning.explicit.head_start_milliseconds = 1;
        tuning.forward.bytes_without_limit = tuning.forward.bytes_without_limit.min(1 << 20);
    }
    let mut reached = Reached::default();
    for_each_case(family, seeds, |case| {
        let (answer, is_large) = (case.answer(), case.task.model().objects.len() > 2);
        for (position, options) in all.iter().enumerate() {
            // Refuting takes long where values may have no end, or the circuit is large.
            let max_steps = match answer {
                Answer::MoreThan(steps) => Some(steps),
                Answer::Unsolvable if family.0 || is_large => Some(4),
                _ => None,
            };
            let mut options =
                max_steps.map_or(options.clone(), |it| options.clone().with_max_steps(it));
            // Regression through the circuit of a larger task takes minutes.
            if is_large && options.is_plain_graphplan() {
                continue;
            } else if is_large && options.engine == Engine::Backward {
                options.tuning.encoding.max_minimal_terms = 256;
            }
            let name = format!("configuration {position}, {options:?}, {}", case.name);
            // Far more than it takes: a fault should fail the test, not hang it.
            let control = Control::new().with_time_limit(Duration::from_secs(60));
            let outcome = solve(&case.task, &options, &control).expect(&name);
            let (bound, stats) = (outcome.progress().lower_bound(), outcome.stats());
            assert!(outcome.progress().plan().is_none_or(|plan| case.is_plan(plan)), "{name}");
            match (answer, outcome.status()) {
                (Answer::Steps(steps), Status::Solved) => assert_eq!(bound, steps, "{name}"),
                (Answer::Steps(steps), Status::TooLarge(_)) => assert!(bound <= steps, "{name}"),
                (
                    Answer::Unsolvable | Answer::MoreThan(_),
                    Status::Unsolvable(_) | Status::StepLimit | Status::TooLarge(_),
                ) => {}
                (_, status) => panic!("{status:?} for {answer:?}: {name}"),
            }
            reached.runs += 1;
            reached.over_limit += u32::from(matches!(outcome.status(), Status::TooLarge(_)));
            if position == 0 {
                reached.long_plans += u32::from(outcome.plan().is_some() && bound >= 3);
                reached.parallel_plans +=
                    u32::from(outcome.plan().is_some_and(|it| it.action_count() > bound));
                reached.refuted_by_search +=
                    u32::from(outcome.plan().is_none() && stats.nogoods > 0);
                reached.symmetric_searches +=
                    u32::from(stats.interchangeable_objects * stats.nogoods > 0);
                // Most random tasks are trivial, or plainly have no plan.
                let is_trivial = !matches!(answer, Answer::Steps(2..)) && stats.nogoods == 0;
                if is_trivial && reached.runs % 10 > 0 || stats.atoms > MAX_ATOMS_FOR_ALL_ENGINES {
                    break;
                }
            }
        }
    });
    assert!(reached.over_limit * 100 < reached.runs, "{reached:?}");
    assert!(reached.long_plans > 7 && reached.parallel_plans > 7, "{reached:?}");
    assert!(reached.refuted_by_search > 5 && reached.symmetric_searches > 2, "{reached:?}");
}

#[test]
fn tasks_with_numbers() {
    check(FAMILIES[0], half_of(0..3000));
}

#[test]
fn tasks_with_rules() {
    check(FAMILIES[1], half_of(0..3000));
}

#[test]
fn tasks_with_numbers_and_rules() {
    check(FAMILIES[2], half_of(0..3000));
}

#[test]
#[ignore = "takes minutes"]
fn many_more_tasks_with_numbers_and_rules() {
    FAMILIES.into_iter().for_each(|family| check(family, 10_000..20_000));
}

#[test]
fn each_explicit_search_alone_finds_what_there_is() {
    let one_thread = Options::new().with_threads(NonZeroUsize::MIN).with_accept(Accept::First);
    let searches =
        [Technique::Greedy, Technique::BreadthFirst].map(|it| one_thread.clone().without(it));
    let mut verdicts = [0, 0];
    for family in FAMILIES {
        for_each_case(family, half_of(1000..2000), |case| {
            let (model, name, control) = (case.task.model(), &case.name, Control::new());
            let Ok(Grounding::Extended(task)) = ground(model, &control) else { return };
            let answer = case.answer();
            for options in searches.iter().filter(|_| !matches!(answer, Answer::MoreThan(_))) {
                let (mut search, mut last) = (ExplicitSearch::new(&task, options), None);
                while !search.is_finished() && matches!(last, None | Some(Finding::LowerBound(_))) {
                    last = search.run(10_000, &control).unwrap().0;
                }
                match (&last, answer) {
                    (Some(Finding::Unsolvable), Answer::Unsolvable) => verdicts[0] += 1,
                    (Some(Finding::Plan(plan) | Finding::Shortest(plan)), Answer::Steps(steps)) => {
                        assert!(case.is_plan(&lifted_plan(model, task.calls(), plan)), "{name}");
                        assert!(plan.len() == steps || options.uses(Technique::Greedy), "{name}");
                        verdicts[1] += 1;
                    }
                    _ => panic!("{options:?} misses {answer:?}: {name}"),
                }
            }
        });
    }
    assert!(verdicts.iter().all(|&count| count > 250), "{verdicts:?}");
}

/// The oracle's rule is the validator's, and a step that passes runs backwards to the same state.
#[test]
fn the_validator_accepts_the_steps_that_the_oracle_does() {
    let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(0), [0, 0]);
    for family in FAMILIES {
        for_each_case(family, 0..1500, |Case { oracle, task, name }| {
            let (mut state, mut text) = (oracle.initial_state(), String::new());
            for number in 1..4 {
                let runs = |&call: &Call| number == 3 || oracle.apply(&state, &[call]).is_some();
                let calls = Vec::from_iter(oracle.calls().filter(runs));
                let step = rng.choose_multiple(calls, 1 + number % 3);
                text += &format!("; step {number}\n");
                text.extend(step.iter().map(|(schema, object)| format!("(a{schema} o{object})\n")));
                let (after, verdict) =
                    (oracle.apply(&state, &step), validate(task, &Plan::parse(&text).unwrap()));
                let reaches_goal = after.as_ref().map(|state| oracle.is_goal(state));
                assert_eq!(
                    verdict.map_or_else(|it| it.step().is_none().then_some(false), |_| Some(true)),
                    reaches_goal,
                    "{text}{name}"
                );
                verdicts[usize::from(after.is_some())] += u32::from(step.len() > 1);
                let Some(after) = after else { break };
                let backwards =
                    step.iter().rev().try_fold(state, |it, &call| oracle.apply(&it, &[call]));
                assert_eq!(backwards.as_ref(), Some(&after), "{text}{name}");
                state = after;
            }
        });
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}
