//! Shortens the best plan by searching from scratch, each time in another random order (Gomes,
//! Selman and Kautz 1998).
//!
//! The first plan comes from whichever search is fastest, and may take a detour that no change to a
//! part of it undoes. This uses the search whose plans are shortest.

use super::any_plan::{Advance, Search, check_memory};
use super::best_first_width::{BestFirstWidth, TieBreak};
use crate::planning::Technique;
use crate::planning::engine::improve::{TrackRecord, tighten};
use crate::planning::engine::{Context, Exchange, SearchEngine, Started};
use crate::planning::ground::deorder;
use crate::planning::limits::Halt;
use crate::planning::stats::Stats;

pub(crate) fn start<'a>(context: &'a Context, _: &dyn Exchange) -> Started<'a> {
    let options = context.analyses.options;
    let restarts = || Restarts {
        context,
        search: BestFirstWidth::new(context, TieBreak::Depth),
        earlier_ticks: 0,
        record: TrackRecord::new(&options.tuning),
    };
    let is_on = options.uses(Technique::Shortening) && options.uses(Technique::Greedy);
    Ok(is_on.then(|| Box::new(restarts()) as _))
}

struct Restarts<'a, 'task> {
    context: &'a Context<'task>,
    search: BestFirstWidth<'a>,
    /// Of the searches before this one.
    earlier_ticks: u64,
    record: TrackRecord,
}

impl SearchEngine for Restarts<'_, '_> {
    fn name(&self) -> &'static str {
        "restarts"
    }

    fn run(&mut self, exchange: &dyn Exchange, ticks: u64) -> Result<(), Halt> {
        let (analyses, end) = (&self.context.analyses, self.ticks() + ticks);
        while self.ticks() < end && exchange.is_open()? {
            let Advance::Plan(actions) = self.search.advance() else { continue };
            let mut plan = deorder(analyses.task, actions);
            self.earlier_ticks += tighten(
                analyses.task,
                &mut plan,
                analyses.options.tuning.elimination,
                analyses.control,
            )?;
            if exchange.upper_bound().is_none_or(|best| plan.len() < best as usize) {
                exchange.post_plan(plan);
                self.record.note_success(self.ticks());
            }
            self.earlier_ticks += self.search.ticks();
            self.search = BestFirstWidth::new(self.context, TieBreak::Depth);
        }
        Ok(check_memory(analyses.options, analyses.control, self.search.bytes())?)
    }

    fn ticks(&self) -> u64 {
        self.earlier_ticks + self.search.ticks()
    }

    fn is_trailing(&self, _: Option<&str>) -> bool {
        self.record.is_stale(self.ticks())
    }

    fn is_finished(&self) -> bool {
        false
    }

    fn record(&self, _: &mut Stats) {}
}
