//! The planner's counts as lemmas: a workload in, definitions and proven clauses in a formula out.
//!
//! CDCL stalls where jobs outnumber the steps of their machines, since resolution cannot count. So
//! each job gets a variable for being first done on a machine in a step. Those of one job form a
//! clause, and those of one machine and step a clique: a contribution problem, whose count the
//! [`Prover`] adds up. All this only proposes; what cannot be proven is left out.

use super::clauses::Variables;
use crate::planning::bound::{Job, Workload};
use crate::sat::lemmas::{Clique, Prover};

/// The most variables for a job on a machine in a step, and the most inputs of all totalizers
/// together. One takes up to the cube of its inputs in the proof.
const MAX_CHOICES: usize = 200_000;
const MAX_INPUTS: usize = 3_000;

/// That a job is done for the first time, on a machine in a step.
struct Choice {
    machine: usize,
    step: usize,
    literal: i32,
}

/// The variables of one job.
struct History {
    choices: Vec<Choice>,
    /// For each level, whether it has been done. `None` if it cannot have been.
    is_done: Vec<Option<i32>>,
}

/// A clique of the choices of one machine.
struct Slot {
    step: usize,
    clique: Clique,
}

/// Whether a count can say more than a few mutexes, and is of a size that a proof can bear.
pub(super) fn is_worthwhile(workload: &Workload, steps: usize) -> bool {
    let modes: usize = workload.jobs.iter().map(|job| job.modes.len()).sum();
    let slots = workload.machine_count() * steps;
    let inputs = if workload.is_needed { slots } else { (slots / 2 + workload.jobs.len()) * steps };
    workload.jobs.len() > 3 && modes * steps <= MAX_CHOICES && inputs <= MAX_INPUTS
}

/// Jobs that every plan needs are counted once, at the last level. Of other jobs the search has to
/// find out how many are due by when, so they are counted at each level.
pub(super) fn add(workload: &Workload, levels: &[Variables], prover: &mut Prover) {
    let jobs = Vec::from_iter(workload.jobs.iter().map(|job| history(job, levels, prover)));
    let mut literals = vec![vec![Vec::new(); levels.len()]; workload.machine_count()];
    for choice in jobs.iter().flat_map(|job| &job.choices) {
        literals[choice.machine][choice.step].push(choice.literal);
    }
    let machines =
        Vec::from_iter(literals.iter().map(|it| slots(it, workload.gap as usize, prover)));
    let first = if workload.is_needed { levels.len() - 1 } else { 1 };
    for level in first..levels.len() {
        let (mut clauses, mut undone) = (Vec::new(), Vec::new());
        for job in &jobs {
            let Some(is_done) = job.is_done[level] else { continue };
            let excuse = (!workload.is_needed).then_some(-is_done);
            let choices = job.choices.iter().filter(|it| it.step <= level).map(|it| it.literal);
            clauses.extend(prover.prove(&Vec::from_iter(choices.chain(excuse))));
            undone.extend(excuse.map(Clique::of));
        }
        let cliques = |slots: &Vec<Slot>| {
            slots.iter().filter(|slot| slot.step <= level).map(|slot| slot.clique).collect()
        };
        prover.count(&clauses, &Vec::from_iter(machines.iter().map(cliques).chain([undone])));
    }
}

fn history(job: &Job, levels: &[Variables], prover: &mut Prover) -> History {
    let mut history = History { choices: Vec::new(), is_done: Vec::new() };
    for (step, level) in levels.iter().enumerate() {
        let was_done = history.is_done.last().copied().flatten();
        for &(machine, ref ops) in &job.modes {
            if let Some(runs) = prover.any_of(ops.iter().filter_map(|&op| level.ops[op])) {
                let literal = was_done.map_or(runs, |was_done| prover.both(runs, -was_done));
                history.choices.push(Choice { machine, step, literal });
            }
        }
        let atoms = job.atoms.iter().filter_map(|&atom| level.atoms[atom]);
        history.is_done.push(prover.any_of(atoms.chain(was_done)));
    }
    history
}

/// Covers the choices of one machine, given by step, and keeps cliques within `gap` steps apart. A
/// step has one clique, unless a lemma fails.
fn slots(choices: &[Vec<i32>], gap: usize, prover: &mut Prover) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    for (step, literals) in choices.iter().enumerate() {
        let Some((&first, others)) = literals.split_first() else { continue };
        let mut clique = Clique::of(first);
        let left_out = Vec::from_iter(others.iter().filter(|&&it| !prover.join(&mut clique, it)));
        for earlier in slots.iter().rev().take_while(|earlier| step - earlier.step < gap) {
            prover.prove(&[-earlier.clique.any, -clique.any]);
        }
        let cliques = left_out.into_iter().copied().map(Clique::of).chain([clique]);
        slots.extend(cliques.map(|clique| Slot { step, clique }));
    }
    slots
}
