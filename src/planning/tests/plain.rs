//! Plain Graphplan agrees with the exhaustive search, with projection at every node and without.

use super::for_each_sample_of;
use super::random::Family;
use super::recorder::Recorder;
use crate::Control;
use crate::contribution::Consistency;
use crate::planning::engine::backward::plain;
use crate::planning::pddl::Task;
use crate::planning::{Options, Technique, solve};

fn options(consistency: Consistency) -> Options {
    Options::new().without(Technique::Learning).with_consistency(consistency)
}

/// A few of the tasks are too hard for it, so its effort is limited.
#[test]
fn it_finds_a_shortest_plan_or_proves_that_there_is_none() {
    let (mut solved, mut refuted, mut undecided) = (0, 0, 0);
    for (family, count) in [
        (Family::Strips, 1000),
        (Family::Tokens, 3000),
        (Family::Adl, 150),
        (Family::Workshop, 100),
    ] {
        for_each_sample_of(&[family], count, |sample| {
            for consistency in [Consistency::None, Consistency::Projection, Consistency::Strong] {
                let recorder = Recorder::default();
                recorder.run(sample, &options(consistency), &plain::start, 40_000);
                let steps =
                    recorder.plans.take().first().map(|it| sample.task.plan_steps(it.len() as u32));
                if steps.is_some() || recorder.is_unsolvable.get() {
                    assert_eq!(steps, sample.optimum, "{}", sample.name);
                }
                solved += u32::from(steps.is_some());
                refuted += u32::from(recorder.is_unsolvable.get());
                undecided += u32::from(steps.is_none() && sample.optimum.is_some());
            }
        });
    }
    assert!(
        solved > 1_000 && refuted > 25 && undecided < solved / 50,
        "{solved} {refuted} {undecided}"
    );
}

#[test]
fn projection_is_tried_at_every_node_and_saves_some() {
    let text = crate::generate::tasks::bundled()
        .into_iter()
        .find(|it| it.name() == "dwr-l2-r1-k2-c4")
        .unwrap();
    let task = Task::parse(text.domain(), text.problem()).unwrap();
    let [plain, paper] = [Consistency::None, Consistency::Projection]
        .map(|it| solve(&task, &options(it), &Control::new()).unwrap());
    let (plain, paper) = (plain.stats(), paper.stats());
    assert_eq!([plain.projection_attempts, plain.counting_cuts, plain.sat_clauses], [0; 3]);
    assert!(paper.projection_attempts >= paper.search_nodes && paper.projection_prunings > 0);
    assert!(paper.search_nodes < plain.search_nodes, "{plain:?} {paper:?}");
}
