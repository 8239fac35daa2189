//! Path consistency in the literal encoding, standard and modified: sequences of clauses in, binary
//! clauses out.
//!
//! A model picks a true literal, a *support*, from each clause of a sequence, and no two of them
//! conflict. That is a path from the first clause to the last. So if no path joins a support of the
//! first clause to one of the last, the two are never both true. The modified test also uses that
//! such a path can visit a layer only so often.

mod layers;
mod selection;
mod sequence;
mod visits;

use indexmap::IndexSet;

use crate::sat::budget::{Budget, Flow};
use crate::sat::conflicts::Conflicts;
use crate::sat::database::Database;
use crate::sat::literal::Lit;
use crate::sat::{Options, Pass};
use layers::Layers;
use selection::Selector;
use sequence::Sequence;

/// Pairs that are in no model, the lesser literal first. A literal that is in no model is paired with itself.
pub(in crate::sat) type Pairs = IndexSet<(Lit, Lit), rustc_hash::FxBuildHasher>;

/// Runs [`Pass::Path`] or [`Pass::ModifiedPath`], and puts what it filters into `pairs`.
pub(in crate::sat) fn run(
    pass: Pass,
    database: &mut Database,
    conflicts: &Conflicts,
    options: &Options,
    pairs: &mut Pairs,
    budget: &mut Budget,
) -> Flow {
    let mut selector = Selector::new(database, conflicts, options.seed);
    let ending = (0..options.sequences).try_for_each(|_| {
        let Some(sequence) = selector.next(database.clauses(), budget)? else { return Ok(()) };
        let layers = if pass == Pass::ModifiedPath {
            Layers::of(&sequence)
        } else {
            Layers::none(&sequence)
        };
        filter(&sequence, &layers, database, pairs, budget)
    });
    pairs.iter().try_for_each(|&(a, b)| database.derive(&[!a, !b], pass))?;
    ending
}

fn filter(
    sequence: &Sequence,
    layers: &Layers,
    database: &mut Database,
    pairs: &mut Pairs,
    budget: &mut Budget,
) -> Flow {
    let last = sequence.len() - 1;
    for start in sequence.supports_of(0) {
        let reached = visits::reachable(sequence, layers, start, budget)?;
        let first = sequence.literal(start);
        let known = pairs.len();
        for end in sequence.supports_of(last) {
            if !reached.contains(end) && !sequence.conflict(start, end) {
                let second = sequence.literal(end);
                pairs.insert((first.min(second), first.max(second)));
            }
        }
        if !sequence.supports_of(last).any(|end| reached.contains(end)) {
            pairs.insert((first, first));
        }
        // Clause by clause, each support out of reach is refuted by propagating the one before.
        if pairs.len() > known && database.proof.is_some() {
            let inner = (2..last).flat_map(|position| sequence.supports_of(position));
            for support in inner.filter(|&support| !reached.contains(support)) {
                database.log(&[!first, !sequence.literal(support)]);
            }
        }
    }
    Ok(())
}
