//! Given a plan that is a random walk, no way of shortening breaks it or makes it longer.

use super::recorder::Recorder;
use super::{Sample, assert_clean, for_each_sample, tuned, tunings};
use crate::Control;
use crate::planning::engine::Start;
use crate::planning::engine::forward::{restarts, rollouts};
use crate::planning::engine::improve::{tighten, windows};
use crate::planning::ground::{Schedule, Steps, deorder};
use crate::planning::portfolio::subtask;
use crate::planning::{Engine, Options};

/// Visits random walks that happen to end at the goal, with one action in each step.
fn for_each_walk(mut visit: impl FnMut(&Sample, Steps)) {
    let mut random = fastrand::Rng::with_seed(0);
    for_each_sample(1000, |sample| {
        let (task, mut walk) = (sample.task, Steps::new());
        let mut schedule = Schedule::of(task, []);
        while walk.len() < 40 && !task.is_goal_state(schedule.state.row()) {
            let actions =
                task.ops.actions.ids().filter(|&it| task.can_run(it, schedule.state.row()));
            let Some(action) = random.choice(Vec::from_iter(actions)) else { return };
            schedule.push(action);
            walk.push(vec![action]);
        }
        if task.is_goal_state(schedule.state.row()) {
            visit(sample, walk);
        }
    });
}

#[test]
fn deordering_keeps_a_plan_valid_and_tightening_makes_it_clean() {
    let (options, mut shortened) = (Options::new(), 0);
    for_each_walk(|sample, walk| {
        let deordered = deorder(sample.task, walk.concat());
        assert!(
            sample.checked(&deordered).is_ok() && deordered.len() <= walk.len(),
            "{}",
            sample.name
        );
        let mut plan = deordered.clone();
        tighten(sample.task, &mut plan, options.tuning.elimination, &Control::new()).unwrap();
        assert_clean(&sample.oracle, &sample.checked(&plan).unwrap().0, &sample.name);
        assert!(plan.len() <= deordered.len(), "{}", sample.name);
        shortened += u32::from(plan.len() < deordered.len() && deordered.len() < walk.len());
    });
    assert!(shortened > 100, "{shortened}");
}

/// Returns how many walks the engine shortened to the optimum.
fn shorten_walks(start: &Start) -> u32 {
    let (options, mut optimal) = (tuned(Options::new(), tunings::eager()), 0);
    for_each_walk(|sample, walk| {
        let recorder = Recorder::default();
        recorder.plans.borrow_mut().push(deorder(sample.task, walk.concat()));
        // One below the optimum, so that an engine has to refute what it cannot find.
        let optimum = sample.optimum.expect("the walk is a plan") as u32;
        recorder.lower_bound.set((optimum - 1).max(1) + u32::from(sample.task.has_goal_test));
        recorder.run(sample, &options, start, 20_000);
        let lengths = Vec::from_iter(recorder.plans.take().iter().map(Vec::len));
        assert!(lengths.is_sorted_by(|old, new| new <= old), "{}: {lengths:?}", sample.name);
        let last = lengths[1..].last().map(|&levels| sample.task.plan_steps(levels as u32));
        optimal += u32::from(last == sample.optimum);
    });
    optimal
}

#[test]
fn windows_shorten_a_plan() {
    for engine in [Engine::Backward, Engine::Sat] {
        let optimal = shorten_walks(&move |c, _| windows::start(c, subtask::solve, engine));
        assert!(optimal > 150, "{optimal}");
    }
}

#[test]
fn rollouts_and_restarts_shorten_a_plan() {
    for start in [&rollouts::start as &Start, &restarts::start] {
        let optimal = shorten_walks(start);
        assert!(optimal > 150, "{optimal}");
    }
}

#[test]
fn a_horizon_between_the_bounds_shortens_a_plan() {
    use crate::planning::engine::sat::{self, Strategy};
    let optimal = shorten_walks(&|c, e| sat::start(c, e, Strategy::Generous));
    assert!(optimal > 150, "{optimal}");
}
