//! The search for one step: supporters whose needs hold no nogood of the level below.
//!
//! The core's backjumping search picks the supporters. This module adds the nogoods to it as a
//! propagator, and turns the needs of a refused solution into the decisions to blame.

use super::activity::Activity;
use super::nogoods::{Needs, Nogoods};
use super::supports::{Supports, Workspace};
use super::symmetric_supporters::SymmetricSupporters;
use crate::bits::{BitMatrix, Bits, Row};
use crate::contribution::incidence::Incidence;
use crate::contribution::instance::{Effort, Instance};
use crate::contribution::search::{Search, SearchStatus};
use crate::contribution::trail::{Conflict, Depth, Trail};
use crate::contribution::{Consistency, Symbol, Vertex};
use crate::index::{IdVec, Idx};
use crate::planning::analysis::graph::Graph;
use crate::planning::analysis::symmetry::Symmetry;
use crate::planning::bound::{Due, LowerBounds};
use crate::planning::ground::{ActionId, AtomId, Level, OpId, StepMember};
use crate::planning::tuning::BackwardTuning;

/// What the searches of all steps share.
pub(super) struct Shared<'a> {
    pub graph: Graph<'a>,
    pub symmetry: Option<&'a Symmetry>,
    pub consistency: Consistency,
    pub tuning: BackwardTuning,
    pub nogoods: Nogoods,
    pub activity: Activity,
    pub effort: Effort,
    /// Operators and goal atoms looked at while setting up steps.
    pub setup_items: u64,
    pub workspace: Workspace,
}

/// The atoms that the picked supporters need, in the order of the decisions.
#[derive(Default)]
struct NeedTrail {
    set: Bits<AtomId>,
    atoms: Vec<AtomId>,
    first_needed_at: IdVec<AtomId, Depth>,
    /// After each decision, the atoms that some supporter needs and that are mutex with no need.
    possible: BitMatrix<Depth, AtomId>,
    /// How many of `atoms` have been propagated through the nogoods.
    propagated: usize,
}

impl NeedTrail {
    #[inline(always)]
    fn blame(&self, atoms: &[AtomId], trail: &mut Trail) {
        trail.reason.clear();
        atoms.iter().for_each(|&atom| trail.blame_decision(self.first_needed_at[atom]));
    }
}

#[derive(Default)]
pub(super) struct Step {
    supports: Supports,
    search: Search,
    needs: NeedTrail,
    images: SymmetricSupporters,
    /// Operators to try before persistence and the others, in rising order, once it has asked.
    advised: Option<Vec<OpId>>,
}

impl Step {
    /// Starts on the sorted `goal`, which `level` must admit.
    pub fn start(&mut self, shared: &mut Shared, goal: &[AtomId], level: Level) {
        let setup_items = self.supports.rebuild(&shared.graph, goal, level, &mut shared.workspace);
        shared.setup_items += (setup_items + goal.len()) as u64;
        let (needs, atoms) = (&mut self.needs, shared.graph.task.atom_count());
        needs.set.reset(atoms);
        needs.atoms.clear();
        needs.possible.reset(0, atoms);
        needs.first_needed_at.grow(Depth::new(0), atoms);
        needs.propagated = 0;
        self.images.forget();
        self.advised = None;
        self.search.start(
            &self.supports.incidence,
            goal.len(),
            shared.consistency,
            shared.tuning.projection,
        );
    }

    pub fn level(&self) -> Level {
        self.supports.level
    }

    /// Asks `bounds` which operators are due, unless it has. If any are, it starts over with those
    /// first, and returns true.
    pub fn take_advice(&mut self, shared: &mut Shared, bounds: &mut LowerBounds) -> bool {
        if self.advised.is_some() {
            return false;
        }
        let (goal, level) = (self.supports.goal.clone(), self.level());
        let Due { mut ops, atoms } = bounds.advise(&goal, level);
        ops.extend(atoms.iter().flat_map(|&atom| shared.graph.achievers(atom, level)));
        ops.sort_unstable();
        if !ops.is_empty() {
            self.start(shared, &goal, level);
        }
        !self.advised.insert(ops).is_empty()
    }

    pub fn run(&mut self, shared: &mut Shared, node_limit: u64) -> SearchStatus {
        let mut effort = shared.effort;
        let Self { supports, search, needs, images, advised } = self;
        let mut instance = StepInstance {
            supports,
            needs,
            images,
            advised: advised.as_deref().unwrap_or_default(),
            shared,
        };
        let status = search.run(&mut instance, &mut effort, node_limit);
        shared.effort = effort;
        status
    }

    /// What the solution needs a level lower, in rising order.
    pub fn sub_goal(&self, atoms: &mut Vec<AtomId>) {
        atoms.clear();
        atoms.extend(self.needs.set.iter());
    }

