//! An implied need holds in every reachable state in which its action can run.

use std::collections::HashSet;

use super::random::Family;
use super::{for_each_graph_of, tunings};
use crate::Control;
use crate::bits::Bits;
use crate::planning::analysis::implied_needs::{Stronger, strengthen};
use crate::planning::ground::{AtomId, GroundTask};

fn reachable_states(task: &GroundTask) -> HashSet<Bits<AtomId>> {
    let (mut seen, mut open) = (HashSet::new(), vec![task.init.clone()]);
    while let Some(state) = open.pop() {
        for op in task.ops.ids().filter(|&op| task.can_fire(op, state.row())) {
            let mut next = state.clone();
            task.ops.deletes[op].iter().for_each(|&atom| next.remove(atom));
            next.insert_all(task.ops.adds[op].iter().copied());
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    seen.into_iter().chain([task.init.clone()]).collect()
}

/// The starved walk is so short that most of its guesses are wrong.
#[test]
fn no_implied_need_stops_an_action() {
    let mut strengthened = [0, 0];
    for_each_graph_of(&[Family::Strips, Family::Workshop, Family::Travel], 4_000, |graph, case| {
        for (count, tuning) in strengthened.iter_mut().zip([tunings::eager(), tunings::starved()]) {
            let Some(Stronger { task: stronger, .. }) =
                strengthen(graph.task, &tuning, &Control::new()).unwrap()
            else {
                continue;
            };
            for state in reachable_states(graph.task) {
                let agrees =
                    |op| stronger.can_fire(op, state.row()) == graph.task.can_fire(op, state.row());
                assert!(stronger.ops.ids().all(agrees), "{case}");
            }
            *count += 1;
        }
    });
    assert!(strengthened.iter().all(|&tasks| tasks > 40), "{strengthened:?}");
}
