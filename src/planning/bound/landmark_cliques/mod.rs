//! A bound from landmarks that cannot share a step. The manual calls it *counting*.
//!
//! The atoms imply [`events`], such as the first time that a landmark becomes true. Two events
//! cannot share a step if one must come first, or if all their achievers are mutex. A clique of `n`
//! such events takes `n` different steps; if none can happen before step `e`, the last is in step
//! `e + n - 1` or later.
//!
//! This is the clique count of projection consistency, applied across steps and not within one. It
//! sees one clique at a time, and so one machine. For several, see [`super::shared_jobs`].

mod events;

use std::cmp::Reverse;
use std::sync::Arc;

use events::Events;

use super::{Argument, Job, LowerBound, Workload};
use crate::bits::Bits;
use crate::contribution::Vertex;
use crate::contribution::cover::Cover;
use crate::index::indices;
use crate::planning::analysis::Analyses;
use crate::planning::ground::{AtomId, Level};
use crate::planning::limits::Halt;

#[derive(Clone)]
struct LandmarkCliques {
    events: Arc<Events>,
    /// Orders in which to pick events greedily: each a clique of the goal, and then all others.
    orders: Vec<Vec<Vertex>>,
    /// The events that the current atoms imply.
    implied: Bits<Vertex>,
    candidates: Bits<Vertex>,
    clique: Bits<Vertex>,
    /// The clique behind the last bound.
    best: Bits<Vertex>,
}

pub(super) fn build(analyses: &Analyses) -> Result<Option<Box<dyn LowerBound>>, Halt> {
    let (graph, tuning) = (analyses.graph()?, analyses.options.tuning.landmarks);
    if graph.goal_level().is_none() {
        return Ok(None);
    }
    let Some(landmarks) = analyses.landmarks()? else { return Ok(None) };
    let Some(events) = Events::find(graph, landmarks, tuning, analyses.control)? else {
        return Ok(None);
    };
    let [mut implied, candidates, clique, best] = Default::default();
    events.collect_implied(graph.task.goal.iter().copied(), &mut implied);
    let orders = picking_orders(&events, &implied, tuning.cliques_per_sub_goal);
    let events = Arc::new(events);
    Ok(Some(Box::new(LandmarkCliques { events, orders, implied, candidates, clique, best })))
}

/// A sub-goal implies much the same events as the goal, so the goal's largest cliques are good
/// starts for it. After a clique's members come the events that fit most of them.
fn picking_orders(events: &Events, of_goal: &Bits<Vertex>, count: usize) -> Vec<Vec<Vertex>> {
    let conflicts = &events.cannot_share_step;
    let cover = Cover::greedy(conflicts, of_goal.row());
    let mut cliques: Vec<&[Vertex]> = cover.cliques().entries().map(|(_, it)| it).collect();
    cliques.sort_by_key(|clique| Reverse(clique.len()));
    let order_for = |clique: &[Vertex]| {
        let members = Bits::of(conflicts.rows(), clique.iter().copied());
        let mut order: Vec<Vertex> = indices(conflicts.rows()).collect();
        order.sort_by_cached_key(|&event| {
            let fit = conflicts.row(event).count_common(members.row());
            Reverse((members.contains(event), fit))
        });
        order
    };
    cliques.into_iter().take(count).map(order_for).collect()
}

impl LowerBound for LandmarkCliques {
    fn steps(&mut self, atoms: &[AtomId], _known: Level) -> Level {
        let events = &*self.events;
        events.collect_implied(atoms.iter().copied(), &mut self.implied);
        self.best.reset(events.list.len());
        let mut most = 0;
        for order in &self.orders {
            self.candidates.assign(self.implied.row());
            self.clique.reset(events.list.len());
            for &event in order {
                if self.candidates.contains(event) {
                    self.clique.insert(event);
                    self.candidates.intersect(events.cannot_share_step.row(event));
                }
            }
            let steps = events.earliest_end(self.clique.iter());
            if steps > most {
                most = steps;
                std::mem::swap(&mut self.best, &mut self.clique);
            }
        }
        most
    }

    /// Drops each atom without which enough of the best clique is still implied.
    fn shrink(&mut self, atoms: &mut Vec<AtomId>, level: Level) -> Option<Level> {
        let mut steps_without = |atoms: &[AtomId], dropped: Option<AtomId>| {
            let kept = atoms.iter().copied().filter(|&atom| Some(atom) != dropped);
            self.events.collect_implied(kept, &mut self.implied);
            self.events.earliest_end(self.best.row().common(self.implied.row()))
        };
        for position in (0..atoms.len()).rev() {
            if steps_without(atoms, Some(atoms[position])) > level {
                atoms.remove(position);
            }
        }
        Some(steps_without(atoms, None))
    }

    /// The clique comes latest first, so the events up to one of them all wait for its step.
    fn argument(&mut self, atoms: &[AtomId], level: Level) -> Option<Argument> {
        self.steps(atoms, level);
        let clique: Vec<_> = self.best.iter().map(|event| &self.events.list[event]).collect();
        let ends_late = |&place: &usize| clique[place].earliest + place as Level > level;
        let first = (0..clique.len()).rev().find(ends_late)?;
        let events = clique[..=first].iter().rev().map(|event| (event.atom, event.is_repeat));
        Some(Argument::DistinctSteps { events: events.collect(), earliest: clique[first].earliest })
    }

    /// The first times among the best clique, as the jobs of one machine.
    fn workloads(&mut self, atoms: &[AtomId], level: Level) -> Vec<Workload> {
        self.steps(atoms, level);
        let events = self.best.iter().map(|it| &self.events.list[it]).filter(|it| !it.is_repeat);
        let jobs =
            events.map(|it| Job { atoms: vec![it.atom], modes: vec![(0, it.achievers.clone())] });
        vec![Workload { jobs: jobs.collect(), gap: 1, is_needed: true }]
    }

    fn boxed_clone(&self) -> Box<dyn LowerBound> {
        Box::new(self.clone())
    }
}