    /// Whether the solution needs the whole of this step's goal a level lower.
    pub fn needs_whole_goal(&self) -> bool {
        self.supports.goal.iter().all(|&atom| self.needs.set.contains(atom))
    }

    /// Refuses the solution, because it needs all of `nogood`.
    pub fn reject(&mut self, nogood: &[AtomId]) {
        self.needs.blame(nogood, &mut self.search.trail);
        // A deeper step may have moved the watches, and the new nogood has not been propagated.
        self.needs.propagated = 0;
        self.search.reject();
    }

    /// After a failure, the atoms of the goal that caused it, in rising order.
    pub fn nogood(&self, graph: &Graph, nogood: &mut Vec<AtomId>) {
        self.supports.nogood(graph, self.search.trail.blamed_symbols(), nogood);
    }

    /// The actions of the solution.
    pub fn actions(&self, graph: &Graph) -> Vec<ActionId> {
        self.supports.actions(graph.task, self.search.trail.picked())
    }
}

/// A step together with the shared state, as the core's search sees it.
struct StepInstance<'s, 'a> {
    supports: &'s mut Supports,
    needs: &'s mut NeedTrail,
    images: &'s mut SymmetricSupporters,
    advised: &'s [OpId],
    shared: &'s mut Shared<'a>,
}

impl Instance for StepInstance<'_, '_> {
    #[inline(always)]
    fn incidence(&self) -> &Incidence {
        &self.supports.incidence
    }

    #[inline(always)]
    fn conflicts(&mut self, vertex: Vertex) -> Row<'_, Vertex> {
        self.supports.conflicts_of(&self.shared.graph, vertex)
    }

    #[inline(always)]
    fn demands(&self, vertex: Vertex) -> &[Symbol] {
        &self.supports.demands[vertex]
    }

    /// The choices that supporters demand come after all atoms.
    #[inline(always)]
    fn weight(&self, symbol: Symbol) -> f32 {
        let atom = self.supports.goal.get(symbol.index());
        atom.map_or(f32::MIN_POSITIVE, |&atom| self.shared.activity.of(atom))
    }

    #[inline(always)]
    fn prefers(&self, vertex: Vertex) -> bool {
        let is_advised = |op| self.advised.binary_search(&op).is_ok();
        self.advised.is_empty() || self.supports.supporters[vertex].op().is_some_and(is_advised)
    }

    /// Adds the needs of the new decisions, and then propagates each new need through the nogoods.
    #[inline(always)]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let (supports, needs) = (&*self.supports, &mut *self.needs);
        let below = self.shared.graph.layer(supports.level - 1);
        for depth in (needs.possible.rows()..trail.decision_count()).map(Depth::new) {
            match depth.index().checked_sub(1) {
                Some(last) => needs.possible.push_copy_of(Depth::new(last)),
                None => needs.possible.push_copy(supports.conflicts.possible_needs.row()),
            };
            for &atom in supports.supporters[trail.decision(depth)].needs(self.shared.graph.task) {
                if needs.set.insert(atom) {
                    needs.atoms.push(atom);
                    needs.first_needed_at[atom] = depth;
                    needs.possible.row_mut(depth).subtract(below.mutexes(atom));
                }
            }
        }
        while let Some(&atom) = needs.atoms.get(needs.propagated) {
            let (certain, possible) =
                (needs.set.row(), needs.possible.row(needs.first_needed_at[atom]));
            let view = Needs { level: supports.level - 1, certain, possible };
            self.shared.nogoods.propagate(atom, view, |nogood| {
                if certain.contains(nogood[0]) {
                    needs.blame(nogood, trail);
                    return Err(Conflict);
                }
                // One atom is missing, so the supporters that need it are out.
                let completing = supports.conflicts.needers(nogood[0]);
                if trail.alive().intersects(completing) {
                    needs.blame(&nogood[1..], trail);
                    trail.remove_all(completing);
                }
                Ok(())
            })?;
            needs.propagated += 1;
        }
        Ok(())
    }

    #[inline(always)]
    fn undone(&mut self, depth: Depth) {
        let needs = &mut *self.needs;
        while let Some(atom) = needs.atoms.pop_if(|atom| needs.first_needed_at[*atom] >= depth) {
            needs.set.remove(atom);
        }
        needs.possible.truncate(needs.possible.rows().min(depth.index()));
        needs.propagated = needs.propagated.min(needs.atoms.len());
    }

    #[inline(always)]
    fn wiped_out(&mut self, symbol: Symbol) {
        if let Some(&atom) = self.supports.goal.get(symbol.index()) {
            self.shared.activity.bump(atom);
        }
    }

    #[inline(always)]
    fn refuted(&mut self, vertex: Vertex, trail: &mut Trail) {
        if let Some(symmetry) = self.shared.symmetry {
            self.images.remove_images(
                self.shared.graph.task,
                symmetry,
                self.supports,
                vertex,
                trail,
            );
        }
    }
}
