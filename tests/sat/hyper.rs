//! Hyper-resolution beside a plain k-consistency that shares nothing with it.

use std::collections::BTreeSet;

use cliqueplan::generate::formulas::chain;
use cliqueplan::sat::{Formula, Pass};
use fastrand::Rng;

use crate::samples::{Builder, Encoding};
use crate::{only, preprocess};

const VARIABLES: usize = 6;

/// A value or none for each variable.
type Partial = [Option<usize>; VARIABLES];

struct Csp {
    values: usize,
    /// Lists of (variable, value).
    forbidden: Vec<Vec<(usize, usize)>>,
}

impl Csp {
    fn random(random: &mut Rng, arity: usize) -> Self {
        let values = random.usize(2..=3);
        let tuple = |random: &mut Rng| {
            let scope = random.choose_multiple(0..VARIABLES, arity);
            scope.into_iter().map(|variable| (variable, random.usize(..values))).collect()
        };
        let typical = values.pow(arity as u32) * values * arity;
        let count = random.usize(typical / 2..3 * typical / 2);
        Self { values, forbidden: (0..count).map(|_| tuple(random)).collect() }
    }

    fn direct_encoding(&self) -> Formula {
        let mut builder = Builder::new(0);
        let domains = [(); VARIABLES].map(|()| builder.fresh(self.values));
        for domain in &domains {
            builder.add(domain);
            builder.at_most_one(domain, Encoding::Pairwise);
        }
        for tuple in &self.forbidden {
            builder.formula.add_clause(tuple.iter().map(|&(at, value)| -domains[at][value]));
        }
        builder.formula
    }

    /// Starts from all partial solutions on up to k + 1 variables. Drops one on up to k that cannot
    /// be extended to some variable, and one that extends a dropped one.
    fn is_emptied_by_consistency(&self, k: usize) -> bool {
        let size = |partial: &Partial| partial.iter().flatten().count();
        let with = |mut partial: Partial, variable: usize, value| {
            partial[variable] = value;
            partial
        };
        let mut kept = BTreeSet::from([[None; VARIABLES]]);
        for variable in 0..VARIABLES {
            for partial in kept.clone().into_iter().filter(|partial| size(partial) <= k) {
                kept.extend((0..self.values).map(|value| with(partial, variable, Some(value))));
            }
        }
        kept.retain(|p| !self.forbidden.iter().any(|t| t.iter().all(|&(v, x)| p[v] == Some(x))));
        loop {
            let before = kept.clone();
            kept.retain(|&partial| {
                (0..VARIABLES).all(|variable| {
                    let has = |value| before.contains(&with(partial, variable, value));
                    has(None) && (size(&partial) > k || (0..self.values).map(Some).any(has))
                })
            });
            if kept == before {
                return kept.is_empty();
            }
        }
    }
}

fn is_refuted(formula: &Formula, width: usize) -> bool {
    let mut options = only(&[Pass::Hyper]);
    options.width = width;
    preprocess(formula, &options).refutation.is_some()
}

#[test]
fn the_closure_is_k_consistency() {
    let mut random = Rng::with_seed(1);
    for (k, arity) in [(1, 2), (2, 2), (3, 2), (2, 3), (3, 3)] {
        let mut outcomes = [0, 0];
        for _ in 0..150 {
            let csp = Csp::random(&mut random, arity);
            let is_emptied = csp.is_emptied_by_consistency(k);
            assert_eq!(
                is_refuted(&csp.direct_encoding(), k),
                is_emptied,
                "{k} {:?}",
                csp.forbidden
            );
            outcomes[usize::from(is_emptied)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count >= 3), "{k}, {arity}: {outcomes:?}");
    }
}

#[test]
fn a_chain_needs_the_width_of_its_tree_decomposition() {
    let formula = chain(2, 4).unwrap();
    assert_eq!(formula.variable_count(), 16 * 4);
    assert!(is_refuted(&formula, 3));
    assert!(!is_refuted(&formula, 2));
}
