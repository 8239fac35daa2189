//! Counting across steps beside the exhaustive search, on tasks with several machines.

use super::{Sample, WITH_MACHINES, for_each_sample_of, tuned, tunings};
use crate::Control;
use crate::planning::analysis::Analyses;
use crate::planning::bound::Argument;
use crate::planning::engine::Context;
use crate::planning::engine::sat::{self, Strategy};
use crate::planning::ground::{AtomId, Level, NEVER};
use crate::planning::portfolio::SharedBounds;
use crate::planning::{Options, Stats, Technique};

fn with_context<T>(sample: &Sample, options: &Options, visit: impl FnOnce(&Context) -> T) -> T {
    visit(&Context::new(Analyses::new(
        sample.lifted.model(),
        sample.task,
        options,
        &Control::new(),
    )))
}

/// The needed atoms of each state that the oracle reaches, with its fewest steps.
fn states(sample: &Sample) -> Vec<(Vec<AtomId>, Level)> {
    let task = sample.task;
    let is_needed = |atom: &AtomId| {
        task.goal.contains(atom) || task.ops.needs.inverse_pairs().any(|it| it.0 == *atom)
    };
    let literal = |atom| {
        Some((atom, sample.random.literal_named(&task.atom_name(sample.lifted.model(), atom))?))
    };
    let literals = Vec::from_iter(task.literals.ids().filter(is_needed).filter_map(literal));
    let atoms = |state: u32| {
        let true_ones = literals.iter().filter(|(_, (bit, sign))| (state >> bit & 1 == 1) == *sign);
        true_ones.map(|&(atom, _)| atom).collect()
    };
    let layers = (0..).zip(&sample.layers);
    layers
        .flat_map(|(steps, states)| states.iter().map(move |&state| (atoms(state), steps)))
        .collect()
}

#[test]
fn no_state_is_reached_sooner_than_the_count_allows() {
    // Overloads of one machine, and of several; of those, with a gap, and with one job for each.
    let mut fired = [0; 4];
    for_each_sample_of(&WITH_MACHINES, 300, |sample| {
        let states = states(sample);
        for tuning in [tunings::eager(), tunings::starved()] {
            with_context(sample, &tuned(Options::new(), tuning), |context| {
                let mut bounds = context.lower_bounds().unwrap();
                let goal =
                    (sample.task.goal.clone(), sample.optimum.map_or(NEVER, |it| it as Level));
                for (atoms, steps) in states.iter().chain([&goal]) {
                    let bound = bounds.steps(atoms);
                    assert!(bound <= *steps, "{}: {atoms:?} at {steps}", sample.name);
                    let argument = bound.checked_sub(1).and_then(|it| bounds.argument(atoms, it));
                    if let Some(Argument::SharedJobs { jobs, gap, machines }) = argument {
                        assert!(machines.iter().map(|it| it.capacity).sum::<usize>() < jobs.len());
                        let kind = if gap == NEVER { 3 } else { gap.min(2) as usize };
                        fired[if machines.len() > 1 { kind } else { 0 }] += 1;
                    }
                }
            });
        }
    });
    assert!(fired.iter().all(|&count| count > 10), "{fired:?}");
}

/// Whether the SAT engine alone has a plan of `steps`, and its conflicts.
fn solve_horizon(context: &Context, steps: usize) -> (bool, u64) {
    let bounds = SharedBounds::new(&context.analyses, steps as Level..=steps as Level, &|_, _| ());
    let (mut engine, mut stats) =
        (sat::start(context, &bounds, Strategy::Balanced).unwrap().unwrap(), Stats::default());
    engine.run(&bounds, 1 << 40).unwrap();
    engine.record(&mut stats);
    (bounds.into_findings().plan.is_some(), stats.sat_conflicts)
}

#[test]
fn counters_and_moves_lose_no_plan_and_counters_save_conflicts() {
    let options = tuned(Options::new(), tunings::eager());
    let (mut with_moves, mut refuted_at_once) = (0, 0);
    for_each_sample_of(&WITH_MACHINES, 200, |sample| {
        let Some(steps @ 2..) = sample.optimum else { return };
        let [counted, uncounted] = [options.clone(), options.clone().without(Technique::Counting)]
            .map(|options| {
                with_context(sample, &options, |context| {
                    with_moves += u32::from(context.analyses.moves().unwrap().list.len() > 0);
                    let [(too_few, conflicts), (enough, _)] =
                        [steps - 1, steps].map(|it| solve_horizon(context, it));
                    assert!(enough && !too_few, "{}", sample.name);
                    conflicts
                })
            });
        refuted_at_once += u32::from(counted <= 1 && uncounted > 1);
    });
    assert!(with_moves > 50 && refuted_at_once > 25, "{with_moves} {refuted_at_once}");
}
