//! The events that plans must hold, and which pairs of them cannot share a step.
//!
//! An event is the step in which a landmark is first reached, or one in which it is reached again:
//! LAMA's landmarks that are *required again* (Richter and Westphal 2010). If a robot starts in a
//! room, must leave it to fetch a ball, and is needed there afterwards, then leaving *undoes* the
//! atom of its being in the room, and coming back is a *repeat* of that atom.

use crate::bits::{BitMatrix, Bits};
use crate::contribution::Vertex;
use crate::control::{Control, Stop};
use crate::index::{IdVec, Idx};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::landmarks::Landmarks;
use crate::planning::ground::{AtomId, Level, NEVER, OpId};
use crate::planning::tuning::LandmarkTuning;

/// A step in which an achiever of `atom` runs.
#[derive(Clone, Debug)]
pub(super) struct Event {
    pub atom: AtomId,
    /// Whether this makes the atom true again, after it was true and then false.
    pub is_repeat: bool,
    /// The first step in which it can happen.
    pub earliest: Level,
    pub achievers: Vec<OpId>,
}

pub(super) struct Events {
    /// Latest `earliest` first.
    pub list: IdVec<Vertex, Event>,
    /// The events that must have happened by the time that an atom is true.
    implied_by: BitMatrix<AtomId, Vertex>,
    /// For a repeat, the events after which its atom has been true and is false.
    undone_by: BitMatrix<Vertex, Vertex>,
    repeat_of: IdVec<AtomId, Option<Vertex>>,
    pub cannot_share_step: BitMatrix<Vertex, Vertex>,
}

impl Events {
    /// The events behind the goal, or `None` if there are too many. `graph` must be at its
    /// fixed point, and admit the goal.
    pub fn find(
        graph: &Graph,
        landmarks: &Landmarks,
        tuning: LandmarkTuning,
        control: &Control,
    ) -> Result<Option<Self>, Stop> {
        let behind_goal = landmarks.behind(&graph.task.goal);
        if behind_goal.count() > tuning.max_landmarks {
            return Ok(None);
        }
        let finder = Finder { graph, landmarks, top: graph.top() + 1 };
        let mut events = finder.list(&behind_goal);
        finder.find_implications(&mut events);
        finder.find_exclusions(&mut events, tuning.max_achiever_pairs, control)?;
        Ok(Some(events))
    }

    /// Sets `implied` to the events of any plan that makes `atoms` true together.
    pub fn collect_implied(
        &self,
        atoms: impl Iterator<Item = AtomId> + Clone,
        implied: &mut Bits<Vertex>,
    ) {
        implied.reset(self.list.len());
        atoms.clone().for_each(|atom| implied.unite(self.implied_by.row(atom)));
        for repeat in atoms.filter_map(|atom| self.repeat_of[atom]) {
            if implied.intersects(self.undone_by.row(repeat)) {
                implied.insert(repeat);
            }
        }
    }

    /// The first step in which the last event of `clique`, given latest first, can happen.
    pub fn earliest_end(&self, clique: impl Iterator<Item = Vertex>) -> Level {
        let ends = clique.zip(0..).map(|(event, later)| self.list[event].earliest + later);
        ends.max().unwrap_or(0)
    }
}

struct Finder<'a> {
    graph: &'a Graph<'a>,
    landmarks: &'a Landmarks,
    /// A step past the fixed point.
    top: Level,
}

