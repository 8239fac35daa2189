//! The planner's invariants as lemmas: implied needs in, proven clauses in a formula out.
//!
//! With its [implied needs](crate::planning::analysis::implied_needs) a task has a graph with more
//! mutexes. The encoding does not trust those. But they are inductive together with the rules
//! behind the needs, so each follows by a short search from those of the level before.

use super::clauses::Variables;
use crate::control::Control;
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::implied_needs::Stronger;
use crate::planning::ground::{AtomId, GroundTask, Level};
use crate::planning::limits::Halt;
use crate::sat::lemmas::Prover;

pub(super) fn add(
    task: &GroundTask,
    stronger: &Stronger,
    levels: &[Variables],
    prover: &mut Prover,
    control: &Control,
) -> Result<(), Halt> {
    let [mut known, mut graph] =
        [task, &stronger.task].map(|it| Graph::new(it, Default::default()));
    let rules = strongest_rules(stronger);
    for (variables, level) in levels.iter().zip(0 as Level..).skip(1) {
        known.expand_to(level, control)?;
        graph.expand_to(level, control)?;
        let (known, layer, atoms) = (known.layer(level), graph.layer(level), &variables.atoms);
        for (op, runs) in variables.ops.entries().filter_map(|(op, it)| Some((op, (*it)?))) {
            if graph.op_level(op) > level {
                prover.prove(&[-runs]);
            }
        }
        for (atom, holds) in atoms.entries().filter_map(|(atom, it)| Some((atom, (*it)?))) {
            if !layer.present().contains(atom) {
                prover.prove(&[-holds]);
                continue;
            }
            let rivals = layer.mutexes(atom).without(known.mutexes(atom));
            for rival in rivals.take_while(|&it| it < atom).filter_map(|it| atoms[it]) {
                prover.prove(&[-holds, -rival]);
            }
        }
        for (premises, conclusion) in rules.iter().filter(|it| layer.admits(&it.0)) {
            let denials = premises.iter().filter_map(|&it| atoms[it]).map(|it| -it);
            prover.prove(&Vec::from_iter(denials.chain(atoms[*conclusion])));
        }
        control.check()?;
    }
    Ok(())
}

/// The premises and the conclusion of each rule that has no premise to spare.
fn strongest_rules(stronger: &Stronger) -> Vec<([AtomId; 2], AtomId)> {
    let mut strongest = Vec::new();
    for (conclusion, all) in stronger.rules.entries() {
        let suffices = |atom| all.binary_search(&[atom, atom]).is_ok();
        let is_lean = |&&[one, other]: &&[_; 2]| one == other || !suffices(one) && !suffices(other);
        strongest.extend(all.iter().filter(is_lean).map(|&premises| (premises, conclusion)));
    }
    strongest
}
