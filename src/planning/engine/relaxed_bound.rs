//! The max heuristic (Bonet and Geffner 2001) of the initial state: the steps that the goal needs
//! even if nothing is deleted. It is weak, but takes one pass over a task of any size.

use super::{Context, Evidence, Exchange, Started};
use crate::planning::ground::NEVER;

/// Posts the bound, and that is all that it has to do.
pub(crate) fn start<'a>(context: &'a Context, exchange: &dyn Exchange) -> Started<'a> {
    let task = context.analyses.task;
    let (levels, _) = context.analyses.relaxed().levels(task.init.row(), NEVER);
    // That there is no plan at all, other engines show as fast and explain better.
    let reached = task.goal.iter().map(|&atom| levels[atom.into()]).filter(|&it| it != NEVER);
    exchange.post_lower_bound(reached.max().unwrap_or(0), Evidence::Graph);
    Ok(None)
}