impl Finder<'_> {
    fn list(&self, behind_goal: &Bits<AtomId>) -> Events {
        let (graph, atoms) = (self.graph, self.graph.task.atom_count());
        let event = |atom, is_repeat, achievers: Vec<OpId>| {
            let earliest = achievers.first().map(|&op| graph.op_level(op))?;
            Some(Event { atom, is_repeat, earliest, achievers })
        };
        let first = |atom| event(atom, false, self.landmarks.first_achievers(graph, atom));
        let mut list: Vec<Event> = behind_goal.iter().filter_map(first).collect();
        let mut may_repeat = Bits::of(atoms, graph.task.goal.iter().copied());
        list.iter().for_each(|event| may_repeat.insert_all(self.shared_needs(event)));
        let again = |atom| event(atom, true, graph.achievers(atom, NEVER).to_vec());
        let is_undone = |&atom: &AtomId| list.iter().any(|event| self.undoes(event, atom));
        let repeats: Vec<Event> = may_repeat.iter().filter(is_undone).filter_map(again).collect();
        list.extend(repeats);
        list.sort_by_key(|event| std::cmp::Reverse(event.earliest));
        let count = list.len();
        Events {
            list: list.into(),
            implied_by: BitMatrix::empty(atoms, count),
            undone_by: BitMatrix::empty(count, count),
            repeat_of: IdVec::filled(None, atoms),
            cannot_share_step: BitMatrix::empty(count, count),
        }
    }

    fn shared_needs<'e>(&'e self, event: &'e Event) -> impl Iterator<Item = AtomId> + 'e {
        let needs = &self.graph.task.ops.needs;
        let is_shared = |atom: &AtomId| event.achievers.iter().all(|&op| needs[op].contains(atom));
        needs[event.achievers[0]].iter().copied().filter(is_shared)
    }

    /// Whether `atom` has been true before the first-time `event`, and is false right after it.
    fn undoes(&self, event: &Event, atom: AtomId) -> bool {
        !event.is_repeat
            && (self.graph.task.init.contains(atom) || self.is_before(atom, event.atom))
            && event.achievers.iter().all(|&op| self.graph.falsifies(op, atom, self.top))
    }

    fn is_before(&self, earlier: AtomId, later: AtomId) -> bool {
        earlier != later && self.landmarks.of(later).contains(earlier)
    }

    /// Fills in what each atom implies, in three passes: which events undo each repeat's atom, what
    /// reaching each landmark takes, and the union of that over each atom's landmarks.
    fn find_implications(&self, events: &mut Events) {
        let atoms = self.graph.task.atom_count();
        for (id, event) in events.list.entries().filter(|(_, event)| event.is_repeat) {
            events.repeat_of[event.atom] = Some(id);
            let undoers = events.list.entries().filter(|(_, other)| self.undoes(other, event.atom));
            events.undone_by.row_mut(id).insert_all(undoers.map(|(undoer, _)| undoer));
        }
        // Reaching a landmark takes its own event. If all its achievers need an atom that an
        // earlier landmark has undone, that atom must be reached again in between, so it takes that
        // too.
        let mut implies: IdVec<AtomId, Vec<Vertex>> = IdVec::filled(Vec::new(), atoms);
        for (id, event) in events.list.entries().filter(|(_, event)| !event.is_repeat) {
            let is_due = |&again: &Vertex| {
                let mut undoers = events.undone_by.row(again).members();
                undoers.any(|undoer| self.is_before(events.list[undoer].atom, event.atom))
            };
            let repeats = self.shared_needs(event).filter_map(|need| events.repeat_of[need]);
            implies[event.atom] = repeats.filter(is_due).chain([id]).collect();
        }
        for atom in implies.ids() {
            let implied = self.landmarks.of(atom).members().flat_map(|mark| &implies[mark]);
            events.implied_by.row_mut(atom).insert_all(implied.copied());
        }
    }

    fn find_exclusions(
        &self,
        events: &mut Events,
        max_pairs: usize,
        control: &Control,
    ) -> Result<(), Stop> {
        let mut comparisons = 0;
        for (id, event) in events.list.entries() {
            control.check()?;
            for (other_id, other) in events.list.entries().take(id.index()) {
                let mut is_mutex = |one: OpId, another: OpId| {
                    comparisons += 1;
                    comparisons < max_pairs && self.graph.op_mutex(one, another, self.top).is_some()
                };
                let is_exclusive = self.is_ordered(event, other)
                    || self.is_ordered(other, event)
                    || event
                        .achievers
                        .iter()
                        .all(|&a| other.achievers.iter().all(|&b| is_mutex(a, b)));
                if is_exclusive {
                    events.cannot_share_step.row_mut(id).insert(other_id);
                    events.cannot_share_step.row_mut(other_id).insert(id);
                }
            }
        }
        Ok(())
    }

    /// An atom's landmarks come before its first time, which comes before its repeat.
    fn is_ordered(&self, earlier: &Event, later: &Event) -> bool {
        !earlier.is_repeat && self.landmarks.of(later.atom).contains(earlier.atom)
    }
}
