//! Each search for any plan finds one exactly when there is one, alone and in the portfolio.

use std::num::NonZeroUsize;

use super::recorder::Recorder;
use super::{assert_clean, for_each_sample, tuned, tunings};
use crate::Control;
use crate::planning::engine::forward::best_first_width::TieBreak;
use crate::planning::engine::forward::greedy::Strategy::{Lookahead, Stepwise};
use crate::planning::engine::forward::{best_first_width, greedy};
use crate::planning::engine::{Start, relaxed_bound};
use crate::planning::{Accept, Options, Status, solve};

#[test]
fn each_forward_search_finds_a_plan_exactly_when_there_is_one() {
    let searches: [&Start; 5] = [
        &|c, e| greedy::start(c, e, Stepwise),
        &|c, e| greedy::start(c, e, Lookahead),
        &|c, e| best_first_width::start(c, e, TieBreak::Depth),
        &|c, e| best_first_width::start(c, e, TieBreak::Subgoals),
        &|c, e| best_first_width::start(c, e, TieBreak::Random),
    ];
    let shipped = Options::new().with_accept(Accept::First);
    let mut verdicts = [0, 0];
    for_each_sample(1500, |sample| {
        for options in [&shipped, &tuned(shipped.clone(), tunings::starved())] {
            for search in searches {
                let recorder = Recorder::default();
                recorder.run(sample, options, search, u64::MAX);
                let found = (recorder.plans.borrow().len(), recorder.is_unsolvable.get());
                let expected = if sample.optimum.is_some() { (1, false) } else { (0, true) };
                assert_eq!(found, expected, "{}", sample.name);
            }
        }
        verdicts[usize::from(sample.optimum.is_some())] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 150), "{verdicts:?}");
}

#[test]
fn the_relaxed_bound_is_never_above_the_optimum() {
    let mut tight = 0;
    for_each_sample(1500, |sample| {
        let recorder = Recorder::default();
        recorder.run(sample, &Options::new(), &relaxed_bound::start, u64::MAX);
        let bound = sample.task.plan_steps(recorder.lower_bound.get());
        tight += u32::from(bound > 1 && sample.optimum == Some(bound));
    });
    assert!(tight > 50, "{tight}");
}

#[test]
fn a_first_plan_is_clean_and_within_the_step_limit_and_its_status_is_true() {
    let mut unproven = 0;
    for_each_sample(600, |sample| {
        for (threads, max_steps) in [(1, None), (6, None), (1, Some(3))] {
            let threads = NonZeroUsize::new(threads).unwrap();
            let options = Options::new().with_accept(Accept::First).with_threads(threads);
            let options = max_steps.into_iter().fold(options, Options::with_max_steps);
            let outcome = solve(sample.lifted, &tuned(options, tunings::eager()), &Control::new());
            let (outcome, case) = (outcome.unwrap(), &sample.name);
            let is_allowed = |steps: &usize| max_steps.is_none_or(|most| *steps <= most);
            let Some(optimum) = sample.optimum.filter(is_allowed) else {
                let is_right = match outcome.status() {
                    Status::Unsolvable(_) => sample.optimum.is_none(),
                    status => *status == Status::StepLimit && max_steps.is_some(),
                };
                assert!(is_right, "{case}");
                continue;
            };
            let (plan, bound) = (outcome.plan().expect(case), outcome.progress().lower_bound());
            assert_clean(&sample.oracle, plan, case);
            assert!(bound <= optimum && is_allowed(&plan.step_count()), "{case}");
            assert_eq!(*outcome.status() == Status::Solved, plan.step_count() == bound, "{case}");
            unproven += u32::from(*outcome.status() == Status::Found);
        }
    });
    assert!(unproven > 50, "{unproven}");
}
