//! A goal that is never reached, what it lacks, what that lacks, and how this ends.

use serde::Serialize;

use crate::planning::ground::Unreached;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Chain {
    /// The goal first. Each is here once.
    pub lacks: Vec<String>,
    /// For each lack, an action that adds it and needs the next, or `None` for a rule. The last
    /// lack has one only if the chain ends in a circle or in rivals.
    pub actions: Vec<Option<String>>,
    pub end: End,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum End {
    /// Nothing adds or derives the last lack.
    Unmade,
    /// The last action needs the lack at this place.
    Circle { place: usize },
    /// The last action needs two atoms that stay mutex.
    Rivals { atoms: [String; 2] },
    /// The last lack is never met, and was not followed further.
    Unmet,
}

impl Chain {
    /// `rivals` are the two atoms that the last entry of the chain stands for, if it does.
    pub(super) fn new(unreached: Unreached, rivals: Option<[String; 2]>) -> Self {
        let Unreached { chain: mut lacks, actions, is_circle, is_dead_end, .. } = unreached;
        let last = lacks.pop_if(|_| is_circle || rivals.is_some());
        let end = match (rivals, lacks.iter().position(|lack| Some(lack) == last.as_ref())) {
            (Some(atoms), _) => End::Rivals { atoms },
            (_, Some(place)) => End::Circle { place },
            _ if is_dead_end => End::Unmade,
            _ => End::Unmet,
        };
        Self { lacks, actions, end }
    }
}
