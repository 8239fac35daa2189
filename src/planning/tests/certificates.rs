//! On random tasks an encoding has a model exactly if the oracle finds a plan, and VeriPB accepts
//! the certificates.

use std::num::NonZeroUsize;

use super::random::{Family, Random};
use super::{FAMILIES, WITH_MACHINES, half_of};
use crate::Control;
use crate::certificate::advice::Advice;
use crate::certificate::{Certificate, Encoding, Error, Options};
use crate::planning::pddl::Task;
use crate::planning::plan::Plan;
use crate::sat::checker::{check, check_folder};
use crate::sat::{Solver, Verdict};

/// Unlike the other tests, also those that grounding settles or whose goal holds at the start.
fn for_each_task(
    families: &[Family],
    count: u64,
    mut visit: impl FnMut(&Task, Option<usize>, &str),
) {
    for &family in families {
        for seed in half_of(0..count) {
            let random = Random::new(family, seed);
            let (task, oracle) =
                (Task::parse(&random.domain(), &random.problem()), random.ground());
            let optimum = oracle.layers().iter().position(|states| oracle.has_goal(states));
            visit(&task.unwrap(), optimum, &format!("{family:?} {seed}"));
        }
    }
}

/// The plan in a model of the encoding, which decoding has validated.
pub(super) fn plan_within(task: &Task, steps: usize) -> Option<Plan> {
    let encoding = Encoding::new(task, steps, &Control::new()).unwrap();
    let Verdict::Satisfiable(model) = Solver::new(encoding.formula()).solve().unwrap().verdict
    else {
        return None;
    };
    let plan = encoding.decode(&model).unwrap();
    assert!((encoding.lower_bound()..=steps).contains(&plan.step_count()));
    Some(plan)
}

#[test]
fn an_encoding_has_a_model_exactly_if_there_is_a_plan() {
    let mut refuted_beyond_graph = 0;
    for_each_task(&[&FAMILIES[..], &WITH_MACHINES].concat(), 250, |task, optimum, name| {
        for steps in optimum.map_or(4..=4, |it| it.saturating_sub(1)..=it + 1) {
            let has_plan = optimum.is_some_and(|it| it <= steps);
            assert_eq!(plan_within(task, steps).is_some(), has_plan, "{name}, {steps} steps");
            let bound = Encoding::new(task, steps, &Control::new()).unwrap().lower_bound();
            refuted_beyond_graph += u32::from(!has_plan && bound <= steps);
        }
    });
    assert!(refuted_beyond_graph > 50, "{refuted_beyond_graph}");
}

#[test]
fn a_shortest_plan_gets_a_certificate_and_a_longer_one_does_not() {
    let (mut certified, mut refused) = (0, 0);
    for_each_task(&[&FAMILIES[..], &WITH_MACHINES].concat(), 60, |task, optimum, name| {
        let Some(steps @ 1..) = optimum else { return };
        let options = Options::new().with_threads(NonZeroUsize::new(1 + steps % 2).unwrap());
        let certify = |plan| Certificate::new(task, &plan, &options, &Control::new());
        let folder = tempfile::tempdir().unwrap();
        certify(plan_within(task, steps).unwrap()).unwrap().save(&folder).unwrap();
        assert_eq!(check_folder(folder.path()), Ok(()), "{name}");
        certified += 1;

        let longer = plan_within(task, steps + 2).filter(|plan| plan.step_count() > steps);
        if let Some(result) = longer.map(certify) {
            assert!(matches!(result, Err(Error::ShorterPlan(_))), "{name}");
            refused += 1;
        }
        assert!(matches!(certify(Plan::default()), Err(Error::InvalidPlan(_))), "{name}");
    });
    assert!(certified > 50 && refused > 25, "{certified} {refused}");
}

/// With enough steps nothing ends the lemmas early, and a wrong one could cost the model.
#[test]
fn the_planners_advice_keeps_the_plans_and_its_proof_is_accepted() {
    let (mut strengthened, mut counted) = (0, [0, 0]);
    for_each_task(&[&[Family::Tokens][..], &WITH_MACHINES].concat(), 400, |task, optimum, name| {
        let (Some(steps), control) = (optimum, Control::new()) else { return };
        let encoding = Encoding::new(task, steps, &control).unwrap();
        let Some(advice) = Advice::find(&encoding, &control).unwrap() else { return };
        strengthened += u32::from(advice.stronger.is_some());
        advice.workloads.iter().for_each(|it| counted[usize::from(it.is_needed)] += 1);
        let mut proof = Vec::new();
        let stronger = advice.prove(&control, &mut proof).unwrap();
        let verdict = Solver::new(&stronger).proof(&mut proof).solve().unwrap().verdict;
        assert!(matches!(verdict, Verdict::Satisfiable(_)), "{name}");
        assert_eq!(check(encoding.formula(), &proof), Ok(()), "{name}");
    });
    assert!(strengthened > 2 && counted.iter().all(|&it| it > 2), "{strengthened} {counted:?}");
}
