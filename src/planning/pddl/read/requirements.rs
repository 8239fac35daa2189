//! Compares the requirements that a task declares with those that it uses.
//!
//! Only use counts: an unused requirement is harmless, and a missing one is a warning.

use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::Node;
use crate::planning::pddl::wording::suggestion;

pub(super) const TYPING: &str = ":typing";
pub(super) const NEGATION: &str = ":negative-preconditions";
pub(super) const DISJUNCTION: &str = ":disjunctive-preconditions";
pub(super) const EQUALITY: &str = ":equality";
pub(super) const EXISTS: &str = ":existential-preconditions";
pub(super) const FORALL: &str = ":universal-preconditions";
pub(super) const CONDITIONAL: &str = ":conditional-effects";
pub(super) const COSTS: &str = ":action-costs";
pub(super) const NUMBERS: &str = ":numeric-fluents";
pub(super) const RULES: &str = ":derived-predicates";

const ADL: &[&str] = &[TYPING, NEGATION, DISJUNCTION, EQUALITY, EXISTS, FORALL, CONDITIONAL];

/// Each known requirement, with the others that it brings.
const KNOWN: &[(&str, &[&str])] = &[
    (":strips", &[]),
    (TYPING, &[]),
    (NEGATION, &[]),
    (DISJUNCTION, &[NEGATION]),
    (EQUALITY, &[]),
    (EXISTS, &[]),
    (FORALL, &[]),
    (CONDITIONAL, &[]),
    (COSTS, &[]),
    (":quantified-preconditions", &[EXISTS, FORALL]),
    (":adl", ADL),
    (":ucpop", ADL),
    (":fluents", &[NUMBERS, COSTS]),
    (NUMBERS, &[COSTS]),
    (":object-fluents", &[]),
    (RULES, &[]),
    (":domain-axioms", &[RULES]),
    (":durative-actions", &[]),
    (":duration-inequalities", &[]),
    (":continuous-effects", &[]),
    (":timed-initial-literals", &[]),
    (":time", &[]),
    (":preferences", &[]),
    (":constraints", &[]),
    (":non-deterministic", &[]),
    (":probabilistic-effects", &[]),
    (":rewards", &[]),
    (":hierarchy", &[]),
    (":multi-agent", &[]),
];

/// The requirements that were declared, or already warned of.
#[derive(Default)]
pub(super) struct Requirements(rustc_hash::FxHashSet<&'static str>);

impl Requirements {
    pub fn declare(&mut self, source: &Source, section: Node) {
        for word in section.into_inner().map(|node| node.as_str()) {
            if let Some(&(name, implied)) = KNOWN.iter().find(|(name, _)| *name == word) {
                self.0.insert(name);
                self.0.extend(implied);
            } else if word == ":open-world" {
                source.warning(
                    word,
                    "`:open-world` is ignored: an atom that `:init` does not list is false",
                );
            } else {
                source.report(None, Some(word), format!("unknown requirement `{word}`"), || {
                    suggestion(word, KNOWN.iter().map(|&(name, _)| name))
                });
            }
        }
    }

    /// Notes that the text `at` uses `requirement`.
    pub fn need(&mut self, requirement: &'static str, source: &Source, at: &str) {
        if self.0.insert(requirement) {
            source
                .warning(at, format!("`{requirement}` is used but is not among the requirements"));
        }
    }
}
