//! A keyword to the name of the feature that it belongs to, for the features that we lack.

pub(super) const OBJECT_FLUENTS: &str = "object fluents";
pub(super) const UNCERTAINTY: &str = "nondeterministic effects and uncertain initial states";

/// For the keyword of a section.
pub(super) fn section(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        ":axiom" => "the axioms of PDDL 1.2 (write `:derived`)",
        ":durative-action" => "durative actions",
        ":process" | ":event" => "processes and events (PDDL+)",
        ":constraints" | ":safety" => "trajectory constraints",
        ":task" | ":method" | ":htn" => "hierarchical tasks and methods (HDDL)",
        ":goal-reward" | ":horizon" => "probabilistic effects and rewards",
        ":sensor" | ":observation" => "sensing actions",
        ":extends" => "domains that extend others",
        ":timeless" | ":situation" | ":domain-variables" => {
            "the `:timeless`, `:situation` and `:domain-variables` sections of PDDL 1.2"
        }
        _ => return None,
    })
}

/// For a keyword inside an action or a declaration.
pub(super) fn field(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        ":vars" => "local variables (`:vars`)",
        ":duration" => "durative actions",
        ":observe" => "sensing actions",
        ":agent" | ":private" => "multi-agent tasks",
        ":expansion" => "action expansions",
        _ => return None,
    })
}

/// For the first word of a formula, where that is no declared predicate.
pub(super) fn operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "preference" => "preferences",
        "always" | "sometime" | "within" | "at-most-once" | "sometime-after"
        | "sometime-before" | "always-within" | "hold-during" | "hold-after" => {
            "trajectory constraints"
        }
        "oneof" | "unknown" => UNCERTAINTY,
        "probabilistic" => "probabilistic effects and rewards",
        _ => return None,
    })
}
