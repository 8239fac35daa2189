//! A lower bound has only to be admissible. Those here come from the oracle and are as awkward as
//! that allows: erratic, not symmetric, and able to call a sub-goal unreachable.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::FxBuildHasher;

use super::half_of;
use super::oracle::State;
use super::random::{Family, Random};
use crate::Control;
use crate::index::IdVec;
use crate::planning::analysis::Analyses;
use crate::planning::bound::{LowerBound, LowerBounds};
use crate::planning::engine::Context;
use crate::planning::ground::{AtomId, Grounding, Level, NEVER, ground};
use crate::planning::pddl::Task;
use crate::planning::{Engine, Options, Stats, portfolio};

#[derive(Clone)]
struct OracleBound {
    /// The states by their fewest steps. The last list is empty if there are no more.
    layers: Vec<Vec<State>>,
    /// Each atom's bit in a state and its sign; `None` for the goal test's.
    literals: IdVec<AtomId, Option<(usize, bool)>>,
    seed: u64,
}

impl LowerBound for OracleBound {
    fn steps(&mut self, atoms: &[AtomId], _known: Level) -> Level {
        let holds = |&state: &State| {
            let mut literals = atoms.iter().filter_map(|&atom| self.literals[atom]);
            literals.all(|(bit, positive)| (state >> bit & 1 == 1) == positive)
        };
        let exact = match self.layers.iter().position(|states| states.iter().any(holds)) {
            Some(steps) => steps as Level,
            None if self.layers.last().is_some_and(Vec::is_empty) => NEVER,
            None => self.layers.len() as Level,
        };
        let mut random = fastrand::Rng::with_seed(FxBuildHasher.hash_one((self.seed, atoms)));
        exact.min([0, random.u32(..20), NEVER][random.usize(..3)])
    }

    fn boxed_clone(&self) -> Box<dyn LowerBound> {
        Box::new(self.clone())
    }
}

#[test]
fn no_admissible_bound_changes_an_answer() {
    let options = Options::new().with_engine(Engine::Backward);
    // Of unsolvable tasks, and of solvable ones.
    let mut with_cuts = [0, 0];
    for (family, seeds) in [(Family::Tokens, half_of(0..6000)), (Family::Adl, half_of(0..1000))] {
        for seed in seeds {
            let random = Random::new(family, seed);
            let (oracle, lifted) =
                (random.ground(), Task::parse(&random.domain(), &random.problem()));
            let (lifted, layers) = (lifted.unwrap(), oracle.layers());
            let control = Control::new().with_time_limit(Duration::from_secs(30));
            let Ok(Grounding::Task(task)) = ground(lifted.model(), &control) else { continue };
            let expected = layers.iter().position(|states| oracle.has_goal(states));
            let literal = |atom| random.literal_named(&task.atom_name(lifted.model(), atom));
            let literals = task.literals.ids().map(literal).collect();
            let bounds = LowerBounds(vec![Box::new(OracleBound { layers, literals, seed })]);
            let analyses = Analyses::new(lifted.model(), &task, &options, &control);
            let (context, mut stats) =
                (Context::with_lower_bounds(analyses, bounds), Stats::default());
            let found = portfolio::run(&context, (0, None), &|_, _| (), &mut stats);
            let steps = found.plan.map(|plan| task.plan_steps(plan.len() as Level));
            assert_eq!(steps, expected, "{family:?} {seed}");
            assert_eq!(found.unsolvable.is_some(), expected.is_none(), "{family:?} {seed}");
            with_cuts[usize::from(expected.is_some())] += u32::from(stats.counting_cuts > 0);
        }
    }
    assert!(with_cuts.iter().all(|&tasks| tasks > 10), "{with_cuts:?}");
}
